//! The proof that a matching is best, in the input's own names, and its file.

mod index;
mod read;
mod write;

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

pub(crate) use index::{Key, VertexIndex};
use matching::Objective;
pub(crate) use write::{write_barrier, write_duals};

use crate::{Error, Objection};

const FORMAT: &str = "sketchmatch-certificate";
const WEIGHTED_FORMAT: &str = "sketchmatch-weighted-certificate";
const VERSION: u32 = 1;

const OBJECTIVES: [(Objective, &str); 3] = [
    (Objective::Heaviest, "heaviest"),
    (Objective::Largest, "largest"),
    (Objective::Cheapest, "cheapest"),
];

/// The group of a vertex that is in no part or set.
pub(crate) const ALONE: u32 = u32::MAX;
pub(crate) const BARRIER: u32 = u32::MAX - 1;

/// A proof that no matching is better than one of a certain size or weight.
///
/// Without weights it is a Tutte–Berge certificate: a barrier and disjoint parts, such that every
/// edge touches the barrier or lies inside a part. A matching then has at most one edge for each
/// barrier vertex, and one for every two vertices of a part.
///
/// With weights it has dual values for vertices and for nested sets of them, which add up to at
/// least the weight of every edge.
///
/// It keeps a few words for each vertex, however long the names are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// Gives each listed vertex a slot.
    pub(crate) vertices: VertexIndex,
    /// By slot: the part, or the innermost set.
    pub(crate) groups: Vec<u32>,
    /// What shows, without the graph, that this proves nothing.
    pub(crate) flaw: Option<Objection>,
    pub(crate) proof: Proof,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    Barrier { bound: usize },
    Duals(Duals),
}

/// The values are doubled, and in units of 10^-`decimals`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Duals {
    pub objective: Objective,
    pub decimals: i16,
    /// Is added to every weight. Unlike the values, it is not doubled.
    pub bonus: i128,
    /// By slot.
    pub of_vertices: Vec<i128>,
    pub sets: Vec<Set>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Set {
    pub dual: i128,
    /// An earlier set that contains this one.
    pub parent: Option<u32>,
}

impl Certificate {
    /// Reads a certificate file.
    ///
    /// # Errors
    /// If it is unreadable, malformed or of a newer version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let unreadable = |cause| Error::Read { path: path.into(), cause };
        let file = BufReader::new(File::open(path).map_err(unreadable)?);
        read::file(serde_json::Deserializer::from_reader(file)).map_err(|error| {
            if error.is_io() {
                return unreadable(error.into());
            }
            Error::Certificate { path: path.into(), reason: error.to_string() }
        })
    }

    /// Reads the bytes of a certificate file.
    ///
    /// # Errors
    /// If they are malformed or of a newer version.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        read::file(serde_json::Deserializer::from_slice(bytes)).map_err(|error| {
            Error::Certificate { path: "these bytes".into(), reason: error.to_string() }
        })
    }

    /// The most edges that a matching can have, if the certificate holds for the graph. A weighted
    /// one bounds the weight instead, and gives `usize::MAX`.
    #[must_use]
    pub fn bound(&self) -> usize {
        match self.proof {
            Proof::Barrier { bound } => bound,
            Proof::Duals(_) => usize::MAX,
        }
    }

    pub(crate) fn decimals(&self) -> Option<i16> {
        match &self.proof {
            Proof::Barrier { .. } => None,
            Proof::Duals(duals) => Some(duals.decimals),
        }
    }

    /// What a weighted certificate proves a matching best for.
    #[must_use]
    pub fn objective(&self) -> Option<Objective> {
        match &self.proof {
            Proof::Barrier { .. } => None,
            Proof::Duals(duals) => Some(duals.objective),
        }
    }
}

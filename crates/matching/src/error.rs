//! Why a request was refused.

use crate::Engine;

/// The newest version of the sketch file. This release reads it and all earlier ones.
pub const FORMAT_VERSION: u32 = 2;

/// A refused request. The sketch that it was made of is left as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its range.
    #[error("{name} must be {requirement}, not {found}")]
    #[non_exhaustive]
    Parameter {
        /// The setting's name.
        name: &'static str,
        /// The values that it may take.
        requirement: String,
        /// The value that it was given.
        found: String,
    },
    /// A sketch is needed, and its size depends on a vertex count that was not given. Planning a
    /// named engine says this at once, and `auto` when the edges outgrow its memory.
    #[error("a sketch is needed, and it cannot be sized without the number of vertices")]
    VerticesNeeded,
    /// An update names a vertex that the plan does not have.
    #[error("vertex {vertex} is out of range: with {vertices} vertices, ids must be below that")]
    #[non_exhaustive]
    VertexOutOfRange {
        /// The id in the update.
        vertex: u32,
        /// The plan's vertex count.
        vertices: u32,
    },
    /// An update deletes, against the promise of [`Config::insert_only`](crate::Config::insert_only).
    #[error("the pair {u} {v} is deleted, in a stream that was promised to have no deletions")]
    #[non_exhaustive]
    Deletion {
        /// One end.
        u: u32,
        /// The other end.
        v: u32,
    },
    /// No plan fits the memory budget.
    #[error("a memory budget of {budget} bytes is too small: this needs at least {needed} bytes")]
    #[non_exhaustive]
    BudgetTooSmall {
        /// The budget that was given.
        budget: u64,
        /// The least that would do.
        needed: u64,
    },
    /// The system refused the sketch's memory.
    #[error("cannot allocate {bytes} bytes for the sketch: raise alpha or set a memory budget")]
    #[non_exhaustive]
    Allocation {
        /// The size of the refused request.
        bytes: u128,
    },
    /// Two sketches were not built alike. The text names what differs.
    #[error("cannot merge sketches that differ in their {0}")]
    Mismatch(String),
    /// A later pass did not end in the same graph as the first.
    #[error("the stream changed between passes: every pass must be given the same graph")]
    StreamChanged,
    /// Only `auto` and `tuned` can do this.
    #[error("the {engine} engine cannot {action}: use auto or tuned")]
    #[non_exhaustive]
    Unsupported {
        /// The engine in use.
        engine: Engine,
        /// What it was asked to do.
        action: &'static str,
    },
    /// The bytes do not start as a sketch file does.
    #[error("not a sketch file")]
    NotASketch,
    /// The file was written by a later release.
    #[error(
        "the sketch file has format version {0}, and this release reads up to {FORMAT_VERSION}: \
         upgrade sketchmatch"
    )]
    NewerFormat(u32),
    /// The file is cut short or altered. The text says how that shows.
    #[error("the sketch file is damaged: {0}")]
    Damaged(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The exact solver could not take the recovered edges.
    #[error("cannot solve the recovered graph: {0}")]
    Solver(#[from] blossom::Error),
}

impl Error {
    pub(crate) fn parameter(
        name: &'static str,
        requirement: impl Into<String>,
        found: impl ToString,
    ) -> Self {
        Self::Parameter { name, requirement: requirement.into(), found: found.to_string() }
    }
}

impl From<edge_sample::Error> for Error {
    fn from(error: edge_sample::Error) -> Self {
        match error {
            edge_sample::Error::Io(cause) => Self::Io(cause),
            edge_sample::Error::Damaged(how) => Self::Damaged(how.into()),
            _ => Self::Mismatch("seed".into()),
        }
    }
}

impl From<sketch_primitives::Error> for Error {
    fn from(error: sketch_primitives::Error) -> Self {
        use sketch_primitives::Error as Inner;
        match error {
            Inner::Parameter { name, requirement, found, .. } => {
                Self::Parameter { name, requirement, found }
            }
            Inner::Allocation { bytes } => Self::Allocation { bytes },
            Inner::Mismatch(what) => Self::Mismatch(what.into()),
            other => Self::parameter("the request", "one that the sketch can serve", other),
        }
    }
}

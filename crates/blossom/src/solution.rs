//! Solving a graph in memory, and the result.

use crate::graph::{Graph, NONE, ordered};
use crate::search::{self, Forest, Goal};
use crate::{Certificate, Error};

/// A maximum matching and the proof that it is one. It holds 8 bytes a vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    mates: Vec<u32>,
    size: usize,
    certificate: Certificate,
}

/// Finds a maximum matching.
pub fn maximum_matching(graph: &Graph) -> Solution {
    Solution::new(search::solve(
        graph,
        vec![NONE; graph.vertex_count() as usize],
        Goal::Decomposition,
    ))
}

/// Finds a maximum matching by augmenting `start`. Every vertex that `start` matches stays matched.
///
/// # Errors
/// If `start` is not a matching of the graph.
pub fn maximum_matching_from(graph: &Graph, start: &[(u32, u32)]) -> Result<Solution, Error> {
    let mates = mates_of(graph.vertex_count(), start.iter().copied())?;
    let is_missing = |&(u, v): &(u32, u32)| graph.neighbours(u).binary_search(&v).is_err();
    if let Some(pair) = pairs_of(&mates).find(is_missing) {
        return Err(Error::NotAnEdge { pair });
    }
    Ok(Solution::new(search::solve(graph, mates, Goal::Decomposition)))
}

impl Solution {
    pub(crate) fn new(mut forest: Forest) -> Self {
        let (certificate, mates) = (forest.certificate(), forest.into_mates());
        Self { size: pairs_of(&mates).count(), mates, certificate }
    }

    pub(crate) fn into_mates(self) -> Vec<u32> {
        self.mates
    }

    /// The number of edges in the matching.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The edges of the matching in ascending order, each with its smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        pairs_of(&self.mates)
    }

    /// The vertex matched to this one, if there is any.
    #[inline]
    pub fn mate(&self, vertex: u32) -> Option<u32> {
        self.mates.get(vertex as usize).copied().filter(|&mate| mate != NONE)
    }

    /// The proof that no matching is larger.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }
}

/// Each vertex's mate under `pairs`, ignoring self-loops and repeats as a graph does.
pub(crate) fn mates_of(
    vertex_count: u32,
    pairs: impl IntoIterator<Item = (u32, u32)>,
) -> Result<Vec<u32>, Error> {
    let mut mates = vec![NONE; vertex_count as usize];
    for pair in pairs {
        let [low, high] = ordered(pair, vertex_count)?;
        if low == high {
            continue;
        }
        for (vertex, mate) in [(low, high), (high, low)] {
            if ![NONE, mate].contains(&std::mem::replace(&mut mates[vertex as usize], mate)) {
                return Err(Error::MatchedTwice { vertex });
            }
        }
    }
    Ok(mates)
}

pub(crate) fn pairs_of(mates: &[u32]) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
    let pairs = mates.iter().enumerate().map(|(vertex, &mate)| (vertex as u32, mate));
    pairs.filter(|&(vertex, mate)| vertex < mate && mate != NONE)
}

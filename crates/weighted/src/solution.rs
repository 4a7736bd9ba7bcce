//! The result of solving.

use crate::{Duals, Edge};

/// A best matching, and the proof that it is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) edges: Vec<Edge>,
    pub(crate) duals: Duals,
}

impl Solution {
    /// The edges of the matching in ascending order, each with its smaller end first.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The sum of their weights.
    pub fn weight(&self) -> i128 {
        self.edges.iter().map(|edge| i128::from(edge.weight)).sum()
    }

    /// The proof. It covers every edge of the graph, and its total is twice the matching's gain.
    pub fn duals(&self) -> &Duals {
        &self.duals
    }
}

//! The memory that a sketch and its decoding take.

use crate::solve;

/// Whether a budget must also pay for solving the recovered edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solver {
    Included,
    Separate,
}

/// The memory that an engine takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    /// The sketch itself.
    pub(crate) state: u128,
    /// What recovery adds, the list of recovered edges included.
    pub(crate) scratch: u128,
    /// The most edges that recovery can give.
    pub(crate) edges: u128,
}

impl Footprint {
    pub(crate) fn plus(self, other: Self) -> Self {
        let (state, scratch) = (self.state + other.state, self.scratch + other.scratch);
        Self { state, scratch, edges: self.edges + other.edges }
    }

    pub(crate) fn peak(self, vertices: u32, solver: Solver) -> u128 {
        let solving = match solver {
            Solver::Included => solve::least_bytes(vertices, self.edges),
            Solver::Separate => 0,
        };
        self.state.saturating_add(self.scratch).saturating_add(solving)
    }
}

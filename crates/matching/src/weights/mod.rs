//! A best weighted matching from one pass or several, within a budget.
//!
//! A pass keeps the edges of each vertex that the last duals undervalue most; the first pass keeps
//! the heaviest. They are solved together with the best of the earlier ones. When a pass finds no
//! edge undervalued, the duals prove the matching best. `docs/weights.md` has the arguments.

mod bounds;
mod brief;
mod budget;
mod bytes;
mod cells;
mod certificate;
mod known;
mod passes;
mod progress;
mod ranking;
mod sample;
mod shard;
mod stack;

pub use certificate::{OddSet, WeightedCertificate};
pub use passes::WeightedPasses;
pub use shard::WeightedShard;
use weighted::Objective;

/// The weights of an [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Weighted {
    /// What was asked for.
    pub objective: Objective,
    /// The weight of each of the outcome's edges, in their order.
    pub weights: Vec<i64>,
    /// Their sum.
    pub weight: i128,
    /// The best matching weighs at most this, or under [`Objective::Cheapest`] at least this.
    pub weight_bound: i128,
    /// The proof of an exact answer.
    pub certificate: Option<WeightedCertificate>,
}

impl From<weighted::Error> for crate::Error {
    fn from(error: weighted::Error) -> Self {
        Self::parameter("the graph", "one that the weighted solver takes", error)
    }
}

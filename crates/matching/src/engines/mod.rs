//! The algorithms for one pass. Each has a layout, which is its dimensions, and a sketch.

pub(crate) mod akly;
pub(crate) mod alpha;
pub(crate) mod auto;
pub(crate) mod paper;
pub(crate) mod tuned;

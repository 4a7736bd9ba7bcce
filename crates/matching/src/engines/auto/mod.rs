//! The default engine: a levelled sample, which is exact while the edges fit, and what stands
//! behind it once they do not.

mod counters;
mod decode;
mod fallback;
mod greedy;
mod layout;
mod sketch;
mod thresholds;

pub(crate) use counters::CounterLayout;
pub(crate) use fallback::Fallback;
pub(crate) use greedy::Greedy;
pub(crate) use layout::{Layout, headroom};
pub(crate) use sketch::{Sketch, Spill};
pub(crate) use thresholds::Thresholds;

//! The default engine: exact while the edges fit, and a sketch only once they do not.

mod counters;
mod layout;
mod shard;
mod sketch;
mod store;
mod table;

pub(crate) use counters::CounterLayout;
pub(crate) use layout::{Fallback, Layout};
pub(crate) use shard::ALL_RANKS;
pub(crate) use sketch::{Sketch, Spill};
pub(crate) use store::Store;

//! Fast keyed hashes, and run-time choice of the instructions that compute them in batches.
//!
//! Every function here is plain integer arithmetic that the compiler can vectorise. A kernel is
//! written once, and [`Backend::run`] compiles it for each instruction set, so all give the same
//! bits.

mod aligned;
mod backend;
mod keyed;
mod select;
mod spread;

pub use aligned::Aligned;
pub use backend::{Backend, prefetch, prefetch_all};
pub use keyed::{Hash32, Hash64, scale};
pub use select::{for_each_below, ones, those};
pub use spread::scale_all;

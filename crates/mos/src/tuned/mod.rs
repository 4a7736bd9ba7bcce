//! Match-or-sparsify with constants that a real machine can hold.
//!
//! The paper gives each of its samplers its own ladder of levels, and each update visits them all.
//! Here a round hashes the vertices into groups, and an update touches one cell a round. Decoding
//! peels: an edge read from one cell is taken out of the others, which may free more.

mod block;
mod kernel;
mod layout;
mod partition;
mod peel;
mod placement;
mod route;
mod sketch;
#[cfg(test)]
mod tests;

pub use block::HalfEdges;
pub use layout::{Layout, Round};
pub use partition::{Partition, SHARDS};
pub use peel::Peeled;
pub use sketch::PeelingSketch;

#![doc = include_str!("../README.md")]

pub mod cell;
mod edge;
mod envelope;
mod error;
mod l0_sampler;
mod ladders;
mod linear;
mod ne_counter;
mod ne_sampler;
mod ne_tester;
mod parameters;
mod sparse_recovery;
#[doc(hidden)]
pub mod testing;
mod vertex_set;
mod words;

pub use edge::{Edge, Update};
pub use error::Error;
pub use l0_sampler::L0Sampler;
pub use linear::{Decoded, LinearSketch};
pub use ne_counter::{NeCounter, NeighbourCount};
pub use ne_sampler::{NeSampler, NeSamplerConstants};
pub use ne_tester::{NeTester, NeTesterConstants, NeighbourhoodSize};
pub use sketch_field::{FieldError, PrimeField};
pub use sketch_hash::Seed;
pub use sparse_recovery::SparseRecovery;
pub use vertex_set::VertexSet;

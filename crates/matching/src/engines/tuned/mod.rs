//! The tuned engine: the paper's two phases, with constants that a real machine can hold.

mod adder;
mod bucket;
mod geometry;
mod layout;
mod members;
mod recover;
mod sampled;
mod sketch;
mod sparsify;
mod suspects;
mod vectors;

pub(crate) use geometry::Dimensions;
pub(crate) use layout::{LEAST_ALPHA, Layout};
pub(crate) use sketch::{Phases, Sketch};

//! The tuned engine: the paper's two phases, with constants that a real machine can hold.

mod bucket;
mod geometry;
mod layout;
mod recover;
mod sketch;
mod suspects;
mod vectors;

pub(crate) use geometry::Dimensions;
pub(crate) use layout::{LEAST_ALPHA, Layout};
pub(crate) use sketch::{Phases, Sketch};

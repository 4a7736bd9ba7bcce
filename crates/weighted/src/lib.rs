#![doc = include_str!("../README.md")]

mod auction;
mod duals;
mod error;
mod graph;
mod prefetch;
mod problem;
mod search;
mod solution;
mod solver;
mod value;

pub use duals::{Duals, OddSet};
pub use error::Error;
pub use problem::{Edge, MAX_WEIGHT, Objective};
pub use solution::Solution;
pub use solver::{Solver, peak_bytes, solve};

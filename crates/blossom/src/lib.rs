#![doc = include_str!("../README.md")]

mod bounded;
mod certificate;
mod error;
mod graph;
mod greedy;
mod memory;
mod pairs;
mod prefetch;
mod search;
mod solution;

pub use bounded::{Refiner, solve_within};
pub use certificate::{Certificate, Class};
pub use error::Error;
pub use graph::Graph;
pub use memory::{least_budget, peak_bytes};
pub use pairs::solve_pairs;
pub use solution::{Solution, maximum_matching, maximum_matching_from};

#![doc = include_str!("../README.md")]

mod certificate;
mod config;
mod decoded;
mod engine;
mod engines;
mod error;
mod file;
mod footprint;
mod outcome;
mod paper_constants;
mod passes;
mod plan;
mod recovery;
mod relabel;
mod sketch;
mod solve;
mod tally;
mod weights;

pub use certificate::Certificate;
pub use config::Config;
pub use engine::Engine;
pub use error::{Error, FORMAT_VERSION};
pub use outcome::{Outcome, Warning};
pub use paper_constants::PaperConstants;
pub use passes::{PassShard, Passes};
pub use plan::Plan;
pub use sketch::Sketch;
pub use sketch_primitives::{Edge, Update};
pub use weighted::Objective;
pub use weights::{OddSet, Weighted, WeightedCertificate, WeightedPasses, WeightedShard};

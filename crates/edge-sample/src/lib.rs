#![doc = include_str!("../README.md")]

mod bytes;
mod counts;
mod error;
mod levels;
mod merge;
mod sample;
mod sort;
mod thin;

pub use error::Error;
pub use sample::Sample;
pub use sketch_primitives::Update;

//! The algorithm of Assadi, Khanna, Li and Yaroslavtsev, and of Chitnis and others: hash the
//! vertices into groups, and keep an L0 sampler for each of about a 1/α share of the pairs of groups.

mod code;
mod layout;
mod model;
mod pair_counters;
mod ring;
mod sketch;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use layout::{Layout, largest_matching};
pub(crate) use pair_counters::PairCounters;
pub(crate) use ring::ring_pair;
pub(crate) use sketch::AklySketch;

/// The narrowest count field of a cell has 16 bits, one of them a sign.
pub(crate) const MAX_MULTIPLICITY: u32 = i16::MAX as u32;

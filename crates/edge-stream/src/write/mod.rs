//! Writers of matchings and of update streams.

mod matching;
#[cfg(feature = "parquet")]
mod parquet;
mod updates;

pub(crate) use matching::{CSV_HEADER, unguard};
pub use matching::{MatchingStyle, write_matching, write_weighted_matching};
pub use updates::UpdateWriter;

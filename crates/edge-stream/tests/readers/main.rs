//! The readers, labels and writers, as a caller sees them.

mod archives;
mod compression;
mod containers;
mod exports;
mod formats;
mod labels;
mod laws;
mod matchings;
#[cfg(feature = "parquet")]
mod parquet_files;
mod passes;
mod refusals;
mod saved_files;
mod small_cases;
mod support;
mod tables;
mod typed;
mod weights;

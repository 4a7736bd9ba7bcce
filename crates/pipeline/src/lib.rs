#![doc = include_str!("../README.md")]

#[cfg(target_os = "linux")]
mod allocator;
mod certificate;
mod error;
mod first_pass;
mod memory;
mod names;
mod options;
mod output;
mod passes;
mod reader;
mod report;
mod run;
mod sharded;
mod sketch_files;
mod sketches;
mod verify;
mod weight;
mod weighted;

#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;

#[cfg(target_os = "linux")]
pub use allocator::Allocator;
pub use certificate::Certificate;
pub use error::Error;
pub use matching::Objective;
pub use memory::{Bytes, machine_bytes, peak_resident_bytes};
pub use options::{Options, Size};
pub use output::{Output, abandon_outputs};
pub use passes::{PassLimit, Replay, make_passes};
pub use reader::{Event, Observer, Reading};
pub use report::Report;
pub use run::run;
pub use sharded::{Shard, run_sharded};
pub use sketch_files::{Sum, load, merge_files, save};
pub use sketches::{decode, into_report, labels_of, merge, resume, sketch, take_labels};
pub use verify::{Claim, Objection, Verdict, verify, verify_claim};
pub use weight::{Weight, Weights};

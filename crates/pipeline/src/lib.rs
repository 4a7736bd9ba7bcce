#![doc = include_str!("../README.md")]

mod certificate;
mod error;
mod first_pass;
mod memory;
mod options;
mod output;
mod passes;
mod reader;
mod report;
mod run;
mod sketch_files;
mod sketches;
mod verify;

pub use certificate::Certificate;
pub use error::Error;
pub use memory::{Bytes, machine_bytes, peak_resident_bytes};
pub use options::{Options, Size};
pub use output::{Output, abandon_outputs};
pub use passes::{PassLimit, Replay, make_passes};
pub use reader::{Event, Observer, Reading};
pub use report::Report;
pub use run::run;
pub use sketch_files::{Sum, load, merge_files, save};
pub use sketches::{decode, labels_of, merge, resume, sketch};
pub use verify::{Objection, Verdict, verify};

#![doc = include_str!("../README.md")]

mod detect;
mod error;
mod format;

mod input;
mod labels;
pub mod limits;
mod lists;
mod note;
mod options;
mod parse;
mod stream;
mod write;

pub use edge_gen as generate;
pub use error::{Error, Place};
pub use format::Format;
pub use input::{Compression, Source};
pub use labels::{Labels, Name, Side};
pub use lists::{read_matching, read_vertex_list};
pub use note::Note;
pub use options::{Column, ReadOptions};
pub use stream::{EdgeStream, InputInfo, Progress};
pub use write::{MatchingStyle, UpdateWriter, write_matching};

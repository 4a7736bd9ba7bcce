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
mod roles;
mod stream;
pub mod table;
mod weight;
mod write;

pub use edge_gen as generate;
pub use error::{Error, Place};
pub use format::Format;
pub use input::{Compression, Source};
pub use labels::{Labels, Name, Side};
pub use lists::{for_each_pair, read_matching, read_vertex_list, read_vertex_lists};
pub use note::{Note, WarningKind};
pub use options::{Column, ReadOptions};
pub use stream::{EdgeStream, InputInfo, Progress};
pub use table::{ColumnInfo, TableInfo};
pub use weight::WeightScale;
pub use write::{MatchingStyle, UpdateWriter, write_matching, write_weighted_matching};

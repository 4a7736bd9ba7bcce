//! From a source to plain bytes: opening, unpacking and text decoding.

mod archive;
mod buffer;
mod compression;
mod encoding;
mod folder;
mod opener;
mod random;
mod source;
mod zip;

pub(crate) use buffer::{Buffer, SAMPLE_BYTES};
pub use compression::Compression;
pub(crate) use opener::{Content, Meter, Opener};
pub(crate) use random::RandomAccess;
#[cfg(feature = "parquet")]
pub(crate) use random::Span;
pub use source::Source;

type Reader = Box<dyn std::io::Read + Send>;

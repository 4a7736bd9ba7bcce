//! Why a job failed.

use std::io;
use std::path::PathBuf;

use crate::Bytes;

/// A failed job. Each message is complete: it names the cause, the place and any way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    /// The stream or its names were refused.
    #[error(transparent)]
    Stream(#[from] edge_stream::Error),
    /// The plan or the sketch refused a request.
    #[error(transparent)]
    Matching(#[from] matching::Error),
    /// The vertex count is needed, and the input cannot be read twice to find it.
    #[error(
        "this stream needs a sketch, whose size depends on the number of vertices, and a pipe \
         cannot be read twice to count them; give --vertices N, or save the stream to a file"
    )]
    VerticesNeeded,
    /// A sketch that was made without a vertex count is full.
    #[error(
        "the edges no longer fit in a sketch that was made without a vertex count; sketch every \
         part again with one --vertices N"
    )]
    SketchFull,
    /// Only `auto` and `tuned` have a file format.
    #[error("a sketch of the {0} engine cannot be saved; use auto or tuned")]
    NotSavable(matching::Engine),
    /// Several passes were asked for over an input that can be read once.
    #[error(
        "several passes need a file, and a pipe can be read only once; save it to a file first"
    )]
    NotReplayable,
    /// No plan fits the memory budget.
    #[error(
        "a memory budget of {} is too small for this graph; give --memory {} or more",
        Bytes::from(*budget), Bytes::from(*needed).as_flag()
    )]
    #[non_exhaustive]
    Budget { budget: u64, needed: u64 },
    /// The plan needs more memory than there is.
    #[error(
        "the plan needs {} of memory, and this machine allows {}; give a larger --alpha, or a \
         --memory that fits",
        Bytes(*needed), Bytes::from(*available)
    )]
    #[non_exhaustive]
    Machine { needed: u128, available: u64 },
    /// A file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read { path: PathBuf, cause: io::Error },
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write { path: PathBuf, cause: io::Error },
    /// An output would replace a file that the job reads or writes.
    #[error("this command already uses {}; give the output another name", path.display())]
    #[non_exhaustive]
    Overwrite { path: PathBuf },
    /// An output would become a part of a folder that the job reads.
    #[error("{} is in the input directory {}, and would be read as a part; write it elsewhere", path.display(), folder.display())]
    #[non_exhaustive]
    InsideInput { path: PathBuf, folder: PathBuf },
    /// A file is not a sketch that can be loaded.
    #[error("cannot load {}: {cause}", path.display())]
    #[non_exhaustive]
    Sketch { path: PathBuf, cause: matching::Error },
    /// A sketch file cannot be added to the ones before it.
    #[error("{} does not go with {}: {cause}", path.display(), first.display())]
    #[non_exhaustive]
    Unlike { path: PathBuf, first: PathBuf, cause: Box<Error> },
    /// A file is not a certificate that can be loaded.
    #[error("cannot load {} as a certificate: {reason}", path.display())]
    #[non_exhaustive]
    Certificate { path: PathBuf, reason: String },
    /// A matching that is to be checked cannot be read. The text says why.
    #[error("{0}")]
    Claim(String),
    /// Weights were asked for together with this, which has none.
    #[error(
        "{0} cannot be used with weights: a sketch keeps no weights, so only `run` with the auto \
         engine and --memory can weigh edges"
    )]
    Unweighted(&'static str),
    /// A request or a shard is not one of this job's.
    #[error("a shard or its request is damaged, or belongs to another job")]
    ForeignShard,
    /// The observer stopped the job before it had a result.
    #[error("stopped before the first pass was complete")]
    Stopped,
}

impl Error {
    pub(crate) fn is_change_of_input(&self) -> bool {
        matches!(
            self,
            Self::Stream(edge_stream::Error::Changed { .. })
                | Self::Matching(matching::Error::StreamChanged)
        )
    }
}

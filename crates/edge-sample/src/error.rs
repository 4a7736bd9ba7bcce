//! Why a request was refused.

/// A refused request.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Samples with different seeds rank the pairs differently.
    #[error("cannot merge samples that differ in their seed")]
    SeedMismatch,
    /// The bytes are not those of a sample. The text says how that shows.
    #[error("the saved sample is damaged: {0}")]
    Damaged(&'static str),
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

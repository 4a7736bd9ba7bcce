//! What can go wrong in building, updating, merging or reading a sketch.

/// A refused request. The sketch it was made of is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its range.
    #[error("{name} must be {requirement}, not {found}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// The values that it may take.
        requirement: String,
        /// The value that it was given.
        found: String,
    },
    /// An update names a coordinate or vertex that the sketch does not have.
    #[error("index {index} is out of range: the sketch takes indices below {limit}")]
    OutOfRange {
        /// The index in the update.
        index: u64,
        /// The dimension or vertex count.
        limit: u64,
    },
    /// Two sketches were not built alike, so their sum would mean nothing.
    #[error("cannot merge sketches that differ in their {0}")]
    Mismatch(&'static str),
    /// The system refused the sketch's memory.
    #[error("cannot allocate {bytes} bytes for the sketch")]
    Allocation {
        /// The size of the refused request.
        bytes: u128,
    },
    /// The bytes are not a whole sketch of the kind that was asked for.
    #[error("cannot read the sketch: {0}")]
    Damaged(&'static str),
    /// The bytes have a format version that this release does not know.
    #[error("the sketch has format version {0}, which needs a newer sketch-primitives")]
    NewerFormat(u32),
}

impl Error {
    /// A parameter error: "`name` must be `requirement`, not `found`".
    pub fn parameter(
        name: &'static str,
        requirement: impl Into<String>,
        found: impl ToString,
    ) -> Self {
        Self::Parameter { name, requirement: requirement.into(), found: found.to_string() }
    }

    /// The check before an update.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `index < limit`.
    #[inline]
    pub fn check_index(index: u64, limit: u64) -> Result<(), Self> {
        if index < limit { Ok(()) } else { Err(Self::OutOfRange { index, limit }) }
    }

    /// The check before a merge.
    ///
    /// # Errors
    /// [`Error::Mismatch`] in `what`, unless the two sketches' values are equal.
    pub fn check_same<T: PartialEq>(what: &'static str, own: T, other: T) -> Result<(), Self> {
        if own == other { Ok(()) } else { Err(Self::Mismatch(what)) }
    }
}

//! What can go wrong in reading a stream or its labels.

use std::{fmt, io};

/// A place in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The input's name.
    pub input: String,
    /// In text, the line, counted from 1.
    pub line: Option<u64>,
    /// In binary data, the offset after any decompression.
    pub byte: Option<u64>,
    /// In Parquet and other typed tables, the row, counted from 1.
    pub row: Option<u64>,
}

impl Place {
    pub(crate) fn at_line(input: &str, line: u64) -> Self {
        Self { input: input.into(), line: Some(line), byte: None, row: None }
    }

    pub(crate) fn at_byte(input: &str, byte: u64) -> Self {
        Self { input: input.into(), line: None, byte: Some(byte), row: None }
    }

    pub(crate) fn at_row(input: &str, row: u64) -> Self {
        Self { input: input.into(), line: None, byte: None, row: Some(row) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, self.byte, self.row) {
            (Some(line), ..) => write!(f, "{}, line {line}", self.input),
            (_, Some(byte), _) => write!(f, "{}, byte offset {byte}", self.input),
            (.., Some(row)) => write!(f, "{}, row {row}", self.input),
            _ => f.write_str(&self.input),
        }
    }
}

/// A refused input. Each message is complete: it names the cause, the place and any way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be opened, read, decompressed or decoded.
    #[error("cannot read {input}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The input's name.
        input: String,
        /// What the system or the decoder reported.
        cause: io::Error,
    },
    /// An input breaks the rules of its format, or one of the [`limits`](crate::limits).
    #[error("{place}: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// Where.
        place: Place,
        /// What is wrong there.
        reason: String,
    },
    /// An input is in a format that is not read.
    #[error("{input} is {kind}, which is not read as a graph; {advice}")]
    #[non_exhaustive]
    Unsupported {
        /// The input's name.
        input: String,
        /// What it is, such as "a 7z archive".
        kind: &'static str,
        /// What to do instead.
        advice: &'static str,
    },
    /// An input can be read in several ways that give different graphs.
    #[error("{input} is ambiguous: {reason}")]
    #[non_exhaustive]
    Ambiguous {
        /// The input's name.
        input: String,
        /// The readings, and the options that choose among them.
        reason: String,
    },
    /// An option is invalid, or does not fit the input.
    #[error("{0}")]
    Options(String),
    /// A vertex needs an id at or past the vertex limit.
    #[error(
        "{place}: vertex {name} does not fit within the limit of {limit} vertices; \
         give a larger --vertices"
    )]
    #[non_exhaustive]
    VertexLimit {
        /// Where the vertex first appears.
        place: Place,
        /// The vertex.
        name: String,
        /// The limit, from the options or from the input's header.
        limit: u32,
    },
    /// The names outgrew their memory.
    #[error(
        "{place}: the vertex names need more than the {limit} bytes set aside for them; \
         give {}, or number the vertices from 0",
        budget.map_or("a larger --memory".into(), |bytes| {
            format!("--memory {}MiB or more", bytes.div_ceil(1 << 20))
        })
    )]
    #[non_exhaustive]
    NameMemory {
        /// Where the name that did not fit first appears.
        place: Place,
        /// The limit in bytes.
        limit: u64,
        /// A budget that would do. The stream leaves this to a caller that knows what else it holds.
        budget: Option<u64>,
    },
    /// A vertex is missing from the fixed vertex list.
    #[error("{place}: vertex {name} is not in the vertex list")]
    #[non_exhaustive]
    UnknownName {
        /// Where the vertex appears.
        place: Place,
        /// The vertex.
        name: String,
    },
    /// A stream that was promised to hold only insertions deletes an edge.
    #[error("{place}: this update deletes an edge; drop --insert-only to read deletions")]
    #[non_exhaustive]
    Deletion {
        /// The first deletion.
        place: Place,
    },
    /// A late weight did not fit the scale that the first ones suggested. The stream has since found
    /// one for all of them, so rewind it and start again. A pipe never gives this.
    #[error(
        "{input} has weights that need another precision than its first ones; give --weight-decimals"
    )]
    #[non_exhaustive]
    WeightsRescaled {
        /// The input's name.
        input: String,
    },
    /// A pipe was asked to rewind.
    #[error("{input} can be read only once; save it to a file first")]
    #[non_exhaustive]
    NotReplayable {
        /// The input's name.
        input: String,
    },
    /// A file differs from what an earlier pass read.
    #[error("{input} changed between two reads of it; run again on a copy that stays as it is")]
    #[non_exhaustive]
    Changed {
        /// The input's name.
        input: String,
    },
    /// Stored labels are damaged, or come from a newer version.
    #[error("cannot load the vertex names: {0}")]
    DamagedLabels(&'static str),
    /// Two sets of labels do not give the same ids to the same names.
    #[error("the vertex names do not agree: {0}; sketch every shard with one shared --vertex-list")]
    LabelMismatch(String),
}

impl Error {
    pub(crate) fn io(input: &str, cause: io::Error) -> Self {
        Self::Io { input: input.into(), cause }
    }

    pub(crate) fn at_line(input: &str, line: u64, reason: impl Into<String>) -> Self {
        Self::Malformed { place: Place::at_line(input, line), reason: reason.into() }
    }
}

/// A piece of the input as a message shows it: short, and without control characters.
pub(crate) fn excerpt(text: impl AsRef<[u8]>) -> String {
    const SHOWN_CHARACTERS: usize = 60;
    let text = String::from_utf8_lossy(text.as_ref());
    let mut shown = String::from("`");
    for (index, character) in text.chars().enumerate() {
        if index == SHOWN_CHARACTERS {
            shown.push_str("...");
            break;
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + "`"
}

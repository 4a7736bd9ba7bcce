//! What a caller may say about an input.

use std::{fmt, str::FromStr};

use crate::{Error, Format};

/// A column of a table. Digits parse as a number, anything else as a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// Its position, counted from 1.
    Number(usize),
    /// Its name in the header row, in any case.
    Name(String),
}

impl Column {
    /// Whether this is the word that says that there is no sign column.
    pub(crate) fn is_none(&self) -> bool {
        matches!(self, Self::Name(name) if name.eq_ignore_ascii_case("none"))
    }
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match (text.trim(), text.trim().parse()) {
            ("", _) | (_, Ok(0)) => {
                Err(Error::Options("a column is a header name, or a number counted from 1".into()))
            }
            (_, Ok(number)) => Ok(Self::Number(number)),
            (name, Err(_)) => Ok(Self::Name(name.into())),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// How to read a stream. The default detects everything and sets no limit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of every input, in place of detection.
    pub format: Option<Format>,
    /// The columns of an edge's two ends, in a table.
    pub columns: Option<(Column, Column)>,
    /// The column that says whether a row inserts or deletes: `+`/`-`, `I`/`D`,
    /// `insert`/`delete`, a change log's operation, or a non-zero integer that is added to the
    /// edge's count. The name `none` says that no column does.
    pub sign_column: Option<Column>,
    /// The first and the second ends are separate vertex sets, so `1 1` is an edge.
    pub bipartite: bool,
    /// Whether the first row of an edge list or CSV is a header, in place of detection.
    pub header: Option<bool>,
    /// The text encoding, such as `shift_jis`, of inputs that have no byte-order mark.
    pub encoding: Option<String>,
    /// Every id stays below this, whatever a header declares. If all names are numbers below it,
    /// each is its own id, so shards that are read apart agree.
    pub vertex_limit: Option<u32>,
    /// The most bytes that the labels may take.
    pub name_memory: Option<u64>,
    /// The caller relies on there being no deletion, so one is an [`Error::Deletion`].
    pub insert_only: bool,
    /// Reads a weight for each update: the format's own values, the column named `weight`, or else
    /// the column after the ends.
    pub weighted: bool,
    /// The column of the weights. It implies `weighted`.
    pub weight_column: Option<Column>,
    /// The digits of a weight that are kept after its point, in place of detection.
    pub weight_decimals: Option<i16>,
}

impl ReadOptions {
    pub(crate) fn is_weighted(&self) -> bool {
        self.weighted || self.weight_column.is_some()
    }
}

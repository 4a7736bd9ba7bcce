//! The input formats and their names.

use std::{fmt, str::FromStr};

use crate::Error;

/// A format of graph or stream file. It displays as, and parses from, its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `u v` lines, each with an optional leading `+`, `-`, `I` or `D`.
    EdgeList,
    /// A table with an optional header row and quoted names.
    Csv,
    /// GraphZeppelin's packed records: 0 inserts, 1 deletes.
    ZeppelinBinary,
    /// `n count`, then `type u v`: 0 inserts, 1 deletes.
    ZeppelinText,
    /// `# n count`, then `op u v`: 1 inserts, 0 deletes.
    DynMatch,
    /// A KONECT `out.*` file.
    Konect,
    /// A Matrix Market coordinate file.
    MatrixMarket,
    /// `p edge n m`, then `e u v`.
    Dimacs,
    /// `p tw n m`, then `u v`.
    Pace,
    /// `n m`, then a line of neighbours for each vertex.
    Metis,
    /// A JSON object to a line, whose keys are the columns.
    JsonLines,
    /// Apache Parquet, if the `parquet` feature is on.
    Parquet,
    /// The batches of a [`Table`](crate::table::Table).
    Table,
}

impl Format {
    /// Every format of a file.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Csv,
        Self::ZeppelinBinary,
        Self::ZeppelinText,
        Self::DynMatch,
        Self::Konect,
        Self::MatrixMarket,
        Self::Dimacs,
        Self::Pace,
        Self::Metis,
        Self::JsonLines,
        Self::Parquet,
    ];

    /// The name that `--format` takes.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edgelist",
            Self::Csv => "csv",
            Self::ZeppelinBinary => "zeppelin-binary",
            Self::ZeppelinText => "zeppelin-text",
            Self::DynMatch => "dynmatch",
            Self::Konect => "konect",
            Self::MatrixMarket => "mtx",
            Self::Dimacs => "dimacs",
            Self::Pace => "pace",
            Self::Metis => "metis",
            Self::JsonLines => "jsonl",
            Self::Parquet => "parquet",
            Self::Table => "table",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_ascii_lowercase().as_str() {
            "edge-list" | "insert-delete" => Ok(Self::EdgeList),
            "ndjson" => Ok(Self::JsonLines),
            "tsv" => Ok(Self::Csv),
            "matrix-market" => Ok(Self::MatrixMarket),
            name => {
                Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
                    let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
                    Error::Options(format!("unknown format `{text}`; choose {}", names.join(", ")))
                })
            }
        }
    }
}

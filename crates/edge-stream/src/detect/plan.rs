//! What detection decides about one input.

use super::grid::Mark;
use crate::parse::{Body, Sighting, Tally};
use crate::roles::{Preview, Roles};
use crate::{ColumnInfo, Compression, Error, Format, Note, TableInfo, limits};

/// The vertex count in a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Declared {
    Total(u32),
    /// Both sides, each numbered from 1. Their sum fits in 32 bits.
    Sides(u32, u32),
}

impl Declared {
    pub fn total(self) -> u32 {
        match self {
            Self::Total(count) => count,
            Self::Sides(left, right) => left + right,
        }
    }

    /// Counts that are large enough for both, if they are of one kind.
    pub fn covering(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Total(a), Self::Total(b)) => Some(Self::Total(a.max(b))),
            (Self::Sides(a, b), Self::Sides(c, d)) => {
                a.max(c).checked_add(b.max(d)).map(|_| Self::Sides(a.max(c), b.max(d)))
            }
            _ => None,
        }
    }
}

/// The update count in a header, and how far the format's files can be held to it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Promise {
    /// Fewer records mean a truncated file.
    Exact(u64),
    /// Files count each edge once or twice, and some are simply wrong.
    Loose(u64),
    /// A count of lines, so half of it is a cut file.
    Lines(u64),
    /// The first row was taken for `n m` on the evidence of the sample alone.
    Guessed(u64),
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub format: Format,
    pub compression: Option<Compression>,
    pub body: Body,
    pub header_bytes: usize,
    /// The number of the line after the header.
    pub first_line: u64,
    pub is_bipartite: bool,
    /// The input is empty, and so fits beside any other.
    pub is_blank: bool,
    pub declared: Option<Declared>,
    /// A count of distinct vertices from a comment, which binds nobody.
    pub vertex_hint: Option<u64>,
    pub promise: Option<Promise>,
    /// In a format that fixes its columns, a weight may follow the ends.
    pub has_values: bool,
    /// The names have the type of text, so none is a number with other spellings.
    pub has_typed_names: bool,
    /// The header says that -1 is an edge.
    pub is_signed_network: bool,
    pub table: Option<TableInfo>,
    /// The column that the roles watch.
    pub watched: Option<ColumnInfo>,
    /// What reading holds beyond its blocks.
    pub buffer_bytes: u64,
    pub notes: Vec<Note>,
}

impl Plan {
    pub fn new(format: Format, body: Body, start: Mark) -> Self {
        Self {
            format,
            compression: None,
            body,
            header_bytes: start.offset,
            first_line: start.line,
            is_bipartite: false,
            is_blank: false,
            declared: None,
            vertex_hint: None,
            promise: None,
            has_values: true,
            has_typed_names: false,
            is_signed_network: false,
            table: None,
            watched: None,
            buffer_bytes: 0,
            notes: Vec::new(),
        }
    }

    pub fn is_columnar(&self) -> bool {
        matches!(self.body, Body::Columns(_))
    }

    pub fn describe(&mut self, roles: &Roles, preview: &Preview<'_>) {
        (self.table, self.watched) = (Some(roles.describe(preview)), roles.watched_info(preview));
    }

    /// Records the vertex counts on `line`: one, or one for each side.
    pub fn declare(&mut self, name: &str, line: u64, counts: &[u64]) -> Result<(), Error> {
        let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
        let total = u32::try_from(total).map_err(|_| {
            let limit = limits::VERTICES;
            let reason =
                format!("the header declares {total} vertices, above the limit of {limit}");
            Error::at_line(name, line, reason)
        })?;
        self.declared = Some(match *counts {
            [left, right] => Declared::Sides(left as u32, right as u32),
            _ => Declared::Total(total),
        });
        Ok(())
    }

    /// Compares a finished input with its header. Returns a warning, or fails with a reason.
    pub fn check_counts(&self, tally: &Tally) -> Result<Option<String>, String> {
        let found = tally.updates
            + tally.markers
            + tally.seen(Sighting::MissingEnd).map_or(0, |seen| seen.count);
        let differs = |count: u64, unit: &str| {
            format!("the header announces {count} {unit}, but the file has {found}")
        };
        if let Body::Metis(metis) = &self.body {
            let (count, lines) = (metis.vertex_count, metis.vertices_read());
            let entries = metis.edge_count.saturating_mul(2);
            return match found {
                _ if found == entries || found == metis.edge_count && lines >= count => Ok(None),
                _ if lines < count => Err(format!(
                    "the METIS header declares {count} vertices, but the file ends after {lines}"
                )),
                _ => Ok(Some(differs(entries, "neighbours"))),
            };
        }
        let is_near =
            |count: u64| [found, found * 2].contains(&count) || count.checked_mul(2) == Some(found);
        match self.promise {
            Some(Promise::Exact(count)) if found < count => {
                Err(format!("{}: it is cut short", differs(count, "records")))
            }
            Some(Promise::Exact(count)) if found > count && tally.updates != count => {
                let reason = differs(count, "records");
                if self.format == Format::ZeppelinBinary { Err(reason) } else { Ok(Some(reason)) }
            }
            Some(Promise::Lines(count)) if found < count => {
                Ok(Some(format!("{}, so lines are missing", differs(count, "edges"))))
            }
            Some(Promise::Loose(count) | Promise::Lines(count)) if !is_near(count) => {
                Ok(Some(differs(count, "edges")))
            }
            Some(Promise::Guessed(count)) if !is_near(count) => Err(format!(
                "the first row looks like the counts of vertices and edges, but {found} edges \
                 follow, not {count}; give --header to skip it, or --no-header to read it as an edge"
            )),
            _ => Ok(None),
        }
    }
}

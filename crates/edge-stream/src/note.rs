//! Remarks on how an input was read.

use std::fmt;

/// What a warning is in doubt about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Whether a row at the top is a header or an edge.
    Header,
    /// Which columns are the ends.
    Columns,
    /// Which rows insert and which delete.
    Sign,
    /// Whether the two ends are separate vertex sets.
    Sides,
    /// Two names that may be one vertex.
    Names,
    /// Rows that lack an end, or may.
    Missing,
    /// Rows that were dropped, or read only in part.
    Rows,
    /// A count in a header that the input does not bear out.
    Count,
    /// Which column is the weight, or how much of it was kept.
    Weights,
    /// A file changed while it was read.
    Changed,
}

impl WarningKind {
    /// The kind as one word in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Columns => "columns",
            Self::Sign => "sign",
            Self::Sides => "sides",
            Self::Names => "names",
            Self::Missing => "missing",
            Self::Rows => "rows",
            Self::Count => "count",
            Self::Weights => "weights",
            Self::Changed => "changed",
        }
    }
}

/// A remark for the summary. It displays as one sentence that starts with the input's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    input: String,
    text: String,
    kind: Option<WarningKind>,
}

impl Note {
    pub(crate) fn info(input: &str, text: impl fmt::Display) -> Self {
        Self { input: input.into(), text: text.to_string(), kind: None }
    }

    pub(crate) fn warning(kind: WarningKind, input: &str, text: impl fmt::Display) -> Self {
        Self { kind: Some(kind), ..Self::info(input, text) }
    }

    /// Whether the input may well mean another graph than the one that was read.
    #[must_use]
    pub fn is_warning(&self) -> bool {
        self.kind.is_some()
    }

    /// What the doubt is about, if this is a warning.
    #[must_use]
    pub fn warning_kind(&self) -> Option<WarningKind> {
        self.kind
    }

    /// Adds this to `notes`, once. A folder may have thousands of parts with one fault, so after a
    /// few remarks of a kind, one more stands for all the rest.
    pub(crate) fn join(self, notes: &mut Vec<Self>) {
        const MOST_OF_A_KIND: usize = 8;
        const THE_REST: &str = "further remarks of this kind, from here on, are left out";
        match notes.iter().filter(|note| note.kind == self.kind).count() {
            _ if notes.contains(&self) => {}
            ..MOST_OF_A_KIND => notes.push(self),
            MOST_OF_A_KIND => notes.push(Self { text: THE_REST.into(), ..self }),
            _ => {}
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.input, self.text)
    }
}

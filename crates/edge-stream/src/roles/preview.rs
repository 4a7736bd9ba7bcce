//! The names and first rows of a table.

use super::headings::{Heading, normalised};
use crate::error::excerpt;
use crate::labels::{Key, plain_integer};
use crate::table::{Cell, ColumnInfo, is_null_word};
use crate::weight::Decimal;
use crate::{Column, Error};

pub(crate) struct Preview<'a> {
    pub input: &'a str,
    /// Empty if the table has no header.
    pub headings: Vec<Heading>,
    pub rows: Vec<Vec<Cell<'a>>>,
    /// The table has no other rows.
    pub is_whole: bool,
}

/// What most of a column's cells are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Integer,
    Text,
    /// Fractions, dates, truth values and the like, which hardly name vertices.
    Value,
    Empty,
}

impl Kind {
    pub fn of(cell: &Cell<'_>) -> Self {
        let text = cell.bytes();
        let is = |word: &str| text.eq_ignore_ascii_case(word.as_bytes());
        // An address such as `10.0.0.1` is a name.
        let is_value = || {
            Decimal::parse(&text, b'.').or(Decimal::parse(&text, b',')).is_some()
                || is_numeric(&text) && text.iter().filter(|&&byte| byte == b'.').count() < 3
        };
        match cell {
            Cell::Other => Self::Value,
            _ if text.is_empty() || is_null_word(&text) => Self::Empty,
            _ if Key::number(&text).is_some() || plain_integer(&text).is_some() => Self::Integer,
            _ if is("true") || is("false") || is_value() => Self::Value,
            _ => Self::Text,
        }
    }
}

impl<'a> Preview<'a> {
    /// Enough to judge a column by, and little enough to hold for any width.
    pub const MOST_ROWS: usize = 4 << 10;
    const MOST_CELLS: usize = 32 << 10;

    /// Keeps the first of `rows`. `is_whole` says that the table has no others.
    pub fn new(
        input: &'a str,
        names: &[String],
        mut rows: impl Iterator<Item = Vec<Cell<'a>>>,
        is_whole: bool,
    ) -> Self {
        let has_names = names.iter().any(|name| !name.is_empty());
        let headings = names.iter().filter(|_| has_names).map(|name| Heading::new(name)).collect();
        let (mut kept, mut cells) = (Vec::new(), 0);
        while kept.len() < Self::MOST_ROWS
            && cells < Self::MOST_CELLS
            && let Some(row) = rows.next()
        {
            cells += row.len();
            kept.push(row);
        }
        Self { input, headings, rows: kept, is_whole: is_whole && rows.next().is_none() }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0).max(self.headings.len())
    }

    pub fn column(&self, index: usize) -> impl Iterator<Item = &Cell<'a>> + Clone {
        self.rows.iter().map(move |row| row.get(index).unwrap_or(&Cell::Absent))
    }

    /// Whether there are rows, and the text of each one's cell passes `test`.
    pub fn all(&self, index: usize, test: impl Fn(&[u8]) -> bool) -> bool {
        !self.rows.is_empty() && self.column(index).all(|cell| test(&cell.bytes()))
    }

    pub fn kind(&self, index: usize) -> Kind {
        let mut counts = [0; 4];
        self.column(index).take(256).for_each(|cell| counts[Kind::of(cell) as usize] += 1);
        let [integers, texts, values, _] = counts;
        match () {
            () if integers + texts + values == 0 => Kind::Empty,
            () if texts > integers + values => Kind::Text,
            // Weights such as 1, 1 and 0.5 are often whole.
            () if values * 10 > integers => Kind::Value,
            () => Kind::Integer,
        }
    }

    /// The column's numbers, if it has nothing else.
    pub fn numbers(&self, index: usize) -> Option<Vec<u64>> {
        let number = |cell: &Cell<'_>| match Key::number(&cell.bytes())? {
            Key::Number(number, _) => Some(number),
            Key::Text(_) => None,
        };
        self.column(index).map(number).collect()
    }

    /// How many different rows `columns` have.
    pub fn distinct(&self, columns: &[usize]) -> usize {
        let texts = |row: &'_ Vec<Cell<'_>>| -> Vec<_> {
            columns.iter().map(|&c| row.get(c).map(|cell| cell.bytes().into_owned())).collect()
        };
        self.rows
            .iter()
            .map(texts)
            .collect::<std::collections::HashSet<_, foldhash::fast::FixedState>>()
            .len()
    }

    pub fn info(&self, index: usize) -> ColumnInfo {
        let name = self.headings.get(index).map(|heading| heading.raw.clone());
        ColumnInfo { index, name: name.filter(|name| !name.is_empty()) }
    }

    /// The column as an option takes it.
    pub fn argument(&self, index: usize) -> String {
        let is_word = |name: &String| {
            name.chars().all(|c| c.is_alphanumeric() || c == '_') && name.parse::<usize>().is_err()
        };
        self.info(index).name.filter(is_word).unwrap_or_else(|| (index + 1).to_string())
    }

    /// The header as a message shows it.
    pub fn listed(&self) -> String {
        const SHOWN_NAMES: usize = 20;
        let shown = self.headings.iter().take(SHOWN_NAMES).map(|heading| excerpt(&heading.raw));
        let rest = (self.headings.len() > SHOWN_NAMES).then(|| "...".into());
        shown.chain(rest).collect::<Vec<_>>().join(", ")
    }

    /// The position of a column that an option names.
    pub fn find(&self, column: &Column) -> Result<usize, Error> {
        let input = self.input;
        let name = match column {
            Column::Number(0) => return Err(Error::Options("columns are counted from 1".into())),
            Column::Number(number) => return Ok(number - 1),
            Column::Name(name) => name,
        };
        let plain = normalised(name.as_bytes());
        let exact = self.headings.iter().position(|heading| heading.raw == *name);
        let loose = || self.headings.iter().position(|h| !plain.is_empty() && h.plain == plain);
        exact.or_else(loose).ok_or_else(|| {
            Error::Options(if self.headings.is_empty() {
                format!(
                    "{input} has no header row with a column `{name}`; give the column's number"
                )
            } else {
                format!("{input} has no column `{name}`; its columns are {}", self.listed())
            })
        })
    }
}

/// Whether a cell is a number of any kind, a date or a time.
pub(crate) fn is_numeric(cell: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b"+-.,:/ eETZ%".contains(byte);
    matches!(cell, [b'0'..=b'9', ..] | [b'+' | b'-' | b'.', b'0'..=b'9' | b'.', ..])
        && cell.iter().all(is_part)
}

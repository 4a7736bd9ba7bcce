//! The start of a text input, cut into rows for the detectors to look at.

use std::ops::Range;

use crate::error::excerpt;
use crate::input::SAMPLE_BYTES;
use crate::labels::{Key, parse_digits};
use crate::parse::{Field, RowEnd, Syntax, next_line};
use crate::roles::{Heading, named_ends};
use crate::table::Cell;

/// Whole lines from the start of an input.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub name: &'a str,
    pub text: &'a [u8],
    /// The input ends with this text.
    pub is_whole: bool,
}

/// The start of a line: its offset in the sample, and its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub offset: usize,
    pub line: u64,
}

impl Mark {
    pub const START: Self = Self { offset: 0, line: 1 };
}

/// One line, trimmed.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub text: &'a [u8],
    pub start: Mark,
    pub next: Mark,
}

impl<'a> Line<'a> {
    pub fn is_comment(&self) -> bool {
        matches!(self.text, [b'#' | b'%', ..])
    }

    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// The line's words after the first `skipped` bytes, if all are numbers.
    pub fn numbers_after(&self, skipped: usize) -> Option<Vec<u64>> {
        Self { text: &self.text[skipped..], ..*self }.words().map(parse_digits).collect()
    }
}

impl<'a> Sample<'a> {
    /// The lines from `mark` on that are not blank.
    pub fn lines(self, mut mark: Mark) -> impl Iterator<Item = Line<'a>> {
        let lines = std::iter::from_fn(move || {
            let start = Some(mark).filter(|mark| mark.offset < self.text.len())?;
            mark = Mark { offset: next_line(self.text, start.offset), line: start.line + 1 };
            Some(Line {
                text: self.text[start.offset..mark.offset].trim_ascii(),
                start,
                next: mark,
            })
        });
        lines.filter(|line| !line.text.is_empty())
    }

    /// The first line from `mark` on that is neither blank nor a comment.
    pub fn first_content(self, mark: Mark) -> Option<Line<'a>> {
        self.lines(mark).find(|line| !line.is_comment())
    }

    /// Whether the name ends in one of `extensions`, before any for compression.
    pub fn has_extension(self, extensions: &[&str]) -> bool {
        let name = self.name.to_ascii_lowercase();
        let mut parts = name
            .rsplit('.')
            .skip_while(|part| matches!(*part, "gz" | "bgz" | "zst" | "zstd" | "xz" | "bz2"));
        parts.next().is_some_and(|part| extensions.contains(&part)) && parts.next().is_some()
    }
}

/// The rows of a sample that have any field, up to the first that cannot be cut.
pub(crate) struct Grid<'a> {
    text: &'a [u8],
    fields: Vec<Field>,
    rows: Vec<Entry>,
    end: Mark,
}

struct Entry {
    fields: Range<u32>,
    start: Mark,
    end: RowEnd,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub text: &'a [u8],
    pub fields: &'a [Field],
    pub start: Mark,
    /// The number of fields, with the empty ones at the end.
    pub width: usize,
}

impl<'a> Grid<'a> {
    /// The shortest edges fill a sample with this many, and one that was stretched needs no more.
    const MOST_ROWS: usize = SAMPLE_BYTES / 4;

    pub fn new(sample: Sample<'a>, start: Mark, syntax: Syntax) -> Self {
        let mut grid = Self { text: sample.text, fields: Vec::new(), rows: Vec::new(), end: start };
        let mut fields = Vec::new();
        while grid.end.offset < sample.text.len()
            && grid.len() < Self::MOST_ROWS
            && let Ok(end) = syntax.split(sample.text, grid.end.offset, &mut fields)
        {
            if !fields.is_empty() {
                let first = grid.fields.len() as u32;
                grid.fields.extend_from_slice(&fields);
                grid.rows.push(Entry {
                    fields: first..grid.fields.len() as u32,
                    start: grid.end,
                    end,
                });
            }
            grid.end = Mark { offset: end.next, line: grid.end.line + u64::from(end.lines) };
        }
        grid
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        let Entry { fields, start, end } = self.rows.get(index)?;
        let fields = &self.fields[fields.start as usize..fields.end as usize];
        Some(Row { text: self.text, fields, start: *start, width: end.width })
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.len()).filter_map(|index| self.row(index))
    }

    /// Where row `index` ends, before any comment that follows it.
    pub fn mark_after(&self, index: usize) -> Mark {
        let Entry { start, end, .. } = self.rows[index];
        Mark { offset: end.next, line: start.line + u64::from(end.lines) }
    }

    /// Where row `index` starts, or the table ends.
    pub fn mark(&self, index: usize) -> Mark {
        self.row(index).map_or(self.end, |row| row.start)
    }
}

impl<'a> Row<'a> {
    pub fn len(self) -> usize {
        self.fields.len()
    }

    /// The cell in a column, which is empty if the row is shorter.
    pub fn cell(self, index: usize) -> &'a [u8] {
        self.fields.get(index).map_or(&[], |field| field.bytes(self.text))
    }

    pub fn cells(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.fields.iter().map(move |field| field.bytes(self.text))
    }

    pub fn typed(self) -> Vec<Cell<'a>> {
        self.fields.iter().map(|field| field.cell(self.text)).collect()
    }

    /// The cells as the names of columns.
    pub fn names(self) -> Vec<String> {
        let name = |cell: &Cell<'_>| cell.name(&mut false).map(String::from).unwrap_or_default();
        self.typed().iter().map(name).collect()
    }

    /// The columns that this row, as a header, names as the ends.
    pub fn named_ends(self) -> Option<[usize; 2]> {
        let headings: Vec<_> = self.names().iter().map(|name| Heading::new(name)).collect();
        named_ends(&headings).map(|named| named.ends)
    }

    pub fn filled(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub fn number(self, index: usize) -> Option<u64> {
        match Key::number(self.cell(index))? {
            Key::Number(number, _) => Some(number),
            Key::Text(_) => None,
        }
    }

    /// The row's cells, if there are exactly `N` and all are whole numbers.
    pub fn numbers<const N: usize>(self) -> Option<[u64; N]> {
        let mut numbers = [0; N];
        for (index, number) in numbers.iter_mut().enumerate() {
            *number = parse_digits(self.cell(index))?;
        }
        (self.len() == N).then_some(numbers)
    }

    /// Whether the row starts with two whole numbers, perhaps after a sign or an empty cell.
    pub fn is_numeric_pair(self) -> bool {
        let first = usize::from(matches!(self.cell(0), b"" | b"+" | b"-" | b"I" | b"D"));
        self.number(first).is_some() && self.number(first + 1).is_some()
    }

    /// The row as a message shows it.
    pub fn shown(self) -> String {
        excerpt(self.fields[0].through(self.fields[self.len() - 1], self.text))
    }
}

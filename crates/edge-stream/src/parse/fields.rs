//! Cutting a row of text into fields.

use memchr::{memchr, memchr2};

use crate::labels::parse_digits;
use crate::limits;
use crate::table::{Cell, starts_with_error};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Runs of blanks and tabs.
    Blank,
    /// Runs of blanks and tabs with at most one comma or semicolon.
    Any,
    /// Each occurrence of one byte. Names may hold blanks, and fields may be empty.
    Byte(u8),
    /// Each `::`, as in MovieLens.
    Colons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Syntax {
    pub separator: Separator,
    /// A cell such as `#rust` is a name, as it is in a spreadsheet's table of text.
    pub has_hashtags: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    start: u32,
    end: u32,
    pub is_quoted: bool,
}

impl Field {
    fn new(start: usize, end: usize, is_quoted: bool) -> Self {
        Self { start: start as u32, end: end as u32, is_quoted }
    }

    /// The bytes between any quotes, with inner quotes still doubled.
    #[inline]
    pub fn bytes(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }

    /// The text from this field to the end of `last`, as it was written.
    pub fn through(self, last: Self, text: &[u8]) -> &[u8] {
        &text[self.start as usize - usize::from(self.is_quoted)
            ..last.end as usize + usize::from(last.is_quoted)]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn cell(self, text: &[u8]) -> Cell<'_> {
        match self.bytes(text) {
            [] => Cell::Null,
            bytes if self.is_quoted => Cell::Quoted(bytes),
            bytes => Cell::Bare(bytes.into()),
        }
    }
}

/// Why a row cannot be cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsplit {
    /// A quoted field runs past the end of the text.
    Unfinished,
    /// A quote opens a field and closes, lines later, in the middle of another.
    StrayQuote,
}

pub(crate) const UNCLOSED_QUOTE: &str = "a quoted name starts here and is never closed";

/// Where the next row starts, and how many lines this one took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowEnd {
    pub next: usize,
    pub lines: u32,
    /// Its number of fields, with the empty ones at the end.
    pub width: usize,
}

/// The offset after the line that holds `position`. Lines end in LF, CRLF or CR.
#[inline]
pub(crate) fn next_line(text: &[u8], position: usize) -> usize {
    match memchr2(b'\n', b'\r', &text[position..]).map(|offset| position + offset) {
        Some(end) if text[end..].starts_with(b"\r\n") => end + 2,
        Some(end) => end + 1,
        None => text.len(),
    }
}

fn count_line_ends(text: &[u8]) -> u32 {
    let is_end = |&(index, &byte): &(usize, &u8)| {
        byte == b'\n' || byte == b'\r' && text.get(index + 1) != Some(&b'\n')
    };
    text.iter().enumerate().filter(is_end).count() as u32
}

impl Syntax {
    pub const fn of(separator: Separator) -> Self {
        Self { separator, has_hashtags: false }
    }

    /// Cuts the row at `start` into `fields`, without comments and trailing empty fields.
    pub fn split(
        self,
        text: &[u8],
        start: usize,
        fields: &mut Vec<Field>,
    ) -> Result<RowEnd, Unsplit> {
        fields.clear();
        let (mut lines, mut is_open) = (1, false);
        // Files that were joined with `cat` keep their marks.
        let has_mark = text[start..].starts_with(BYTE_ORDER_MARK);
        let mut position = start + if has_mark { BYTE_ORDER_MARK.len() } else { 0 };
        loop {
            position = self.skip_blanks(text, position);
            match text.get(position) {
                None | Some(b'\n' | b'\r') => break,
                Some(b'#' | b'%') if self.is_comment(text, position, fields.is_empty()) => {
                    is_open = false;
                    break;
                }
                _ => {}
            }
            let (field, after) = match self.quoted(text, position)? {
                Some(quoted) => quoted,
                None => self.bare(text, position),
            };
            if field.is_quoted {
                lines += count_line_ends(field.bytes(text));
            }
            if fields.len() < limits::COLUMNS {
                fields.push(field);
            }
            position = self.skip_blanks(text, after);
            let separator_length = match (self.separator, text.get(position)) {
                (Separator::Byte(separator), Some(&byte)) => usize::from(byte == separator),
                (Separator::Any, Some(b',' | b';')) => 1,
                (Separator::Blank, Some(b',' | b';')) => usize::from(position == after),
                (Separator::Colons, _) => 2 * usize::from(text[position..].starts_with(b"::")),
                _ => 0,
            };
            position += separator_length;
            is_open = separator_length > 0 && self.separator != Separator::Blank;
        }
        let width = fields.len() + usize::from(is_open);
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
        let is_at_end = text.get(position) == Some(&b'\n');
        let next = if is_at_end { position + 1 } else { next_line(text, position) };
        Ok(RowEnd { next, lines, width })
    }

    #[inline]
    fn skip_blanks(self, text: &[u8], start: usize) -> usize {
        let is_blank =
            |&&byte: &&u8| matches!(byte, b' ' | b'\t') && self.separator != Separator::Byte(byte);
        start + text[start..].iter().take_while(is_blank).count()
    }

    #[inline]
    fn ends_field(self, byte: u8) -> bool {
        matches!(byte, b'\n' | b'\r')
            || match self.separator {
                Separator::Blank => matches!(byte, b' ' | b'\t'),
                Separator::Any => matches!(byte, b' ' | b'\t' | b',' | b';'),
                Separator::Byte(separator) => byte == separator,
                Separator::Colons => byte == b':',
            }
    }

    /// Every common separator and line end is below `-`, so a word with no such byte is passed whole.
    #[inline]
    fn field_length(self, text: &[u8]) -> usize {
        const EACH_BYTE: u64 = u64::MAX / 255;
        let mut length = 0;
        if self.separator == Separator::Colons {
            let line = &text[..memchr2(b'\n', b'\r', text).unwrap_or(text.len())];
            return line.windows(2).position(|pair| pair == b"::").unwrap_or(line.len());
        }
        if matches!(self.separator, Separator::Blank | Separator::Byte(..b'-')) {
            while let Some(&bytes) = text[length..].first_chunk() {
                let word = u64::from_le_bytes(bytes);
                let low =
                    word.wrapping_sub(EACH_BYTE * u64::from(b'-')) & !word & (EACH_BYTE * 0x80);
                length += low.trailing_zeros() as usize / 8;
                if low != 0 {
                    break;
                }
            }
        }
        length + text[length..].iter().take_while(|&&byte| !self.ends_field(byte)).count()
    }

    fn is_comment(self, text: &[u8], position: usize, is_first: bool) -> bool {
        if starts_with_error(&text[position..]) {
            return false;
        }
        if !self.has_hashtags || !is_first {
            return !self.has_hashtags;
        }
        let line = &text[position..next_line(text, position)];
        let is_prose = line.get(1).is_none_or(|&next| next == line[0] || next <= b' ');
        is_prose || !line.trim_ascii_end().iter().any(|&byte| self.ends_field(byte))
    }

    /// The quoted field at `start` and the offset after it. `"Weird Al" Yankovic` is not one.
    #[inline]
    fn quoted(self, text: &[u8], start: usize) -> Result<Option<(Field, usize)>, Unsplit> {
        if text[start] != b'"' {
            return Ok(None);
        }
        let mut close = start + 1;
        loop {
            close += memchr(b'"', &text[close..]).ok_or(Unsplit::Unfinished)?;
            if text.get(close + 1) != Some(&b'"') {
                break;
            }
            close += 2;
        }
        let is_whole = match self.separator {
            Separator::Byte(_) | Separator::Colons => {
                let next = text.get(self.skip_blanks(text, close + 1));
                next.is_none_or(|&byte| self.ends_field(byte))
            }
            _ => text.get(close + 1).is_none_or(|&byte| Self::of(Separator::Any).ends_field(byte)),
        };
        if is_whole {
            Ok(Some((Field::new(start + 1, close, true), close + 1)))
        } else if count_line_ends(&text[start..close]) == 0 {
            Ok(None)
        } else {
            Err(Unsplit::StrayQuote)
        }
    }

    #[inline]
    fn bare(self, text: &[u8], start: usize) -> (Field, usize) {
        let length = self.field_length(&text[start..]);
        let mut cell = &text[start..start + length];
        let mut after = start + length;
        match (self.separator, cell) {
            (Separator::Blank, [number @ .., b',' | b';']) if parse_digits(number).is_some() => {
                cell = number
            }
            (Separator::Byte(_), _) if !self.has_hashtags && has_comment_mark(cell) => {
                if let Some(mark) = trailing_comment(cell) {
                    (cell, after) = (&cell[..mark], start + mark);
                }
            }
            _ => {}
        }
        (Field::new(start, start + cell.trim_ascii_end().len(), false), after)
    }
}

#[inline]
fn has_comment_mark(cell: &[u8]) -> bool {
    cell.iter().any(|byte| matches!(byte, b'#' | b'%'))
}

/// `2 #note` and `b # note` end in a comment, but `Agent #2` is a name.
fn trailing_comment(cell: &[u8]) -> Option<usize> {
    let mark = cell.iter().position(|byte| matches!(byte, b'#' | b'%'))?;
    let before = cell[..mark].trim_ascii_end();
    if before.len() < mark && parse_digits(before).is_some() {
        return Some(mark);
    }
    cell.windows(3).position(|three| three == b" # ").map(|blank| blank + 1)
}

//! Text with one update to a row.

use memchr::memmem;

use super::Context;
use super::fast::FastPath;
use super::fields::{Field, Separator, Syntax, UNCLOSED_QUOTE, Unsplit, next_line};
use super::piece::Piece;
use super::record::{self, Record, check_range};
use super::shape::{Lead, Shape};
use super::tally::Sighting;
use crate::error::excerpt;
use crate::labels::{Key, parse_digits};
use crate::roles::{Change, Kind, is_plain_sign};
use crate::table::Cell;

/// Parses whole lines into `piece`, up to the first fault. `is_last` says that the input ends with
/// `text`.
pub(super) fn parse(
    shape: &Shape,
    text: &[u8],
    is_last: bool,
    context: &Context,
    piece: &mut Piece,
) {
    let fast_path = FastPath::new(shape, context);
    let takes_names = fast_path.as_ref().is_some_and(|fast_path| fast_path.takes_names);
    let names = takes_names.then(|| str::from_utf8(text).ok()).flatten();
    let mut fields = Vec::new();
    let mut start = 0;
    loop {
        if let Some(fast_path) = &fast_path {
            start = fast_path.parse(text, start, context, piece);
            start = names.map_or(start, |text| fast_path.parse_names(text, start, context, piece));
        }
        piece.consumed = start;
        if start == text.len() {
            return;
        }
        let first_byte = || text[start..].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        if shape.lead == Lead::Letter && first_byte() == Some(&b'c') {
            // A comment may hold a lone quote, so it is not cut into fields.
            start = next_line(text, start);
            piece.position += 1;
            continue;
        }
        let end = match shape.syntax.split(text, start, &mut fields) {
            Ok(end) => end,
            Err(Unsplit::Unfinished) if !is_last => return,
            Err(_) => return piece.fault = Some(UNCLOSED_QUOTE.into()),
        };
        if !fields.is_empty() {
            recut_if_short(shape, &text[..end.next], start, &mut fields);
            if let Err(fault) = read_row(shape, text, &fields, end.width, context, piece) {
                return piece.fault = Some(fault);
            }
        } else if end.width == 0 && is_row_like(shape, &text[start..end.next]) {
            piece.see(Sighting::RowLikeComment);
        }
        start = end.next;
        piece.position += end.lines;
    }
}

/// Whether a comment in a table of text has the cells of a row, as `# of users,b` has.
fn is_row_like(shape: &Shape, comment: &[u8]) -> bool {
    let Separator::Byte(separator) = shape.syntax.separator else { return false };
    let cells = comment.trim_ascii().split(|&byte| byte == separator);
    shape.syntax.has_hashtags
        && cells.clone().filter(|cell| !cell.is_empty()).count() >= 2
        && cells.count() > shape.roles.ends[0].max(shape.roles.ends[1])
}

/// Lets a row use other separators than the rest of the file, where that can mean one thing.
fn recut_if_short(shape: &Shape, text: &[u8], start: usize, fields: &mut Vec<Field>) {
    let is_signed = matches!(fields[0].bytes(text), b"+" | b"-");
    if fields.len() >= 2 + usize::from(is_signed) || shape.roles.ends != [0, 1] {
        return;
    }
    let mut other = Vec::new();
    if Syntax::of(Separator::Any).split(text, start, &mut other).is_ok()
        && let [.., u, v] = other[..other.len().min(3)]
        && (shape.syntax.separator == Separator::Blank
            || [u, v].iter().all(|field| parse_digits(field.bytes(text)).is_some()))
    {
        *fields = other;
    }
}

#[inline]
fn read_row(
    shape: &Shape,
    text: &[u8],
    fields: &[Field],
    width: usize,
    context: &Context,
    piece: &mut Piece,
) -> Result<(), String> {
    let cells = fields.iter().map(|field| field.bytes(text));
    if shape.header.as_ref().is_some_and(|header| cells.eq(header.iter().map(Vec::as_slice))) {
        piece.see(Sighting::RepeatedHeader);
        return Ok(());
    }
    let Some((change, columns)) = shape.strip_lead(text, fields)? else {
        piece.tally.markers += u64::from(shape.lead == Lead::ZeppelinCode);
        return Ok(());
    };
    record::read(&Row { shape, text, fields, columns, width }, &shape.roles, change, context, piece)
}

struct Row<'a> {
    shape: &'a Shape,
    text: &'a [u8],
    fields: &'a [Field],
    /// The fields after the lead.
    columns: &'a [Field],
    /// The number of fields, with the empty ones at the end.
    width: usize,
}

impl Row<'_> {
    fn lead_width(&self) -> usize {
        self.fields.len() - self.columns.len()
    }

    fn whole(&self) -> &[u8] {
        self.fields[0].through(self.fields[self.fields.len() - 1], self.text)
    }

    /// The value of `key` in `{'colour': 2, 'weight': 0.5}`.
    fn attribute(&self, key: &str) -> Option<&[u8]> {
        let (row, key) = (self.whole(), format!("'{key}': "));
        let value = &row[memmem::find(row, key.as_bytes())? + key.len()..];
        let value = value.split(|byte| b",})".contains(byte)).next()?;
        // NumPy's numbers show as `np.float64(0.5)`.
        value.rsplit(|&byte| byte == b'(').next()
    }

    /// Whether the cell after the ends could be a name like them.
    fn has_third_name(&self, ends: &[Key<'_>; 2]) -> bool {
        let third = self.cell(2);
        match (ends[1], Key::number(&third.bytes())) {
            // A time is far above the vertices.
            (Key::Number(..), Some(Key::Number(number, _))) => {
                let is_near =
                    |end: &Key<'_>| matches!(end, &Key::Number(n, _) if number / 100 <= n);
                number < 100_000_000 || ends.iter().any(is_near)
            }
            (Key::Number(..), _) => false,
            _ => Kind::of(&third) == Kind::Text && !third.bytes().starts_with(b"{"),
        }
    }
}

impl Record for Row<'_> {
    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        if let (2, Some(key)) = (column, &self.shape.weight_key) {
            return self.attribute(key).map_or(Cell::Absent, |value| Cell::Bare(value.into()));
        }
        match self.columns.get(column) {
            Some(field) if !field.is_empty() => field.cell(self.text),
            // Where ends are declared numbers, or a row is too wide, a gap is no null but a slip.
            _ if column + self.lead_width() >= self.width
                || self.shape.ranges.is_some()
                || self.shape.width.is_some_and(|width| self.fields.len() > width)
                || self.shape.expects_pairs && self.columns.len() > 2 =>
            {
                Cell::Absent
            }
            _ => Cell::Null,
        }
    }

    fn lacks(&self, column: usize, role: &str) -> String {
        let number = column + self.lead_width() + 1;
        format!("the {role} (field {number}) is missing from {}", excerpt(self.whole()))
    }

    #[inline]
    fn check(&self, ends: &[Key<'_>; 2], piece: &mut Piece) -> Result<(), String> {
        let shape = self.shape;
        if let Some(ranges) = &shape.ranges {
            ends.iter().zip(ranges).try_for_each(|(&key, range)| check_range(key, range))?;
        }
        let has_text = ends.iter().any(|key| matches!(key, Key::Text(_)));
        if let Some(width) = shape.width.filter(|&width| self.fields.len() > width)
            && (has_text || shape.roles.weight.is_some())
        {
            return Err(format!(
                "the row has {} fields where the header has {width}; \
                 put quotes around a cell that holds the separator",
                self.fields.len()
            ));
        }
        if self.columns.len() <= 2 || !matches!(shape.lead, Lead::Sign { .. } | Lead::Word) {
            return Ok(());
        }
        // `17 + 1 2` or `delete 1 2`, among rows that have no sign there.
        let is_sign = |column: usize| {
            let (field, word) = (self.columns[column], self.columns[column].bytes(self.text));
            let is_before_numbers = || {
                (1..3).all(|step| Kind::of(&self.cell(column + step)) == Kind::Integer)
                    && (is_plain_sign(word) || Change::of_word(word) == Some(Change::DELETE))
                    && shape.roles.has_marked_names[0]
            };
            !field.is_quoted && (matches!(word, b"+" | b"-") || is_before_numbers())
        };
        if let Some(column) = (0..2).find(|&column| has_text && is_sign(column)) {
            return Err(format!(
                "{} has a sign where the rows before it have a vertex; \
                 put quotes around {} if it is one",
                excerpt(self.whole()),
                self.cell(column).shown()
            ));
        }
        if shape.expects_pairs && self.has_third_name(ends) {
            piece.see(Sighting::ThirdName);
        }
        Ok(())
    }
}

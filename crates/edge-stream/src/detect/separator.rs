//! Finding what separates a table's fields.

use super::grid::{Grid, Mark, Row, Sample};
use crate::parse::{Separator, Syntax, whole_lines};

/// In order of preference: a semicolon beside commas means decimal commas.
const DELIMITERS: [u8; 4] = *b"\t;,|";
const EXAMINED_BYTES: usize = 32 << 10;
/// The most lines of title above a table.
pub(super) const TITLE_ROWS: usize = 20;

/// For formats of numbers, where no separator can be part of a name. The fast path takes tabs
/// under one setting and commas under the other.
pub(super) fn numeric_separator(sample: Sample<'_>, start: Mark) -> Separator {
    let has_comma = |text: &[u8]| text.iter().any(|byte| matches!(byte, b',' | b';'));
    match sample.first_content(start) {
        Some(line) if has_comma(line.text) => Separator::Any,
        _ => Separator::Blank,
    }
}

/// The separator, and where the table starts: Excel may put `sep=;` above it.
pub(crate) fn choose_separator(sample: Sample<'_>, is_csv: bool) -> (Separator, Mark) {
    if let Some(line) = sample.lines(Mark::START).next() {
        let raw = &sample.text[line.start.offset..line.next.offset];
        let raw = raw.strip_prefix(b"\"").unwrap_or(raw);
        if let Some(&[byte, ref rest @ ..]) = raw.strip_prefix(b"sep=")
            && rest.iter().all(|other| b"\"\r\n".contains(other) || DELIMITERS.contains(other))
            && byte.is_ascii()
            && !byte.is_ascii_alphanumeric()
            && !b"\"\r\n".contains(&byte)
        {
            return (Separator::Byte(byte), line.next);
        }
    }
    let start = sample.first_content(Mark::START).map_or(0, |line| line.start.offset);
    let mut text = &sample.text[start..];
    if let Some(length @ 1..) = text.get(..EXAMINED_BYTES).map(whole_lines) {
        text = &text[..length];
    }
    (separator_of(Sample { text, ..sample }, is_csv), Mark::START)
}

fn separator_of(sample: Sample<'_>, is_csv: bool) -> Separator {
    let grid = |separator| Grid::new(sample, Mark::START, Syntax::of(separator));
    let blank = grid(Separator::Blank);
    let most = |grid: &Grid<'_>, test: &dyn Fn(Row<'_>) -> bool| {
        2 * grid.rows_from(0).filter(|&row| test(row)).count() > grid.len()
    };
    let is_numeric = |grid: &Grid<'_>| most(grid, &|row| row.is_numeric_pair());
    let Some(delimiter) = commonest_delimiter(sample.text, is_csv) else {
        let has_colons =
            |row: Row<'_>| row.len() == 1 && row.cell(0).windows(2).any(|two| two == b"::");
        if most(&blank, &has_colons) {
            return Separator::Colons;
        }
        let ends_in_separator = |row: Row<'_>| {
            !row.fields[row.len() - 1].is_quoted
                && matches!(row.cell(row.len() - 1), [_, .., b',' | b';'])
        };
        let is_any = blank.len() > 0 && blank.rows_from(0).all(ends_in_separator)
            || !is_numeric(&blank) && is_numeric(&grid(Separator::Any));
        return if is_any { Separator::Any } else { Separator::Blank };
    };
    let delimited = grid(Separator::Byte(delimiter));
    if is_numeric(&delimited) {
        return Separator::Byte(delimiter);
    }
    let is_inside = |cell: &[u8]| cell.len() > 2 && cell[1..cell.len() - 1].contains(&delimiter);
    // `(0,1) (1,1)` and `gi|1 gi|2` are pairs of names.
    let is_pair_of_compounds =
        |row: Row<'_>| row.len() == 2 && row.cells().all(is_inside) && !row.fields[0].is_quoted;
    // NetworkX writes `a b {'weight': 1, 'colour': 2}`.
    let has_attributes = |row: Row<'_>| row.cell(2).starts_with(b"{");
    let has_spaced_sign = |row: Row<'_>| matches!(row.cell(0), [b'+' | b'-', b' ', ..]);
    // `1 234;5 678` has thousands, not four numbers.
    let has_blank_in_both = |row: Row<'_>| row.cells().take(2).all(|cell| cell.contains(&b' '));
    // Tabs that line columns up come in runs, which are not empty cells.
    let has_gap = |row: Row<'_>| delimiter == b'\t' && row.cell(1).is_empty();
    // Where all rows have as many tabs, a gap in only some is an empty cell.
    let width = delimited.row(0).map(|row| row.width);
    if delimited.rows_from(0).all(|row| Some(row.width) == width)
        && delimited.rows_from(0).any(has_gap)
        && !delimited.rows_from(0).all(has_gap)
    {
        return Separator::Byte(delimiter);
    }
    if blank.rows_from(0).all(is_pair_of_compounds) && blank.len() > 0 && !is_csv
        || most(&blank, &has_attributes)
        || most(&blank, &|row| row.is_numeric_pair()) && !most(&delimited, &has_blank_in_both)
        || most(&delimited, &has_gap) && !is_csv
    {
        Separator::Blank
    } else if most(&delimited, &has_spaced_sign)
        || most(&delimited, &|row| row.cells().take(2).any(|cell| cell.contains(&b' ')))
            && !most(&delimited, &has_blank_in_both)
            && is_numeric(&grid(Separator::Any))
    {
        Separator::Any
    } else {
        Separator::Byte(delimiter)
    }
}

/// What stands between the pieces of one row, outside quotes.
#[derive(Clone, Copy, Default)]
struct Gaps {
    delimiters: [u32; DELIMITERS.len()],
    /// A blank with no delimiter beside it.
    has_blank: bool,
}

/// The delimiter that nearly every row has, below any title.
fn commonest_delimiter(text: &[u8], is_csv: bool) -> Option<u8> {
    let rows = gaps_by_row(text);
    let score = |index: usize| {
        let title_rows = rows.iter().position(|gaps| gaps.delimiters[index] > 0)?;
        let body = &rows[title_rows..];
        let with = body.iter().filter(|gaps| gaps.delimiters[index] > 0).count();
        // If blanks cannot cut the first row, the rows without the delimiter are the faulty ones.
        let is_likely = is_csv || !body[0].has_blank;
        let is_common =
            if is_likely { with * 2 >= body.len() } else { with * 10 >= body.len() * 9 };
        let is_below_title = title_rows <= TITLE_ROWS
            && (is_likely && with > 1 || title_rows < with + usize::from(is_csv));
        let is_even = body.iter().all(|gaps| gaps.delimiters[index] == body[0].delimiters[index]);
        (is_common && is_below_title).then_some((with, is_even))
    };
    let scores = (0..DELIMITERS.len()).rev().filter_map(|index| Some((score(index)?, index)));
    scores.max_by_key(|&(score, _)| score).map(|(_, index)| DELIMITERS[index])
}

fn gaps_by_row(text: &[u8]) -> Vec<Gaps> {
    let mut rows = Vec::new();
    // A gap counts once something follows it.
    let (mut gaps, mut open) = (Gaps::default(), Gaps::default());
    let (mut has_content, mut is_quoted, mut is_comment) = (false, false, false);
    let mut previous = b'\n';
    for (index, &byte) in text.iter().chain(b"\n").enumerate() {
        let starts_field = b" \n\r".contains(&previous) || DELIMITERS.contains(&previous);
        let is_spaced = previous <= b' ' && text.get(index + 1) == Some(&b' ');
        match (byte, DELIMITERS.iter().position(|&delimiter| delimiter == byte)) {
            _ if is_quoted => is_quoted = byte != b'"',
            (b'\n' | b'\r', _) => {
                rows.extend(has_content.then_some(gaps));
                (gaps, open, has_content, is_comment) = Default::default();
            }
            _ if is_comment => {}
            (b' ', _) => open.has_blank = has_content,
            (b'#' | b'%', _) if !has_content || is_spaced => is_comment = true,
            (_, Some(delimiter)) => open.delimiters[delimiter] += u32::from(has_content),
            _ => {
                // A doubled quote closes the field and opens it again.
                is_quoted = byte == b'"' && (starts_field || previous == b'"');
                has_content = true;
                gaps.has_blank |= open.has_blank && open.delimiters == [0; DELIMITERS.len()];
                for (count, more) in gaps.delimiters.iter_mut().zip(open.delimiters) {
                    *count += more;
                }
                open = Gaps::default();
            }
        }
        previous = byte;
    }
    rows
}

//! Text that may mean something other than a list of edges: refused, or read with a warning.

use std::collections::{BTreeSet, HashSet};

use super::foreign::unsupported;
use super::grid::Row;
use super::list::List;
use super::numeric::{FEW_ROWS, is_coded, is_consistent};
use crate::parse::{Lead, Separator, Shape};
use crate::roles::{CODED_CHOICES, Kind, is_numeric};
use crate::{Error, Note, ReadOptions, WarningKind};

pub(super) fn refuse_matrix(list: &List<'_>) -> Result<(), Error> {
    if is_matrix(list) {
        let advice = "write it as an edge list, or give --columns 1,2 if it is one";
        return Err(unsupported(list.sample.name, "an adjacency matrix, by its looks", advice));
    }
    Ok(())
}

/// Refuses a list without a header that fits another reading as well.
pub(super) fn refuse_ambiguous(list: &List<'_>, shape: &Shape) -> Result<(), Error> {
    let reason = rival_reading(list).or_else(|| foreign_notation(list, shape));
    match reason.or_else(|| broken_name(list, shape)) {
        Some(reason) => Err(Error::Ambiguous { input: list.sample.name.into(), reason }),
        None => Ok(()),
    }
}

fn is_matrix(list: &List<'_>) -> bool {
    let (count, width) = (list.rows().count(), list.rows().next().map_or(0, Row::len));
    // Gephi and pandas name the rows down the side as they name the columns along the top.
    let is_labelled = |top: Row<'_>, rows: &mut dyn Iterator<Item = Row<'_>>| {
        let labels = top.cells().skip(usize::from(top.len() == width));
        let matches = rows.zip(labels).take_while(|(row, label)| {
            row.len() == width && row.cell(0) == *label && row.cells().skip(1).all(is_numeric)
        });
        matches.count() >= 3
    };
    if let Some(header) = list.header() {
        return is_labelled(header, &mut list.rows());
    }
    let is_bit = |cell: &[u8]| matches!(cell, b"0" | b"1" | b"0.0" | b"1.0");
    let has_zero_diagonal = || list.rows().enumerate().all(|(i, row)| row.number(i) == Some(0));
    (width == count || !list.sample.is_whole && width > count)
        && width >= 3
        && list.all_rows(|row| row.len() == width)
        && (list.all_rows(|row| row.cells().all(is_bit)) || width >= 4 && has_zero_diagonal())
}

/// Another format that a headerless table fits as well, and how to choose.
fn rival_reading(list: &List<'_>) -> Option<String> {
    let rows = || list.rows();
    let count = rows().count();
    let is_signed = |row: Row<'_>| matches!(row.cell(0), b"1" | b"+1" | b"-1") && row.len() >= 3;
    let widths: BTreeSet<_> = rows().map(Row::len).filter(|&width| width >= 2).collect();
    let is_led_by = |letter: &[u8]| {
        list.all_rows(|row| row.cell(0) == letter && row.number(1).and(row.number(2)).is_some())
    };
    // GraphZeppelin's markers are rare; a third of the rows starting with 2 is a vertex.
    let markers = rows().filter(|row| row.cell(0) == b"2").count();
    if count >= 2
        && markers * 20 <= count
        && list.all_rows(|row| is_coded(row, 2))
        && (count > FEW_ROWS || is_consistent(rows(), b"0") || is_consistent(rows(), b"1"))
    {
        Some(format!("its rows start with 0 or 1, a vertex or an operation; {CODED_CHOICES}"))
    } else if list.all_rows(is_signed) && rows().any(|row| row.cell(0) != b"1") {
        let reason = "its rows start with +1 or -1, a vertex or a sign; give --sign-column 1, \
                      or --format edgelist if it is a vertex";
        Some(reason.into())
    } else if widths.len() > 2
        && widths.last() > Some(&4)
        && list.all_rows(|row| (0..row.len()).all(|index| row.number(index).is_some()))
    {
        let reason = "its rows differ in length like adjacency lists, but do not fit a METIS \
                      header; give --format metis, or --format edgelist to read two columns of each";
        Some(reason.into())
    } else if count >= 2 && (is_led_by(b"e") || is_led_by(b"a") && count > FEW_ROWS) {
        let reason = "its rows look like DIMACS edges, but there is no `p` line; give \
                      --columns 2,3, or --format edgelist if the letter is a vertex";
        Some(reason.into())
    } else {
        None
    }
}

/// Ways to write edges in which the first two fields would make wrong names.
fn foreign_notation(list: &List<'_>, shape: &Shape) -> Option<String> {
    let is_bracketed = |row: Row<'_>| {
        let has_any = |cell: &[u8], marks: &[u8]| cell.iter().any(|byte| marks.contains(byte));
        // `(1, 2)`, Spark's `Row(src=1, dst=2)` and Flink's `+I[1, 2]`.
        has_any(row.cell(0), b"([{")
            && !has_any(row.cell(0), b")]}")
            && row.cells().any(|cell| has_any(cell, b")]}"))
    };
    let has_joined_sign = |row: Row<'_>| {
        matches!(row.cell(0), [b'+' | b'-', _, ..])
            && row.cell(1).first().is_some_and(u8::is_ascii_alphanumeric)
    };
    let has_keys = |row: Row<'_>| {
        let keys = |row: Row<'_>| {
            let key =
                |cell: &[u8]| Some(cell[..cell.iter().position(|&byte| byte == b'=')?].to_vec());
            [key(row.cell(0)), key(row.cell(1))]
        };
        matches!(keys(row), [Some(u), Some(v)] if u != v)
            && list.rows().next().map(keys) == Some(keys(row))
            && list.rows().nth(1).is_some()
    };
    let column = |index: usize| list.rows().map(|row| row.cell(index)).collect::<HashSet<_>>();
    // In `a likes b` the third column shares names with the first, and the second does not.
    let is_triples = || {
        let subjects = column(0);
        list.all_rows(|row| extra_word(shape, row).is_some())
            && shape.lead != Lead::Word
            && (list.sample.has_extension(&["sif", "nt"])
                || subjects.is_disjoint(&column(1)) && !subjects.is_disjoint(&column(2)))
    };
    let (look, advice) = if list.all_rows(is_bracketed) {
        ("pairs in brackets", "remove the brackets")
    } else if list.all_rows(|row| row.cell(0).ends_with(b":") && !row.cell(1).ends_with(b":")) {
        ("adjacency lists", "write an edge to a line")
    } else if list.all_rows(has_joined_sign) && list.rows().any(|row| row.cell(0)[0] == b'+') {
        ("signs joined to names", "put a blank after each sign")
    } else if list.all_rows(has_keys) {
        ("keys with their values", "write only the values")
    } else if is_triples() {
        ("triples with a relation in the middle", "give --columns 1,3")
    } else {
        return None;
    };
    Some(format!(
        "its rows look like {look}; {advice}, \
         or give --format edgelist to take the first two fields as they are"
    ))
}

/// The word after a row's two names, where a weight or nothing would be expected.
fn extra_word<'a>(shape: &Shape, row: Row<'a>) -> Option<&'a [u8]> {
    let (_, cells) = shape.strip_lead(row.text, row.fields).ok()??;
    let third = cells.get(2)?.bytes(row.text);
    let is_plain = shape.roles.columns() == [0, 1];
    let is_value = third.is_empty() || is_numeric(third) || third.starts_with(b"{");
    (is_plain && !row.is_numeric_pair() && !is_value).then_some(third)
}

/// `New York Boston` among pairs has lost part of a name, and `b;c;d` may list neighbours.
fn broken_name(list: &List<'_>, shape: &Shape) -> Option<String> {
    let lead_width = usize::from(shape.lead == Lead::Word);
    list.rows().find(|row| row.len() == 2 + lead_width)?;
    let names: HashSet<_> = list.rows().flat_map(|row| row.cells().take(2)).collect();
    let is_delimited = matches!(shape.syntax.separator, Separator::Byte(_));
    let is_suspect = |word: &[u8]| !is_delimited || names.contains(word);
    let row = list.rows().find(|&row| extra_word(shape, row).is_some_and(is_suspect))?;
    Some(format!(
        "line {}, {}, has more than two names; put quotes around a name that holds a separator, \
         or give --format edgelist to ignore the rest of each row",
        row.start.line,
        row.shown()
    ))
}

/// Says where the table could mean something else, though not so likely as to refuse it.
pub(super) fn remark_on_rows(
    list: &List<'_>,
    shape: &Shape,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) {
    let input = list.sample.name;
    let Some(first) = list.rows().next() else { return };
    let recurs =
        |row: Row<'_>| row.cells().take(2).any(|c| c == first.cell(0) || c == first.cell(1));
    // A shard of a table with blanks may hold only its header.
    let is_lone_header = list.grid.len() == 1 && first.named_ends().is_some();
    if (list.is_csv || is_lone_header)
        && list.header().is_none()
        && options.header.is_none()
        && !first.cells().any(is_numeric)
        && !list.rows().skip(1).any(recurs)
    {
        let (line, shown) = (first.start.line, first.shown());
        let text =
            format!("read line {line}, {shown}, as an edge; if it is a header, give --header");
        notes.push(Note::warning(WarningKind::Header, input, text));
    }
    if options.columns.is_some() {
        return;
    }
    let numeric_rows = list.rows().filter(|row| row.is_numeric_pair()).count();
    if shape.roles.ends == [0, 1]
        && shape.roles.sign.is_none()
        && 2 * numeric_rows >= list.rows().count()
        && let Some(row) = list.rows().find(|row| {
            let is_text = |cell| matches!(Kind::of(&cell), Kind::Text | Kind::Value);
            let is_signed = shape.lead == Lead::Word;
            !row.is_numeric_pair()
                && row.typed().into_iter().skip(is_signed.into()).take(2).any(is_text)
                && list.header().is_none_or(|top| !top.cells().eq(row.cells()))
        })
    {
        let (line, shown) = (row.start.line, row.shown());
        notes.push(Note::info(
            input,
            format!("line {line}, {shown}, has a text name among numbers"),
        ));
    }
    let is_explained = |row: &Row<'_>| list.header().is_some_and(|top| top.len() >= row.len());
    if options.format.is_none()
        && shape.syntax.separator == Separator::Blank
        && let Some(row) =
            list.rows().find(|row| !is_explained(row) && extra_word(shape, *row).is_some())
    {
        let (line, shown) = (row.start.line, row.shown());
        let text = format!(
            "read only two names from line {line}, {shown}; a name with a blank needs quotes"
        );
        notes.push(Note::warning(WarningKind::Rows, input, text));
    }
}

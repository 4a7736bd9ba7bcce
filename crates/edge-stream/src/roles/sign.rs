//! Which column says whether a row inserts or deletes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::change::{Change, is_plain_sign};
use super::headings::Heading;
use super::preview::{Kind, Preview, is_numeric};
use super::{SignColumn, Watched};
use crate::error::excerpt;
use crate::table::Cell;
use crate::{Error, Note, ReadOptions, WarningKind};

pub(crate) const CODED_CHOICES: &str = "give --format dynmatch (1 inserts, 0 deletes), \
    --format zeppelin-text (0 inserts, 1 deletes) or --format edgelist (no column is an operation)";

fn is_word(cell: &[u8]) -> bool {
    Change::of_word(cell).is_some()
}

fn at(preview: &Preview<'_>, column: usize) -> SignColumn {
    let is_flag = preview.headings.get(column).is_some_and(Heading::is_deleted_flag);
    SignColumn { column, is_flag }
}

/// The sign that the options give, that the header names, or that stands before the ends.
pub(super) fn choose(
    preview: &Preview<'_>,
    options: &ReadOptions,
    taken: &[usize],
    notes: &mut Vec<Note>,
) -> Result<Option<SignColumn>, Error> {
    if let Some(column) = &options.sign_column {
        return match preview.find(column) {
            Err(_) if column.is_none() => Ok(None),
            found => found.map(|column| Some(at(preview, column))),
        };
    }
    let is_sign = |cell: &[u8]| is_plain_sign(cell) || matches!(cell, b"i" | b"d");
    let is_before_ends = taken.starts_with(&[1, 2]) && preview.all(0, is_sign);
    let leading = (leads_with_sign(preview) || is_before_ends).then_some(0);
    let column = named(preview, taken, notes).or(leading).or_else(|| after_times(preview));
    Ok(column.filter(|column| !taken.contains(column)).map(|column| at(preview, column)))
}

/// A column whose name and values are both those of a change log.
fn named(preview: &Preview<'_>, taken: &[usize], notes: &mut Vec<Note>) -> Option<usize> {
    let find = |is_named: &dyn Fn(&Heading) -> bool, fits: &dyn Fn(&Cell<'_>) -> bool| {
        (0..preview.headings.len()).find(|&column| {
            !taken.contains(&column)
                && is_named(&preview.headings[column])
                && preview.column(column).all(fits)
        })
    };
    let is_unit = |cell: &Cell<'_>| Change::of(cell, false).is_some_and(|c| c.delta().abs() <= 1);
    let is_long_word = |cell: &Cell<'_>| cell.bytes().len() > 1 && is_word(&cell.bytes());
    let has_rows = !preview.rows.is_empty();
    let is_type = |h: &Heading| has_rows && matches!(h.plain.as_str(), "type" | "kind");
    find(&Heading::is_operation, &is_unit)
        .or_else(|| find(&|h| h.raw == "__deleted", &|cell| Change::of(cell, true).is_some()))
        .or_else(|| find(&|h| has_rows && h.is_event(), &|cell| is_word(&cell.bytes())))
        .or_else(|| find(&is_type, &is_long_word))
        .or_else(|| {
            let column = find(&|h| h.plain == "delta", &|cell| Change::of(cell, false).is_some())?;
            if !preview.column(column).all(is_unit) {
                let text = "read `delta` as what each row adds to its edge's count; give \
                            --sign-column delta to confirm that, or --sign-column none";
                notes.push(Note::warning(WarningKind::Sign, preview.input, text));
            }
            Some(column)
        })
}

/// Whether every row starts with a sign. `d e 1` may be a weighted edge, `d 1 2` hardly.
pub(crate) fn leads_with_sign(preview: &Preview<'_>) -> bool {
    let is_number = |row: &[Cell<'_>], i: usize| row.get(i).map(Kind::of) == Some(Kind::Integer);
    let is_signed = |row: &&Vec<Cell<'_>>| {
        let first = row.first().map(Cell::bytes).unwrap_or_default();
        is_plain_sign(&first) || matches!(&*first, b"i" | b"d") && is_number(row, 1)
    };
    // `* 2 3` among signed rows has a bad sign, which the parser reports.
    let is_missigned =
        |row: &[Cell<'_>]| !is_number(row, 0) && is_number(row, 1) && is_number(row, 2);
    let rows = &preview.rows;
    rows.iter().all(|row| is_signed(&row) || is_missigned(row))
        && rows.iter().any(|row| row.len() >= 3)
        && 2 * rows.iter().filter(is_signed).count() >= rows.len()
}

/// A column of signs between a time, or a date and a time, and two more columns.
pub(super) fn after_times(preview: &Preview<'_>) -> Option<usize> {
    let is_time = |column| preview.all(column, is_numeric);
    let is_clock = |column| is_time(column) && preview.all(column, |cell| cell.contains(&b':'));
    let column = 1 + usize::from(is_clock(1));
    (is_time(0)
        && preview.all(column, is_plain_sign)
        && preview.all(column + 2, |cell| !cell.is_empty())
        && preview.kind(column + 1) == preview.kind(column + 2))
    .then_some(column)
}

/// The ignored column that is likeliest to hold deletions.
pub(super) fn watch(
    preview: &Preview<'_>,
    options: &ReadOptions,
    used: &[usize],
    notes: &mut Vec<Note>,
) -> Result<Option<Watched>, Error> {
    let ignored = || (0..preview.width().min(256)).filter(|column| !used.contains(column));
    let named = |test: &dyn Fn(&Heading, usize) -> bool| {
        ignored().find(|&column| preview.headings.get(column).is_some_and(|h| test(h, column)))
    };
    if let Some(column) = named(&|heading, _| heading.is_operation() || heading.plain == "action") {
        let name = preview.info(column);
        let is_coded = preview.all(column, |cell| matches!(cell, b"0" | b"1"));
        if is_coded && column == 0 && options.columns.is_none() && options.format.is_none() {
            let reason = format!("its column {name} holds 0 and 1; {CODED_CHOICES}");
            return Err(Error::Ambiguous { input: preview.input.into(), reason });
        }
        let unknown = preview.column(column).find(|cell| !is_word(&cell.bytes()));
        if let Some(cell) = unknown.filter(|_| is_coded || preview.headings[column].is_operation())
        {
            let text = format!(
                "every row was read as an insertion, since {name} holds {}, which is no known \
                 operation; write `insert` and `delete` there, or give --sign-column none",
                cell.shown()
            );
            notes.push(Note::warning(WarningKind::Sign, preview.input, text));
            return Ok(None);
        }
    }
    if let Some((column, word)) =
        ignored().find_map(|column| Some((column, undoing(preview, column)?)))
    {
        let text = format!(
            "every row was read as an insertion, though {} holds {word}; if that deletes, write \
             `insert` and `delete` there, and if not, give --sign-column none",
            preview.info(column)
        );
        notes.push(Note::warning(WarningKind::Sign, preview.input, text));
        return Ok(None);
    }
    let column = named(&|heading, column| {
        let is_count = matches!(heading.plain.as_str(), "delta" | "diff")
            && preview.kind(column) == Kind::Integer;
        let is_text = heading.is_event() && preview.kind(column) == Kind::Text;
        heading.is_deleted_flag() || is_count || is_text
    });
    let watched = column.map(|column| Watched { sign: at(preview, column), is_named: true });
    Ok(watched.or_else(|| sign_like(preview, ignored())))
}

/// A word such as `unfollow`, if a column of events has `follow` too.
fn undoing(preview: &Preview<'_>, column: usize) -> Option<String> {
    let heading = preview.headings.get(column).filter(|h| h.is_event() || h.plain == "type");
    let words: BTreeSet<_> = heading.map(|_| preview.column(column).map(Cell::bytes).collect())?;
    let undoes = |word: &&Cow<'_, [u8]>| {
        let prefixes = [&b"un"[..], b"dis"];
        ***word != *b"undirected"
            && prefixes.iter().filter_map(|p| word.strip_prefix(*p)).any(|w| words.contains(w))
    };
    words.iter().find(undoes).map(excerpt)
}

/// The first of `columns` that holds only signs, preferring one with a deletion.
pub(super) fn sign_like(
    preview: &Preview<'_>,
    columns: impl Iterator<Item = usize>,
) -> Option<Watched> {
    let deltas = |column| preview.column(column).map(|c| Change::of(c, false).map(Change::delta));
    let is_sign_like = |&column: &usize| deltas(column).all(|delta| matches!(delta, Some(-1..=1)));
    let column = columns.filter(is_sign_like).min_by_key(|&c| !deltas(c).any(|d| d == Some(-1)))?;
    Some(Watched { sign: SignColumn { column, is_flag: false }, is_named: false })
}

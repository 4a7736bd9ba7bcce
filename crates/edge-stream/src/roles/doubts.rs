//! Signs in a table's values that its columns mean something other than their roles.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Roles;
use super::change::Change;
use super::ends::doubt_of;
use super::preview::{Kind, Preview};
use crate::labels::parse_digits;
use crate::table::Cell;
use crate::{Note, ReadOptions, WarningKind};

/// With fewer rows, the patterns below turn up by chance.
const CONVINCING_ROWS: usize = 10;

pub(super) fn warn(
    preview: &Preview<'_>,
    options: &ReadOptions,
    roles: &Roles,
    notes: &mut Vec<Note>,
) {
    if preview.headings.is_empty() && options.columns.is_none() && options.format.is_none() {
        if roles.ends == [0, 1] && options.sign_column.is_none() && has_operation_letters(preview) {
            let text = "read column 1 as a vertex, but it holds only letters that stand for \
                        operations; give --sign-column 1 if they do, or --columns 1,2 if not";
            notes.push(Note::warning(WarningKind::Sign, preview.input, text));
        } else if let Some(doubt) = unlikely_end(preview, roles) {
            notes.push(doubt_of(preview, roles.ends, &doubt));
        }
    }
    if options.columns.is_none()
        && let Some(cell) = list_of_names(preview, roles.ends)
    {
        let [u, v] = roles.ends.map(|end| preview.argument(end));
        let text = format!(
            "read {cell} as one name, though it looks like a list of neighbours; write an edge to a \
             row, or give --columns {u},{v} if it is a name"
        );
        notes.push(Note::warning(WarningKind::Rows, preview.input, text));
    }
    if !options.bipartite && has_two_sets(preview, roles.ends) {
        let [u, v] = roles.ends.map(|end| preview.info(end));
        let text = format!(
            "read {u} and {v} as one vertex set, so a name in both is one vertex; \
             if they are two sets, give --bipartite"
        );
        notes.push(Note::warning(WarningKind::Sides, preview.input, text));
    }
    if let Some(sign) = roles.sign.filter(|sign| sign.is_flag)
        && repeats_an_insertion(preview, roles.ends, sign.column)
    {
        let text = format!(
            "{} does not tell an update from an insertion, so a pair that is written twice needs \
             two deletions; export the operation too, and give it as --sign-column",
            preview.info(sign.column)
        );
        notes.push(Note::warning(WarningKind::Sign, preview.input, text));
    }
}

/// `a 1 2` and `d 1 2`, or `c x y` and `d x y`, where the letters are no names in other columns.
fn has_operation_letters(preview: &Preview<'_>) -> bool {
    let are_numbers = [1, 2].iter().all(|&column| preview.kind(column) == Kind::Integer);
    let are_longer = [1, 2].iter().all(|&column| preview.all(column, |cell| cell.len() > 1));
    let undoes_a_row = || preview.distinct(&[1, 2]) < preview.distinct(&[0, 1, 2]);
    preview.rows.len() > 1
        && preview.all(0, |cell| Change::of_word(cell).is_some())
        && preview.kind(1) == preview.kind(2)
        && (are_numbers || are_longer || undoes_a_row())
}

/// Why the first of two unnamed columns is hardly an end, in a table with more to choose from.
fn unlikely_end(preview: &Preview<'_>, roles: &Roles) -> Option<String> {
    let ([u, v], rows) = (roles.ends, preview.rows.len());
    let next = v + 1;
    if !matches!(preview.kind(next), Kind::Integer | Kind::Text)
        || roles.sign.is_some_and(|sign| sign.column == next)
    {
        return None;
    }
    let first = preview.info(u);
    let are_alike = preview.kind(v) == preview.kind(next);
    let numbers = preview.numbers(u).unwrap_or_default();
    // Seconds or milliseconds since 1970, from 2001 to 2033, before two much smaller numbers.
    let is_epoch = |n: &u64| [1, 1000].iter().any(|unit| (n / unit / 1_000_000_000) == 1);
    let are_times = !numbers.is_empty()
        && numbers.iter().all(is_epoch)
        && [v, next].iter().all(|&c| preview.numbers(c).is_none_or(|n| !n.iter().any(is_epoch)));
    if are_alike && (are_times || preview.kind(u) == Kind::Value) {
        return Some(format!("{first} looks like a time or a value"));
    }
    if are_alike
        && preview.kind(v) == Kind::Text
        && !share_a_name(preview, [u, v])
        && !share_a_name(preview, [u, next])
    {
        let is_row_id = preview.kind(u) == Kind::Integer && preview.distinct(&[u]) == rows;
        if is_row_id || share_a_name(preview, [v, next]) {
            return Some(format!("{} and {} are more alike", preview.info(v), preview.info(next)));
        }
    }
    if rows < CONVINCING_ROWS {
        return None;
    }
    let counts_up = |numbers: &[u64]| {
        numbers.len() == rows && numbers.windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == 1)
    };
    let is_weighted = roles.weight.is_some_and(|weight| weight.column == next);
    if are_alike && !is_weighted && counts_up(&numbers) && numbers[0] <= 1 {
        let is_path = preview.numbers(v).is_some_and(|numbers| counts_up(&numbers));
        return (!is_path).then(|| format!("{first} numbers the rows"));
    }
    let (firsts, pairs) = (preview.distinct(&[u]), preview.distinct(&[u, v]));
    let is_fixed = 3 * firsts <= rows && 20 * pairs <= 21 * firsts;
    let has_other_pair = preview.width() > next + 1 && preview.distinct(&[u, next]) > 2 * pairs;
    if is_fixed && has_other_pair && (firsts > 1 || preview.kind(u) == Kind::Text) {
        return Some(format!("{first} all but fixes {}", preview.info(v)));
    }
    let is_label = preview.kind(u) == Kind::Text && firsts <= 3 && preview.kind(v) == Kind::Integer;
    (are_alike && is_label).then(|| format!("{first} holds only {firsts} different words"))
}

/// Whether the header names two kinds of thing whose names run together, or are bound to.
fn has_two_sets(preview: &Preview<'_>, [u, v]: [usize; 2]) -> bool {
    let (Some(first), Some(second)) = (preview.headings.get(u), preview.headings.get(v)) else {
        return false;
    };
    let are_numbers = [u, v].iter().all(|&end| preview.kind(end) == Kind::Integer);
    let has_loop =
        || preview.column(u).zip(preview.column(v)).any(|(u, v)| u == v && !u.is_empty());
    first.differs_in_kind(second)
        && (are_numbers && !preview.is_whole || share_a_name(preview, [u, v]))
        || first.plain.contains("left") && second.plain.contains("right") && has_loop()
}

fn names<'p>(preview: &'p Preview<'_>, column: usize) -> BTreeSet<Cow<'p, [u8]>> {
    preview.column(column).filter(|cell| !cell.is_empty()).map(Cell::bytes).collect()
}

fn share_a_name(preview: &Preview<'_>, [u, v]: [usize; 2]) -> bool {
    !names(preview, u).is_disjoint(&names(preview, v))
}

/// A second end such as `b,c` or `[2, 3]`, where the first ends are names like its parts.
fn list_of_names(preview: &Preview<'_>, [u, v]: [usize; 2]) -> Option<String> {
    let is_separator = |byte: &u8| b",;".contains(byte);
    let is_plural = |cell: &&Cell<'_>| cell.bytes().iter().any(is_separator);
    let mut lists = preview.column(v).filter(is_plural).peekable();
    lists.peek().filter(|_| !preview.column(u).any(|cell| is_plural(&cell)))?;
    let (firsts, are_numbers) = (names(preview, u), preview.kind(u) == Kind::Integer);
    let is_list = |cell: &&Cell<'_>| {
        let text: Vec<_> =
            cell.bytes().iter().copied().filter(|byte| !b"[]{}'".contains(byte)).collect();
        let parts = || text.split(is_separator).map(<[u8]>::trim_ascii);
        are_numbers && parts().all(|part| parse_digits(part).is_some())
            || parts().filter(|&part| firsts.contains(part)).count() * 3 >= parts().count()
    };
    lists.find(is_list).map(Cell::shown)
}

fn repeats_an_insertion(preview: &Preview<'_>, [u, v]: [usize; 2], flag: usize) -> bool {
    let mut live = BTreeSet::new();
    let pairs = preview.column(u).zip(preview.column(v)).map(|(u, v)| (u.bytes(), v.bytes()));
    pairs.zip(preview.column(flag)).any(|(pair, flag)| match Change::of(flag, true) {
        Some(Change::INSERT) => !live.insert(pair),
        _ => {
            live.remove(&pair);
            false
        }
    })
}

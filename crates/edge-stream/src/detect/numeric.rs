//! Formats made of bare numbers, which only their structure tells from an edge list.

use std::collections::{BTreeSet, HashMap};

use super::grid::{Grid, Line, Mark, Row, Sample};
use super::plan::{Plan, Promise};
use super::separator::numeric_separator;
use crate::parse::{Body, Lead, Metis, Separator, Shape, Syntax};
use crate::roles::is_numeric;
use crate::{Error, Format, Note, WarningKind};

/// Up to this many rows, a list may well start every edge at vertex 0 or 1.
pub(super) const FEW_ROWS: usize = 8;

/// From this many rows on, a first row that counts them is no coincidence.
const MANY_ROWS: u64 = 100;

/// DynMatch's `# n count`, which must be the first line.
fn dynmatch_header(sample: Sample<'_>) -> Option<(Line<'_>, u64)> {
    let line = sample.lines(Mark::START).next().filter(|line| line.text.starts_with(b"#"))?;
    let &[vertices, _] = line.numbers_after(1)?.as_slice() else { return None };
    Some((line, vertices))
}

/// Whether a row is `code u v` with a code up to `largest`, and perhaps more columns.
pub(super) fn is_coded(row: Row<'_>, largest: u8) -> bool {
    matches!(row.cell(0), &[code @ b'0'..=b'9'] if code - b'0' <= largest)
        && row.number(1).is_some()
        && row.number(2).is_some()
}

/// Whether nearly all rows pass. A damaged line should get its own error, not another format.
fn nearly_all<'a>(rows: impl Iterator<Item = Row<'a>>, test: impl Fn(Row<'a>) -> bool) -> bool {
    let (mut passed, mut failed) = (0, 0);
    for row in rows {
        // A row with another first number is an ordinary edge, not damage.
        if test(row) {
            passed += 1;
        } else if row.len() >= 3 && (0..3).all(|index| row.number(index).is_some()) {
            failed += 2;
        } else {
            failed += 1;
        }
    }
    passed > 0 && (failed <= 1 || failed * 100 <= passed)
}

pub(super) fn recognise(sample: Sample<'_>) -> Option<Format> {
    let grid = Grid::new(sample, Mark::START, Syntax::of(Separator::Blank));
    let first = grid.row(0)?;
    if dynmatch_header(sample).is_some() && nearly_all(grid.rows_from(0), |row| is_coded(row, 1)) {
        return Some(Format::DynMatch);
    }
    if is_metis(sample, &grid) {
        return Some(Format::Metis);
    }
    if let Some([vertices, count]) = first.numbers() {
        // Under `n m`, a small weighted graph may have only the sources 0, 1 and 2.
        let is_small = sample.is_whole && grid.len() <= FEW_ROWS + 1;
        let is_typed = |row: Row<'_>| row.len() == 3 && is_coded(row, 2);
        let is_in_range = |row: Row<'_>| row.number(1).max(row.number(2)) < Some(vertices);
        let is_counted = count == grid.len() as u64 - 1;
        let is_stream = grid.rows_from(1).all(is_in_range)
            && grid.rows_from(1).any(|row| row.cell(0) == b"0")
            && (is_counted || is_consistent(grid.rows_from(1), b"0"));
        if nearly_all(grid.rows_from(1), is_typed) && (!is_small || is_stream) {
            return Some(Format::ZeppelinText);
        }
    }
    let [rows, columns, entries] = first.numbers()?;
    let is_entry = |row: Row<'_>| row.number(0) <= Some(rows) && row.number(1) <= Some(columns);
    let is_counted = !sample.is_whole || entries == grid.len() as u64 - 1;
    (sample.has_extension(&["mtx"]) && is_counted && grid.rows_from(1).all(is_entry))
        .then_some(Format::MatrixMarket)
}

fn metis_header(sample: Sample<'_>) -> Option<(Line<'_>, Metis)> {
    let line = sample.first_content(Mark::START)?;
    Some((line, Metis::from_header(&line.numbers_after(0)?)?))
}

/// In METIS every edge is listed from both ends, which an edge list does not do by chance.
fn is_metis(sample: Sample<'_>, grid: &Grid<'_>) -> bool {
    let Some((header, mut metis)) = metis_header(sample) else { return false };
    let mut arcs = Vec::new();
    let body = &sample.text[header.next.offset..];
    // Only an arc to a vertex whose line is in view can show its reverse.
    let line_ends = memchr::memchr2_iter(b'\n', b'\r', body).count() as u64;
    let mut arc_count = 0;
    let outcome = metis.parse(body, sample.is_whole, &mut 0, |[u, v], _, _| {
        arc_count += 1;
        arcs.extend((v <= line_ends + 1).then_some((u, v)));
        Ok(())
    });
    let widths: BTreeSet<_> = grid.rows_from(1).map(Row::len).collect();
    let is_named = sample.has_extension(&["graph", "metis", "mgraph", "chaco"]);
    if is_named && widths.len() > 2 {
        return true;
    }
    let entries = metis.edge_count.saturating_mul(2);
    if outcome.is_err() || arc_count > entries && !is_named {
        return false;
    }
    // PACE 2022 lists each arc of a directed graph once.
    let is_uneven = header.numbers_after(0).is_some_and(|numbers| numbers[2..] == [0])
        && grid.rows_from(1).any(|row| row.len() != 3)
        && (sample.is_whole || widths.iter().any(|&width| width != 2));
    let is_complete = sample.is_whole && arc_count == metis.edge_count;
    if is_complete && widths.len() > 2
        || is_uneven && (is_complete || !sample.is_whole && arc_count <= metis.edge_count)
    {
        return true;
    }
    let is_all_pairs = grid.rows_from(0).all(|row| row.len() == 2);
    if is_all_pairs && !is_named && metis.edge_count != metis.vertex_count {
        return false;
    }
    let is_counted = arc_count == entries;
    arcs.retain(|&(_, v)| v <= metis.vertices_read());
    arcs.sort_unstable();
    let is_symmetric = arcs.iter().all(|&(u, v)| arcs.binary_search(&(v, u)).is_ok());
    let has_edges = arcs.iter().any(|(u, v)| u != v);
    let is_evident = match sample.is_whole {
        true if is_counted => has_edges || is_named && metis.vertices_read() >= metis.vertex_count,
        // A truncated file is still METIS, and gets its error as such.
        true => has_edges && (is_named || arcs.len() > FEW_ROWS),
        false => has_edges || is_named || widths.len() > 2,
    };
    is_symmetric && is_evident
}

pub(super) fn metis(sample: Sample<'_>) -> Result<Plan, Error> {
    let Some((line, metis)) = metis_header(sample) else {
        let line = sample.first_content(Mark::START).map_or(1, |line| line.start.line);
        let reason = "expected the METIS header `vertices edges [fmt [ncon]]`";
        return Err(Error::at_line(sample.name, line, reason));
    };
    let (vertices, has_values) = (metis.vertex_count, metis.has_edge_weights);
    let mut plan = Plan::new(Format::Metis, Body::Metis(metis), line.next);
    plan.has_values = has_values;
    plan.declare(sample.name, line.start.line, &[vertices]).map(|()| plan)
}

/// DynMatch or GraphZeppelin text. A shard of either may lack the header.
pub(super) fn coded(sample: Sample<'_>, format: Format) -> Result<Plan, Error> {
    let is_dynmatch = format == Format::DynMatch;
    let lead = if is_dynmatch { Lead::DynMatchCode } else { Lead::ZeppelinCode };
    let mut shape = Shape::new(numeric_separator(sample, Mark::START), lead);
    let grid = Grid::new(sample, Mark::START, shape.syntax);
    let first = grid.row(0);
    let counts = first.and_then(Row::numbers::<2>);
    let has_names = first.is_some_and(|row| !row.cells().any(is_numeric));
    let skipped = usize::from(counts.is_some() || has_names);
    let header = match counts {
        Some([vertices, _]) => Some((grid.mark(0).line, vertices)),
        None => dynmatch_header(sample).map(|(line, vertices)| (line.start.line, vertices)),
    };
    shape.ranges = Some([0..=u64::MAX, 0..=u64::MAX]);
    let start = if skipped == 0 { Mark::START } else { grid.mark(1) };
    let mut plan = Plan::new(format, Body::Rows(shape), start);
    if let Some((line, vertices)) = header {
        let is_within = |row: Row<'_>| row.number(1).max(row.number(2)) <= Some(vertices);
        let updates = || grid.rows_from(skipped).filter(|row| row.cell(0) != b"2");
        let has =
            |number| updates().any(|row| [1, 2].iter().any(|&i| row.number(i) == Some(number)));
        if updates().all(is_within) && !(has(0) && has(vertices)) {
            plan.declare(sample.name, line, &[vertices])?;
        } else {
            let text = format!("the header declares {vertices} vertices, but larger ids appear");
            plan.notes.push(Note::warning(WarningKind::Count, sample.name, text));
        }
    }
    // DynMatch's count is wrong in its authors' own files.
    plan.promise = counts.filter(|_| !is_dynmatch).map(|[_, count]| Promise::Exact(count));
    Ok(plan)
}

/// Whether `code u v` rows make sense as a stream in which `insert` inserts.
pub(super) fn is_consistent<'a>(rows: impl Iterator<Item = Row<'a>>, insert: &[u8]) -> bool {
    let mut counts = HashMap::new();
    rows.filter(|row| row.cell(0) != b"2").all(|row| {
        let (u, v) = (row.number(1), row.number(2));
        let count = counts.entry((u.min(v), u.max(v))).or_insert(0);
        *count += if row.cell(0) == insert { 1 } else { -1 };
        *count >= 0 && u != v
    })
}

/// Leading rows of counts, such as `n m`, `n`, or `n` above `m`.
pub(super) struct Counts {
    pub rows: usize,
    pub promise: Option<Promise>,
    /// The row would also make an ordinary edge, so it stays one.
    pub is_doubtful: bool,
}

pub(super) fn leading_counts(sample: Sample<'_>, grid: &Grid<'_>, first: usize) -> Option<Counts> {
    let row = grid.row(first)?;
    let lone = |index: usize| grid.row(index).and_then(Row::numbers::<1>);
    let (rows, vertices, edges) = match (row.numbers::<2>(), lone(first), lone(first + 1)) {
        (Some([vertices, edges]), ..) => (1, vertices, Some(edges)),
        (_, Some([vertices]), Some([edges])) => (2, vertices, Some(edges)),
        (_, Some([vertices]), None) => (1, vertices, None),
        _ => match row.numbers::<3>()? {
            [rows, columns, entries] if rows == columns => (1, rows, Some(entries)),
            _ => return None,
        },
    };
    let body = || grid.rows_from(first + rows);
    let count = (grid.len() - first - rows) as u64;
    let lead = |row: Row<'_>| usize::from(row.number(0).is_none());
    let largest = |row: Row<'_>| row.number(lead(row)).max(row.number(lead(row) + 1));
    if count == 0 || !body().all(|row| row.is_numeric_pair() && largest(row) <= Some(vertices)) {
        return None;
    }
    let counts = |promise, is_doubtful| Some(Counts { rows, promise, is_doubtful });
    let stands_out = body().all(|other| other.len() != row.len());
    match edges {
        None => counts(None, false),
        Some(edges) if sample.is_whole && edges == count => {
            // An edge fits by chance about once in n² lists, unless m is too large for a vertex.
            // A path written backwards, `10 9` above `9 8`, always fits.
            let goes_on_down = body().next().and_then(largest) >= Some(vertices.saturating_sub(2));
            let is_no_vertex =
                count as usize > FEW_ROWS && edges.saturating_sub(vertices) > 2 + vertices / 4;
            let is_doubtful = !(stands_out || is_no_vertex || count >= MANY_ROWS && !goes_on_down);
            // Among the shortest lists, such as `2 1` above `0 1`, this is mere chance.
            counts(None, is_doubtful).filter(|_| !is_doubtful || count > 2)
        }
        Some(edges) if stands_out && count as usize > FEW_ROWS => {
            counts(Some(Promise::Loose(edges)), false)
        }
        // The second number is then far above every vertex in a sample of thousands.
        Some(edges) if !sample.is_whole && edges >= count && edges > vertices.saturating_add(1) => {
            counts(Some(Promise::Guessed(edges)), false)
        }
        Some(_) => None,
    }
}

//! Telling titles and a header row from the first edges.

use super::grid::{Grid, Row};
use super::separator::TITLE_ROWS;
use crate::roles::{Change, Heading, are_numbered, is_noun, is_numeric, normalised};
use crate::table::Cell;
use crate::{Column, ReadOptions};

/// Where a table's header and edges are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub header: Option<usize>,
    pub first_edge: usize,
    /// The skipped rows could have been edges.
    pub is_doubtful: bool,
}

fn has_column(header: Row<'_>, name: &str) -> bool {
    let wanted = normalised(name.as_bytes());
    header
        .cells()
        .any(|cell| cell == name.as_bytes() || !wanted.is_empty() && normalised(cell) == wanted)
}

/// The column names that the options use.
fn requested_names(options: &ReadOptions) -> Vec<&str> {
    let ends = options.columns.iter().flat_map(|(u, v)| [u, v]);
    let sign = options.sign_column.iter().filter(|sign| !sign.is_none());
    let columns = ends.chain(sign).chain(&options.weight_column);
    columns
        .filter_map(|c| if let Column::Name(name) = c { Some(name.as_str()) } else { None })
        .collect()
}

/// Finds the header and the first edge. `is_delimited` says that blanks do not separate fields.
pub(crate) fn layout(grid: &Grid<'_>, is_delimited: bool, options: &ReadOptions) -> Layout {
    let judge = Judge::new(grid, is_delimited);
    let under = |header: usize, is_doubtful| Layout {
        header: Some(header),
        first_edge: header + 1,
        is_doubtful,
    };
    let top = || grid.rows_from(0).take(TITLE_ROWS + 1);
    if options.header == Some(false) {
        return Layout::default();
    }
    let names = requested_names(options);
    // NetworkX's `a b {'weight': 2}` has the name too.
    let has_names = |row: Row<'_>| {
        names.iter().all(|name| has_column(row, name)) && !row.cell(2).starts_with(b"{")
    };
    let requested = top().position(|row| !names.is_empty() && has_names(row));
    if let Some(header) = requested.or_else(|| judge.named_header()) {
        return under(header, false);
    }
    let titles = (0..TITLE_ROWS.min(grid.len())).take_while(|&index| judge.is_title(index)).count();
    let is_doubtful = !is_delimited && top().take(titles).any(|row| row.len() == 2);
    if titles < grid.len() && (options.header == Some(true) || judge.differs_in_kind(titles)) {
        return under(titles, !is_delimited && options.header.is_none() && judge.width == 2);
    }
    Layout { header: None, first_edge: titles, is_doubtful }
}

struct Judge<'a> {
    grid: &'a Grid<'a>,
    is_delimited: bool,
    /// The number of fields in a typical row.
    width: usize,
    /// The first of the rows that all start with two numbers, if there are enough of them.
    numeric_from: Option<usize>,
}

impl<'a> Judge<'a> {
    /// With fewer rows of numbers below it, `a b` is likelier an edge than a header.
    const CONVINCING_ROWS: usize = 3;

    fn new(grid: &'a Grid<'a>, is_delimited: bool) -> Self {
        let mut widths: Vec<_> = grid.rows_from(0).take(4 * TITLE_ROWS).map(Row::len).collect();
        widths.sort_unstable();
        let numeric_from = grid.rows_from(0).position(Row::is_numeric_pair).filter(|&first| {
            grid.rows_from(first).take(4 * TITLE_ROWS).all(Row::is_numeric_pair)
                && (is_delimited || grid.len() - first >= Self::CONVINCING_ROWS)
        });
        let width = widths.get(widths.len() / 2).copied().unwrap_or(0);
        Self { grid, is_delimited, width, numeric_from }
    }

    /// Whether a cell of row `index` comes again below it, other than in a repeat of the row.
    fn recurs(&self, index: usize, columns: [usize; 2]) -> bool {
        let Some(row) = self.grid.row(index) else { return false };
        let names = columns.map(|column| row.cell(column));
        self.grid.rows_from(index + 1).any(|other| {
            columns.iter().any(|&c| !other.cell(c).is_empty() && names.contains(&other.cell(c)))
                && !other.cells().eq(row.cells())
        })
    }

    /// A row near the top whose words are those of a header.
    fn named_header(&self) -> Option<usize> {
        for (index, row) in self.grid.rows_from(0).take(TITLE_ROWS + 1).enumerate() {
            if self.names_columns(index, row) {
                return Some(index);
            }
            let is_lone = row.filled().count() < 2;
            let is_edge = row.len() == self.width && (index >= 3 || self.recurs(index, [0, 1]));
            if !is_lone && (is_edge || row.is_numeric_pair()) {
                break;
            }
        }
        None
    }

    fn names_columns(&self, index: usize, row: Row<'_>) -> bool {
        // A title such as "Edges from source to target" is wider than the table.
        if !self.is_delimited && row.len() > self.width + 1 || row.cells().any(is_numeric) {
            return false;
        }
        if self.names_a_sign(index, row) {
            return true;
        }
        let names = |ends: [usize; 2]| ends.map(|column| normalised(row.cell(column)));
        let Some(ends) = row.named_ends() else {
            return self.is_delimited
                && names([0, 1]).iter().all(|name| name.len() > 1 && is_noun(name))
                && !self.recurs(index, [0, 1]);
        };
        let [u, v] = names(ends);
        let below = || self.grid.rows_from(index + 1);
        let has_numbers_below = below().next().is_some_and(|row| row.number(ends[1]).is_some());
        let is_convincing = if are_numbered(&u, &v) {
            // `node1 node2` above `node3 node4` is an edge.
            let stem = &u[..u.len() - 1];
            let has_stem = |row: Row<'_>| normalised(row.cell(ends[0])).starts_with(stem);
            let is_known = is_noun(stem) || has_numbers_below;
            is_known
                && (self.is_delimited || below().next().is_some())
                && !below().take(100).any(has_stem)
        } else {
            // `left0 right0` above `left1 right1` is an edge too.
            let is_alike = |row: Row<'_>| {
                let start = |name: &str| name.chars().take(3).collect::<String>();
                ends.map(|end| start(&normalised(row.cell(end)))) == [start(&u), start(&v)]
            };
            (u.len() > 1 || has_numbers_below || self.is_delimited)
                && !below()
                    .next()
                    .is_some_and(|next| is_alike(next) && !next.cells().eq(row.cells()))
        };
        u == "source" && v == "target" && index == 0 || is_convincing && !self.recurs(index, ends)
    }

    /// Whether a cell such as `op` or `__deleted` stands above nothing but its values.
    fn names_a_sign(&self, index: usize, row: Row<'_>) -> bool {
        let below = || self.grid.rows_from(index + 1).take(100);
        let is_sign = |(column, name): (usize, &String)| {
            let heading = Heading::new(name);
            let is_flag = heading.is_deleted_flag();
            let is_value =
                |row: Row<'_>| Change::of(&Cell::Bare(row.cell(column).into()), is_flag).is_some();
            heading.is_sign() && Change::of_word(name.as_bytes()).is_none() && below().all(is_value)
        };
        row.len() > 2 && below().next().is_some() && row.names().iter().enumerate().any(is_sign)
    }

    fn is_title(&self, index: usize) -> bool {
        let Some(row) = self.grid.row(index) else { return false };
        let is_above_numbers = self.numeric_from.is_some_and(|first| index < first);
        if row.filled().count() < 2 {
            let has_table_below = self.grid.len() > index + 1 && self.width >= 2;
            return !row.filled().any(is_numeric)
                && (is_above_numbers || self.is_delimited && has_table_below);
        }
        let is_last_above = self.numeric_from == Some(index + 1);
        let is_signed = matches!(row.cell(0), b"+" | b"-" | b"I" | b"D") && row.len() == 3;
        is_above_numbers
            && !is_signed
            && (row.len() > self.width && !(self.is_delimited && is_last_above)
                || row.len() < self.width && !is_last_above)
    }

    /// Whether a row is all words while a column below it is all numbers.
    fn differs_in_kind(&self, index: usize) -> bool {
        let Some(row) = self.grid.row(index) else { return false };
        let below = || self.grid.rows_from(index + 1).take(1000);
        let is_missing =
            |cell: &[u8]| matches!(&*normalised(cell), "" | "na" | "nan" | "null" | "none");
        let is_numeric_column = |column: usize| {
            let count = below().filter(|row| is_numeric(row.cell(column))).count();
            let enough = if self.is_delimited || column >= 2 { 1 } else { Self::CONVINCING_ROWS };
            let others = below().filter(|row| !is_missing(row.cell(column))).count() - count;
            !is_missing(row.cell(column)) && count >= enough && others * 20 <= count
        };
        // A labelled matrix has the same numbers down its side.
        let is_square = below().next().is_some_and(|next| next.cell(0) == row.cell(1))
            && below().nth(1).is_some_and(|next| next.cell(0) == row.cell(2));
        // pandas writes `,0,1` above a frame with an index and no column names.
        let is_indexed = row.cell(0).is_empty()
            && row.len() > 2
            && (1..row.len()).all(|i| row.number(i).is_none_or(|n| n == i as u64 - 1) || is_square)
            && below().next().is_some()
            && below().all(|row| !row.cell(0).is_empty());
        let is_signed = matches!(row.cell(0), b"+" | b"-" | b"I" | b"D") && row.len() > 2;
        is_indexed
            || row.filled().count() >= 2
                && !is_signed
                && !row.cells().any(is_numeric)
                && (0..row.len().min(64)).any(is_numeric_column)
                && !self.recurs(index, [0, 1])
    }
}

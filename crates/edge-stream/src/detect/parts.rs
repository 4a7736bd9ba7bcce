//! A later part without a header keeps the layout of the part before it, as after `split`.

use super::grid::{Grid, Mark, Row, Sample};
use super::header_row::layout;
use super::plan::Plan;
use super::{headed, numeric};
use crate::parse::{Body, Lead, Separator, Shape};
use crate::roles::Change;
use crate::table::Cell;
use crate::{Format, Note, ReadOptions};

const COMPARED_ROWS: usize = 100;

/// How an input with a header was read, and what its rows were like.
#[derive(Clone, Debug)]
pub(crate) struct Precedent {
    input: String,
    plan: Plan,
    /// `None` if it had no rows.
    look: Option<Look>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Look {
    width: usize,
    has_numbers: [bool; 2],
}

/// What the first rows are like under `shape`, if they can be read under it.
fn look(shape: &Shape, grid: &Grid<'_>) -> Option<Look> {
    let mut look = Look { width: 0, has_numbers: [false; 2] };
    for row in grid.rows_from(0).take(COMPARED_ROWS) {
        let Some((_, columns)) = shape.strip_lead(row.text, row.fields).ok()? else { continue };
        let has_lead = columns.len() < row.len();
        let row = Row { fields: columns, ..row };
        let has_sign = shape.roles.sign.is_none_or(|sign| {
            Change::of(&Cell::Bare(row.cell(sign.column).into()), sign.is_flag).is_some()
        });
        let is_signed = matches!(row.cell(0), b"+" | b"-") && shape.roles.sign.is_none();
        if !has_sign || is_signed || shape.lead == Lead::Word && !has_lead {
            return None;
        }
        look.width = look.width.max(row.len());
        for (has_numbers, end) in look.has_numbers.iter_mut().zip(shape.roles.ends) {
            *has_numbers |= row.number(end).is_some();
        }
    }
    Some(look).filter(|look| look.width > shape.roles.ends[0].max(shape.roles.ends[1]))
}

impl Precedent {
    pub(super) fn of(sample: Sample<'_>, plan: &Plan) -> Option<Self> {
        let Body::Rows(shape) = &plan.body else { return None };
        let has_header =
            matches!(plan.format, Format::Konect | Format::DynMatch | Format::ZeppelinText);
        (has_header || shape.header.is_some()).then(|| {
            let start = Mark { offset: plan.header_bytes, line: plan.first_line };
            let look = look(shape, &Grid::new(sample, start, shape.syntax));
            let kept = Plan::new(plan.format, plan.body.clone(), Mark::START);
            let (table, watched) = (plan.table.clone(), plan.watched.clone());
            let (is_bipartite, is_signed_network) = (plan.is_bipartite, plan.is_signed_network);
            let has_values = plan.has_values;
            let plan = Plan { table, watched, is_bipartite, is_signed_network, has_values, ..kept };
            Self { input: sample.name.into(), plan, look }
        })
    }

    /// The same plan for `sample`, if it has no header of its own and its rows are of the same kind.
    pub(super) fn extend_to(&self, sample: Sample<'_>, options: &ReadOptions) -> Option<Plan> {
        let Body::Rows(shape) = &self.plan.body else { return None };
        let grid = Grid::new(sample, Mark::START, shape.syntax);
        let found = look(shape, &grid)?;
        let header_width = shape.header.as_ref().map(Vec::len);
        let lead_width = usize::from(shape.lead == Lead::Word);
        let is_alike = match self.look {
            // The last columns of a delimited table may be empty in one part and not in another.
            Some(look) => {
                let fits = shape.width.is_some_and(|width| found.width + lead_width <= width)
                    && grid.row(0).is_some_and(|row| Some(row.width) == shape.width);
                look.has_numbers == found.has_numbers && (look.width == found.width || fits)
            }
            None => header_width.is_none_or(|width| width == found.width + lead_width),
        };
        let is_delimited = matches!(shape.syntax.separator, Separator::Byte(_));
        if !is_alike
            || layout(&grid, is_delimited, options).first_edge > 0
            || headed::announced(sample).or_else(|| numeric::recognise(sample)).is_some()
        {
            return None;
        }
        let mut plan = self.plan.clone();
        let text = format!("it has no header, so it was read like {}", self.input);
        plan.notes.push(Note::info(sample.name, text));
        Some(plan)
    }
}

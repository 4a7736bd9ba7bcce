//! Tables whose columns come with names and types: JSON Lines, and batches of arrays.

use super::foreign::{NETWORKX, unsupported};
use super::grid::{Mark, Sample};
use super::plan::Plan;
use crate::parse::{Body, JsonLines, split_object};
use crate::roles::{Preview, Roles, named_ends};
use crate::table::{Batches, Cell};
use crate::{Error, Format, ReadOptions, limits};

/// Whether the first line is a whole JSON object, or tries to be one under a name that says so.
pub(super) fn is_json_lines(sample: Sample<'_>) -> bool {
    sample.lines(Mark::START).next().is_some_and(|line| {
        line.text.starts_with(b"{")
            && (sample.has_extension(&["jsonl", "ndjson"])
                || split_object(line.text, &mut Vec::new()).is_ok())
    })
}

pub(super) fn json_lines(sample: Sample<'_>, options: &ReadOptions) -> Result<Plan, Error> {
    let (mut keys, mut rows, mut members) = (Vec::<String>::new(), Vec::new(), Vec::new());
    let mut lines = sample.lines(Mark::START).filter(|line| line.text != b"null");
    for line in lines.by_ref().take(Preview::MOST_ROWS) {
        split_object(line.text, &mut members)
            .map_err(|reason| Error::at_line(sample.name, line.start.line, reason))?;
        let mut row = Vec::new();
        for (key, cell) in members.drain(..).take(limits::COLUMNS) {
            let column = keys.iter().position(|known| *known == key).unwrap_or(keys.len());
            if column < MOST_KEYS {
                keys.extend((column == keys.len()).then(|| key.into()));
                row.resize(row.len().max(column + 1), Cell::Null);
                row[column] = cell;
            }
        }
        rows.push(row);
    }
    let is_whole = sample.is_whole && lines.next().is_none();
    let preview = Preview::new(sample.name, &keys, rows.into_iter(), is_whole);
    refuse_nested(&preview, options)?;
    let mut plan = plan_of(Format::JsonLines, &preview, options)?;
    if let Body::Columns(roles) = plan.body {
        let is_text = |cell: &Cell<'_>| matches!(cell, Cell::Text(_));
        plan.has_typed_names = roles.ends.iter().any(|&end| preview.column(end).any(is_text));
        let awaits_sign = roles.sign.is_none() && options.sign_column.is_none();
        plan.body = Body::Json(JsonLines { keys, roles, awaits_sign });
    }
    Ok(plan)
}

/// Objects whose keys are data have no end of them.
const MOST_KEYS: usize = 256;

/// JSON whose edges are not one to a line.
fn refuse_nested(preview: &Preview<'_>, options: &ReadOptions) -> Result<(), Error> {
    let is_nested = |column: usize| preview.column(column).any(|cell| *cell == Cell::Other);
    let has_nested = |key: &str| {
        preview.headings.iter().enumerate().any(|(i, heading)| heading.raw == key && is_nested(i))
    };
    let flat = (0..preview.headings.len()).filter(|&column| !is_nested(column)).count();
    let named =
        named_ends(&preview.headings).filter(|named| !named.ends.into_iter().any(is_nested));
    let is_stated = named.is_some() || options.columns.is_some() || options.format.is_some();
    let (kind, advice) = if is_stated && flat >= 2 {
        return Ok(());
    } else if ["nodes", "links", "edges", "adjacency", "elements"].into_iter().any(has_nested) {
        ("node-link JSON", NETWORKX)
    } else if ["before", "after", "payload"].into_iter().any(has_nested) {
        ("JSON with nested change events", "flatten them, as Debezium's ExtractNewRecordState does")
    } else if flat < 2 || preview.rows.len() == 1 && preview.is_whole {
        (
            "JSON",
            "write an object for each edge, one to a line, with keys such as source and target",
        )
    } else {
        return Ok(());
    };
    Err(unsupported(preview.input, kind, advice))
}

/// Chooses the roles from the first batch, and has the others fetch only those columns.
pub(crate) fn columns(
    format: Format,
    batches: &mut Batches,
    options: &ReadOptions,
) -> Result<Plan, Error> {
    let (name, names, count) =
        (batches.name.clone(), batches.column_names.clone(), batches.row_count);
    let (arrays, rows, is_last) = batches.peek(Preview::MOST_ROWS)?;
    let is_whole = is_last || count == Some(rows.len() as u64);
    let rows = rows.map(|row| arrays.iter().map(|array| array.cell(row)).collect());
    let mut plan = plan_of(format, &Preview::new(&name, &names, rows, is_whole), options)?;
    if let Body::Columns(roles) = &plan.body {
        plan.has_typed_names = roles.ends.iter().any(|&end| arrays[end].is_text());
        batches.narrow(roles.columns())?;
    }
    Ok(plan)
}

fn plan_of(format: Format, preview: &Preview<'_>, options: &ReadOptions) -> Result<Plan, Error> {
    let mut notes = Vec::new();
    let roles = Roles::choose(preview, options, &mut notes)?;
    let width = preview.width();
    if let Some(column) = roles.columns().into_iter().find(|&column| column >= width) {
        let (input, number) = (preview.input, column + 1);
        return Err(Error::Options(format!(
            "{input} has no column {number}, as it has only {width}"
        )));
    }
    let mut plan = Plan::new(format, Body::Columns(roles.clone()), Mark::START);
    plan.describe(&roles, preview);
    plan.notes = notes;
    Ok(plan)
}

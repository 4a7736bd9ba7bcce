//! From one row of any table to an update, by the roles of its columns.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::Context;
use super::piece::Piece;
use super::tally::Sighting;
use crate::error::excerpt;
use crate::labels::{Key, Side, plain_integer};
use crate::roles::{Change, Roles, SignColumn};
use crate::table::{Cell, is_null, is_null_word};

/// A row of cells.
pub(super) trait Record {
    fn cell(&self, column: usize) -> Cell<'_>;

    /// The fault of a row that has nothing in `column`.
    fn lacks(&self, _column: usize, role: &str) -> String {
        format!("the {role} is missing or null")
    }

    /// Lets the format check the names, before the update is made.
    fn check(&self, _ends: &[Key<'_>; 2], _piece: &mut Piece) -> Result<(), String> {
        Ok(())
    }
}

/// Reads `row` into `piece`. `change` is what it does unless it has a sign column.
#[inline]
pub(super) fn read(
    row: &impl Record,
    roles: &Roles,
    mut change: Change,
    context: &Context,
    piece: &mut Piece,
) -> Result<(), String> {
    let cells = [row.cell(roles.ends[0]), row.cell(roles.ends[1])];
    for (end, role) in ["first vertex", "second vertex"].into_iter().enumerate() {
        if matches!(cells[end], Cell::Absent) {
            return Err(row.lacks(roles.ends[end], role));
        }
    }
    if let Some(sign) = roles.sign {
        change = read_sign(row, sign)?;
    }
    if let Some(watched) = roles.watched {
        match Change::of(&row.cell(watched.sign.column), watched.sign.is_flag).map(Change::delta) {
            Some(-1) => piece.see(Sighting::IgnoredDeletion),
            Some(..-1) if watched.is_named => piece.see(Sighting::IgnoredDeletion),
            Some(0 | 1) => {}
            _ if watched.is_named => {}
            _ => piece.see(Sighting::IgnoredOther),
        }
    }
    let names;
    let ends = if let (Some(u), Some(v)) = (number(&cells[0]), number(&cells[1])) {
        [u, v]
    } else {
        if (0..2).any(|end| is_missing(&cells[end], roles.has_marked_names[end], context, piece)) {
            if change.delta() < 0 {
                return Err("the row deletes, but lacks an end of the edge; a change log must \
                            keep the whole old row, as REPLICA IDENTITY FULL makes PostgreSQL do"
                    .into());
            }
            piece.see(Sighting::MissingEnd);
            return Ok(());
        }
        names = (name(&cells[0], context, piece)?, name(&cells[1], context, piece)?);
        [Key::of(&names.0), Key::of(&names.1)]
    };
    row.check(&ends, piece)?;
    match change {
        Change::By(-1..=1) => {}
        Change::By(_) => piece.see(Sighting::Multiple),
        Change::Add => piece.see(Sighting::Add),
        Change::Read => piece.see(Sighting::Read),
        Change::Before => piece.see(Sighting::Before),
        Change::After => piece.see(Sighting::After),
        Change::Update => {
            piece.see(Sighting::Update);
            return Ok(());
        }
    }
    if let Some(weight) = roles.weight {
        match row.cell(weight.column) {
            Cell::Absent | Cell::Null => return Err(row.lacks(weight.column, "weight")),
            cell => piece.weigh(&cell, weight.point, context)?,
        }
    }
    piece.push(context, ends, change.delta());
    Ok(())
}

#[inline]
fn number(cell: &Cell<'_>) -> Option<Key<'static>> {
    match cell {
        &Cell::Whole(number) => Some(Key::plain(number)),
        &Cell::Float(number @ 0.0..1e15) if number.fract() == 0.0 => {
            Some(Key::plain(number as u64))
        }
        Cell::Bare(bytes) => Key::number(bytes),
        Cell::Quoted(bytes) => Key::number(bytes),
        _ => None,
    }
}

#[inline]
fn name<'a>(
    cell: &'a Cell<'_>,
    context: &Context,
    piece: &mut Piece,
) -> Result<Cow<'a, str>, String> {
    let mut is_recoded = false;
    let name = cell.name(&mut is_recoded)?;
    if is_recoded {
        piece.see(Sighting::Recoded);
    }
    let plain = context.has_only_numbers.then(|| plain_integer(name.as_bytes())).flatten();
    Ok(plain.map_or(name, Cow::Owned))
}

#[inline]
fn is_missing(
    cell: &Cell<'_>,
    has_marked_names: bool,
    context: &Context,
    piece: &mut Piece,
) -> bool {
    let Cell::Bare(text) = cell else { return cell.is_empty() };
    if !is_null_word(text) {
        // As SAS, Stata and the UCI data sets write a null.
        return has_marked_names && matches!(**text, [b'.' | b'?']);
    }
    let is_null = is_null(text);
    let labels = &context.assigner.labels;
    let is_listed =
        |side| labels.is_fixed() && labels.id(&String::from_utf8_lossy(text), side).is_some();
    if is_listed(Side::Left) || is_listed(Side::Right) {
        return false;
    }
    if !is_null && !has_marked_names {
        piece.see(Sighting::NullLikeName);
    }
    is_null || has_marked_names
}

fn read_sign(row: &impl Record, sign: SignColumn) -> Result<Change, String> {
    let cell = row.cell(sign.column);
    Change::of(&cell, sign.is_flag).ok_or_else(|| match &*cell.bytes() {
        _ if cell.is_empty() => row.lacks(sign.column, "sign"),
        b"t" | b"truncate" | b"TRUNCATE" => {
            "the row truncates the table; give only the rows that follow the last such row".into()
        }
        _ if sign.is_flag => format!("the sign is {}, not true or false", cell.shown()),
        _ => format!(
            "the sign is {}, not +, -, I, D, insert, delete, a change log's operation or a non-zero \
             integer of 32 bits; if that column is no sign, give --sign-column none",
            cell.shown()
        ),
    })
}

pub(super) fn check_range(key: Key<'_>, range: &RangeInclusive<u64>) -> Result<(), String> {
    match key {
        Key::Number(number, _) if range.contains(&number) => Ok(()),
        Key::Number(number, _) => Err(format!(
            "vertex {number} is outside the range {} to {} that the header declares",
            range.start(),
            range.end()
        )),
        Key::Text(text) => Err(format!("expected a vertex number, found {}", excerpt(text))),
    }
}

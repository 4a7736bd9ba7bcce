//! Rows of typed arrays.

use std::ops::Range;

use sketch_hash::batch::Backend;
use sketch_primitives::Update;

use super::Context;
use super::piece::Piece;
use super::record::{self, Record};
use crate::roles::{Change, Roles};
use crate::table::{Array, Cell, Values};

/// Rows are converted in groups without a branch, and a group with anything odd is redone.
const GROUP_ROWS: usize = 256;

struct Row<'a> {
    arrays: &'a [Array],
    index: usize,
}

impl Record for Row<'_> {
    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        self.arrays[column].cell(self.index)
    }
}

/// The bits of a column of integers with no null. A negative one is then too large for an id.
fn words(array: &Array) -> Option<&[u64]> {
    match array.full_values()? {
        Values::Integer(values) => Some(bytemuck::cast_slice(values)),
        Values::Unsigned(values) => Some(values),
        _ => None,
    }
}

/// Reads `rows` into `piece`, up to the first fault.
pub(super) fn parse(
    roles: &Roles,
    arrays: &[Array],
    rows: Range<usize>,
    context: &Context,
    piece: &mut Piece,
) {
    let backend = Backend::best();
    for start in rows.clone().step_by(GROUP_ROWS) {
        let group = start..rows.end.min(start + GROUP_ROWS);
        if backend.run(
            #[inline(always)]
            || push_computed(roles, arrays, group.clone(), context, piece).is_some(),
        ) {
            piece.tally.updates += group.len() as u64;
            piece.position += group.len() as u32;
            continue;
        }
        for index in group {
            let row = Row { arrays, index };
            if let Err(fault) = record::read(&row, roles, Change::INSERT, context, piece) {
                return piece.fault = Some(fault);
            }
            piece.position += 1;
        }
    }
    piece.consumed = rows.len();
}

/// Appends all the rows, if each is a plain update between two different computed ids.
#[inline(always)]
fn push_computed(
    roles: &Roles,
    arrays: &[Array],
    rows: Range<usize>,
    context: &Context,
    piece: &mut Piece,
) -> Option<()> {
    let column = |index: usize| Some(&words(&arrays[index])?[rows.clone()]);
    let (us, vs) = (column(roles.ends[0])?, column(roles.ends[1])?);
    let signs = match roles.sign {
        _ if roles.weight.is_some() || roles.watched.is_some() => return None,
        Some(sign) if sign.is_flag || context.refuses_deletions => return None,
        Some(sign) if !matches!(arrays[sign.column].full_values()?, Values::Integer(_)) => {
            return None;
        }
        Some(sign) => column(sign.column)?,
        None => &[1; GROUP_ROWS][..rows.len()],
    };
    let [left, right] = context.assigner.runs();
    let mut is_plain = true;
    let (count, mut extent) = (piece.updates.len(), piece.extent);
    piece.updates.extend(us.iter().zip(vs).zip(signs).map(|((&u, &v), &sign)| {
        let ((u, has_u), (v, has_v)) = (left.unchecked_id(u), right.unchecked_id(v));
        is_plain &= has_u & has_v & (u != v) & ((sign == 1) | (sign == u64::MAX));
        extent.include(u.min(v), u.max(v));
        Update { u, v, delta: sign as i32 }
    }));
    match is_plain {
        true => piece.extent = extent,
        false => piece.updates.truncate(count),
    }
    is_plain.then_some(())
}

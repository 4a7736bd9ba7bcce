//! From a block of an input to updates, on the current rayon pool.

pub(crate) mod binary;
mod columns;
mod fast;
mod fields;
mod json;
mod metis;
mod piece;
mod record;
mod rows;
mod scan;
mod shape;
mod tally;

use std::ops::Range;

use memchr::{memchr, memrchr};
use rayon::prelude::*;

pub(crate) use fields::{Field, RowEnd, Separator, Syntax, UNCLOSED_QUOTE, Unsplit, next_line};
pub(crate) use json::{JsonLines, split_object};
pub(crate) use metis::Metis;
pub(crate) use piece::{Context, Piece};
pub(crate) use shape::{Lead, Shape};
pub(crate) use tally::{Sighting, Tally};

use crate::labels::Key;
use crate::roles::Roles;
use crate::table::{Array, Cell};

/// A thread's share of a block: some 2,000 lines, and sixteen shares to a block.
const PIECE_BYTES: usize = 32 << 10;
const PIECE_ROWS: usize = 4 << 10;

/// How to read what follows an input's header.
#[derive(Clone, Debug)]
pub(crate) enum Body {
    Rows(Shape),
    Json(JsonLines),
    Columns(Roles),
    Metis(Metis),
    Binary(binary::Header),
}

/// The next part of an input: some bytes, or some rows of a table's arrays.
#[derive(Clone, Default)]
pub(crate) struct Block<'a> {
    pub bytes: &'a [u8],
    pub arrays: &'a [Array],
    pub rows: Range<usize>,
    /// The input ends with this.
    pub is_last: bool,
}

impl Block<'_> {
    /// Its size in the unit that pieces consume.
    pub fn len(&self) -> usize {
        self.bytes.len() + self.rows.len()
    }
}

/// The length of the whole lines that `text` starts with. A final CR may be half of a CRLF.
pub(crate) fn whole_lines(text: &[u8]) -> usize {
    let before_last = &text[..text.len().saturating_sub(1)];
    memrchr(b'\n', text).or_else(|| memrchr(b'\r', before_last)).map_or(0, |end| end + 1)
}

impl Body {
    pub fn roles_mut(&mut self) -> Option<&mut Roles> {
        match self {
            Self::Rows(Shape { roles, .. })
            | Self::Json(JsonLines { roles, .. })
            | Self::Columns(roles) => Some(roles),
            Self::Metis(_) | Self::Binary(_) => None,
        }
    }

    /// Parses as much of `block` as is whole, and returns the pieces that hold it, in order. Only
    /// the last can have a fault. They do not depend on the number of threads.
    pub fn parse<'a>(
        &mut self,
        block: &Block<'_>,
        context: &Context,
        pieces: &'a mut Vec<Piece>,
    ) -> &'a mut [Piece] {
        let count = match self {
            Self::Rows(shape) => parse_lines(block, context, pieces, |text, is_last, piece| {
                rows::parse(shape, text, is_last, context, piece);
            }),
            Self::Json(json) => parse_lines(block, context, pieces, |text, _, piece| {
                json.parse(text, context, piece)
            }),
            Self::Columns(roles) => {
                fill(pieces, &even_parts(block.rows.clone(), PIECE_ROWS), context, |rows, piece| {
                    columns::parse(roles, block.arrays, rows, context, piece);
                })
            }
            Self::Binary(header) => {
                let step = PIECE_BYTES - PIECE_BYTES % binary::RECORD_BYTES;
                fill(pieces, &even_parts(0..block.len(), step), context, |part, piece| {
                    header.parse(&block.bytes[part], context, piece);
                })
            }
            Self::Metis(metis) => {
                pieces.resize_with(1, Piece::default);
                parse_metis(metis, block, context, &mut pieces[0]);
                1
            }
        };
        &mut pieces[..count]
    }
}

fn even_parts(whole: Range<usize>, step: usize) -> Vec<Range<usize>> {
    whole.clone().step_by(step).map(|start| start..whole.end.min(start + step)).collect()
}

/// Parses each part into a piece, and returns how many there are up to the first with a fault.
fn fill(
    pieces: &mut Vec<Piece>,
    parts: &[Range<usize>],
    context: &Context,
    parse: impl Fn(Range<usize>, &mut Piece) + Sync,
) -> usize {
    if pieces.len() < parts.len() {
        pieces.resize_with(parts.len(), Piece::default);
    }
    let fill_one = |(piece, part): (&mut Piece, &Range<usize>)| {
        piece.clear();
        parse(part.clone(), piece);
        piece.finish(&context.assigner);
    };
    if parts.len() > 1 && rayon::current_num_threads() > 1 {
        pieces.par_iter_mut().zip(parts).for_each(fill_one);
    } else {
        pieces.iter_mut().zip(parts).for_each(fill_one);
    }
    let faulty = pieces[..parts.len()].iter().position(|piece| piece.fault.is_some());
    faulty.map_or(parts.len(), |index| index + 1)
}

/// `parse` gets whole lines, and whether the input ends with them.
fn parse_lines(
    block: &Block<'_>,
    context: &Context,
    pieces: &mut Vec<Piece>,
    parse: impl Fn(&[u8], bool, &mut Piece) + Sync,
) -> usize {
    let text = if block.is_last { block.bytes } else { &block.bytes[..whole_lines(block.bytes)] };
    let mut parts = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let middle = text.len().min(start + PIECE_BYTES);
        let end = memchr(b'\n', &text[middle..]).map_or(text.len(), |offset| middle + offset + 1);
        parts.push(start..end);
        start = end;
    }
    let parse = |part: Range<usize>, piece: &mut Piece| {
        parse(&text[part.clone()], block.is_last && part.end == text.len(), piece);
    };
    fill(pieces, &parts, context, parse);
    let Some(index) = parts.iter().zip(&*pieces).position(|(part, p)| p.consumed < part.len())
    else {
        return parts.len();
    };
    if pieces[index].fault.is_none() && index + 1 < parts.len() {
        // A cut fell inside a quoted field, so the pieces after it began in the wrong place.
        pieces[index].clear();
        parse(parts[index].start..text.len(), &mut pieces[index]);
        pieces[index].finish(&context.assigner);
    }
    index + 1
}

fn parse_metis(metis: &mut Metis, block: &Block<'_>, context: &Context, piece: &mut Piece) {
    piece.clear();
    let &Block { bytes, is_last, .. } = block;
    let last_gap = bytes.iter().rposition(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
    let whole = last_gap.map_or_else(|| whole_lines(bytes), |gap| gap + 1);
    let length = if is_last { bytes.len() } else { whole };
    let mut lines = 0;
    let outcome = metis.parse(&bytes[..length], is_last, &mut lines, |ends, weight, line| {
        piece.position = line;
        if context.weigher.is_some() {
            piece.weigh(&Cell::Bare(weight.into()), b'.', context)?;
        }
        piece.push(context, ends.map(Key::plain), 1);
        Ok(())
    });
    (piece.position, piece.consumed, piece.fault) = (lines, length, outcome.err());
    piece.finish(&context.assigner);
}

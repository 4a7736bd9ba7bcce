//! An Arrow column's rows, copied into the reader's types.

use std::ops::Range;

use edge_stream::table::{Strings, Values};

use super::ffi::{Buffers, Column};
use crate::cells::{Cells, Holds};

/// The longest text that lies in its view itself.
const INLINE_BYTES: usize = 12;

/// The rows to copy.
pub enum Rows {
    Span(Range<usize>),
    Picked(Vec<usize>),
}

impl Rows {
    fn map<T>(&self, cell: impl FnMut(usize) -> T) -> Vec<T> {
        match self {
            Self::Span(rows) => rows.clone().map(cell).collect(),
            Self::Picked(rows) => rows.iter().copied().map(cell).collect(),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Span(rows) => rows.len(),
            Self::Picked(rows) => rows.len(),
        }
    }

    /// A span is one pass over a slice, which vectorises.
    fn fixed<const WIDTH: usize, T>(
        &self,
        offset: usize,
        bytes: &[u8],
        read: impl Fn([u8; WIDTH]) -> T,
    ) -> Option<Vec<T>> {
        let cells = bytes.as_chunks().0.get(offset..)?;
        match self {
            Self::Span(rows) => Some(cells.get(rows.clone())?.iter().map(|&c| read(c)).collect()),
            Self::Picked(rows) => rows.iter().map(|&row| Some(read(*cells.get(row)?))).collect(),
        }
    }
}

/// An integer of 4, 8 or 16 bytes.
pub fn signed(bytes: &[u8]) -> i128 {
    let narrow = bytes.try_into().map(|bytes| i32::from_ne_bytes(bytes).into());
    let wide = narrow.or_else(|_| bytes.try_into().map(|bytes| i64::from_ne_bytes(bytes).into()));
    wide.or_else(|_| bytes.try_into().map(i128::from_ne_bytes)).unwrap_or(0)
}

/// Whether each row has a value, unless all do.
pub fn validity(column: Column<'_>, rows: &Rows) -> Option<Vec<bool>> {
    let bits = column.validity()?;
    Some(rows.map(|row| bit(bits, column.offset() + row)))
}

fn bit(bits: &[u8], slot: usize) -> bool {
    bits.get(slot / 8).is_some_and(|byte| byte >> (slot % 8) & 1 == 1)
}

/// `None` if the column contradicts itself, or its text is not UTF-8.
pub fn copy(column: Column<'_>, rows: &Rows) -> Option<Cells> {
    let (offset, valid) = (column.offset(), validity(column, rows));
    let values = match column.buffers() {
        Buffers::Null => return Some(Cells::nulls(rows.len())),
        Buffers::Bits(bits) => Values::Bool(rows.map(|row| bit(bits, offset + row))),
        Buffers::Numbers(letter, bytes) => numbers(letter, bytes, offset, rows)?,
        Buffers::Decimals { width, scale, bytes } => {
            let units = rows.map(|row| cell(bytes, width, offset + row).map_or(0, signed));
            let cells = Cells { holds: Holds::NUMBERS, ..Cells::new(decimals(&units, scale)) };
            return Some(cells.masked(valid));
        }
        Buffers::Text { width, offsets, bytes } => text(rows, valid.as_deref(), |row| {
            let edge = |slot| cell(offsets, width, slot).map(|edge| signed(edge) as usize);
            bytes.get(edge(offset + row)?..edge(offset + row + 1)?)
        })?,
        Buffers::TextViews { views, blocks } => text(rows, valid.as_deref(), |row| {
            let view = cell(views, 16, offset + row)?;
            let [size, block, start] = [0, 8, 12].map(|at| signed(&view[at..at + 4]) as usize);
            match size {
                ..=INLINE_BYTES => view.get(4..4 + size),
                _ => blocks.get(block)?.get(start..)?.get(..size),
            }
        })?,
        Buffers::Other => Values::Other(rows.len()),
    };
    let cells = match column.dictionary() {
        Some(dictionary) => look_up(dictionary, values, valid.as_deref())?,
        None => Cells::new(values),
    };
    Some(cells.masked(valid))
}

fn cell(bytes: &[u8], width: usize, slot: usize) -> Option<&[u8]> {
    bytes.get(slot * width..(slot + 1) * width)
}

fn numbers(letter: u8, bytes: &[u8], offset: usize, rows: &Rows) -> Option<Values> {
    macro_rules! read {
        ($variant:ident, $type:ty) => {
            Values::$variant(rows.fixed(offset, bytes, |cell| <$type>::from_ne_bytes(cell).into())?)
        };
    }
    Some(match letter {
        b'c' => read!(Integer, i8),
        b'C' => read!(Integer, u8),
        b's' => read!(Integer, i16),
        b'S' => read!(Integer, u16),
        b'i' => read!(Integer, i32),
        b'I' => read!(Integer, u32),
        b'l' => read!(Integer, i64),
        b'L' => read!(Unsigned, u64),
        b'f' => read!(Float32, f32),
        _ => read!(Float, f64),
    })
}

/// Decimals go as text, which keeps every digit.
fn decimals(units: &[i128], scale: i32) -> Values {
    let write = |&units: &i128| match usize::try_from(scale) {
        Ok(0) => units.to_string(),
        Ok(places) => {
            let digits = format!("{:01$}", units.unsigned_abs(), places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{}{whole}.{fraction}", if units < 0 { "-" } else { "" })
        }
        Err(_) => format!("{units}e{}", scale.unsigned_abs()),
    };
    Values::Text(units.iter().map(write).collect())
}

/// The slot of a null may hold anything, so it is not read.
fn text<'a>(
    rows: &Rows,
    valid: Option<&[bool]>,
    bytes_of: impl Fn(usize) -> Option<&'a [u8]>,
) -> Option<Values> {
    let mut strings = Strings::default();
    for (index, row) in rows.map(|row| row).into_iter().enumerate() {
        let is_null = valid.is_some_and(|valid| !valid[index]);
        strings.push(if is_null { "" } else { str::from_utf8(bytes_of(row)?).ok()? });
    }
    Some(Values::Text(strings))
}

/// Each batch may bring the whole dictionary again, so only the entries in use are copied.
fn look_up(dictionary: Column<'_>, keys: Values, valid: Option<&[bool]>) -> Option<Cells> {
    let mut rows: Vec<usize> = match keys {
        Values::Integer(keys) => keys.into_iter().map(|key| key as usize).collect(),
        Values::Unsigned(keys) => keys.into_iter().map(|key| key as usize).collect(),
        _ => return None,
    };
    if valid.is_some_and(|valid| !valid.contains(&true)) {
        return Some(Cells::nulls(rows.len()));
    }
    for (row, &is_valid) in rows.iter_mut().zip(valid.unwrap_or_default()) {
        *row *= usize::from(is_valid);
    }
    rows.iter().all(|&row| row < dictionary.len()).then(|| copy(dictionary, &Rows::Picked(rows)))?
}

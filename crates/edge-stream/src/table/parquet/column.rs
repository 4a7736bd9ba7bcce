//! One column of one row group, from Parquet's types to [`Values`].

use std::fmt::Write;
use std::ops::RangeInclusive;

use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::RowGroupReader;
use parquet::file::statistics::Statistics;
use parquet::schema::types::ColumnDescriptor;

use crate::table::{Array, Strings, Values};
use crate::weight::decimal_text;

/// What a column's stored values stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: i16 },
    Uuid,
    Other,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as C;
        match (column.logical_type_ref(), column.converted_type()) {
            _ if column.max_rep_level() > 0 || column.physical_type() == Type::INT96 => Self::Other,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, C::UINT_8 | C::UINT_16 | C::UINT_32 | C::UINT_64) => Self::Unsigned,
            (_, C::DECIMAL) if column.type_precision() <= 38 => {
                Self::Decimal { scale: column.type_scale() as i16 }
            }
            (_, C::INT_8 | C::INT_16 | C::INT_32 | C::INT_64 | C::UTF8 | C::ENUM)
            | (None | Some(LogicalType::Unknown), C::NONE) => Self::Plain,
            _ => Self::Other,
        }
    }
}

pub(super) struct Chunk {
    /// `None` for a column that can have no role, whose pages are never read.
    reader: Option<ColumnReader>,
    meaning: Meaning,
    levels: Levels,
    /// The writer's least and greatest integer. Few writers add checksums, so this is what shows
    /// most damage to a page.
    range: RangeInclusive<i64>,
}

/// Definition levels, which tell nulls from values.
struct Levels {
    present: i16,
    buffer: Vec<i16>,
    validity: Option<Vec<bool>>,
}

fn invalid(reason: &str) -> ParquetError {
    ParquetError::General(reason.into())
}

impl Levels {
    /// Reads exactly `rows` cells, with a filler for each null.
    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        filler: T::T,
    ) -> Result<Vec<T::T>> {
        let mut values = Vec::with_capacity(rows);
        self.buffer.clear();
        if reader.read_records(rows, Some(&mut self.buffer), None, &mut values)?.0 != rows {
            return Err(invalid("a column has fewer rows than its group"));
        }
        if values.len() == rows {
            return Ok(values);
        }
        if self.buffer.len() != rows || self.buffer.iter().any(|&level| level > self.present) {
            return Err(invalid("a column's nulls are marked wrongly"));
        }
        let valid = self.buffer.iter().map(|&level| level == self.present);
        let valid = self.validity.insert(valid.collect());
        let mut values = values.into_iter();
        let cell = |&is_valid: &bool| is_valid.then(|| values.next()).flatten();
        Ok(valid.iter().map(cell).map(|cell| cell.unwrap_or_else(|| filler.clone())).collect())
    }
}

impl Chunk {
    /// Opens the column, and passes its first `skipped` rows.
    pub fn open(group: &dyn RowGroupReader, column: usize, skipped: usize) -> Result<Self> {
        let metadata = group.metadata().columns().get(column);
        let metadata = metadata.ok_or_else(|| invalid("a row group lacks a column"))?;
        let meaning = Meaning::of(metadata.column_descr());
        if meaning != Meaning::Other && metadata.num_values() != group.metadata().num_rows() {
            return Err(invalid("a column and its group differ in their rows"));
        }
        let start = metadata.dictionary_page_offset().unwrap_or(metadata.data_page_offset());
        if start < 0 || metadata.compressed_size() < 0 {
            return Err(invalid("a column has a negative offset or size"));
        }
        let (least, greatest) = match metadata.statistics().filter(|_| meaning == Meaning::Plain) {
            Some(Statistics::Int32(found)) => {
                (found.min_opt().map(|&x| x.into()), found.max_opt().map(|&x| x.into()))
            }
            Some(Statistics::Int64(found)) => (found.min_opt().copied(), found.max_opt().copied()),
            _ => (None, None),
        };
        let present = metadata.column_descr().max_def_level();
        let mut chunk = Self {
            reader: (meaning != Meaning::Other)
                .then(|| group.get_column_reader(column))
                .transpose()?,
            meaning,
            levels: Levels { present, buffer: Vec::new(), validity: None },
            range: least.unwrap_or(i64::MIN)..=greatest.unwrap_or(i64::MAX),
        };
        if skipped > 0 {
            chunk.read(skipped)?;
        }
        Ok(chunk)
    }

    pub fn read(&mut self, rows: usize) -> Result<Array> {
        let (levels, meaning) = (&mut self.levels, self.meaning);
        let filler = *self.range.start();
        let values = match &mut self.reader {
            None | Some(ColumnReader::Int96ColumnReader(_)) => Values::Other(rows),
            Some(ColumnReader::BoolColumnReader(r)) => Values::Bool(levels.read(r, rows, false)?),
            Some(ColumnReader::FloatColumnReader(r)) => Values::Float32(levels.read(r, rows, 0.0)?),
            Some(ColumnReader::DoubleColumnReader(r)) => Values::Float(levels.read(r, rows, 0.0)?),
            Some(ColumnReader::Int32ColumnReader(reader)) => {
                let values = levels.read(reader, rows, filler as i32)?.into_iter();
                let widened = match meaning {
                    Meaning::Unsigned => values.map(|value| (value as u32).into()).collect(),
                    _ => values.map(i64::from).collect(),
                };
                integers(widened, meaning, &self.range)?
            }
            Some(ColumnReader::Int64ColumnReader(reader)) => {
                integers(levels.read(reader, rows, filler)?, meaning, &self.range)?
            }
            Some(ColumnReader::ByteArrayColumnReader(reader)) => {
                texts(&levels.read(reader, rows, Vec::new().into())?, meaning)?
            }
            Some(ColumnReader::FixedLenByteArrayColumnReader(reader)) => {
                texts(&levels.read(reader, rows, Vec::new().into())?, meaning)?
            }
        };
        Ok(match levels.validity.take() {
            Some(valid) => Array::new(values).with_validity(valid),
            None => Array::new(values),
        })
    }

    /// Checks that the pages hold no rows beyond the group's.
    pub fn finish(mut self) -> Result<()> {
        match self.reader.is_some() && self.read(1).is_ok() {
            true => Err(invalid("a column has more rows than its group")),
            false => Ok(()),
        }
    }
}

fn integers(values: Vec<i64>, meaning: Meaning, range: &RangeInclusive<i64>) -> Result<Values> {
    let (least, greatest) = (*range.start(), *range.end());
    if values.iter().fold(false, |is_out, &value| is_out | (value < least) | (value > greatest)) {
        return Err(invalid("a value lies outside its column's recorded range"));
    }
    Ok(match meaning {
        Meaning::Unsigned => Values::Unsigned(values.into_iter().map(|x| x as u64).collect()),
        Meaning::Decimal { scale: scale @ 1.. } => {
            Values::Text(values.iter().map(|&x| decimal_text(x.into(), scale, scale)).collect())
        }
        _ => Values::Integer(values),
    })
}

fn texts(values: &[impl AsBytes], meaning: Meaning) -> Result<Values> {
    let (mut strings, mut hex) = (Strings::default(), String::new());
    for bytes in values.iter().map(AsBytes::as_bytes) {
        match (meaning, str::from_utf8(bytes)) {
            (Meaning::Decimal { .. }, _) if bytes.len() > 16 => {
                return Err(invalid("a decimal has more bytes than its precision allows"));
            }
            (Meaning::Decimal { scale }, _) => {
                let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
                let units = bytes.iter().fold(sign, |sum, &byte| sum << 8 | i128::from(byte));
                strings.push(&decimal_text(units, scale, scale));
            }
            (Meaning::Plain, Ok(text)) if !text.contains('\0') => strings.push(text),
            _ => {
                hex.clear();
                for (index, byte) in bytes.iter().enumerate() {
                    let has_dash = meaning == Meaning::Uuid && matches!(index, 4 | 6 | 8 | 10);
                    _ = write!(hex, "{}{byte:02x}", if has_dash { "-" } else { "" });
                }
                strings.push(&hex);
            }
        }
    }
    Ok(Values::Text(strings))
}

//! A matching as a Parquet file.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::column::writer::ColumnWriter;
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::Name;

/// A row group is held in memory until it is written.
const GROUP_ROWS: usize = 128 << 10;

/// Writes the columns `source`, `target` and, if the pairs have weights, `weight`. Each is of
/// integers if all its values are.
pub(super) fn write<'a>(
    mut output: impl Write,
    count: usize,
    name: impl Fn(usize, usize) -> io::Result<Name<'a>>,
    weights: Option<Vec<&str>>,
) -> io::Result<()> {
    let integer = |name: Name<'_>| match name {
        Name::Number(number) => i64::try_from(number).ok(),
        Name::Text(text) => text.parse().ok().filter(|number: &i64| number.to_string() == text),
    };
    let is_integer = |row, end| name(row, end).ok().and_then(integer).is_some();
    let ends = match (0..count).all(|row| is_integer(row, 0) && is_integer(row, 1)) {
        true => "required int64 source; required int64 target;",
        false => "required binary source (STRING); required binary target (STRING);",
    };
    let weight = match &weights {
        None => "",
        Some(texts) if texts.iter().all(|text| text.parse::<i64>().is_ok()) => {
            "required int64 weight;"
        }
        Some(_) => "required double weight;",
    };
    let weights = weights.unwrap_or_default();
    let schema = parse_message_type(&format!("message matching {{ {ends} {weight} }}"))?;
    // Every name is there once, so a dictionary would gain nothing.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false);
    // The writer needs a sink that can be sent, which `output` need not be.
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
    for start in (0..count).step_by(GROUP_ROWS) {
        let rows = start..count.min(start + GROUP_ROWS);
        let mut group = file.next_row_group()?;
        let mut index = 0;
        while let Some(mut column) = group.next_column()? {
            let names = || rows.clone().map(|row| name(row, index)).collect::<io::Result<Vec<_>>>();
            match column.untyped() {
                ColumnWriter::Int64ColumnWriter(writer) if index < 2 => {
                    let values: Vec<_> = names()?.into_iter().filter_map(integer).collect();
                    writer.write_batch(&values, None, None)
                }
                ColumnWriter::ByteArrayColumnWriter(writer) => {
                    let text = |name: Name<'_>| ByteArray::from(name.to_string().into_bytes());
                    writer.write_batch(
                        &names()?.into_iter().map(text).collect::<Vec<_>>(),
                        None,
                        None,
                    )
                }
                ColumnWriter::Int64ColumnWriter(writer) => {
                    writer.write_batch(&parsed(&weights[rows.clone()])?, None, None)
                }
                ColumnWriter::DoubleColumnWriter(writer) => {
                    writer.write_batch(&parsed(&weights[rows.clone()])?, None, None)
                }
                _ => Err(ParquetError::General("a column has an unforeseen type".into())),
            }?;
            column.close()?;
            index += 1;
        }
        group.close()?;
        output.write_all(&std::mem::take(file.inner_mut()))?;
    }
    output.write_all(&file.into_inner()?)?;
    output.flush()
}

fn parsed<T: std::str::FromStr>(texts: &[&str]) -> io::Result<Vec<T>> {
    let values = texts.iter().map(|text| text.parse().ok()).collect::<Option<_>>();
    values.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "a weight is not a number"))
}

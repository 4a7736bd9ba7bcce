//! A Parquet file as a [`Table`], a page of each wanted column at a time.

mod column;

use std::fmt::Display;
use std::io::{self, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use bytes::Bytes;
use column::Chunk;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use rayon::prelude::*;

use super::{Array, Table, Values};
use crate::input::{RandomAccess, Span};

/// The first batch has every column, so it is short.
const FIRST_ROWS: usize = 4 << 10;
const FIRST_CELLS: usize = 64 << 10;
/// Two columns of integers then stay in the second-level cache.
const BATCH_ROWS: usize = 32 << 10;
/// Writers close a page, and a dictionary, at about this size.
const PAGE_BYTES: u64 = 1 << 20;

impl Length for RandomAccess {
    fn len(&self) -> u64 {
        self.size()
    }
}

impl ChunkReader for RandomAccess {
    type T = BufReader<Span>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        // Only page headers are read in this way.
        Ok(BufReader::with_capacity(256, self.span(start..self.size())))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        let end = start.checked_add(length as u64).filter(|&end| end <= self.size());
        let end = end.ok_or_else(|| ParquetError::EOF("a page lies past the end".into()))?;
        let mut bytes = vec![0; length];
        self.span(start..end).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

pub(crate) struct ParquetTable {
    file: SerializedFileReader<RandomAccess>,
    /// Columns that a folder's names give to every row, after the file's own.
    constants: Vec<(String, Array)>,
    own_columns: usize,
    group: usize,
    /// The rows of this row group that have been handed out.
    done: usize,
    chunks: Vec<(usize, Chunk)>,
    is_first: bool,
}

fn damaged(detail: impl Display) -> io::Error {
    let detail = detail.to_string().replace(char::is_control, "?");
    let message = format!("the Parquet data is truncated, corrupt or encrypted ({detail})");
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// The decoders index by what the file says, and some panic where it is wrong.
fn guarded<T>(work: impl FnOnce() -> Result<T, ParquetError>) -> io::Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.map_err(|_| damaged("a page cannot be decoded"))?.map_err(damaged)
}

impl ParquetTable {
    pub fn open(file: RandomAccess, partition: &[(String, String)]) -> io::Result<Self> {
        let file = guarded(|| SerializedFileReader::new(file))?;
        let metadata = file.metadata();
        let rows = metadata.row_groups().iter().try_fold(0i64, |sum, group| {
            sum.checked_add(Some(group.num_rows()).filter(|&rows| rows >= 0)?)
        });
        if rows != Some(metadata.file_metadata().num_rows()) {
            return Err(damaged("its row groups do not add up to its rows"));
        }
        let schema = metadata.file_metadata().schema_descr();
        let is_new = |key: &str| schema.columns().iter().all(|column| column.name() != key);
        let constant = |(key, value): &(String, String)| {
            let values = match value.parse::<i64>() {
                Ok(number) if number.to_string() == *value => Values::Integer(vec![number]),
                _ => Values::Text([value].into_iter().collect()),
            };
            (key.clone(), Array::new(values))
        };
        let constants = partition.iter().filter(|(key, _)| is_new(key)).map(constant).collect();
        let own_columns = schema.num_columns();
        let chunks = Vec::new();
        Ok(Self { file, constants, own_columns, group: 0, done: 0, chunks, is_first: true })
    }

    /// About the most that reading three columns holds: for each a page, packed and unpacked, a
    /// dictionary and its entries. DuckDB puts a whole chunk in one page.
    pub fn buffer_bytes(&self) -> u64 {
        let metadata = self.file.metadata();
        let writer = metadata.file_metadata().created_by().unwrap_or_default();
        let page = if writer.contains("DuckDB") { 100 * PAGE_BYTES } else { PAGE_BYTES };
        let chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
        let largest = chunks.map(|chunk| chunk.uncompressed_size().unsigned_abs()).max();
        let columns = self.own_columns.min(3) as u64;
        metadata.memory_size() as u64 + columns * 4 * largest.unwrap_or(0).min(page)
    }

    fn chunk(&self, column: usize) -> Result<Chunk, ParquetError> {
        Chunk::open(&*self.file.get_row_group(self.group)?, column, self.done)
    }

    fn read(&mut self, columns: &[usize]) -> Result<Option<Vec<Array>>, ParquetError> {
        let left = loop {
            let Some(group) = self.file.metadata().row_groups().get(self.group) else {
                return Ok(None);
            };
            if let left @ 1.. = group.num_rows() as usize - self.done {
                break left;
            }
            self.chunks.drain(..).try_for_each(|(_, chunk)| chunk.finish())?;
            (self.group, self.done) = (self.group + 1, 0);
        };
        let (own, constant) = columns.split_at(columns.partition_point(|&c| c < self.own_columns));
        let (rows, mut arrays): (usize, Vec<_>) = if self.is_first {
            // One column after another, so that a wide table never holds a page of each.
            let rows = left.min(FIRST_ROWS).min(FIRST_CELLS.div_ceil(columns.len().max(1)));
            let read = |&column: &usize| self.chunk(column)?.read(rows);
            (rows, own.iter().map(read).collect::<Result<_, _>>()?)
        } else {
            if !self.chunks.iter().map(|(column, _)| column).eq(own) {
                let open = |&column: &usize| self.chunk(column).map(|chunk| (column, chunk));
                self.chunks = own.iter().map(open).collect::<Result<_, _>>()?;
            }
            let rows = left.min(BATCH_ROWS);
            let arrays = self.chunks.par_iter_mut().map(|(_, chunk)| chunk.read(rows));
            (rows, arrays.collect::<Result<_, _>>()?)
        };
        arrays.extend(constant.iter().map(|column| {
            let values = self.constants[column - self.own_columns].1.clone().into();
            Array::new(Values::Dictionary { keys: vec![0; rows], values })
        }));
        (self.done, self.is_first) = (self.done + rows, false);
        Ok(Some(arrays))
    }
}

impl Table for ParquetTable {
    fn column_names(&self) -> Vec<String> {
        let schema = self.file.metadata().file_metadata().schema_descr();
        let own = schema.columns().iter().map(|column| column.path().string());
        own.chain(self.constants.iter().map(|(name, _)| name.clone())).collect()
    }

    fn next_batch(&mut self, columns: &[usize]) -> io::Result<Option<Vec<Array>>> {
        guarded(|| self.read(columns))
    }

    fn row_count(&self) -> Option<u64> {
        self.file.metadata().file_metadata().num_rows().try_into().ok()
    }
}

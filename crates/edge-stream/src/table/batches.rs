//! A window on a [`Table`], as a buffer is on bytes.

use std::io;
use std::ops::Range;

use super::{Array, Table, Values};
use crate::Error;

pub(crate) struct Batches {
    pub name: String,
    pub column_names: Vec<String>,
    pub row_count: Option<u64>,
    table: Box<dyn Table>,
    wanted: Vec<usize>,
    /// An array for every column. Those that are not wanted are empty.
    arrays: Vec<Array>,
    unread: Range<usize>,
    /// The batch after this one, or the end, if it has been fetched.
    ahead: Option<Option<Vec<Array>>>,
}

impl Batches {
    pub fn new(name: &str, table: Box<dyn Table>) -> Self {
        let column_names = table.column_names();
        Self {
            name: name.into(),
            row_count: table.row_count(),
            table,
            wanted: (0..column_names.len()).collect(),
            arrays: vec![Array::new(Values::Other(0)); column_names.len()],
            column_names,
            unread: 0..0,
            ahead: None,
        }
    }

    /// From now on fetches only `columns`. It looks ahead once, to know a table of one batch.
    pub fn narrow(&mut self, mut columns: Vec<usize>) -> Result<(), Error> {
        columns.sort_unstable();
        columns.dedup();
        for (_, array) in self.arrays.iter_mut().enumerate().filter(|(i, _)| !columns.contains(i)) {
            *array = Array::new(Values::Other(0));
        }
        self.wanted = columns;
        if self.ahead.is_none() {
            self.ahead = Some(self.fetch()?);
        }
        Ok(())
    }

    /// The arrays, up to `most` unread rows of them, and whether the table ends with those.
    pub fn peek(&mut self, most: usize) -> Result<(&[Array], Range<usize>, bool), Error> {
        if self.unread.is_empty() {
            match self.ahead.take().map_or_else(|| self.fetch(), Ok)? {
                Some(arrays) => {
                    self.unread = 0..arrays[0].len();
                    self.wanted.iter().zip(arrays).for_each(|(&i, array)| self.arrays[i] = array);
                }
                None => self.ahead = Some(None),
            }
        }
        let end = self.unread.end.min(self.unread.start + most);
        let is_last = end == self.unread.end && matches!(self.ahead, Some(None));
        Ok((&self.arrays, self.unread.start..end, is_last))
    }

    pub fn consume(&mut self, rows: usize) {
        self.unread.start += rows;
    }

    /// The next batch that has a row.
    fn fetch(&mut self) -> Result<Option<Vec<Array>>, Error> {
        let failed = |cause| Error::io(&self.name, cause);
        let invalid = |reason| failed(io::Error::new(io::ErrorKind::InvalidData, reason));
        while let Some(mut arrays) = self.table.next_batch(&self.wanted).map_err(failed)? {
            let length = arrays.first().map_or(0, Array::len);
            if arrays.len() != self.wanted.len() || arrays.iter().any(|a| a.len() != length) {
                return Err(invalid("a batch needs an array for each column, all of one length"));
            }
            arrays.iter_mut().try_for_each(Array::prepare).map_err(invalid)?;
            if length > 0 {
                return Ok(Some(arrays));
            }
        }
        Ok(None)
    }
}

//! What a job reads: files, or a table whose batches Python hands over.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use edge_stream::Source;
use edge_stream::table::{Array, ColumnInfo, Table};
use pyo3::prelude::*;

use crate::cells::{Cells, Holds};
use crate::job::Caller;

/// Enough rows that handing a batch from thread to thread costs nothing to speak of.
pub const BATCH_ROWS: usize = 1 << 16;

#[derive(FromPyObject)]
pub enum Input {
    /// A `Table` of `_rows.py`.
    Table {
        name: String,
        open: Py<PyAny>,
        is_replayable: bool,
        length: Option<u64>,
    },
    Paths(Vec<PathBuf>),
}

impl Input {
    /// Also returns what a table's columns turn out to hold.
    pub fn sources(self, caller: &Caller) -> crate::errors::Result<(Vec<Source>, Contents)> {
        let contents = Contents::default();
        let sources = match self {
            Self::Paths(paths) => paths.into_iter().map(Source::path).collect(),
            Self::Table { name, open, is_replayable, length } => {
                let (open, caller, contents) = (Arc::new(open), caller.clone(), contents.clone());
                let open =
                    move || Rows::open(open.clone(), length, caller.clone(), contents.clone());
                vec![if is_replayable {
                    Source::table_with(name, open)
                } else {
                    Source::table(name, open().map_err(|_| pipeline::Error::Stopped)?)
                }]
            }
        };
        Ok((sources, contents))
    }
}

/// What each column of a table has held. It is empty for files.
#[derive(Clone, Default)]
pub struct Contents(Arc<Mutex<Vec<Holds>>>);

impl Contents {
    fn lock(&self) -> MutexGuard<'_, Vec<Holds>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn holds(&self, column: &ColumnInfo) -> Option<Holds> {
        self.lock().get(column.index).copied()
    }
}

/// One read of a table. Python runs on the caller's thread alone, since a database cursor, for one,
/// refuses any other.
struct Rows {
    rows: Arc<Py<PyAny>>,
    names: Vec<String>,
    length: Option<u64>,
    caller: Caller,
    contents: Contents,
    count: usize,
}

impl Rows {
    fn open(
        open: Arc<Py<PyAny>>,
        length: Option<u64>,
        caller: Caller,
        contents: Contents,
    ) -> io::Result<Self> {
        let (rows, names) = caller.call(move |py| {
            let rows = open.call0(py)?;
            let names: Vec<String> = rows.getattr(py, "names")?.extract(py)?;
            Ok((rows, names))
        })?;
        contents.lock().resize(names.len(), Holds::default());
        Ok(Self { rows: Arc::new(rows), names, length, caller, contents, count: 0 })
    }
}

impl Table for Rows {
    fn column_names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn row_count(&self) -> Option<u64> {
        self.length
    }

    fn next_batch(&mut self, columns: &[usize]) -> io::Result<Option<Vec<Array>>> {
        let (rows, wanted) = (self.rows.clone(), columns.to_vec());
        let batch = self.caller.call(move |py| {
            let batch: Option<Vec<Bound<'_, PyAny>>> =
                rows.bind(py).call_method1("take", (wanted,))?.extract()?;
            batch.map(|batch| batch.iter().map(Cells::extract).collect()).transpose()
        })?;
        Ok(batch.map(|batch: Vec<Cells>| {
            let mut contents = self.contents.lock();
            columns.iter().zip(&batch).for_each(|(&at, cells)| contents[at] |= cells.holds);
            let arrays: Vec<_> = batch.into_iter().map(Cells::into_array).collect();
            self.count += arrays.first().map_or(0, Array::len);
            self.caller.notify("read_rows", self.count);
            arrays
        }))
    }
}

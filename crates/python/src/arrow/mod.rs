//! Tables that come through Arrow's C stream interface.

mod cells;
mod ffi;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::cells::{Cells, Copied};
use crate::table::BATCH_ROWS;
use cells::Rows;
use ffi::Stream;

/// One read of an object that has `__arrow_c_stream__`. It is a `Rows` of `_rows.py`.
#[pyclass(module = "sketchmatch._native")]
pub struct ArrowRows {
    /// `None` once it has ended.
    stream: Option<Stream>,
    /// The rows of the current batch that have been taken.
    taken: usize,
    #[pyo3(get)]
    names: Vec<String>,
}

#[pymethods]
impl ArrowRows {
    #[new]
    fn new(table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let stream = Stream::adopt(table.call_method0("__arrow_c_stream__")?.cast()?)?;
        let names = stream.column_names().ok_or_else(|| {
            PyTypeError::new_err("this is one column, and a table of edges needs two")
        })?;
        Ok(Self { stream: Some(stream), taken: 0, names })
    }

    /// The next rows of some columns, or `None` at the end.
    fn take(&mut self, py: Python<'_>, columns: Vec<usize>) -> PyResult<Option<Vec<Copied>>> {
        let cells = py.detach(|| self.copy_next(&columns))?;
        Ok(cells.map(|cells| cells.into_iter().map(Copied::new).collect()))
    }
}

impl ArrowRows {
    fn copy_next(&mut self, columns: &[usize]) -> PyResult<Option<Vec<Cells>>> {
        while let Some(stream) = &mut self.stream {
            let Some(batch) = stream.batch().filter(|batch| self.taken < batch.len()) else {
                self.taken = 0;
                let has_batch = stream.advance();
                self.stream.take_if(|_| !matches!(has_batch, Ok(true)));
                has_batch?;
                continue;
            };
            let span = self.taken..batch.len().min(self.taken + BATCH_ROWS);
            self.taken = span.end;
            // A child's rows are its parent's slots.
            let rows = Rows::Span(batch.offset() + span.start..batch.offset() + span.end);
            let whole_rows = cells::validity(batch, &Rows::Span(span));
            let copy = |&index: &usize| {
                let cells = batch.child(index).and_then(|column| cells::copy(column, &rows));
                cells.map(|cells| cells.masked(whole_rows.clone())).ok_or_else(|| {
                    let name = self.names.get(index).map_or("", String::as_str);
                    PyValueError::new_err(format!(
                        "column `{name}` is not valid Arrow data, or its text is not UTF-8"
                    ))
                })
            };
            return columns.iter().map(copy).collect::<PyResult<_>>().map(Some);
        }
        Ok(None)
    }
}

//! Tables as batches of typed columns, for callers that hold their edges in memory.
//!
//! A [`Table`] becomes an input through [`Source::table`](crate::Source::table). Its columns get
//! their roles by the rules for a CSV file with the same header. Parquet is read in this way too.
//!
//! ```
//! use edge_stream::table::{Array, Table, Values};
//! use edge_stream::{EdgeStream, ReadOptions, Source};
//!
//! struct Once(Option<Vec<Array>>);
//!
//! impl Table for Once {
//!     fn column_names(&self) -> Vec<String> {
//!         ["op", "src", "dst"].map(String::from).into()
//!     }
//!
//!     fn next_batch(&mut self, _: &[usize]) -> std::io::Result<Option<Vec<Array>>> {
//!         Ok(self.0.take())
//!     }
//! }
//!
//! let columns = [
//!     Values::Text(["insert", "delete"].into_iter().collect()),
//!     Values::Integer(vec![1, 1]),
//!     Values::Float(vec![2.0, 2.0]),
//! ];
//! let source = Source::table("log", Once(Some(columns.map(Array::new).into())));
//! let mut stream = EdgeStream::open([source], &ReadOptions::default())?;
//! let mut batch = Vec::new();
//! stream.next_batch(&mut batch)?;
//! assert!(batch.iter().map(|x| (x.u, x.v, x.delta)).eq([(1, 2, 1), (1, 2, -1)]));
//! # Ok::<(), edge_stream::Error>(())
//! ```

mod array;
mod batches;
mod cell;
mod info;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;

use std::io;

pub use array::{Array, Strings, Values};
pub(crate) use batches::Batches;
pub(crate) use cell::{Cell, is_null, is_null_word, starts_with_error};
pub use info::{ColumnInfo, TableInfo};

/// Rows that arrive in batches, a column at a time.
pub trait Table: Send {
    /// A name for each column. In a table without names they are all empty.
    fn column_names(&self) -> Vec<String>;

    /// The next rows, as one array for each of `columns`, or `None` at the end. The arrays have one
    /// length, for which some 65,000 is a good choice.
    ///
    /// Every column is asked for until a batch has had a row, from which the roles are chosen.
    /// After that only the columns with a role are.
    ///
    /// # Errors
    /// If the rows cannot be had. The stream passes that on as [`Error::Io`](crate::Error::Io).
    fn next_batch(&mut self, columns: &[usize]) -> io::Result<Option<Vec<Array>>>;

    /// The number of rows in all, if that is known. It helps to tell dense numbers from sparse.
    fn row_count(&self) -> Option<u64> {
        None
    }
}

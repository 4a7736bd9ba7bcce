//! Where an input comes from.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Reader;
use crate::table::Table;

/// One input of a stream. Nothing is opened until the stream is.
pub struct Source {
    name: String,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    Path(PathBuf),
    Stdin,
    Reader(Option<Reader>),
    Table(Option<Box<dyn Table>>),
    Tables(Box<dyn FnMut() -> io::Result<Box<dyn Table>> + Send>),
    /// A regular file behind standard input, which the shell may have left at any offset.
    Redirected {
        file: File,
        start: u64,
    },
}

impl Source {
    /// A file, FIFO or device, or a folder that holds the parts of one table.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), origin: Origin::Path(path) }
    }

    /// Standard input. It can be rewound if it is redirected from a regular file.
    #[must_use]
    pub fn stdin() -> Self {
        Self { name: "standard input".into(), origin: Origin::Stdin }
    }

    /// A command-line argument: `-` is standard input, anything else a path.
    pub fn argument(argument: impl AsRef<Path>) -> Self {
        let path = argument.as_ref();
        if path.as_os_str() == "-" { Self::stdin() } else { Self::path(path) }
    }

    /// Any reader, read once. `name` appears in messages and hints at the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), origin: Origin::Reader(Some(Box::new(reader))) }
    }

    /// The name that messages use.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A table that is read once, like a pipe.
    pub fn table(name: impl Into<String>, table: impl Table + 'static) -> Self {
        Self { name: name.into(), origin: Origin::Table(Some(Box::new(table))) }
    }

    /// A table that `open` makes anew for each pass. Its rows must be the same each time, in any order.
    pub fn table_with<T: Table + 'static>(
        name: impl Into<String>,
        mut open: impl FnMut() -> io::Result<T> + Send + 'static,
    ) -> Self {
        let open = move || open().map(|table| Box::new(table) as Box<dyn Table>);
        Self { name: name.into(), origin: Origin::Tables(Box::new(open)) }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

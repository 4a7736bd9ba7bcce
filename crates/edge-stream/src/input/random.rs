//! Reading at any offset, as zip and Parquet need, whose directories come last.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::Meter;

#[derive(Clone)]
pub(crate) struct RandomAccess {
    file: Arc<Mutex<File>>,
    size: u64,
    /// Counts what is read, unless the file is a copy of bytes that were counted before.
    meter: Option<Arc<Meter>>,
}

impl RandomAccess {
    pub fn new(file: File, meter: Option<Arc<Meter>>) -> io::Result<Self> {
        Ok(Self { size: file.metadata()?.len(), file: Arc::new(Mutex::new(file)), meter })
    }

    /// Copies `reader` to a file without a name.
    pub fn spool(mut reader: impl Read) -> io::Result<Self> {
        let explain = |cause: io::Error| {
            let message =
                format!("it needs a temporary copy, in the folder TMPDIR names ({cause})");
            io::Error::new(cause.kind(), message)
        };
        let mut file = tempfile::tempfile().map_err(explain)?;
        io::copy(&mut reader, &mut file)
            .map_err(|e| if e.kind() == io::ErrorKind::StorageFull { explain(e) } else { e })?;
        Self::new(file, None)
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn span(&self, range: Range<u64>) -> Span {
        Span { whole: self.clone(), range }
    }

    pub fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        if offset >= self.size {
            return Ok(0);
        }
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        let count = file.read(buffer)?;
        self.meter.iter().for_each(|meter| meter.count(count));
        Ok(count)
    }
}

/// A range of a file, with a position of its own.
pub(crate) struct Span {
    whole: RandomAccess,
    range: Range<u64>,
}

impl Read for Span {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.range.end.saturating_sub(self.range.start).min(buffer.len() as u64);
        let count = self.whole.read_at(&mut buffer[..length as usize], self.range.start)?;
        self.range.start += count as u64;
        Ok(count)
    }
}

//! Reading and writing under a running CRC-32.

use std::io::{self, ErrorKind, Read, Write};

use crc32fast::Hasher;

use crate::Error;

pub(crate) struct CheckedWriter<W> {
    writer: W,
    checksum: Hasher,
}

impl<W: Write> CheckedWriter<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self { writer, checksum: Hasher::new() }
    }

    /// Writes the checksum of all that came before, but for earlier checksums.
    pub(crate) fn write_checksum(&mut self) -> Result<(), Error> {
        Ok(self.writer.write_all(&self.checksum.clone().finalize().to_le_bytes())?)
    }
}

impl<W: Write> Write for CheckedWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&count| self.checksum.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub(crate) struct CheckedReader<R> {
    reader: R,
    checksum: Hasher,
    position: u64,
}

impl<R: Read> CheckedReader<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, checksum: Hasher::new(), position: 0 }
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    pub(crate) fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.reader.read_exact(bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Error::Damaged("it is cut short".into()),
            _ => error.into(),
        })?;
        self.position += bytes.len() as u64;
        self.checksum.update(bytes);
        Ok(())
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        self.fill(&mut bytes).map(|()| bytes)
    }

    pub(crate) fn verify_checksum(&mut self, complaint: &str) -> Result<(), Error> {
        let expected = self.checksum.clone();
        let stored = u32::from_le_bytes(self.array()?);
        self.checksum = expected.clone();
        if stored == expected.finalize() { Ok(()) } else { Err(Error::Damaged(complaint.into())) }
    }
}

impl<R: Read> Read for CheckedReader<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(bytes)?;
        self.position += count as u64;
        self.checksum.update(&bytes[..count]);
        Ok(count)
    }
}

//! The sketch file. `docs/sketch-format.md` in the repository describes every byte.

mod auto;
pub(crate) mod checked;
mod header;

use std::io::{Read, Seek, SeekFrom, Write};

use checked::{CheckedReader, CheckedWriter};
use header::Header;

use crate::sketch::State;
use crate::{Error, Sketch};

#[cfg(target_endian = "big")]
compile_error!("sketches are laid out in memory as they are in files, which are little-endian");

impl Sketch {
    /// Writes the sketch, its plan and its names, under a checksum.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for `paper` and `akly`, before anything is written, and
    /// [`Error::Io`].
    pub fn write_to(&self, writer: impl Write) -> Result<(), Error> {
        self.plan.require_auto_or_tuned("be saved")?;
        let mut writer = CheckedWriter::new(writer);
        Header::of(self).write(&mut writer)?;
        writer.write_all(&self.names)?;
        match &self.state {
            State::Auto(sketch) => auto::write(sketch, &mut writer)?,
            State::Tuned(sketch) => {
                sketch.regions().into_iter().try_for_each(|bytes| writer.write_all(bytes))?
            }
            State::Paper(_) | State::Akly(_) => unreachable!("refused above"),
        }
        writer.write_checksum()?;
        Ok(writer.flush()?)
    }

    /// Reads a sketch that takes up the rest of `reader`. It can be decoded, merged and updated.
    ///
    /// The length that the header implies is compared with the real one before anything is
    /// allocated.
    ///
    /// # Errors
    /// [`Error::NotASketch`], [`Error::NewerFormat`], [`Error::Damaged`], [`Error::Allocation`]
    /// and [`Error::Io`].
    pub fn read_from(mut reader: impl Read + Seek) -> Result<Self, Error> {
        let start = reader.stream_position()?;
        let length = reader.seek(SeekFrom::End(0))?.saturating_sub(start);
        reader.seek(SeekFrom::Start(start))?;

        let mut reader = CheckedReader::new(reader);
        let header = Header::read(&mut reader)?;
        let (body_bytes, has_sample) = header.body_bytes();
        let expected = u128::from(reader.position()) + body_bytes + 4;
        if expected > length.into() || expected < length.into() && !has_sample {
            let more = if has_sample { "more than " } else { "" };
            return Err(Error::Damaged(format!(
                "it has {length} bytes, and its header says {more}{expected}"
            )));
        }

        let mut sketch = Self::new(&header.plan)?;
        sketch.tally = header.tally;
        sketch.names = vec![0; header.names_bytes as usize];
        reader.fill(&mut sketch.names)?;
        match &mut sketch.state {
            State::Auto(sketch) => auto::read(sketch, &header, &mut reader)?,
            State::Tuned(sketch) => sketch.load(|bytes| reader.fill(bytes))?,
            State::Paper(_) | State::Akly(_) => unreachable!("no header names them"),
        }
        reader.verify_checksum("its checksum does not match its contents")?;
        if reader.position() != length {
            return Err(Error::Damaged("it goes on after its end".into()));
        }
        Ok(sketch)
    }
}

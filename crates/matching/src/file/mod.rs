//! The sketch file. `docs/sketch-format.md` in the repository describes every byte.

mod checked;
mod header;

use std::io::{Read, Seek, SeekFrom, Write};

use checked::{CheckedReader, CheckedWriter};
use header::Header;
use sketch_primitives::Update;

use crate::engines::auto::{self, ALL_RANKS, Spill};
use crate::sketch::State;
use crate::{Error, Sketch};

#[cfg(target_endian = "big")]
compile_error!("sketches are laid out in memory as they are in files, which are little-endian");

/// The version of the sketch files that this release writes. It reads this and all earlier ones.
pub const FORMAT_VERSION: u32 = 1;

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
        writer.write(&self.names)?;
        match &self.state {
            State::Auto(sketch) => write_auto(sketch, &mut writer)?,
            State::Tuned(sketch) => {
                sketch.regions().into_iter().try_for_each(|bytes| writer.write(bytes))?
            }
            State::Paper(_) | State::Akly(_) => unreachable!("refused above"),
        }
        writer.write_checksum()?;
        writer.flush()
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
        let expected = u128::from(reader.position()) + header.body_bytes() + 4;
        if expected != length.into() {
            return Err(Error::Damaged(format!(
                "it has {length} bytes, and its header says {expected}"
            )));
        }

        let mut sketch = Self::new(&header.plan)?;
        sketch.tally = header.tally;
        sketch.names = vec![0; header.names_bytes as usize];
        reader.fill(&mut sketch.names)?;
        match &mut sketch.state {
            State::Auto(sketch) => read_auto(sketch, &header, &mut reader)?,
            State::Tuned(sketch) => sketch.load(|bytes| reader.fill(bytes))?,
            State::Paper(_) | State::Akly(_) => unreachable!("no header names them"),
        }
        reader.verify_checksum("its checksum does not match its contents")?;
        Ok(sketch)
    }
}

fn write_auto(sketch: &auto::Sketch, writer: &mut CheckedWriter<impl Write>) -> Result<(), Error> {
    match &sketch.spill {
        Some(Spill::Sketch(sketch)) => {
            sketch.regions().into_iter().try_for_each(|bytes| writer.write(bytes))?
        }
        Some(Spill::Counters(counters)) => writer.write(bytemuck::cast_slice(&counters.words))?,
        None => {}
    }
    writer.write(bytemuck::cast_slice(&sketch.table.thresholds().collect::<Vec<u32>>()))?;
    for shard in sketch.table.shards() {
        // Sorted, so that the bytes do not depend on the order in which the pairs came.
        let mut pairs: Vec<Update> = shard.collect();
        pairs.sort_unstable_by_key(|pair| (pair.u, pair.v));
        writer.write(bytemuck::cast_slice(&pairs))?;
    }
    Ok(())
}

fn read_auto(
    sketch: &mut auto::Sketch,
    header: &Header,
    reader: &mut CheckedReader<impl Read>,
) -> Result<(), Error> {
    let damaged = || Error::Damaged("its edge table is not one that a stream can give".into());
    if header.spilled {
        sketch.start_spill()?;
    }
    match &mut sketch.spill {
        Some(Spill::Sketch(sketch)) => sketch.load(|bytes| reader.fill(bytes))?,
        Some(Spill::Counters(counters)) => {
            reader.fill(bytemuck::cast_slice_mut(&mut counters.words))?
        }
        None => {}
    }

    let mut thresholds: Vec<u32> = sketch.table.thresholds().collect();
    reader.fill(bytemuck::cast_slice_mut(&mut thresholds))?;
    if !header.spilled && thresholds.iter().any(|&threshold| threshold != ALL_RANKS) {
        return Err(damaged());
    }
    sketch.table.lower_thresholds(thresholds.iter().copied());

    let (mut batch, mut remaining) = (Vec::new(), header.table_pairs);
    while remaining > 0 {
        batch.resize(remaining.min(1 << 16) as usize, Update::insert(0, 0));
        remaining -= batch.len() as u64;
        reader.fill(bytemuck::cast_slice_mut(&mut batch))?;
        if batch.iter().any(|pair| pair.u >= pair.v || pair.v >= header.tally.id_bound) {
            return Err(damaged());
        }
        sketch.table.add_sampling(&batch);
    }
    if sketch.table.len() != header.table_pairs || !sketch.table.thresholds().eq(thresholds) {
        return Err(damaged());
    }
    Ok(())
}

//! One pass over a part of the stream.

use std::io::{Cursor, Read, Write};

use edge_sample::Sample;
use rayon::prelude::*;
use sketch_hash::batch::Backend;
use sketch_hash::mix64;
use sketch_primitives::{Edge, Update};

use super::filter::Filter;
use super::window::Window;
use crate::file::checked::{CheckedReader, CheckedWriter};
use crate::tally::{Tally, first_deletion, refuse_deletion};
use crate::{Error, Sketch};

const MAGIC: [u8; 8] = *b"SKMPASS2";
const BATCH: usize = 1 << 17;
const CHUNK: usize = 1 << 14;

/// What one pass keeps of a part of the stream, so that the parts can be read on many machines.
///
/// Each starts from the [`request`](crate::Passes::request) of the pass. They merge in any order,
/// and the result goes to [`absorb`](crate::Passes::absorb). Their bytes are for sending within a
/// run, and are not promised to suit another release.
#[derive(Debug)]
pub struct PassShard {
    /// The first pass has none.
    pub(super) filter: Option<Filter>,
    pub(super) sketch: Sketch,
    /// Edges that do not violate the certificate, but may soon be needed.
    pub(super) spare: Sample,
    /// The net counts of the filter's unchecked edges.
    pub(super) counts: Vec<i32>,
    pub(super) tally: Tally,
    /// A sum over the updates, which depends on nothing but the graph that they end in.
    pub(super) fingerprint: u32,
    pub(super) deletes: bool,
}

impl PassShard {
    pub(super) fn start(filter: Option<Filter>, sketch: Sketch, spare_room: usize) -> Self {
        let spare = Sample::new(spare_room, sketch.plan.seed);
        let counts = vec![0; filter.as_ref().map_or(0, |filter| filter.unchecked.len())];
        Self {
            filter,
            sketch,
            spare,
            counts,
            tally: Tally::default(),
            fingerprint: 0,
            deletes: false,
        }
    }

    /// A shard that has seen no update.
    ///
    /// # Errors
    /// Those of [`from_bytes`](Self::from_bytes).
    pub fn new(request: &[u8]) -> Result<Self, Error> {
        Self::from_bytes(request)
    }

    /// Adds `updates`.
    ///
    /// # Errors
    /// Those of [`Sketch::update`].
    pub fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        if let Some(filter) = &self.filter {
            let tally = self.tally.after(updates, self.sketch.plan.vertices)?;
            if self.sketch.plan.insert_only {
                refuse_deletion(updates)?;
            }
            for batch in updates.chunks(BATCH) {
                let picked: Vec<_> =
                    batch.par_chunks(CHUNK).map(|chunk| filter.pick(chunk)).collect();
                let violating: Vec<_> = picked.iter().map(|picked| &picked.violating[..]).collect();
                self.sketch.update(&violating.concat())?;
                picked.iter().for_each(|picked| self.spare.update(&picked.spare));
                filter.count(batch, &mut self.counts);
            }
            self.tally = tally;
        } else {
            self.sketch.update(updates)?;
            self.tally = self.sketch.tally;
        }
        self.fingerprint = self.fingerprint.wrapping_add(fingerprint(updates));
        self.deletes = self.deletes || first_deletion(updates).is_some();
        Ok(())
    }

    /// Adds every update that `other` has seen.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless both come from one request, and the errors of [`Sketch::merge`].
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.check_alike(other)?;
        self.sketch.merge(&other.sketch)?;
        self.spare.merge(&other.spare)?;
        let counts = self.counts.iter_mut().zip(&other.counts);
        counts.for_each(|(ours, &theirs)| *ours = ours.wrapping_add(theirs));
        self.tally = self.tally.plus(other.tally);
        self.fingerprint = self.fingerprint.wrapping_add(other.fingerprint);
        self.deletes |= other.deletes;
        Ok(())
    }

    pub(super) fn check_alike(&self, other: &Self) -> Result<(), Error> {
        if self.filter != other.filter {
            return Err(Error::Mismatch("pass".into()));
        }
        self.sketch.check_alike(&other.sketch)
    }

    /// The shard, under checksums.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).expect("a pass has a sketch that can be saved");
        bytes
    }

    /// Writes what [`to_bytes`](Self::to_bytes) gives.
    ///
    /// # Errors
    /// [`Error::Io`].
    pub fn write_to(&self, mut writer: impl Write) -> Result<(), Error> {
        let Tally { updates, self_loops, id_bound } = self.tally;
        let mut checked = CheckedWriter::new(&mut writer);
        checked.write_all(&MAGIC)?;
        let [fingerprint, deletes, has_filter] =
            [self.fingerprint, self.deletes.into(), self.filter.is_some().into()].map(u64::from);
        let words = [updates, self_loops, id_bound.into(), fingerprint, deletes, has_filter];
        checked.write_all(bytemuck::cast_slice(&words))?;
        if let Some(Filter { parts, flags, window, window_seed, unchecked }) = &self.filter {
            let lengths = [parts.len(), unchecked.len()].map(|length| length as u64);
            let words = [window.start, window.length, *window_seed, lengths[0], lengths[1]];
            let counted =
                |(edge, &delta): (&Edge, _)| Update { u: edge.ends().0, v: edge.ends().1, delta };
            let counted: Vec<Update> = unchecked.iter().zip(&self.counts).map(counted).collect();
            checked.write_all(bytemuck::cast_slice(&words))?;
            checked.write_all(bytemuck::cast_slice(parts))?;
            checked.write_all(flags)?;
            checked.write_all(bytemuck::cast_slice(&counted))?;
        }
        self.spare.write_to(&mut checked)?;
        checked.write_checksum()?;
        self.sketch.write_to(writer)
    }

    /// Reads a request, or what [`to_bytes`](Self::to_bytes) gave.
    ///
    /// # Errors
    /// [`Error::Damaged`], and those of [`Sketch::read_from`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = || Error::Damaged("it is not a part of a pass".into());
        let mut reader = CheckedReader::new(bytes);
        if reader.array()? != MAGIC {
            return Err(damaged());
        }
        let [updates, self_loops, id_bound, fingerprint, deletes, has_filter] =
            read_words(&mut reader)?;
        let (mut filter, mut counts) = (None, Vec::new());
        if has_filter != 0 {
            let [start, length, window_seed, vertices, pairs] = read_words(&mut reader)?;
            if u128::from(vertices) * 5 + u128::from(pairs) * 12 > bytes.len() as u128 {
                return Err(damaged());
            }
            let parts = read_list(&mut reader, vertices)?;
            let flags = read_list(&mut reader, vertices)?;
            let counted: Vec<Update> = read_list(&mut reader, pairs)?;
            let unchecked = counted.iter().map(|pair| pair.edge()).collect();
            counts.extend(counted.iter().map(|pair| pair.delta));
            filter = Some(Filter {
                parts,
                flags,
                window: Window { start, length },
                window_seed,
                unchecked,
            });
        }
        let spare = Sample::read_from(&mut reader)?;
        reader.verify_checksum("its checksum does not match its contents")?;
        let sketch = Sketch::read_from(Cursor::new(&bytes[reader.position() as usize..]))?;
        if filter.as_ref().is_some_and(|it| sketch.plan.vertices != it.parts.len().try_into().ok())
        {
            return Err(damaged());
        }
        let tally = Tally { updates, self_loops, id_bound: id_bound as u32 };
        Ok(Self {
            filter,
            sketch,
            spare,
            counts,
            tally,
            fingerprint: fingerprint as u32,
            deletes: deletes != 0,
        })
    }
}

fn read_words<const N: usize>(reader: &mut CheckedReader<impl Read>) -> Result<[u64; N], Error> {
    let mut words = [0; N];
    reader.fill(bytemuck::cast_slice_mut(&mut words)).map(|()| words)
}

fn read_list<T: bytemuck::Pod>(
    reader: &mut CheckedReader<impl Read>,
    length: u64,
) -> Result<Vec<T>, Error> {
    let mut list = vec![T::zeroed(); length as usize];
    reader.fill(bytemuck::cast_slice_mut(&mut list)).map(|()| list)
}

/// It is modulo 2³², as the counts are.
fn fingerprint(updates: &[Update]) -> u32 {
    Backend::best().run(
        #[inline(always)]
        || {
            updates.iter().fold(0, |sum: u32, &Update { u, v, delta }| {
                let hash = mix64(u64::from(u.min(v)) << 32 | u64::from(u.max(v))) as u32 | 1;
                sum.wrapping_add(if u == v { 0 } else { hash.wrapping_mul(delta as u32) })
            })
        },
    )
}

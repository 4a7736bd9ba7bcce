//! The file's header: the resolved plan, so that a later planner cannot change what a file means.

use std::io::{Read, Write};

use mos::tuned::Round;

use super::FORMAT_VERSION;
use super::checked::{CheckedReader, CheckedWriter};
use crate::engines::auto::{self, CounterLayout, Fallback};
use crate::engines::tuned;
use crate::plan::Layout;
use crate::sketch::{State, Tally};
use crate::{Error, Plan, Sketch};

const MAGIC: [u8; 8] = *b"SKMATCH\0";
/// Names the hashes that place edges. Changing any of them takes a new number.
const HASH_SCHEME: u64 = 1;
/// A header with the most rounds that a layout can have is about 220 words.
const MAX_WORDS: u32 = 1024;
/// Stands for a vertex count or a maximum matching that was not given.
const ABSENT: u64 = u64::MAX;

const THRESHOLD_BYTES: u128 = 64 * 4;
const PAIR_BYTES: u128 = 12;

pub(super) struct Header {
    pub(super) plan: Plan,
    pub(super) tally: Tally,
    pub(super) names_bytes: u64,
    /// For `auto`: whether the fallback is in the file, and the pairs in the table.
    pub(super) spilled: bool,
    pub(super) table_pairs: u64,
}

impl Header {
    pub(super) fn of(sketch: &Sketch) -> Self {
        let (spilled, table_pairs) = match &sketch.state {
            State::Auto(sketch) => (sketch.spill.is_some(), sketch.table.len()),
            _ => (false, 0),
        };
        let names_bytes = sketch.names.len() as u64;
        Self { plan: sketch.plan.clone(), tally: sketch.tally, names_bytes, spilled, table_pairs }
    }

    /// The bytes between the header's checksum and the file's.
    pub(super) fn body_bytes(&self) -> u128 {
        let state = match &self.plan.layout {
            Layout::Auto(layout) => {
                let spill = match &layout.fallback {
                    Fallback::Sketch(layout) if self.spilled => layout.footprint().state,
                    Fallback::Counters(layout) if self.spilled => layout.bytes(),
                    _ => 0,
                };
                spill + THRESHOLD_BYTES + u128::from(self.table_pairs) * PAIR_BYTES
            }
            other => other.footprint().state,
        };
        u128::from(self.names_bytes) + state
    }

    pub(super) fn write(&self, writer: &mut CheckedWriter<impl Write>) -> Result<(), Error> {
        let words = self.words();
        writer.write(&MAGIC)?;
        writer.write(bytemuck::cast_slice(&[FORMAT_VERSION, words.len() as u32]))?;
        writer.write(bytemuck::cast_slice(&words))?;
        writer.write_checksum()
    }

    pub(super) fn read(reader: &mut CheckedReader<impl Read>) -> Result<Self, Error> {
        match reader.array() {
            Ok(MAGIC) => {}
            Ok(_) | Err(Error::Damaged(_)) => return Err(Error::NotASketch),
            Err(error) => return Err(error),
        }
        let version = u32::from_le_bytes(reader.array()?);
        if version > FORMAT_VERSION {
            return Err(Error::NewerFormat(version));
        }
        let count = u32::from_le_bytes(reader.array()?);
        let invalid = || Error::Damaged("its header describes no sketch".into());
        if version == 0 || count > MAX_WORDS {
            return Err(invalid());
        }
        let mut words = vec![0; count as usize];
        reader.fill(bytemuck::cast_slice_mut(&mut words))?;
        reader.verify_checksum("the checksum of its header does not match")?;
        Self::parse(&mut Words(words.iter())).ok_or_else(invalid)
    }

    fn words(&self) -> Vec<u64> {
        let Self { plan, tally, .. } = self;
        let mut words = vec![
            HASH_SCHEME,
            plan.seed,
            plan.vertices.map_or(ABSENT, u64::from),
            plan.alpha.unwrap_or(0.0).to_bits(),
            plan.max_matching.unwrap_or(0),
            plan.max_multiplicity.into(),
            plan.peak_bytes.try_into().unwrap_or(u64::MAX),
            tally.updates,
            tally.self_loops,
            tally.id_bound.into(),
            self.names_bytes,
        ];
        match &plan.layout {
            Layout::Tuned(layout) => {
                words.push(0);
                push_tuned(&mut words, layout);
            }
            Layout::Auto(auto::Layout { shard_slots, fallback }) => {
                words.extend([1, u64::from(*shard_slots), self.table_pairs, self.spilled.into()]);
                match fallback {
                    Fallback::None { budget } => words.extend([0, *budget]),
                    Fallback::Sketch(layout) => {
                        words.push(1);
                        push_tuned(&mut words, layout);
                    }
                    Fallback::Counters(layout) => words.extend([2, layout.bits.into()]),
                }
            }
            Layout::Paper(_) | Layout::Akly(_) => unreachable!("these engines are never saved"),
        }
        words
    }

    fn parse(words: &mut Words) -> Option<Self> {
        words.wide().filter(|&scheme| scheme == HASH_SCHEME)?;
        let seed = words.wide()?;
        let vertices = match words.wide()? {
            ABSENT => None,
            count => Some(u32::try_from(count).ok()?),
        };
        let alpha = Some(f64::from_bits(words.wide()?)).filter(|&alpha| alpha != 0.0);
        let max_matching = Some(words.wide()?).filter(|&size| size != 0);
        let (max_multiplicity, peak_bytes) = (words.narrow()?, words.wide()?.into());
        let tally =
            Tally { updates: words.wide()?, self_loops: words.wide()?, id_bound: words.narrow()? };
        let names_bytes = words.wide()?;

        let (layout, table_pairs, spilled) = match words.wide()? {
            0 => (Layout::Tuned(words.tuned(vertices?)?), 0, false),
            1 => {
                let shard_slots = words.narrow().filter(|&slots| slots >= 2)?;
                let (table_pairs, spilled) = (words.wide()?, words.wide()? != 0);
                let fallback = match words.wide()? {
                    0 if !spilled => Fallback::None { budget: words.wide()? },
                    1 => Fallback::Sketch(words.tuned(vertices?)?),
                    2 => {
                        let bits =
                            words.narrow().filter(|bits| CounterLayout::WIDTHS.contains(bits))?;
                        Fallback::Counters(CounterLayout { vertices: vertices?, bits })
                    }
                    _ => return None,
                };
                (Layout::Auto(auto::Layout { shard_slots, fallback }), table_pairs, spilled)
            }
            _ => return None,
        };
        let sound = words.wide().is_none()
            && tally.id_bound <= vertices.unwrap_or(u32::MAX)
            && alpha.is_none_or(|alpha| alpha >= 1.0 && alpha.is_finite());
        let plan =
            Plan { vertices, alpha, max_matching, max_multiplicity, seed, peak_bytes, layout };
        sound.then_some(Self { plan, tally, names_bytes, spilled, table_pairs })
    }
}

fn push_tuned(words: &mut Vec<u64>, layout: &tuned::Layout) {
    let tuned::Dimensions { groups, buckets, reach, erasures, checks, symbol_bytes } =
        layout.sparsify;
    let peeling = &layout.peeling;
    let sizes = [peeling.vertex_cells(), peeling.groups(), peeling.rounds().len() as u32];
    let rounds = peeling.rounds().iter().flat_map(|&round| match round {
        Round::NeighbourLadder { first, levels } => [0, first, levels],
        Round::EdgeLadder { levels } => [1, 0, levels],
        Round::Pairs { partners, levels } => [2, partners, levels],
        _ => unreachable!("the planner and the parser make no other round"),
    });
    let dimensions = [groups, buckets, reach, erasures, checks, symbol_bytes];
    words.extend(sizes.into_iter().chain(rounds).chain(dimensions).map(u64::from));
}

struct Words<'a>(std::slice::Iter<'a, u64>);

impl Words<'_> {
    fn wide(&mut self) -> Option<u64> {
        self.0.next().copied()
    }

    fn narrow(&mut self) -> Option<u32> {
        self.wide()?.try_into().ok()
    }

    fn tuned(&mut self, vertices: u32) -> Option<tuned::Layout> {
        let (vertex_cells, groups, round_count) = (self.narrow()?, self.narrow()?, self.narrow()?);
        let rounds =
            (0..round_count).map(|_| match (self.wide()?, self.narrow()?, self.narrow()?) {
                (0, first, levels) => Some(Round::NeighbourLadder { first, levels }),
                (1, 0, levels) => Some(Round::EdgeLadder { levels }),
                (2, partners, levels) => Some(Round::Pairs { partners, levels }),
                _ => None,
            });
        let rounds = rounds.collect::<Option<_>>()?;
        let peeling = mos::tuned::Layout::new(vertices, vertex_cells, groups, rounds).ok()?;
        let sparsify = tuned::Dimensions {
            groups: self.narrow()?,
            buckets: self.narrow()?,
            reach: self.narrow()?,
            erasures: self.narrow()?,
            checks: self.narrow()?,
            symbol_bytes: self.narrow()?,
        };
        sparsify.is_valid().then_some(tuned::Layout { peeling, sparsify })
    }
}

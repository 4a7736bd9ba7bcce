//! The file's header: the resolved plan, so that a later planner cannot change what a file means.

use std::io::{Read, Write};

use mos::tuned::Round;

use super::checked::{CheckedReader, CheckedWriter};
use crate::engines::auto::{self, CounterLayout, Fallback};
use crate::engines::tuned;
use crate::plan::Layout;
use crate::sketch::State;
use crate::tally::Tally;
use crate::{Error, FORMAT_VERSION, Plan, Sketch};

const MAGIC: [u8; 8] = *b"SKMATCH\0";
/// Names the hashes that place edges. Changing any of them takes a new number.
const HASH_SCHEME: u64 = 1;
/// A header with the most rounds that a layout can have is about 220 words.
const MAX_WORDS: u32 = 1024;
/// Stands for a vertex count that was not given, or a greedy matching that has ended.
const ABSENT: u64 = u64::MAX;

pub(super) struct Header {
    pub(super) plan: Plan,
    pub(super) tally: Tally,
    pub(super) names_bytes: u64,
    pub(super) contents: Contents,
}

/// Which of its parts an `auto` sketch has in the file.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub(super) spilled: bool,
    pub(super) has_thresholds: bool,
    pub(super) greedy_edges: Option<u64>,
    /// Version 1 has a table of this many pairs in place of the sample.
    pub(super) table_pairs: Option<u64>,
}

impl Header {
    pub(super) fn of(sketch: &Sketch) -> Self {
        let contents = match &sketch.state {
            State::Auto(sketch) => Contents {
                spilled: sketch.spill.is_some(),
                has_thresholds: sketch.thresholds.is_some(),
                greedy_edges: sketch.greedy.as_ref().map(|greedy| greedy.edges.len() as u64),
                table_pairs: None,
            },
            _ => Contents::default(),
        };
        let names_bytes = sketch.names.len() as u64;
        Self { plan: sketch.plan.clone(), tally: sketch.tally, names_bytes, contents }
    }

    /// The bytes between the header's checksum and the file's, but for a sample, which tells its
    /// own length. The flag says whether there is one.
    pub(super) fn body_bytes(&self) -> (u128, bool) {
        let names = u128::from(self.names_bytes);
        let Layout::Auto(layout) = &self.plan.layout else {
            return (names + self.plan.layout.footprint().state, false);
        };
        let Contents { spilled, has_thresholds, greedy_edges, table_pairs } = self.contents;
        let cover = u128::from(layout.vertices.div_ceil(8));
        let parts = [
            spilled.then(|| layout.fallback.footprint().state),
            has_thresholds.then_some(64 * 4),
            greedy_edges.map(|edges| u128::from(edges) * 8 + cover),
            table_pairs.map(|pairs| u128::from(pairs) * 12),
        ];
        (names + parts.into_iter().flatten().sum::<u128>(), table_pairs.is_none())
    }

    /// A tuned sketch is as it was in version 1, so every release can read it.
    pub(super) fn write(&self, writer: &mut CheckedWriter<impl Write>) -> Result<(), Error> {
        let version = if let Layout::Auto(_) = self.plan.layout { FORMAT_VERSION } else { 1 };
        let words = self.words();
        writer.write_all(&MAGIC)?;
        writer.write_all(bytemuck::cast_slice(&[version, words.len() as u32]))?;
        writer.write_all(bytemuck::cast_slice(&words))?;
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
        Self::parse(version, &mut Words(words.iter())).ok_or_else(invalid)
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
            Layout::Auto(auto::Layout { whole_room, room, has_greedy, fallback, .. }) => {
                let Contents { spilled, has_thresholds, greedy_edges, .. } = self.contents;
                words.extend([1, *whole_room as u64, *room as u64, greedy_edges.unwrap_or(ABSENT)]);
                words.extend(
                    [spilled, has_thresholds, *has_greedy, plan.insert_only].map(u64::from),
                );
                match fallback {
                    Fallback::Refusal => words.push(0),
                    Fallback::Sample => words.push(3),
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

    fn parse(version: u32, words: &mut Words) -> Option<Self> {
        words.wide().filter(|&scheme| scheme == HASH_SCHEME)?;
        let seed = words.wide()?;
        let vertices = match words.wide()? {
            ABSENT => None,
            count => Some(u32::try_from(count).ok()?),
        };
        let alpha = Some(f64::from_bits(words.wide()?)).filter(|&alpha| alpha != 0.0);
        let max_matching = Some(words.wide()?).filter(|&size| size != 0);
        let (max_multiplicity, peak_bytes) = (words.narrow()?, words.wide()?);
        let tally =
            Tally { updates: words.wide()?, self_loops: words.wide()?, id_bound: words.narrow()? };
        let names_bytes = words.wide()?;

        let (layout, contents, insert_only) = match (words.wide()?, version) {
            (0, _) => (Layout::Tuned(words.tuned(vertices?)?), Contents::default(), false),
            (1, 1) => {
                let (layout, contents) = words.auto_of_version_1(vertices, peak_bytes)?;
                (Layout::Auto(layout), contents, false)
            }
            (1, _) => {
                let (layout, contents, insert_only) = words.auto(vertices, peak_bytes)?;
                (Layout::Auto(layout), contents, insert_only)
            }
            _ => return None,
        };
        let sound = words.wide().is_none()
            && tally.id_bound <= vertices.unwrap_or(u32::MAX)
            && alpha.is_none_or(|alpha| alpha >= 1.0 && alpha.is_finite());
        let peak_bytes = match &layout {
            Layout::Auto(layout) => layout.peak_bytes,
            _ => peak_bytes,
        };
        let peak_bytes = peak_bytes.into();
        let plan = Plan {
            vertices,
            alpha,
            max_matching,
            max_multiplicity,
            seed,
            insert_only,
            peak_bytes,
            layout,
        };
        sound.then_some(Self { plan, tally, names_bytes, contents })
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

    fn flag(&mut self) -> Option<bool> {
        self.wide().filter(|&word| word <= 1).map(|word| word == 1)
    }

    fn room(&mut self) -> Option<usize> {
        self.wide().filter(|&room| room <= 1 << 56)?.try_into().ok()
    }

    /// Also says whether the stream is promised to only insert.
    fn auto(
        &mut self,
        vertices: Option<u32>,
        peak_bytes: u64,
    ) -> Option<(auto::Layout, Contents, bool)> {
        let (whole_room, room) = (self.room()?, self.room()?);
        let greedy_edges = Some(self.wide()?).filter(|&edges| edges != ABSENT);
        let (spilled, has_thresholds) = (self.flag()?, self.flag()?);
        let (has_greedy, insert_only) = (self.flag()?, self.flag()?);
        let fallback = self.fallback(vertices, spilled)?;
        let sound = room > 0
            && (spilled || !has_thresholds)
            && (has_greedy || greedy_edges.is_none())
            && (vertices.is_some() || !has_greedy);
        let vertices = vertices.unwrap_or(u32::MAX);
        let layout = auto::Layout { vertices, whole_room, room, has_greedy, fallback, peak_bytes };
        let contents = Contents { spilled, has_thresholds, greedy_edges, table_pairs: None };
        sound.then_some((layout, contents, insert_only))
    }

    /// The sample gets the room that today's plan gives it in the file's budget, and no less than
    /// the table had.
    fn auto_of_version_1(
        &mut self,
        vertices: Option<u32>,
        peak_bytes: u64,
    ) -> Option<(auto::Layout, Contents)> {
        let table_bytes = u64::from(self.narrow().filter(|&slots| slots >= 2)?) * 64 * 12;
        let (table_pairs, spilled) = (Some(self.wide()?), self.wide()? != 0);
        let layout = match self.fallback(vertices, spilled)? {
            Fallback::Sample => return None,
            Fallback::Refusal => match self.wide()? {
                u64::MAX => auto::Layout::without_vertex_count(None),
                budget => auto::Layout::without_vertex_count(Some(budget)),
            },
            fallback => auto::Layout::within(fallback, vertices?, peak_bytes),
        };
        // The table took 15 bytes a pair, and a sample counts as full at 15/16 of its room.
        let least = usize::try_from(table_bytes / 14).ok()?;
        let (whole_room, room) = (layout.whole_room.max(least), layout.room.max(least));
        let contents = Contents { spilled, has_thresholds: true, greedy_edges: None, table_pairs };
        Some((auto::Layout { whole_room, room, ..layout }, contents))
    }

    fn fallback(&mut self, vertices: Option<u32>, spilled: bool) -> Option<Fallback> {
        match (self.wide()?, vertices) {
            (0, None) if !spilled => Some(Fallback::Refusal),
            (1, Some(vertices)) => self.tuned(vertices).map(Fallback::Sketch),
            (2, Some(vertices)) => {
                let bits = self.narrow().filter(|bits| CounterLayout::WIDTHS.contains(bits))?;
                Some(Fallback::Counters(CounterLayout { vertices, bits }))
            }
            (3, Some(_)) if !spilled => Some(Fallback::Sample),
            _ => None,
        }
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

//! The best edges of each vertex, with exact counts.
//!
//! An edge is held while one of its keys is above a threshold of one of its ends. Thresholds never
//! fall, so an edge that is held at the end was held from the start, and no edge is false.

use weighted::{Edge, MAX_WEIGHT};

use super::bytes::{Reader, Writer};
use super::ranking::{Keys, Ranking, excess_ceiling};
use crate::Error;

/// A vertex keeps one random edge for this many heavy ones.
const HEAVY_PER_SPREAD: usize = 3;

/// An edge with its smaller end first, and a part of its count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) edge: Edge,
    pub(super) count: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    pub(super) entries: Vec<Entry>,
    /// Empty until an edge is dropped.
    thresholds: Vec<Keys>,
}

impl Sample {
    /// Whether no edge has been dropped.
    pub(super) fn is_whole(&self) -> bool {
        self.thresholds.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.thresholds[..])
    }

    #[inline]
    fn threshold(&self, vertex: u32) -> Keys {
        self.thresholds.get(vertex as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn admits(&self, edge: Edge, keys: Keys) -> bool {
        let (first, second) = (self.threshold(edge.u), self.threshold(edge.v));
        (keys.heavy > first.heavy.min(second.heavy))
            | (keys.spread > first.spread.min(second.spread))
    }

    /// The greatest excess that a dropped edge of the vertex can have, if it can have any.
    pub(super) fn dropped_excess(&self, vertex: u32) -> Option<i128> {
        Some(self.threshold(vertex).heavy).filter(|&key| key > 0).map(excess_ceiling)
    }

    /// Appends an entry, and never allocates for more than `limit`.
    #[inline]
    pub(super) fn push(&mut self, entry: Entry, limit: usize) {
        let length = self.entries.len();
        if length == self.entries.capacity() {
            self.entries.reserve_exact(length.max(1024).min(limit.saturating_sub(length)));
        }
        self.entries.push(entry);
    }

    /// Sorts the entries, and leaves one for each edge whose count is not zero.
    pub(super) fn cancel(&mut self) {
        let pair = |edge: Edge| (u64::from(edge.u) << 32) | u64::from(edge.v);
        self.entries.sort_unstable_by_key(|entry| (pair(entry.edge), entry.edge.weight));
        self.entries.dedup_by(|later, first| {
            let same = later.edge == first.edge;
            first.count = first.count.saturating_add(if same { later.count } else { 0 });
            same
        });
        self.entries.retain(|entry| entry.count != 0);
    }

    /// Keeps as many edges of each vertex as leaves `target` entries, but at least its best.
    pub(super) fn thin(&mut self, ranking: &Ranking, vertices: u32, target: usize) {
        self.thresholds.reserve_exact(vertices as usize - self.thresholds.len());
        self.thresholds.resize(vertices as usize, Keys::default());
        let mut lists = Lists::new(&self.entries, vertices as usize);
        let heavy = lists.places(&self.entries, |edge| ranking.keys_of(edge).heavy);
        let spread =
            ranking.spreads().then(|| lists.places(&self.entries, |e| ranking.keys_of(e).spread));
        let depth = depth_within(target, &heavy, spread.as_deref());

        for (index, entry) in self.entries.iter().enumerate() {
            for (side, end) in [entry.edge.u, entry.edge.v].into_iter().enumerate() {
                let threshold = &mut self.thresholds[end as usize];
                if usize::from(heavy[index][side]) == depth {
                    threshold.heavy = threshold.heavy.max(ranking.keys_of(entry.edge).heavy);
                }
                let place = spread.as_ref().map(|spread| usize::from(spread[index][side]));
                if place == Some(depth / HEAVY_PER_SPREAD) {
                    threshold.spread = threshold.spread.max(ranking.keys_of(entry.edge).spread);
                }
            }
        }
        self.drop_refused(ranking);
    }

    /// Takes the higher of each threshold.
    pub(super) fn raise_to(&mut self, other: &Self, ranking: &Ranking) {
        self.thresholds.resize(self.thresholds.len().max(other.thresholds.len()), Keys::default());
        for (own, other) in self.thresholds.iter_mut().zip(&other.thresholds) {
            *own = Keys { heavy: own.heavy.max(other.heavy), spread: own.spread.max(other.spread) };
        }
        self.drop_refused(ranking);
    }

    fn drop_refused(&mut self, ranking: &Ranking) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain(|entry| self.admits(entry.edge, ranking.keys_of(entry.edge)));
        self.entries = entries;
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.list(self.thresholds.iter(), |writer, keys| writer.put([keys.heavy, keys.spread]));
        writer.list(self.entries.iter(), |writer, entry| {
            write_edge(writer, entry.edge);
            writer.put(entry.count);
        });
    }

    pub(super) fn read(reader: &mut Reader<'_>, vertices: u32) -> Result<Self, Error> {
        let thresholds = reader
            .list(|reader| reader.take().map(|[heavy, spread]: [u64; 2]| Keys { heavy, spread }))?;
        if ![0, vertices as usize].contains(&thresholds.len()) {
            return Err(reader.invalid("thresholds"));
        }
        let entries = reader.list(|reader| {
            Ok(Entry { edge: read_edge(reader, vertices)?, count: reader.take()? })
        })?;
        Ok(Self { entries, thresholds })
    }
}

pub(super) fn write_edge(writer: &mut Writer, edge: Edge) {
    writer.put([edge.u, edge.v]);
    writer.put(edge.weight);
}

pub(super) fn read_edge(reader: &mut Reader<'_>, vertices: u32) -> Result<Edge, Error> {
    let ([u, v], weight): ([u32; 2], i64) = (reader.take()?, reader.take()?);
    let is_valid = u < v && v < vertices && (-MAX_WEIGHT..=MAX_WEIGHT).contains(&weight);
    is_valid.then_some(Edge::new(u, v, weight)).ok_or_else(|| reader.invalid("edges"))
}

/// The most edges a vertex, at least one, at which no more than `target` are kept.
fn depth_within(target: usize, heavy: &[[u16; 2]], spread: Option<&[[u16; 2]]>) -> usize {
    // The last place stands for all beyond it.
    let deepest = usize::from(u16::MAX - 1).min(heavy.len());
    let mut kept_from = vec![0_u32; deepest + 1];
    for (index, places) in heavy.iter().enumerate() {
        let best = |places: &[u16; 2]| usize::from(places[0].min(places[1])) + 1;
        let by_chance = spread.map_or(usize::MAX, |spread| best(&spread[index]) * HEAVY_PER_SPREAD);
        kept_from.get_mut(best(places).min(by_chance)).into_iter().for_each(|count| *count += 1);
    }
    let totals = kept_from.iter().scan(0, |total, &count| {
        *total += count as usize;
        Some(*total)
    });
    (totals.take_while(|&total| total <= target).count() - 1).max(1)
}

/// The entries at each vertex, as twice their index plus the side that the vertex is on.
struct Lists {
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    fn new(entries: &[Entry], vertices: usize) -> Self {
        let all_ends = || entries.iter().flat_map(|entry| [entry.edge.u, entry.edge.v]);
        let mut starts = vec![0_u32; vertices + 1];
        all_ends().for_each(|vertex| starts[vertex as usize] += 1);
        (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut ends = vec![0; 2 * entries.len()];
        for (vertex, end) in all_ends().zip(0..) {
            starts[vertex as usize] -= 1;
            ends[starts[vertex as usize] as usize] = end;
        }
        Self { starts, ends }
    }

    /// Each entry's place at each of its ends, from 0 for the greatest key.
    fn places(&mut self, entries: &[Entry], key: impl Fn(Edge) -> u64) -> Vec<[u16; 2]> {
        let keys: Vec<u64> = entries.iter().map(|entry| key(entry.edge)).collect();
        let mut places = vec![[0; 2]; entries.len()];
        for span in self.starts.windows(2) {
            let list = &mut self.ends[span[0] as usize..span[1] as usize];
            list.sort_unstable_by_key(|&end| !keys[end as usize / 2]);
            for (place, &end) in list.iter().enumerate() {
                places[end as usize / 2][end as usize % 2] = place.try_into().unwrap_or(u16::MAX);
            }
        }
        places
    }
}

//! Exact net counts of pairs: a sorted list, and a log of what has come since it was sorted.

use rayon::prelude::*;
use sketch_hash::batch::{Backend, ones, those};
use sketch_primitives::Update;

use crate::merge::List;
use crate::sort::sort;

/// Pairs are judged in blocks, with a bit of one word for each.
pub(crate) const BLOCK: usize = 64;
/// Edges are filtered in chunks of this many, each on one thread.
const CHUNK: usize = 1 << 16;

/// A pair as one number that sorts as the pair does. The smaller end comes first.
#[inline(always)]
pub(crate) fn key([low, high]: [u32; 2]) -> u64 {
    u64::from(low) << 32 | u64::from(high)
}

#[inline(always)]
pub(crate) fn ends(key: u64) -> [u32; 2] {
    [(key >> 32) as u32, key as u32]
}

#[inline(always)]
pub(crate) fn key_of(update: Update) -> u64 {
    key([update.u.min(update.v), update.u.max(update.v)])
}

pub(crate) fn update_of(key: u64, delta: i32) -> Update {
    let [u, v] = ends(key);
    Update { u, v, delta }
}

/// A pair's net count is the sum of what all four lists say of it, modulo 2³².
///
/// Once settled, `inserted` is empty, `edges` has just the pairs whose count is positive, and
/// `wide` is sorted and has just what a byte cannot hold: negative counts, and the part above 255.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) edges: Vec<[u32; 2]>,
    repeats: Vec<u8>,
    inserted: Vec<u64>,
    wide: Vec<Update>,
    /// The length of `wide` when it was last settled.
    settled_wide: usize,
    /// The entries of `wide` that may take two places once settled.
    doubles: usize,
}

impl Counts {
    /// The places taken, in units of one edge. Settling never raises it.
    pub(crate) fn load(&self) -> usize {
        self.edges.len() + self.inserted.len() + self.wide.len() + self.doubles
    }

    pub(crate) fn bytes(&self) -> usize {
        self.edges.len() * 9 + size_of_val(&*self.inserted) + size_of_val(&*self.wide)
    }

    /// The number of updates in the log.
    pub(crate) fn unsettled(&self) -> usize {
        self.inserted.len() + self.wide.len() - self.settled_wide
    }

    /// Logs one insertion of each key.
    #[inline(always)]
    pub(crate) fn insert(&mut self, keys: impl Iterator<Item = u64>) {
        self.inserted.extend(keys);
    }

    pub(crate) fn add(&mut self, key: u64, delta: i32) {
        self.wide.push(update_of(key, delta));
        self.doubles += 1;
    }

    /// The settled pairs. One with a count above 255 comes twice.
    pub(crate) fn listed(&self) -> impl Iterator<Item = [u32; 2]> {
        self.edges.iter().copied().chain(self.wide.iter().map(|pair| [pair.u, pair.v]))
    }

    /// One of the [`Self::listed`] pairs, by its index below [`Self::entries`].
    pub(crate) fn entry(&self, index: usize) -> [u32; 2] {
        self.edges.get(index).copied().unwrap_or_else(|| {
            let Update { u, v, .. } = self.wide[index - self.edges.len()];
            [u, v]
        })
    }

    pub(crate) fn entries(&self) -> usize {
        self.edges.len() + self.settled_wide
    }

    /// The settled pairs whose count does not fit a byte.
    pub(crate) fn wide(&self) -> &[Update] {
        &self.wide
    }

    /// The count of a pair, once settled.
    pub(crate) fn get(&self, pair: u64) -> i32 {
        let narrow = self.edges.binary_search_by_key(&pair, |&edge| key(edge));
        let wide = self.wide.binary_search_by_key(&pair, |&update| key_of(update));
        let narrow = narrow.map_or(0, |index| i32::from(self.repeats[index]));
        narrow + wide.map_or(0, |index| self.wide[index].delta)
    }

    /// Empties the log into the sorted lists.
    pub(crate) fn settle(&mut self) {
        while self.unsettled() > 0 {
            self.merge_inserted();
            self.merge_wide();
        }
    }

    /// Gives back the memory of the log and of dropped pairs.
    pub(crate) fn shrink(&mut self) {
        self.edges.shrink_to_fit();
        self.repeats.shrink_to_fit();
        self.inserted.shrink_to_fit();
        self.wide.shrink_to_fit();
    }

    fn merge_inserted(&mut self) {
        sort(&mut self.inserted);
        let (old, total) = (self.edges.len(), self.edges.len() + self.inserted.len());
        self.edges.reserve_exact(total - old);
        self.repeats.reserve_exact(total - old);
        // The first touch of a page is slow, so the threads share that too.
        self.edges.par_extend(rayon::iter::repeat_n([0; 2], total - old).with_min_len(CHUNK));
        self.repeats.resize(total, 0);
        let list = List { edges: &mut self.edges, repeats: &mut self.repeats };
        let length = list.merge(old, &self.inserted, &mut self.wide, rayon::current_num_threads());
        self.edges.truncate(length);
        self.repeats.truncate(length);
        self.inserted.clear();
    }

    /// A pair that turns out to be an edge, and is not listed as one, goes back to the log.
    fn merge_wide(&mut self) {
        self.wide.par_sort_unstable_by_key(|pair| key([pair.u, pair.v]));
        self.wide.dedup_by(|later, first| {
            let is_same = (later.u, later.v) == (first.u, first.v);
            first.delta = first.delta.wrapping_add(if is_same { later.delta } else { 0 });
            is_same
        });
        let Self { edges, repeats, inserted, wide, .. } = self;
        let (mut at, mut any_left) = (0, false);
        wide.retain_mut(|change| {
            let pair = key_of(*change);
            at += gallop(&edges[at..], pair);
            if edges.get(at).is_some_and(|&edge| key(edge) == pair) {
                let count = change.delta.wrapping_add(repeats[at].into());
                repeats[at] = count.clamp(0, 255) as u8;
                change.delta = count - i32::from(repeats[at]);
                any_left |= count <= 0;
            } else if change.delta > 0 {
                inserted.push(pair);
                change.delta -= 1;
            }
            change.delta != 0
        });
        if any_left {
            let kept = compact(edges, repeats, |_, repeats| those(repeats, |&count| count > 0));
            edges.truncate(kept);
            repeats.truncate(kept);
        }
        self.mark_settled();
    }

    fn mark_settled(&mut self) {
        self.settled_wide = self.wide.len();
        self.doubles = self.wide.iter().filter(|pair| pair.delta < 0).count();
    }

    /// Forgets the settled pairs that fail `keep`, which judges a block of them.
    pub(crate) fn retain(&mut self, keep: impl Fn(&[[u32; 2]]) -> u64 + Sync) {
        // What a wave keeps is moved up while it is still in the cache.
        let (wave, mut kept) = (CHUNK * rayon::current_num_threads(), 0);
        for first in (0..self.edges.len()).step_by(wave) {
            let wave = first..self.edges.len().min(first + wave);
            let edges = self.edges[wave.clone()].par_chunks_mut(CHUNK);
            let chunks = edges.zip(self.repeats[wave].par_chunks_mut(CHUNK));
            let lengths = chunks.map(|(edges, repeats)| {
                compact(
                    edges,
                    repeats,
                    #[inline(always)]
                    |edges, _| keep(edges),
                )
            });
            for (start, length) in (first..).step_by(CHUNK).zip(lengths.collect::<Vec<_>>()) {
                self.edges.copy_within(start..start + length, kept);
                self.repeats.copy_within(start..start + length, kept);
                kept += length;
            }
        }
        self.edges.truncate(kept);
        self.repeats.truncate(kept);
        self.wide.retain(|pair| keep(&[[pair.u, pair.v]]) == 1);
        self.mark_settled();
    }

    /// Removes up to `limit` settled entries. Their deltas add up to the counts.
    pub(crate) fn pop(&mut self, limit: usize) -> Vec<Update> {
        let batch = if self.wide.is_empty() {
            let start = self.edges.len().saturating_sub(limit);
            let pairs = self.edges.drain(start..).zip(self.repeats.drain(start..));
            pairs.map(|([u, v], count)| Update { u, v, delta: count.into() }).collect()
        } else {
            self.wide.split_off(self.wide.len().saturating_sub(limit))
        };
        self.settled_wide = self.wide.len();
        self.shrink();
        batch
    }

    /// Each pair whose net count is not zero, in order. It sorts a copy of the log.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Update> {
        let (mut inserted, mut logged) =
            (self.inserted.clone(), self.wide[self.settled_wide..].to_vec());
        sort(&mut inserted);
        logged.sort_unstable_by_key(|&pair| key_of(pair));
        let entry = |pair: Update| (key_of(pair), pair.delta);
        let narrow = self.edges.iter().zip(&self.repeats);
        let narrow = narrow.map(|(&edge, &count)| (key(edge), i32::from(count)));
        let wide = self.wide[..self.settled_wide].iter().copied().map(entry);
        let log = sum(inserted.into_iter().map(|pair| (pair, 1)), logged.into_iter().map(entry));
        sum(narrow, sum(wide, log)).map(|(pair, count)| update_of(pair, count))
    }
}

/// The sums of two ascending lists by key, without those that come to zero.
fn sum(
    first: impl Iterator<Item = (u64, i32)>,
    second: impl Iterator<Item = (u64, i32)>,
) -> impl Iterator<Item = (u64, i32)> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    let sums = std::iter::from_fn(move || {
        let pair = first.peek().into_iter().chain(second.peek()).map(|entry| entry.0).min()?;
        let mut count = 0_i32;
        while let Some((_, delta)) =
            first.next_if(|entry| entry.0 == pair).or_else(|| second.next_if(|e| e.0 == pair))
        {
            count = count.wrapping_add(delta);
        }
        Some((pair, count))
    });
    sums.filter(|&(_, count)| count != 0)
}

/// The number of edges before `pair`, in time that grows with that number alone.
#[inline]
fn gallop(edges: &[[u32; 2]], pair: u64) -> usize {
    let mut end = 8;
    while end < edges.len() && key(edges[end]) < pair {
        end *= 4;
    }
    edges[..end.min(edges.len())].partition_point(|&edge| key(edge) < pair)
}

/// Moves the edges to keep to the front, and says how many they are. `keep` judges a block.
fn compact(
    edges: &mut [[u32; 2]],
    repeats: &mut [u8],
    keep: impl Fn(&[[u32; 2]], &[u8]) -> u64,
) -> usize {
    Backend::best().run(
        #[inline(always)]
        || {
            let mut kept = 0;
            for start in (0..edges.len()).step_by(BLOCK) {
                let block = start..edges.len().min(start + BLOCK);
                for index in ones(keep(&edges[block.clone()], &repeats[block])) {
                    (edges[kept], repeats[kept]) = (edges[start + index], repeats[start + index]);
                    kept += 1;
                }
            }
            kept
        },
    )
}

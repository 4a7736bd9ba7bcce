//! The edge table: exact net counts of the pairs whose hash is under a threshold.
//!
//! The threshold starts at "all" and drops when the table is full, as in a theta sketch. Each
//! shard takes its updates in stream order, so threads and batch sizes change nothing.

use rayon::prelude::*;
use sketch_hash::Seed;
use sketch_hash::batch::{Backend, Hash64, for_each_below};
use sketch_primitives::Update;

use super::shard::{ALL_RANKS, Entry, Shard, load_limit, rank};

const SHARD_BITS: u32 = 6;
pub(super) const SHARDS: usize = 1 << SHARD_BITS;
const CHUNK: usize = 1 << 14;

pub(super) const LEAST_SLOTS: u32 = 16;

#[derive(Debug)]
pub(crate) struct Table {
    hash: Hash64,
    shards: Vec<Shard>,
    chunks: Vec<Chunk>,
}

impl Table {
    /// The most updates that one call takes.
    pub(super) const BATCH: usize = 8 * CHUNK;

    pub(super) fn new(shard_slots: u32, seed: Seed) -> Self {
        let shards = (0..SHARDS).map(|_| Shard::new(shard_slots)).collect();
        Self { hash: Hash64::new(seed), shards, chunks: Vec::new() }
    }

    pub(super) fn bytes_for(shard_slots: u32) -> u128 {
        u128::from(shard_slots) * (SHARDS * size_of::<Entry>()) as u128
    }

    pub(super) fn slots_in(bytes: u128) -> u32 {
        (bytes / Self::bytes_for(1)).clamp(LEAST_SLOTS.into(), u32::MAX.into()) as u32
    }

    pub(super) fn pairs_in(shard_slots: u32) -> u64 {
        (load_limit(shard_slots as usize) * SHARDS) as u64
    }

    /// Twice the mean load of a complete graph, past which more slots are of no use.
    pub(super) fn slots_for_all_pairs(vertices: u32) -> u32 {
        Self::slots_in(u128::from(vertices).pow(2) * size_of::<Entry>() as u128).saturating_add(64)
    }

    pub(crate) fn len(&self) -> u64 {
        self.shards.iter().map(|shard| shard.len() as u64).sum()
    }

    pub(super) fn bytes(&self) -> u64 {
        self.shards.iter().map(|shard| shard.bytes() as u64).sum()
    }

    pub(crate) fn shrink(&mut self) {
        self.shards.iter_mut().for_each(Shard::shrink);
    }

    /// Whether no pair has been dropped.
    pub(crate) fn is_whole(&self) -> bool {
        self.thresholds().all(|threshold| threshold == ALL_RANKS)
    }

    pub(crate) fn thresholds(&self) -> impl Iterator<Item = u32> {
        self.shards.iter().map(Shard::threshold)
    }

    pub(crate) fn lower_thresholds(&mut self, thresholds: impl Iterator<Item = u32>) {
        self.shards.iter_mut().zip(thresholds).for_each(|(shard, to)| shard.lower_threshold(to));
    }

    /// The net count of a pair, if the table knows it.
    pub(super) fn get(&self, u: u32, v: u32) -> Option<i32> {
        let key = key(self.hash, u, v);
        self.shards[shard_of(key)].get(key)
    }

    /// Each shard's pairs with their net counts, the smaller end first.
    pub(crate) fn shards(&self) -> impl Iterator<Item = impl Iterator<Item = Update>> {
        self.shards.iter().map(|shard| {
            shard.entries().map(|Entry { key, count }| {
                let pair = self.hash.invert(key);
                Update { u: pair as u32, v: (pair >> 32) as u32, delta: count }
            })
        })
    }

    /// Adds a batch if all of it fits, and otherwise changes nothing.
    pub(super) fn try_add(&mut self, batch: &[Update]) -> bool {
        let chunks = sort(&mut self.chunks, self.hash, batch, ALL_RANKS);
        let add = |(number, shard): (usize, &mut Shard)| {
            let mut added = 0;
            for entries in chunks.iter().map(|chunk| chunk.of(number)) {
                let taken = shard.add_while_room(entries);
                added += taken;
                if taken < entries.len() {
                    return (added, false);
                }
            }
            (added, true)
        };
        let progress: Vec<(usize, bool)> =
            self.shards.par_iter_mut().enumerate().map(add).collect();
        if progress.iter().all(|&(_, finished)| finished) {
            return true;
        }
        // Going back the way that it came, a shard never holds more than it has held.
        for (number, (shard, (added, _))) in self.shards.iter_mut().zip(progress).enumerate() {
            let entries = chunks.iter().flat_map(|chunk| chunk.of(number)).take(added);
            let mut undo: Vec<_> = entries
                .map(|&entry| Entry { count: entry.count.wrapping_neg(), ..entry })
                .collect();
            undo.reverse();
            shard.add_while_room(&undo);
        }
        false
    }

    /// Adds updates, dropping pairs as it must.
    pub(crate) fn add_sampling(&mut self, updates: &[Update]) {
        for batch in updates.chunks(Self::BATCH) {
            let highest = self.thresholds().max().unwrap_or(0);
            let chunks = sort(&mut self.chunks, self.hash, batch, highest);
            self.shards.par_iter_mut().enumerate().for_each(|(number, shard)| {
                chunks.iter().for_each(|chunk| shard.add_sampling(chunk.of(number)));
            });
        }
    }

    /// Adds another table with the same seed. A pair stays known only if both know it.
    pub(super) fn merge(&mut self, other: &Self) {
        self.shards.par_iter_mut().zip(&other.shards).for_each(|(ours, theirs)| {
            ours.lower_threshold(theirs.threshold());
            // In slot order the entries would pile up at one end of a smaller table.
            let mut entries: Vec<Entry> = theirs.entries().collect();
            entries.sort_unstable_by_key(|entry| rank(entry.key));
            ours.add_sampling(&entries);
        });
    }
}

#[inline(always)]
fn key(hash: Hash64, u: u32, v: u32) -> u64 {
    hash.of(u64::from(u.max(v)) << 32 | u64::from(u.min(v)))
}

#[inline(always)]
fn shard_of(key: u64) -> usize {
    (key >> (64 - SHARD_BITS)) as usize
}

/// Sorts by shard the updates that rank below `threshold`.
fn sort<'a>(
    chunks: &'a mut Vec<Chunk>,
    hash: Hash64,
    batch: &[Update],
    threshold: u32,
) -> &'a [Chunk] {
    let count = batch.len().div_ceil(CHUNK);
    chunks.resize_with(chunks.len().max(count), Chunk::default);
    chunks.par_iter_mut().zip(batch.par_chunks(CHUNK)).for_each(|(chunk, updates)| {
        Backend::best().run(
            #[inline(always)]
            || chunk.fill(hash, updates, threshold),
        );
    });
    &chunks[..count]
}

/// Some updates as entries, a list for each shard. Keys spread evenly unless a few pairs make up
/// the batch, so a list that such a batch stretched is shrunk again.
#[derive(Debug)]
struct Chunk([Vec<Entry>; SHARDS]);

impl Default for Chunk {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }
}

impl Chunk {
    fn of(&self, shard: usize) -> &[Entry] {
        &self.0[shard]
    }

    #[inline(always)]
    fn fill(&mut self, hash: Hash64, updates: &[Update], threshold: u32) {
        let usual = (updates.len() / SHARDS * 5 / 4).max(8);
        for list in &mut self.0 {
            list.clear();
            list.shrink_to(CHUNK / SHARDS * 5 / 4);
            list.reserve_exact(usual);
        }
        let (mut keys, mut ranks) = ([0; 256], [0; 256]);
        for block in updates.chunks(256) {
            for ((update, key_slot), rank_slot) in block.iter().zip(&mut keys).zip(&mut ranks) {
                *key_slot = key(hash, update.u, update.v);
                *rank_slot = if update.u == update.v { ALL_RANKS } else { rank(*key_slot) };
            }
            for_each_below(
                &ranks[..block.len()],
                threshold,
                #[inline(always)]
                |at| {
                    self.0[shard_of(keys[at])].push(Entry { key: keys[at], count: block[at].delta })
                },
            );
        }
    }
}

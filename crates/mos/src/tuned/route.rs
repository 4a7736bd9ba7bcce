//! Sorting a batch of updates by the shard that owns each end.
//!
//! Each shard owns its vertices' share of every table. So threads never write to the same memory,
//! the sums do not depend on how many there are, and one shard's work stays in the cache.

use rayon::prelude::*;
use sketch_hash::batch::{Aligned, Backend, prefetch, prefetch_all};
use sketch_primitives::Update;

use super::partition::SHARD_BITS;
use super::{HalfEdges, Partition, SHARDS};

/// The updates that one thread sorts at a time. Their half-edges take 256 KiB, within L2.
const CHUNK: usize = 1 << 14;

/// A record has room for one signed digit of a delta, in this base.
const BASE: i32 = 1 << (SHARD_BITS - 1);

/// A half-edge in 8 bytes: the owner's seat with a digit in place of the shard, and the
/// neighbour's seat.
type Record = [u32; 2];

/// Turns each update into two half-edges and sorts them by shard. It reuses its buffers.
#[derive(Debug)]
pub(super) struct Router {
    partition: Partition,
    chunks: Vec<Chunk>,
    filled: usize,
    /// What the records' digits stand for: a power of [`BASE`].
    unit: i32,
}

impl Router {
    /// The most updates in one batch.
    pub(super) const BATCH: usize = 8 * CHUNK;

    pub(super) const fn new(partition: Partition) -> Self {
        Self { partition, chunks: Vec::new(), filled: 0, unit: 1 }
    }

    pub(super) const fn partition(&self) -> Partition {
        self.partition
    }

    /// Sorts `updates` a batch at a time, and lends each sorted batch to `apply`. A large delta
    /// comes in parts, in batches of their own.
    pub(super) fn route(
        &mut self,
        updates: &[Update],
        backend: Backend,
        mut apply: impl FnMut(&Self),
    ) {
        for batch in updates.chunks(Self::BATCH) {
            self.unit = 1;
            let mut rest = self.sort(batch, backend);
            apply(self);
            while !rest.is_empty() {
                self.unit *= BASE;
                rest = self.sort(&rest, backend);
                apply(self);
            }
        }
    }

    /// Sorts the last digit of each delta, and returns the updates with the digits that are left.
    fn sort(&mut self, batch: &[Update], backend: Backend) -> Vec<Update> {
        self.filled = batch.len().div_ceil(CHUNK);
        if self.chunks.len() < self.filled {
            self.chunks.resize_with(self.filled, Chunk::default);
        }
        let partition = self.partition;
        let sort = |(chunk, updates): (&mut Chunk, &[Update])| {
            backend.run(
                #[inline(always)]
                || chunk.sort(partition, updates),
            )
        };
        if self.chunks.par_iter_mut().zip(batch.par_chunks(CHUNK)).map(sort).min() != Some(false) {
            return Vec::new();
        }
        let rest = batch.iter().map(|&update| Update { delta: update.delta / BASE, ..update });
        rest.filter(|update| update.delta != 0).collect()
    }

    /// Shows `visit` the current batch's half-edges that `shard` owns.
    #[inline(always)]
    pub(super) fn for_each_block(&self, shard: u32, mut visit: impl FnMut(&HalfEdges)) {
        const BLOCK: usize = HalfEdges::BLOCK;
        let mut runs = self.chunks[..self.filled].iter().map(|chunk| chunk.of(shard)).peekable();
        let (mut run, mut records): (&[Record], _) = (&[], Aligned([[0; 2]; BLOCK]));
        let mut block = HalfEdges::EMPTY;
        loop {
            block.len = 0;
            while block.len < BLOCK {
                if run.is_empty() {
                    let Some(next) = runs.next() else { break };
                    run = next;
                    runs.peek()
                        .into_iter()
                        .for_each(|after| prefetch_all(&after[..after.len().min(512)]));
                }
                let (taken, rest) = run.split_at(run.len().min(BLOCK - block.len));
                records[block.len..][..taken.len()].copy_from_slice(taken);
                (run, block.len) = (rest, block.len + taken.len());
            }
            if block.len == 0 {
                return;
            }
            records[block.len..].fill([0; 2]);
            for (at, &[owner, neighbour]) in records.iter().enumerate() {
                let digit = (owner as i32) << (32 - SHARD_BITS) >> (32 - SHARD_BITS);
                block.owners[at] = owner & !(SHARDS - 1) | shard;
                block.neighbours[at] = neighbour;
                block.deltas[at] = digit.wrapping_mul(self.unit);
            }
            visit(&block);
        }
    }
}

#[derive(Debug, Default)]
struct Chunk {
    blocks: Vec<HalfEdges>,
    starts: Vec<u32>,
    records: Vec<Record>,
}

impl Chunk {
    #[inline(always)]
    fn of(&self, shard: u32) -> &[Record] {
        let shard = shard as usize;
        &self.records[self.starts[shard] as usize..self.starts[shard + 1] as usize]
    }

    /// A counting sort, whose memory does not depend on how skewed the batch is. Returns whether
    /// every delta fitted a digit.
    #[inline(always)]
    fn sort(&mut self, partition: Partition, updates: &[Update]) -> bool {
        self.blocks.resize(updates.len().div_ceil(HalfEdges::BLOCK), HalfEdges::EMPTY);
        // Each end has its own counters, so that their increments do not wait for each other.
        let mut next = [[0_u32; SHARDS as usize]; 2];
        for (block, updates) in self.blocks.iter_mut().zip(updates.chunks(HalfEdges::BLOCK)) {
            block.load(partition, updates);
            for (u, v) in block.owners.iter().zip(&block.neighbours).take(block.len) {
                next[0][(u % SHARDS) as usize] += 1;
                next[1][(v % SHARDS) as usize] += 1;
            }
        }
        self.starts.clear();
        let mut filled = 0;
        for shard in 0..SHARDS as usize {
            self.starts.push(filled);
            for end in &mut next {
                filled += std::mem::replace(&mut end[shard], filled);
            }
        }
        self.starts.push(filled);

        self.records.resize(filled as usize, [0; 2]);
        let (records, mut magnitudes) = (&mut self.records[..], 0);
        let mut digits = Aligned([0; HalfEdges::BLOCK]);
        for block in &self.blocks {
            for (digit, delta) in digits.iter_mut().zip(&block.deltas) {
                magnitudes |= delta.unsigned_abs();
                *digit = (delta % BASE) as u32 % SHARDS;
            }
            let ends = block.owners.iter().zip(&block.neighbours);
            for ((&u, &v), &digit) in ends.zip(&*digits).take(block.len) {
                for (next, (owner, neighbour)) in next.iter_mut().zip([(u, v), (v, u)]) {
                    let slot = &mut next[(owner % SHARDS) as usize];
                    let at = *slot as usize;
                    *slot += 1;
                    // The hardware cannot follow this many streams.
                    prefetch(records, at + 16);
                    records[at] = [owner & !(SHARDS - 1) | digit, neighbour];
                }
            }
        }
        magnitudes < BASE as u32
    }
}

//! Adding blocks of half-edges to the second phase's vectors.

use mos::tuned::{HalfEdges, SHARDS};
use sketch_field::lanes::Symbol;
use sketch_hash::batch::{Aligned, for_each_below, prefetch};
use snr::projected::Columns;

use super::geometry::Geometry;

const BLOCK: usize = HalfEdges::BLOCK;

/// A vector is fetched this many half-edges before it is added to.
const DISTANCE: usize = 12;

/// A half-edge in reach.
#[derive(Clone, Copy)]
struct Waiting {
    vector: usize,
    /// Where the vector's symbols start.
    start: usize,
    neighbour: u32,
    delta: i32,
}

/// The vectors of one shard or of all, and the half-edges that wait to be added to them.
pub(super) struct Adder<'a, S> {
    geometry: &'a Geometry,
    columns: &'a Columns<S>,
    shard: Option<u32>,
    symbols: &'a mut [S],
    totals: &'a mut [u32],
    waiting: Vec<Waiting>,
}

impl<'a, S: Symbol> Adder<'a, S> {
    /// With a `shard`, blocks hold the half-edges that it owns. Without one, `symbols` and `totals`
    /// are those of all shards, and each update is added from both ends.
    pub(super) fn new(
        geometry: &'a Geometry,
        columns: &'a Columns<S>,
        shard: Option<u32>,
        symbols: &'a mut [S],
        totals: &'a mut [u32],
    ) -> Self {
        Self { geometry, columns, shard, symbols, totals, waiting: Vec::new() }
    }

    /// Adds `block`, but for a few half-edges that wait for the next. The last call must have none.
    #[inline(always)]
    pub(super) fn add(&mut self, block: Option<&HalfEdges>) {
        let fetched = self.waiting.len();
        let kept = block.map_or(0, |_| DISTANCE);
        if let Some(block) = block {
            self.select(block);
        }
        let ready = self.waiting.len().saturating_sub(kept);
        // Fetching runs ahead of adding, and at its pace, so that memory and arithmetic overlap.
        for at in fetched..ready + DISTANCE {
            if let Some(&later) = self.waiting.get(at) {
                self.fetch(later);
            }
            if let Some(earlier) = at.checked_sub(DISTANCE) {
                let Waiting { vector, start, neighbour, delta } = self.waiting[earlier];
                self.totals[vector] = self.totals[vector].wrapping_add_signed(delta);
                self.columns.add(&mut self.symbols[start..], neighbour, delta.into());
            }
        }
        self.waiting.drain(..ready);
    }

    /// Queues the half-edges that are in reach.
    #[inline(always)]
    fn select(&mut self, block: &HalfEdges) {
        let geometry = *self.geometry;
        let HalfEdges { len, owners, neighbours, deltas, .. } = block;
        let [mut near_groups, mut far_groups, mut slots, mut far_buckets] =
            [Aligned([0; BLOCK]); 4];
        geometry.locate(owners, &mut near_groups, &mut slots);
        geometry.locate(neighbours, &mut far_groups, &mut far_buckets);
        for (slot, &far_bucket) in slots.iter_mut().zip(&*far_buckets) {
            *slot = geometry.slot(*slot, far_bucket);
        }
        slots[*len..].fill(u32::MAX);

        let first_group = self.shard.unwrap_or(0) * (geometry.dimensions.groups / SHARDS);
        for_each_below(
            &*slots,
            geometry.dimensions.reach,
            #[inline(always)]
            |at| {
                let (owner, neighbour, slot) = (owners[at], neighbours[at], slots[at]);
                if self.shard.is_some() {
                    self.queue(0, near_groups[at] - first_group, slot, neighbour, deltas[at]);
                } else {
                    self.queue(owner % SHARDS, near_groups[at], slot, neighbour, deltas[at]);
                    self.queue(neighbour % SHARDS, far_groups[at], slot, owner, deltas[at]);
                }
            },
        );
    }

    /// `shard` and `group` count from the first that are held here.
    #[inline(always)]
    fn queue(&mut self, shard: u32, group: u32, slot: u32, neighbour: u32, delta: i32) {
        let vector = group as usize * self.geometry.dimensions.reach as usize + slot as usize;
        let start = vector * self.columns.length() + shard as usize * Columns::<S>::SLACK;
        self.waiting.push(Waiting { vector, start, neighbour, delta });
    }

    #[inline(always)]
    fn fetch(&self, Waiting { vector, start, .. }: Waiting) {
        prefetch(self.totals, vector);
        // Adding touches whole chunks, each as long as a cache line but seldom starting on one.
        let line = Columns::<S>::SLACK;
        let (mut next, end) = (start, start + self.columns.length().next_multiple_of(line));
        while next < end {
            prefetch(self.symbols, next);
            next += line;
        }
        prefetch(self.symbols, end - 1);
    }
}

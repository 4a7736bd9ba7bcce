//! A built stream, whose updates are computed from their positions.
//!
//! Each update has a slot: first the insertions of the passing edges, then the lasting edges,
//! then the deletions. A shuffled stream visits the slots in a keyed order.

use std::hint::select_unpredictable;
use std::ops::Range;

use sketch_hash::{Seed, mix64};
use sketch_primitives::{Edge, Update};

use super::Order;
use super::block::{nth_pair, pair_count};
use super::ids::Numbering;
use super::permutation::Permutation;
use super::stage::{Picked, STAGE_SLOTS, stages};
use super::union::Union;

/// The most updates in a batch from [`Batches`].
pub(super) const BATCH_SLOTS: u64 = 1 << 16;

/// How often a churn edge is drawn again when the graph already has it.
const CHURN_DRAWS: usize = 32;

/// A stream that can be replayed at will. [`Recipe::build`](super::Recipe::build) makes one.
#[derive(Clone, Debug)]
pub struct Generator {
    pub(super) vertex_count: u32,
    pub(super) edge_count: u64,
    pub(super) update_count: u64,
    pub(super) max_matching: Option<u32>,
    /// The final graph in the first `lasting_slots` slots, then the deleted blocks.
    pub(super) edges: Union,
    pub(super) lasting_slots: u64,
    pub(super) copies: u64,
    pub(super) churn: u64,
    pub(super) numbering: Numbering,
    pub(super) order: Order,
    pub(super) seed: Seed,
}

impl Generator {
    /// Every id is below this.
    #[must_use]
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// The number of distinct edges in the final graph.
    #[must_use]
    pub fn edge_count(&self) -> u64 {
        self.edge_count
    }

    /// The exact number of updates in the stream.
    #[must_use]
    pub fn update_count(&self) -> u64 {
        self.update_count
    }

    /// The size of the final graph's maximum matching, if the construction proves it.
    #[must_use]
    pub fn max_matching(&self) -> Option<u32> {
        self.max_matching
    }

    /// Whether the final graph has this edge. It takes a few hashes.
    #[must_use]
    pub fn contains(&self, u: u32, v: u32) -> bool {
        u != v && u.max(v) < self.vertex_count && {
            let places = Edge::new(self.numbering.place(u), self.numbering.place(v));
            self.edges.contains(places.ends(), self.lasting_slots)
        }
    }

    /// The final graph's edges, each once. This skips the churn, so it beats a replay.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        let places = self.edges.edges(0..self.lasting_slots);
        places.map(|(low, high)| Edge::new(self.numbering.id(low), self.numbering.id(high)))
    }

    /// The stream from its start, in batches.
    #[must_use]
    pub fn batches(&self) -> Batches<'_> {
        let passing = self.edges.slot_count() - self.lasting_slots + self.churn;
        let lasting = passing..passing + self.copies * self.lasting_slots;
        let slot_count = lasting.end + passing;
        let shuffle = Permutation::new(slot_count, self.seed.derive("order"));
        Batches {
            generator: self,
            positions: 0..slot_count,
            lasting,
            shuffle: (self.order == Order::Shuffled).then_some(shuffle),
            churn_pairs: Permutation::new(pair_count(self.vertex_count), self.seed.derive("churn")),
        }
    }

    /// Replays the stream into `visit`.
    pub fn for_each_batch(&self, mut visit: impl FnMut(&[Update])) {
        self.batches().for_each(|batch| visit(&batch));
    }

    /// The stream from its start, one update at a time.
    pub fn updates(&self) -> impl Iterator<Item = Update> + '_ {
        self.batches().flatten()
    }
}

/// One replay of a [`Generator`], in batches of up to 65536 updates. No batch is empty.
#[derive(Clone, Debug)]
pub struct Batches<'a> {
    generator: &'a Generator,
    positions: Range<u64>,
    /// The slots of the final graph. As many come after them as before.
    lasting: Range<u64>,
    shuffle: Option<Permutation>,
    churn_pairs: Permutation,
}

impl Iterator for Batches<'_> {
    type Item = Vec<Update>;

    fn next(&mut self) -> Option<Vec<Update>> {
        while !self.positions.is_empty() {
            let start = self.positions.start;
            let end = self.positions.end.min(start + BATCH_SLOTS);
            self.positions.start = end;
            let mut batch = Vec::with_capacity((end - start) as usize);
            stages(start..end).for_each(|positions| self.append(positions, &mut batch));
            if !batch.is_empty() {
                return Some(batch);
            }
        }
        None
    }
}

impl Batches<'_> {
    fn append(&self, positions: Range<u64>, batch: &mut Vec<Update>) {
        let mut slots = [0; STAGE_SLOTS];
        let slots = &mut slots[..(positions.end - positions.start) as usize];
        slots.iter_mut().zip(positions.clone()).for_each(|(slot, position)| *slot = position);
        if let Some(shuffle) = &self.shuffle {
            shuffle.apply_each(slots);
        }
        let (edges, deltas) = (self.edges(slots), self.deltas(slots, positions.start));

        let Generator { ref numbering, copies, .. } = *self.generator;
        for ((&slot, edge), delta) in slots.iter().zip(edges).zip(deltas) {
            let Some((low, high)) = edge else { continue };
            // The two copies of an edge have adjacent slots, and get opposite directions.
            let index = slot.wrapping_sub(self.lasting.start);
            let coin = mix64(index >> (copies - 1)) ^ (index & (copies - 1));
            let swap = (low ^ high) * (coin & 1) as u32;
            batch.push(Update { u: numbering.id(low ^ swap), v: numbering.id(high ^ swap), delta });
        }
    }

    fn edges(&self, slots: &[u64]) -> [Option<(u32, u32)>; STAGE_SLOTS] {
        let Generator { edges: ref union, lasting_slots, copies, churn, .. } = *self.generator;
        // Each slot's edge has a number: first those of the union, then the churn.
        let mut numbers = [0; STAGE_SLOTS];
        for (number, &slot) in numbers.iter_mut().zip(slots) {
            let lasting = slot.wrapping_sub(self.lasting.start) >> (copies - 1);
            let passing = lasting_slots + slot.min(slot.wrapping_sub(self.lasting.end));
            *number = select_unpredictable(self.lasting.contains(&slot), lasting, passing);
        }
        let numbers = &numbers[..slots.len()];
        let mut edges = [None; STAGE_SLOTS];
        union.look_up(numbers, &mut edges);

        let pairs = pair_count(self.generator.vertex_count);
        let mut picked = Picked::within(numbers, union.slot_count()..union.slot_count() + churn);
        let (lanes, draws) = picked.parts();
        draws.iter_mut().filter(|draw| **draw >= pairs).for_each(|draw| *draw %= pairs);
        self.churn_pairs.apply_each(draws);
        for (&lane, &pair) in lanes.iter().zip(&*draws) {
            let index = numbers[usize::from(lane)] - union.slot_count();
            edges[usize::from(lane)] = Some(self.churn_edge(index, pair));
        }
        edges
    }

    /// The edge of `pair`, or a later draw if the graph has it. Each churn edge draws from its own
    /// residue class of the shuffled pairs, so no two are the same unless they outnumber the pairs.
    #[inline]
    fn churn_edge(&self, index: u64, pair: u64) -> (u32, u32) {
        let Generator { vertex_count, churn, ref edges, .. } = *self.generator;
        let draws = (index + churn..pair_count(vertex_count)).step_by(churn as usize);
        let mut edge = nth_pair(vertex_count, pair);
        if edges.contains(edge, u64::MAX) {
            let others = draws.map(|draw| nth_pair(vertex_count, self.churn_pairs.apply(draw)));
            let mut free = others.take(CHURN_DRAWS).filter(|&e| !edges.contains(e, u64::MAX));
            edge = free.next().unwrap_or(edge);
        }
        edge
    }

    /// Of a passing edge's two slots, the one that the stream visits second deletes it.
    fn deltas(&self, slots: &[u64], first_position: u64) -> [i32; STAGE_SLOTS] {
        let mut deltas = [1; STAGE_SLOTS];
        let Range { start: passing, end: second_half } = self.lasting;
        for (own, twin) in [(0, second_half), (second_half, 0)] {
            let mut picked = Picked::within(slots, own..own + passing);
            let (lanes, twins) = picked.parts();
            twins.iter_mut().for_each(|offset| *offset += twin);
            if let Some(shuffle) = &self.shuffle {
                shuffle.invert_each(twins);
            }
            for (&lane, &twin_position) in lanes.iter().zip(&*twins) {
                let is_second = twin_position < first_position + u64::from(lane);
                deltas[usize::from(lane)] = 1 - 2 * i32::from(is_second);
            }
        }
        deltas
    }
}

//! The unit of work of every kernel.

use sketch_primitives::Update;

use super::Partition;

/// A block of updates, each seen from one of its ends, the owner.
///
/// The arrays have a fixed length so that loops over them vectorise whole. Past `len` they hold
/// seats that exist, with a delta of zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[repr(C, align(64))]
pub struct HalfEdges {
    /// The [seat](super::Partition) of the owner.
    pub owners: [u32; Self::BLOCK],
    /// The seat of the other end.
    pub neighbours: [u32; Self::BLOCK],
    /// The change in the edge's count. It is zero for a self-loop.
    pub deltas: [i32; Self::BLOCK],
    /// The number of half-edges.
    pub len: usize,
}

impl HalfEdges {
    /// The most half-edges in a block.
    pub const BLOCK: usize = 128;

    pub(super) const EMPTY: Self = Self {
        owners: [0; Self::BLOCK],
        neighbours: [0; Self::BLOCK],
        deltas: [0; Self::BLOCK],
        len: 0,
    };

    /// Takes up to a block of `updates`, each seen from its end `u`.
    #[inline(always)]
    pub(super) fn load(&mut self, partition: Partition, updates: &[Update]) {
        self.len = updates.len();
        for (at, update) in (0..Self::BLOCK).zip(updates) {
            (self.owners[at], self.neighbours[at]) = (update.u, update.v);
            self.deltas[at] = update.delta;
        }
        if self.len < Self::BLOCK {
            self.owners[self.len..].fill(0);
            self.neighbours[self.len..].fill(0);
        }
        for at in 0..Self::BLOCK {
            let (u, v) = (self.owners[at], self.neighbours[at]);
            self.deltas[at] &= -i32::from(u != v);
            (self.owners[at], self.neighbours[at]) = (partition.seat(u), partition.seat(v));
        }
    }

    /// Sees each update from its other end.
    #[inline(always)]
    pub(super) fn turn(&mut self) {
        std::mem::swap(&mut self.owners, &mut self.neighbours);
    }
}

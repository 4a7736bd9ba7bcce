//! How the second phase splits the vertices. These hashes are part of the stored format.
//!
//! The vertices are hashed into groups, and runs of groups form buckets. Two buckets are in reach
//! when their numbers sum to less than `reach`, modulo the number of buckets: that is the paper's
//! regular graph F. Each group has a vector for each bucket in reach, in the slot that the sum
//! names, so an edge uses the same slot at both ends. Vertices go by their seats throughout.

use std::ops::Range;

use mos::tuned::{Partition, SHARDS};
use sketch_field::lanes::MAX_CHECKS;
use sketch_hash::Seed;
use sketch_hash::batch::{Hash32, scale, scale_all};

pub(super) const SHARD_BITS: u32 = SHARDS.ilog2();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimensions {
    /// A multiple of the number of shards, so that no group spans two.
    pub(crate) groups: u32,
    pub(crate) buckets: u32,
    pub(crate) reach: u32,
    /// The vertices of a bucket that can be put in T.
    pub(crate) erasures: u32,
    pub(crate) checks: u32,
    /// 1, 2 or 4, which chooses the field.
    pub(crate) symbol_bytes: u32,
}

impl Dimensions {
    pub(crate) fn is_valid(self) -> bool {
        self.groups > 0
            && self.groups.is_multiple_of(SHARDS)
            && (1..=self.groups.min(1 << 31)).contains(&self.buckets)
            && (1..=self.buckets.min(1 << 20)).contains(&self.reach)
            && self.erasures < 60_000
            && (1..=MAX_CHECKS as u32).contains(&self.checks)
            && [1, 2, 4].contains(&self.symbol_bytes)
    }

    pub(crate) fn vectors(self) -> u64 {
        u64::from(self.groups) * u64::from(self.reach)
    }

    /// The symbols in a vector.
    pub(crate) fn length(self) -> usize {
        (self.erasures + self.checks) as usize
    }

    /// Each vector has its symbols and a 32-bit total.
    pub(crate) fn bytes(self) -> u128 {
        u128::from(self.vectors()) * (self.length() as u128 * u128::from(self.symbol_bytes) + 4)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    pub(super) dimensions: Dimensions,
    pub(super) vertices: u32,
    partition: Partition,
    hash: Hash32,
    /// The range of positions that one group covers, rounded down.
    group_step: u32,
}

impl Geometry {
    pub(super) fn new(
        dimensions: Dimensions,
        vertices: u32,
        partition: Partition,
        seed: Seed,
    ) -> Self {
        let group_step = ((1 << 32) / u64::from(dimensions.groups)) as u32;
        Self { dimensions, vertices, partition, hash: Hash32::new(seed), group_step }
    }

    #[inline(always)]
    pub(super) fn vertex(&self, seat: u32) -> u32 {
        self.partition.vertex(seat)
    }

    /// Where a seat lies in the range that the groups divide, a shard after another.
    #[inline(always)]
    fn position(&self, seat: u32) -> u32 {
        seat << (32 - SHARD_BITS) | self.hash.of(seat) >> SHARD_BITS
    }

    #[inline(always)]
    pub(super) fn group(&self, seat: u32) -> u32 {
        scale(self.position(seat), self.dimensions.groups)
    }

    #[inline(always)]
    pub(super) fn bucket(&self, group: u32) -> u32 {
        scale(group.wrapping_mul(self.group_step), self.dimensions.buckets)
    }

    /// Finds the group and the bucket of each of `seats`.
    #[inline(always)]
    pub(super) fn locate<const N: usize>(
        &self,
        seats: &[u32; N],
        groups: &mut [u32; N],
        buckets: &mut [u32; N],
    ) {
        let positions = &mut *buckets;
        for (position, &seat) in positions.iter_mut().zip(seats) {
            *position = self.position(seat);
        }
        scale_all(positions, 1, self.dimensions.groups, groups);
        scale_all(groups, self.group_step, self.dimensions.buckets, buckets);
    }

    /// The slot of the edges between two buckets. They are in reach if it is below `reach`.
    #[inline(always)]
    pub(super) fn slot(&self, first: u32, second: u32) -> u32 {
        let sum = first.wrapping_add(second);
        sum.min(sum.wrapping_sub(self.dimensions.buckets))
    }

    /// The bucket that `bucket` meets in `slot`.
    pub(super) fn opposite(&self, bucket: u32, slot: u32) -> u32 {
        (slot + self.dimensions.buckets - bucket) % self.dimensions.buckets
    }

    pub(super) fn groups_of(&self, bucket: u32) -> Range<u32> {
        let Dimensions { groups, buckets, .. } = self.dimensions;
        let first = |bucket: u32| {
            let position = (u64::from(bucket) << 32).div_ceil(buckets.into());
            position.div_ceil(self.group_step.into()).min(groups.into()) as u32
        };
        first(bucket)..first(bucket + 1)
    }
}

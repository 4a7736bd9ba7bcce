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
use sketch_hash::batch::{Hash32, scale};

const SHARD_BITS: u32 = SHARDS.ilog2();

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
    vertices: u32,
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

    #[inline(always)]
    pub(super) fn group(&self, seat: u32) -> u32 {
        let position = seat << (32 - SHARD_BITS) | self.hash.of(seat) >> SHARD_BITS;
        scale(position, self.dimensions.groups)
    }

    #[inline(always)]
    pub(super) fn bucket(&self, group: u32) -> u32 {
        scale(group.wrapping_mul(self.group_step), self.dimensions.buckets)
    }

    /// The slot of the edges between two groups. They are in reach if it is below `reach`.
    #[inline(always)]
    pub(super) fn slot(&self, first: u32, second: u32) -> u32 {
        let sum = self.bucket(first).wrapping_add(self.bucket(second));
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

    /// The seats of a bucket, found by hashing the shards that it overlaps.
    #[inline(always)]
    pub(super) fn members(&self, bucket: u32) -> Members<'_> {
        let groups = self.groups_of(bucket);
        let shard_groups = self.dimensions.groups / SHARDS;
        let shards = groups.start / shard_groups..groups.end.div_ceil(shard_groups);
        Members { geometry: self, groups, shards, next_row: 0, seats: [0; 32], pending: 0 }
    }
}

/// Tests 32 rows at a time, so that the hashing vectorises.
pub(super) struct Members<'a> {
    geometry: &'a Geometry,
    groups: Range<u32>,
    shards: Range<u32>,
    next_row: u32,
    seats: [u32; 32],
    /// A bit for each of `seats` that is a member and has not been given out.
    pending: u32,
}

impl Iterator for Members<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let geometry = self.geometry;
        while self.pending == 0 {
            if self.next_row >= geometry.vertices.div_ceil(SHARDS) {
                self.next_row = 0;
                self.shards.next();
            }
            if self.shards.is_empty() {
                return None;
            }
            let (shard, width) = (self.shards.start, self.groups.end - self.groups.start);
            for lane in 0..32 {
                let seat = self.next_row.wrapping_add(lane) << SHARD_BITS | shard;
                let offset = geometry.group(seat).wrapping_sub(self.groups.start);
                let exists = geometry.vertex(seat) < geometry.vertices;
                self.seats[lane as usize] = seat;
                self.pending |= u32::from((offset < width) & exists) << lane;
            }
            self.next_row += 32;
        }
        let lane = self.pending.trailing_zeros();
        self.pending &= self.pending - 1;
        Some(self.seats[lane as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_buckets_list_each_vertex_once() {
        for (vertices, groups, buckets) in
            [(0, 64, 1), (5, 64, 64), (5000, 192, 7), (70_001, 6400, 900)]
        {
            let dimensions =
                Dimensions { groups, buckets, reach: 1, erasures: 1, checks: 1, symbol_bytes: 1 };
            let geometry =
                Geometry::new(dimensions, vertices, Partition::new(Seed::new(1)), Seed::new(2));
            let mut listed = Vec::new();
            for bucket in 0..buckets {
                for seat in geometry.members(bucket) {
                    assert_eq!(geometry.bucket(geometry.group(seat)), bucket);
                    listed.push(geometry.vertex(seat));
                }
            }
            listed.sort_unstable();
            assert!(listed.into_iter().eq(0..vertices));
        }
    }
}

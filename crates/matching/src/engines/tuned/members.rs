//! The vertices of each bucket.
//!
//! A hash puts them there, so they are found only by hashing every seat of the bucket's shard. A
//! small sketch has many buckets in a shard, so a run of buckets shares one such scan.

use std::ops::Range;

use mos::tuned::SHARDS;

use super::geometry::{Geometry, SHARD_BITS};

/// About the most seats that one thread lists at a time: 256 KiB, whatever the number of vertices.
const LISTED: u64 = 1 << 16;

const LANES: u32 = 32;

/// Consecutive buckets, with their members.
pub(super) struct Run<'a> {
    geometry: &'a Geometry,
    first: u32,
    /// Each bucket's seats. There is no list for a bucket too large for one.
    lists: Vec<Vec<u32>>,
}

impl<'a> Run<'a> {
    /// All the buckets, in runs that can be listed and are short enough to share among threads.
    pub(super) fn split(geometry: &Geometry) -> Vec<Range<u32>> {
        let buckets = geometry.dimensions.buckets;
        let length = listable(geometry).min(buckets / SHARDS).max(1);
        let starts = (0..buckets).step_by(length as usize);
        starts.map(|start| start..buckets.min(start + length)).collect()
    }

    #[inline(always)]
    pub(super) fn new(geometry: &'a Geometry, buckets: &Range<u32>) -> Self {
        let mut lists = Vec::new();
        if listable(geometry) > 0 {
            lists.resize(buckets.len(), Vec::new());
            let (first, last) = (buckets.start, buckets.end - 1);
            let groups = geometry.groups_of(first).start..geometry.groups_of(last).end;
            for seat in Scan::new(geometry, groups) {
                lists[(geometry.bucket(geometry.group(seat)) - first) as usize].push(seat);
            }
        }
        Self { geometry, first: buckets.start, lists }
    }

    /// The seats of one of the run's buckets.
    #[inline(always)]
    pub(super) fn members(&self, bucket: u32) -> Members<'_> {
        match self.lists.get((bucket - self.first) as usize) {
            Some(list) => Members::Listed(list.iter()),
            None => Members::Scanned(Scan::new(self.geometry, self.geometry.groups_of(bucket))),
        }
    }
}

/// The number of buckets whose members fit one thread's lists.
fn listable(geometry: &Geometry) -> u32 {
    let buckets = u64::from(geometry.dimensions.buckets);
    (LISTED * buckets / u64::from(geometry.vertices.max(1))).min(buckets) as u32
}

pub(super) enum Members<'a> {
    Listed(std::slice::Iter<'a, u32>),
    Scanned(Scan<'a>),
}

impl Iterator for Members<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        match self {
            Self::Listed(list) => list.next().copied(),
            Self::Scanned(scan) => scan.next(),
        }
    }
}

/// The seats in a range of groups. It tests many rows at a time, so that the hashing vectorises.
pub(super) struct Scan<'a> {
    geometry: &'a Geometry,
    groups: Range<u32>,
    shards: Range<u32>,
    next_row: u32,
    /// A bit for each of the latest rows whose seat is in the groups and has not been given out.
    pending: u32,
}

impl<'a> Scan<'a> {
    fn new(geometry: &'a Geometry, groups: Range<u32>) -> Self {
        let shard_groups = geometry.dimensions.groups / SHARDS;
        let shards = groups.start / shard_groups..groups.end.div_ceil(shard_groups);
        Self { geometry, groups, shards, next_row: 0, pending: 0 }
    }
}

impl Iterator for Scan<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let geometry = self.geometry;
        loop {
            while self.pending == 0 {
                if self.next_row >= geometry.vertices.div_ceil(SHARDS) {
                    self.next_row = 0;
                    self.shards.next();
                }
                if self.shards.is_empty() {
                    return None;
                }
                let (shard, width) = (self.shards.start, self.groups.end - self.groups.start);
                for lane in 0..LANES {
                    let seat = self.next_row.wrapping_add(lane) << SHARD_BITS | shard;
                    let offset = geometry.group(seat).wrapping_sub(self.groups.start);
                    self.pending |= u32::from(offset < width) << lane;
                }
                self.next_row += LANES;
            }
            let row = self.next_row - LANES + self.pending.trailing_zeros();
            self.pending &= self.pending - 1;
            let seat = row << SHARD_BITS | self.shards.start;
            if row < geometry.vertices / SHARDS || geometry.vertex(seat) < geometry.vertices {
                return Some(seat);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use mos::tuned::Partition;
    use sketch_hash::Seed;

    use super::*;
    use crate::engines::tuned::Dimensions;

    #[test]
    fn the_buckets_list_each_vertex_once() {
        // The last has buckets too large to list.
        let sizes =
            [(0, 64, 1), (5, 64, 64), (5000, 192, 7), (70_001, 6400, 900), (300_001, 64, 3)];
        for (vertices, groups, buckets) in sizes {
            let dimensions =
                Dimensions { groups, buckets, reach: 1, erasures: 1, checks: 1, symbol_bytes: 1 };
            let geometry =
                Geometry::new(dimensions, vertices, Partition::new(Seed::new(1)), Seed::new(2));
            let mut listed = Vec::new();
            for buckets in Run::split(&geometry) {
                let run = Run::new(&geometry, &buckets);
                assert_eq!(run.lists.is_empty(), vertices == 300_001);
                for bucket in buckets {
                    for seat in run.members(bucket) {
                        assert_eq!(geometry.bucket(geometry.group(seat)), bucket);
                        listed.push(geometry.vertex(seat));
                    }
                }
            }
            listed.sort_unstable();
            assert!(listed.into_iter().eq(0..vertices));
        }
    }
}

//! Entering each vertex in the lists of its larger neighbours, on all cores.
//!
//! The arcs are copied out in waves, and dealt by the range of ids that they lead to. Each range is
//! then filled by one thread, with its cursors in the cache and its lists in ascending order.

use std::ops::Range;

use rayon::prelude::*;

use super::{Pair, counts_to_offsets, span};
use crate::prefetch::prefetch;

/// A range has at least 2¹⁴ vertices, and there are at most about this many.
const RANGES: usize = 256;
const LEAST_RANGE_BITS: u32 = 14;
/// The arcs that one thread deals at a time, which stay in its second-level cache.
const HAND: usize = 1 << 15;
const AHEAD: usize = 16;

/// The lists, whose larger neighbours are in place at their ends.
pub(super) struct Lists<'a> {
    pub(super) offsets: &'a [u32],
    /// The offsets that the larger neighbours would have alone.
    pub(super) upper_offsets: &'a [u32],
}

impl Lists<'_> {
    /// Fills in the smaller neighbours. It takes 12 bytes a vertex.
    pub(super) fn add_reverse_arcs(&self, neighbours: &mut [u32]) {
        let vertex_count = self.offsets.len() - 1;
        let edge_count = self.upper_offsets[vertex_count] as usize;
        let bits = (vertex_count / RANGES).max(1).ilog2().max(LEAST_RANGE_BITS);
        let width = vertex_count.div_ceil(1 << bits) + 1;
        let mut cursors = self.offsets[..vertex_count].to_vec();
        let mut wave = vec![[0; 2]; vertex_count.min(edge_count)];
        let mut bounds = vec![0; wave.len().div_ceil(HAND) * width];

        for start in (0..edge_count).step_by(wave.len().max(1)) {
            let length = wave.len().min(edge_count - start);
            let hands = wave[..length].par_chunks_mut(HAND).zip(bounds.par_chunks_mut(width));
            hands.enumerate().for_each(|(index, (hand, bounds))| {
                self.deal(neighbours, start + index * HAND, bits, hand, bounds);
            });

            let mut rest = &mut *neighbours;
            let ranges = cursors.chunks_mut(1 << bits).enumerate().map(|(range, cursors)| {
                let first = range << bits;
                let [base, end] = [first, first + cursors.len()].map(|vertex| self.offsets[vertex]);
                let lists;
                (lists, rest) = std::mem::take(&mut rest).split_at_mut((end - base) as usize);
                (range, Target { first: first as u32, base, cursors, lists })
            });
            ranges.collect::<Vec<_>>().into_par_iter().for_each(|(range, mut target)| {
                for (hand, bounds) in wave[..length].chunks(HAND).zip(bounds.chunks(width)) {
                    target.file(&hand[span(bounds, range)]);
                }
            });
        }
    }

    /// Fills `hand` with the reverses of the arcs from number `first` on, in order within each range.
    fn deal(&self, ends: &[u32], first: usize, bits: u32, hand: &mut [Pair], bounds: &mut [u32]) {
        let arcs = first..first + hand.len();
        bounds.fill(0);
        let places = &mut bounds[1..];
        self.for_each_arc(ends, arcs.clone(), |_, high| places[(high >> bits) as usize] += 1);
        counts_to_offsets(places);
        self.for_each_arc(ends, arcs, |low, high| {
            let place = &mut places[(high >> bits) as usize];
            hand[*place as usize] = [high, low];
            *place += 1;
        });
    }

    #[inline(always)]
    fn for_each_arc(&self, ends: &[u32], arcs: Range<usize>, mut visit: impl FnMut(u32, u32)) {
        let mut low = self.upper_offsets.partition_point(|&at| at as usize <= arcs.start) - 1;
        let mut next = arcs.start;
        while next < arcs.end {
            let upper_end = self.upper_offsets[low + 1] as usize;
            let shift = self.offsets[low + 1] as usize - upper_end;
            let end = upper_end.min(arcs.end);
            ends[next + shift..end + shift].iter().for_each(|&high| visit(low as u32, high));
            (next, low) = (end, low + 1);
        }
    }
}

/// The lists of one range, which start at vertex `first` and at offset `base`.
struct Target<'a> {
    first: u32,
    base: u32,
    cursors: &'a mut [u32],
    lists: &'a mut [u32],
}

impl Target<'_> {
    #[inline]
    fn file(&mut self, arcs: &[Pair]) {
        for (index, &[from, to]) in arcs.iter().enumerate() {
            if let Some(&[later, _]) = arcs.get(index + AHEAD) {
                prefetch(self.lists, self.cursors[(later - self.first) as usize] - self.base);
            }
            let cursor = &mut self.cursors[(from - self.first) as usize];
            self.lists[(*cursor - self.base) as usize] = to;
            *cursor += 1;
        }
    }
}

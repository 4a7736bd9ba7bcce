//! The best-ranked edges of a sweep, gathered in a refiner's spare room.

use super::priority::{Priority, Rank};
use crate::graph::{Pair, pack};

/// Appends to a list of pairs the distinct edges of lowest rank among those offered. The outcome
/// depends neither on their order nor on their repeats.
pub(super) struct Sample<'a> {
    priority: &'a Priority<'a>,
    pairs: &'a mut Vec<Pair>,
    /// Where the sample starts in `pairs`.
    start: usize,
    room: usize,
    /// Edges of this rank or above are known not to make it.
    threshold: Rank,
}

impl<'a> Sample<'a> {
    /// `room` is in edges, and at least two.
    pub(super) fn new(priority: &'a Priority<'a>, pairs: &'a mut Vec<Pair>, room: usize) -> Self {
        Self { priority, start: pairs.len(), pairs, room, threshold: Rank::MAX }
    }

    #[inline]
    pub(super) fn offer(&mut self, pair: [u32; 2]) {
        if self.priority.rank(pair) < self.threshold {
            self.pairs.push(pair);
            if self.pairs.len() - self.start == self.room {
                self.trim();
            }
        }
    }

    /// Cuts the sample to three quarters of its room. The last quarter spreads the cost of a cut
    /// over the edges that fill it.
    pub(super) fn trim(&mut self) {
        let pairs = &mut self.pairs[self.start..];
        pairs.sort_unstable_by_key(|&pair| pack(pair));
        let mut count = 0;
        for index in 0..pairs.len() {
            if count == 0 || pairs[index] != pairs[count - 1] {
                pairs[count] = pairs[index];
                count += 1;
            }
        }
        let size = self.room - self.room.div_ceil(4);
        if count > size {
            self.priority.select(&mut pairs[..count], size);
            self.threshold = self.priority.rank(pairs[size]);
            count = size;
        }
        self.pairs.truncate(self.start + count);
    }
}

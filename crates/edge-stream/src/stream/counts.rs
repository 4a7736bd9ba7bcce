//! A guard that keeps a pair's count from wrapping where rows add more than 1 each.

use sketch_primitives::Update;

/// Pairs share this many sums, so the rows of a stream may add some 10^13 in all.
const BUCKETS: usize = 1 << 14;
/// Leaves room in 32 bits for a hundred million rows that each add 1.
pub(super) const MOST_COUNT: u32 = 2_000_000_000;

/// Upper bounds on what has been added to, and taken from, each pair.
#[derive(Default)]
pub(super) struct CountGuard {
    sums: Vec<[u32; 2]>,
}

impl CountGuard {
    /// Adds `updates`, and returns the first that may take its pair past the limit.
    pub fn overflowing(&mut self, updates: &[Update]) -> Option<Update> {
        self.sums.resize(BUCKETS, [0; 2]);
        updates.iter().copied().filter(|update| update.delta.unsigned_abs() > 1).find(|update| {
            let pair = u64::from(update.u.min(update.v)) << 32 | u64::from(update.u.max(update.v));
            let bucket = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BUCKETS.ilog2());
            let sum = &mut self.sums[bucket as usize][usize::from(update.delta < 0)];
            let is_first = *sum == 0;
            *sum = sum.saturating_add(update.delta.unsigned_abs());
            !is_first && *sum > MOST_COUNT
        })
    }
}

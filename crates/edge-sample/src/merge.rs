//! Merging a sorted log into the sorted edges, in place and on all cores.

use sketch_primitives::Update;

use crate::counts::{ends, key, update_of};

/// Below this many logged keys, moving a part aside costs more than a second core gains.
const LEAST_SPLIT: usize = 1 << 16;

/// Edges and their counts, with free places after them.
pub(crate) struct List<'a> {
    pub(crate) edges: &'a mut [[u32; 2]],
    pub(crate) repeats: &'a mut [u8],
}

impl List<'_> {
    /// Adds one insertion of each key of `log` to the first `old` edges, and gives their new number.
    /// There must be a free place for each key. What a count has above 255 goes to `wide`.
    pub(crate) fn merge(
        mut self,
        old: usize,
        log: &[u64],
        wide: &mut Vec<Update>,
        parts: usize,
    ) -> usize {
        if parts <= 1 || log.len() < LEAST_SPLIT {
            return self.merge_from_back(old, log, wide);
        }
        let pivot = log[log.len() / parts * (parts / 2)];
        let (lower_log, upper_log) = log.split_at(log.partition_point(|&pair| pair < pivot));
        let lower_old = self.edges[..old].partition_point(|&edge| key(edge) < pivot);
        let middle = lower_old + lower_log.len();
        self.shift(lower_old..old, middle);
        let (edges, repeats) = (self.edges.split_at_mut(middle), self.repeats.split_at_mut(middle));
        let (lower, upper) = (
            List { edges: edges.0, repeats: repeats.0 },
            List { edges: edges.1, repeats: repeats.1 },
        );
        let mut upper_wide = Vec::new();
        let (lower, upper) = rayon::join(
            || lower.merge(lower_old, lower_log, wide, parts / 2),
            || upper.merge(old - lower_old, upper_log, &mut upper_wide, parts - parts / 2),
        );
        wide.append(&mut upper_wide);
        self.shift(middle..middle + upper, lower);
        lower + upper
    }

    fn shift(&mut self, from: std::ops::Range<usize>, to: usize) {
        if from.start != to {
            self.edges.copy_within(from.clone(), to);
            self.repeats.copy_within(from, to);
        }
    }

    /// From the back, no edge is overwritten before it has moved.
    fn merge_from_back(mut self, old: usize, log: &[u64], wide: &mut Vec<Update>) -> usize {
        let total = old + log.len();
        let (edges, repeats) = (&mut self.edges[..total], &mut self.repeats[..total]);
        let (mut read, mut write) = (old, total);
        for run in log.chunk_by(|a, b| a == b).rev() {
            let (pair, mut count) = (run[0], run.len());
            // A branch on each edge would be guessed wrong once for every key. So four edges are
            // copied whether they belong here or not, and the count of those that do is kept.
            while read >= 4 && write - read >= 4 {
                let four: [[u32; 2]; 4] = std::array::from_fn(|at| edges[read - 4 + at]);
                edges[write - 4..write].copy_from_slice(&four);
                repeats.copy_within(read - 4..read, write - 4);
                let later = four.iter().filter(|&&edge| key(edge) > pair).count();
                (read, write) = (read - later, write - later);
                if later < 4 {
                    break;
                }
            }
            while read > 0 && key(edges[read - 1]) > pair {
                (read, write) = (read - 1, write - 1);
                (edges[write], repeats[write]) = (edges[read], repeats[read]);
            }
            if read > 0 && key(edges[read - 1]) == pair {
                read -= 1;
                count += usize::from(repeats[read]);
            }
            write -= 1;
            (edges[write], repeats[write]) = (ends(pair), count.min(255) as u8);
            if count > 255 {
                wide.push(update_of(pair, (count - 255) as i32));
            }
        }
        // Each repeat has left a gap.
        self.shift(write..total, read);
        read + total - write
    }
}

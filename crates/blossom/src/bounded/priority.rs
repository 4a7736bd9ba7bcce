//! Which edges to hold when not all of them fit.

use std::hint::select_unpredictable;

use crate::graph::pack;
use crate::prefetch::prefetch;
use crate::{Certificate, Class};

/// An edge's place in a [`Priority`].
pub(super) type Rank = i128;

/// An edge's standing under a certificate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It breaks the certificate.
    Violating,
    /// It joins saturated vertices, and carries the search on once one of them is reached.
    Saturated,
    /// It touches the barrier or lies in a component, and matters only after an augmentation.
    Covered,
}

impl Kind {
    #[inline]
    fn of(certificate: &Certificate, [low, high]: [u32; 2]) -> Self {
        let is_saturated = |end| certificate.class(end) == Class::Saturated;
        // In a mixed graph, a branch on the kind cannot be predicted.
        let is_inside = is_saturated(low) & is_saturated(high);
        let harmless = select_unpredictable(is_inside, Self::Saturated, Self::Covered);
        select_unpredictable(certificate.violated_by(low, high), Self::Violating, harmless)
    }
}

/// For each vertex, the rounds in which it was avoidable less those in which it was a barrier.
///
/// Edges between vertices that are often avoidable have violated many certificates, and are
/// likely to be needed again.
#[derive(Debug)]
pub(super) struct History {
    needs: Vec<i16>,
    rounds: u64,
}

impl History {
    pub(super) fn new(vertex_count: u32) -> Self {
        Self { needs: vec![0; vertex_count as usize], rounds: 0 }
    }

    pub(super) fn record(&mut self, certificate: &Certificate) {
        self.rounds += 1;
        for (need, vertex) in self.needs.iter_mut().zip(0..) {
            *need = need.saturating_add(match certificate.class(vertex) {
                Class::Avoidable => 1,
                Class::Barrier => -1,
                Class::Saturated => 0,
            });
        }
    }
}

/// Scores are base-2 logarithms in fixed point, so this much is a factor of two.
const DOUBLING: i32 = 1 << 12;
/// A unit of need makes an edge four times as likely. At the least budget that halves the rounds
/// on the half-graph and layers families.
const NEED_BONUS: i32 = 2 * DOUBLING;
/// A covered edge is a sixteenth as likely as a saturated one. The half-graph took about 1.6 times
/// the rounds with no penalty as with a quarter, and a tenth fewer again with this.
const COVERED_PENALTY: i32 = 4 * DOUBLING;

/// A random order of the edges in which the violating ones come first and every vertex gets
/// about an equal share of any prefix.
///
/// Each edge draws a score, and is ranked by how close it comes to the best score of its kind at
/// either end. A uniform sample would fill up with the dense parts, whose edges can stand in for
/// one another, and miss the sparse parts, whose edges cannot.
pub(super) struct Priority<'a> {
    certificate: &'a Certificate,
    needs: &'a [i16],
    /// For each vertex and kind, the lowest score. A minimum ignores order and repeats.
    best: Vec<[i32; 3]>,
    salt: u64,
}

impl<'a> Priority<'a> {
    /// Orders with different `draw`s, or from different rounds, are unrelated.
    pub(super) fn new(certificate: &'a Certificate, history: &'a History, draw: u64) -> Self {
        let best = vec![[i32::MAX; 3]; history.needs.len()];
        let salt = scramble(scramble(history.rounds) ^ draw);
        Self { certificate, needs: &history.needs, best, salt }
    }

    /// Prepares to observe or rank a pair.
    #[inline]
    pub(super) fn prefetch(&self, pair: [u32; 2]) {
        for end in pair {
            self.certificate.prefetch(end);
            prefetch(self.needs, end);
            prefetch(&self.best, end);
        }
    }

    /// Takes note of an edge. All edges are observed before any is ranked.
    #[inline(always)]
    pub(super) fn observe(&mut self, pair: [u32; 2]) -> Kind {
        let kind = Kind::of(self.certificate, pair);
        let score = self.score(pair, scramble(pack(pair) ^ self.salt));
        for end in pair {
            let best = &mut self.best[end as usize][kind as usize];
            *best = score.min(*best);
        }
        kind
    }

    /// Lower is better. The hash is a bijection, so different edges never tie.
    #[inline(always)]
    pub(super) fn rank(&self, pair: [u32; 2]) -> Rank {
        let kind = Kind::of(self.certificate, pair);
        let hash = scramble(pack(pair) ^ self.salt);
        let [low, high] = pair.map(|end| self.best[end as usize][kind as usize]);
        let gap = i64::from(self.score(pair, hash)) - i64::from(low.max(high));
        let handicap = match kind {
            Kind::Violating => -1 << 40,
            Kind::Saturated => 0,
            Kind::Covered => i64::from(COVERED_PENALTY),
        };
        i128::from(gap + handicap) << 64 | i128::from(hash)
    }

    /// Puts the distinct pair that ranks at `index` there, and the better ones before it.
    ///
    /// A rank costs several cache misses, and the standard selection takes two for each
    /// comparison. This takes one for each pair in a pass, and aims its pivots at `index`.
    pub(super) fn select(&self, mut pairs: &mut [[u32; 2]], mut index: usize) {
        const PROBES: usize = 128;
        while pairs.len() > 2 * PROBES {
            let stride = pairs.len() / PROBES;
            let mut probes: [_; PROBES] =
                std::array::from_fn(|probe| self.rank(pairs[probe * stride]));
            // Erring towards the middle usually leaves `index` in the smaller part. The pivot is
            // never the best probe, so neither part is empty.
            let aim = index / stride;
            let aim = if aim < PROBES / 2 { aim + 8 } else { (aim - 8).min(PROBES - 1) };
            let pivot = *probes.select_nth_unstable(aim).1;

            let mut better = 0;
            for position in 0..pairs.len() {
                if let Some(&later) = pairs.get(position + 12) {
                    self.prefetch(later);
                }
                let is_better = self.rank(pairs[position]) < pivot;
                pairs.swap(better, position);
                better += usize::from(is_better);
            }
            if index < better {
                pairs = &mut pairs[..better];
            } else {
                pairs = &mut pairs[better..];
                index -= better;
            }
        }
        pairs.select_nth_unstable_by_key(index, |&pair| self.rank(pair));
    }

    #[inline]
    fn score(&self, pair: [u32; 2], hash: u64) -> i32 {
        // The bits of a float are its logarithm, linear between powers of two, with 23 bits after
        // the point.
        let logarithm = ((hash >> 32) as u32 as f32).to_bits() as i32 >> (23 - DOUBLING.ilog2());
        let [low, high] = pair.map(|end| i32::from(self.needs[end as usize]));
        logarithm - NEED_BONUS * (low + high)
    }
}

/// The output function of SplitMix64 (Steele, Lea and Flood).
#[inline]
fn scramble(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

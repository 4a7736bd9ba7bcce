//! The order in which a pass prefers edges.

use weighted::{Duals, Edge};

use super::brief::{Brief, EdgeHash, Task};

/// The low bits of a key are a hash, which breaks ties. The rest are the top of the excess as an
/// `f64`, which is exact below 2³³.
const HASH_BITS: u32 = 20;
const HASH_MASK: u64 = (1 << HASH_BITS) - 1;
const SIGN: u64 = 1 << 63;

/// An edge's standing in the two orders. Both keys are above zero, and more is better.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys {
    /// By excess.
    pub(super) heavy: u64,
    /// At random, and zero after the first pass. Where all heavy edges lead to a few vertices,
    /// these give the others a partner.
    pub(super) spread: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Ranking {
    sign: i64,
    duals: Option<Duals>,
    pub(super) hash: EdgeHash,
}

impl Ranking {
    pub(super) fn new(brief: &Brief) -> Self {
        let duals = match &brief.task {
            Task::Price { duals, .. } => Some(duals.clone()),
            Task::Survey | Task::Confirm => None,
        };
        Self { sign: brief.budget.objective.sign(), duals, hash: brief.pass_hash() }
    }

    pub(super) fn spreads(&self) -> bool {
        self.duals.is_none()
    }

    /// By how much the duals undervalue an edge; in the first pass, twice its signed weight.
    #[inline]
    pub(super) fn excess(&self, edge: Edge) -> i128 {
        match &self.duals {
            Some(duals) => -duals.slack(edge),
            None => (2 * self.sign * edge.weight).into(),
        }
    }

    #[inline]
    pub(super) fn keys(&self, edge: Edge, excess: i128) -> Keys {
        let hash = self.hash.of(edge);
        let bits =
            i64::try_from(excess).map_or_else(|_| wide_float(excess), |it| it as f64).to_bits();
        let ordered = if bits & SIGN == 0 { bits | SIGN } else { !bits };
        Keys {
            heavy: (ordered & !HASH_MASK) | (hash & HASH_MASK),
            spread: if self.spreads() { hash | 1 } else { 0 },
        }
    }

    #[inline]
    pub(super) fn keys_of(&self, edge: Edge) -> Keys {
        self.keys(edge, self.excess(edge))
    }
}

/// Out of line, or the compiler calls the slow conversion for every edge.
#[inline(never)]
fn wide_float(number: i128) -> f64 {
    number as f64
}

/// No edge whose heavy key is at most `key` has a greater excess than this.
pub(super) fn excess_ceiling(key: u64) -> i128 {
    let beyond = (key | HASH_MASK).saturating_add(1);
    let bits = if beyond & SIGN == 0 { !beyond } else { beyond & !SIGN };
    (f64::from_bits(bits).ceil() as i128).clamp(-1 << 90, 1 << 90) - 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use weighted::Objective;

    use super::super::budget::Budget;
    use super::*;

    proptest! {
        #[test]
        fn the_ceiling_of_a_key_is_close_above_its_excess(number: i128, shift in 39_u32..128) {
            let budget = Budget { bytes: 0, objective: Objective::Heaviest };
            let brief = Brief { budget, seed: 0, finished: 0, vertices: None, task: Task::Survey };
            let excess = number >> shift;
            let key = Ranking::new(&brief).keys(Edge::new(0, shift, 1), excess).heavy;
            let overshoot = excess_ceiling(key) - excess;
            prop_assert!((0..=excess.abs() >> 31).contains(&overshoot));
        }
    }
}

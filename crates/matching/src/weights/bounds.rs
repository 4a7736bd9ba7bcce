//! Bounds that hold for the whole graph, dropped edges included.
//!
//! If no edge at either end is undervalued by more than some excess, then raising each vertex by
//! half of its excess covers them all. The sample's thresholds give that excess for unseen edges.

use bitvec::bitvec;
use weighted::{Duals, Edge, MAX_WEIGHT, Objective, Solution};

/// The tightest bounds of all passes.
#[derive(Debug)]
pub(super) struct Bounds {
    objective: Objective,
    /// Duals that cover every edge, and their total.
    tightest: Option<(Duals, i128)>,
    /// On the best matching's weight times the objective's sign.
    signed_weight: i128,
    size: u64,
    /// No edge has a lower signed weight.
    worst: i64,
}

impl Bounds {
    pub(super) fn new(objective: Objective, size: u64, lightest: i64, heaviest: i64) -> Self {
        let worst = (objective.sign() * lightest).min(objective.sign() * heaviest);
        Self { objective, tightest: None, signed_weight: i128::MAX, size, worst }
    }

    /// From the duals of the whole graph.
    pub(super) fn proved(duals: &Duals, size: u64) -> Self {
        let tightest = Some((duals.clone(), duals.total()));
        Self { tightest, ..Self::new(duals.objective(), size, -MAX_WEIGHT, MAX_WEIGHT) }
    }

    /// Takes the stack's bound, which is on what the objective puts first.
    pub(super) fn offer_first_goal(&mut self, bound: i128) {
        match self.objective {
            Objective::Heaviest => self.signed_weight = self.signed_weight.min(bound),
            _ => self.size = self.size.min(bound as u64),
        }
    }

    /// Takes duals with these vertex values, and with the sets of `shape` if it `has_sets`. They
    /// must cover every edge once negative values are raised to zero.
    pub(super) fn offer(&mut self, shape: &Duals, has_sets: bool, value: impl Fn(u32) -> i128) {
        let sets = shape.sets().filter(|_| has_sets).map(|set| (set.value, set.parent));
        let vertices = (0..shape.vertex_count())
            .map(|vertex| (value(vertex).max(0), shape.innermost_set(vertex).filter(|_| has_sets)));
        let duals = Duals::from_parts(self.objective, shape.bonus(), sets, vertices);
        let offered = duals.map(|duals| (duals.clone(), duals.total()));
        self.tightest = self.tightest.take().into_iter().chain(offered).min_by_key(|it| it.1);
    }

    /// Takes the duals of the held edges, with each vertex raised to what its dropped edges need.
    /// A large set leaves its vertices low, so it is also tried with the sets dissolved.
    pub(super) fn offer_raised(&mut self, duals: &Duals, needed: impl Fn(u32) -> i128) {
        self.offer(duals, true, |vertex| duals.value(vertex).max(needed(vertex)));
        self.offer(duals, false, |vertex| duals.flat_value(vertex).max(needed(vertex)));
    }

    /// Where the size comes first, the best matching has at least `least_size` edges, and each of
    /// its vertices adds at most a quarter of twice its best signed weight.
    pub(super) fn offer_best_weights(&mut self, mut doubled: Vec<i128>, least_size: usize) {
        if self.objective != Objective::Heaviest {
            doubled.sort_unstable_by(|a, b| b.cmp(a));
            let counted = doubled.iter().take(2 * self.size as usize).enumerate();
            let counted = counted.filter(|&(place, &best)| place < 2 * least_size || best > 0);
            let sum: i128 = counted.map(|(_, &best)| best).sum();
            self.signed_weight = self.signed_weight.min(sum >> 2);
        }
    }

    /// The bounds on the weight and on the size, and the duals if they prove `solution` best.
    pub(super) fn settle(&self, solution: &Solution) -> (i128, u64, Option<&Duals>) {
        let sign = i128::from(self.objective.sign());
        let (mut signed_weight, mut size, mut proof) = (self.signed_weight, self.size, None);
        if let Some((duals, total)) = &self.tightest {
            let bonuses = duals.bonus() * solution.edges().len() as i128;
            signed_weight = signed_weight.min((total >> 1) - bonuses);
            let least_gain = i128::from(self.worst) + duals.bonus();
            if least_gain > 0 {
                size = i128::from(size).min(total / (2 * least_gain)) as u64;
            }
            proof = Some(duals).filter(|_| *total == 2 * (sign * solution.weight() + bonuses));
        }
        (sign * signed_weight, size, proof)
    }

    /// Falls whenever a pass tightens the duals.
    pub(super) fn total(&self) -> i128 {
        self.tightest.as_ref().map_or(i128::MAX, |&(_, total)| total)
    }
}

/// A bound on the size of a matching of these edges and of any others between `open` vertices. The
/// smaller ends touch every edge, and so do the larger, which counts the sides of an assignment.
pub(super) fn size_bound(
    vertices: u32,
    edges: impl Iterator<Item = Edge>,
    open: impl Fn(u32) -> bool,
) -> u64 {
    let mut smaller = bitvec![0; vertices as usize];
    (0..vertices).filter(|&vertex| open(vertex)).for_each(|it| smaller.set(it as usize, true));
    let mut larger = smaller.clone();
    edges.for_each(|edge| {
        smaller.set(edge.u as usize, true);
        larger.set(edge.v as usize, true);
    });
    let sides = smaller.count_ones().min(larger.count_ones());
    sides.min((smaller | larger).count_ones() / 2) as u64
}

/// Half of a number, rounded up.
pub(super) fn half(number: i128) -> i128 {
    (number + 1) >> 1
}

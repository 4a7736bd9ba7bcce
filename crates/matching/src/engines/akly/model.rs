//! A model of the sketch's yield on its worst graphs, from which the layout takes its sizes.
//!
//! The graph is a planted matching under any number of hubs, and under whatever density of other
//! edges suits the samplers least. A hub is worth one matching edge, but drowns the planted edges
//! of every pair of groups that it touches. Cliques drown fewer for each edge that they are worth.
//!
//! The arithmetic is `libm`'s, so that every platform picks the same layout.

use std::f64::consts::SQRT_2;

use libm::{exp, expm1, sqrt};

/// The chance of falling short that the model allows: a fifth of the 1 in 1000 that is promised,
/// since it is only a model.
const SHORTFALL: f64 = 2e-4;
/// The standard deviations of a normal tail of that size.
const DEVIATIONS: f64 = 3.54;

/// One L0 sampler: each level takes `2^-step_bits` as many edges as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ladder {
    pub step_bits: u32,
    pub levels: u32,
}

impl Ladder {
    /// The shortest ladder whose last level expects under two of `most_edges` edges.
    pub fn reaching(most_edges: f64, step_bits: u32) -> Self {
        let bits = ((most_edges / 2.0) as u64).checked_ilog2().map_or(0, |log| log + 1);
        Self { step_bits, levels: 1 + bits.div_ceil(step_bits) }
    }

    /// The level of an edge whose hash starts with this many zeros.
    pub fn level(self, zeros: u32) -> u32 {
        (zeros / self.step_bits).min(self.levels - 1)
    }

    /// The expected number of levels with exactly one edge, if the sampler expects `edges`.
    fn lone_edges(self, edges: f64) -> f64 {
        let step = f64::from(1 << self.step_bits);
        let mut rest = edges;
        let loads = (1..=self.levels).map(|level| {
            let load = if level == self.levels { rest } else { rest - rest / step };
            rest /= step;
            load
        });
        loads.map(|load| load * exp(-load)).sum()
    }

    /// The least of `lone_edges` from `fewest` edges to `most`. It rises up to one edge, and
    /// then repeats with each step.
    fn worst_lone_edges(self, fewest: f64, most: f64) -> f64 {
        let period = std::iter::successors(Some(fewest.max(1.0)), |edges| Some(edges * SQRT_2));
        let tried = period.take(2 * self.step_bits as usize + 1).filter(|&edges| edges < most);
        tried
            .chain([fewest, most.max(fewest)])
            .map(|edges| self.lone_edges(edges))
            .fold(f64::MAX, f64::min)
    }
}

/// The task of finding `target` disjoint edges with a given number of groups and a given ladder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    groups: f64,
    target: f64,
    /// The smallest maximum matching that calls for `target` edges.
    planted: f64,
    /// The chance that a sampler gives up a planted edge that it watches, if no hub drowns it.
    planted_yield: f64,
    /// The edges that a sampler gives up when it watches many.
    crowded_yield: f64,
}

impl Task {
    pub fn new(target: u64, alpha: f64, groups: u32, ladder: Ladder, most_edges: f64) -> Self {
        let (groups, planted) = (f64::from(groups), smallest_matching(target, alpha));
        let planted_load = 2.0 * planted / (groups * groups);
        Self {
            groups,
            target: target as f64,
            planted,
            planted_yield: ladder.worst_lone_edges(planted_load, most_edges) / planted_load,
            crowded_yield: ladder.worst_lone_edges(1.0, most_edges),
        }
    }

    /// Whether it is enough for an edge to be watched by `exposure` samplers on average.
    pub fn is_met(self, exposure: f64) -> bool {
        let shares = (0..=8).map(|eighths| f64::from(eighths) / 8.0).chain([1.5, 2.0, 4.0, 8.0]);
        let hub_counts =
            shares.map(|share| share * self.target).chain([self.target - 1.0, self.planted]);
        hub_counts.into_iter().all(|hubs| self.is_met_under(hubs.min(self.planted), exposure))
    }

    fn is_met_under(self, hubs: f64, exposure: f64) -> bool {
        let hub_load = hubs / self.groups;
        // The mean number of times that one planted edge is recovered, and one hub.
        let planted_rate = exposure * self.planted_yield * exp(-2.0 * hub_load);
        let share_of_pair =
            if hubs > 0.0 { -expm1(-2.0 * hub_load) / (2.0 * hub_load) } else { 1.0 };
        let hub_rate =
            planted_rate.max(exposure * self.groups * self.crowded_yield * share_of_pair);

        let (mut missed, mut variance, mut third_moment) = (0.0, 0.0, 0.0);
        for (count, rate) in [(self.planted - hubs, planted_rate), (hubs, hub_rate)] {
            let (miss, hit) = (exp(-rate), -expm1(-rate));
            missed += count * miss;
            variance += count * miss * hit;
            third_moment += count * miss * hit * (miss - hit);
        }
        let fatal_misses = self.planted - self.target + 1.0;
        if missed <= SHORTFALL * fatal_misses {
            // Markov's inequality, for α so near 1 that a normal tail is no guide.
            return true;
        }
        // The Cornish–Fisher correction for skew.
        let skew = (DEVIATIONS * DEVIATIONS - 1.0) / 6.0 * third_moment / variance;
        if hub_load < 30.0 {
            // How many groups the hubs leave clean varies too, afresh in each round.
            let sensitivity = 2.0 * (self.planted - hubs) * planted_rate * exp(-planted_rate);
            variance += sensitivity * sensitivity * (expm1(hub_load) - hub_load)
                / (self.groups * exposure.max(1.0));
        }
        let slack = fatal_misses - 0.5 - missed;
        slack > 0.0 && slack >= DEVIATIONS * sqrt(variance) - skew
    }
}

/// The smallest μ with `μ / α > target − 1`.
pub(super) fn smallest_matching(target: u64, alpha: f64) -> f64 {
    ((target - 1) as f64 * alpha).floor() + 1.0
}

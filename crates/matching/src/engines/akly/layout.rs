//! The shape of the sketch: the fewest cells with which the model still meets every target.

use std::cell::LazyCell;

use sketch_primitives::cell::Cell;
use sketch_primitives::{Edge, Error};

use super::PairCounters;
use super::code::level_cells;
use super::model::{Ladder, Task, smallest_matching};
use crate::footprint::Footprint;

/// Samplers of the whole graph, for a matching of one edge. Each fails at most a third of the
/// time, so all fail about once in 20,000.
const WHOLE_GRAPH_SAMPLERS: u64 = 9;

/// One guess at the matching's size: independent rounds that each hash the vertices into groups,
/// and keep a sampler for the first `pairs` pairs of groups. With one group, every
/// sampler watches every edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Guess {
    pub groups: u32,
    pub rounds: u64,
    pub pairs: u64,
    pub ladder: Ladder,
}

/// The sizes of an [`AklySketch`](super::AklySketch).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(super) vertices: u32,
    /// The largest first. There are none if a counter for every pair of vertices is smaller.
    pub(super) guesses: Vec<Guess>,
}

/// The largest μ that an engine must serve, once its parameters are checked.
pub(crate) fn largest_matching(
    vertices: u32,
    alpha: f64,
    max_matching: Option<u64>,
) -> Result<u32, Error> {
    if !(alpha >= 1.0 && alpha.is_finite()) {
        return Err(Error::parameter("alpha", "at least 1", alpha));
    }
    Ok(max_matching.unwrap_or(u64::MAX).min((vertices / 2).into()) as u32)
}

impl Layout {
    pub(crate) fn new(vertices: u32, alpha: f64, max_matching: Option<u64>) -> Result<Self, Error> {
        let largest = largest_matching(vertices, alpha, max_matching)?;
        let mut guesses = Vec::new();
        let mut target = (f64::from(largest) / alpha).ceil() as u64;
        while target > 1 {
            let guess = Guess::cheapest(vertices, alpha, [target, (target / 4).max(2)]);
            guesses.push(guess);
            target = guess.first_target_missed(vertices, alpha, (target / 4).max(2));
        }
        let ladder = Ladder::reaching(most_edges(vertices, 1), 1);
        guesses.push(Guess { groups: 1, rounds: 1, pairs: WHOLE_GRAPH_SAMPLERS, ladder });

        let sampled = Self { vertices, guesses };
        let counted = Self { vertices, guesses: Vec::new() };
        Ok(if sampled.bytes() < counted.bytes() { sampled } else { counted })
    }

    pub(crate) fn bytes(&self) -> u128 {
        self.parts().iter().map(|&(_, bytes)| bytes).sum()
    }

    /// The most edges that recovery can read.
    pub(crate) fn most_recovered(&self) -> u128 {
        if self.guesses.is_empty() {
            PairCounters::pairs(self.vertices)
        } else {
            self.guesses.iter().map(|guess| guess.levels()).sum()
        }
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let edges = self.most_recovered();
        Footprint { state: self.bytes(), scratch: edges * size_of::<Edge>() as u128, edges }
    }

    pub(crate) fn parts(&self) -> Vec<(&'static str, u128)> {
        let bytes = |guess: &Guess| {
            guess.levels() * (level_cells(self.vertices) * size_of::<Cell>()) as u128
        };
        match self.guesses.split_first() {
            None => vec![("pair counters", PairCounters::bytes(self.vertices))],
            Some((largest, [])) => vec![("samplers", bytes(largest))],
            Some((largest, smaller)) => {
                vec![
                    ("samplers", bytes(largest)),
                    ("samplers for small matchings", smaller.iter().map(bytes).sum()),
                ]
            }
        }
    }
}

/// The edges between two groups in the complete graph.
fn most_edges(vertices: u32, groups: u32) -> f64 {
    let group_size = f64::from(vertices) / f64::from(groups);
    group_size * group_size
}

impl Guess {
    /// The guess with the fewest levels that meets both targets. What a target needs falls and then
    /// rises with its size, so those between are met too.
    fn cheapest(vertices: u32, alpha: f64, targets: [u64; 2]) -> Self {
        // With fewer groups than these, hubs or the planted edges themselves drown most pairs.
        let fewest =
            (0.55 * targets[0] as f64).max(0.7 * smallest_matching(targets[0], alpha).sqrt());
        let group_counts =
            std::iter::successors(Some(fewest.max(3.0)), |groups| Some(groups * 1.1));
        let mut best: Option<Self> = None;
        // An odd ring has no pair of opposite groups.
        for groups in group_counts.take(24).map(|groups| groups as u32 | 1) {
            for step_bits in [4, 3, 2] {
                let ladder = Ladder::reaching(most_edges(vertices, groups), step_bits);
                // A planner tries hundreds of α, and most candidates already fail the first task.
                let task =
                    |target| Task::new(target, alpha, groups, ladder, most_edges(vertices, groups));
                let tasks = targets.map(|target| LazyCell::new(move || task(target)));
                let is_enough =
                    |samplers| tasks.iter().all(|task| task.is_met(exposure(samplers, groups)));
                let affordable =
                    best.map_or(1 << 100, |best| best.levels() / u128::from(ladder.levels));
                if is_enough(affordable) {
                    best = Some(Self::spread(least(affordable, is_enough), groups, ladder));
                }
            }
        }
        best.expect("2^100 samplers meet any target")
    }

    /// `samplers` or a few more, in as few rounds as hold them.
    fn spread(samplers: u128, groups: u32, ladder: Ladder) -> Self {
        let rounds = samplers.div_ceil(u128::from(groups) * u128::from(groups / 2));
        Self { groups, rounds: rounds as u64, pairs: samplers.div_ceil(rounds) as u64, ladder }
    }

    /// The largest target below `met` that needs another guess, or 1.
    fn first_target_missed(self, vertices: u32, alpha: f64, mut met: u64) -> u64 {
        while met > 2 {
            let lower = met - met.div_ceil(8);
            let task = Task::new(
                lower,
                alpha,
                self.groups,
                self.ladder,
                most_edges(vertices, self.groups),
            );
            if !task.is_met(exposure(self.samplers(), self.groups)) {
                break;
            }
            met = lower;
        }
        met - 1
    }

    fn samplers(self) -> u128 {
        u128::from(self.rounds) * u128::from(self.pairs)
    }

    fn levels(self) -> u128 {
        self.samplers() * u128::from(self.ladder.levels)
    }
}

/// The mean number of samplers that watch an edge.
fn exposure(samplers: u128, groups: u32) -> f64 {
    2.0 * samplers as f64 / (f64::from(groups) * f64::from(groups))
}

/// The least number that is enough, to within a thousandth, given that `enough` is.
fn least(mut enough: u128, is_enough: impl Fn(u128) -> bool) -> u128 {
    let mut too_few: u128 = 0;
    while enough - too_few > (enough >> 10).max(1) {
        // While the bounds are far apart, it is quicker to halve the number of their digits.
        let gap = enough.ilog2() - too_few.max(1).ilog2();
        let middle = if gap > 2 { enough >> (gap / 2) } else { too_few.midpoint(enough) };
        if is_enough(middle) { enough = middle } else { too_few = middle }
    }
    enough
}

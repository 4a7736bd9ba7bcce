//! Choosing T: the vertices whose edges would drown the second phase's vectors.
//!
//! What matters is a vertex's number of edges to light vertices. Degree alone misleads in two ways.
//! A clique's members have high degrees, yet spoil only their own groups. And under dense hubs every
//! vertex has a high degree, which hides the sparser hubs. So each sampled edge is blamed on its
//! heavier end, if it has one, and the score combines the blame with the degree.
//!
//! No one test of "heavier" suits all graphs, so there are two rankings, and the vectors decide.

use mos::tuned::{PeelingSketch, Round, SHARDS};
use rayon::prelude::*;
use sketch_primitives::Update;

use super::sampled::SampledEnds;

/// The weight, in samples, of the guess that a high degree is a hub's.
const PRIOR: f32 = 0.1;

/// An end is much heavier if its excess degree is this many times the other's. A bipartite block whose
/// sides differ by less passes for a clique, and loses more groups for each edge that the first phase
/// matches: at 1.2, such a block gave 0.97 μ/α.
const HUB_RATIO: f32 = 1.05;

/// Under [`Trust::Samples`], an end is much heavier only if its whole degree is this many times the
/// other's. Edges to hubs can make the large side of a block the heavier by nearly as much.
const PLAIN_RATIO: f32 = 3.0;

/// A second ranking doubles the decoding, so it must dispute a vertex for every so many groups.
const DISSENT: usize = 64;

/// What a ranking goes by when both ends of an edge are heavy.
#[derive(Clone, Copy)]
enum Trust {
    Degrees,
    Samples,
}

#[derive(Clone, Copy, Default)]
struct Samples {
    /// Its sampled edges to much lighter vertices, less those to much heavier ones.
    balance: i32,
    /// Its sampled edges that lead to a plain hub, and the others.
    to_hubs: u32,
    others: u32,
    blamed: u32,
}

/// One ranking's account of the sampled edges.
pub(super) struct Ranking {
    /// By the numbers of [`SampledEnds`].
    samples: Vec<Samples>,
    /// For each vertex cell, whether one of its vertices is blamed more than once.
    has_culprit: Vec<bool>,
}

/// What one vertex cell says of its vertices.
#[derive(Clone, Copy)]
struct Degree {
    whole: u32,
    /// What it has above the crowd that it belongs to.
    excess: u32,
}

pub(super) struct Suspects<'a> {
    sketch: &'a PeelingSketch,
    ends: SampledEnds,
    rankings: Vec<Ranking>,
    degrees: Vec<Degree>,
    /// The highest degree that more cells have than T has room for, and so marks no hub.
    ordinary_degree: u32,
    /// The vertices in one cell.
    sharing: f32,
    /// The inverse of the rate at which the pair rounds take edges.
    edges_per_sample: f32,
}

impl<'a> Suspects<'a> {
    /// `sampled` are the first phase's edges, none with a negative count. `groups`, the second
    /// phase's, is about twice the room in T.
    pub(super) fn new(sketch: &'a PeelingSketch, sampled: &[Update], groups: u32) -> Self {
        let layout = sketch.layout();
        let partners =
            |round: &Round| if let Round::Pairs { partners, .. } = *round { partners } else { 0 };
        let partners: u32 = layout.rounds().iter().map(partners).sum();
        let repeats = mean_count(sampled);
        let degrees: Vec<u32> = sketch
            .degrees()
            .map(|degree| (degree.unsigned_abs() as f32 / repeats) as u32)
            .collect();
        let crowds = crowds(degrees.clone(), groups as usize);
        let (ends, edges) = SampledEnds::new(sketch, sampled, degrees.len());
        let mut suspects = Self {
            sketch,
            ends,
            rankings: Vec::new(),
            degrees: degrees.into_par_iter().map(|whole| Degree::among(&crowds, whole)).collect(),
            ordinary_degree: crowds[0],
            sharing: layout.vertices().div_ceil(SHARDS).div_ceil(layout.vertex_cells()).max(1)
                as f32,
            edges_per_sample: (layout.groups() * SHARDS) as f32 / (2 * partners).max(1) as f32,
        };
        let rank = |trust| suspects.rank(&edges, trust);
        let (first, second) = rayon::join(|| rank(Trust::Degrees), || rank(Trust::Samples));
        let pairs = first.samples.iter().zip(&second.samples);
        let disputed = pairs.filter(|(a, b)| (a.blamed > 1) != (b.blamed > 1)).count();
        suspects.rankings.push(first);
        suspects.rankings.extend((disputed * DISSENT >= groups as usize).then_some(second));
        suspects
    }

    /// The one or two rankings that are worth a try.
    pub(super) fn rankings(&self) -> impl Iterator<Item = &Ranking> {
        self.rankings.iter()
    }

    /// Which end of a sampled edge is much the heavier, if either.
    fn heavy_end(&self, edge: [usize; 2], trust: Trust) -> Option<usize> {
        let degrees = edge.map(|end| self.degrees[self.cell_of(end)].whole);
        let excess = degrees.map(|degree| degree.saturating_sub(self.ordinary_degree));
        // Degrees within a clique differ by chance, up to about four deviations.
        let stands_out = |&end: &usize| {
            let lead = (excess[end] - excess[1 - end]) as f32;
            excess[end] > spread(self.ordinary_degree)
                && lead * lead >= 16.0 * excess[1 - end] as f32
        };
        heavier(excess, HUB_RATIO).filter(stands_out).filter(|_| match trust {
            Trust::Degrees => true,
            Trust::Samples => heavier(degrees, PLAIN_RATIO).is_some(),
        })
    }

    fn cell_of(&self, end: usize) -> usize {
        self.sketch.seat_cell(self.ends.seats()[end])
    }

    fn rank(&self, edges: &[[u32; 2]], trust: Trust) -> Ranking {
        let edges = || edges.iter().map(|&[u, v]| [u as usize, v as usize]);
        let mut samples = vec![Samples::default(); self.ends.seats().len()];
        let heavy_ends: Vec<Option<u8>> =
            edges().map(|edge| self.heavy_end(edge, trust).map(|end| end as u8)).collect();
        let judged = || edges().zip(heavy_ends.iter().map(|end| end.map(usize::from)));
        for (edge, heavy) in judged() {
            if let Some(heavy) = heavy {
                samples[edge[heavy]].balance += 1;
                samples[edge[1 - heavy]].balance -= 1;
            }
        }
        // A vertex that has its degree from heavier ones is no hub, even beside a lighter one.
        let plain_hub = |samples: &[Samples], edge: [usize; 2], heavy: Option<usize>| {
            heavy.filter(|&end| samples[edge[end]].balance >= 0)
        };
        for (edge, heavy) in judged() {
            let hub = plain_hub(&samples, edge, heavy);
            for end in [0, 1] {
                let Samples { to_hubs, others, .. } = &mut samples[edge[end]];
                *(if hub == Some(1 - end) { to_hubs } else { others }) += 1;
            }
        }
        for (edge, heavy) in judged() {
            let busier = heavier(edge.map(|end| samples[end].others), 2.0);
            if let Some(end) = plain_hub(&samples, edge, heavy).or(busier) {
                samples[edge[end]].blamed += 1;
            }
        }
        let mut has_culprit = vec![false; self.degrees.len()];
        for (end, samples) in samples.iter().enumerate() {
            has_culprit[self.cell_of(end)] |= samples.blamed > 1;
        }
        Ranking { samples, has_culprit }
    }

    /// An estimate of the edges from the vertex in `seat` to light vertices. It is never negative,
    /// so its bits order as it does.
    #[inline]
    pub(super) fn score(&self, seat: u32, ranking: &Ranking) -> u32 {
        let cell = self.sketch.seat_cell(seat);
        let samples =
            self.ends.number(cell, seat).map(|end| ranking.samples[end]).unwrap_or_default();
        let (degree, excess) = (self.degrees[cell].whole, self.degrees[cell].excess as f32);
        // Every vertex of a crowd has its degree's worth of edges to hubs. More of them explain some
        // of the excess, as on the large side of a bipartite block.
        let all = samples.others as f32 + samples.to_hubs as f32 * excess / degree.max(1) as f32;
        let blamed = samples.blamed as f32;

        // A single sample says little, since a ladder gives one from each group whatever its degree.
        let from_samples = blamed * blamed / (blamed + 1.0) * self.edges_per_sample;
        let is_explained = samples.blamed == 0 && ranking.has_culprit[cell];
        let share =
            if is_explained { 0.0 } else { (blamed + PRIOR / self.sharing) / (all + PRIOR) };
        (from_samples + excess * share).to_bits()
    }
}

impl Degree {
    fn among(crowds: &[u32], whole: u32) -> Self {
        let crowd = crowds.iter().find(|&&crowd| crowd <= whole || crowd - whole <= spread(crowd));
        Self { whole, excess: whole.saturating_sub(crowd.copied().unwrap_or(0)) }
    }
}

/// Degrees that mark no hub, in descending order: the one that `room` cells exceed, or three
/// quarters of them if that is fewer, and then every so many further down.
fn crowds(mut degrees: Vec<u32>, room: usize) -> Vec<u32> {
    degrees.par_sort_unstable();
    let first = degrees.len().saturating_sub(room).max(degrees.len() / 4);
    let step = room.min(degrees.len() / 4).max(degrees.len() / 32).max(1);
    degrees[..=first].iter().rev().step_by(step).copied().collect()
}

/// How far the degrees of one crowd may lie from its own.
#[inline]
fn spread(degree: u32) -> u32 {
    degree.min(degree / 5 + 4 * (degree as f32).sqrt() as u32)
}

/// The mean net count of the peeled edges, which turns degrees into numbers of neighbours.
fn mean_count(edges: &[Update]) -> f32 {
    let total: u64 = edges.iter().map(|edge| u64::from(edge.delta.unsigned_abs())).sum();
    total.max(1) as f32 / edges.len().max(1) as f32
}

/// The end whose figure is at least `ratio` times the other's.
fn heavier(figures: [u32; 2], ratio: f32) -> Option<usize> {
    let [first, second] = figures.map(|figure| figure as f32);
    [first >= ratio * second, second >= ratio * first].iter().position(|&is_heavier| is_heavier)
}

//! Choosing T: the vertices whose edges would drown the second phase's vectors.
//!
//! What matters is a vertex's number of edges to light vertices. Degree alone misleads in two ways.
//! A clique's members have high degrees, yet spoil only their own groups. And under dense hubs every
//! vertex has a high degree, which hides the sparser hubs. So each sampled edge is blamed on its
//! heavier end, if it has one, and the score combines the blame with the degree.
//!
//! No one test of "heavier" suits all graphs, so there are two rankings, and the vectors decide.

use mos::tuned::{Peeled, PeelingSketch, Round, SHARDS};

use crate::recovery::Recovery;
use crate::relabel::Relabel;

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
    samples: Vec<Samples>,
    /// For each vertex cell, the most blame that one of its vertices has.
    most_blamed: Vec<u32>,
}

pub(super) struct Suspects<'a> {
    sketch: &'a PeelingSketch,
    relabel: Relabel,
    rankings: Vec<Ranking>,
    /// The degree of each vertex cell.
    degrees: Vec<u32>,
    /// In descending order, degrees that more cells have than T has room for, and so mark no hub.
    crowds: Vec<u32>,
    /// The vertices in one cell.
    sharing: f32,
    /// The inverse of the rate at which the pair rounds take edges.
    edges_per_sample: f32,
}

impl<'a> Suspects<'a> {
    /// `groups`, the second phase's, is about twice the room in T.
    pub(super) fn new(sketch: &'a PeelingSketch, sampled: &Recovery, groups: u32) -> Self {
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
        let mut suspects = Self {
            sketch,
            relabel: Relabel::new(layout.vertices(), sampled),
            rankings: Vec::new(),
            degrees,
            crowds,
            sharing: layout.vertices().div_ceil(SHARDS).div_ceil(layout.vertex_cells()).max(1)
                as f32,
            edges_per_sample: (layout.groups() * SHARDS) as f32 / (2 * partners).max(1) as f32,
        };
        let [first, second] =
            [Trust::Degrees, Trust::Samples].map(|trust| suspects.rank(sampled, trust));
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

    fn rank(&self, sampled: &Recovery, trust: Trust) -> Ranking {
        let Self { sketch, relabel, degrees, .. } = self;
        let ordinary_degree = self.crowds[0];
        let least_excess = spread(ordinary_degree);
        let mut samples = vec![Samples::default(); relabel.count() as usize];
        let mut most_blamed = vec![0; degrees.len()];
        let locate = |ends: [u32; 2]| {
            let cells = ends.map(|end| sketch.vertex_cell(end));
            let excess = cells.map(|cell| degrees[cell].saturating_sub(ordinary_degree));
            // Degrees within a clique differ by chance, up to about four deviations.
            let stands_out = |&end: &usize| {
                let lead = (excess[end] - excess[1 - end]) as f32;
                excess[end] > least_excess && lead * lead >= 16.0 * excess[1 - end] as f32
            };
            let heavy = heavier(excess, HUB_RATIO).filter(stands_out).filter(|_| match trust {
                Trust::Degrees => true,
                Trust::Samples => heavier(cells.map(|cell| degrees[cell]), PLAIN_RATIO).is_some(),
            });
            (cells, ends.map(|end| relabel.dense(end) as usize), heavy)
        };
        sampled.for_each(|u, v| {
            if let (_, dense, Some(heavy)) = locate([u, v]) {
                samples[dense[heavy]].balance += 1;
                samples[dense[1 - heavy]].balance -= 1;
            }
        });
        // A vertex that has its degree from heavier ones is no hub, even beside a lighter one.
        let plain_hub = |samples: &[Samples], dense: [usize; 2], heavy: Option<usize>| {
            heavy.filter(|&end| samples[dense[end]].balance >= 0)
        };
        sampled.for_each(|u, v| {
            let (_, dense, heavy) = locate([u, v]);
            let hub = plain_hub(&samples, dense, heavy);
            for end in [0, 1] {
                let Samples { to_hubs, others, .. } = &mut samples[dense[end]];
                *(if hub == Some(1 - end) { to_hubs } else { others }) += 1;
            }
        });
        sampled.for_each(|u, v| {
            let (cells, dense, heavy) = locate([u, v]);
            let busier = heavier(dense.map(|at| samples[at].others), 2.0);
            if let Some(end) = plain_hub(&samples, dense, heavy).or(busier) {
                samples[dense[end]].blamed += 1;
                most_blamed[cells[end]] = most_blamed[cells[end]].max(samples[dense[end]].blamed);
            }
        });
        Ranking { samples, most_blamed }
    }

    /// An estimate of the edges from `vertex` to light vertices. It is never negative, so its bits
    /// order as it does.
    #[inline]
    pub(super) fn score(&self, vertex: u32, ranking: &Ranking) -> u32 {
        let cell = self.sketch.vertex_cell(vertex);
        let samples = self
            .relabel
            .get(vertex)
            .map(|dense| ranking.samples[dense as usize])
            .unwrap_or_default();
        let degree = self.degrees[cell];
        let crowd =
            self.crowds.iter().find(|&&crowd| crowd <= degree || crowd - degree <= spread(crowd));
        let excess = degree.saturating_sub(crowd.copied().unwrap_or(0)) as f32;
        // Every vertex of a crowd has its degree's worth of edges to hubs. More of them explain some
        // of the excess, as on the large side of a bipartite block.
        let all = samples.others as f32 + samples.to_hubs as f32 * excess / degree.max(1) as f32;
        let blamed = samples.blamed as f32;

        // A single sample says little, since a ladder gives one from each group whatever its degree.
        let from_samples = blamed * blamed / (blamed + 1.0) * self.edges_per_sample;
        let is_explained = samples.blamed == 0 && ranking.most_blamed[cell] > 1;
        let share =
            if is_explained { 0.0 } else { (blamed + PRIOR / self.sharing) / (all + PRIOR) };
        (from_samples + excess * share).to_bits()
    }
}

/// The degree that `room` cells exceed, or three quarters of them if that is fewer, and then every
/// so many further down.
fn crowds(mut degrees: Vec<u32>, room: usize) -> Vec<u32> {
    degrees.sort_unstable();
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
fn mean_count(sampled: &Recovery) -> f32 {
    let edges = sampled.peeled.as_ref().map_or(&[][..], Peeled::edges);
    let total: u64 = edges.iter().map(|edge| u64::from(edge.delta.unsigned_abs())).sum();
    total.max(1) as f32 / edges.len().max(1) as f32
}

/// The end whose figure is at least `ratio` times the other's.
fn heavier(figures: [u32; 2], ratio: f32) -> Option<usize> {
    let [first, second] = figures.map(|figure| figure as f32);
    [first >= ratio * second, second >= ratio * first].iter().position(|&is_heavier| is_heavier)
}

//! How `auto` shares its memory between the sample, the greedy matching and the fallback.

use edge_sample::Sample;

use super::fallback::LEAST_SAMPLE;
use super::{Fallback, Greedy};
use crate::config::Size;
use crate::engines::alpha::best_alpha;
use crate::engines::tuned;
use crate::footprint::{Footprint, Solver};
use crate::{Config, Error, solve};

/// Under an α, the sample gets this much at least, so that a small graph is still solved exactly.
const SAMPLE_FLOOR: u64 = 16 << 20;
/// What a place in the sample takes at the peak, where the levels are negligible.
const PEAK_BYTES_PER_EDGE: u64 = Sample::BYTES_PER_EDGE + 2;
/// The exact solver is worth its memory if it leaves room for this many edges a vertex. With fewer,
/// a larger sample solved roughly finds more on the natural families.
const EXACT_FROM: f64 = 2.5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The vertex count, or the most there can be.
    pub(crate) vertices: u32,
    /// The sample's room before it has dropped an edge, and after.
    pub(crate) whole_room: usize,
    pub(crate) room: usize,
    pub(crate) has_greedy: bool,
    pub(crate) fallback: Fallback,
    pub(crate) peak_bytes: u64,
}

impl Layout {
    /// The layout and its guarantee.
    pub(crate) fn new(config: &Config) -> Result<(Self, Option<f64>), Error> {
        let needed = 2 * bytes(LEAST_SAMPLE.state);
        let vertices = match (config.vertices, config.size) {
            (Some(vertices), _) => vertices,
            (None, Size::Alpha(_)) => return Ok((Self::without_vertex_count(None), None)),
            (None, Size::Memory(budget)) if budget < needed => {
                return Err(Error::BudgetTooSmall { budget, needed });
            }
            (None, Size::Memory(budget)) => {
                return Ok((Self::without_vertex_count(Some(budget)), None));
            }
        };
        let chosen = match config.size {
            Size::Alpha(alpha) => Fallback::for_alpha(config, vertices, alpha),
            Size::Memory(budget) => {
                Fallback::for_budget(config, vertices, budget, Solver::Included)
            }
        };
        let beside = |fallback, state| match config.size {
            Size::Alpha(_) => Self::beside(fallback, vertices, state),
            Size::Memory(budget) => Self::within(fallback, vertices, budget),
        };
        let state = chosen.as_ref().map_or(0, |(fallback, _)| bytes(fallback.footprint().state));
        let alone = Some(beside(Fallback::Sample, state)).filter(|alone| alone.has_greedy);
        let is_optional = config.insert_only || !config.linear_sketch;
        let (layout, alpha) = match (chosen, alone) {
            (Ok((Fallback::Sketch(_), alpha)), Some(alone)) if is_optional => {
                (alone, if config.insert_only { 2.0 } else { alpha })
            }
            (Err(Error::BudgetTooSmall { .. }), Some(alone)) if is_optional => (alone, 2.0),
            (chosen, _) => chosen.map(|(fallback, alpha)| (beside(fallback, state), alpha))?,
        };
        Ok((layout, Some(alpha)))
    }

    /// The edges and their solver share the budget. With none, the edges have a fixed room, and
    /// each may bring two vertices of its own to the solver.
    pub(crate) fn without_vertex_count(budget: Option<u64>) -> Self {
        let room = places(budget.unwrap_or(2 * SAMPLE_FLOOR) / PEAK_BYTES_PER_EDGE);
        let (vertices, fallback) = (u32::MAX, Fallback::Refusal);
        let peak_bytes =
            budget.unwrap_or(2 * SAMPLE_FLOOR + solve::in_place_bytes(vertices, 2 * room as u64));
        Self { vertices, whole_room: room, room, has_greedy: false, fallback, peak_bytes }
    }

    /// With no budget, the sample is sized by the `state` that the guarantee takes.
    fn beside(fallback: Fallback, vertices: u32, state: u64) -> Self {
        let share = if matches!(fallback, Fallback::Counters(_)) { 8 } else { 2 };
        let sample_bytes = (state / share).max(SAMPLE_FLOOR);
        let room = places((sample_bytes / PEAK_BYTES_PER_EDGE).min(all_pairs(vertices)));
        let has_greedy = Greedy::most_bytes(vertices) <= sample_bytes;
        let layout = Self { vertices, whole_room: room, room, has_greedy, fallback, peak_bytes: 0 };
        Self { peak_bytes: layout.peak_with(layout.footprint().state / 4), ..layout }
    }

    /// Gives the sample all of `budget` that the fallback, the greedy matching and solving leave.
    pub(crate) fn within(fallback: Fallback, vertices: u32, budget: u64) -> Self {
        let Footprint { state, scratch, edges } = fallback.footprint();
        // The fallback's edges can always be solved by themselves, while the sample lies still.
        let copy = bytes(edges.saturating_mul(8))
            .saturating_add(solve::in_place_bytes(vertices, bytes(edges)));
        let decoding =
            bytes(scratch).saturating_add(copy.min(bytes(solve::least_bytes(vertices, edges))));
        let greedy = Greedy::most_bytes(vertices);
        let free = budget.saturating_sub(bytes(state));
        let has_greedy = greedy + decoding.max(greedy) + bytes(LEAST_SAMPLE.state) <= free;
        // The greedy matching is copied into the result.
        let greedy = if has_greedy { greedy } else { 0 };
        let (free, floor) = (free - greedy, decoding.max(greedy));
        let room = largest_room(vertices, free, |solver| free.saturating_sub(solver.max(floor)));
        // Until the linear sketch is allocated, the solver can have its memory.
        let whole_room = match fallback {
            Fallback::Sketch(_) => largest_room(vertices, free, |solver| {
                (budget - greedy).saturating_sub(solver.max(greedy))
            }),
            _ => room,
        };
        let layout = Self { vertices, whole_room, room, has_greedy, fallback, peak_bytes: 0 };
        // More than a copy of the edges is of no use to the solver.
        let useful = layout.peak_with(
            layout.footprint().edges * 8 + u128::from(solve::rough_bytes(vertices) + greedy),
        );
        Self { peak_bytes: budget.min(useful), ..layout }
    }

    /// For the edges that a later pass looks for: at most `room` of them in `budget`, which need not
    /// pay for a solver. A linear sketch stands behind them if the stream deletes.
    pub(crate) fn for_pass(
        config: &Config,
        vertices: u32,
        budget: u64,
        room: usize,
        deletes: bool,
    ) -> Self {
        let sketch = |alpha| tuned::Layout::new(config, vertices, alpha);
        let peak = |alpha| Ok(sketch(alpha)?.footprint().peak(vertices, Solver::Separate));
        let sketch = deletes.then(|| best_alpha(config, budget / 3, peak).and_then(sketch).ok());
        let fallback = sketch.flatten().map_or(Fallback::Sample, Fallback::Sketch);
        let free =
            budget.saturating_sub(bytes(fallback.footprint().peak(vertices, Solver::Separate)));
        let room = largest(room as u64, |room| Sample::peak_bytes(room, vertices) <= free);
        Self { vertices, whole_room: room, room, has_greedy: false, fallback, peak_bytes: budget }
    }

    fn peak_with(&self, spare: u128) -> u64 {
        bytes(self.footprint().peak(self.vertices, Solver::Included).saturating_add(spare))
    }

    fn greedy_bytes(&self) -> u64 {
        if self.has_greedy { Greedy::most_bytes(self.vertices) } else { 0 }
    }

    fn sample_bytes(&self) -> u64 {
        let slots = if self.fallback == Fallback::Refusal { 0 } else { self.vertices };
        Sample::settled_bytes(self.whole_room.max(self.room), slots)
    }

    pub(crate) fn parts(&self) -> Vec<(&'static str, u128)> {
        let mut parts = vec![("edge sample", self.sample_bytes().into())];
        parts.extend(self.has_greedy.then(|| ("greedy matching", self.greedy_bytes().into())));
        match &self.fallback {
            Fallback::Refusal | Fallback::Sample => {}
            Fallback::Sketch(sketch) => parts.extend(sketch.parts()),
            Fallback::Counters(counters) => parts.push(("pair counters", counters.bytes())),
        }
        parts
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let room = self.whole_room.max(self.room);
        let passing =
            Sample::peak_bytes(room, self.vertices) - Sample::settled_bytes(room, self.vertices);
        self.fallback.footprint().plus(Footprint {
            state: u128::from(self.sample_bytes()) + u128::from(self.greedy_bytes()),
            scratch: passing.into(),
            edges: room as u128,
        })
    }
}

/// The most room for a sample that has `filling` bytes while the stream is read, and what `solving`
/// says is left beside a solver of so many bytes.
fn largest_room(vertices: u32, filling: u64, solving: impl Fn(u64) -> u64) -> usize {
    let beside = |solver: &dyn Fn(u64) -> u64| {
        largest(all_pairs(vertices), |room| {
            Sample::peak_bytes(room, vertices) <= filling - headroom(filling)
                && Sample::settled_bytes(room, vertices) <= solving(solver(room as u64))
        })
    };
    let exact = beside(&|edges| solve::in_place_bytes(vertices, edges));
    if exact as f64 >= EXACT_FROM * f64::from(vertices) {
        return exact;
    }
    // Unlike the exact solver's figure, this one has no allowance for what the allocator retains.
    exact.max(beside(&|_| solve::rough_bytes(vertices) + headroom(filling)))
}

/// What is left of `budget` for the program and a reader's buffers, which measured 9 MiB. A small
/// budget can spare only a part of that, and one under 4 MiB nothing that would matter.
pub(crate) fn headroom(budget: u64) -> u64 {
    if budget < 4 << 20 { 0 } else { (budget / 7).min(9 << 20) }
}

/// The largest room up to `limit` that `fits`, or else the least there is.
fn largest(limit: u64, fits: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (Sample::LEAST_ROOM, places(limit));
    while low < high {
        let middle = high - (high - low) / 2;
        if fits(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

/// More room than this is of no use, even if every pair is over-deleted.
fn all_pairs(vertices: u32) -> u64 {
    u64::from(vertices).pow(2).saturating_add(u64::from(vertices).pow(2) / 8)
}

fn places(count: u64) -> usize {
    usize::try_from(count.min(1 << 56)).unwrap_or(usize::MAX).max(Sample::LEAST_ROOM)
}

fn bytes(count: u128) -> u64 {
    count.try_into().unwrap_or(u64::MAX)
}

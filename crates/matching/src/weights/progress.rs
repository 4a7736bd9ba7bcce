//! From what a pass kept to a better matching and tighter bounds.

use sketch_primitives::Update;
use weighted::{Edge, Objective, Solution, Solver};

use super::WeightedShard;
use super::bounds::{Bounds, half, size_bound};
use super::brief::Task;
use super::known::Known;
use super::ranking::Ranking;
use super::sample::{Entry, Sample};
use crate::Error;
use crate::recovery::OverDeleted;

/// The excess of a vertex with no edge. Half of it outweighs any dual.
const NO_EDGE: i128 = -1 << 100;

#[derive(Debug)]
pub(super) struct Progress {
    pub(super) solution: Solution,
    pub(super) bounds: Bounds,
    /// The stream's id for each of the solver's, if a whole graph touched few of its vertices.
    pub(super) ids: Option<Vec<u32>>,
    pub(super) over_deleted: OverDeleted,
    known: Known,
    solver: Solver<'static>,
}

impl Progress {
    /// Ends the first pass.
    pub(super) fn new(mut shard: WeightedShard) -> Result<Self, Error> {
        let (vertices, budget) = (shard.vertices(), shard.brief.budget);
        let over_deleted = keep_live(&mut shard);
        let WeightedShard { mut sample, stack, ranking, seen, .. } = shard;
        if sample.is_whole() {
            return Self::whole(sample.entries, vertices, budget.objective, over_deleted);
        }
        let dropped = |sample: &Sample, vertex| sample.dropped_excess(vertex).unwrap_or(NO_EDGE);
        let edges = sample.entries.iter().map(|entry| entry.edge);
        let size = size_bound(vertices, edges, |vertex| sample.dropped_excess(vertex).is_some());
        let mut bounds = Bounds::new(budget.objective, size, seen.lightest, seen.heaviest);
        let best = greatest_excess(&sample.entries, &ranking, vertices, |it| dropped(&sample, it));

        let mut found = std::mem::take(&mut sample.entries);
        if let Some(stack) = stack {
            bounds.offer_first_goal(stack.bound());
            append(&mut found, stack.into_matching());
        }
        found.iter_mut().for_each(|entry| entry.count = 0);
        let solver = Solver::new(vertices, budget.objective).part_of(seen.lightest, seen.heaviest);
        let mut known = Known::default();
        let solution = known.extend(found, solver, budget.shares(vertices, false).known)?;

        let duals = solution.duals();
        bounds.offer(duals, false, |vertex| duals.bonus() + half(best[vertex as usize]));
        bounds.offer_raised(duals, |vertex| duals.bonus() + half(dropped(&sample, vertex)));
        let touched = best.into_iter().filter(|&excess| excess != NO_EDGE);
        bounds.offer_best_weights(touched.collect(), solution.edges().len());
        Ok(Self { solution, bounds, ids: None, over_deleted, known, solver })
    }

    /// Solves a graph of which no edge was dropped.
    fn whole(
        mut entries: Vec<Entry>,
        mut vertices: u32,
        objective: Objective,
        over_deleted: OverDeleted,
    ) -> Result<Self, Error> {
        let ids = (2 * entries.len() < vertices as usize).then(|| renumber(&mut entries));
        vertices = ids.as_ref().map_or(vertices, |ids| ids.len() as u32);
        let edges = entries.iter().map(|entry| entry.edge);
        let solver = Solver::new(vertices, objective);
        let solution = solver.solve(edges.clone())?;
        let size = match objective {
            Objective::Heaviest => size_bound(vertices, edges, |_| false),
            _ => solution.edges().len() as u64,
        };
        let bounds = Bounds::proved(solution.duals(), size);
        Ok(Self { solution, bounds, ids, over_deleted, known: Known::default(), solver })
    }

    /// Ends a later pass. Returns whether the matching or the bound got better.
    pub(super) fn refine(&mut self, mut shard: WeightedShard) -> Result<bool, Error> {
        if matches!(shard.brief.task, Task::Confirm) {
            return Ok(false);
        }
        let (vertices, before) = (shard.vertices(), self.standing());
        self.over_deleted = self.over_deleted.or(keep_live(&mut shard));
        let WeightedShard { mut sample, cells, ranking, brief, .. } = shard;
        let (peeled, peeled_all) = cells.map(|cells| cells.peel(vertices)).unwrap_or_default();
        let mut found = std::mem::take(&mut sample.entries);
        append(&mut found, peeled);
        let cap = if peeled_all { 0 } else { i128::MAX };
        let dropped = |vertex| sample.dropped_excess(vertex).unwrap_or(NO_EDGE).min(cap);

        let old = self.solution.duals().clone();
        let excess = greatest_excess(&found, &ranking, vertices, dropped);
        self.bounds.offer(&old, true, |vertex| old.value(vertex) + half(excess[vertex as usize]));
        drop(excess);
        if self.bounds.settle(&self.solution).2.is_some() {
            return Ok(true);
        }

        for entry in &mut found {
            entry.count = if ranking.excess(entry.edge) > 0 { brief.finished.into() } else { 0 };
        }
        let room = brief.budget.shares(vertices, false).known;
        self.solution = self.known.extend(found, self.solver.start(&self.solution), room)?;
        let needed = |vertex| old.flat_value(vertex) + half(dropped(vertex));
        self.bounds.offer_raised(self.solution.duals(), needed);
        Ok(self.standing() != before)
    }

    fn standing(&self) -> (usize, i128, i128) {
        (self.solution.edges().len(), self.solution.weight(), self.bounds.total())
    }
}

/// Leaves the entries of the edges that are in the graph. Repeats may stay, and do no harm.
fn keep_live(shard: &mut WeightedShard) -> OverDeleted {
    let mut over_deleted = OverDeleted::default();
    if shard.seen.deletes {
        shard.sample.cancel();
        shard.sample.entries.retain(|&Entry { edge, count }| {
            over_deleted.note(Update { u: edge.u, v: edge.v, delta: count.signum() as i32 });
            count > 0
        });
    }
    over_deleted
}

fn append(entries: &mut Vec<Entry>, edges: Vec<Edge>) {
    entries.reserve_exact(edges.len());
    entries.extend(edges.into_iter().map(|edge| Entry { edge, count: 1 }));
}

/// For each vertex, the most by which an edge there can be undervalued.
fn greatest_excess(
    entries: &[Entry],
    ranking: &Ranking,
    vertices: u32,
    dropped: impl Fn(u32) -> i128,
) -> Vec<i128> {
    let mut greatest: Vec<i128> = (0..vertices).map(dropped).collect();
    for &Entry { edge, .. } in entries {
        let excess = ranking.excess(edge);
        for end in [edge.u as usize, edge.v as usize] {
            greatest[end] = greatest[end].max(excess);
        }
    }
    greatest
}

/// Numbers the ends from zero, in their order, and returns their ids.
fn renumber(entries: &mut [Entry]) -> Vec<u32> {
    let mut ids: Vec<u32> = entries.iter().flat_map(|it| [it.edge.u, it.edge.v]).collect();
    ids.sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();
    for end in entries.iter_mut().flat_map(|entry| [&mut entry.edge.u, &mut entry.edge.v]) {
        *end = ids.partition_point(|id| id < end) as u32;
    }
    ids
}

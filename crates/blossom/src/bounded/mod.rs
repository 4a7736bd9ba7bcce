//! Exact solving in less memory than the graph takes.

mod priority;
mod refiner;
mod sample;

use priority::{Kind, Priority};
pub use refiner::Refiner;
use sample::Sample;

use crate::graph::{Census, NONE, check_vertex_count, ordered};
use crate::memory::{edge_capacity, least_budget, peak_bytes};
use crate::solution::{mates_of, pairs_of};
use crate::{Error, Solution, maximum_matching_from};

/// Finds a maximum matching of a graph that can be enumerated repeatedly, in at most
/// `memory_bytes` of heap.
///
/// Each call of `edges` must pass all the edges to its argument, in batches of any size. Their
/// order does not affect the result. `start` is a matching of the graph to begin from, or empty.
///
/// If [`peak_bytes`] fits the budget, the graph is built in two sweeps and solved. Otherwise a
/// [`Refiner`] is given a sample of the edges, violating ones first, in rounds of two sweeps
/// each, until no edge violates its certificate.
///
/// # Errors
/// If an id is out of range, `start` is not a matching of the graph, two sweeps are seen to
/// differ, or the graph does not fit and the budget is below [`least_budget`].
pub fn solve_within(
    vertex_count: u32,
    memory_bytes: u64,
    start: &[(u32, u32)],
    mut edges: impl FnMut(&mut dyn FnMut(&[(u32, u32)])),
) -> Result<Solution, Error> {
    check_vertex_count(vertex_count)?;
    if memory_bytes < peak_bytes(vertex_count, 0) {
        let needed_bytes = least_budget(vertex_count);
        return Err(Error::BudgetTooSmall { memory_bytes, needed_bytes });
    }
    let mut census = Census::new(vertex_count)?;
    sweep(&mut edges, |edge| census.count(edge))?;
    if census.edge_count() <= edge_capacity(vertex_count, memory_bytes) as u64 {
        let mut builder = census.into_builder()?;
        edges(&mut |batch| batch.iter().for_each(|&edge| builder.place(edge)));
        return maximum_matching_from(&builder.finish()?, start);
    }
    drop(census);

    let mut refiner = Refiner::with_matching(vertex_count, memory_bytes, || {
        checked_mates(vertex_count, start, &mut edges)
    })?;
    // A few edges a vertex usually do, and choosing them is far quicker than filling a large room.
    let mut sample_limit = (vertex_count as usize).saturating_mul(4);
    while sample_if_violated(&mut refiner, sample_limit, &mut edges)? {
        refiner.solve();
        sample_limit = sample_limit.saturating_add(sample_limit / 2);
    }
    Ok(refiner.into_solution())
}

/// The caller's enumeration of a graph.
trait Edges: FnMut(&mut dyn FnMut(&[(u32, u32)])) {}
impl<F: FnMut(&mut dyn FnMut(&[(u32, u32)]))> Edges for F {}

/// Gives the refiner up to `limit` edges, unless its certificate holds for the whole graph.
fn sample_if_violated(
    refiner: &mut Refiner,
    limit: usize,
    edges: &mut impl Edges,
) -> Result<bool, Error> {
    let room = refiner.room().min(limit);
    let certificate = refiner.solution.certificate();
    let vertex_count = certificate.vertex_count();

    let mut priority = Priority::new(certificate, &refiner.history, 1);
    let mut violated = false;
    sweep_pairs(edges, vertex_count, |pairs| {
        pairs.iter().for_each(|&pair| priority.prefetch(pair));
        pairs.iter().for_each(|&pair| violated |= priority.observe(pair) == Kind::Violating);
    })?;
    if !violated {
        return Ok(false);
    }

    let kept = refiner.pairs.len();
    let mut sample = Sample::new(&priority, &mut refiner.pairs, room);
    sweep_pairs(edges, vertex_count, |pairs| {
        pairs.iter().for_each(|&pair| priority.prefetch(pair));
        pairs.iter().for_each(|&pair| sample.offer(pair));
    })?;
    sample.trim();
    let sampled = &refiner.pairs[kept..];
    if sampled.iter().any(|&[low, high]| certificate.violated_by(low, high)) {
        Ok(true)
    } else {
        Err(Error::EdgesChanged)
    }
}

/// The mates under `start`, once a sweep has shown each of its pairs to be an edge.
fn checked_mates(
    vertex_count: u32,
    start: &[(u32, u32)],
    edges: &mut impl Edges,
) -> Result<Vec<u32>, Error> {
    let mates = mates_of(vertex_count, start.iter().copied())?;
    if !start.is_empty() {
        let mut unseen = mates.clone();
        sweep_pairs(edges, vertex_count, |pairs| {
            for &[low, high] in pairs {
                if unseen[low as usize] == high {
                    unseen[low as usize] = NONE;
                }
            }
        })?;
        if let Some(pair) = pairs_of(&unseen).next() {
            return Err(Error::NotAnEdge { pair });
        }
    }
    Ok(mates)
}

/// Visits every edge but the self-loops, smaller end first, in groups of a size to prefetch.
fn sweep_pairs(
    edges: &mut impl Edges,
    vertex_count: u32,
    mut visit: impl FnMut(&[[u32; 2]]),
) -> Result<(), Error> {
    let (mut group, mut length) = ([[0; 2]; 32], 0);
    sweep(edges, |edge| {
        let pair = ordered(edge, vertex_count)?;
        group[length] = pair;
        length += usize::from(pair[0] != pair[1]);
        if length == group.len() {
            visit(&group);
            length = 0;
        }
        Ok(())
    })?;
    visit(&group[..length]);
    Ok(())
}

/// Visits the edges up to the first error.
fn sweep(
    edges: &mut impl Edges,
    mut visit: impl FnMut((u32, u32)) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut outcome = Ok(());
    edges(&mut |batch| {
        if outcome.is_ok() {
            outcome = batch.iter().try_for_each(|&edge| visit(edge));
        }
    });
    outcome
}

//! Solving a list of edges in its own memory, by way of a sample where that is quicker.
//!
//! A few edges of each vertex nearly always carry a maximum matching. Solving those, and sweeping
//! the list for the edges that violate their certificate, reads the others in order and on all
//! cores, where lists of all edges would be built and searched at random.

mod sample;
mod select;

use rayon::prelude::*;

use self::sample::{SAMPLED, sample};
use self::select::select;
use crate::graph::{Graph, MAX_EDGES, NONE, Pair, check_vertex_count, ordered, pack, sort_pairs};
use crate::memory::edge_capacity;
use crate::search::{self, Goal};
use crate::{Error, Solution};

/// After this many sweeps the graph is taken for one that a sample does not suit.
const SWEEPS: usize = 8;
const CHUNK: usize = 1 << 14;

/// Finds a maximum matching of `edges`, and leaves them in ascending order, each with its smaller
/// end first, without repeats and self-loops. A list that was so already comes back as it was.
///
/// Beside the list it takes [`peak_bytes`](crate::peak_bytes) of no edges. If `spare_bytes` is more
/// than that, it may use them to be quicker. The result does not depend on the number of threads,
/// and its certificate may be a [coarse](crate::Certificate) one.
///
/// # Errors
/// If an id is not below `vertex_count`, or 2³¹ or more edges would have to be listed.
pub fn solve_pairs(
    vertex_count: u32,
    edges: &mut Vec<[u32; 2]>,
    spare_bytes: u64,
) -> Result<Solution, Error> {
    tidy(vertex_count, edges)?;
    let capacity =
        edge_capacity(vertex_count, spare_bytes).saturating_sub(select::overhead(edges.len()));
    let mates = match solve_sample(vertex_count, edges, capacity) {
        Ok(solution) => return Ok(solution),
        Err(_) if edges.len() > MAX_EDGES => return Err(Error::TooManyEdges),
        Err(mates) => mates,
    };
    let graph = Graph::from_pairs(vertex_count, std::mem::take(edges));
    let solution = Solution::new(search::solve(&graph, mates, Goal::Proof));
    *edges = graph.into_pairs().0;
    Ok(solution)
}

/// Makes the list valid, ascending and distinct.
pub(crate) fn tidy(vertex_count: u32, edges: &mut Vec<Pair>) -> Result<(), Error> {
    check_vertex_count(vertex_count)?;
    let is_tidy = |start| {
        let chunk: &[Pair] = &edges[start..edges.len().min(start + CHUNK + 1)];
        let is_valid = |[low, high]: Pair| (low < high) & (high < vertex_count);
        chunk.iter().zip(&chunk[1..]).fold(is_valid(chunk[0]), |all, (&pair, &next)| {
            all & is_valid(next) & (pack(pair) < pack(next))
        })
    };
    if !(0..edges.len()).into_par_iter().step_by(CHUNK).all(is_tidy) {
        for edge in edges.iter_mut() {
            *edge = ordered((*edge).into(), vertex_count)?;
        }
        edges.retain(|[low, high]| low != high);
        sort_pairs(edges, vertex_count as usize);
    }
    Ok(())
}

/// Solves the graph while holding at most `capacity` of its edges, or gives the mates so far.
fn solve_sample(vertex_count: u32, edges: &[Pair], capacity: usize) -> Result<Solution, Vec<u32>> {
    let unmatched = || vec![NONE; vertex_count as usize];
    let expected = (SAMPLED * f64::from(vertex_count)) as usize;
    if edges.len() <= 5 * expected / 2 || capacity < expected + expected / 8 {
        return Err(unmatched());
    }
    let mut graph = sample(vertex_count, edges, capacity).ok_or_else(unmatched)?;
    let mut forest = search::solve(&graph, unmatched(), Goal::Proof);
    for _ in 0..SWEEPS {
        let certificate = forest.certificate();
        let room = room(&graph, edges, capacity);
        let Some(violating) = select(edges, room, certificate.screen()) else { break };
        drop(certificate);
        if violating.is_empty() {
            return Ok(Solution::new(forest));
        }
        let arcs = graph.insert(violating);
        let ends = arcs.chunk_by(|a, b| a[0] == b[0]).map(|list| list[0][0]);
        forest = search::resume(&graph, forest, ends);
    }
    Err(forest.into_mates())
}

/// The most edges to add to a sample at once. Each is listed in both directions on its way in.
fn room(sample: &Graph, edges: &[Pair], capacity: usize) -> usize {
    ((capacity - sample.edge_count()) / 3).min(edges.len() / 8)
}

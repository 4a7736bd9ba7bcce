//! From known edges to a matching and an upper bound.

mod bound;
mod rough;

use bitvec::bitvec;
use bitvec::vec::BitVec;
use blossom::Solution;
use rayon::prelude::*;
use sketch_primitives::Edge;

pub(crate) use self::bound::Bound;
use crate::Error;
use crate::recovery::Recovery;
use crate::relabel::{Ends, Relabel};

/// The least memory in which any `edges` edges among `vertices` vertices can be solved by
/// [`by_sweeps`]. The tuned layout that a budget buys depends on it, so it must never change.
pub(crate) fn least_bytes(vertices: u32, edges: u128) -> u128 {
    let touched = edges.saturating_mul(2).min(vertices.into()) as u32;
    // The relabelling lives as long as the solver. The result is built after the solver has freed
    // most of its memory.
    u128::from(blossom::least_budget(touched)) + u128::from(touched) * 4
}

/// The memory that [`in_place`] needs beside the edges.
pub(crate) fn in_place_bytes(vertices: u32, edges: u64) -> u64 {
    let touched = edges.saturating_mul(2).min(vertices.into()) as u32;
    blossom::peak_bytes(vertices, 0).min(relabelled_bytes(touched))
}

fn relabelled_bytes(count: u32) -> u64 {
    blossom::peak_bytes(count, 0) + 4 * u64::from(count)
}

/// The memory that [`roughly`] needs beside the edges.
pub(crate) fn rough_bytes(vertices: u32) -> u64 {
    8 * u64::from(vertices)
}

/// What solving showed about the edges that it was given.
pub(crate) struct Known {
    relabel: Relabel,
    /// Which of the relabelled vertices have an edge. It is empty if no bound will need it.
    touched: BitVec,
    /// There is none after [`roughly`].
    solution: Option<Solution>,
}

/// A matching in ascending order.
pub(crate) type Matching = Vec<Edge>;

impl Known {
    pub(crate) fn is_exact(&self) -> bool {
        self.solution.is_some()
    }

    fn exact(relabel: Relabel, touched: BitVec, solution: Solution) -> (Matching, Self) {
        let mut edges = Vec::with_capacity(solution.size());
        let name = |dense| relabel.original(dense);
        edges.extend(solution.edges().map(|(u, v)| Edge::new(name(u), name(v))));
        (edges, Self { relabel, touched, solution: Some(solution) })
    }
}

/// Finds a maximum matching of the recovered edges in about `budget` bytes, reading them as often
/// as that takes.
pub(crate) fn by_sweeps(
    recovery: &Recovery,
    vertices: u32,
    budget: u64,
) -> Result<(Matching, Known), Error> {
    let relabel = Relabel::new(vertices, recovery);
    let count = relabel.count();
    let least = blossom::least_budget(count).min(blossom::peak_bytes(count, recovery.edge_limit()));
    let budget = budget.saturating_sub(u64::from(count) * 4).max(least);
    let solution = blossom::solve_within(count, budget, &[], |visit| {
        recovery.for_each_batch(|id| relabel.dense(id), visit);
    })?;
    let touched = if recovery.complete {
        BitVec::new()
    } else {
        recovery.touched(count, |id| relabel.dense(id))
    };
    Ok(Known::exact(relabel, touched, solution))
}

/// Finds a maximum matching of a list of distinct edges, and sorts it, unless that takes more than
/// `budget` bytes beside it. `complete` says that it is the whole graph.
pub(crate) fn in_place(
    edges: &mut Vec<[u32; 2]>,
    complete: bool,
    vertices: u32,
    budget: u64,
) -> Result<Option<(Matching, Known)>, Error> {
    let unrelabelled = blossom::peak_bytes(vertices, 0);
    let relabel = if unrelabelled <= budget.min(in_place_bytes(vertices, edges.len() as u64)) {
        Relabel::Same(vertices)
    } else {
        Relabel::from(Ends::new(vertices, edges.len() as u64, |visit| {
            edges.iter().for_each(|&[u, v]| visit(u, v));
        }))
    };
    let count = relabel.count();
    if relabel.bytes() + blossom::peak_bytes(count, 0) > budget {
        return Ok(None);
    }
    relabel.apply(edges.as_flattened_mut());
    let solution = blossom::solve_pairs(count, edges, budget - relabel.bytes());
    let touched = if complete { BitVec::new() } else { touched_by(edges, count) };
    relabel.undo(edges.as_flattened_mut());
    Ok(Some(Known::exact(relabel, touched, solution?)))
}

/// Grows `start`, a matching of the graph, by the `edges` at hand, in [`rough_bytes`].
pub(crate) fn roughly(edges: &[[u32; 2]], start: &[Edge], vertices: u32) -> (Matching, Known) {
    let matching = rough::grow(edges, start, vertices);
    let (relabel, touched) = (Relabel::Same(vertices), touched_by(edges, vertices));
    (matching, Known { relabel, touched, solution: None })
}

fn touched_by(edges: &[[u32; 2]], count: u32) -> BitVec {
    let mut touched = bitvec![0; count as usize];
    let (words, width) = (touched.as_raw_mut_slice(), usize::BITS);
    for &end in edges.as_flattened() {
        words[(end / width) as usize] |= 1 << (end % width);
    }
    touched
}

/// Makes `ours` the larger of two matchings, with all edges of the other that it leaves room for.
pub(crate) fn combine(ours: &mut Matching, other: &[Edge], vertices: u32) {
    if other.is_empty() {
        return;
    }
    let smaller = (other.len() > ours.len()).then(|| std::mem::replace(ours, other.to_vec()));
    let smaller = smaller.as_deref().unwrap_or(other);
    let used = Ends::new(vertices, ours.len() as u64, |visit| {
        ours.iter().for_each(|edge| visit(edge.ends().0, edge.ends().1));
    });
    let fits = |edge: &&Edge| !used.contains(edge.ends().0) && !used.contains(edge.ends().1);
    ours.extend(smaller.iter().filter(fits));
    ours.par_sort_unstable();
}

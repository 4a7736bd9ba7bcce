//! Solving a list of edges in its own memory, by way of a sample where that is quicker.
//!
//! A few edges of each vertex nearly always carry a maximum matching. Solving those, and sweeping
//! the list for the edges that violate their certificate, reads the others in order and on all
//! cores, where lists of all edges would be built and searched at random.

use rayon::prelude::*;

use crate::graph::{Graph, MAX_EDGES, NONE, Pair, check_vertex_count, ordered, pack, sort_pairs};
use crate::memory::edge_capacity;
use crate::search::{self, Goal};
use crate::{Error, Solution};

/// The sample has about this many edges of each vertex, and this many more for each vertex among
/// the lightest edges of all. With fewer, the natural families took more sweeps and more time.
const OWN: u32 = 3;
const LIGHT: f64 = 3.5;
/// The edges a vertex that this comes to, as the two kinds overlap.
const SAMPLED: usize = 5;
/// After this many sweeps the graph is taken for one that a sample does not suit.
const SWEEPS: usize = 8;
const PROBES: usize = 1 << 12;
/// An odd multiplier, 2⁶⁴ over the golden ratio. A poor draw can cost only time.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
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
    let capacity = edge_capacity(vertex_count, spare_bytes);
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
        chunk.iter().fold(true, |all, &[low, high]| all & (low < high) & (high < vertex_count))
            && chunk.is_sorted_by(|&first, &second| pack(first) < pack(second))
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
    let expected = SAMPLED * vertex_count as usize;
    if edges.len() <= 5 * expected / 2 || capacity < expected {
        return Err(unmatched());
    }
    let mut graph = Graph::from_pairs(
        vertex_count,
        sample(vertex_count, edges, capacity).ok_or_else(unmatched)?,
    );
    let mut forest = search::solve(&graph, unmatched(), Goal::Proof);
    for _ in 0..SWEEPS {
        let certificate = forest.certificate();
        // A new edge is listed in both directions before it takes its place in the graph.
        let room = ((capacity - graph.edge_count()) / 3).min(edges.len() / 8);
        let Some(mut arcs) = select(edges, room, |[u, v]| certificate.violated_by(u, v)) else {
            break;
        };
        drop(certificate);
        if arcs.is_empty() {
            return Ok(Solution::new(forest));
        }
        arcs.reserve_exact(arcs.len());
        arcs.extend_from_within(..);
        let count = arcs.len() / 2;
        arcs[count..].iter_mut().for_each(|arc| arc.reverse());
        arcs.par_sort_unstable_by_key(|&arc| pack(arc));
        graph.insert(&arcs);
        let ends = arcs.chunk_by(|a, b| a[0] == b[0]).map(|list| list[0][0]);
        forest = search::resume(&graph, forest, ends);
    }
    Err(forest.into_mates())
}

/// A few edges of each vertex, and as many again of those whose ends have the least degrees.
///
/// An edge to a hub is seldom of use, since the hub has a mate whatever happens. With the first kind
/// alone, a power-law graph lost 4% of its matching, and with both under 0.1%.
fn sample(vertex_count: u32, edges: &[Pair], limit: usize) -> Option<Vec<Pair>> {
    let costs = costs(vertex_count, edges);
    let own = i32::from(logarithm(OWN));
    // A draw is the logarithm of a uniform number, and the two ranks add the ends' costs to it.
    let ranks = |pair: Pair| {
        let draw = i32::from(logarithm((pack(pair).wrapping_mul(SCATTER) >> 33) as u32)) - 31 * 8;
        let [first, second] = pair.map(|end| i32::from(costs[end as usize]));
        (draw + first.min(second), draw / 2 + first + second)
    };
    let probes = edges.iter().step_by(edges.len().div_ceil(PROBES));
    let mut probes: Vec<i32> = probes.map(|&pair| ranks(pair).1).collect();
    let wanted =
        (probes.len() as f64 * LIGHT * f64::from(vertex_count) / edges.len() as f64) as usize;
    let lightest = *probes.select_nth_unstable(wanted).1;
    select(edges, limit, |pair| {
        let ranks = ranks(pair);
        (ranks.0 < own) | (ranks.1 < lightest)
    })
}

/// The logarithm of each vertex's degree, up to 2¹⁶. Two threads count half of the edges each.
fn costs(vertex_count: u32, edges: &[Pair]) -> Vec<u8> {
    let count = |edges: &[Pair]| {
        let mut degrees = vec![0_u16; vertex_count as usize];
        for &end in edges.as_flattened() {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        degrees
    };
    let halves = edges.split_at(edges.len() / 2);
    let (first, second) = rayon::join(|| count(halves.0), || count(halves.1));
    first.iter().zip(second).map(|(&a, b)| logarithm(u32::from(a) + u32::from(b))).collect()
}

/// Eight times the base-2 logarithm, roughly: the bits of a float are linear between powers of two.
#[inline]
fn logarithm(value: u32) -> u8 {
    (((value.max(1) as i32 as f32).to_bits() >> 20) - 127 * 8) as u8
}

/// The edges that are `wanted`, in order, unless they are more than `limit`.
fn select(edges: &[Pair], limit: usize, wanted: impl Fn(Pair) -> bool + Sync) -> Option<Vec<Pair>> {
    let pick = |chunk: &[Pair]| {
        let (mut picked, mut block) = (Vec::new(), [[0; 2]; 256]);
        for pairs in chunk.chunks(block.len()) {
            let (mut verdicts, mut count) = ([false; 256], 0);
            // Judging a block before picking from it keeps the lookups independent of each other.
            verdicts.iter_mut().zip(pairs).for_each(|(verdict, &pair)| *verdict = wanted(pair));
            for (verdict, &pair) in verdicts.into_iter().zip(pairs) {
                block[count % 256] = pair;
                count += usize::from(verdict);
            }
            picked.extend_from_slice(&block[..count]);
        }
        picked
    };
    let mut selected = Vec::with_capacity(limit.min(edges.len()));
    for wave in edges.chunks(16 * CHUNK) {
        for picked in wave.par_chunks(CHUNK).map(pick).collect::<Vec<_>>() {
            if selected.len() + picked.len() > limit {
                return None;
            }
            selected.extend(picked);
        }
    }
    selected.shrink_to_fit();
    Some(selected)
}

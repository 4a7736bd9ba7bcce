//! The edges that are likeliest to carry a maximum matching.
//!
//! They are a few edges of each vertex, and those whose ends have the least degrees. An edge to a hub
//! is seldom of use, since the hub has a mate whatever happens. With the first kind alone, a
//! power-law graph lost 4% of its matching, and with both under 0.1%.

use std::array::from_fn;

use super::select::select;
use crate::graph::{Graph, Pair, pack};

/// The sample's edges for each vertex of the graph. The natural families took about as long at 3.5
/// and at 4.5.
pub(super) const SAMPLED: f64 = 4.0;
/// Starved vertices get all their edges if they are under one in this many.
const FEW: usize = 64;
/// Each vertex has about this many of its edges in the sample, or more.
const OWN: f64 = 2.5;
/// A vertex's cost is the logarithm of its degree, to the base of a fourth root of two.
const COSTS: usize = 64;
const STEP: f64 = 1.189_207;
/// The edges from which the sample's size is foretold, to a few percent.
const PROBES: usize = 1 << 12;
/// An odd multiplier, 2⁶⁴ over the golden ratio. A poor draw can cost only time.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The sample of far more `edges` than it has, unless it comes to more than `capacity`.
pub(super) fn sample(vertex_count: u32, edges: &[Pair], capacity: usize) -> Option<Graph> {
    let costs = costs(vertex_count, edges);
    let mut graph = Graph::from_pairs(vertex_count, draw(&costs, edges, capacity)?);

    // The few vertices that the draw has starved would each need a long path later on.
    let is_starved = |(&cost, vertex)| cost >= logarithm(4) && graph.neighbours(vertex).len() < 2;
    let starved: Vec<bool> = costs.iter().zip(0..).map(is_starved).collect();
    let count = starved.iter().filter(|&&is_starved| is_starved).count();
    if (1..costs.len() / FEW).contains(&count) {
        let is_new = |[u, v]: Pair| graph.neighbours(u).binary_search(&v).is_err();
        let is_fed = |pair: Pair| starved[pair[0] as usize] | starved[pair[1] as usize];
        let room = super::room(&graph, edges, capacity);
        if let Some(more) = select(edges, room, |pair| is_fed(pair) && is_new(pair)) {
            graph.insert(more);
        }
    }
    Some(graph)
}

fn draw(costs: &[u8], edges: &[Pair], limit: usize) -> Option<Vec<Pair>> {
    let costs_of = |pair: Pair| pair.map(|end| usize::from(costs[end as usize]) % COSTS);
    // Products alone, so that every machine draws the same sample.
    let degrees: [f64; COSTS] = from_fn(|cost| (0..cost).map(|_| STEP).product());
    let chance = |costs: [usize; 2], scale: f64| {
        let [first, second] = costs.map(|cost| degrees[cost]);
        (OWN / first.min(second)).max(scale / (first * first * second * second)).min(1.0)
    };

    let probes = edges.iter().step_by(edges.len().div_ceil(PROBES));
    let probes = probes.map(|&pair| costs_of(pair));
    let wanted = probes.len() as f64 * SAMPLED * costs.len() as f64 / edges.len() as f64;
    let mut scale = 1.0;
    for factor in [16.0, 2.0, 1.1] {
        while probes.clone().map(|costs| chance(costs, scale * factor)).sum::<f64>() < wanted {
            scale *= factor;
        }
    }

    let limits: [[u16; COSTS]; COSTS] =
        from_fn(|first| from_fn(|second| (chance([first, second], scale) * 65536.0) as u16));
    select(edges, limit, |pair| {
        let [first, second] = costs_of(pair);
        let draw = pack(pair).wrapping_mul(SCATTER);
        ((draw ^ draw >> 32).wrapping_mul(SCATTER) >> 48) as u16 <= limits[first][second]
    })
}

/// Each vertex's cost. Two threads count half of the edges each.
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
    first.iter().zip(second).map(|(&a, b)| logarithm(a.saturating_add(b))).collect()
}

/// Four times the base-2 logarithm, roughly: the bits of a float are linear between powers of two.
#[inline]
fn logarithm(value: u16) -> u8 {
    ((f32::from(value.max(1)).to_bits() >> 21) - 127 * 4) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_vertex_of_a_regular_graph_keeps_two_edges() {
        let count = 20_000;
        let around = |u: u32| (1..=16).map(move |step| [u, (u + step) % count]);
        let mut edges: Vec<Pair> = (0..count).flat_map(around).collect();
        super::super::tidy(count, &mut edges).unwrap();
        let graph = sample(count, &edges, edges.len()).unwrap();
        assert!((0..count).all(|vertex| graph.neighbours(vertex).len() >= 2));
        assert!(graph.edge_count() < 5 * count as usize);
    }
}

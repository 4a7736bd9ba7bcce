//! Checks that share no logic with the solver, and the random graphs that they are run on.

use std::collections::HashSet;

use blossom::{Class, Graph, Solution, maximum_matching};
use petgraph::graph::UnGraph;
use petgraph::unionfind::UnionFind;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub type Edge = (u32, u32);

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1965);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Graphs with loops and repeats. Some are bipartite with unequal sides but for a few edges,
/// which gives them a barrier even when they are dense.
pub fn graphs(max_vertices: u32, edges_per_vertex: u32) -> impl Strategy<Value = (u32, Vec<Edge>)> {
    (1..=max_vertices, 1..5u32).prop_flat_map(move |(count, skew)| {
        let hubs = count.div_ceil(skew);
        let edge = prop_oneof![1 => (0..count, 0..count), 4 => (0..hubs, 0..count)];
        (Just(count), prop::collection::vec(edge, 0..=(edges_per_vertex * count) as usize))
    })
}

pub fn graph(vertex_count: u32, edges: &[Edge]) -> Graph {
    Graph::from_edges(vertex_count, edges.iter().copied()).unwrap()
}

pub fn solve(vertex_count: u32, edges: &[Edge]) -> Solution {
    maximum_matching(&graph(vertex_count, edges))
}

/// Takes each edge whose ends are both still unmatched.
pub fn first_fit(edges: &[Edge]) -> Vec<Edge> {
    let mut used = HashSet::new();
    let mut fits = |&(u, v): &Edge| {
        u != v && !used.contains(&u) && !used.contains(&v) && used.insert(u) && used.insert(v)
    };
    edges.iter().copied().filter(|edge| fits(edge)).collect()
}

pub fn petgraph_size(edges: impl Iterator<Item = Edge>) -> usize {
    let graph = UnGraph::<(), ()>::from_edges(edges.filter(|(u, v)| u != v));
    petgraph::algo::maximum_matching(&graph).len()
}

/// Asserts that the matching is real, and that the barrier proves it maximum by the Tutte-Berge
/// formula, with the components found afresh.
pub fn assert_proved(vertex_count: u32, edges: &[Edge], solution: &Solution) {
    let matching: Vec<Edge> = solution.edges().collect();
    assert!(matching.is_sorted());
    assert_eq!(matching.len(), solution.size());
    let mut mates = vec![None; vertex_count as usize];
    for &(u, v) in &matching {
        assert!(u < v);
        assert_eq!((mates[u as usize].replace(v), mates[v as usize].replace(u)), (None, None));
    }
    assert!((0..vertex_count).all(|vertex| solution.mate(vertex) == mates[vertex as usize]));

    let certificate = solution.certificate();
    let outside_barrier = |vertex: &u32| certificate.class(*vertex) != Class::Barrier;
    let mut components = UnionFind::new(vertex_count as usize);
    let mut is_real = vec![false; vertex_count as usize];
    for &(u, v) in edges {
        assert!(!certificate.violated_by(u, v));
        is_real[u.min(v) as usize] |= mates[u as usize] == Some(v);
        if outside_barrier(&u) && outside_barrier(&v) {
            components.union(u, v);
        }
    }
    assert!(matching.iter().all(|&(u, _)| is_real[u as usize]));

    let mut sizes = vec![0; vertex_count as usize];
    let mut smallest = vec![u32::MAX; vertex_count as usize];
    for vertex in (0..vertex_count).filter(outside_barrier) {
        let component = components.find_mut(vertex) as usize;
        sizes[component] += 1;
        smallest[component] = smallest[component].min(vertex);
    }
    for vertex in 0..vertex_count {
        let component = components.find_mut(vertex) as usize;
        let is_odd = sizes[component] % 2 == 1;
        assert_eq!(certificate.class(vertex) == Class::Avoidable, is_odd);
        assert_eq!(certificate.component(vertex), is_odd.then_some(smallest[component]));
    }
    let barrier_size = vertex_count as usize - sizes.iter().sum::<usize>();
    let bound = barrier_size + sizes.iter().map(|size| size / 2).sum::<usize>();
    assert_eq!((solution.size(), certificate.bound()), (bound, bound));
}

/// Asserts that the classes meet their definition, given the size of a maximum matching of the
/// graph without each vertex.
pub fn assert_gallai_edmonds(
    edges: &[Edge],
    solution: &Solution,
    size_without: impl Fn(u32) -> usize,
) {
    let certificate = solution.certificate();
    let vertices = 0..certificate.vertex_count();
    let avoidable: Vec<bool> =
        vertices.clone().map(|vertex| size_without(vertex) == solution.size()).collect();
    for vertex in vertices {
        let leads_to_avoidable = |from, to: u32| from == vertex && avoidable[to as usize];
        let expected = if avoidable[vertex as usize] {
            Class::Avoidable
        } else if edges.iter().any(|&(u, v)| leads_to_avoidable(u, v) || leads_to_avoidable(v, u)) {
            Class::Barrier
        } else {
            Class::Saturated
        };
        assert_eq!(certificate.class(vertex), expected, "vertex {vertex} of {edges:?}");
    }
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub fn pairs_of(edges: &[Edge]) -> Vec<[u32; 2]> {
    edges.iter().map(|&edge| edge.into()).collect()
}

//! Match-or-Sparsify against the laws of linear sketches and the two cases of its lemma.

mod laws;

use std::collections::HashSet;

use mos::{MatchOrSparsify, MatchOrSparsifyConstants};
use sketch_hash::Seed;
use sketch_primitives::testing::check_linear_laws;
use sketch_primitives::{Decoded, Edge, Error, LinearSketch, Update};

const SMALL: MatchOrSparsifyConstants = MatchOrSparsifyConstants::small();
const PUBLISHED: MatchOrSparsifyConstants = MatchOrSparsifyConstants::published();

/// A perfect matching, under the pairs that `extra` picks.
fn graph(vertices: u32, extra: impl Fn(u32, u32) -> bool) -> Vec<Update> {
    let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs
        .filter(|&(u, v)| v == u + vertices / 2 || extra(u, v))
        .map(|(u, v)| Update::insert(u, v))
        .collect()
}

/// The size of the matching, which must be one of real edges, and the edges that it leaves uncovered.
fn matched_and_left(mut sketch: MatchOrSparsify, graph: &[Update]) -> (usize, Vec<Update>) {
    sketch.update_batch(graph).unwrap();
    let matching = sketch.decode().found().unwrap();
    let edges: HashSet<Edge> = graph.iter().map(|update| update.edge()).collect();
    assert!(matching.iter().all(|edge| edges.contains(edge)));
    let matched: HashSet<u32> =
        matching.iter().flat_map(|edge| <[u32; 2]>::from(edge.ends())).collect();
    assert_eq!(matched.len(), 2 * matching.len());
    let left =
        graph.iter().filter(|update| !matched.contains(&update.u) && !matched.contains(&update.v));
    (matching.len(), left.copied().collect())
}

fn tiny(vertices: u32, alpha: f64, seed: u64) -> MatchOrSparsify {
    MatchOrSparsify::new(vertices, 8, alpha, SMALL, Seed::new(seed)).unwrap()
}

#[test]
fn is_linear() {
    let edges = Vec::from_iter(graph(16, |u, _| u < 3).into_iter().map(Update::edge));
    let strangers = [tiny(15, 3.0, 1), tiny(16, 2.0, 1), tiny(16, 3.0, 2)];
    check_linear_laws(|| tiny(16, 3.0, 1), &edges, Edge::new(0, 16), &strangers);
}

#[test]
fn a_batch_is_its_updates_one_by_one_or_none_of_them() {
    let mut updates = graph(16, |u, v| (u + v) % 3 == 0);
    updates.extend([Update { u: 9, v: 2, delta: -5 }, Update::insert(4, 4)]);
    let (mut batched, mut single) = (tiny(16, 3.0, 1), tiny(16, 3.0, 1));
    batched.update_batch(&updates).unwrap();
    updates.iter().for_each(|update| single.update(update.edge(), update.delta.into()).unwrap());
    assert!(batched == single);

    updates.push(Update::insert(16, 0));
    assert_eq!(batched.update_batch(&updates), Err(Error::OutOfRange { index: 16, limit: 16 }));
    assert!(batched == single);
}

/// At any size that runs, the lemma's `20 · opt · log⁴ n` is more than all pairs. So this asks for
/// more than the lemma in both cases: `opt / α` edges matched, or at most `2 · opt` left.
#[test]
fn a_dense_graph_is_matched_or_sparsified() {
    let (vertices, guess, alpha) = (512, 256, 8.0);
    let run = |graph: &[Update], seed| {
        matched_and_left(
            MatchOrSparsify::new(vertices, guess, alpha, SMALL, Seed::new(seed)).unwrap(),
            graph,
        )
    };
    let hubs = graph(vertices, |u, _| u < 12);
    let hubs_and_clique = graph(vertices, |u, v| u < 8 || v < 30);
    let dense = graph(vertices, |u, v| (u * v + u + v) % 11 == 0);
    for seed in 0..20 {
        for graph in [&hubs, &hubs_and_clique, &dense] {
            let (matched, left) = run(graph, seed);
            assert!(matched >= 32 || left.len() <= 512, "{matched} matched, {} left", left.len());
        }
    }
}

/// Eight hubs see every vertex, and eight more see one in 16. An edge drawn uniformly would seldom
/// lead to the second kind, so only a draw that is uniform over the neighbours covers them.
#[test]
fn with_few_steps_the_sparsify_case_holds_and_covers_sparse_hubs_under_dense_ones() {
    let (vertices, guess, hubs) = (16_384, 512, 16);
    let planted =
        Vec::from_iter((0..guess).map(|pair| Update::insert(hubs + pair, hubs + guess + pair)));
    let pairs = (0..hubs).flat_map(|hub| (hubs..vertices).map(move |v| (hub, v)));
    let spokes = pairs.filter(|&(hub, v)| hub < 8 || (v + hub) % 16 == 0);
    let graph =
        Vec::from_iter(spokes.map(|(hub, v)| Update::insert(hub, v)).chain(planted.clone()));
    // 2s = 2 · ⌈1.3 · 512² / 14³⌉ = 250 steps.
    let mut constants = SMALL;
    constants.step_factor = 1.3;
    for seed in 0..5 {
        let sketch =
            MatchOrSparsify::new(vertices, guess, 1.0, constants, Seed::new(seed)).unwrap();
        let (matched, left) = matched_and_left(sketch, &graph);
        assert!(matched < guess as usize / 8, "{matched} edges are the match case");
        assert!(left.iter().all(|edge| planted.contains(edge)), "{} edges are left", left.len());
        assert!(left.len() >= 3 * guess as usize / 4, "a matching of only {} is left", left.len());
    }
}

#[test]
fn the_published_constants_reach_the_match_case() {
    // 2s = 2 · ⌈128² / (1 · 8)³⌉ = 64 steps, and opt / 8α = 16.
    let graph = graph(256, |u, _| u < 2);
    for seed in 0..3 {
        let sketch = MatchOrSparsify::new(256, 128, 1.0, PUBLISHED, Seed::new(seed)).unwrap();
        assert!(matched_and_left(sketch, &graph).0 >= 16);
    }
}

#[test]
fn no_edge_is_empty_and_over_deleted_edges_are_never_given() {
    let mut sketch = tiny(16, 3.0, 1);
    assert_eq!(sketch.decode(), Decoded::Empty);
    sketch.update_batch(&Vec::from_iter((1..16).map(|v| Update::delete(0, v)))).unwrap();
    assert_eq!(sketch.decode(), Decoded::Failed);
}

#[test]
fn the_size_is_known_beforehand_and_is_a_constant_times_opt_squared_over_alpha_cubed() {
    assert_eq!(
        Ok(tiny(16, 3.0, 1).size_in_bits().into()),
        MatchOrSparsify::bits_for(16, 8, 3.0, SMALL)
    );
    let constant = |vertices: u32, alpha: f64| {
        let bits = MatchOrSparsify::bits_for(vertices, vertices / 2, alpha, PUBLISHED).unwrap();
        bits as f64 * alpha.powi(3) / f64::from(vertices / 2).powi(2)
    };
    let ratio = constant(1 << 31, 1000.0) / constant(1 << 22, 101.0);
    assert!((0.7..1.1).contains(&ratio), "{ratio}");
}

#[test]
fn bad_parameters_and_impossible_sizes_are_refused() {
    let build = |vertices, guess, alpha| {
        MatchOrSparsify::new(vertices, guess, alpha, PUBLISHED, Seed::new(1))
    };
    for (vertices, guess, alpha) in [(0, 1, 1.0), (9, 0, 1.0), (9, 1, 0.5), (9, 1, f64::NAN)] {
        assert!(matches!(build(vertices, guess, alpha), Err(Error::Parameter { .. })));
    }
    assert!(matches!(build(u32::MAX, 1 << 30, 1.0), Err(Error::Allocation { .. })));
}

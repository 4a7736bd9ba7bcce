use edge_gen::{Generator, Layer, Recipe};
use rayon::prelude::*;
use sketch_hash::Seed;
use sketch_primitives::{Edge, Error, Update};

use super::{AklySketch, Layout, ring_pair};
use crate::recovery::Recovery;

/// The size of a maximum matching among `edges`, all of which must be in the graph.
pub(crate) fn matching_size(graph: &Generator, edges: &[Edge]) -> u32 {
    let ends = || edges.iter().map(|edge| edge.ends());
    assert!(ends().all(|(u, v)| graph.contains(u, v)), "a false edge");
    let recovered = blossom::Graph::from_edges(graph.vertex_count(), ends()).unwrap();
    blossom::maximum_matching(&recovered).size() as u32
}

/// Graphs with a maximum matching of `planted` edges that are hard for an α-approximation.
pub(crate) fn hard_families(
    vertices: u32,
    planted: u32,
    alpha: f64,
) -> Vec<(&'static str, Recipe)> {
    let target = (f64::from(planted) / alpha).ceil() as u32;
    let base = || Recipe::new(vertices).planted(planted);
    let hubs =
        |count: u32, density: f64| base().layer(Layer::Hubs { count, density: density.min(1.0) });
    let clique = |size| Layer::Cliques { count: 1, size, density: 1.0 };
    let mut families = vec![
        ("a matching", base()),
        ("sparse hubs", hubs(target * 6 / 10, 1.3 / alpha)),
        ("few full hubs", hubs(target * 4 / 10, 1.0)),
        ("full hubs", hubs(target * 7 / 10, 1.0)),
        ("all but enough hubs", hubs(target - 1, 1.0)),
        ("hubs and a clique", hubs(target / 2, 2.0 / alpha).layer(clique(target / 2))),
        (
            "small cliques",
            base().layer(Layer::Cliques { count: planted / 8, size: 8, density: 1.0 }),
        ),
        (
            "medium degrees",
            hubs(target / 2, 2.0 / alpha).layer(Layer::Medium { count: planted / 2, degree: 8 }),
        ),
        ("stars", Recipe::stars(vertices, planted)),
    ];
    if planted == vertices / 2 {
        families.push((
            "hubs and noise",
            hubs(target / 2, 2.0 / alpha).layer(Layer::Noise { edges: 8 * u64::from(vertices) }),
        ));
    }
    families
}

/// Among 200 vertices: loops, repeats, over-deletions, and opposite counts that hide each other from a sum.
/// With them come the edges that are in the graph.
pub(crate) fn hostile_stream(seed: u64) -> (Vec<Update>, Vec<Edge>) {
    let counts = [1, 1, 2, 2, -1, -1, -2, 127, -126, 128, 256, -255, 1 << 16, i32::MAX, i32::MIN];
    let pairs = (0..200u32).flat_map(|v| (0..v).map(move |u| (u, v)));
    let draws =
        (0..).map(|position| Seed::new(seed).nth(position).bits() as usize % (40 * counts.len()));
    let chosen = pairs
        .zip(draws)
        .filter_map(|((u, v), draw)| Some(Update { u, v, delta: *counts.get(draw)? }));
    let mut updates: Vec<Update> = chosen.collect();
    let mut real = Vec::from_iter(
        updates.iter().filter(|update| update.delta > 0).map(|update| update.edge()),
    );
    real.sort_unstable();
    updates.extend((0..200).map(|vertex| Update::insert(vertex, vertex)));
    (updates, real)
}

fn sketch_of(layout: &Layout, updates: &[Update], seed: u64) -> AklySketch {
    let mut sketch = AklySketch::new(layout, Seed::new(seed)).unwrap();
    sketch.update(updates);
    sketch
}

/// The runs that fall short of μ/α on the family where most do, its name, and the worst mean ratio.
fn shortfalls(
    vertices: u32,
    alpha: f64,
    max_matching: Option<u64>,
    planted: u32,
    runs: u64,
) -> (usize, &'static str, f64) {
    let layout = Layout::new(vertices, alpha, max_matching).unwrap();
    let promised =
        f64::from(planted).min(max_matching.map_or(f64::MAX, |most| most as f64)) / alpha;
    let mut worst = (0, "none", f64::MAX);
    for (name, recipe) in hard_families(vertices, planted, alpha) {
        let graph = recipe.build().unwrap();
        let updates: Vec<Update> = graph.updates().collect();
        let size = |seed| {
            f64::from(matching_size(&graph, &sketch_of(&layout, &updates, seed).recover().listed))
        };
        let sizes: Vec<f64> = (0..runs).into_par_iter().map(size).collect();
        let short = sizes.iter().filter(|&&size| size < promised).count();
        if short > worst.0 {
            (worst.0, worst.1) = (short, name);
        }
        worst.2 = worst.2.min(sizes.iter().sum::<f64>() / runs as f64 / promised);
    }
    worst
}

#[test]
fn the_hard_families_are_approximated_at_every_size_of_matching() {
    assert_eq!(shortfalls(4096, 16.0, None, 2048, 3).0, 0);
    for (alpha, planted) in
        [(1.5, 40), (4.0, 256), (4.0, 5), (8.0, 1), (8.0, 9), (8.0, 65), (100.0, 201)]
    {
        assert_eq!(
            shortfalls(512, alpha, None, planted, 10).0,
            0,
            "alpha {alpha}, matching {planted}"
        );
    }
}

#[test]
fn a_bound_on_the_matching_shrinks_the_sketch_and_caps_the_promise() {
    let bytes = |max_matching| Layout::new(4096, 4.0, max_matching).unwrap().bytes();
    assert!(20 * bytes(Some(100)) < bytes(None));
    for (alpha, planted) in [(1.0, 20), (4.0, 20), (4.0, 200)] {
        assert_eq!(
            shortfalls(1024, alpha, Some(20), planted, 10).0,
            0,
            "alpha {alpha}, matching {planted}"
        );
    }
}

#[test]
#[ignore = "takes minutes: the evidence for the model, in docs/paper.md"]
fn at_most_one_run_in_a_thousand_falls_short() {
    let runs = 2000;
    let mut most = 0;
    for (vertices, alpha) in [(1024, 16.0), (2048, 300.0), (1024, 64.0), (256, 4.0), (128, 2.5)] {
        // The smallest matchings that call for 1, 2, 3, 5, 9, … edges, and the largest.
        let steps = (0..).map(|power| (f64::from(1 << power) * alpha) as u32 + 1);
        for planted in [1]
            .into_iter()
            .chain(steps.take_while(|&size| size < vertices / 2))
            .chain([vertices / 2])
        {
            let (short, family, ratio) = shortfalls(vertices, alpha, None, planted, runs);
            println!(
                "n {vertices}, alpha {alpha}, matching {planted}: {short} short ({family}), mean ratio {ratio:.2}"
            );
            most = most.max(short);
        }
    }
    assert!(most as u64 <= runs / 1000);
}

/// Large targets leave chance little room, so a flaw in the model's mean would show here.
#[test]
#[ignore = "takes a minute: the evidence for the model, in docs/paper.md"]
fn large_targets_are_met_with_little_to_spare() {
    for (vertices, alpha, planted) in [
        (1024, 1.0, 100),
        (1024, 1.6, 512),
        (2048, 2.0, 1024),
        (4096, 4.0, 2048),
        (8192, 16.0, 4096),
    ] {
        let (short, family, ratio) = shortfalls(vertices, alpha, Some(planted.into()), planted, 20);
        println!(
            "n {vertices}, alpha {alpha}, matching {planted}: {short} short ({family}), mean ratio {ratio:.2}"
        );
        assert_eq!(short, 0);
    }
}

#[test]
fn deletions_repeats_batches_and_merges_do_not_change_the_edges() {
    let (recipe, layout) = (Recipe::hard(512, 8.0), Layout::new(512, 8.0, None).unwrap());
    let plain: Vec<Update> = recipe.build().unwrap().updates().collect();
    let noisy: Vec<Update> = recipe.churn(5000).twice(true).build().unwrap().updates().collect();
    let (first, second) = noisy.split_at(4000);
    let mut merged = sketch_of(&layout, first, 1);
    second.chunks(777).for_each(|batch| merged.merge(&sketch_of(&layout, batch, 1)).unwrap());
    assert_eq!(merged.recover().listed, sketch_of(&layout, &plain, 1).recover().listed);

    assert_eq!(merged.merge(&sketch_of(&layout, &[], 2)), Err(Error::Mismatch("seed")));
    let stranger = sketch_of(&Layout::new(512, 9.0, None).unwrap(), &[], 1);
    assert_eq!(merged.merge(&stranger), Err(Error::Mismatch("parameters")));
}

#[test]
fn no_count_makes_a_false_edge_at_any_width_of_id() {
    for (vertices, stride) in [(200, 1), (1 << 24, 84_000), (u32::MAX, 21_500_000)] {
        let layout = Layout::new(vertices, 4.0, Some(100)).unwrap();
        for seed in 0..20 {
            let (mut updates, real) = hostile_stream(seed);
            updates
                .iter_mut()
                .for_each(|update| (update.u, update.v) = (update.u * stride, update.v * stride));
            let Recovery { listed: edges, over_deleted, .. } =
                sketch_of(&layout, &updates, seed).recover();
            assert!(over_deleted.any());
            assert!(edges.len() >= 25);
            assert!(edges.iter().map(|edge| edge.ends()).all(|(u, v)| {
                real.contains(&Edge::new(u / stride, v / stride))
                    && u % stride == 0
                    && v % stride == 0
            }));
        }
    }
}

#[test]
fn counters_take_over_when_they_are_smaller_and_give_the_whole_graph() {
    let layout = Layout::new(200, 1.0, None).unwrap();
    assert_eq!(layout.parts(), [("pair counters", 8 * 199 * 100)]);
    let (updates, real) = hostile_stream(1);
    let mut sketch = sketch_of(&layout, &updates, 1);
    sketch.merge(&sketch_of(&layout, &updates, 1)).unwrap();
    let mut recovery = sketch.recover();
    recovery.listed.sort_unstable();
    assert!(recovery.listed == real && recovery.complete && recovery.over_deleted.any());
    for vertices in [0, 1] {
        assert_eq!(
            sketch_of(&Layout::new(vertices, 1.0, None).unwrap(), &[], 1).recover().listed,
            []
        );
    }
}

#[test]
fn the_size_falls_as_alpha_grows() {
    for vertices in [100, 4096, 1 << 20, u32::MAX] {
        let alphas = std::iter::successors(Some(1.0), |alpha| Some(alpha * 1.5)).take(56);
        let sizes: Vec<u128> =
            alphas.map(|alpha| Layout::new(vertices, alpha, None).unwrap().bytes()).collect();
        assert!(sizes.is_sorted_by(|a, b| a >= b), "{sizes:?}");
    }
}

#[test]
fn bad_parameters_and_impossible_sizes_are_refused() {
    for alpha in [0.9, f64::NAN, f64::INFINITY] {
        assert!(matches!(Layout::new(100, alpha, None), Err(Error::Parameter { .. })));
    }
    for alpha in [1.0, 8.0] {
        let layout = Layout::new(u32::MAX, alpha, None).unwrap();
        assert!(matches!(AklySketch::new(&layout, Seed::new(1)), Err(Error::Allocation { .. })));
    }
}

#[test]
fn the_ring_numbers_each_pair_once_and_the_nearest_first() {
    let pairs = (0..7).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut numbers: Vec<_> = pairs.map(|(a, b)| ring_pair(a, b, 7).unwrap()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(0..21));
    assert_eq!(
        [ring_pair(0, 6, 7), ring_pair(6, 0, 7), ring_pair(3, 3, 7)],
        [Some(6), Some(6), None]
    );
}

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sketch_hash::Seed;
use sketch_primitives::Edge;

use super::permutation::Permutation;
use super::*;

/// The net counts at the end of the stream, and the highest count on the way.
fn replay(generator: &Generator) -> (BTreeMap<Edge, i32>, i32) {
    let (mut counts, mut peak, mut length) = (BTreeMap::new(), 0, 0);
    for update in generator.updates() {
        assert!(update.u != update.v && update.u.max(update.v) < generator.vertex_count());
        let count = counts.entry(update.edge()).or_insert(0);
        *count += update.delta;
        assert!(*count >= 0, "{update:?} deletes an absent edge");
        peak = peak.max(*count);
        length += 1;
    }
    assert_eq!(length, generator.update_count());
    counts.retain(|_, count| *count > 0);
    (counts, peak)
}

fn solve(generator: &Generator) -> u32 {
    let graph = UnGraph::<(), ()>::from_edges(generator.edges().map(Edge::ends));
    maximum_matching(&graph).len() as u32
}

fn sorted_degrees(generator: &Generator) -> Vec<u32> {
    let mut degrees = vec![0; generator.vertex_count() as usize];
    for (u, v) in generator.edges().map(Edge::ends) {
        degrees[u as usize] += 1;
        degrees[v as usize] += 1;
    }
    degrees.sort_unstable_by(|a, b| b.cmp(a));
    degrees
}

fn any_layer() -> impl Strategy<Value = Layer> {
    let density = || prop_oneof![Just(1.0), 0.0..1.0];
    prop_oneof![
        (0..6u32, density()).prop_map(|(count, density)| Layer::Hubs { count, density }),
        (0..6u32, 0..9u32).prop_map(|(count, degree)| Layer::Medium { count, degree }),
        (0..4u32, 0..7u32, density()).prop_map(|(count, size, density)| Layer::Cliques {
            count,
            size,
            density
        }),
        (0..4u32, 0..5u32).prop_map(|(count, leaves)| Layer::Stars { count, leaves }),
        (0..6u32, 0..12u32, density()).prop_map(|(left, right, density)| Layer::Bipartite {
            left,
            right,
            density
        }),
        (0..60u64).prop_map(|edges| Layer::Noise { edges }),
        density().prop_map(|density| Layer::Dense { density }),
        (0..100u64).prop_map(|edges| Layer::Kronecker { edges }),
        (0..6u32, density()).prop_map(|(side, density)| Layer::DeletedBlock { side, density }),
    ]
}

prop_compose! {
    fn any_recipe()(
        vertices in 0..70u32,
        planted_halves in 0..=4u32,
        layers in prop::collection::vec(any_layer(), 0..4),
        ids in prop_oneof![Just(Ids::Shuffled), Just(Ids::Runs), (0..80u32).prop_map(Ids::Stride)],
        order in prop_oneof![Just(Order::Shuffled), Just(Order::Layered)],
        churn in 0..200u64,
        seed: u64,
    ) -> Recipe {
        let base = Recipe::new(vertices).planted(vertices * planted_halves / 8);
        layers.into_iter().fold(base, Recipe::layer).ids(ids).order(order).churn(churn).seed(seed)
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_generator_tells_the_truth_about_its_stream(recipe in any_recipe(), twice: bool) {
        let built = recipe.twice(twice).build();
        prop_assume!(built.is_ok());
        let generator = built.unwrap();
        let (counts, _) = replay(&generator);
        prop_assert!(counts.values().all(|&count| count == 1 + i32::from(twice)));
        prop_assert_eq!(counts.len() as u64, generator.edge_count());

        let mut listed: Vec<Edge> = generator.edges().collect();
        listed.sort_unstable();
        prop_assert!(listed.iter().eq(counts.keys()));
        for u in 0..=generator.vertex_count() {
            for v in 0..=generator.vertex_count() {
                prop_assert_eq!(generator.contains(u, v), counts.contains_key(&Edge::new(u, v)));
            }
        }
        if let Some(size) = generator.max_matching() {
            prop_assert_eq!(size, solve(&generator));
        }
    }

    #[test]
    fn a_permutation_inverts(bits in 0..=63u32, word: u64, index: u64, seed: u64) {
        let len = (word >> 1 >> (63 - bits)) + 1;
        let permutation = Permutation::new(len, Seed::new(seed));
        let image = permutation.apply(index % len);
        prop_assert!(image < len);
        prop_assert_eq!(permutation.invert(image), index % len);
    }
}

#[test]
fn the_named_families_know_their_maximum() {
    let odd_cliques = Layer::Cliques { count: 9, size: 7, density: 1.0 };
    let hubs = Layer::Hubs { count: 2, density: 0.5 };
    for (recipe, size, edges) in [
        (Recipe::bipartite(40, 7, 1.0), 7, Some(280)),
        (Recipe::stars(100, 5), 5, Some(95)),
        (Recipe::dark_konrad(60, 0.5), 30, Some(30)),
        (Recipe::new(70).planted(0).layer(odd_cliques), 27, Some(189)),
        (Recipe::new(500).planted(3).layer(hubs), 3, None),
        (Recipe::hard(301, 4.0), 150, None),
    ] {
        let generator = recipe.build().unwrap();
        assert_eq!((generator.max_matching(), solve(&generator)), (Some(size), size), "{recipe:?}");
        assert!(edges.is_none_or(|edges| edges == generator.edge_count()), "{recipe:?}");
    }
    let noise = Recipe::new(100).planted(3).layer(Layer::Noise { edges: 50 });
    assert_eq!(noise.build().unwrap().max_matching(), None);
}

#[test]
fn the_hard_family_has_its_hubs() {
    let degrees = sorted_degrees(&Recipe::hard(4000, 8.0).build().unwrap());
    // 150 hubs of expected degree 650, with a standard deviation of 23.
    assert!(degrees[0] < 760 && degrees[149] > 540 && degrees[150] < 60, "{:?}", &degrees[..151]);
    let variance = degrees[..150].iter().map(|&d| d.abs_diff(651).pow(2)).sum::<u32>() / 150;
    assert!((18 * 18..28 * 28).contains(&variance), "the hubs' degrees vary by {variance}");
}

#[test]
fn a_kronecker_graph_is_skewed_and_has_its_edge_count() {
    let layer = Layer::Kronecker { edges: 50_000 };
    let generator = Recipe::new(4096).planted(0).layer(layer).build().unwrap();
    assert_eq!(generator.edges().collect::<BTreeSet<_>>().len(), 50_000);
    let degrees = sorted_degrees(&generator);
    assert!(degrees[0] > 100 * degrees[2048]);
}

#[test]
fn churn_reaches_a_length_and_leaves_the_graph_alone() {
    let recipe = Recipe::hard(2000, 8.0).seed(3);
    let (graph, _) = replay(&recipe.build().unwrap());
    for length in [100_000, 100_001] {
        let generator = recipe.clone().length(length).build().unwrap();
        assert!((length..=length + 1).contains(&generator.update_count()));
        assert_eq!(replay(&generator), (graph.clone(), 1));
    }
    assert_ne!(replay(&recipe.seed(4).build().unwrap()).0, graph);
}

#[test]
fn a_recipe_that_does_not_fit_is_refused() {
    let refusal = |recipe: Recipe| recipe.build().unwrap_err();
    let small = || Recipe::new(10);
    let too_few = |needed| RecipeError::TooFewVertices { needed, vertices: 10 };
    assert_eq!(refusal(small().planted(6)), too_few(12));
    assert_eq!(refusal(small().layer(Layer::Stars { count: 3, leaves: 3 })), too_few(12));
    assert_eq!(refusal(small().layer(Layer::Dense { density: 2.0 })), RecipeError::Density(2.0));
    assert_eq!(refusal(small().length(4)), RecipeError::TooFewUpdates { needed: 5, asked: 4 });
    assert_eq!(refusal(small().churn(u64::MAX)), RecipeError::TooLong);
    assert_eq!(
        refusal(small().layer(Layer::Noise { edges: 46 })),
        RecipeError::TooManyEdges { edges: 46, vertices: 10, pairs: 45 }
    );
}

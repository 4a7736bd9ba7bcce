//! The default engine in each of its states.

use edge_gen::{Family, Layer, Natural, Recipe};
use matching::{Config, Edge, Error, Update, Warning};

use crate::oracle::{Graph, bytes_of, greedy_size, opposite, sketch_of};

fn updates_of(recipe: Recipe) -> Vec<Update> {
    recipe.build().unwrap().updates().collect()
}

fn has_part(config: &Config, name: &str) -> bool {
    config.plan().unwrap().parts().iter().any(|part| part.0 == name)
}

#[test]
fn a_small_graph_is_exact_and_takes_little_of_the_budget() {
    let updates = [Update::insert(7, 4_000_000_000), Update::insert(1, 1), Update::delete(3, 2)];
    let outcome = sketch_of(&Config::new(), &updates).decode().unwrap();
    assert_eq!(outcome.edges, [Edge::new(7, 4_000_000_000)]);
    assert_eq!(
        (outcome.exact, outcome.alpha, outcome.updates, outcome.self_loops),
        (true, Some(1.0), 3, 1)
    );
    assert!(
        matches!(outcome.warnings[..], [Warning::OverDeleted { pairs: 1, example, .. }] if example == Edge::new(2, 3))
    );
    assert!(outcome.sketch_bytes < 1000);
}

#[test]
fn an_empty_stream_is_exact() {
    for config in [Config::new(), Config::new().vertices(0), Config::new().vertices(1).alpha(1.0)] {
        let outcome = sketch_of(&config, &[]).decode().unwrap();
        assert!(outcome.exact && outcome.edges.is_empty());
    }
}

#[test]
fn a_full_sample_without_a_vertex_count_refuses_and_loses_nothing() {
    let config = Config::new().memory(4 << 20);
    let dense = updates_of(Recipe::new(1200).layer(Layer::Dense { density: 0.7 }));
    let spread: Vec<_> = (0..60_000).map(|u| Update::insert(2 * u, 2 * u + 1)).collect();
    for too_much in [dense, spread] {
        let mut sketch = sketch_of(&config, &too_much[..1000]);
        let before = bytes_of(&sketch);
        assert!(matches!(sketch.update(&too_much), Err(Error::VerticesNeeded)));
        assert!(bytes_of(&sketch) == before);
        assert!(matches!(
            sketch.merge(&sketch_of(&Config::new(), &too_much)),
            Err(Error::VerticesNeeded)
        ));
        assert!(bytes_of(&sketch) == before);
    }
}

#[test]
fn past_its_room_the_sample_lifts_the_sketch() {
    let updates = updates_of(Recipe::new(10_000).layer(Layer::Noise { edges: 500_000 }));
    let config = Config::new().vertices(10_000).memory(4 << 20);
    assert!(has_part(&config, "sparsify-case vectors"));
    let outcome = sketch_of(&config, &updates).decode().unwrap();
    Graph::of(&updates).check(&outcome);
    assert!(outcome.edges.len() > 4750 && outcome.sketch_bytes < 4 << 20);
}

#[test]
fn a_graph_that_was_large_only_in_mid_stream_is_exact() {
    let updates =
        updates_of(Recipe::new(10_000).planted(900).order(edge_gen::Order::Layered).churn(500_000));
    let outcome =
        sketch_of(&Config::new().vertices(10_000).memory(4 << 20), &updates).decode().unwrap();
    assert_eq!((outcome.edges.len(), outcome.exact), (900, true));
}

#[test]
fn counters_are_exact_and_let_no_repeat_cancel() {
    let config = Config::new().vertices(1500).memory(600 << 10);
    assert!(has_part(&config, "pair counters"));
    let block = updates_of(Recipe::bipartite(300, 1200, 0.5));
    let repeated =
        (0..300).map(|u| Update { u, v: u + 300, delta: [4, 16, 256, -4, -1][u as usize % 5] });
    let repeated: Vec<_> = repeated.collect();
    for tail in [vec![], opposite(&block)] {
        let updates = [&repeated[..], &block, &tail].concat();
        let outcome = sketch_of(&config, &updates).decode().unwrap();
        Graph::of(&updates).check(&outcome);
        assert!(outcome.exact);
    }
}

#[test]
fn repeats_that_overflow_the_counters_leave_a_guarantee() {
    let config = Config::new().vertices(1500).memory(600 << 10);
    assert!(has_part(&config, "pair counters"));
    for churn in [0, 6000] {
        let mut updates = updates_of(Recipe::hard(1500, 4.0).churn(churn));
        for update in &mut updates {
            update.delta *= 3 + (update.u + update.v) as i32 % 20;
        }
        let (graph, outcome) =
            (Graph::of(&updates), sketch_of(&config, &updates).decode().unwrap());
        graph.check(&outcome);
        assert!(outcome.alpha.is_some_and(|alpha| alpha <= 2.0), "{:?}", outcome.warnings);
    }
}

fn natural(family: Family, vertices: u32, expire: f64) -> Vec<Update> {
    Natural::new(family, vertices).expire(expire).build().unwrap().updates().collect()
}

#[test]
fn ninety_bytes_a_vertex_find_nearly_all_of_a_natural_graph() {
    for (family, expire) in
        [(Family::PowerLaw, 0.0), (Family::PowerLaw, 0.3), (Family::Ratings, 0.0)]
    {
        let updates = natural(family, 40_000, expire);
        let outcome = sketch_of(&Config::new().vertices(40_000).memory(90 * 40_000), &updates)
            .decode()
            .unwrap();
        let graph = Graph::of(&updates);
        graph.check(&outcome);
        assert!(outcome.edges.len() as f64 > 0.97 * graph.maximum as f64, "{family:?} {expire}");
        assert!(outcome.sketch_bytes < 9 * updates.len() as u64 / 2);
    }
}

#[test]
fn no_budget_loses_to_the_greedy_loop() {
    for family in [Family::PowerLaw, Family::Mesh] {
        let updates = natural(family, 10_000, 0.0);
        let (graph, greedy) = (Graph::of(&updates), greedy_size(&updates));
        for (bytes, insert_only) in [(12, true), (16, false), (30, true), (50, false), (70, false)]
        {
            let config = Config::new().vertices(10_000).memory(bytes * 10_000).linear_sketch(false);
            let outcome = sketch_of(&config.insert_only(insert_only), &updates).decode().unwrap();
            graph.check(&outcome);
            assert!(
                outcome.edges.len() >= greedy
                    && outcome.alpha <= Some(2.0)
                    && outcome.alpha.is_some()
            );
            assert!(
                bytes < 30 || outcome.edges.len() as f64 > 0.97 * graph.maximum as f64,
                "{bytes}"
            );
        }
    }
}

#[test]
fn raised_hubs_prove_a_bound() {
    let updates = updates_of(Recipe::bipartite(50, 5000, 0.9));
    let config = Config::new().vertices(5050).memory(600_000).linear_sketch(false);
    // The deletion takes away the greedy matching and its bound.
    let updates = [&updates[..], &opposite(&updates[..1])].concat();
    let outcome = sketch_of(&config, &updates).decode().unwrap();
    Graph::of(&updates).check(&outcome);
    assert!(outcome.exact && outcome.sketch_bytes < updates.len() as u64 * 4);
}

#[test]
fn a_promise_to_only_insert_saves_the_sketch_and_refuses_a_deletion() {
    let config = Config::new().vertices(10_000).memory(1 << 20).insert_only(true);
    assert!(
        !has_part(&config, "sparsify-case vectors") && config.plan().unwrap().alpha() == Some(2.0)
    );
    let mut sketch = sketch_of(&config, &[Update::insert(1, 2), Update::delete(5, 5)]);
    let before = bytes_of(&sketch);
    let refused = sketch.update(&[Update::insert(3, 4), Update::delete(1, 2)]);
    assert!(
        matches!(refused, Err(Error::Deletion { u: 1, v: 2, .. })) && bytes_of(&sketch) == before
    );
}

#[test]
fn churn_asks_for_the_linear_sketch_and_then_keeps_the_guarantee() {
    let config = Config::new().vertices(8192).memory(2 << 20);
    let updates =
        updates_of(Recipe::hard(8192, 8.0).order(edge_gen::Order::Layered).churn(1_500_000));
    let graph = Graph::of(&updates);
    let alone = sketch_of(&config.clone().linear_sketch(false), &updates).decode().unwrap();
    graph.check(&alone);
    assert!(alone.warnings.contains(&Warning::SampleDepleted));
    let guarded = sketch_of(&config, &updates).decode().unwrap();
    graph.check(&guarded);
    assert!(guarded.alpha.is_some() && guarded.warnings.is_empty());
}

#[test]
fn a_shard_without_a_vertex_count_merges_with_one_that_has_it() {
    let updates = natural(Family::PowerLaw, 5000, 0.0);
    let (few, many) = updates.split_at(500);
    let bare = Config::new().memory(500_000);
    let shards = || [sketch_of(&bare, few), sketch_of(&bare.clone().vertices(5000), many)];
    for [mut first, second] in [shards(), {
        let [a, b] = shards();
        [b, a]
    }] {
        first.merge(&second).unwrap();
        assert_eq!((first.plan().vertices(), first.updates()), (Some(5000), updates.len() as u64));
        Graph::of(&updates).check(&first.decode().unwrap());
    }
}

#[test]
fn shards_merge_exactly_while_the_edges_fit() {
    let updates = updates_of(Recipe::new(5000).planted(700).churn(20_000));
    let config = Config::new().vertices(5000).alpha(16.0);
    let mut merged = sketch_of(&config, &[]);
    updates.chunks(7000).rev().for_each(|shard| merged.merge(&sketch_of(&config, shard)).unwrap());
    let outcome = merged.decode().unwrap();
    assert_eq!((outcome.edges.len(), outcome.exact, outcome.warnings.len()), (700, true, 0));
}

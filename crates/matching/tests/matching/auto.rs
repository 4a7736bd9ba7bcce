//! The default engine in each of its states.

use edge_gen::{Layer, Recipe};
use matching::{Config, Edge, Error, Update, Warning};

use crate::oracle::{Graph, bytes_of, opposite, sketch_of};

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
    assert!(outcome.sketch_bytes < 100_000);
}

#[test]
fn an_empty_stream_is_exact() {
    for config in [Config::new(), Config::new().vertices(0), Config::new().vertices(1).alpha(1.0)] {
        let outcome = sketch_of(&config, &[]).decode().unwrap();
        assert!(outcome.exact && outcome.edges.is_empty());
    }
}

#[test]
fn a_full_table_without_a_vertex_count_refuses_and_loses_nothing() {
    let config = Config::new().memory(4 << 20);
    let dense = updates_of(Recipe::new(1000).layer(Layer::Dense { density: 0.7 }));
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
fn past_the_table_the_sample_lifts_the_sketch() {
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
fn counters_with_too_many_carries_say_so() {
    let config = Config::new().vertices(1500).memory(600 << 10);
    let mut updates = updates_of(Recipe::hard(1500, 4.0));
    updates.iter_mut().for_each(|update| update.delta = 5);
    let outcome = sketch_of(&config, &updates).decode().unwrap();
    Graph::of(&updates).check(&outcome);
    assert_eq!(outcome.warnings, [Warning::TooManyRepeats, Warning::GuaranteeWithdrawn]);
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

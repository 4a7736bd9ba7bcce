//! Several passes, under budgets that force many.

use edge_gen::{Layer, Recipe};
use matching::{Config, Engine, Error, Outcome, Passes, Update};
use proptest::prelude::*;

use crate::oracle::{Graph, seeded, streams};

fn least_budget(config: &Config) -> u64 {
    match Passes::new(&config.clone().memory(0)) {
        Err(Error::BudgetTooSmall { needed, .. }) => needed,
        other => panic!("{other:?}"),
    }
}

/// Runs to the end, checking each pass's claims and that none loses ground.
fn solve(config: &Config, updates: &[Update]) -> Outcome {
    let (graph, mut passes) = (Graph::of(updates), Passes::new(config).unwrap());
    let (mut size, mut bound) = (0, u64::MAX);
    loop {
        passes.update(updates).unwrap();
        let outcome = passes.finish_pass().unwrap();
        graph.check(&outcome);
        assert!(
            outcome.edges.len() >= size && outcome.upper_bound <= bound && outcome.passes < 500
        );
        (size, bound) = (outcome.edges.len(), outcome.upper_bound);
        if outcome.exact {
            return outcome;
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_least_budget_reaches_the_maximum(
        core in streams(150, 20_000),
        fringe in streams(3000, 5000),
        engine in prop::sample::select(&[Engine::Auto, Engine::Tuned][..]),
        seed in any::<u64>(),
    ) {
        let config = Config::new().engine(engine).vertices(3000).seed(seed);
        solve(&config.clone().memory(least_budget(&config)), &[core, fringe].concat());
    }
}

#[test]
fn hard_graphs_take_few_passes() {
    let clique = Layer::Cliques { count: 3, size: 101, density: 1.0 };
    let kronecker = Recipe::new(8192).planted(0).layer(Layer::Kronecker { edges: 300_000 });
    for recipe in [Recipe::hard(8192, 8.0).layer(clique).churn(50_000), kronecker] {
        let updates: Vec<Update> = recipe.build().unwrap().updates().collect();
        let outcome = solve(&Config::new().vertices(8192).memory(3 << 20), &updates);
        assert!((2..=6).contains(&outcome.passes), "{}", outcome.passes);
    }
}

#[test]
fn a_flood_of_over_deleted_pairs_is_ruled_out_in_parts() {
    let flood = Recipe::new(3000).planted(0).layer(Layer::Noise { edges: 10_000 }).build().unwrap();
    let mut updates: Vec<Update> =
        flood.updates().map(|update| Update::delete(update.u, update.v)).collect();
    updates.extend((0..5).map(|u| Update { u, v: u + 100, delta: 2 }));
    let config = Config::new().engine(Engine::Tuned).vertices(3000);
    let outcome = solve(&config.clone().memory(least_budget(&config)), &updates);
    assert!(outcome.edges.len() == 5 && outcome.passes > 4);
}

#[test]
fn a_limit_stops_the_run_with_its_best_so_far() {
    let updates: Vec<Update> = Recipe::hard(8192, 8.0).build().unwrap().updates().collect();
    let mut passes = Passes::new(&Config::new().vertices(8192).memory(3 << 20)).unwrap();
    let outcome = passes.run(Some(1), |passes| passes.update(&updates)).unwrap();
    assert!(outcome.passes == 1 && !outcome.exact && outcome.alpha == passes.plan().alpha());
}

#[test]
fn an_engine_that_cannot_prove_is_refused() {
    let config = Config::new().engine(Engine::Akly).vertices(100).alpha(4.0);
    assert!(matches!(Passes::new(&config), Err(Error::Unsupported { .. })));
}

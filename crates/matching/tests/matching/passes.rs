//! Several passes, under budgets that force many.

use edge_gen::{Family, Layer, Natural, Recipe};
use matching::{Config, Engine, Error, Outcome, PassShard, Passes, Update, Warning};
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

    #[test]
    fn passes_over_any_shards_reach_the_maximum(
        shards in prop::collection::vec(prop_oneof![streams(100, 8000), streams(1000, 4000)], 1..5),
        seed in any::<u64>(),
    ) {
        let config = Config::new().vertices(1000).seed(seed);
        let mut passes = Passes::new(&config.clone().memory(least_budget(&config))).unwrap();
        let outcome = passes.run(Some(200), |passes| {
            let request = passes.request()?;
            let mut merged = PassShard::new(&request)?;
            for updates in &shards {
                let mut shard = PassShard::new(&request)?;
                shard.update(updates)?;
                merged.merge(&PassShard::from_bytes(&shard.to_bytes())?)?;
            }
            passes.absorb(merged)
        });
        let outcome = outcome.unwrap();
        Graph::of(&shards.concat()).check(&outcome);
        prop_assert!(outcome.exact);
    }
}

fn power_law(vertices: u32) -> Vec<Update> {
    Natural::new(Family::PowerLaw, vertices).expire(0.3).build().unwrap().updates().collect()
}

#[test]
fn the_advised_budget_makes_real_progress() {
    let config = Config::new().vertices(20_000);
    let config = config.clone().memory(least_budget(&config));
    let disjoint: Vec<Update> =
        (0..10_000).map(|pair| Update::insert(2 * pair, 2 * pair + 1)).collect();
    assert_eq!(solve(&config, &disjoint).passes, 1);
    assert!((2..=8).contains(&solve(&config, &power_law(20_000)).passes));
}

#[test]
fn another_graph_or_a_shard_of_another_pass_is_refused() {
    let (updates, config) = (power_law(5000), Config::new().vertices(5000));
    let mut passes = Passes::new(&config.clone().memory(least_budget(&config))).unwrap();
    let stale = PassShard::new(&passes.request().unwrap()).unwrap();
    passes.update(&updates).unwrap();
    assert!(!passes.finish_pass().unwrap().exact);
    assert!(matches!(passes.absorb(stale), Err(Error::Mismatch(_))));
    passes.update(&[&updates[..], &[Update::insert(1, 2)]].concat()).unwrap();
    assert!(matches!(passes.finish_pass(), Err(Error::StreamChanged)));
    Graph::of(&updates).check(&passes.run(None, |passes| passes.update(&updates)).unwrap());
}

#[test]
fn passes_that_stall_name_a_budget_that_finishes() {
    // A half graph has one perfect matching, which each pass comes a little nearer to.
    let half = (0..600)
        .flat_map(|u| (u..600).map(move |v| Update::insert(u * 7 % 1201, (600 + v) * 7 % 1201)));
    let (updates, config) =
        (half.collect::<Vec<_>>(), Config::new().vertices(1201).max_multiplicity(300));
    let mut passes =
        Passes::new(&config.clone().engine(Engine::Tuned).memory(least_budget(&config))).unwrap();
    let budget = loop {
        passes.update(&updates).unwrap();
        let outcome = passes.finish_pass().unwrap();
        assert!(!outcome.exact && outcome.passes < 25, "{}", outcome.passes);
        if let [Warning::Stalled { budget, .. }] = outcome.warnings[..] {
            break budget;
        }
    };
    assert_eq!(solve(&config.memory(budget), &updates).passes, 1);
}

#[test]
fn hard_graphs_take_few_passes() {
    let clique = Layer::Cliques { count: 3, size: 101, density: 1.0 };
    let kronecker = Recipe::new(8192).planted(0).layer(Layer::Kronecker { edges: 300_000 });
    for recipe in [Recipe::hard(8192, 8.0).layer(clique).churn(50_000), kronecker] {
        let updates: Vec<Update> = recipe.build().unwrap().updates().collect();
        let outcome = solve(&Config::new().vertices(8192).memory(3 << 20), &updates);
        assert!(outcome.passes <= 4, "{}", outcome.passes);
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
    let recipe = Recipe::hard(8192, 8.0).churn(1_000_000);
    let updates: Vec<Update> = recipe.build().unwrap().updates().collect();
    let mut passes = Passes::new(&Config::new().vertices(8192).memory(1 << 20)).unwrap();
    let outcome = passes.run(Some(1), |passes| passes.update(&updates)).unwrap();
    assert!(outcome.passes == 1 && !outcome.exact && outcome.alpha == passes.plan().alpha());
}

#[test]
fn an_engine_that_cannot_prove_is_refused() {
    let config = Config::new().engine(Engine::Akly).vertices(100).alpha(4.0);
    assert!(matches!(Passes::new(&config), Err(Error::Unsupported { .. })));
}

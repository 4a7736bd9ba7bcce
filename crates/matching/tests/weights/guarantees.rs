//! What one pass promises, how many a proof takes, and the memory that they hold.

use matching::{Config, Objective, Outcome, Warning, WeightedPasses};
use weighted::Edge;

use crate::families::{FAMILIES, generate};
use crate::oracle::OBJECTIVES;
use crate::stream::{Stream, Truth};

fn run(stream: &Stream, config: &Config, objective: Objective, limit: Option<u32>) -> Outcome {
    WeightedPasses::new(config, objective).unwrap().run(limit, |it| stream.feed(it)).unwrap()
}

#[test]
fn one_pass_is_exact_while_the_edges_fit_however_sparse_the_ids() {
    let stream = Stream::of(generate("closeness", 301, 2000, 1));
    let spread = |edge: &Edge| Edge::new(edge.u * 14_000_000, edge.v * 14_000_000, edge.weight);
    for objective in OBJECTIVES {
        let mut truth = Truth::solved(&stream, 301, objective);
        truth.edges = truth.edges.iter().map(spread).collect();
        let sparse = Stream::of(truth.edges.clone());
        assert_eq!(truth.follow(&Config::new().memory(2 << 20), |it| sparse.feed(it).unwrap()), 1);
    }
}

#[test]
fn a_tenth_of_the_edges_give_nearly_all_and_then_a_quick_proof() {
    for family in FAMILIES {
        let mut edges = generate(family, 400, 80_000, 2);
        edges.sort();
        let stream = Stream::of(edges);
        let truth = Truth::solved(&stream, 400, Objective::Heaviest);
        let config = Config::new().memory(560_000);
        let first = run(&stream, &config, Objective::Heaviest, Some(1)).weighted.unwrap();
        assert!(first.weight * 100 >= truth.best.1 * 97, "{family}: {}", first.weight);
        let passes = truth.follow(&config, |passes| stream.feed(passes).unwrap());
        assert!(passes <= 5, "{family} took {passes} passes");
    }
}

#[test]
fn without_deletions_one_pass_has_four_ninths_where_heavy_edges_mislead() {
    // Everyone's best edges, and nearly all of the others, lead to a few hubs.
    let (hubs, vertices) = (20, 1020);
    let to_hubs = (hubs..vertices).flat_map(|v| (0..10 * hubs).map(move |copy| (v, copy)));
    let to_hubs = to_hubs.map(|(v, copy)| Edge::new(copy % hubs, v, 1001 + i64::from(copy / hubs)));
    let pairs = (hubs..vertices).step_by(2).map(|v| Edge::new(v, v + 1, 1000));
    let stream = Stream::of(to_hubs.chain(pairs));
    let config = Config::new().memory(stream.least_budget(vertices, Objective::Heaviest));
    let outcome = run(&stream, &config, Objective::Heaviest, Some(1));
    Truth::solved(&stream, vertices, Objective::Heaviest).check(&outcome);
    assert!(outcome.alpha.unwrap() <= 2.25, "{:?}", outcome.alpha);
}

#[test]
fn rising_weights_overflow_the_stack_and_keep_two_fifths() {
    let vertices = 100;
    let rounds = (0..150).flat_map(|round| {
        let weight = (10.0 * 1.2_f64.powi(round)) as i64;
        generate("uniform", vertices, 300, round as u64)
            .into_iter()
            .map(move |it| Edge { weight, ..it })
    });
    let stream = Stream::of(rounds);
    let config = Config::new().memory(u64::from(vertices) * 2100);
    let outcome = run(&stream, &config, Objective::Heaviest, Some(1));
    Truth::solved(&stream, vertices, Objective::Heaviest).check(&outcome);
    assert!(outcome.alpha.unwrap() <= 2.5);
}

/// Light edges that stay, among heavy ones that come and go.
fn churn(vertices: u32, staying: usize, passing: usize) -> Stream {
    let heavy = |edge: Edge| Edge { weight: edge.weight + 5_000_000, ..edge };
    let passing: Vec<Edge> =
        generate("uniform", vertices, passing, 3).into_iter().map(heavy).collect();
    let mut stream =
        Stream::of(passing.iter().copied().chain(generate("uniform", vertices, staying, 4)));
    passing.into_iter().for_each(|edge| stream.push(edge, -1));
    stream
}

#[test]
fn edges_that_come_and_go_cannot_hide_the_rest() {
    let stream = churn(200, 3000, 30_000);
    for objective in OBJECTIVES {
        let truth = Truth::solved(&stream, 200, objective);
        let passes = truth.follow(&Config::new().memory(300_000), |it| stream.feed(it).unwrap());
        assert!(passes <= 10, "{objective:?} took {passes} passes");
    }
}

#[test]
fn a_run_that_cannot_finish_stops_and_names_a_budget_that_can() {
    // Deletions of heavy edges that never came fill the sample and the cells in every pass.
    let mut stream = Stream::of(generate("ties", 50, 200, 5));
    generate("uniform", 50, 20_000, 6).into_iter().for_each(|edge| stream.push(edge, -1));
    let truth = Truth::solved(&stream, 50, Objective::Heaviest);
    let config = Config::new().memory(stream.least_budget(50, Objective::Heaviest));
    let stalled = run(&stream, &config, Objective::Heaviest, None);
    truth.check(&stalled);
    let [Warning::OverDeleted { .. }, Warning::Stalled { budget, .. }] = stalled.warnings[..]
    else {
        panic!("{:?}", stalled.warnings);
    };
    assert!(run(&stream, &config.memory(budget), Objective::Heaviest, None).exact);
}

#[test]
fn the_heap_stays_within_the_budget() {
    let vertices = 2001;
    let large = |edge: Edge| Edge { weight: edge.weight << 30, ..edge };
    let additive = Stream::of(generate("additive", vertices, 60_000, 7).into_iter().map(large));
    for stream in [additive, churn(vertices, 30_000, 30_000)] {
        for objective in [Objective::Heaviest, Objective::Cheapest] {
            for budget in [1, 3].map(|times| times * stream.least_budget(vertices, objective)) {
                let work = || drop(run(&stream, &Config::new().memory(budget), objective, Some(4)));
                let held = allocation_counter::measure(work).bytes_max;
                assert!(held <= budget, "{objective:?} held {held} of {budget}");
            }
        }
    }
}

#[test]
fn the_heap_stays_within_budgets_around_the_one_that_just_fits() {
    let stream = Stream::of(generate("grid", 1001, 9000, 8));
    let mut exact_runs = 0;
    for budget in (620_000..780_000).step_by(10_000) {
        let config = Config::new().memory(budget);
        let work =
            || exact_runs += u32::from(run(&stream, &config, Objective::Heaviest, Some(1)).exact);
        let held = allocation_counter::measure(work).bytes_max;
        assert!(held <= budget, "held {held} of {budget}");
    }
    assert!((5..16).contains(&exact_runs), "{exact_runs} runs were exact");
}

//! The named engines' promise: `tuned`'s on a quick subset of the graphs that `cargo xtask
//! calibrate` tries, and the others' on the hard family.

use edge_gen::{Generator, Ids, Layer, Recipe};
use matching::{Config, Engine, Sketch, Update, Warning};
use sketch_hash::Seed;

use crate::oracle::{Graph, sketch_of};

fn tuned(vertices: u32, alpha: f64) -> Config {
    Config::new().engine(Engine::Tuned).vertices(vertices).alpha(alpha)
}

fn sketch(config: &Config, generator: &Generator) -> Sketch {
    let mut sketch = sketch_of(config, &[]);
    generator.for_each_batch(|batch| sketch.update(batch).unwrap());
    sketch
}

fn assert_promise_kept(config: &Config, recipe: &Recipe, promised: impl Fn(u32) -> f64) {
    let generator = recipe.build().unwrap();
    let outcome = sketch(config, &generator).decode().unwrap();
    let maximum = generator.max_matching().unwrap();
    assert!(
        outcome.edges.iter().all(|edge| generator.contains(edge.ends().0, edge.ends().1)),
        "{recipe:?}"
    );
    assert!(
        outcome.edges.len() as f64 >= promised(maximum),
        "{} on {recipe:?}",
        outcome.edges.len()
    );
    assert!(outcome.upper_bound >= maximum.into() && outcome.alpha.is_some(), "{recipe:?}");
}

fn families(n: u32, alpha: f64) -> Vec<Recipe> {
    let times_target = |factor: f64| (factor * f64::from(n) / 2.0 / alpha).ceil() as u32;
    let hubs = |factor, density| Layer::Hubs { count: times_target(factor), density };
    let clique =
        |factor, density| Layer::Cliques { count: 1, size: times_target(factor).max(2), density };
    let medium =
        |count, degree| Layer::Medium { count: times_target(count), degree: times_target(degree) };
    let block = |left, right| Layer::Bipartite {
        left: times_target(left),
        right: times_target(right),
        density: 1.0,
    };
    let (hard, plain) = (Recipe::hard(n, alpha), Recipe::new(n));
    vec![
        hard.clone().churn(n.into()).twice(true),
        hard.clone().ids(Ids::Runs).layer(clique(0.6, 1.0)),
        hard.clone().ids(Ids::Stride(64)).layer(Layer::Noise { edges: 4 * u64::from(n) }),
        hard.layer(medium(0.3, 0.3)),
        plain.clone().layer(hubs(0.95, 1.0)),
        plain.clone().layer(clique(1.2, 0.5)),
        plain.clone().layer(hubs(0.04, 1.0)).layer(block(0.7, 1.25)),
        plain.clone().layer(block(0.55, 1.7)).layer(medium(0.1, 0.4)),
        plain.clone().layer(hubs(0.33, 0.14 / alpha)).layer(block(0.38, 1.5)).twice(true),
        plain.clone().layer(hubs(0.03, 1.0)).layer(clique(0.8, 1.0)),
        plain.clone().planted(n / 20).layer(hubs(0.06, 1.0)),
        plain.clone().planted(3).layer(Layer::Hubs { count: 2, density: 1.0 }),
        plain.layer(Layer::Kronecker { edges: 20 * u64::from(n) }),
        Recipe::stars(n, 30),
        Recipe::bipartite(n / 10, n - n / 10, 1.0),
        Recipe::dark_konrad(n, 0.05),
    ]
}

#[test]
fn each_family_gives_its_share() {
    let points = [(1000, 2.0), (1024, 4.0), (1500, 256.0), (2001, 6.5), (3000, 30.0), (5000, 12.0)];
    for (seed, (n, alpha)) in (0..).zip(points) {
        for recipe in families(n, alpha) {
            let promised = |maximum| f64::from(maximum) / alpha;
            assert_promise_kept(&tuned(n, alpha).seed(seed), &recipe.seed(seed), promised);
        }
    }
}

fn check_the_hard_family(engine: Engine) {
    let config = Config::new().engine(engine).vertices(4096).alpha(16.0);
    assert_promise_kept(&config, &Recipe::hard(4096, 16.0), |maximum| f64::from(maximum) / 16.0);
}

#[test]
fn paper_approximates_the_hard_family() {
    check_the_hard_family(Engine::Paper);
}

#[test]
fn akly_approximates_the_hard_family() {
    check_the_hard_family(Engine::Akly);
}

/// The first ranking alone gives about 0.85 μ/α on the first graph, and 1.05 on the second.
#[test]
fn suspects_are_found_when_degrees_point_to_the_wrong_vertices() {
    let block = |left, right, density| Layer::Bipartite { left, right, density };
    let graphs = [
        vec![Layer::Medium { count: 368, degree: 229 }, block(349, 2457, 1.0)],
        vec![
            Layer::Hubs { count: 91, density: 0.29 },
            block(281, 2027, 1.0),
            block(278, 776, 0.28),
        ],
    ];
    for (seed, layers) in (0..3).flat_map(|seed| graphs.clone().map(|layers| (seed, layers))) {
        let recipe = layers.into_iter().fold(Recipe::new(8192).seed(seed), Recipe::layer);
        let with_room = |maximum| 1.25 * f64::from(maximum) / 4.0;
        assert_promise_kept(&tuned(8192, 4.0).seed(seed), &recipe, with_room);
    }
}

/// Without room in T for both sides, the second phase finds nothing here.
#[test]
fn a_block_on_half_of_the_vertices_leaves_a_margin() {
    let recipe = Recipe::new(4096)
        .layer(Layer::Hubs { count: 20, density: 1.0 })
        .layer(Layer::Bipartite { left: 992, right: 1036, density: 1.0 });
    assert_promise_kept(&tuned(4096, 2.0), &recipe, |maximum| 1.25 * f64::from(maximum) / 2.0);
}

#[test]
fn the_second_phase_finds_what_the_first_misses() {
    let (n, alpha) = (16_384, 8.0);
    let target = 1024;
    let mut sketch = sketch(&tuned(n, alpha), &Recipe::hard(n, alpha).build().unwrap());
    let first = sketch.decode_first_phase().unwrap();
    assert!(first.edges.len() < target && first.alpha.is_none());
    assert!(sketch.decode().unwrap().edges.len() >= target);
}

#[test]
fn a_capped_promise_holds_among_millions_of_vertices() {
    let (n, cap, alpha) = (1 << 21, 2000, 8.0);
    let hubs = Layer::Hubs { count: 150, density: 0.002 };
    for planted in [500, 2000, 50_000] {
        let promised = |maximum: u32| f64::from(maximum.min(cap)) / alpha;
        let config = tuned(n, alpha).max_matching(cap.into());
        assert_promise_kept(&config, &Recipe::new(n).planted(planted).layer(hubs), promised);
    }
}

fn hard_updates(delta: impl Fn(Update) -> i32) -> Vec<Update> {
    let generator = Recipe::hard(8192, 8.0).build().unwrap();
    generator.updates().map(|update| Update { delta: delta(update), ..update }).collect()
}

#[test]
fn heavy_repeats_cost_the_guarantee_unless_they_were_declared() {
    for repeats in [200, 251] {
        let updates = hard_updates(|_| repeats);
        let graph = Graph::of(&updates);
        let surprised = sketch_of(&tuned(8192, 8.0), &updates).decode().unwrap();
        graph.check(&surprised);
        assert_eq!(surprised.warnings, [Warning::TooManyRepeats, Warning::GuaranteeWithdrawn]);

        let warned = sketch_of(&tuned(8192, 8.0).max_multiplicity(251), &updates).decode().unwrap();
        graph.check(&warned);
        assert_eq!(warned.alpha, Some(8.0));
    }
}

#[test]
fn over_deletion_that_the_first_phase_sees_is_named() {
    let updates = hard_updates(|update| if (update.u + update.v) % 5 == 0 { -1 } else { 1 });
    let outcome = sketch_of(&tuned(8192, 8.0), &updates).decode().unwrap();
    Graph::of(&updates).check(&outcome);
    assert!(matches!(
        outcome.warnings[..],
        [Warning::OverDeleted { .. }, Warning::GuaranteeWithdrawn]
    ));
}

/// A community on 512 vertices, too dense to peel, with ten deletions that had no insertion.
fn community_with_orphan_deletions() -> Vec<Update> {
    let pairs = (0..512).flat_map(|v| (0..v).map(move |u| (u, v)));
    let (edges, others): (Vec<_>, Vec<_>) =
        pairs.partition(|&(u, v)| Seed::new(u.into()).nth(v.into()).bits() % 5 < 3);
    let orphans = others.iter().step_by(others.len() / 10).take(10);
    let insertions = edges.iter().map(|&(u, v)| Update::insert(u, v));
    insertions.chain(orphans.map(|&(u, v)| Update::delete(u, v))).collect()
}

/// The first phase samples too little of the community to meet an orphan on most seeds, so the
/// second runs, and its vectors must show them.
#[test]
fn over_deletion_is_reported_and_gives_no_false_edge() {
    let updates = community_with_orphan_deletions();
    let graph = Graph::of(&updates);
    let mut seen_by_vectors = 0;
    for seed in 0..40 {
        let mut sketch = sketch_of(&tuned(8192, 8.0).seed(seed), &updates);
        let (first, both) = (sketch.decode_first_phase().unwrap(), sketch.decode().unwrap());
        graph.check(&both);
        assert!(!both.warnings.contains(&Warning::TooManyRepeats), "seed {seed}");
        if both.warnings.contains(&Warning::HiddenOverDeletion) {
            assert_eq!(both.edges, first.edges, "seed {seed} used an edge of the second phase");
            seen_by_vectors += 1;
        }
    }
    assert!(seen_by_vectors >= 5, "{seen_by_vectors}");
}

/// Hubs hide the orphans from the first phase, and the guarantee rests on the second.
#[test]
fn over_deletion_that_only_the_second_phase_sees_withdraws_the_guarantee() {
    let generator = Recipe::hard(8192, 8.0).build().unwrap();
    let mut updates: Vec<Update> = generator.updates().collect();
    let orphans = (0..40).map(|u| (u, 8191 - u)).filter(|&(u, v)| !generator.contains(u, v));
    updates.extend(orphans.map(|(u, v)| Update::delete(u, v)));
    let graph = Graph::of(&updates);
    let mut seen_by_vectors = 0;
    for seed in 0..10 {
        let outcome = sketch_of(&tuned(8192, 8.0).seed(seed), &updates).decode().unwrap();
        graph.check(&outcome);
        let hidden = [Warning::HiddenOverDeletion, Warning::GuaranteeWithdrawn];
        seen_by_vectors += usize::from(outcome.warnings == hidden && outcome.alpha.is_none());
    }
    assert!(seen_by_vectors >= 3, "{seen_by_vectors}");
}

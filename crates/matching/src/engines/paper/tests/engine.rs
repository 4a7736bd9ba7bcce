use edge_gen::{Generator, Layer, Recipe};
use sketch_hash::Seed;
use sketch_primitives::{Error, Update};

use crate::PaperConstants;
use crate::engines::akly::tests::{hard_families, hostile_stream, matching_size};
use crate::engines::paper::{Layout, PaperSketch};

const SMALL: PaperConstants = PaperConstants::small();
const PUBLISHED: PaperConstants = PaperConstants::published();

fn sketch_of(layout: &Layout, updates: &[Update], seed: u64) -> PaperSketch {
    let mut sketch = PaperSketch::new(layout, Seed::new(seed)).unwrap();
    sketch.update(updates);
    sketch
}

fn stream(graph: &Generator) -> Vec<Update> {
    graph.updates().collect()
}

fn guesses(layout: &Layout) -> Vec<u32> {
    layout.guesses.iter().map(|&(guess, _)| guess).collect()
}

#[test]
#[ignore = "takes minutes: the evidence for the small constants, in docs/paper.md"]
fn the_small_constants_hold_on_every_hard_family() {
    // Matchings just below the first guess, and just below twice each guess, are the tightest.
    for (vertices, alpha, planted) in
        [(254, 5.0, 31), (254, 5.0, 63), (254, 5.0, 127), (510, 8.0, 255), (1022, 13.0, 511)]
    {
        let layout = Layout::new(vertices, alpha, Some(planted.into()), SMALL).unwrap();
        let mut worst = (f64::MAX, "none");
        for (name, recipe) in hard_families(vertices, planted, alpha) {
            let graph = recipe.build().unwrap();
            let size = |seed| {
                matching_size(&graph, &sketch_of(&layout, &stream(&graph), seed).recover().listed)
            };
            let ratio = f64::from((0..10).map(size).min().unwrap()) * alpha / f64::from(planted);
            worst = if ratio < worst.0 { (ratio, name) } else { worst };
        }
        println!(
            "n {vertices}, alpha {alpha}, matching {planted}, guesses {:?}: least ratio {worst:.2?}",
            guesses(&layout)
        );
        assert!(worst.0 >= 1.0);
    }
}

#[test]
fn the_sparsify_case_supplies_what_match_or_sparsify_missed() {
    let graph = Recipe::hard(1024, 16.0).build().unwrap();
    // The sizes of the first phase's matching, and of a matching from both phases.
    let sizes = |constants, seed| {
        let layout = Layout::new(1024, 16.0, None, constants).unwrap();
        assert_eq!(guesses(&layout), [512]);
        let (easy, hard) = sketch_of(&layout, &stream(&graph), seed).guesses[0].recover();
        (matching_size(&graph, &easy), matching_size(&graph, &[easy, hard.concat()].concat()))
    };
    // With a sixteenth of its steps, the first phase is too small to reach μ/α = 32 alone.
    let mut starved = SMALL;
    starved.match_or_sparsify.step_factor /= 16.0;
    for seed in 0..3 {
        let (first, both) = sizes(SMALL, seed);
        assert!(both > first, "{first} and {both}");
        let (first, both) = sizes(starved, seed);
        assert!(first < 32 && both >= first + 32, "{first} and {both}");
    }
}

#[test]
fn no_count_makes_a_false_edge() {
    let layout = Layout::new(200, 8.0, None, SMALL).unwrap();
    assert_eq!(guesses(&layout), [64]);
    for seed in 0..10 {
        let (updates, real) = hostile_stream(seed);
        let edges = sketch_of(&layout, &updates, seed).recover().listed;
        assert!(!edges.is_empty() && edges.iter().all(|edge| real.contains(edge)));
    }
}

#[test]
fn deletions_repeats_and_merges_do_not_change_the_edges() {
    let (recipe, layout) = (Recipe::hard(256, 8.0), Layout::new(256, 8.0, None, SMALL).unwrap());
    let noisy = stream(&recipe.clone().churn(500).twice(true).build().unwrap());
    let (first, second) = noisy.split_at(900);
    let mut merged = sketch_of(&layout, first, 1);
    merged.merge(&sketch_of(&layout, second, 1)).unwrap();
    assert_eq!(
        merged.recover().listed,
        sketch_of(&layout, &stream(&recipe.build().unwrap()), 1).recover().listed
    );

    assert_eq!(merged.merge(&sketch_of(&layout, &[], 2)), Err(Error::Mismatch("seed")));
    let stranger = sketch_of(&Layout::new(256, 9.0, None, SMALL).unwrap(), &[], 1);
    assert_eq!(merged.merge(&stranger), Err(Error::Mismatch("parameters")));
}

#[test]
fn a_small_alpha_counts_every_pair() {
    let (updates, real) = hostile_stream(1);
    for (alpha, constants) in [(1.0, SMALL), (4.0, SMALL), (1600.0, PUBLISHED)] {
        let layout = Layout::new(200, alpha, None, constants).unwrap();
        assert_eq!(layout.parts(), [("pair counters", 8 * 199 * 100)]);
        assert_eq!(sketch_of(&layout, &updates, 1).recover().listed, real);
    }
}

#[test]
fn a_small_matching_falls_back_on_akly() {
    for (vertices, alpha, planted, constants) in
        [(4096, 16.0, 200, SMALL), (20_000, 1601.0, 10_000, PUBLISHED)]
    {
        let layout = Layout::new(vertices, alpha, Some(planted.into()), constants).unwrap();
        assert!(matches!(layout.parts()[..], [("akly fallback", _)]));
        let graph = Recipe::new(vertices)
            .planted(planted)
            .layer(Layer::Hubs { count: 4, density: 1.0 })
            .build()
            .unwrap();
        let size = matching_size(&graph, &sketch_of(&layout, &stream(&graph), 1).recover().listed);
        assert!(f64::from(size) >= f64::from(planted) / alpha);
    }
}

#[test]
fn the_published_size_is_known_anywhere_and_refused_where_it_cannot_fit() {
    let layout = Layout::new(u32::MAX, 2000.0, None, PUBLISHED).unwrap();
    assert_eq!(guesses(&layout), Vec::from_iter((18..31).map(|power| 1 << power)));
    assert_eq!(
        PaperSketch::new(&layout, Seed::new(1)).err(),
        Some(Error::Allocation { bytes: layout.bytes() })
    );

    // At a fixed n the sketch shrinks with the cube of α.
    let ratio = layout.bytes() as f64
        / Layout::new(u32::MAX, 8000.0, None, PUBLISHED).unwrap().bytes() as f64;
    assert!((60.0..68.0).contains(&ratio), "{ratio}");
    for (vertices, alpha) in
        [(0, 1.0), (0, 1e4), (1, 5.0), (u32::MAX, 1.0), (u32::MAX, 4.1), (u32::MAX, f64::MAX)]
    {
        assert!(
            [SMALL, PUBLISHED]
                .into_iter()
                .all(|constants| Layout::new(vertices, alpha, None, constants).is_ok())
        );
    }
}

#[test]
fn past_the_counters_the_size_falls_as_alpha_grows() {
    let alphas = std::iter::successors(Some(4.1), |alpha| Some(alpha * 1.5)).take(30);
    let sizes = Vec::from_iter(
        alphas.map(|alpha| Layout::new(1 << 20, alpha, None, SMALL).unwrap().bytes()),
    );
    assert!(sizes.is_sorted_by(|a, b| a >= b), "{sizes:?}");
}

#[test]
fn bad_parameters_are_refused() {
    let mut bad_tester = SMALL;
    bad_tester.tester.sampler_failure = 1.0;
    let bad_constants = [
        PaperConstants { delta: 0.0, ..SMALL },
        PaperConstants { group_factor: f64::NAN, ..SMALL },
        bad_tester,
    ];
    for (alpha, constants) in
        bad_constants.map(|constants| (16.0, constants)).into_iter().chain([(0.5, SMALL)])
    {
        assert!(matches!(Layout::new(4096, alpha, None, constants), Err(Error::Parameter { .. })));
    }
}

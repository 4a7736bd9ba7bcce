//! What the small constants give up in the toolkit's sketches, as `docs/paper.md` states it.

use sketch_hash::Seed;
use sketch_primitives::{Decoded, Edge, LinearSketch, NeSampler, NeTester, NeighbourhoodSize};

use crate::PaperConstants;

const SMALL: PaperConstants = PaperConstants::small();
const RUNS: u64 = 1000;

#[test]
fn the_small_tester_errs_often_on_both_sides() {
    // b̃ and a as the engine has them at n = 4096 and α = 16.
    let (vertices, few, known) = (4096, 7, 112);
    let error_rate = |neighbours: u32, right| {
        let errs = |&seed: &u64| {
            let (set, seed) = ((0..1).collect(), Seed::new(seed));
            let mut tester = NeTester::new(vertices, set, known, few, SMALL.tester, seed).unwrap();
            (1..=neighbours).for_each(|v| tester.update(Edge::new(0, v), 1).unwrap());
            tester.decode(&[]) != Decoded::Found(right)
        };
        (0..RUNS).filter(errs).count() as f64 / RUNS as f64
    };
    let rates =
        [error_rate(few, NeighbourhoodSize::Small), error_rate(2 * few, NeighbourhoodSize::Large)];
    println!("the tester errs in {rates:?} of the runs");
    assert!((0.05..0.12).contains(&rates[0]) && (0.26..0.37).contains(&rates[1]), "{rates:?}");
}

#[test]
fn the_small_sampler_leans_to_low_degrees() {
    // Neighbours 8 to 15 have an edge to each of the set's eight members, and 16 to 23 to one.
    let edges = (8..24).flat_map(|v| (0..if v < 16 { 8 } else { 1 }).map(move |u| Edge::new(u, v)));
    let draw = |seed| {
        let constants = SMALL.match_or_sparsify.sampler;
        let mut sampler = NeSampler::new(32, (0..8).collect(), constants, Seed::new(seed)).unwrap();
        edges.clone().for_each(|edge| sampler.update(edge, 1).unwrap());
        sampler.decode().found()
    };
    let draws = Vec::from_iter((0..4 * RUNS).filter_map(draw));
    let light = draws.iter().filter(|&&(_, v)| v >= 16).count() as f64 / draws.len() as f64;
    println!("the light half of the neighbours gets {light:.3} of the draws");
    assert!((0.53..0.65).contains(&light), "{light}");
}

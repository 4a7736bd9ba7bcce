//! In the least budget, every pass tells the truth and the last is exact.

use matching::{Config, Objective};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use weighted::{Edge, MAX_WEIGHT};

use crate::oracle::{OBJECTIVES, brute_force};
use crate::stream::{Stream, Truth};

/// With loops, repeats and ties, and if it `deletes`, with edges that go and a few that never came.
fn random_stream(random: &mut Random, vertices: u32, length: usize, deletes: bool) -> Stream {
    let ranges = [1..=1, -3..=3, -900..=-1, 1..=1_000_000, -MAX_WEIGHT..=MAX_WEIGHT];
    let weights = &ranges[random.random_range(0..ranges.len())];
    let skew = [1.0, 1.0, 3.0][random.random_range(0..3)];
    let leaving = if deletes { [0.05, 0.5, 0.97][random.random_range(0..3)] } else { 0.0 };
    let mut updates = Vec::new();
    for index in 0..length {
        let [u, v] =
            [(); 2].map(|()| (random.random::<f64>().powf(skew) * f64::from(vertices)) as u32);
        let (weight, count) = (random.random_range(weights.clone()), random.random_range(1..=2));
        if index >= 3 || !deletes {
            updates.push((Edge::new(u, v, weight), count));
        }
        if random.random_bool(leaving) {
            updates.extend((0..count).map(|_| (Edge::new(v, u, weight), -1)));
        }
    }
    match random.random_range(0..3) {
        0 => updates.sort_by_key(|&(edge, delta)| (delta < 0, edge.weight)),
        1 => updates.sort(),
        _ => updates.shuffle(random),
    }
    let mut stream = Stream::default();
    updates.into_iter().for_each(|(edge, delta)| stream.push(edge, delta));
    stream
}

fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn objectives() -> impl Strategy<Value = Objective> {
    proptest::sample::select(&OBJECTIVES[..])
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn brute_force_agrees(seed: u64, objective in objectives(), vertices in 2_u32..10, deletes: bool) {
        let stream = random_stream(&mut Random::seed_from_u64(seed), vertices, 600, deletes);
        let mut truth = Truth::solved(&stream, vertices, objective);
        truth.best = brute_force(vertices, &truth.edges, objective);
        let config = Config::new().seed(seed).memory(stream.least_budget(vertices, objective));
        truth.follow(&config, |passes| stream.feed(passes).unwrap());
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn passes_reach_the_optimum(
        seed: u64, objective in objectives(), vertices in 30_u32..200, deletes: bool,
    ) {
        let stream = random_stream(&mut Random::seed_from_u64(seed), vertices, 3000, deletes);
        let config = Config::new().seed(seed).memory(stream.least_budget(vertices, objective));
        Truth::solved(&stream, vertices, objective).follow(&config, |it| stream.feed(it).unwrap());
    }

    #[test]
    fn any_split_into_shards_does(
        seed: u64, objective in objectives(), vertices in 30_u32..120, deletes: bool,
    ) {
        let mut random = Random::seed_from_u64(seed);
        let stream = random_stream(&mut random, vertices, 2000, deletes);
        // Counts that cancel in the stream may not in a shard, so the budget must allow sampling.
        let mut overflowing = Stream::of((0..9000).map(|weight| Edge::new(0, 1, weight)));
        overflowing.push(Edge::new(0, 1, 0), if deletes { -1 } else { 1 });
        let budget = overflowing.least_budget(vertices, objective);
        let config = Config::new().seed(seed).memory(budget).vertices(vertices);
        Truth::solved(&stream, vertices, objective).follow(&config, |passes| {
            // Uneven, so that some shards drop edges and others do not.
            let count = random.random_range(1.0..6.0);
            let mut owner = || (random.random::<f64>().powi(4) * count) as usize;
            let owners: Vec<usize> = stream.updates.iter().map(|_| owner()).collect();
            stream.feed_in_shards(passes, &owners);
        });
    }
}

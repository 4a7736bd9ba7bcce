use std::fmt::Debug;

use proptest::prelude::*;
use sketch_field::PrimeField;
use sketch_hash::Seed;
use sketch_primitives::cell::{Cell, Codebook};
use sketch_primitives::testing::check_linear_laws;
use sketch_primitives::{
    Decoded, Edge, Error, L0Sampler, LinearSketch, NeCounter, NeSampler, NeSamplerConstants,
    NeTester, NeTesterConstants, SparseRecovery,
};

use crate::{fed, field, key, seeded};

fn edges() -> Vec<Edge> {
    (0..6).flat_map(|u| (u..16).map(move |v| Edge::new(u, v))).collect()
}

/// Runs the suite on a sketch of a graph, built from the vertex count, the size of S and the seed.
fn check_graph_sketch<S>(build: impl Fn(u32, u32, Seed) -> S)
where
    S: LinearSketch<Index = Edge> + PartialEq + Debug,
{
    let (seed, other_seed) = (Seed::new(1), Seed::new(2));
    let strangers = [build(17, 4, seed), build(16, 5, seed), build(16, 4, other_seed)];
    check_linear_laws(|| build(16, 4, seed), &edges(), Edge::new(15, 16), &strangers);
}

#[test]
fn l0_sampler_is_linear() {
    let build = |dimension, failure, seed| {
        L0Sampler::new(dimension, failure, 1e-30, Seed::new(seed)).unwrap()
    };
    let strangers = [build(99, 0.01, 1), build(100, 0.1, 1), build(100, 0.01, 2)];
    check_linear_laws(|| build(100, 0.01, 1), &[0, 1, 2, 50, 99], 100, &strangers);
}

#[test]
fn sparse_recovery_is_linear() {
    let build = |dimension, sparsity, prime| {
        SparseRecovery::new(dimension, sparsity, PrimeField::new(prime).unwrap()).unwrap()
    };
    for prime in [2, 7, PrimeField::LARGEST.prime()] {
        let strangers = [build(99, 3, prime), build(100, 4, prime), build(100, 3, 5)];
        check_linear_laws(|| build(100, 3, prime), &Vec::from_iter(0..100), 100, &strangers);
    }
}

#[test]
fn ne_counter_is_linear() {
    check_graph_sketch(|vertices, size, seed| {
        NeCounter::new(vertices, (0..size).collect(), (5..16).collect(), 1e-6, seed).unwrap()
    });
}

#[test]
fn ne_sampler_is_linear() {
    check_graph_sketch(|vertices, size, seed| {
        NeSampler::new(vertices, (0..size).collect(), NeSamplerConstants::published(), seed)
            .unwrap()
    });
}

#[test]
fn ne_tester_is_linear() {
    let mut constants = NeTesterConstants::published();
    constants.sample_factor = 1.0;
    check_graph_sketch(|vertices, size, seed| {
        NeTester::new(vertices, (0..size).collect(), 16, 1, constants, seed).unwrap()
    });
}

/// Updates, each with the shard that gets it and whether it is undone later.
fn shards<I: Debug>(index: impl Strategy<Value = I>) -> impl Strategy<Value = Vec<Dealt<I>>> {
    prop::collection::vec((index, -1_i64 << 40..1 << 40, 0..3_usize, any::<bool>()), 0..20)
}

type Dealt<I> = (I, i64, usize, bool);

/// Merged shards, with deletions in other shards than their insertions, sketch what is left.
fn only_what_is_left_counts<S: LinearSketch + PartialEq>(
    build: impl Fn() -> Result<S, Error>,
    stream: &[Dealt<S::Index>],
) -> bool {
    let mut shards = [(); 3].map(|()| build().unwrap());
    for &(index, delta, shard, is_undone) in stream {
        shards[shard].update(index, delta).unwrap();
        if is_undone {
            shards[(shard + 1) % 3].update(index, -delta).unwrap();
        }
    }
    let [mut merged, others @ ..] = shards;
    others.iter().for_each(|other| merged.merge(other).unwrap());
    let left = stream.iter().rev().filter(|dealt| !dealt.3);
    merged == fed(build(), left.map(|dealt| (dealt.0, dealt.1)))
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn shards_of_a_vector_add_up(stream in shards(key()), field in field(), seed: u64) {
        let sampler = || L0Sampler::for_any_key(0.1, 1e-30, Seed::new(seed));
        prop_assert!(only_what_is_left_counts(sampler, &stream));
        prop_assert!(only_what_is_left_counts(|| SparseRecovery::for_any_key(3, field), &stream));
    }

    #[test]
    fn shards_of_a_graph_add_up(stream in shards(prop::sample::select(edges())), seed: u64) {
        let (set, seed) = (|| (0..4).collect(), Seed::new(seed));
        let counter = || NeCounter::new(16, set(), (5..16).collect(), 1e-6, seed);
        prop_assert!(only_what_is_left_counts(counter, &stream));
        let sampler = || NeSampler::new(16, set(), NeSamplerConstants::published(), seed);
        prop_assert!(only_what_is_left_counts(sampler, &stream));
        let mut constants = NeTesterConstants::published();
        constants.sample_factor = 1.0;
        let tester = || NeTester::new(16, set(), 16, 1, constants, seed);
        prop_assert!(only_what_is_left_counts(tester, &stream));
    }

    #[test]
    fn a_cell_gives_up_an_item_only_when_it_is_alone(
        counts in prop::collection::btree_map(0..1_u64 << 40, prop_oneof![-999..0, 1..999], 0..4),
        passing in prop::collection::vec((0..1_u64 << 40, -999..999_i32), 0..4),
        seed: u64,
    ) {
        let (codebook, mut cell) = (Codebook::new(40, Seed::new(seed)).unwrap(), Cell::default());
        let undone = passing.iter().map(|&(item, count)| (item, -count));
        for (item, count) in passing.iter().copied().chain(counts.clone()).chain(undone) {
            cell += codebook.encode(item, count);
        }
        prop_assert_eq!(codebook.total(cell), counts.values().sum::<i32>());
        let expected = match Vec::from_iter(counts)[..] {
            [] => Decoded::Empty,
            [alone] => Decoded::Found(alone),
            _ => Decoded::Failed,
        };
        prop_assert_eq!(codebook.decode(cell), expected);
    }
}

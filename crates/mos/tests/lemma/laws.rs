//! What holds of both sketches on any stream.

use std::collections::{BTreeMap, BTreeSet};

use mos::tuned::{Layout, PeelingSketch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sketch_hash::Seed;
use sketch_primitives::{Edge, LinearSketch, Update};

use crate::tiny;

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Streams with repeats, deletions, over-deletion and self-loops.
fn streams(vertices: u32, length: usize) -> impl Strategy<Value = Vec<Update>> {
    let delta = prop_oneof![8 => Just(1), 3 => Just(-1), 1 => -100..100];
    let update = (0..vertices, 0..vertices, delta).prop_map(|(u, v, delta)| Update { u, v, delta });
    prop::collection::vec(update, 0..length)
}

/// A layout with a stream for it, from one that peels whole to one far too dense.
fn peeling_cases() -> impl Strategy<Value = (Layout, Vec<Update>)> {
    let vertices = prop_oneof![2..400_u32, Just(100_000)];
    (vertices, 1..200_u32, 1..20_u32).prop_flat_map(|(vertices, groups, partners)| {
        (Just(Layout::standard(vertices, groups, partners).unwrap()), streams(vertices, 4000))
    })
}

fn net_counts(stream: &[Update]) -> BTreeMap<Edge, i32> {
    let mut counts = BTreeMap::new();
    for update in stream.iter().filter(|update| update.u != update.v) {
        *counts.entry(update.edge()).or_default() += update.delta;
    }
    counts.retain(|_, count| *count != 0);
    counts
}

fn peeling(layout: &Layout, seed: u64, stream: &[Update]) -> PeelingSketch {
    let mut sketch = PeelingSketch::new(layout.clone(), Seed::new(seed)).unwrap();
    sketch.update_batch(stream).unwrap();
    sketch
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn merged_peeling_shards_hold_the_net_counts(
        (layout, stream) in peeling_cases(),
        cut: prop::sample::Index,
        seed: u64,
    ) {
        let (first, second) = stream.split_at(cut.index(stream.len() + 1));
        let mut merged = peeling(&layout, seed, second);
        merged.merge(&peeling(&layout, seed, first)).unwrap();
        let mut net = peeling(&layout, seed, &[]);
        for (edge, count) in net_counts(&stream) {
            net.update(edge, count.into()).unwrap();
        }
        prop_assert!(merged.cells() == net.cells());
    }

    #[test]
    fn peeling_reads_true_counts_admits_the_rest_and_changes_nothing(
        (layout, stream) in peeling_cases(),
        seed: u64,
    ) {
        let mut sketch = peeling(&layout, seed, &stream);
        let peeled = sketch.peel();
        let mut unread = net_counts(&stream);
        for edge in peeled.edges() {
            prop_assert_eq!(unread.remove(&edge.edge()), Some(edge.delta));
        }
        prop_assert_eq!(peeled.is_complete(), unread.is_empty());
        for (u, v) in unread.into_keys().map(Edge::ends) {
            prop_assert!(peeled.is_open(u) && peeled.is_open(v));
        }
        prop_assert!(sketch.cells() == peeling(&layout, seed, &stream).cells());
    }

    #[test]
    fn merged_match_or_sparsify_shards_give_a_matching_of_the_net_graph(
        first in streams(16, 40),
        second in streams(16, 40),
        seed: u64,
    ) {
        let [mut merged, mut other, mut net] = [(); 3].map(|()| tiny(16, 3.0, seed));
        merged.update_batch(&first).unwrap();
        other.update_batch(&second).unwrap();
        merged.merge(&other).unwrap();
        let counts = net_counts(&[first, second].concat());
        counts.iter().for_each(|(&edge, &count)| net.update(edge, count.into()).unwrap());
        prop_assert!(merged == net);

        let mut matched = BTreeSet::new();
        for edge in merged.decode().found().unwrap_or_default() {
            prop_assert!(counts.get(&edge).is_some_and(|&count| count > 0));
            prop_assert!(matched.insert(edge.ends().0) && matched.insert(edge.ends().1));
        }
    }
}

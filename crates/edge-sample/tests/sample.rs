//! The sample beside a map of all counts.

use std::collections::BTreeMap;

use edge_sample::{Error, Sample, Update};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Streams with hubs, repeats, deletions, over-deletion, self-loops and counts that wrap.
fn streams() -> impl Strategy<Value = Vec<Update>> {
    let end = || prop_oneof![2 => 0..4_u32, 4 => 0..60_u32, 2 => 0..3000_u32, 1 => any::<u32>()];
    let delta = prop_oneof![20 => Just(1), 6 => Just(-1), 2 => -300..300, 1 => any::<i32>()];
    let update = (end(), end(), delta).prop_map(|(u, v, delta)| Update { u, v, delta });
    prop::collection::vec(update, 0..3000)
}

fn sample_of(room: usize, updates: &[Update]) -> Sample {
    let mut sample = Sample::new(room, 1);
    sample.update(updates);
    sample
}

fn bytes_of(sample: &Sample) -> Vec<u8> {
    let mut bytes = Vec::new();
    sample.write_to(&mut bytes).unwrap();
    bytes
}

fn counts_of(updates: impl IntoIterator<Item = Update>) -> BTreeMap<(u32, u32), i32> {
    let mut counts = BTreeMap::<_, i32>::new();
    for update in updates.into_iter().filter(|update| update.u != update.v) {
        let count = counts.entry(update.edge().ends()).or_default();
        *count = count.wrapping_add(update.delta);
    }
    counts.retain(|_, count| *count != 0);
    counts
}

/// Checks all that a sample claims about the stream.
fn check(mut sample: Sample, updates: &[Update]) {
    let unsettled: Vec<Update> = sample.pairs().collect();
    sample.settle();
    let mut known = counts_of(updates.iter().copied());
    known.retain(|&(u, v), &mut count| match sample.count(v, u) {
        Some(found) => {
            assert_eq!(found, count);
            true
        }
        None => {
            assert!(sample.may_lack_edges(u) && sample.may_lack_edges(v));
            assert!(sample.level(u) > 0 || sample.level(v) > 0);
            false
        }
    });
    let pairs = || known.iter().map(|(&(u, v), &delta)| Update { u, v, delta });
    assert!(pairs().eq(unsettled) && pairs().eq(sample.pairs()));
    assert!(pairs().filter(|pair| pair.delta < 0).eq(sample.over_deleted()));
    let edges = pairs().filter(|pair| pair.delta > 0).map(|pair| [pair.u, pair.v]);
    assert!(edges.eq(sample.edges().iter().copied()) && known.len() <= sample.room());
    assert_eq!(counts_of(sample.into_batches().flatten()), known);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_known_count_is_exact(room in 0..6000_usize, updates in streams()) {
        check(sample_of(room, &updates), &updates);
    }

    #[test]
    fn shards_of_any_room_merge(shards in prop::collection::vec((0..2000_usize, streams()), 1..4)) {
        let mut merged = sample_of(shards[0].0, &shards[0].1);
        for (room, updates) in &shards[1..] {
            merged.merge(&sample_of(*room, updates)).unwrap();
        }
        check(merged, &shards.into_iter().flat_map(|shard| shard.1).collect::<Vec<_>>());
    }

    #[test]
    fn batches_saving_and_self_loops_change_nothing(
        room in 0..2000_usize,
        batch in 100..1500_usize,
        updates in streams(),
    ) {
        let mut sample = Sample::new(room, 1);
        let loopless: Vec<_> = updates.iter().copied().filter(|it| it.u != it.v).collect();
        for batch in loopless.chunks(batch) {
            sample.update(batch);
            sample = Sample::read_from(&bytes_of(&sample)[..]).unwrap();
        }
        prop_assert!(bytes_of(&sample) == bytes_of(&sample_of(room, &updates)));
    }

    #[test]
    fn cut_bytes_are_refused_and_altered_ones_never_panic(
        updates in streams(),
        at in any::<prop::sample::Index>(),
        byte in any::<u8>(),
    ) {
        let mut bytes = bytes_of(&sample_of(300, &updates));
        let at = at.index(bytes.len());
        prop_assert!(matches!(Sample::read_from(&bytes[..at]), Err(Error::Damaged(_))));
        bytes[at] = byte;
        if let Ok(mut sample) = Sample::read_from(&bytes[..]) {
            sample.update(&updates);
        }
    }
}

#[test]
fn a_clique_pays_for_its_own_edges_and_keeps_enough() {
    let lone = (0..5000).map(|pair| Update::insert(1000 + 2 * pair, 1001 + 2 * pair));
    let clique = (0..1000).flat_map(|u| (0..u).map(move |v| Update::insert(u, v)));
    let mut sample = sample_of(20_000, &lone.chain(clique).collect::<Vec<_>>());
    let inside = sample.edges().iter().filter(|edge| edge[0] < 1000).count();
    assert_eq!(sample.edges().len() - inside, 5000);
    assert!(inside > 5000, "{inside}");
}

#[test]
fn threads_change_nothing() {
    let mix = |index: u64| (index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as u32;
    let updates: Vec<_> =
        (0..1_000_000).map(|i| Update::insert(mix(i) % 50_000, mix(i * i) % 999)).collect();
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| bytes_of(&sample_of(400_000, &updates)))
    };
    assert!(run(1) == run(3));
}

#[test]
fn another_seed_is_refused() {
    assert!(matches!(Sample::new(0, 1).merge(&Sample::new(0, 2)), Err(Error::SeedMismatch)));
}

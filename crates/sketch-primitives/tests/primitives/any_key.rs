//! The sketches of 64-bit keys, against a map of net counts.

use std::collections::BTreeMap;

use proptest::prelude::*;
use sketch_primitives::testing::Tally;
use sketch_primitives::{Decoded, L0Sampler, PrimeField, Seed, SparseRecovery};

use crate::{fed, field, key, seeded};

fn stream() -> impl Strategy<Value = Vec<(u64, i64)>> {
    prop::collection::vec((key(), prop_oneof![-2..=2_i64, -1_i64 << 50..1 << 50]), 0..8)
}

fn net_counts(stream: &[(u64, i64)]) -> BTreeMap<u64, i64> {
    let mut counts = BTreeMap::new();
    stream.iter().for_each(|&(key, delta)| *counts.entry(key).or_default() += delta);
    counts.retain(|_, count| *count != 0);
    counts
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_sample_is_a_key_with_its_net_count(stream in stream(), seed: u64) {
        let counts = net_counts(&stream);
        match fed(L0Sampler::for_any_key(1e-9, 1e-15, Seed::new(seed)), stream).decode() {
            Decoded::Found((key, count)) => prop_assert_eq!(counts.get(&key), Some(&count)),
            other => prop_assert!(other == Decoded::Empty && counts.is_empty()),
        }
    }

    #[test]
    fn a_sparse_vector_comes_back_and_no_other_does(
        stream in stream(),
        sparsity in 1..6_u32,
        field in field(),
    ) {
        let residues = net_counts(&stream).into_iter().map(|(key, count)| (key, field.reduce(count)));
        let entries: Vec<_> = residues.filter(|&(_, value)| value != 0).collect();
        let expected = match entries.len() {
            0 => Decoded::Empty,
            weight if weight <= sparsity as usize => Decoded::Found(entries),
            _ => Decoded::Failed,
        };
        prop_assert_eq!(fed(SparseRecovery::for_any_key(sparsity, field), stream).decode(), expected);
    }
}

#[test]
fn congruent_keys_do_not_cancel_or_pass_for_each_other() {
    let stream = [(3, 1), (3 + PrimeField::LARGEST.prime(), -1)];
    let mut tally = Tally::default();
    for seed in 0..2000 {
        let sampler = fed(L0Sampler::for_any_key(0.06, 1e-9, Seed::new(seed)), stream);
        tally.record(sampler.decode(), |entry| stream.contains(&entry));
    }
    tally.assert_within(0.06, 1e-9);
}

//! What holds for every seed and key.

use std::num::NonZeroU16;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sketch_hash::batch::{Backend, Hash32, Hash64, for_each_below, scale};
use sketch_hash::{KWiseHash, PairwiseHash, Seed};

fn seed() -> impl Strategy<Value = Seed> {
    any::<u64>().prop_map(Seed::new)
}

fn key() -> impl Strategy<Value = u64> {
    prop_oneof![any::<u64>(), 0..64_u64, u64::MAX - 64..]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn different_paths_lead_to_different_seeds(
        seed in seed(),
        labels in prop::collection::btree_set("[ab\\x00]{0,3}", 2),
        numbers in prop::collection::btree_set(0..8_u64, 2),
    ) {
        let (labels, numbers) = (Vec::from_iter(labels), Vec::from_iter(numbers));
        let (first, second) = (seed.derive(&labels[0]), seed.derive(&labels[1]));
        prop_assert_ne!(first, second);
        prop_assert_ne!(first.derive(&labels[1]), seed.derive(&labels.concat()));
        prop_assert_ne!(seed.nth(numbers[0]), seed.nth(numbers[1]));
        prop_assert_ne!(seed.nth(numbers[0]).nth(numbers[1]), seed.nth(numbers[1]).nth(numbers[0]));
    }

    #[test]
    fn a_seed_comes_back_from_its_bits(seed in seed()) {
        prop_assert_eq!(Seed::from_bits(seed.bits()), seed);
    }

    #[test]
    fn keyed_hashes_are_permutations(seed in seed(), key in key(), bit in 0..32) {
        let (wide, narrow) = (Hash64::new(seed), Hash32::new(seed));
        prop_assert_eq!((wide.invert(wide.of(key)), wide.of(wide.invert(key))), (key, key));
        prop_assert_ne!(narrow.of(key as u32), narrow.of(key as u32 ^ (1_u32 << bit)));
    }

    #[test]
    fn finer_buckets_lie_inside_coarser_ones(
        seed in seed(),
        key in key(),
        independence in 1..12_u16,
        buckets in 1..1_u64 << 32,
        parts in 1..1_u64 << 32,
    ) {
        let hash = KWiseHash::new(NonZeroU16::new(independence).unwrap(), seed);
        prop_assert!(hash.bucket(key, buckets) < buckets);
        prop_assert_eq!(hash.bucket(key, buckets * parts) / parts, hash.bucket(key, buckets));
    }

    #[test]
    fn the_pairwise_family_is_the_case_of_two(seed in seed(), key in key(), buckets: u64) {
        let general = KWiseHash::new(NonZeroU16::new(2).unwrap(), seed);
        prop_assert_eq!(PairwiseHash::new(seed).bucket(key, buckets), general.bucket(key, buckets));
    }

    #[test]
    fn scaling_keeps_the_order_and_fills_the_range(a: u32, b: u32, range in 1_u32..) {
        prop_assert!(scale(a.min(b), range) <= scale(a.max(b), range));
        prop_assert_eq!((scale(0, range), scale(u32::MAX, range)), (0, range - 1));
    }

    #[test]
    fn selecting_is_filtering_on_every_backend(
        keys in prop::collection::vec(prop_oneof![any::<u32>(), 0..4_u32], 0..300),
        limit in prop_oneof![any::<u32>(), 0..4_u32],
    ) {
        let expected: Vec<usize> = (0..keys.len()).filter(|&index| keys[index] < limit).collect();
        for backend in Backend::available() {
            let mut selected = Vec::new();
            backend.run(
                #[inline(always)]
                || for_each_below(&keys, limit, |index| selected.push(index)),
            );
            prop_assert_eq!(&selected, &expected, "{}", backend);
        }
    }
}

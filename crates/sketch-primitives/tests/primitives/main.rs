//! Each sketch against the laws of linear sketches, and against the claim of its own lemma.

mod any_key;
mod bytes;
mod l0_sampler;
mod laws;
mod ne_counter;
mod ne_sampler;
mod ne_tester;
mod sparse_recovery;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sketch_primitives::{Error, LinearSketch, PrimeField};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() }
}

/// Any key, and often one of those that are congruent modulo 2⁶⁴ − 59.
fn key() -> impl Strategy<Value = u64> {
    let ends = [0, 1, 58, u64::MAX - 59, u64::MAX - 58, u64::MAX - 57, u64::MAX];
    prop_oneof![any::<u64>(), prop::sample::select(ends.to_vec())]
}

fn field() -> impl Strategy<Value = PrimeField> {
    let primes = vec![2, 251, 65_537, (1 << 61) - 1, PrimeField::LARGEST.prime()];
    prop::sample::select(primes).prop_map(|prime| PrimeField::new(prime).unwrap())
}

/// `sketch` after these updates.
fn fed<S: LinearSketch>(
    sketch: Result<S, Error>,
    updates: impl IntoIterator<Item = (S::Index, i64)>,
) -> S {
    let mut sketch = sketch.unwrap();
    updates.into_iter().for_each(|(index, delta)| sketch.update(index, delta).unwrap());
    sketch
}

fn is_bad_parameter<S>(built: Result<S, Error>) -> bool {
    matches!(built, Err(Error::Parameter { .. }))
}

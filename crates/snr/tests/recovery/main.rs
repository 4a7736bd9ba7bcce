//! Each sketch against its own lemma, and those that answer the whole problem against one suite.

mod exhaustive;
mod index;
mod laws;
mod partial;
mod projected;
mod recursive;
mod suite;

use std::collections::BTreeMap;

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sketch_primitives::{Error, LinearSketch};

/// A random vector and its set T.
struct Instance {
    known: Vec<u64>,
    /// The non-zeros outside T, in increasing order.
    outside: Vec<(u64, u64)>,
    /// Every coordinate of T, zeros included, and the non-zeros outside it.
    values: BTreeMap<u64, u64>,
}

impl Instance {
    fn new(dimension: u32, known: u32, unknown: u32, prime: u64, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let chosen = sample(&mut random, dimension as usize, (known + unknown) as usize);
        let mut known_set: Vec<u64> = chosen.iter().map(|index| index as u64).collect();
        let others = known_set.split_off(known as usize);
        let mut outside: Vec<_> =
            others.into_iter().map(|index| (index, random.random_range(1..prime))).collect();
        outside.sort_unstable();
        let inside = known_set.iter().map(|&index| (index, random.random_range(0..prime)));
        let values = inside.chain(outside.iter().copied()).collect();
        Self { known: known_set, outside, values }
    }

    fn fed_to<S: LinearSketch<Index = u64>>(&self, sketch: Result<S, Error>) -> S {
        let mut sketch = sketch.unwrap();
        self.values.iter().for_each(|(&index, &value)| sketch.update(index, value as i64).unwrap());
        sketch
    }
}

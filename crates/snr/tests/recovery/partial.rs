use std::collections::BTreeMap;

use sketch_hash::Seed;
use sketch_primitives::testing::check_linear_laws;
use sketch_primitives::{Decoded, LinearSketch};
use snr::{PartialRecovery, Promise};

use crate::Instance;

fn sketch(known: u32, seed: u64) -> PartialRecovery {
    PartialRecovery::new(Promise::new(1000, known, 1, 6).unwrap(), 0.1, Seed::new(seed)).unwrap()
}

#[test]
fn is_linear() {
    check_linear_laws(
        || sketch(100, 1),
        &Vec::from_iter(0..1000),
        1000,
        &[sketch(101, 1), sketch(100, 2)],
    );
}

/// Asserts both of the lemma's bounds, with a = 2000 and b = 20.
fn check_the_lemma(confidence: f64) {
    let (known, unknown) = (2000, 20);
    let promise = Promise::new(1 << 20, known, unknown, 6).unwrap();
    let allowed_mistakes = 12.0 * (confidence * 20.0 + 20.0 * 20.0 / 2000.0);
    for seed in 0..4 {
        let instance = Instance::new(1 << 20, known, unknown, 7, seed);
        let sketch = instance.fed_to(PartialRecovery::new(promise, confidence, Seed::new(seed)));
        let partial = sketch.decode(&instance.known).found().unwrap();
        assert!(partial.unread.len() <= known as usize / 4);
        assert!(partial.unread.iter().all(|index| instance.known.contains(index)));

        let guesses = BTreeMap::from_iter(partial.entries);
        let read = instance.known.iter().filter(|index| !partial.unread.contains(index));
        let mistakes =
            read.filter(|index| guesses.get(index).unwrap_or(&0) != &instance.values[index]);
        let mistakes = mistakes.count();
        assert!(mistakes as f64 <= allowed_mistakes, "{mistakes} of {allowed_mistakes} allowed");
    }
}

/// γb = 4.8, so the lemma lets one run in 60 miss its bounds.
#[test]
fn three_quarters_of_the_known_set_are_read_with_few_mistakes() {
    check_the_lemma(0.24);
}

/// The unknown coordinates stray into about b/2 = 10 of the readings, and this γ allows 2 mistakes.
/// So the splits must catch them. That asks more than the lemma, whose chance says nothing here.
#[test]
fn the_splits_catch_the_coordinates_that_stray_into_a_reading() {
    check_the_lemma(1.0 / 1024.0);
}

#[test]
fn an_empty_known_set_is_empty_and_a_large_one_fails() {
    assert_eq!(sketch(100, 1).decode(&[]), Decoded::Empty);
    assert_eq!(sketch(100, 1).decode(&Vec::from_iter(0..101)), Decoded::Failed);
}

#[test]
fn the_size_is_that_of_5a_ln_8_copies() {
    assert_eq!(sketch(100, 1).size_in_bits(), 1040 * (1 + 4) * 3);
}

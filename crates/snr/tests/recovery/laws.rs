//! What holds of the sketches on any vector and any T.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestCaseResult};
use sketch_field::lanes::{Symbol, dot};
use sketch_hash::Seed;
use sketch_primitives::{Decoded, LinearSketch};
use snr::projected::{Columns, Decoder, ProjectedRecovery};
use snr::{NeighbourhoodRecovery, PartialRecovery, Promise, SnRecovery};

const DIMENSION: u32 = 300;
const KNOWN: usize = 20;
/// Both sketches count modulo this.
const PRIME: i64 = 251;

type Stream = Vec<(u64, i64)>;

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn deltas() -> impl Strategy<Value = i64> {
    prop_oneof![Just(1), Just(-1), Just(PRIME), -1_i64 << 40..1 << 40]
}

/// A set T, and a stream with many updates within it and a few anywhere.
fn cases() -> impl Strategy<Value = (Vec<u64>, Stream)> {
    let index = || 0..u64::from(DIMENSION);
    prop::collection::btree_set(index(), 1..=KNOWN).prop_flat_map(move |known| {
        let known = Vec::from_iter(known);
        let inside = prop::collection::vec((prop::sample::select(known.clone()), deltas()), 0..60);
        let anywhere = prop::collection::vec((index(), deltas()), 0..4);
        (Just(known), (inside, anywhere).prop_map(|(inside, anywhere)| [inside, anywhere].concat()))
    })
}

/// The non-zeros of the stream's vector, modulo `prime`.
fn residues(stream: &[(u64, i64)], prime: i64) -> BTreeMap<u64, u64> {
    let mut sums = BTreeMap::<u64, i64>::new();
    stream.iter().for_each(|&(index, delta)| *sums.entry(index).or_default() += delta);
    let residues = sums.into_iter().map(|(index, sum)| (index, sum.rem_euclid(prime) as u64));
    residues.filter(|&(_, residue)| residue != 0).collect()
}

fn fed<S: LinearSketch<Index = u64>>(mut sketch: S, stream: &[(u64, i64)]) -> S {
    stream.iter().for_each(|&(index, delta)| sketch.update(index, delta).unwrap());
    sketch
}

fn projected(seed: u64) -> ProjectedRecovery {
    ProjectedRecovery::new(DIMENSION, KNOWN, 1, 0.01, Seed::new(seed)).unwrap()
}

fn recursive(seed: u64) -> SnRecovery {
    SnRecovery::new(Promise::new(DIMENSION, KNOWN as u32, 1, 250).unwrap(), Seed::new(seed))
        .unwrap()
}

fn shards_hold_the_residues<S>(empty: S, shards: [&[(u64, i64)]; 2]) -> TestCaseResult
where
    S: LinearSketch<Index = u64> + Clone + PartialEq,
{
    let mut merged = fed(empty.clone(), shards[1]);
    merged.merge(&fed(empty.clone(), shards[0])).unwrap();
    let net = residues(&shards.concat(), PRIME);
    let net = Vec::from_iter(net.into_iter().map(|(index, residue)| (index, residue as i64)));
    prop_assert!(merged == fed(empty, &net));
    Ok(())
}

/// With one unknown at most the answer must be given, and with more it may be withheld.
fn is_right_or_fails(
    empty: impl NeighbourhoodRecovery,
    known: &[u64],
    stream: &Stream,
) -> TestCaseResult {
    let mut outside = Vec::from_iter(residues(stream, PRIME));
    outside.retain(|(index, _)| !known.contains(index));
    match fed(empty, stream).decode(known) {
        Decoded::Found(found) => prop_assert_eq!(found, outside),
        Decoded::Empty => prop_assert_eq!(outside, []),
        _ => prop_assert!(outside.len() > 1),
    }
    Ok(())
}

fn a_decoder_gives_back_every_value<S: Symbol>(
    known: &[u64],
    stream: &Stream,
    seed: u64,
) -> TestCaseResult {
    let columns = Columns::<S>::new(known.len() + 9, Seed::new(seed));
    let mut symbols = vec![S::default(); columns.length() + Columns::<S>::SLACK];
    stream.iter().for_each(|&(index, delta)| columns.add(&mut symbols, index as u32, delta));
    let (vector, slack) = symbols.split_at(columns.length());
    prop_assert!(slack.iter().all(|&symbol| symbol == S::default()));

    let values = residues(stream, S::ORDER.into());
    let value = |index: &u64| S::residue(values.get(index).map_or(0, |&value| value as i64));
    let outside = BTreeSet::from_iter(values.keys().filter(|index| !known.contains(index)));
    let expected = match Vec::from_iter(outside)[..] {
        [] => Decoded::Empty,
        [index] => Decoded::Found((*index as u32, value(index))),
        _ => Decoded::Failed,
    };
    let erased = Vec::from_iter(known.iter().map(|&index| index as u32));
    let decoder = Decoder::new(&columns, &erased).unwrap();
    prop_assert_eq!(decoder.identify([vector].into_iter(), 0..DIMENSION), [expected]);
    if expected != Decoded::Failed {
        let mut solved = Vec::new();
        decoder.erased_values(vector, expected.found(), &mut Vec::new(), &mut solved);
        prop_assert_eq!(solved, Vec::from_iter(known.iter().map(value)));
    }
    if expected == Decoded::Empty {
        let even = Vec::from_iter((0..known.len()).step_by(2));
        let sum = even.iter().fold(S::default(), |sum, &at| sum.plus(value(&known[at])));
        prop_assert_eq!(dot(&decoder.erased_sum(&even), vector), sum);
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn merged_shards_hold_the_residues((_, stream) in cases(), cut: prop::sample::Index, seed: u64) {
        let shards = stream.split_at(cut.index(stream.len() + 1)).into();
        shards_hold_the_residues(projected(seed), shards)?;
        shards_hold_the_residues(recursive(seed), shards)?;
        let promise = Promise::new(DIMENSION, 100, 1, 250).unwrap();
        shards_hold_the_residues(PartialRecovery::new(promise, 0.1, Seed::new(seed)).unwrap(), shards)?;
    }

    #[test]
    fn an_answer_is_right_and_a_kept_promise_gets_one((known, stream) in cases(), seed: u64) {
        is_right_or_fails(projected(seed), &known, &stream)?;
        is_right_or_fails(recursive(seed), &known, &stream)?;
    }

    #[test]
    fn a_decoder_gives_back_every_value_in_each_field((known, stream) in cases(), seed: u64) {
        a_decoder_gives_back_every_value::<u8>(&known, &stream, seed)?;
        a_decoder_gives_back_every_value::<u16>(&known, &stream, seed)?;
        a_decoder_gives_back_every_value::<u32>(&known, &stream, seed)?;
    }
}

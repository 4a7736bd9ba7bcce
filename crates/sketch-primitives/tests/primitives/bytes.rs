//! Sketches as bytes. The golden files never change; the sampler's comes from a separate model.

use proptest::prelude::*;
use sketch_primitives::{Decoded, Error, L0Sampler, PrimeField, Seed, SparseRecovery};

use crate::{fed, field, key, seeded};

const SAMPLER: &[u8] = include_bytes!("../golden/v1/l0-sampler.bin");
const BINARY: &[u8] = include_bytes!("../golden/v1/sparse-recovery-f2.bin");
const LARGEST: &[u8] = include_bytes!("../golden/v1/sparse-recovery-largest.bin");
const SMALL: &[u8] = include_bytes!("../golden/v1/sparse-recovery-f3.bin");

const STREAM: [(u64, i64); 3] = [(5, 1), (1 << 40, -3), (u64::MAX, 7)];

/// `bytes` with `patch` at `offset`, under the right checksum.
fn forged(bytes: &[u8], offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut forged = bytes[..bytes.len() - 4].to_vec();
    forged[offset..][..patch.len()].copy_from_slice(patch);
    forged.extend(crc32fast::hash(&forged).to_le_bytes());
    forged
}

#[test]
fn the_golden_sampler_is_read_and_written() {
    let sampler = fed(L0Sampler::for_any_key(0.01, 1e-9, Seed::new(7)), STREAM);
    assert_eq!(L0Sampler::from_bytes(SAMPLER).as_ref(), Ok(&sampler));
    assert_eq!(sampler.to_bytes(), SAMPLER);
    assert!(STREAM.contains(&sampler.decode().found().unwrap()));
}

#[test]
fn the_golden_recoveries_are_read_and_written() {
    let prime = |prime| PrimeField::new(prime).unwrap();
    for (bytes, empty, field, stream) in [
        (BINARY, SparseRecovery::for_any_key(3, prime(2)), prime(2), &STREAM[..]),
        (
            LARGEST,
            SparseRecovery::for_any_key(3, PrimeField::LARGEST),
            PrimeField::LARGEST,
            &STREAM,
        ),
        (SMALL, SparseRecovery::new(1000, 2, prime(3)), prime(3), &[(5, 1), (999, -1)]),
    ] {
        assert_eq!(fed(empty, stream.iter().copied()).to_bytes(), bytes);
        let entries = stream.iter().map(|&(key, count)| (key, field.reduce(count))).collect();
        assert_eq!(SparseRecovery::from_bytes(bytes).unwrap().decode(), Decoded::Found(entries));
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_refused() {
    let check = |bytes: &[u8], is_read: fn(&[u8]) -> bool| {
        assert!(is_read(bytes) && !is_read(&[bytes, &[0]].concat()));
        for at in 0..bytes.len() {
            let mut flipped = bytes.to_vec();
            flipped[at] ^= 1 << (at % 8);
            assert!(!is_read(&flipped) && !is_read(&bytes[..at]), "byte {at}");
        }
    };
    check(SAMPLER, |bytes| L0Sampler::from_bytes(bytes).is_ok());
    check(LARGEST, |bytes| SparseRecovery::from_bytes(bytes).is_ok());
}

#[test]
fn a_right_checksum_does_not_excuse_nonsense() {
    let newer = L0Sampler::from_bytes(&forged(SAMPLER, 8, &[2]));
    assert_eq!(newer, Err(Error::NewerFormat(2)));
    // Another kind, too few levels, no ladder, one more, no check, and a sum outside the field.
    for (offset, patch) in
        [(0, &BINARY[..8]), (19, &[0]), (20, &[0]), (20, &[6]), (24, &[0]), (36, &[255; 8])]
    {
        let read = L0Sampler::from_bytes(&forged(SAMPLER, offset, patch));
        assert!(matches!(read, Err(Error::Damaged(_))), "byte {offset}");
    }
    // No sparsity, a huge one, no prime, a digit of 3, and a bit in the padding.
    for (offset, patch) in [(20, &[0][..]), (20, &[255; 4]), (28, &[4]), (36, &[3]), (37, &[64])] {
        let read = SparseRecovery::from_bytes(&forged(SMALL, offset, patch));
        assert!(matches!(read, Err(Error::Damaged(_))), "byte {offset}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_sketch_comes_back_from_its_bytes(
        dimension in prop_oneof![1..100_u64, 1..u64::MAX - 58],
        stream in prop::collection::vec((key(), any::<i64>()), 0..6),
        chances in [prop_oneof![Just(5e-324), 1e-9..0.9], prop_oneof![Just(5e-324), 1e-9..0.9]],
        field in field(),
        seed: u64,
    ) {
        let stream = || stream.iter().map(|&(key, delta)| (key % dimension, delta));
        let sampler = fed(L0Sampler::new(dimension, chances[0], chances[1], Seed::new(seed)), stream());
        prop_assert!(L0Sampler::from_bytes(&sampler.to_bytes()) == Ok(sampler));
        let recovery = fed(SparseRecovery::new(dimension, 3, field), stream());
        prop_assert_eq!(SparseRecovery::from_bytes(&recovery.to_bytes()), Ok(recovery));
    }
}

//! The L0 sampler as a function of a slice of words, so that many can share one allocation.

use sketch_field::Field;
use sketch_hash::Seed;

use crate::parameters::{log, tries};
use crate::words::{FIELD, are_zero};
use crate::{Decoded, Error};

/// The most often that a ladder has no level with exactly one coordinate. The worst support has
/// two coordinates, which share a level with chance 1/3, or 3/8 in the shortest ladder.
const LADDER_FAILURE: f64 = 0.375;

/// The bits of assurance from one check word: no value of a 64-bit hash modulo the prime has a
/// chance above 2⁻⁶³.
const CHECK_BITS: u32 = 63;

/// The shape of one sampler: independent ladders, in which a coordinate lands on level `j` with
/// chance 2^-(j+1). A level's cell sums the counts, count · index, and count · hash(index) for
/// each check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ladders {
    last_index: u64,
    ladders: usize,
    levels: usize,
    cell_words: usize,
}

impl Ladders {
    pub(crate) fn new(
        dimension: u64,
        failure_probability: f64,
        error_bits: u32,
    ) -> Result<Self, Error> {
        if !(1..=FIELD.prime()).contains(&dimension) {
            return Err(Error::parameter("the dimension", "from 1 to 2^64 - 59", dimension));
        }
        Self::up_to(dimension - 1, failure_probability, error_bits)
    }

    /// The shape for the indices `0..=last_index`.
    pub(crate) fn up_to(
        last_index: u64,
        failure_probability: f64,
        error_bits: u32,
    ) -> Result<Self, Error> {
        let ladders = tries("the failure probability", failure_probability, LADDER_FAILURE)?;
        // A cell is tried as two indices where they are congruent.
        let error_bits = error_bits + u32::from(last_index >= FIELD.prime());
        let checks = (error_bits + log((ladders * levels(last_index)).into())).div_ceil(CHECK_BITS);
        // The least positive probability takes 759 ladders, and 255 · 32 error bits 131 checks.
        Ok(Self::from_counts(last_index, ladders as u16, checks as u16))
    }

    pub(crate) fn from_counts(last_index: u64, ladders: u16, checks: u16) -> Self {
        let (levels, cell_words) = (levels(last_index) as usize, 2 + usize::from(checks));
        Self { last_index, ladders: ladders.into(), levels, cell_words }
    }

    /// The ladders, and the check words in a cell.
    pub(crate) fn counts(self) -> (u16, u16) {
        (self.ladders as u16, (self.cell_words - 2) as u16)
    }

    pub(crate) fn last_index(self) -> u64 {
        self.last_index
    }

    pub(crate) fn words(self) -> usize {
        self.ladders * self.levels * self.cell_words
    }

    /// Adds the field element `delta` at `index`.
    #[inline]
    pub(crate) fn add(self, words: &mut [u64], seed: Seed, index: u64, delta: u64) {
        let draws = seed.nth(index);
        for ladder in 0..self.ladders {
            let level =
                (draws.nth(ladder as u64).bits().trailing_zeros() as usize).min(self.levels - 1);
            let cell = &mut words[(ladder * self.levels + level) * self.cell_words..];
            for (sum, weight) in cell.iter_mut().zip(self.weights(draws, index)) {
                *sum = FIELD.add(*sum, FIELD.mul(delta, weight));
            }
        }
    }

    /// The first coordinate that is alone in a cell, and its count. Which cell that is does not
    /// depend on the coordinates' names, so the choice is uniform.
    pub(crate) fn sample(self, words: &[u64], seed: Seed) -> Decoded<(u64, i64)> {
        match words.chunks_exact(self.cell_words).rev().find_map(|cell| self.read(cell, seed)) {
            Some(entry) => Decoded::Found(entry),
            None if are_zero(words) => Decoded::Empty,
            None => Decoded::Failed,
        }
    }

    fn read(self, cell: &[u64], seed: Seed) -> Option<(u64, i64)> {
        let count = cell[0];
        let residue = FIELD.mul(cell[1], FIELD.inverse(count)?);
        let is_alone = |index| {
            let alone = self.weights(seed.nth(index), index).map(|weight| FIELD.mul(count, weight));
            alone.eq(cell.iter().copied())
        };
        // The 59 largest indices are congruent to the smallest. Only the checks tell them apart.
        let mut indices = std::iter::once(residue).chain(residue.checked_add(FIELD.prime()));
        let index = indices.find(|&index| index <= self.last_index && is_alone(index))?;
        Some((index, FIELD.signed(count)))
    }

    /// What a count of one at `index` adds to each word of its cell.
    #[inline]
    fn weights(self, draws: Seed, index: u64) -> impl Iterator<Item = u64> {
        (0..self.cell_words as u64).map(move |word| match word {
            0 => 1,
            1 => FIELD.element(index.into()),
            _ => FIELD.element(draws.nth(!word).bits().into()),
        })
    }
}

fn levels(last_index: u64) -> u32 {
    log(last_index.saturating_add(1)) + 2
}

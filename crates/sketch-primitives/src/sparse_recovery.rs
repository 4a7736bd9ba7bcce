//! Deterministic recovery of a sparse vector over a prime field.

use sketch_field::{ExtensionField, Field, PackedVector, Polynomial, PrimeField};
use sketch_hash::Seed;

use crate::envelope::{self, Magic};
use crate::parameters::check_up_to;
use crate::{Decoded, Error, LinearSketch};

const MAGIC: Magic = *b"SKSPARSE";

/// The key of the checksum. It is fixed, so the sketch draws no randomness.
const CHECKSUM_KEY: Seed = Seed::new(0);

/// Sparse-Recovery: gives back a vector over F<sub>q</sub> that has at most `k` non-zeros. It is
/// deterministic and always right on such vectors, for any prime `q`.
///
/// The sketch is 2k Reed–Solomon syndromes, in the smallest extension of F<sub>q</sub> that can
/// name every coordinate. Decoding takes about `k² · log(dimension)` field operations.
///
/// A vector with more non-zeros can share its syndromes with a sparse one, so a checksum of 64
/// bits or more follows them. Such a vector decodes as [`Decoded::Failed`], except with a chance
/// of about 2⁻⁶⁰ if it was chosen without regard to the checksum's fixed key.
///
/// ```
/// use sketch_primitives::{Decoded, LinearSketch, PrimeField, SparseRecovery};
///
/// let mut sketch = SparseRecovery::new(1 << 40, 2, PrimeField::new(3)?)?;
/// for index in [5, 1 << 39, 77, 77] {
///     sketch.update(index, 1)?;
/// }
/// assert_eq!(sketch.decode(), Decoded::Failed);
/// sketch.update(5, -1)?;
/// assert_eq!(sketch.decode(), Decoded::Found(vec![(77, 2), (1 << 39, 1)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseRecovery {
    last_index: u64,
    syndromes: usize,
    field: ExtensionField,
    /// The syndromes, then the checksum.
    sums: PackedVector,
}

impl SparseRecovery {
    /// A sketch of the zero vector that recovers up to `sparsity` non-zeros.
    ///
    /// # Errors
    /// [`Error::Parameter`] if the dimension or the sparsity is 0; [`Error::Allocation`] if the
    /// memory is refused.
    pub fn new(dimension: u64, sparsity: u32, field: PrimeField) -> Result<Self, Error> {
        let bits = Self::bits_for(dimension, sparsity, field)?;
        let field = ExtensionField::above(field, dimension);
        let sums = usize::try_from(bits / u64::from(field.element_bits()))
            .ok()
            .and_then(|length| PackedVector::zeroed(length, field.element_bits()))
            .ok_or(Error::Allocation { bytes: bits.div_ceil(8).into() })?;
        Ok(Self { last_index: dimension - 1, syndromes: 2 * sparsity as usize, field, sums })
    }

    /// A sketch like [`new`](Self::new)'s that takes every 64-bit index, such as a hash. Its size
    /// is that for a dimension of `u64::MAX`.
    ///
    /// Over [`PrimeField::LARGEST`], [`PrimeField::signed`] turns a value back into its count.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn for_any_key(sparsity: u32, field: PrimeField) -> Result<Self, Error> {
        // That field has at least 2⁶⁴ elements. With exactly as many, the last index gets zero.
        Ok(Self { last_index: u64::MAX, ..Self::new(u64::MAX, sparsity, field)? })
    }

    /// The size in bits of the sketch that [`new`](Self::new) would build, found without building it.
    ///
    /// # Errors
    /// [`Error::Parameter`] if the dimension or the sparsity is 0.
    pub fn bits_for(dimension: u64, sparsity: u32, field: PrimeField) -> Result<u64, Error> {
        for (name, value) in [("the dimension", dimension), ("the sparsity", sparsity.into())] {
            if value == 0 {
                return Err(Error::parameter(name, "at least 1", value));
            }
        }
        let degree = ExtensionField::degree_above(field, dimension);
        let checks = u64::BITS.div_ceil(field.order().pow(degree).ilog2().min(63));
        Ok((2 * u64::from(sparsity) + u64::from(checks)) * u64::from(degree * field.element_bits()))
    }

    /// The non-zero coordinates in increasing order, each with its value in `1..q`.
    pub fn decode(&self) -> Decoded<Vec<(u64, u64)>> {
        if self.sums.is_zero() {
            return Decoded::Empty;
        }
        self.solve().map_or(Decoded::Failed, Decoded::Found)
    }

    /// The sketch and its parameters, as [versioned bytes](crate#bytes) under a checksum.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let parameters = [self.last_index, self.syndromes as u64 / 2, self.field.base().prime()];
        let width = self.field.element_bits().div_ceil(8) as usize;
        let state = self.sums.iter().flat_map(|sum| sum.to_le_bytes().into_iter().take(width));
        envelope::seal(MAGIC, parameters, state)
    }

    /// The sketch that [`to_bytes`](Self::to_bytes) wrote, in this release or an earlier one. It
    /// allocates no more than the length of `bytes`.
    ///
    /// # Errors
    /// [`Error::Damaged`], [`Error::NewerFormat`] and [`Error::Allocation`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let ([last_index, sparsity, prime], state) = envelope::open(MAGIC, bytes)?;
        let sparsity = u32::try_from(sparsity).or(Err(envelope::UNSOUND))?;
        let base = PrimeField::new(prime).or(Err(envelope::UNSOUND))?;
        let dimension = last_index.saturating_add(1);
        let bits = Self::bits_for(dimension, sparsity, base).or(Err(envelope::UNSOUND))?;
        let sum_bits = ExtensionField::degree_above(base, dimension) * base.element_bits();
        let width = sum_bits.div_ceil(8);
        envelope::require(state.len() as u64 == bits / u64::from(sum_bits) * u64::from(width))?;

        let mut sketch = Self { last_index, ..Self::new(dimension, sparsity, base)? };
        for (position, bytes) in state.chunks_exact(width as usize).enumerate() {
            let sum = bytes.iter().rev().fold(0, |high, &low| high << 8 | u128::from(low));
            envelope::require(sketch.field.element(sketch.field.number(sum)) == sum)?;
            sketch.sums.set(position, sum);
        }
        Ok(sketch)
    }

    fn solve(&self) -> Option<Vec<(u64, u64)>> {
        let field = &self.field;
        let sums: Vec<u128> = self.sums.iter().collect();
        let (syndromes, checksum) = sums.split_at(self.syndromes);
        let locator = Polynomial::berlekamp_massey(field, syndromes);
        let weight = locator.degree().filter(|weight| (1..=self.syndromes / 2).contains(weight))?;
        let points = Some(locator.roots(field)).filter(|points| points.len() == weight)?;

        let entries = points.into_iter().map(|point| self.entry(&locator, syndromes, point));
        let mut entries: Vec<_> = entries.collect::<Option<_>>()?;
        entries.sort_unstable();
        let explained = (0..checksum.len()).map(|check| {
            let terms = entries
                .iter()
                .map(|&(index, value)| field.mul(value.into(), self.check_weight(check, index)));
            terms.fold(0, |sum, term| field.add(sum, term))
        });
        explained.eq(checksum.iter().copied()).then_some(entries)
    }

    /// The coordinate that `point` names, and its value.
    fn entry(
        &self,
        locator: &Polynomial<ExtensionField>,
        syndromes: &[u128],
        point: u128,
    ) -> Option<(u64, u64)> {
        let field = &self.field;
        let index =
            u64::try_from(field.number(point).checked_sub(1).unwrap_or(field.order() - 1)).ok()?;
        // Without this point's factor the locator vanishes on all the others, so weighting the
        // syndromes by its coefficients leaves this point's term alone.
        let (others, _) = locator.div_rem(field, &Polynomial::new(vec![field.sub(0, point), 1]))?;
        let terms = others.coefficients().iter().zip(syndromes).map(|(&a, &b)| field.mul(a, b));
        let isolated = terms.fold(0, |sum, term| field.add(sum, term));
        let value = field.mul(isolated, field.inverse(others.evaluate(field, point))?);
        (index <= self.last_index && value < field.base().order()).then_some((index, value as u64))
    }

    fn check_weight(&self, check: usize, index: u64) -> u128 {
        self.field.element(CHECKSUM_KEY.nth(check as u64).nth(index).bits().into())
    }

    fn add_at(&mut self, position: usize, term: u128) {
        self.sums.set(position, self.field.add(self.sums.get(position), term));
    }
}

impl LinearSketch for SparseRecovery {
    type Index = u64;

    fn update(&mut self, index: u64, delta: i64) -> Result<(), Error> {
        check_up_to(index, self.last_index)?;
        let field = self.field;
        let delta = u128::from(field.base().reduce(delta));
        let point = field.element(u128::from(index) + 1);
        let mut term = delta;
        for position in 0..self.syndromes {
            self.add_at(position, term);
            term = field.mul(term, point);
        }
        let checks = self.sums.iter().len() - self.syndromes;
        for check in 0..checks {
            self.add_at(self.syndromes + check, field.mul(delta, self.check_weight(check, index)));
        }
        Ok(())
    }

    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        let parameters = |sketch: &Self| (sketch.last_index, sketch.syndromes, sketch.field);
        Error::check_same("parameters", parameters(self), parameters(other))?;
        for (position, term) in other.sums.iter().enumerate() {
            self.add_at(position, term);
        }
        Ok(())
    }

    fn size_in_bits(&self) -> u64 {
        self.sums.size_in_bits()
    }
}

//! A uniform sample from the support of a vector.

use sketch_hash::Seed;

use crate::envelope::{self, Magic};
use crate::ladders::Ladders;
use crate::parameters::{check_up_to, tries};
use crate::words::{self, FIELD};
use crate::{Decoded, Error, LinearSketch};

const MAGIC: Magic = *b"SKL0SAMP";

/// L0-Sampler: gives a uniformly random non-zero coordinate of a vector, with its count.
///
/// Counts may be negative, and are exact while they stay within ±(2⁶³ − 30). The seed's branches
/// take the place of the pseudo-random generator in the published construction, and the
/// probabilities treat them as random.
///
/// ```
/// use sketch_primitives::{Decoded, L0Sampler, LinearSketch, Seed};
///
/// let mut sampler = L0Sampler::new(1 << 40, 0.01, 1e-12, Seed::new(1))?;
/// assert_eq!(sampler.decode(), Decoded::Empty);
/// sampler.update(7, 1)?;
/// sampler.update(1 << 39, -3)?;
/// sampler.update(7, -1)?;
/// assert_eq!(sampler.decode(), Decoded::Found((1 << 39, -3)));
/// # Ok::<(), sketch_primitives::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct L0Sampler {
    ladders: Ladders,
    seed: Seed,
    words: Box<[u64]>,
}

impl L0Sampler {
    /// A sampler of the zero vector. It fails with at most `failure_probability` (δ<sub>F</sub>)
    /// and is wrong with at most `error_probability` (δ<sub>E</sub>).
    ///
    /// # Errors
    /// [`Error::Parameter`] unless the dimension is from 1 to 2⁶⁴ − 59 and both probabilities are
    /// between 0 and 1; [`Error::Allocation`] if the memory is refused.
    pub fn new(
        dimension: u64,
        failure_probability: f64,
        error_probability: f64,
        seed: Seed,
    ) -> Result<Self, Error> {
        let error_bits = tries("the error probability", error_probability, 0.5)?;
        Self::zeroed(Ladders::new(dimension, failure_probability, error_bits)?, seed)
    }

    /// A sampler like [`new`](Self::new)'s that takes every 64-bit index, such as a hash.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn for_any_key(
        failure_probability: f64,
        error_probability: f64,
        seed: Seed,
    ) -> Result<Self, Error> {
        let error_bits = tries("the error probability", error_probability, 0.5)?;
        Self::zeroed(Ladders::up_to(u64::MAX, failure_probability, error_bits)?, seed)
    }

    fn zeroed(ladders: Ladders, seed: Seed) -> Result<Self, Error> {
        Ok(Self { ladders, seed, words: words::zeroed(ladders.words() as u128)? })
    }

    /// A non-zero coordinate and its count.
    pub fn decode(&self) -> Decoded<(u64, i64)> {
        self.ladders.sample(&self.words, self.seed)
    }

    /// The sampler, its parameters and its seed, as [versioned bytes](crate#bytes) under a checksum.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let (ladders, checks) = self.ladders.counts();
        let counts = u64::from(checks) << 32 | u64::from(ladders);
        let state = self.words.iter().flat_map(|word| word.to_le_bytes());
        envelope::seal(MAGIC, [self.ladders.last_index(), counts, self.seed.bits()], state)
    }

    /// The sampler that [`to_bytes`](Self::to_bytes) wrote, in this release or an earlier one. It
    /// allocates no more than the length of `bytes`.
    ///
    /// # Errors
    /// [`Error::Damaged`], [`Error::NewerFormat`] and [`Error::Allocation`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let ([last_index, counts, seed], state) = envelope::open(MAGIC, bytes)?;
        let count = |half: u64| u16::try_from(half).ok().filter(|count| (1..=1024).contains(count));
        let (ladders, checks) =
            count(counts & 0xffff_ffff).zip(count(counts >> 32)).ok_or(envelope::UNSOUND)?;
        let ladders = Ladders::from_counts(last_index, ladders, checks);
        envelope::require(state.len() == 8 * ladders.words())?;
        let mut sampler = Self::zeroed(ladders, Seed::from_bits(seed))?;
        for (word, bytes) in sampler.words.iter_mut().zip(state.as_chunks().0) {
            *word = u64::from_le_bytes(*bytes);
            envelope::require(*word < FIELD.prime())?;
        }
        Ok(sampler)
    }
}

impl LinearSketch for L0Sampler {
    type Index = u64;

    fn update(&mut self, index: u64, delta: i64) -> Result<(), Error> {
        check_up_to(index, self.ladders.last_index())?;
        self.ladders.add(&mut self.words, self.seed, index, FIELD.reduce(delta));
        Ok(())
    }

    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        Error::check_same("parameters", self.ladders, other.ladders)?;
        Error::check_same("seed", self.seed, other.seed)?;
        words::add(&mut self.words, &other.words);
        Ok(())
    }

    fn size_in_bits(&self) -> u64 {
        64 * self.words.len() as u64
    }
}

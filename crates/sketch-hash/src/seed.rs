//! Seeds, and the derivation of unrelated seeds from one.

use crate::mix64;

/// 2⁶⁴ divided by the golden ratio. It keeps zero, a fixed point of the mixer, out of the chain.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The root of a tree of seeds. Each user of randomness takes its own branch by label or number.
///
/// ```
/// use sketch_hash::Seed;
///
/// let rounds = Seed::new(7).derive("rounds");
/// assert_ne!(rounds.nth(0), rounds.nth(1));
/// assert_eq!(rounds.nth(0), Seed::new(7).derive("rounds").nth(0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u64);

impl Seed {
    /// The root seed for a number that a user chose.
    #[must_use]
    pub const fn new(value: u64) -> Self {
        Self(mix64(value.wrapping_add(GOLDEN)))
    }

    /// The branch with this label.
    #[must_use]
    pub fn derive(self, label: &str) -> Self {
        let spelled = label.bytes().fold(self, |seed, byte| seed.nth(byte.into()));
        spelled.nth(!(label.len() as u64))
    }

    /// The branch with this number.
    #[inline]
    #[must_use]
    pub const fn nth(self, index: u64) -> Self {
        Self(mix64(self.0 ^ mix64(index.wrapping_add(GOLDEN))).wrapping_add(GOLDEN))
    }

    /// The seed's 64 pseudo-random bits, to key a hash or start a generator.
    #[inline]
    #[must_use]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The seed whose [`bits`](Self::bits) these are, for a seed that was saved. A number that a
    /// user chose goes to [`new`](Self::new).
    #[must_use]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}

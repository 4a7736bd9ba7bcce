//! The integers that duals are computed in.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, BitAnd, Mul, Shr, Sub, SubAssign};

/// `i64` where the gains leave it room, and `i128` elsewhere.
pub(crate) trait Value:
    Copy
    + Debug
    + Ord
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitAnd<Output = Self>
    + Shr<u32, Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    const ONE: Self;
    const NEVER: Self;

    /// `wide` must fit.
    fn narrow(wide: i128) -> Self;
}

/// A dual or a time is at most twice the greatest gain, and no expression sums 16 of them.
pub(crate) const MAX_NARROW_GAIN: i128 = 1 << 57;

impl Value for i64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const NEVER: Self = Self::MAX;

    fn narrow(wide: i128) -> Self {
        debug_assert!(Self::try_from(wide).is_ok());
        wide as Self
    }
}

impl Value for i128 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const NEVER: Self = Self::MAX;

    fn narrow(wide: i128) -> Self {
        wide
    }
}

//! Prime fields whose elements fill one vector lane.

use std::convert::identity;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{Add, Mul};

use bytemuck::Pod;

mod sealed {
    pub trait Sealed {}
}

/// An element of the largest prime field that fits the type: `u8` is F₂₅₁, `u16` is F₆₅₅₂₁ and
/// `u32` is F₄₂₉₄₉₆₇₂₉₁. Operands must be below [`Symbol::ORDER`].
pub trait Symbol: sealed::Sealed + Pod + Default + Debug + Eq + Hash + Send + Sync {
    /// Holds a sum of 2¹⁶ products unreduced.
    type Wide: Copy + Default + Add<Output = Self::Wide> + Mul<Output = Self::Wide>;

    /// The number of elements.
    const ORDER: u32;

    /// The residue of an integer.
    fn residue(integer: i64) -> Self;

    /// The element as a number below the order.
    fn value(self) -> u32;

    /// The element, ready for unreduced arithmetic.
    fn widen(self) -> Self::Wide;

    /// The residue of an unreduced sum.
    fn reduce(wide: Self::Wide) -> Self;

    /// The sum.
    #[must_use]
    fn plus(self, other: Self) -> Self;

    /// The difference. Here `other` may also be the order itself, which stands for zero.
    #[must_use]
    fn minus(self, other: Self) -> Self;

    /// The product.
    #[inline(always)]
    #[must_use]
    fn times(self, other: Self) -> Self {
        Self::reduce(self.widen() * other.widen())
    }

    /// The inverse, or zero for zero.
    #[must_use]
    fn inverse(self) -> Self;
}

/// Fermat's little theorem, for a prime below 2³².
const fn invert(element: u64, prime: u64) -> u64 {
    let (mut power, mut square, mut exponent) = (1, element, prime - 2);
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = power * square % prime;
        }
        square = square * square % prime;
        exponent >>= 1;
    }
    power
}

/// Each element's inverse, from that of the remainder of `prime` by it.
const fn inverses<const N: usize>(prime: usize) -> [u16; N] {
    let (mut table, mut element) = ([0; N], 2);
    table[1] = 1;
    while element < prime {
        let of_remainder = table[prime % element] as usize;
        table[element] = ((prime - prime / element) * of_remainder % prime) as u16;
        element += 1;
    }
    table
}

static BYTE_INVERSES: [u16; 1 << 8] = inverses(251);
static WORD_INVERSES: [u16; 1 << 16] = inverses(65_521);

/// A number below 2³⁰ with the same residue, since a 32-bit remainder vectorises and a 64-bit one
/// does not. 2³² is 225 and 2¹⁶ is 15, modulo 65521.
#[inline(always)]
const fn fold_mod_65521(wide: u64) -> u32 {
    let folded = (wide >> 32) * 225 + (wide & 0xffff_ffff);
    (folded >> 16) as u32 * 15 + (folded & 0xffff) as u32
}

macro_rules! symbol {
    ($lane:ty, $double:ty, $wide:ty, $order:literal, $fold:expr, $inverse:expr) => {
        impl sealed::Sealed for $lane {}

        impl Symbol for $lane {
            type Wide = $wide;
            const ORDER: u32 = $order;

            #[inline(always)]
            fn residue(integer: i64) -> Self {
                integer.rem_euclid($order) as Self
            }

            #[inline(always)]
            fn value(self) -> u32 {
                self.into()
            }

            #[inline(always)]
            fn widen(self) -> $wide {
                self.into()
            }

            #[inline(always)]
            fn reduce(wide: $wide) -> Self {
                ($fold(wide) % $order) as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                // The plain sum could overflow the lane; subtracting the opposite cannot.
                self.minus(<$lane>::wrapping_sub($order, other))
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other).wrapping_add(if self < other { $order } else { 0 })
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                (<$double>::from(self) * <$double>::from(other) % $order) as Self
            }

            #[inline(always)]
            fn inverse(self) -> Self {
                $inverse(self)
            }
        }
    };
}

symbol!(u8, u16, u32, 251, identity, |byte: u8| BYTE_INVERSES[usize::from(byte)] as u8);
symbol!(u16, u32, u64, 65_521, fold_mod_65521, |word: u16| WORD_INVERSES[usize::from(word)]);
symbol!(u32, u64, u128, 4_294_967_291, identity, |word: u32| invert(word.into(), 4_294_967_291)
    as u32);

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees_with_integers<S: Symbol>() {
        let order = i64::from(S::ORDER);
        let edges = || (-130..130).chain(order / 2 - 2..order / 2 + 2);
        for (left, right) in edges().flat_map(|left| edges().map(move |right| (left, right))) {
            let (a, b) = (S::residue(left), S::residue(right));
            assert_eq!(a.plus(b), S::residue(left + right));
            assert_eq!(a.minus(b), S::residue(left - right));
            assert_eq!(a.times(b), S::residue(left * right));
        }
        for element in edges().map(S::residue).filter(|&element| element != S::default()) {
            assert_eq!(element.times(element.inverse()).value(), 1);
        }
    }

    #[test]
    fn wide_sums_reduce_and_every_tabled_inverse_is_right() {
        for wide in (0..64).flat_map(|shift| [u64::MAX >> shift, 0x9e37_79b9_7f4a_7c15 >> shift]) {
            assert_eq!(u64::from(u16::reduce(wide)), wide % 65_521);
        }
        assert!((1..65_521).all(|element: u16| element.times(element.inverse()) == 1));
    }

    #[test]
    fn each_field_agrees_with_integers() {
        agrees_with_integers::<u8>();
        agrees_with_integers::<u16>();
        agrees_with_integers::<u32>();
    }
}

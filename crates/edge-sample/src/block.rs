//! Verdicts on a block of pairs as the bits of one word, which spares a branch on each.

pub(crate) const BLOCK: usize = 64;

/// A bit for each of `count` pairs.
#[inline(always)]
pub(crate) fn all(count: usize) -> u64 {
    u64::MAX.checked_shr((BLOCK - count) as u32).unwrap_or(0)
}

/// A bit for each item that passes `test`.
#[inline(always)]
pub(crate) fn those<T>(items: &[T], test: impl Fn(&T) -> bool) -> u64 {
    let mut bytes = [0; BLOCK];
    bytes.iter_mut().zip(items).for_each(|(byte, item)| *byte = u8::from(test(item)) << 7);
    top_bits(&bytes)
}

/// The top bit of each byte. A multiplication gathers eight of them in a word's top byte.
#[inline(always)]
pub(crate) fn top_bits(bytes: &[u8; BLOCK]) -> u64 {
    bytes.as_chunks::<8>().0.iter().rev().fold(0, |bits, &eight| {
        let tops = u64::from_le_bytes(eight) & 0x8080_8080_8080_8080;
        bits << 8 | tops.wrapping_mul(0x0002_0408_1020_4081) >> 56
    })
}

/// The places of the set bits, in ascending order.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        place
    })
}

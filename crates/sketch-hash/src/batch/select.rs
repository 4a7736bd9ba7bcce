//! Verdicts on a block of items as the bits of one word, which spares a branch on each.

/// A bit for each of the first 64 `items`, from the lowest: whether it passes `test`.
#[inline(always)]
pub fn those<T>(items: &[T], test: impl Fn(&T) -> bool) -> u64 {
    let mut flags = [0_u8; 64];
    for (flag, item) in flags.iter_mut().zip(items) {
        *flag = if test(item) { u8::MAX } else { 0 };
    }
    flags.as_chunks().0.iter().rev().fold(0, |bits, flags| bits << 16 | u64::from(top_bits(flags)))
}

/// The places of the set bits, in ascending order.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        place
    })
}

/// Calls `visit` with the index of each key below `limit`, in order.
#[inline(always)]
pub fn for_each_below(keys: &[u32], limit: u32, mut visit: impl FnMut(usize)) {
    let (chunks, rest) = keys.as_chunks::<64>();
    for (number, chunk) in chunks.iter().enumerate() {
        for lane in ones(those(chunk, |&key| key < limit)) {
            visit(number * 64 + lane);
        }
    }
    for (lane, &key) in rest.iter().enumerate() {
        if key < limit {
            visit(chunks.len() * 64 + lane);
        }
    }
}

/// The top bit of each byte. The compiler does not find this instruction by itself.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn top_bits(bytes: &[u8; 16]) -> u16 {
    use std::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
    // SAFETY: SSE2 is part of x86-64, and the unaligned load reads exactly the array.
    unsafe { _mm_movemask_epi8(_mm_loadu_si128(bytes.as_ptr().cast())) as u16 }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn top_bits(bytes: &[u8; 16]) -> u16 {
    bytes.iter().rev().fold(0, |bits, &byte| bits << 1 | u16::from(byte >> 7))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::Backend;
    use crate::mix32;

    #[test]
    fn every_backend_selects_what_a_filter_does() {
        for (length, backend) in (0..200).flat_map(|n| Backend::available().map(move |b| (n, b))) {
            let keys: Vec<u32> = (0..length).map(mix32).collect();
            let mut selected = Vec::new();
            backend.run(
                #[inline(always)]
                || for_each_below(&keys, 1 << 30, |index| selected.push(index)),
            );
            let expected: Vec<usize> = (0..keys.len()).filter(|&i| keys[i] < 1 << 30).collect();
            assert_eq!(selected, expected, "{backend}");
        }
    }
}

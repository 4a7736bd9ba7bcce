//! Mapping a batch of hashes to a range.

/// Sets each of `places` to [`scale`](super::scale) of its hash times `multiplier`, wrapped.
///
/// It takes the hashes in pairs, as 64-bit lanes. A loop over `scale` gives the same, but the
/// compiler spends more on moving its products between lanes than on computing them.
#[inline(always)]
pub fn scale_all<const N: usize>(
    hashes: &[u32; N],
    multiplier: u32,
    range: u32,
    places: &mut [u32; N],
) {
    const { assert!(N.is_multiple_of(2), "the hashes come in pairs") };
    const LOW: u64 = u32::MAX as u64;
    let product = |hash: u64| (hash.wrapping_mul(multiplier.into()) & LOW) * u64::from(range);
    for (places, &pair) in places.as_chunks_mut::<2>().0.iter_mut().zip(hashes.as_chunks::<2>().0) {
        let pair: u64 = bytemuck::cast(pair);
        *places = bytemuck::cast(product(pair & LOW) >> 32 | product(pair >> 32) & !LOW);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::scale;
    use crate::mix32;

    #[test]
    fn a_batch_is_scaled_as_each_hash_is() {
        let mut hashes: [u32; 64] = std::array::from_fn(|index| mix32(index as u32));
        hashes[1..3].fill(u32::MAX);
        for (multiplier, range) in [(1, 1), (1, u32::MAX), (u32::MAX, 55), (0x9e37_79b1, 1 << 26)] {
            let mut places = [0; 64];
            scale_all(&hashes, multiplier, range, &mut places);
            assert_eq!(places, hashes.map(|hash| scale(hash.wrapping_mul(multiplier), range)));
        }
    }
}

//! A hash table of indices, in which a lookup reads one cache line that can be asked for early.
//!
//! hashbrown's reads two, one after the other, and cannot prefetch the first.

use sketch_hash::batch::prefetch;

/// A slot is zero, or an index plus one under as many bits of its hash as that leaves.
type Bucket = [u32; 4];

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    buckets: Vec<Bucket>,
    /// A power of two above every index, or zero.
    size: u64,
}

impl Table {
    /// The sizes are fixed, since the plans of saved sketches follow from the memory of their names.
    pub fn with_capacity(capacity: usize) -> Self {
        let size = Self::size_for(capacity as u64);
        let buckets = vec![[0; 4]; Self::bytes_for(capacity as u64) as usize / size_of::<Bucket>()];
        Self { buckets, size }
    }

    fn size_for(capacity: u64) -> u64 {
        match capacity {
            0 => 0,
            1..15 => (capacity + 1).next_power_of_two().max(4),
            _ => (capacity * 8 / 7).next_power_of_two(),
        }
    }

    /// The memory of a table with this capacity. At most 70% of its slots are taken.
    pub fn bytes_for(capacity: u64) -> u64 {
        if capacity == 0 { 0 } else { 5 * Self::size_for(capacity) + 16 }
    }

    pub fn capacity(&self) -> usize {
        (self.size - self.size.div_ceil(8)) as usize
    }

    pub fn bytes(&self) -> usize {
        Self::bytes_for(self.capacity() as u64) as usize
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.buckets.len() as u128) >> 64) as usize
    }

    /// The bits of a slot that hold its hash.
    #[inline(always)]
    fn hash_mask(&self) -> u32 {
        self.size.wrapping_neg() as u32
    }

    #[inline(always)]
    fn after(&self, bucket: usize) -> usize {
        if bucket + 1 == self.buckets.len() { 0 } else { bucket + 1 }
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.buckets, self.home(hash));
    }

    /// The first index under this hash that `is_it`.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        let (mut at, mask) = (self.home(hash), self.hash_mask());
        let tag = hash as u32 & mask;
        loop {
            let bucket = self.buckets.get(at)?;
            let is_alike = |slot: u32| u32::from(slot & mask == tag);
            let mut alike = bucket.iter().rev().fold(0, |bits, &slot| bits << 1 | is_alike(slot));
            while alike != 0 {
                let index = (bucket[alike.trailing_zeros() as usize % 4] & !mask).checked_sub(1)?;
                if is_it(index) {
                    return Some(index);
                }
                alike &= alike - 1;
            }
            if bucket[3] == 0 {
                return None;
            }
            at = self.after(at);
        }
    }

    /// Adds an index below the capacity.
    #[inline]
    pub fn insert(&mut self, hash: u64, index: u32) {
        let mut at = self.home(hash);
        while self.buckets[at][3] != 0 {
            at = self.after(at);
        }
        let taken = self.buckets[at].iter().filter(|&&slot| slot != 0).count();
        self.buckets[at][taken] = hash as u32 & self.hash_mask() | (index + 1);
    }
}

#[cfg(test)]
mod tests {
    use sketch_hash::mix64;

    use super::*;

    #[test]
    fn a_full_table_finds_every_index_however_poor_the_hash() {
        let hashes: [fn(u64) -> u64; 4] = [mix64, |_| 0, |_| u64::MAX, |key| mix64(key % 7)];
        for (wanted, hash) in [1, 4, 8, 15, 300].into_iter().flat_map(|n| hashes.map(|it| (n, it)))
        {
            let mut table = Table::with_capacity(wanted);
            let capacity = table.capacity() as u32;
            (0..capacity).for_each(|index| table.insert(hash(index.into()), index));
            for key in 0..2 * capacity {
                let found = table.find(hash(key.into()), |index| index == key);
                assert_eq!(found, Some(key).filter(|&key| key < capacity));
            }
        }
    }

    /// The figures are those of hashbrown 0.17 on x86-64, which release 1 planned by.
    #[test]
    fn sizes_are_those_of_release_1() {
        let sizes = [
            (0, 0, 0),
            (3, 3, 36),
            (4, 7, 56),
            (8, 14, 96),
            (15, 28, 176),
            (28, 28, 176),
            (29, 56, 336),
            (100_000, 114_688, 655_376),
        ];
        for (wanted, capacity, bytes) in sizes {
            let table = Table::with_capacity(wanted);
            assert_eq!((table.capacity(), table.bytes()), (capacity, bytes));
        }
    }
}

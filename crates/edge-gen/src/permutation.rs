//! A keyed permutation of `0..len` that needs no table.

use sketch_hash::Seed;

/// A four-round Feistel network on a grid of `rows` by 2^`column_bits` that just covers `0..len`.
///
/// Less than one row of the grid is surplus, so walking the cycle back into range is rare.
#[derive(Clone, Debug)]
pub(super) struct Permutation {
    len: u64,
    rows: u64,
    column_bits: u32,
    keys: [[u64; 2]; 2],
}

/// Two rounds of the network.
trait Step: Fn(&Permutation, u64, [u64; 2]) -> u64 + Copy {}
impl<F: Fn(&Permutation, u64, [u64; 2]) -> u64 + Copy> Step for F {}

impl Permutation {
    /// `len` is at most 2⁶³, which keeps `rows` within 32 bits.
    pub fn new(len: u64, seed: Seed) -> Self {
        let column_bits = len.max(1).ilog2().div_ceil(2);
        let keys = [[0, 1], [2, 3]].map(|pair| pair.map(|round| seed.nth(round).bits()));
        Self { len, rows: len.div_ceil(1 << column_bits), column_bits, keys }
    }

    #[inline]
    pub fn apply(&self, index: u64) -> u64 {
        self.walk(index, Self::forward, self.keys)
    }

    #[inline]
    pub fn invert(&self, index: u64) -> u64 {
        self.walk(index, Self::backward, [self.keys[1], self.keys[0]])
    }

    pub fn apply_each(&self, indexes: &mut [u64]) {
        self.walk_each(indexes, Self::forward, self.keys);
    }

    pub fn invert_each(&self, indexes: &mut [u64]) {
        self.walk_each(indexes, Self::backward, [self.keys[1], self.keys[0]]);
    }

    #[inline]
    fn walk(&self, mut index: u64, step: impl Step, keys: [[u64; 2]; 2]) -> u64 {
        loop {
            index = step(self, step(self, index, keys[0]), keys[1]);
            if index < self.len {
                return index;
            }
        }
    }

    /// One index is a long chain of multiplications. Short loops let the CPU overlap many.
    #[inline]
    fn walk_each(&self, indexes: &mut [u64], step: impl Step, keys: [[u64; 2]; 2]) {
        for key in keys {
            indexes.iter_mut().for_each(|index| *index = step(self, *index, key));
        }
        for index in indexes.iter_mut().filter(|index| **index >= self.len) {
            *index = self.walk(*index, step, keys);
        }
    }

    #[inline]
    fn forward(&self, index: u64, [row_key, column_key]: [u64; 2]) -> u64 {
        let column = index & self.column_mask();
        let row = self.wrap((index >> self.column_bits) + self.row_shift(column ^ row_key));
        row << self.column_bits
            | column.wrapping_add(scramble(row ^ column_key)) & self.column_mask()
    }

    #[inline]
    fn backward(&self, index: u64, [row_key, column_key]: [u64; 2]) -> u64 {
        let row = index >> self.column_bits;
        let column = index.wrapping_sub(scramble(row ^ column_key)) & self.column_mask();
        self.wrap(row + self.rows - self.row_shift(column ^ row_key)) << self.column_bits | column
    }

    #[inline]
    fn column_mask(&self) -> u64 {
        (1 << self.column_bits) - 1
    }

    #[inline]
    fn row_shift(&self, word: u64) -> u64 {
        (scramble(word) * self.rows) >> 32
    }

    /// Reduces a number below `2 * rows` without a branch.
    #[inline]
    fn wrap(&self, row: u64) -> u64 {
        row.min(row.wrapping_sub(self.rows))
    }
}

/// A 32-bit hash. The wide product also keeps the compiler from emulating 64-bit multiplications
/// in SSE2, which measured slower than scalar code.
#[inline]
fn scramble(word: u64) -> u64 {
    let product = u128::from(word) * 0xbf58_476d_1ce4_e5b9;
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32
}

/// A pseudo-random subset of `0..universe` with a known size, which lists and tests in O(1).
#[derive(Clone, Debug)]
pub(super) struct Subset {
    len: u64,
    /// `None` for the whole universe.
    order: Option<Permutation>,
}

impl Subset {
    pub fn new(universe: u64, len: u64, seed: Seed) -> Self {
        let order = (len < universe).then(|| Permutation::new(universe, seed));
        Self { len: len.min(universe), order }
    }

    pub fn with_density(universe: u64, density: f64, seed: Seed) -> Self {
        Self::new(universe, (universe as f64 * density).round() as u64, seed)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn nth(&self, index: u64) -> u64 {
        self.order.as_ref().map_or(index, |order| order.apply(index))
    }

    /// Replaces each index by the member with that index.
    pub fn nth_each(&self, indexes: &mut [u64]) {
        if let Some(order) = &self.order {
            order.apply_each(indexes);
        }
    }

    #[inline]
    pub fn contains(&self, member: u64) -> bool {
        self.order.as_ref().is_none_or(|order| order.invert(member) < self.len)
    }
}

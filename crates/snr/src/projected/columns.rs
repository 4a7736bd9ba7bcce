//! The pseudo-random columns, which are computed when needed and never stored.

use bytemuck::{cast_slice, cast_slice_mut};
use sketch_field::lanes::Symbol;
use sketch_hash::batch::Hash32;
use sketch_hash::{Seed, mix32};

/// 64 bytes of a column: one AVX-512 vector.
type Chunk = [u32; 16];

/// A column of symbols for every `u32` coordinate. A symbol is a hash with its top bit cleared,
/// which keeps it in the field without rejection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns<S> {
    length: usize,
    hash: Hash32,
    /// For each chunk, a key for each word, and the bits of it that belong to the column.
    chunks: Vec<[Chunk; 2]>,
    symbol: std::marker::PhantomData<S>,
}

impl<S: Symbol> Columns<S> {
    /// The symbols in a chunk. [`Self::add`] needs this many after the vector, and leaves them as
    /// they were.
    pub const SLACK: usize = size_of::<Chunk>() / size_of::<S>();

    /// A word with the field's order in each symbol's place.
    const ORDERS: u32 = u32::MAX / (u32::MAX >> (32 - 8 * size_of::<S>())) * S::ORDER;

    /// Columns of `length` symbols.
    #[must_use]
    pub fn new(length: usize, seed: Seed) -> Self {
        let keys = seed.derive("words");
        let all_but_top = S::residue((1 << (size_of::<S>() * 8 - 1)) - 1);
        let chunk = |number: usize| {
            let mut mask = Chunk::default();
            let used = (length - number * Self::SLACK).min(Self::SLACK);
            cast_slice_mut::<u32, S>(&mut mask)[..used].fill(all_but_top);
            [std::array::from_fn(|word| keys.nth((number * 16 + word) as u64).bits() as u32), mask]
        };
        Self {
            length,
            hash: Hash32::new(seed.derive("coordinate")),
            chunks: (0..length.div_ceil(Self::SLACK)).map(chunk).collect(),
            symbol: std::marker::PhantomData,
        }
    }

    /// The symbols in a column.
    #[must_use]
    pub const fn length(&self) -> usize {
        self.length
    }

    /// Adds `delta` times the column of `coordinate` to the vector at the start of `symbols`.
    ///
    /// # Panics
    /// If `symbols` is shorter than the column rounded up to a multiple of [`Self::SLACK`].
    #[inline(always)]
    pub fn add(&self, symbols: &mut [S], coordinate: u32, delta: i64) {
        let hash = self.hash.of(coordinate);
        let symbols = &mut symbols[..self.chunks.len() * Self::SLACK];
        let targets = symbols.chunks_exact_mut(Self::SLACK).zip(&self.chunks);
        if delta.unsigned_abs() != 1 {
            let factor = S::residue(delta);
            for (target, keys) in targets {
                for (sum, &symbol) in target.iter_mut().zip(cast_slice::<_, S>(&expand(hash, keys)))
                {
                    *sum = sum.plus(symbol.times(factor));
                }
            }
            return;
        }
        // Insertions and deletions come in any order, so neither branches: a deletion subtracts
        // each symbol, and an insertion the order less the symbol, which borrows from no other.
        let flip = u32::from(delta > 0).wrapping_neg();
        let offset = flip & Self::ORDERS.wrapping_add(1);
        for (target, keys) in targets {
            let mut words = expand(hash, keys);
            for word in &mut words {
                *word = (*word ^ flip).wrapping_add(offset);
            }
            for (sum, &symbol) in target.iter_mut().zip(cast_slice::<_, S>(&words)) {
                *sum = sum.minus(symbol);
            }
        }
    }

    /// Appends the column of `coordinate` to `symbols`.
    #[inline(always)]
    pub(super) fn append(&self, coordinate: u32, symbols: &mut Vec<S>) {
        let (hash, end) = (self.hash.of(coordinate), symbols.len() + self.length);
        for keys in &self.chunks {
            symbols.extend_from_slice(cast_slice(&expand(hash, keys)));
        }
        symbols.truncate(end);
    }
}

#[inline(always)]
fn expand(hash: u32, [keys, mask]: &[Chunk; 2]) -> Chunk {
    let mut words = Chunk::default();
    for word in 0..16 {
        words[word] = mix32(hash ^ keys[word]) & mask[word];
    }
    words
}

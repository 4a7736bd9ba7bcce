//! A small counter for every pair of vertices.
//!
//! A counter of b bits holds -1 to 2^b - 2. What it cannot hold is carried to the sample, so
//! repeats never cancel.

use sketch_hash::batch::prefetch;
use sketch_primitives::cell::Buffer;
use sketch_primitives::{Error, Update};

const PREFETCH_DISTANCE: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CounterLayout {
    pub(crate) vertices: u32,
    /// One of [`Self::WIDTHS`].
    pub(crate) bits: u32,
}

impl CounterLayout {
    pub(crate) const WIDTHS: [u32; 3] = [8, 4, 2];

    /// The widest counters that fit in `bytes`, or else the narrowest that hold `max_multiplicity`.
    pub(super) fn choose(vertices: u32, max_multiplicity: u32, bytes: u128) -> Self {
        let [widest, narrower @ ..] = Self::WIDTHS.map(|bits| Self { vertices, bits });
        narrower.into_iter().fold(widest, |chosen, narrower| {
            if chosen.bytes() > bytes && narrower.holds(max_multiplicity) {
                narrower
            } else {
                chosen
            }
        })
    }

    /// Whether a count this high needs no carry.
    pub(super) fn holds(self, count: u32) -> bool {
        u64::from(count) < self.mask()
    }

    pub(super) fn pairs(self) -> u64 {
        pairs_below(self.vertices)
    }

    pub(crate) fn bytes(self) -> u128 {
        u128::from(self.words()) * 8
    }

    fn words(self) -> u64 {
        self.pairs().div_ceil((64 / self.bits).into())
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The word and the bit at which a pair's counter starts.
    #[inline(always)]
    fn place(self, u: u32, v: u32) -> (usize, u32) {
        let bit = (pairs_below(u.max(v)) + u64::from(u.min(v))) * u64::from(self.bits);
        ((bit / 64) as usize, (bit % 64) as u32)
    }

    /// The count in range that equals `bits` in its low bits.
    #[inline(always)]
    fn count(self, bits: u64) -> i32 {
        (bits.wrapping_add(1) & self.mask()) as i32 - 1
    }
}

#[inline(always)]
fn pairs_below(vertex: u32) -> u64 {
    u64::from(vertex) * u64::from(vertex.saturating_sub(1)) / 2
}

#[derive(Debug)]
pub(crate) struct Counters {
    layout: CounterLayout,
    pub(crate) words: Buffer<u64>,
}

impl Counters {
    pub(super) fn new(layout: CounterLayout) -> Result<Self, Error> {
        Ok(Self { layout, words: Buffer::zeroed(layout.words())? })
    }

    pub(super) fn pairs(&self) -> u64 {
        self.layout.pairs()
    }

    pub(super) fn get(&self, u: u32, v: u32) -> i32 {
        let (word, shift) = self.layout.place(u, v);
        self.layout.count(self.words[word] >> shift)
    }

    /// Adds `updates`, and returns what the counters could not hold.
    pub(super) fn add(&mut self, updates: &[Update]) -> Vec<Update> {
        let (layout, words, mut carries) = (self.layout, &mut *self.words, Vec::new());
        for (index, &update) in updates.iter().enumerate() {
            if let Some(ahead) = updates.get(index + PREFETCH_DISTANCE) {
                prefetch(words, layout.place(ahead.u, ahead.v).0);
            }
            if update.u == update.v {
                continue;
            }
            let (word, shift) = layout.place(update.u, update.v);
            let sum = layout.count(words[word] >> shift).wrapping_add(update.delta);
            let kept = layout.count(sum as u64);
            words[word] =
                words[word] & !(layout.mask() << shift) | (kept as u64 & layout.mask()) << shift;
            if sum != kept {
                carries.push(Update { delta: sum.wrapping_sub(kept), ..update });
            }
        }
        carries
    }

    /// Visits each pair whose counter is not zero, the smaller end first.
    pub(super) fn for_each(&self, mut visit: impl FnMut(Update)) {
        let layout = self.layout;
        let (mut high, mut row_start) = (1, 0);
        for (number, mut word) in (0_u64..).zip(self.words.iter().copied()) {
            while word != 0 {
                let shift = word.trailing_zeros() & !(layout.bits - 1);
                let pair = (number * 64 + u64::from(shift)) >> layout.bits.ilog2();
                while pair >= row_start + u64::from(high) {
                    row_start += u64::from(high);
                    high += 1;
                }
                if high < layout.vertices {
                    visit(Update {
                        u: (pair - row_start) as u32,
                        v: high,
                        delta: layout.count(word >> shift),
                    });
                }
                word &= !(layout.mask() << shift);
            }
        }
    }
}

//! The vertices' levels, and the rule by which they admit a pair.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use sketch_hash::batch::{Hash64, ones, those};

use crate::counts::{BLOCK, key};

/// The top bit of a vertex's byte says that one of its pairs was turned away.
const LOST: u8 = 0x80;
const TOP_LEVEL: u8 = LOST - 1;

/// A pair is admitted if its hash is below this for the sum r of its ends' levels: 2^(63 − r/4).
const THRESHOLDS: [u64; 256] = {
    let quarters = [1 << 31, 1_805_811_301, 1_518_500_250, 1_276_901_417_u64];
    let (mut thresholds, mut sum) = ([0; 256], 0);
    while sum < 256 {
        thresholds[sum] = quarters[sum % 4] << 32 >> (sum / 4);
        sum += 1;
    }
    thresholds
};

#[inline(always)]
fn threshold([first, second]: [u8; 2]) -> u64 {
    THRESHOLDS[usize::from((first & TOP_LEVEL) + (second & TOP_LEVEL))]
}

/// A byte for each slot. A vertex's slot is its id under a mask, so where the ids are far more
/// than the edges that fit, vertices share their levels.
///
/// The bytes are atomic only so that threads can set the lost bit side by side.
#[derive(Debug)]
pub(crate) struct Levels {
    hash: Hash64,
    pub(crate) mask: u32,
    /// The slots after these are all zero.
    bytes: Vec<AtomicU8>,
}

impl Levels {
    pub(crate) fn new(hash: Hash64, mask: u32, bytes: Vec<u8>) -> Self {
        Self { hash, mask, bytes: bytes.into_iter().map(AtomicU8::new).collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub(crate) fn slot(&self, vertex: u32) -> usize {
        (vertex & self.mask) as usize
    }

    /// Makes the slots of these pairs' ends exist, as [`Self::admit`] needs.
    #[inline(always)]
    pub(crate) fn cover(&mut self, pairs: impl Iterator<Item = [u32; 2]>) {
        let mask = self.mask;
        let last = pairs.fold(0, |last, [u, v]| last.max(u & mask).max(v & mask)) as usize;
        if last >= self.bytes.len() {
            self.bytes.resize_with(last + 1, AtomicU8::default);
        }
    }

    #[inline]
    fn byte(&self, vertex: u32) -> u8 {
        self.bytes.get(self.slot(vertex)).map_or(0, |byte| byte.load(Relaxed))
    }

    #[inline]
    pub(crate) fn level(&self, vertex: u32) -> u8 {
        self.byte(vertex) & TOP_LEVEL
    }

    #[inline]
    pub(crate) fn has_lost(&self, vertex: u32) -> bool {
        self.byte(vertex) & LOST != 0
    }

    #[inline(always)]
    fn draw(&self, pair: [u32; 2]) -> u64 {
        self.hash.of(key(pair)) >> 1
    }

    pub(crate) fn passes(&self, pair: [u32; 2]) -> bool {
        self.draw(pair) < threshold(pair.map(|end| self.byte(end)))
    }

    /// A bit for each of up to 64 pairs: whether it is among the `wanted` and passes. The ends of a
    /// wanted pair that does not pass are marked as having lost one.
    ///
    /// Each step is a loop of its own, so that the lookups overlap and the hashing is vectorised.
    #[inline(always)]
    pub(crate) fn admit(&self, pairs: &[[u32; 2]], wanted: u64) -> u64 {
        let (bytes, mask) = (&self.bytes[..], self.mask);
        let cell = |end: u32| &bytes[(end & mask) as usize];
        let (mut limits, mut marked) = ([0; BLOCK], [0; BLOCK]);
        for ((pair, limit), marked) in pairs.iter().zip(&mut limits).zip(&mut marked) {
            let (first, second) = (cell(pair[0]).load(Relaxed), cell(pair[1]).load(Relaxed));
            (*limit, *marked) = (threshold([first, second]), first & second);
        }
        let mut passing = [false; BLOCK];
        for ((&pair, limit), passes) in pairs.iter().zip(limits).zip(&mut passing) {
            *passes = self.draw(pair) < limit;
        }
        let passing = those(&passing, |&passes| passes) & wanted;
        for index in ones(wanted & !passing & !those(&marked, |byte| byte & LOST != 0)) {
            pairs[index]
                .map(cell)
                .iter()
                .for_each(|cell| cell.store(cell.load(Relaxed) | LOST, Relaxed));
        }
        passing
    }

    /// Raises each slot in turn by so many levels.
    pub(crate) fn raise(&mut self, steps: impl Iterator<Item = u8>) {
        for (byte, step) in self.bytes.iter_mut().map(AtomicU8::get_mut).zip(steps) {
            *byte = *byte & LOST | (*byte & TOP_LEVEL).saturating_add(step).min(TOP_LEVEL);
        }
    }

    /// Takes the higher level of each slot, under the narrower mask.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.mask = self.mask.min(other.mask);
        let slots = self.mask as usize + 1;
        let beyond = self.bytes.split_off(self.bytes.len().min(slots));
        self.bytes.resize_with(self.bytes.len().max(other.len().min(slots)), AtomicU8::default);
        for (slot, theirs) in beyond.iter().enumerate().chain(other.bytes.iter().enumerate()) {
            let (ours, theirs) = (self.bytes[slot % slots].get_mut(), theirs.load(Relaxed));
            *ours = (*ours | theirs) & LOST | (*ours & TOP_LEVEL).max(theirs & TOP_LEVEL);
        }
    }

    /// The bytes up to the last that is not zero.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.bytes.iter().map(|byte| byte.load(Relaxed)).collect();
        bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        bytes
    }
}

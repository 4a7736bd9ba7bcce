//! A stochastic Kronecker graph without repeated edges.
//!
//! The chance of a pair depends only on how many bits its two ids differ in, and how many they
//! both have set. So the pairs fall into a few hundred classes, and each class gives a subset of
//! its expected size. Drawing edges one by one would repeat the heavy pairs thousands of times.

use sketch_hash::Seed;

use super::permutation::Subset;

/// The Graph500 initiator: the weight of a bit that neither id, one id, or both ids have set.
const INITIATOR: [f64; 3] = [0.57, 0.19, 0.05];

/// Keeps the two tables within 128 MiB.
pub(super) const MAX_LEVELS: u32 = 24;

#[derive(Clone, Debug)]
pub(super) struct Kronecker {
    levels: u32,
    /// The words of `levels` bits by their number of ones, ascending.
    words: Vec<Vec<u32>>,
    /// Each word's index in its list.
    ranks: Vec<u32>,
    classes: Vec<Class>,
    /// The number of edges in each class and those before it.
    ends: Vec<u64>,
}

#[derive(Clone, Debug)]
struct Class {
    differing: u32,
    shared: u32,
    pairs: Subset,
}

impl Kronecker {
    /// A graph on 2^`levels` places with `edges` edges, or all pairs if that is fewer.
    pub fn new(levels: u32, edges: u64, seed: Seed) -> Self {
        let mut words = vec![Vec::new(); levels as usize + 1];
        let mut ranks = Vec::with_capacity(1 << levels);
        for word in 0..1u32 << levels {
            let peers = &mut words[word.count_ones() as usize];
            ranks.push(peers.len() as u32);
            peers.push(word);
        }
        let kinds: Vec<(u32, u32)> = (1..=levels)
            .flat_map(|differing| (0..=levels - differing).map(move |shared| (differing, shared)))
            .collect();
        let sizes_and_weights: Vec<(u64, f64)> = kinds
            .iter()
            .map(|&(differing, shared)| {
                let free = levels - differing;
                let choices = words[shared as usize].partition_point(|&word| word < 1 << free);
                let masks = words[differing as usize].len();
                let size = (choices as u64 * masks as u64) << (differing - 1);
                (size, weight([free - shared, differing, shared]))
            })
            .collect();
        let counts = share_out(edges, &sizes_and_weights);

        let (mut classes, mut ends) = (Vec::new(), Vec::new());
        for (index, &(differing, shared)) in kinds.iter().enumerate() {
            let size = sizes_and_weights[index].0;
            let pairs = Subset::new(size, counts[index], seed.nth(index as u64));
            ends.push(ends.last().unwrap_or(&0) + pairs.len());
            classes.push(Class { differing, shared, pairs });
        }
        Self { levels, words, ranks, classes, ends }
    }

    pub fn len(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// A pair's number in its class has three digits: which bits are shared, which differ, and
    /// which of the differing ones the low end has. It never has the top one.
    pub fn edge(&self, index: u64) -> (u32, u32) {
        let position = self.ends.partition_point(|&end| end <= index);
        let class = &self.classes[position];
        let pair = class.pairs.nth(self.ends[position] - 1 - index);
        let masks = &self.words[class.differing as usize];
        let (rest, split) = (pair >> (class.differing - 1), pair % (1 << (class.differing - 1)));
        let differing = masks[(rest % masks.len() as u64) as usize];
        let shared = self.words[class.shared as usize][(rest / masks.len() as u64) as usize];
        let low = deposit(shared, !differing) | deposit(split as u32, differing);
        (low, low ^ differing)
    }

    pub fn contains(&self, low: u32, high: u32) -> bool {
        let differing = low ^ high;
        let shared = extract(low, !differing & ((1 << self.levels) - 1));
        let kind = (differing.count_ones(), shared.count_ones());
        let position = self.classes.partition_point(|class| (class.differing, class.shared) < kind);
        let masks = self.words[kind.0 as usize].len() as u64;
        let rank = |word: u32| u64::from(self.ranks[word as usize]);
        let rest = rank(shared) * masks + rank(differing);
        let pair = rest << (kind.0 - 1) | u64::from(extract(low, differing));
        self.classes[position].pairs.contains(pair)
    }
}

/// Multiplies in a fixed order, since `powi` may round differently from one platform to the next.
fn weight(exponents: [u32; 3]) -> f64 {
    let factors = INITIATOR.iter().zip(exponents);
    factors.flat_map(|(&factor, exponent)| std::iter::repeat_n(factor, exponent as usize)).product()
}

/// Gives each class edges in proportion to its size and weight, until it is full.
fn share_out(edges: u64, classes: &[(u64, f64)]) -> Vec<u64> {
    let counts_at = |scale: f64| {
        classes.iter().map(move |&(size, weight)| (size as f64 * (scale * weight).min(1.0)) as u64)
    };
    // Positive floats are ordered as their bits are.
    let (mut enough, mut too_much) = (0, f64::INFINITY.to_bits());
    while too_much - enough > 1 {
        let middle = enough + (too_much - enough) / 2;
        if counts_at(f64::from_bits(middle)).sum::<u64>() <= edges {
            enough = middle;
        } else {
            too_much = middle;
        }
    }
    let mut counts: Vec<u64> = counts_at(f64::from_bits(enough)).collect();
    let mut missing = edges - counts.iter().sum::<u64>();
    for (count, &(size, _)) in counts.iter_mut().zip(classes) {
        let added = missing.min(size - *count);
        *count += added;
        missing -= added;
    }
    counts
}

/// Spreads the low bits of `bits` over the set bits of `mask`.
fn deposit(mut bits: u32, mut mask: u32) -> u32 {
    let mut word = 0;
    while bits != 0 {
        word |= (mask & mask.wrapping_neg()) * (bits & 1);
        mask &= mask - 1;
        bits >>= 1;
    }
    word
}

/// The inverse of [`deposit`].
fn extract(word: u32, mut mask: u32) -> u32 {
    let mut bits = 0;
    for position in 0..mask.count_ones() {
        bits |= (word >> mask.trailing_zeros() & 1) << position;
        mask &= mask - 1;
    }
    bits
}

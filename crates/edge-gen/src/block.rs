//! Sets of distinct edges that can be listed by index and tested for a member.
//!
//! Vertices here are *places*: the layers take consecutive ones, and ids are given out later.

use std::ops::Range;

use sketch_hash::Seed;

use super::kronecker::Kronecker;
use super::permutation::Subset;

/// A set of edges, each with its low end in `lows` and its high end in `highs`.
#[derive(Clone, Debug)]
pub(super) struct Block {
    lows: Range<u32>,
    highs: Range<u32>,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    /// Some of `lows` × `highs`.
    Rectangle(Subset),
    /// Some of the pairs inside each run of `size` places.
    Cliques {
        size: u32,
        pairs: Subset,
    },
    /// Each of `highs` is joined to one of `lows`, in rotation.
    Stars,
    Kronecker(Kronecker),
}

impl Block {
    /// `lows` lies wholly before `highs`.
    pub fn rectangle(lows: Range<u32>, highs: Range<u32>, density: f64, seed: Seed) -> Self {
        let pairs = Subset::with_density(width(&lows) * width(&highs), density, seed);
        Self { lows, highs, shape: Shape::Rectangle(pairs) }
    }

    /// `size` divides the number of places.
    pub fn cliques(places: Range<u32>, size: u32, density: f64, seed: Seed) -> Self {
        let count = width(&places).checked_div(size.into()).unwrap_or(0);
        let pairs = Subset::with_density(count * pair_count(size), density, seed);
        Self { lows: places.clone(), highs: places, shape: Shape::Cliques { size, pairs } }
    }

    pub fn noise(vertex_count: u32, edges: u64, seed: Seed) -> Self {
        let pairs = Subset::new(pair_count(vertex_count), edges, seed);
        let shape = Shape::Cliques { size: vertex_count, pairs };
        Self { lows: 0..vertex_count, highs: 0..vertex_count, shape }
    }

    /// With one leaf for each centre, this is a matching.
    pub fn stars(centres: Range<u32>, leaves: Range<u32>) -> Self {
        Self { lows: centres, highs: leaves, shape: Shape::Stars }
    }

    pub fn kronecker(levels: u32, edges: u64, seed: Seed) -> Self {
        let shape = Shape::Kronecker(Kronecker::new(levels, edges, seed));
        Self { lows: 0..1 << levels, highs: 0..1 << levels, shape }
    }

    pub fn len(&self) -> u64 {
        match &self.shape {
            Shape::Rectangle(pairs) | Shape::Cliques { pairs, .. } => pairs.len(),
            Shape::Stars => width(&self.highs),
            Shape::Kronecker(graph) => graph.len(),
        }
    }

    /// Whether every edge touches one of the first `places` places.
    pub fn is_covered_by(&self, places: u32) -> bool {
        self.lows.end <= places
    }

    pub fn may_overlap(&self, other: &Self) -> bool {
        let meet = |a: &Range<u32>, b: &Range<u32>| a.start < b.end && b.start < a.end;
        meet(&self.lows, &other.lows) && meet(&self.highs, &other.highs)
    }

    /// The edges with these indexes, low end first. It uses `indexes` as scratch space.
    pub fn edges(&self, indexes: &mut [u64]) -> impl Iterator<Item = (u32, u32)> {
        if let Shape::Rectangle(pairs) | Shape::Cliques { pairs, .. } = &self.shape {
            pairs.nth_each(indexes);
        }
        indexes.iter().map(|&pair| self.ends(pair))
    }

    #[inline]
    fn ends(&self, pair: u64) -> (u32, u32) {
        let (low, high) = match &self.shape {
            Shape::Rectangle(_) => {
                let columns = width(&self.highs);
                ((pair / columns) as u32, (pair % columns) as u32)
            }
            Shape::Cliques { size, .. } => {
                let per_clique = pair_count(*size);
                let first = (pair / per_clique) as u32 * size;
                let (low, high) = nth_pair(*size, pair % per_clique);
                (first + low, first + high)
            }
            Shape::Stars => ((pair % width(&self.lows)) as u32, pair as u32),
            Shape::Kronecker(graph) => graph.edge(pair),
        };
        (self.lows.start + low, self.highs.start + high)
    }

    /// Needs `low < high`.
    #[inline]
    pub fn contains(&self, low: u32, high: u32) -> bool {
        if !(self.lows.contains(&low) && self.highs.contains(&high)) {
            return false;
        }
        let (low, high) = (low - self.lows.start, high - self.highs.start);
        match &self.shape {
            Shape::Rectangle(pairs) => {
                pairs.contains(u64::from(low) * width(&self.highs) + u64::from(high))
            }
            Shape::Cliques { size, pairs } => {
                let clique = low / size;
                let earlier = u64::from(clique) * pair_count(*size);
                clique == high / size
                    && pairs.contains(earlier + pair_index(*size, low % size, high % size))
            }
            Shape::Stars => u64::from(high) % width(&self.lows) == u64::from(low),
            Shape::Kronecker(graph) => graph.contains(low, high),
        }
    }
}

#[inline]
fn width(places: &Range<u32>) -> u64 {
    u64::from(places.end - places.start)
}

#[inline]
pub(super) fn pair_count(size: u32) -> u64 {
    u64::from(size) * u64::from(size.saturating_sub(1)) / 2
}

/// Lists the pairs of a circle of `size` places by their distance, which takes no square root.
#[inline]
pub(super) fn nth_pair(size: u32, index: u64) -> (u32, u32) {
    let size = u64::from(size);
    let from = index % size;
    let to = from + index / size + 1;
    let to = to.min(to.wrapping_sub(size));
    (from.min(to) as u32, from.max(to) as u32)
}

/// The inverse of [`nth_pair`].
#[inline]
fn pair_index(size: u32, low: u32, high: u32) -> u64 {
    let gap = high - low;
    let (from, distance) = if gap <= size / 2 { (low, gap) } else { (high, size - gap) };
    u64::from(distance - 1) * u64::from(size) + u64::from(from)
}

//! Edges, and what is asked of them.

use std::fmt;

/// The largest size of a weight, 2⁵³. Every integer up to it is also an exact `f64`.
pub const MAX_WEIGHT: i64 = 1 << 53;

/// An undirected edge. A pair may have several, and a self-loop is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// Its score or its cost.
    pub weight: i64,
}

impl Edge {
    /// The edge between `u` and `v`.
    #[inline]
    pub const fn new(u: u32, v: u32, weight: i64) -> Self {
        Self { u, v, weight }
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {} of weight {}", self.u, self.v, self.weight)
    }
}

/// Which matching is best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The heaviest of all. It has no edge of zero or negative weight.
    #[default]
    Heaviest,
    /// The heaviest among those with the most edges.
    Largest,
    /// The cheapest among those with the most edges.
    Cheapest,
}

impl Objective {
    /// What a weight is multiplied by so that more is better: -1 for `Cheapest`, and otherwise 1.
    #[inline]
    pub const fn sign(self) -> i64 {
        match self {
            Self::Cheapest => -1,
            Self::Heaviest | Self::Largest => 1,
        }
    }

    /// The bonus for each edge that makes the matching of the greatest gain the best one, in any
    /// graph on these vertices whose weights lie between `lightest` and `heaviest`.
    ///
    /// It outweighs all that the other edges of a matching can differ by.
    pub fn bonus(self, vertex_count: u32, lightest: i64, heaviest: i64) -> i128 {
        let (lightest, heaviest) = (i128::from(lightest), i128::from(heaviest));
        let spread = i128::from(vertex_count / 2) * (heaviest - lightest);
        match self {
            _ if lightest > heaviest => 0,
            Self::Heaviest => 0,
            Self::Largest => spread - lightest + 1,
            Self::Cheapest => spread + heaviest + 1,
        }
    }
}

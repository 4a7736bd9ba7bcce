//! The layers that a graph is built from.

use std::ops::Range;

use sketch_hash::Seed;

use super::RecipeError;
use super::block::{Block, pair_count};
use super::kronecker::MAX_LEVELS;

/// One part of a graph. An edge that several layers give appears once.
///
/// Hubs, medium vertices, cliques, star centres and left sides each take vertices of their own.
/// Leaves and right sides come from the other end of the vertex range, and are shared. A density
/// is the share of the possible pairs that are edges, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line explains its fields")]
pub enum Layer {
    /// `count` vertices, each joined to a random share of all vertices.
    Hubs { count: u32, density: f64 },
    /// `count` vertices, each joined to about `degree` random vertices.
    Medium { count: u32, degree: u32 },
    /// `count` disjoint sets of `size` vertices, each a random graph. Density 1 gives cliques.
    Cliques { count: u32, size: u32, density: f64 },
    /// `count` disjoint stars with `leaves` leaves each.
    Stars { count: u32, leaves: u32 },
    /// A random bipartite graph between `left` and `right` vertices.
    Bipartite { left: u32, right: u32, density: f64 },
    /// `edges` random edges among all vertices.
    Noise { edges: u64 },
    /// A random share of all pairs.
    Dense { density: f64 },
    /// A Graph500 Kronecker graph of `edges` distinct edges, on the largest power of two of
    /// vertices that fits, up to 2²⁴.
    Kronecker { edges: u64 },
    /// A random bipartite graph across `side` planted edges, inserted and later deleted. Only
    /// what the planted matching and the other layers hold stays.
    DeletedBlock { side: u32, density: f64 },
}

/// The blocks of the layers so far.
pub(super) struct Layout {
    vertex_count: u32,
    planted: u32,
    next_place: u32,
    pub lasting: Vec<Block>,
    pub passing: Vec<Block>,
}

impl Layout {
    pub fn new(vertex_count: u32, planted: u32) -> Self {
        Self { vertex_count, planted, next_place: 0, lasting: Vec::new(), passing: Vec::new() }
    }

    pub fn add(&mut self, layer: Layer, seed: Seed) -> Result<(), RecipeError> {
        let all = self.vertex_count;
        let block = match layer {
            Layer::Hubs { count, density } => {
                let (hubs, density) = (self.take(count.into(), 0)?, checked(density)?);
                self.lasting.extend([
                    Block::rectangle(hubs.clone(), hubs.end..all, density, seed.nth(0)),
                    Block::rectangle(0..hubs.start, hubs.clone(), density, seed.nth(1)),
                ]);
                Block::cliques(hubs, count, density, seed.nth(2))
            }
            Layer::Medium { count, degree } => {
                let density = (f64::from(degree) / f64::from(all.max(2) - 1)).min(1.0);
                return self.add(Layer::Hubs { count, density }, seed);
            }
            Layer::Cliques { count, size, density } => {
                let places = self.take(u64::from(count) * u64::from(size), 0)?;
                Block::cliques(places, size, checked(density)?, seed)
            }
            Layer::Stars { count, leaves } => {
                let leaves = u64::from(count) * u64::from(leaves);
                Block::stars(self.take(count.into(), leaves)?, all - leaves as u32..all)
            }
            Layer::Bipartite { left, right, density } => {
                let left = self.take(left.into(), right.into())?;
                Block::rectangle(left, all - right..all, checked(density)?, seed)
            }
            Layer::Noise { edges } => Block::noise(all, within_pairs(edges, all)?, seed),
            Layer::Dense { density } => Block::cliques(0..all, all, checked(density)?, seed),
            Layer::Kronecker { edges } => {
                let levels = all.max(1).ilog2().min(MAX_LEVELS);
                Block::kronecker(levels, within_pairs(edges, 1 << levels)?, seed)
            }
            Layer::DeletedBlock { side, density } => {
                if side > self.planted {
                    return Err(RecipeError::BlockTooWide { side, planted: self.planted });
                }
                let partners = all - self.planted..all - self.planted + side;
                self.passing.push(Block::rectangle(0..side, partners, checked(density)?, seed));
                return Ok(());
            }
        };
        self.lasting.push(block);
        Ok(())
    }

    /// The planted matching joins the first places to the last.
    pub fn planted_block(&self) -> Block {
        Block::stars(0..self.planted, self.vertex_count - self.planted..self.vertex_count)
    }

    /// Whether the planted matching is maximum: it is perfect, or its low ends touch every edge.
    pub fn planted_is_maximum(&self) -> bool {
        self.planted == self.vertex_count / 2
            || self.lasting.iter().all(|b| b.len() == 0 || b.is_covered_by(self.planted))
    }

    /// Takes the next `count` places, leaving at least `spare` after them.
    fn take(&mut self, count: u64, spare: u64) -> Result<Range<u32>, RecipeError> {
        let needed = u64::from(self.next_place).saturating_add(count).saturating_add(spare);
        if needed > self.vertex_count.into() {
            return Err(RecipeError::TooFewVertices { needed, vertices: self.vertex_count });
        }
        let start = self.next_place;
        self.next_place += count as u32;
        Ok(start..self.next_place)
    }
}

fn checked(density: f64) -> Result<f64, RecipeError> {
    if (0.0..=1.0).contains(&density) { Ok(density) } else { Err(RecipeError::Density(density)) }
}

fn within_pairs(edges: u64, vertices: u32) -> Result<u64, RecipeError> {
    let pairs = pair_count(vertices);
    if edges <= pairs {
        Ok(edges)
    } else {
        Err(RecipeError::TooManyEdges { edges, vertices, pairs })
    }
}

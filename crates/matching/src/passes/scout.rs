//! A sketch that gives back the best-rated edges, however many others come and go.

use rayon::prelude::*;
use sketch_hash::batch::{Backend, Hash64, for_each_below, prefetch, scale};
use sketch_hash::{Seed, mix64};
use sketch_primitives::cell::{Buffer, Cell, Codebook};
use sketch_primitives::{Edge, Update};

use super::rating::Rating;
use crate::Error;

/// An edge lies in one cell of each table. Peeling three tables works up to 0.81 edges a cell.
const TABLES: usize = 3;
const EDGES_PER_CELL: f64 = 0.79;
/// A cell, and the edge that it may give.
const BYTES_PER_CELL: u64 = (size_of::<Cell>() + size_of::<Edge>()) as u64;
/// An edge then fits a cell's first word with the spare bits that counts up to 15 need.
const ID_BITS: u32 = 28;
const SPARE_BITS: u32 = 3;
const BLOCK: usize = 256;

#[derive(Debug)]
pub(super) struct Scout {
    vertex_count: usize,
    order: Hash64,
    /// The pairs that rank below this are kept.
    limit: i32,
    hash: Hash64,
    codebook: Codebook,
    cells: Buffer<Cell>,
}

impl Scout {
    pub(super) const MAX_VERTICES: u32 = 1 << ID_BITS;

    /// Takes at most `bytes`, when it is decoded too.
    pub(super) fn new(rating: &Rating, bytes: u64, seed: Seed) -> Result<Self, Error> {
        let length = (bytes / BYTES_PER_CELL / TABLES as u64).clamp(1, u32::MAX.into());
        let cells = length * TABLES as u64;
        let order = Hash64::new(seed.derive("order"));
        Ok(Self {
            vertex_count: rating.vertex_count(),
            order,
            limit: rating.limit(order, cells as f64 * EDGES_PER_CELL),
            hash: Hash64::new(seed.derive("place")),
            codebook: Codebook::new(2 * ID_BITS + SPARE_BITS, seed.derive("check"))?,
            cells: Buffer::zeroed(cells)?,
        })
    }

    pub(super) fn bytes(&self) -> u64 {
        size_of_val(&*self.cells) as u64
    }

    /// The ids must be in range.
    pub(super) fn update(&mut self, rating: &Rating, updates: &[Update]) {
        let select = |chunk| {
            Backend::best().run(
                #[inline(always)]
                || self.select(rating, chunk),
            )
        };
        let sampled: Vec<_> = updates.par_chunks(64 * BLOCK).map(select).collect();
        for group in sampled.iter().flat_map(|sampled| sampled.chunks(16)) {
            for &(item, _) in group {
                self.places(item).into_iter().for_each(|place| prefetch(&self.cells, place));
            }
            group.iter().for_each(|&(item, delta)| self.add(item, delta));
        }
    }

    /// The sampled updates, as items with their deltas.
    #[inline(always)]
    fn select(&self, rating: &Rating, updates: &[Update]) -> Vec<(u64, i32)> {
        let (mut sampled, mut misses) = (Vec::new(), [0; BLOCK]);
        for block in updates.chunks(BLOCK) {
            for (miss, &update) in misses.iter_mut().zip(block) {
                let rank = rating.rank(self.order, update.edge());
                *miss = u32::from((rank >= self.limit) | (update.u == update.v));
            }
            for_each_below(&misses[..block.len()], 1, |at| {
                sampled.push((item(block[at]), block[at].delta));
            });
        }
        sampled
    }

    #[inline]
    fn places(&self, item: u64) -> [usize; TABLES] {
        let length = self.cells.len() / TABLES;
        let first = self.hash.of(item);
        let second = mix64(first);
        let keys = [(first >> 32) as u32, (second >> 32) as u32, second as u32];
        std::array::from_fn(|table| table * length + scale(keys[table], length as u32) as usize)
    }

    #[inline]
    fn add(&mut self, item: u64, delta: i32) {
        let code = self.codebook.encode(item, delta);
        self.places(item).into_iter().for_each(|place| self.cells[place] += code);
    }

    /// The edges that can be peeled, which are all of the sample unless the probes misled.
    pub(super) fn into_edges(mut self) -> Vec<Edge> {
        let (mut edges, mut places) = (Vec::with_capacity(self.cells.len()), Vec::new());
        for start in 0..self.cells.len() {
            places.push(start);
            while let Some(place) = places.pop() {
                let Some((item, count)) = self.read(place) else { continue };
                self.add(item, count.wrapping_neg());
                places.extend(self.places(item).into_iter().filter(|&other| other < start));
                if count > 0 {
                    edges.push(edge(item));
                }
            }
        }
        edges
    }

    fn read(&self, place: usize) -> Option<(u64, i32)> {
        let cell = self.cells[place];
        if self.codebook.total(cell).trailing_zeros() > SPARE_BITS {
            return None;
        }
        let (item, count) = self.codebook.decode(cell).found()?;
        let (low, high) = edge(item).ends();
        let is_pair = low != high && (high as usize) < self.vertex_count;
        (is_pair && self.places(item).contains(&place)).then_some((item, count))
    }
}

#[inline(always)]
fn item(update: Update) -> u64 {
    let (low, high) = update.edge().ends();
    u64::from(high) << ID_BITS | u64::from(low)
}

fn edge(item: u64) -> Edge {
    Edge::new((item >> ID_BITS) as u32, (item % (1 << ID_BITS)) as u32)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use edge_gen::{Layer, Recipe};

    use super::*;
    use crate::engines::tuned::Phases;
    use crate::passes::rating::Degrees;
    use crate::{Config, Sketch};

    #[test]
    fn the_best_rated_edges_come_back_through_churn() {
        let recipe = Recipe::new(8192).planted(0).layer(Layer::Kronecker { edges: 300_000 });
        let graph = recipe.churn(500_000).build().unwrap();
        let updates: Vec<Update> = graph.updates().collect();
        let plan = Config::new().vertices(8192).memory(3 << 20).plan().unwrap();
        let (mut first, mut degrees) = (Sketch::new(&plan).unwrap(), Degrees::new(8192));
        first.update(&updates).unwrap();
        degrees.update(&updates);
        let rating = Rating::new(degrees, &first.recover(Phases::Both).0, 10_000);

        for seed in 0..5 {
            let mut scout = Scout::new(&rating, 1 << 20, Seed::new(seed)).unwrap();
            scout.update(&rating, &updates);
            let is_wanted = |&edge: &Edge| rating.rank(scout.order, edge) < scout.limit;
            let wanted: BTreeSet<Edge> = graph.edges().filter(is_wanted).collect();
            assert!(wanted.len() > scout.cells.len() / 2);
            assert!(scout.into_edges().into_iter().collect::<BTreeSet<_>>() == wanted);
        }
    }
}

//! Adding a block of half-edges: what [`Placement::cells`] says, a table at a time.
//!
//! Each loop here does one step for the whole block, so that it vectorises. The cells are added to
//! last, and are fetched into the cache between the steps before.

use bytemuck::cast;
use sketch_hash::batch::{for_each_below, prefetch, scale_all};
use sketch_primitives::cell::Cell;

use super::placement::{Ends, Placement, Table};
use super::{HalfEdges, Round, SHARDS};

const BLOCK: usize = HalfEdges::BLOCK;

/// The cells that are asked for between two steps: about as many as a core can have on their way.
const BURST: usize = 32;

type Lanes = [u32; BLOCK];

/// The arrays that one block is hashed into.
#[repr(C, align(64))]
struct Hashes {
    codes: [Cell; BLOCK],
    owners: Lanes,
    neighbours: Lanes,
    /// Where the cells of each owner's shard start.
    starts: Lanes,
    groups: Lanes,
    keys: Lanes,
}

pub(super) struct Kernel {
    hashes: Hashes,
    /// The cells that every half-edge has: its vertex cell, then one on each edge ladder.
    certain: Vec<Lanes>,
    /// The cell and the position in the block of each half-edge that a round has sampled.
    sampled: Vec<(usize, usize)>,
}

impl Kernel {
    #[inline(always)]
    pub(super) fn new(placement: &Placement) -> Self {
        let zeros = [0; BLOCK];
        Self {
            hashes: Hashes {
                codes: [Cell::default(); BLOCK],
                owners: zeros,
                neighbours: zeros,
                starts: zeros,
                groups: zeros,
                keys: zeros,
            },
            certain: vec![zeros; 1 + placement.edge_ladders().count()],
            sampled: Vec::with_capacity(BLOCK),
        }
    }

    /// Adds `block` to `cells`, in which each shard starts `stride` after the one before. With a
    /// stride of zero, they are the cells of the one shard that owns the block.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        placement: &Placement,
        cells: &mut [Cell],
        stride: u32,
        block: &HalfEdges,
    ) {
        let Self { hashes, certain, sampled } = self;
        hashes.start(placement, stride, block, &mut certain[0]);
        for ((table, levels), indices) in placement.edge_ladders().zip(&mut certain[1..]) {
            hashes.climb(table.clone(), levels, indices);
        }

        let mut bursts = certain.as_flattened().as_chunks::<BURST>().0.iter();
        let mut fetch_some = || {
            if let Some(burst) = bursts.next() {
                burst.iter().for_each(|&index| prefetch(cells, index as usize));
            }
        };
        sampled.clear();
        for table in &placement.tables {
            if !matches!(table.round, Round::EdgeLadder { .. }) {
                fetch_some();
                hashes.group(table);
                hashes.key(table.clone(), &block.owners);
                fetch_some();
                hashes.sample(table.clone(), cells, sampled);
            }
        }
        hashes.encode(placement, block);

        for indices in &*certain {
            scatter(cells, indices, &hashes.codes[..block.len.next_multiple_of(8)]);
        }
        for &(index, at) in &*sampled {
            cells[index] += hashes.codes[at];
        }
    }
}

impl Hashes {
    /// Hashes both ends, and finds each half-edge's vertex cell.
    #[inline(always)]
    fn start(
        &mut self,
        placement: &Placement,
        stride: u32,
        block: &HalfEdges,
        indices: &mut Lanes,
    ) {
        for (at, index) in indices.iter_mut().enumerate() {
            let owner = block.owners[at];
            let ends = placement.ends(owner, block.neighbours[at]);
            (self.owners[at], self.neighbours[at]) = (ends.owner, ends.neighbour);
            self.starts[at] = (owner % SHARDS).wrapping_mul(stride);
            *index = self.starts[at].wrapping_add(placement.vertex_cell(owner) as u32);
        }
    }

    #[inline(always)]
    fn ends(&self, at: usize) -> Ends {
        Ends { owner: self.owners[at], neighbour: self.neighbours[at] }
    }

    #[inline(always)]
    fn group(&mut self, table: &Table) {
        scale_all(&self.owners, table.spread, table.groups, &mut self.groups);
    }

    /// Finds each half-edge's cell on an edge ladder.
    #[inline(always)]
    fn climb(&mut self, table: Table, levels: u32, indices: &mut Lanes) {
        self.group(&table);
        for (at, index) in indices.iter_mut().enumerate() {
            let cell = table.edge_ladder_cell(self.groups[at], self.ends(at), levels);
            *index = self.starts[at].wrapping_add(table.cells.start as u32).wrapping_add(cell);
        }
    }

    #[inline(always)]
    fn key(&mut self, table: Table, owners: &Lanes) {
        for (at, owner) in owners.iter().enumerate() {
            self.keys[at] = table.neighbour_key(owner % SHARDS, self.groups[at], self.ends(at));
        }
    }

    /// Lists the half-edges that a round takes, and starts loading their cells.
    #[inline(always)]
    fn sample(&self, table: Table, cells: &[Cell], sampled: &mut Vec<(usize, usize)>) {
        for_each_below(
            &self.keys,
            table.key_limit,
            #[inline(always)]
            |at| {
                let cell = table.cell_of_taken(self.groups[at], self.ends(at), self.keys[at]);
                let index = self.starts[at] as usize + table.cells.start + cell;
                prefetch(cells, index);
                sampled.push((index, at));
            },
        );
    }

    #[inline(always)]
    fn encode(&mut self, placement: &Placement, block: &HalfEdges) {
        // Most deltas are 1, and a vector multiplies 64-bit words slowly. So the others are
        // multiplied one by one.
        for at in 0..BLOCK {
            self.codes[at] = placement.code(block.owners[at], block.neighbours[at], 1);
        }
        for (key, &delta) in self.keys.iter_mut().zip(&block.deltas) {
            *key = u32::from(delta == 1);
        }
        let codes = &mut self.codes;
        for_each_below(
            &self.keys,
            1,
            #[inline(always)]
            |at| {
                let ([low, high], delta): ([i64; 2], i64) =
                    (cast(codes[at]), block.deltas[at].into());
                codes[at] = cast([low.wrapping_mul(delta), high.wrapping_mul(delta)]);
            },
        );
    }
}

/// Reading eight indices ahead of their stores lets the CPU see which of them meet.
#[inline(always)]
fn scatter(cells: &mut [Cell], indices: &[u32], codes: &[Cell]) {
    for (&indices, codes) in indices.as_chunks::<8>().0.iter().zip(codes.as_chunks::<8>().0) {
        for (index, &code) in indices.into_iter().zip(codes) {
            cells[index as usize] += code;
        }
    }
}

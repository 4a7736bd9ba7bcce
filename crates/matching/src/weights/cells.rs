//! Sums of the undervalued edges, in which those that come and go cancel.
//!
//! Such edges can crowd the ones that stay out of the sample in every pass. Here they leave no
//! trace. Each edge is added to three cells of one tier, and each tier gets a quarter as many
//! edges as the one before, so that some tier can be peeled however many are left.

use sketch_hash::mix64;
use weighted::{Edge, MAX_WEIGHT};

use super::brief::EdgeHash;
use super::bytes::{Reader, Writer};
use crate::Error;

const PLACES: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Cell {
    pairs: i128,
    weights: i128,
    count: i64,
    hashes: u64,
}

impl Cell {
    fn of(edge: Edge, count: i64, hash: u64) -> Self {
        let pair = (i128::from(edge.u) << 32) | i128::from(edge.v);
        let (pairs, weights) =
            (pair * i128::from(count), i128::from(edge.weight) * i128::from(count));
        Self { pairs, weights, count, hashes: hash.wrapping_mul(count as u64) }
    }

    fn add(&mut self, other: &Self) {
        self.pairs = self.pairs.wrapping_add(other.pairs);
        self.weights = self.weights.wrapping_add(other.weights);
        self.count = self.count.wrapping_add(other.count);
        self.hashes = self.hashes.wrapping_add(other.hashes);
    }

    /// The edge, if the cell holds just one. A mixture passes with chance about 2⁻⁶⁴.
    fn lone_edge(&self, hash: EdgeHash, vertices: u32) -> Option<Edge> {
        let pair = u64::try_from(self.pairs.checked_div(self.count.into())?).ok()?;
        let weight = i64::try_from(self.weights.checked_div(self.count.into())?).ok()?;
        let edge = Edge::new((pair >> 32) as u32, pair as u32, weight);
        let in_range =
            edge.u < edge.v && edge.v < vertices && weight.unsigned_abs() <= MAX_WEIGHT as u64;
        (in_range && *self == Self::of(edge, self.count, hash.of(edge))).then_some(edge)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Cells {
    cells: Vec<Cell>,
    hash: EdgeHash,
    tiers: usize,
    /// The cells for each of an edge's places in a tier.
    width: usize,
}

impl Cells {
    /// At most `room` cells, for a stream of this many updates.
    pub(super) fn new(room: usize, updates: u64, hash: EdgeHash) -> Result<Self, Error> {
        let last_is_light =
            |&tiers: &usize| updates >> (2 * (tiers - 1)) <= (room / tiers / 2) as u64;
        let tiers = (1..16).find(last_is_light).unwrap_or(16);
        let width = (room / tiers / PLACES).max(1);
        let (mut cells, count) = (Vec::new(), tiers * PLACES * width);
        let refused = Error::Allocation { bytes: (count * size_of::<Cell>()) as u128 };
        cells.try_reserve_exact(count).map_err(|_| refused)?;
        cells.resize(count, Cell::default());
        Ok(Self { cells, hash, tiers, width })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// Returns the cells that changed.
    #[inline]
    pub(super) fn add(&mut self, edge: Edge, count: i64) -> [usize; PLACES] {
        let hash = self.hash.of(edge);
        let tier = (hash.leading_zeros() as usize / 2).min(self.tiers - 1);
        let cell = Cell::of(edge, count, hash);
        std::array::from_fn(|place| {
            let column = ((mix64(hash ^ place as u64) >> 32) * self.width as u64) >> 32;
            let index = (tier * PLACES + place) * self.width + column as usize;
            self.cells[index].add(&cell);
            index
        })
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.cells.iter_mut().zip(&other.cells).for_each(|(own, other)| own.add(other));
    }

    /// The edges with a positive count that can be read, and whether there are no others.
    pub(super) fn peel(mut self, vertices: u32) -> (Vec<Edge>, bool) {
        let (mut edges, mut pending) = (Vec::new(), Vec::new());
        // True sums empty a cell for good with each edge, and the count stops any others.
        let mut steps = self.cells.len();
        for start in 0..self.cells.len() {
            pending.push(start);
            while let Some(index) = pending.pop().filter(|_| steps > 0) {
                let cell = self.cells[index];
                if let Some(edge) = cell.lone_edge(self.hash, vertices) {
                    steps -= 1;
                    edges.extend((cell.count > 0).then_some(edge));
                    pending.extend(self.add(edge, cell.count.wrapping_neg()));
                }
            }
        }
        (edges, self.cells.iter().all(|cell| *cell == Cell::default()))
    }

    /// Only the cells in use, which in late passes are few.
    pub(super) fn write(&self, writer: &mut Writer) {
        let used = self.cells.iter().zip(0_u32..).filter(|(cell, _)| **cell != Cell::default());
        writer.list(used, |writer, (cell, index)| {
            writer.put(index);
            writer.put([cell.pairs, cell.weights]);
            writer.put([cell.count as u64, cell.hashes]);
        });
    }

    pub(super) fn read(&mut self, reader: &mut Reader<'_>) -> Result<(), Error> {
        let read_cell = |reader: &mut Reader<'_>| {
            let index = reader.take::<u32>()? as usize;
            let ([pairs, weights], [count, hashes]): (_, [u64; 2]) =
                (reader.take()?, reader.take()?);
            let cell = self.cells.get_mut(index).ok_or_else(|| reader.invalid("cells"))?;
            *cell = Cell { pairs, weights, count: count as i64, hashes };
            Ok(())
        };
        reader.list(read_cell).map(drop)
    }
}

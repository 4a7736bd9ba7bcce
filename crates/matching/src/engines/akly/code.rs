//! How an edge is written into a level of a sampler, and read back.

use sketch_hash::Seed;
use sketch_primitives::cell::{Cell, Codebook};
use sketch_primitives::{Edge, Error, Update};

/// The widest ids for which one cell holds both ends and still a 16-bit count.
const NARROW_ID_BITS: u32 = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeCode {
    id_bits: u32,
    codebook: Codebook,
    seed: Seed,
}

fn id_bits(vertices: u32) -> u32 {
    u32::BITS - vertices.saturating_sub(1).leading_zeros()
}

/// The cells in one level: one for the edge, or one for each end if the ids are wide.
pub(super) fn level_cells(vertices: u32) -> usize {
    if id_bits(vertices) <= NARROW_ID_BITS { 1 } else { 2 }
}

impl EdgeCode {
    pub(super) fn new(vertices: u32, seed: Seed) -> Result<Self, Error> {
        let id_bits = id_bits(vertices);
        let item_bits = 2 * id_bits / level_cells(vertices) as u32;
        Ok(Self { id_bits, codebook: Codebook::new(item_bits, seed)?, seed })
    }

    /// What `update` adds to the cells of a level. Narrow ids use only the first.
    #[inline(always)]
    pub(super) fn encode(&self, update: Update) -> [Cell; 2] {
        let (low, high) = update.edge().ends();
        if self.id_bits <= NARROW_ID_BITS {
            [
                self.codebook
                    .encode(u64::from(low) << self.id_bits | u64::from(high), update.delta),
                Cell::default(),
            ]
        } else {
            [
                self.codebook.encode(low.into(), update.delta),
                self.high_codebook(low).encode(high.into(), update.delta),
            ]
        }
    }

    /// The level's only pair, if it has one, and that pair's count.
    #[inline]
    pub(super) fn read(&self, level: &[Cell]) -> Option<(Edge, i32)> {
        let (item, count) = self.codebook.decode(level[0]).found()?;
        let (low, (high, count)) = match level {
            [_, high_cell] => (item, self.high_codebook(item as u32).decode(*high_cell).found()?),
            _ => (item >> self.id_bits, (item & ((1 << self.id_bits) - 1), count)),
        };
        Some((Edge::new(low as u32, high as u32), count))
    }

    /// Keyed by the low end, so that the second cell's check proves the whole edge.
    fn high_codebook(&self, low: u32) -> Codebook {
        Codebook::new(self.id_bits, self.seed.nth(low.into())).expect("an id has at most 32 bits")
    }
}

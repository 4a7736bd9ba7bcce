//! Which cells a half-edge goes to. These hashes are part of the stored format.
//!
//! An `owner` and a `neighbour` are seats.

use std::ops::Range;

use sketch_hash::batch::{Hash32, scale};
use sketch_hash::{Seed, mix32};
use sketch_primitives::cell::{Cell, Codebook};
use sketch_primitives::{Decoded, Error, Update};

use super::partition::SHARD_BITS;
use super::{Layout, Partition, Round, SHARDS};

/// A layout with its hash keys.
#[derive(Clone, Debug)]
pub(super) struct Placement {
    pub(super) partition: Partition,
    pub(super) codebook: Codebook,
    vertices: u32,
    id_bits: u32,
    spare_bits: u32,
    pub(super) vertex_cells: usize,
    row_mask: u32,
    owner_hash: Hash32,
    neighbour_hash: Hash32,
    pub(super) tables: Vec<Table>,
}

/// One round's keys, and where its cells lie in a shard.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) round: Round,
    pub(super) cells: Range<usize>,
    pub(super) groups: u32,
    /// A round that samples takes the half-edges whose neighbour key is below this.
    pub(super) key_limit: u32,
    pub(super) spread: u32,
    salt: u32,
    salt_step: u32,
}

/// A half-edge's two ends, each hashed once for all rounds.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub(super) owner: u32,
    pub(super) neighbour: u32,
}

impl Table {
    #[inline(always)]
    fn group(&self, ends: Ends) -> u32 {
        scale(ends.owner.wrapping_mul(self.spread), self.groups)
    }

    /// A hash of the neighbour that is fresh for each group.
    #[inline(always)]
    pub(super) fn neighbour_key(&self, shard: u32, group: u32, ends: Ends) -> u32 {
        let group = group << SHARD_BITS | shard;
        mix32(ends.neighbour ^ group.wrapping_mul(self.salt_step).wrapping_add(self.salt))
    }

    #[inline(always)]
    fn edge_key(&self, ends: Ends) -> u32 {
        mix32(ends.neighbour ^ ends.owner.wrapping_mul(self.salt_step))
    }

    /// Levels come first, so the low ones, which take most updates, share cache lines.
    #[inline(always)]
    pub(super) fn edge_ladder_cell(&self, group: u32, ends: Ends, levels: u32) -> u32 {
        let level = leading_zeros_up_to(self.edge_key(ends), levels - 1);
        level.wrapping_mul(self.groups).wrapping_add(group)
    }

    fn key_limit(round: Round, groups: u32) -> u32 {
        match round {
            Round::EdgeLadder { .. } => 0,
            Round::NeighbourLadder { first, .. } => 1 << (32 - first),
            Round::Pairs { partners, .. } => {
                (u64::from(partners) << 32).div_ceil(u64::from(groups * SHARDS)) as u32
            }
        }
    }

    /// The cell within this table of a half-edge that it takes.
    #[inline(always)]
    pub(super) fn cell_of_taken(&self, group: u32, ends: Ends, key: u32) -> usize {
        let row = match self.round {
            Round::EdgeLadder { levels } => {
                return self.edge_ladder_cell(group, ends, levels) as usize;
            }
            Round::NeighbourLadder { first, levels } => {
                (key.leading_zeros() - first).min(levels - 1)
            }
            Round::Pairs { partners, levels } => {
                let level = (self.edge_key(ends).leading_zeros() / 2).min(levels - 1);
                level * partners + scale(key, self.groups * SHARDS)
            }
        };
        row as usize * self.groups as usize + group as usize
    }

    /// The half-edge's cell within this table, if it has one.
    #[inline(always)]
    fn cell(&self, shard: u32, ends: Ends) -> Option<usize> {
        let group = self.group(ends);
        let key = self.neighbour_key(shard, group, ends);
        let taken = key < self.key_limit || matches!(self.round, Round::EdgeLadder { .. });
        taken.then(|| self.cell_of_taken(group, ends, key))
    }
}

impl Placement {
    pub(super) fn new(layout: &Layout, seed: Seed) -> Result<Self, Error> {
        let mut end = layout.vertex_cells() as usize;
        let tables = (0..).zip(layout.rounds()).map(|(number, &round)| {
            let keys = seed.derive("round").nth(number);
            let start = end;
            end += round.cells() as usize * layout.groups() as usize;
            Table {
                round,
                cells: start..end,
                groups: layout.groups(),
                key_limit: Table::key_limit(round, layout.groups()),
                spread: keys.nth(0).bits() as u32 | 1,
                salt: keys.nth(1).bits() as u32,
                salt_step: keys.nth(2).bits() as u32 | 1,
            }
        });
        Ok(Self {
            partition: Partition::new(seed),
            codebook: Codebook::new(
                layout.item_bits() + layout.spare_bits(),
                seed.derive("check"),
            )?,
            vertices: layout.vertices(),
            id_bits: layout.id_bits(),
            spare_bits: layout.spare_bits(),
            vertex_cells: layout.vertex_cells() as usize,
            row_mask: layout
                .vertex_cells()
                .checked_next_power_of_two()
                .unwrap_or(0)
                .wrapping_sub(1),
            owner_hash: Hash32::new(seed.derive("owner")),
            neighbour_hash: Hash32::new(seed.derive("neighbour")),
            tables: tables.collect(),
        })
    }

    /// The rounds that take every half-edge, each with its number of levels.
    #[inline(always)]
    pub(super) fn edge_ladders(&self) -> impl Iterator<Item = (&Table, u32)> {
        self.tables.iter().filter_map(|table| match table.round {
            Round::EdgeLadder { levels } => Some((table, levels)),
            _ => None,
        })
    }

    /// The cell, in its shard, that sums all the edges of `vertex`, or of the one in that seat.
    #[inline(always)]
    pub(super) fn vertex_cell(&self, vertex: u32) -> usize {
        (vertex >> SHARD_BITS & self.row_mask) as usize
    }

    /// The same cell's number among the vertex cells of all shards.
    #[inline]
    pub(super) fn numbered_vertex_cell(&self, vertex: u32) -> usize {
        self.numbered_seat_cell(self.partition.seat(vertex))
    }

    #[inline(always)]
    pub(super) fn numbered_seat_cell(&self, seat: u32) -> usize {
        (seat % SHARDS) as usize * self.vertex_cells + self.vertex_cell(seat)
    }

    #[inline(always)]
    pub(super) fn code(&self, owner: u32, neighbour: u32, delta: i32) -> Cell {
        let item = u64::from(owner >> SHARD_BITS) << self.id_bits | u64::from(neighbour);
        self.codebook.encode(item, delta)
    }

    #[inline(always)]
    pub(super) fn ends(&self, owner: u32, neighbour: u32) -> Ends {
        Ends { owner: self.owner_hash.of(owner), neighbour: self.neighbour_hash.of(neighbour) }
    }

    /// Every cell of one half-edge, within its owner's shard.
    #[inline(always)]
    pub(super) fn cells(&self, owner: u32, neighbour: u32) -> impl Iterator<Item = usize> {
        let (shard, ends) = (owner % SHARDS, self.ends(owner, neighbour));
        let rounds = self.tables.iter();
        let rounds =
            rounds.filter_map(move |table| Some(table.cells.start + table.cell(shard, ends)?));
        std::iter::once(self.vertex_cell(owner)).chain(rounds)
    }

    /// The edge that is alone in `cell`, which lies at `index` of `shard`, with its count.
    #[inline]
    pub(super) fn read(&self, shard: u32, index: usize, cell: Cell) -> Option<Update> {
        if self.codebook.total(cell).trailing_zeros() > self.spare_bits {
            return None;
        }
        let Decoded::Found((item, delta)) = self.codebook.decode(cell) else { return None };
        let row = u32::try_from(item >> self.id_bits).ok().filter(|row| row >> 26 == 0)?;
        let (u, v) = (row << SHARD_BITS | shard, (item % (1 << self.id_bits)) as u32);
        let belongs = match self.tables.iter().find(|table| table.cells.contains(&index)) {
            Some(table) => table.cell(shard, self.ends(u, v)) == Some(index - table.cells.start),
            None => self.vertex_cell(u) == index,
        };
        let (u, v) = (self.partition.vertex(u), self.partition.vertex(v));
        (belongs && u != v && u.max(v) < self.vertices).then_some(Update { u, v, delta })
    }
}

/// The leading zeros of `key`, but at most `most`, which is at most 32.
///
/// They are read from a float's exponent, since only AVX-512 can count them in a vector.
#[inline(always)]
pub(super) fn leading_zeros_up_to(key: u32, most: u32) -> u32 {
    const EXPONENT_OF_TOP_BIT: i32 = 127 + 31;
    // With a zero after the leading one, rounding cannot carry. A set top bit becomes the sign.
    let sign_and_exponent = ((key & !(key >> 1)) as i32 as f32).to_bits() >> 23;
    (EXPONENT_OF_TOP_BIT - sign_and_exponent as i32).max(0).min(most as i32) as u32
}

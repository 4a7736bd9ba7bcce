//! Whether any of the edges that would break a certificate is left when the stream ends.
//!
//! Such an edge may be inserted and deleted again, or deleted more often than inserted, and is then
//! no edge. So its updates are summed in a table, where they cancel or can be peeled off. The
//! table's hash has a fresh random key, which no certificate can be built to defeat.

use std::hash::{BuildHasher, RandomState};

use sketch_hash::mix64;
use sketch_primitives::{Edge, Update};

/// An edge has a cell in each row. With four rows, peeling works up to 0.77 edges a cell.
const ROWS: usize = 4;

/// An edge also has one cell in a ladder whose levels thin out by halves. When the rows are too
/// full to peel, it still shows some edges.
const LADDER_LEVELS: usize = 64;
const LADDER_WIDTH: usize = 16;

/// Sums are modulo this prime, so that no count makes two of them collide.
const PRIME: u64 = (1 << 61) - 1;

/// Two ends and a weight of 56 bits fill two words of this many bits.
const WORD_BITS: u32 = 60;

/// What the updates come to.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Residue {
    /// No edge has a positive count.
    NoEdge,
    /// Some has, such as this one with its weight.
    Edge(Option<(Edge, i64)>),
    /// Too many have counts other than zero, and all that were seen are negative.
    Unknown,
}

/// An edge and its weight, packed.
type Item = [u64; 2];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Cell {
    count: i64,
    /// Of the two words of each item, and of its hash.
    sums: [u64; 3],
}

pub(super) struct ResidueTable {
    key: RandomState,
    row_width: usize,
    /// Empty until the first update, which a sound proof of a stream of insertions never gives.
    cells: Vec<Cell>,
}

impl ResidueTable {
    /// A table that can peel at least `capacity` edges.
    pub fn new(capacity: usize) -> Self {
        let row_width = (capacity.div_ceil(8) * 3).max(1);
        Self { key: RandomState::new(), row_width, cells: Vec::new() }
    }

    pub fn update(&mut self, update: Update, weight: i64) {
        if self.cells.is_empty() {
            let length = ROWS * self.row_width + LADDER_LEVELS * LADDER_WIDTH;
            self.cells = vec![Cell::default(); length];
        }
        self.add(pack(update.edge(), weight), update.delta.into());
    }

    pub fn resolve(mut self) -> Residue {
        let (mut unvisited, mut changed) = (0..self.cells.len(), Vec::new());
        while let Some(index) = changed.pop().or_else(|| unvisited.next()) {
            match self.sole_item(self.cells[index]) {
                Some((item, 1..)) => return Residue::Edge(Some(unpack(item))),
                Some((item, count)) => changed.extend(self.add(item, count.wrapping_neg())),
                None => {}
            }
        }
        if self.cells.iter().any(|cell| cell.count > 0) {
            Residue::Edge(None)
        } else if self.cells.iter().all(|&cell| cell == Cell::default()) {
            Residue::NoEdge
        } else {
            Residue::Unknown
        }
    }

    /// Returns the cells that changed.
    fn add(&mut self, item: Item, delta: i64) -> [usize; ROWS + 1] {
        let hash = self.key.hash_one(item);
        let indexes = std::array::from_fn(|row| {
            let bits = mix64(hash.wrapping_add(row as u64));
            let column = if row < ROWS {
                ((u128::from(bits) * self.row_width as u128) >> 64) as usize
            } else {
                (bits | 1).leading_zeros() as usize * LADDER_WIDTH + bits as usize % LADDER_WIDTH
            };
            row * self.row_width + column
        });
        let terms = [item[0], item[1], hash % PRIME].map(|word| product(word, reduced(delta)));
        for index in indexes {
            let cell = &mut self.cells[index];
            cell.count = cell.count.wrapping_add(delta);
            cell.sums = std::array::from_fn(|word| sum(cell.sums[word], terms[word]));
        }
        indexes
    }

    /// The item and its count, if the cell holds just one.
    fn sole_item(&self, cell: Cell) -> Option<(Item, i64)> {
        let inverse = match cell.count {
            0 => return None,
            1 | -1 => reduced(cell.count),
            count => inverse(reduced(count)),
        };
        let [low, high, hash] = cell.sums.map(|sum| product(sum, inverse));
        (self.key.hash_one([low, high]) % PRIME == hash).then_some(([low, high], cell.count))
    }
}

fn pack(edge: Edge, weight: i64) -> Item {
    let (u, v) = edge.ends();
    let bits = u128::from(weight as u64) << 64 | u128::from(u) << 32 | u128::from(v);
    [bits, bits >> WORD_BITS].map(|word| word as u64 % (1 << WORD_BITS))
}

fn unpack([low, high]: Item) -> (Edge, i64) {
    let bits = u128::from(high) << WORD_BITS | u128::from(low);
    // The shifts extend the sign.
    let weight = ((bits >> 64) as i64) << 8 >> 8;
    (Edge::new((bits >> 32) as u32, bits as u32), weight)
}

fn reduced(count: i64) -> u64 {
    count.rem_euclid(PRIME as i64) as u64
}

fn sum(a: u64, b: u64) -> u64 {
    (a + b).checked_sub(PRIME).unwrap_or(a + b)
}

/// 2^61 is 1 modulo the prime, so the high bits are added to the low.
fn product(a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b);
    sum(wide as u64 & PRIME, (wide >> 61) as u64)
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        let square = product(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { product(square, value) } else { square }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The key is random, so each case is far from the point where the table starts to fail.
    fn resolve(capacity: usize, updates: impl IntoIterator<Item = Update>) -> Residue {
        let mut table = ResidueTable::new(capacity);
        updates.into_iter().for_each(|update| table.update(update, 0));
        table.resolve()
    }

    fn star(delta: i32, leaves: u32) -> impl Iterator<Item = Update> {
        (1..=leaves).map(move |v| Update { u: 0, v, delta })
    }

    #[test]
    fn any_number_of_deleted_pairs_leaves_no_trace() {
        assert_eq!(resolve(8, star(2, 5000).chain(star(-2, 5000))), Residue::NoEdge);
    }

    #[test]
    fn one_edge_shows_among_over_deleted_pairs() {
        assert_eq!(resolve(1 << 15, star(-3, 1 << 15)), Residue::NoEdge);
        let updates = star(-3, 1000).chain([Update::insert(9, 7)]);
        assert_eq!(resolve(1 << 15, updates), Residue::Edge(Some((Edge::new(7, 9), 0))));
    }

    #[test]
    fn an_overloaded_table_never_says_no_edge() {
        assert!(matches!(resolve(8, star(1, 5000)), Residue::Edge(_)));
        assert_eq!(resolve(8, star(-1, 5000)), Residue::Unknown);
        assert_ne!(resolve(8, star(-1, 5000).chain([Update::insert(9, 7)])), Residue::NoEdge);
    }

    #[test]
    fn a_deletion_cancels_only_its_own_weight() {
        let (u, v) = (u32::MAX - 2, u32::MAX - 1);
        for weight in [-(1 << 53), -1, 1 << 53] {
            let mut table = ResidueTable::new(1 << 15);
            table.update(Update { u, v, delta: 5 }, weight);
            table.update(Update { u, v, delta: -5 }, 0);
            assert_eq!(table.resolve(), Residue::Edge(Some((Edge::new(u, v), weight))));
        }
    }
}

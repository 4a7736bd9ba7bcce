//! Numbers the vertices that a certificate or a matching lists, without keeping their names.
//!
//! The stream's reader keeps every name already, and a second copy could double the memory.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use edge_stream::{Name, Side};
use hashbrown::HashTable;
use sketch_hash::mix64;

/// New in each process, so that nobody can write two names with one digest.
static SECRET: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// Numbers below this, plus [`DIRECT_SPREAD`] for each vertex so far, index an array.
const ALWAYS_DIRECT: u64 = 1 << 20;
const DIRECT_SPREAD: u64 = 4;

const ABSENT: u32 = u32::MAX;

/// Stands for a vertex: its side, and its number or a 93-bit digest of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    value: [u32; 2],
    /// Two bits for the side. The rest is zero for a number, and never for a text.
    kind: u32,
}

impl Key {
    pub fn new(name: &str, side: Option<Side>) -> Self {
        let is_plain = name == "0" || name.starts_with(|first| matches!(first, '1'..='9'));
        match name.parse() {
            Ok(number) if is_plain => Self::pack(number, 0, side),
            _ => {
                let [low, high] = [0u8, 1].map(|half| SECRET.hash_one((half, name)));
                Self::pack(low, high as u32 | 1, side)
            }
        }
    }

    pub fn of(name: &Name<'_>, side: Option<Side>) -> Self {
        match name {
            Name::Number(number) => Self::pack(*number, 0, side),
            Name::Text(text) => Self::new(text, side),
        }
    }

    fn pack(value: u64, digest: u32, side: Option<Side>) -> Self {
        let side = side.map_or(0, |side| 1 + side as u32);
        Self { value: [value as u32, (value >> 32) as u32], kind: digest << 2 | side }
    }

    fn value(self) -> u64 {
        u64::from(self.value[1]) << 32 | u64::from(self.value[0])
    }

    /// The side and the number, if it is one.
    fn number(self) -> Option<(usize, usize)> {
        let number = usize::try_from(self.value()).ok()?;
        (self.kind >> 2 == 0).then_some((self.kind as usize, number))
    }

    fn hash(self) -> u64 {
        static SALT: LazyLock<u64> = LazyLock::new(|| SECRET.hash_one(()));
        mix64(self.value() ^ *SALT).wrapping_add(self.kind.into())
    }
}

/// Gives vertices the slots 0, 1, 2, ... in the order in which they are added.
#[derive(Clone, Debug, Default)]
pub(crate) struct VertexIndex {
    /// By side and number. It takes a sixth of the memory of a hashed vertex.
    direct: [Vec<u32>; 3],
    hashed: Vec<(Key, u32)>,
    /// Positions in `hashed`.
    table: HashTable<u32>,
    count: u32,
}

impl VertexIndex {
    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn find(&self, key: Key) -> Option<u32> {
        let direct = key.number().and_then(|(side, number)| self.direct[side].get(number));
        direct.copied().filter(|&slot| slot != ABSENT).or_else(|| {
            let at = self.table.find(key.hash(), |&at| self.hashed[at as usize].0 == key)?;
            Some(self.hashed[*at as usize].1)
        })
    }

    /// The vertex's slot, which is [`count`](Self::count) if it is new.
    pub fn add(&mut self, key: Key) -> u32 {
        if let Some(slot) = self.find(key) {
            return slot;
        }
        let slot = self.count;
        self.count += 1;
        match key.number() {
            Some((side, number))
                if key.value() < ALWAYS_DIRECT + DIRECT_SPREAD * u64::from(slot) =>
            {
                let direct = &mut self.direct[side];
                direct.resize(direct.len().max(number + 1), ABSENT);
                direct[number] = slot;
            }
            _ => {
                let at = self.hashed.len() as u32;
                self.hashed.push((key, slot));
                self.table.insert_unique(key.hash(), at, |&at| self.hashed[at as usize].0.hash());
            }
        }
        slot
    }
}

impl PartialEq for VertexIndex {
    fn eq(&self, other: &Self) -> bool {
        (&self.direct, &self.hashed) == (&other.direct, &other.hashed)
    }
}

impl Eq for VertexIndex {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_and_side_has_a_slot_of_its_own() {
        let names = ["7", "07", "+7", "7.0", "0", "00", "5000000", "18446744073709551616", "a"];
        let sides = [None, Some(Side::Left), Some(Side::Right)];
        let keys = || names.iter().flat_map(|name| sides.map(|side| Key::new(name, side)));
        let mut index = VertexIndex::default();
        assert!(keys().map(|key| index.add(key)).eq(0..27));

        // The array grows past a number that was hashed while it was short.
        (4_000_000..5_000_002).for_each(|n| _ = index.add(Key::of(&Name::Number(n), None)));
        assert!(keys().map(|key| index.add(key)).eq(0..27));
        assert_eq!(index.find(Key::new("8", None)), None);
    }
}

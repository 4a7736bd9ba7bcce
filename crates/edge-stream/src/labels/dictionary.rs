//! Names in order of first appearance, at 9 bytes each plus their text and a hash table slot.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::fast::RandomState;
use sketch_hash::batch::prefetch;

use super::Side;
use super::table::Table;

/// How many names are looked up together.
pub(crate) const LOOKUP_GROUP: usize = 256;
/// The lookups between two steps of one.
const AHEAD: usize = 12;

/// What a dictionary holds for a vertex. Numbers are compared by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry<'a> {
    Number(u64),
    Text(&'a str),
}

/// An entry's kind. Stored labels hold this byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tag(u8);

impl Tag {
    pub const RIGHT: u8 = 1;
    pub const TEXT: u8 = 2;

    #[inline(always)]
    fn of(entry: Entry<'_>, side: Side) -> Self {
        let kind = if let Entry::Text(_) = entry { Self::TEXT } else { 0 };
        Self(if side == Side::Left { kind } else { kind | Self::RIGHT })
    }
}

#[derive(Clone, Debug, Default)]
struct Entries {
    /// A number, or a text's offset above its 16-bit length.
    words: Vec<u64>,
    tags: Vec<Tag>,
    text: String,
}

impl Entries {
    #[inline]
    fn get(&self, index: u32) -> (Entry<'_>, Side) {
        let (word, Tag(tag)) = (self.words[index as usize], self.tags[index as usize]);
        let side = if tag & Tag::RIGHT == 0 { Side::Left } else { Side::Right };
        if tag & Tag::TEXT == 0 {
            return (Entry::Number(word), side);
        }
        (Entry::Text(&self.text[span(word)]), side)
    }

    /// Whether [`Self::get`] would give this.
    #[inline(always)]
    fn is_at(&self, index: u32, (entry, side): (Entry<'_>, Side)) -> bool {
        if self.tags[index as usize] != Tag::of(entry, side) {
            return false;
        }
        let word = self.words[index as usize];
        match entry {
            Entry::Number(number) => word == number,
            Entry::Text(name) => is_same_name(&self.text.as_bytes()[span(word)], name.as_bytes()),
        }
    }
}

/// Where the text of an entry with this word lies.
#[inline(always)]
fn span(word: u64) -> Range<usize> {
    let start = (word >> 16) as usize;
    start..start + usize::from(word as u16)
}

/// Equality by words, since a call to `memcmp` costs more than a short name's comparison.
#[inline(always)]
pub(crate) fn is_same_name(first: &[u8], second: &[u8]) -> bool {
    match (first.last_chunk::<8>(), second.last_chunk::<8>()) {
        _ if first.len() != second.len() => false,
        (Some(ours), Some(theirs)) => {
            let mut words = first.as_chunks::<8>().0.iter().zip(second.as_chunks::<8>().0);
            ours == theirs && words.all(|(ours, theirs)| ours == theirs)
        }
        _ => first.iter().zip(second).all(|(ours, theirs)| ours == theirs),
    }
}

/// The table only finds entries and never orders them, so its random seed changes no id.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    entries: Entries,
    table: Table,
    hasher: RandomState,
}

#[inline(always)]
fn hash(hasher: &RandomState, (entry, side): (Entry<'_>, Side)) -> u64 {
    let name_hash = match entry {
        Entry::Number(number) => hasher.hash_one(number),
        Entry::Text(text) => {
            let mut state = hasher.build_hasher();
            state.write(text.as_bytes());
            state.finish()
        }
    };
    if side == Side::Left { name_hash } else { !name_hash }
}

/// The capacity that a full vector grows to. A quarter more keeps the slack small.
pub(super) fn grown(length: usize, capacity: usize, extra: usize) -> usize {
    if length + extra <= capacity { capacity } else { length + extra + length / 4 + 16 }
}

impl Dictionary {
    pub fn len(&self) -> u32 {
        self.entries.words.len() as u32
    }

    pub fn is_empty(&self) -> bool {
        self.entries.words.is_empty()
    }

    pub fn has_text(&self) -> bool {
        !self.entries.text.is_empty()
    }

    pub fn get(&self, index: u32) -> (Entry<'_>, Side) {
        self.entries.get(index)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Entry<'_>, Side)> {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub fn find(&self, entry: Entry<'_>, side: Side) -> Option<u32> {
        let is_it = |index| self.entries.is_at(index, (entry, side));
        self.table.find(hash(&self.hasher, (entry, side)), is_it)
    }

    /// The indices of up to [`LOOKUP_GROUP`] entries, but for a few that only [`Self::find`] finds.
    ///
    /// A lookup is a chain of three loads. Each step is taken some entries ahead of the next, so that
    /// the cache misses overlap with each other and with the hashing.
    #[inline]
    pub fn find_most(&self, names: &[(Entry<'_>, Side)]) -> [Option<u32>; LOOKUP_GROUP] {
        let (mut hashes, mut found) = ([0; LOOKUP_GROUP], [None; LOOKUP_GROUP]);
        let Entries { words, tags, text } = &self.entries;
        let count = names.len().min(LOOKUP_GROUP);
        for step in 0..count + 3 * AHEAD {
            let stage =
                |stage: usize| Some(step.wrapping_sub(stage * AHEAD)).filter(|&at| at < count);
            if let Some(at) = stage(0) {
                hashes[at] = hash(&self.hasher, names[at]);
                self.table.prefetch(hashes[at]);
            }
            if let Some(at) = stage(1)
                && let Some(index) = self.table.find(hashes[at], |_| true)
            {
                found[at] = Some(index);
                prefetch(words, index as usize);
                prefetch(tags, index as usize);
            }
            if let Some(at) = stage(2)
                && let (Some(index), Entry::Text(name)) = (found[at], names[at].0)
            {
                let start = span(words[index as usize]).start;
                prefetch(text.as_bytes(), start);
                prefetch(text.as_bytes(), start + name.len().saturating_sub(1));
            }
            if let Some(at) = stage(3) {
                found[at] = found[at].filter(|&index| self.entries.is_at(index, names[at]));
            }
        }
        found
    }

    /// Starts loading what [`Self::get`] reads for these indices.
    pub fn prefetch(&self, indices: impl Iterator<Item = u32> + Clone) {
        let Entries { words, tags, text } = &self.entries;
        for index in indices.clone() {
            prefetch(words, index as usize);
            prefetch(tags, index as usize);
        }
        for &word in indices.filter_map(|index| words.get(index as usize)) {
            prefetch(text.as_bytes(), span(word).start);
        }
    }

    /// Adds an entry that is not there yet, and whose text is within the name limit.
    pub fn push(&mut self, entry: Entry<'_>, side: Side) {
        let index = self.len();
        let Entries { words, tags, text } = &mut self.entries;
        let room = grown(words.len(), words.capacity(), 1) - words.len();
        words.reserve_exact(room);
        tags.reserve_exact(room);
        tags.push(Tag::of(entry, side));
        match entry {
            Entry::Number(number) => words.push(number),
            Entry::Text(name) => {
                words.push((text.len() as u64) << 16 | name.len() as u64);
                text.reserve_exact(grown(text.len(), text.capacity(), name.len()) - text.len());
                text.push_str(name);
            }
        }
        if index as usize == self.table.capacity() {
            self.rebuild_table(|_, _, _| true);
        } else {
            self.table.insert(hash(&self.hasher, (entry, side)), index);
        }
    }

    /// Enters all entries in a new table, unless one of them fails `is_new`, which gets its hash.
    fn rebuild_table(&mut self, is_new: impl Fn(&Self, u64, u32) -> bool) -> bool {
        // The old table is not needed, and so is never held beside the new.
        self.table = Table::default();
        self.table = Table::with_capacity(self.len() as usize);
        let mut hashes = [0; LOOKUP_GROUP];
        for first in (0..self.len()).step_by(LOOKUP_GROUP) {
            for (slot, index) in hashes.iter_mut().zip(first..self.len()) {
                *slot = hash(&self.hasher, self.entries.get(index));
                self.table.prefetch(*slot);
            }
            for (&hash, index) in hashes.iter().zip(first..self.len()) {
                if !is_new(self, hash, index) {
                    return false;
                }
                self.table.insert(hash, index);
            }
        }
        true
    }

    /// The entries in their stored form, after `before` bytes that are left to the caller, and with
    /// room for `after` more. The text moves back within its own buffer, so it is never held twice.
    pub fn into_stored(self, before: usize, after: usize) -> Vec<u8> {
        drop(self.table);
        let Entries { words, tags, text } = self.entries;
        let texts = tags.iter().filter(|tag| tag.0 & Tag::TEXT != 0).count();
        let mut bytes = text.into_bytes();
        let mut end = before + bytes.len() + 3 * texts + 9 * (words.len() - texts);
        bytes.reserve_exact(end + after - bytes.len());
        bytes.resize(end, 0);
        for (&word, &Tag(tag)) in words.iter().zip(&tags).rev() {
            let (start, length) = ((word >> 16) as usize, usize::from(word as u16));
            let word_bytes = if tag & Tag::TEXT == 0 { 8 } else { 2 };
            if tag & Tag::TEXT != 0 {
                end -= length;
                bytes.copy_within(start..start + length, end);
            }
            end -= 1 + word_bytes;
            bytes[end] = tag;
            bytes[end + 1..][..word_bytes].copy_from_slice(&word.to_le_bytes()[..word_bytes]);
        }
        bytes
    }

    /// Undoes [`into_stored`](Self::into_stored) for `count` checked entries that begin at `start`.
    /// `None` if one is repeated.
    pub fn from_stored(mut bytes: Vec<u8>, mut start: usize, count: usize) -> Option<Self> {
        let (mut words, mut tags) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut text_length = 0;
        for _ in 0..count {
            let (tag, rest) = (bytes[start], &bytes[start + 1..]);
            tags.push(Tag(tag));
            if tag & Tag::TEXT == 0 {
                words.push(u64::from_le_bytes(*rest.first_chunk()?));
                start += 9;
            } else {
                let length = usize::from(u16::from_le_bytes(*rest.first_chunk()?));
                words.push((text_length as u64) << 16 | length as u64);
                bytes.copy_within(start + 3..start + 3 + length, text_length);
                (start, text_length) = (start + 3 + length, text_length + length);
            }
        }
        bytes.truncate(text_length);
        bytes.shrink_to_fit();
        let entries = Entries { words, tags, text: String::from_utf8(bytes).ok()? };
        let mut dictionary = Self { entries, ..Self::default() };
        let is_new = |Self { entries, table, .. }: &Self, hash, index| {
            table.find(hash, |other| entries.is_at(other, entries.get(index))).is_none()
        };
        dictionary.rebuild_table(is_new).then_some(dictionary)
    }

    /// The most bytes held on the way to `count` entries with `text` bytes of text.
    pub fn peak_bytes(count: u64, text: u64) -> u64 {
        // A little above `Table::bytes_for`: 5 bytes a slot, and at most 7/8 full.
        let table = (count * 8 / 7 + 1).next_power_of_two() * 5 + 64;
        (9 * count + text) * 5 / 4 + table + 512
    }

    pub fn bytes(&self) -> usize {
        let Entries { words, text, .. } = &self.entries;
        9 * words.capacity() + text.capacity() + self.table.bytes()
    }

    /// The most bytes held while `entry` is added: a full table gives way to one of twice its size.
    pub fn bytes_to_push(&self, entry: Entry<'_>) -> usize {
        let Entries { words, text, .. } = &self.entries;
        let text_length = if let Entry::Text(name) = entry { name.len() } else { 0 };
        let tables = if words.len() == self.table.capacity() { 2 } else { 1 };
        9 * grown(words.len(), words.capacity(), 1)
            + grown(text.len(), text.capacity(), text_length)
            + tables * self.table.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_differ_by_any_one_byte_or_by_length() {
        for length in 0..35 {
            let name = vec![b'a'; length];
            assert!(is_same_name(&name, &name.clone()));
            assert!(!is_same_name(&name, &vec![b'a'; length + 1]));
            for at in 0..length {
                let mut other = name.clone();
                other[at] = b'b';
                assert!(!is_same_name(&name, &other));
            }
        }
    }
}

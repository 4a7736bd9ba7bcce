//! Names in order of first appearance, at 9 bytes each plus their text and a hash table slot.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::hash_table::{Entry as Slot, HashTable};
use sketch_hash::batch::prefetch;

use super::Side;

/// How many names are looked up together.
pub(crate) const LOOKUP_GROUP: usize = 64;

/// What a dictionary holds for a vertex. Numbers are compared by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry<'a> {
    Number(u64),
    Text(&'a str),
}

/// An entry's kind. Stored labels hold this byte.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tag(u8);

impl Tag {
    pub const RIGHT: u8 = 1;
    pub const TEXT: u8 = 2;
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
        let start = (word >> 16) as usize;
        (Entry::Text(&self.text[start..start + usize::from(word as u16)]), side)
    }
}

/// The table only finds entries and never orders them, so its random seed changes no id.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    entries: Entries,
    table: HashTable<u32>,
    hasher: RandomState,
}

#[inline]
fn hash(hasher: &RandomState, (entry, side): (Entry<'_>, Side)) -> u64 {
    let name_hash = match entry {
        Entry::Number(number) => hasher.hash_one(number),
        Entry::Text(text) => hasher.hash_one(text),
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
        let is_match = |&index: &u32| self.entries.get(index) == (entry, side);
        self.table.find(hash(&self.hasher, (entry, side)), is_match).copied()
    }

    /// For each entry, the index that it most likely has, with what [`is_at`](Self::is_at) reads on
    /// its way into the cache. A lookup is a chain of four loads; taking each step for all entries
    /// at once lets their cache misses overlap.
    #[inline]
    pub fn guess<'a>(
        &self,
        entries: impl Iterator<Item = (Entry<'a>, Side)>,
    ) -> [u32; LOOKUP_GROUP] {
        let (mut hashes, mut guesses) = ([0; LOOKUP_GROUP], [0; LOOKUP_GROUP]);
        let mut count = 0;
        for (slot, entry) in hashes.iter_mut().zip(entries) {
            *slot = hash(&self.hasher, entry);
            count += 1;
        }
        let Entries { words, tags, text } = &self.entries;
        let mut buckets = [None; LOOKUP_GROUP];
        for (bucket, &hash) in buckets.iter_mut().zip(&hashes[..count]) {
            *bucket = self.table.find(hash, |_| true);
            bucket.inspect(|&index| prefetch(std::slice::from_ref(index), 0));
        }
        for (guess, bucket) in guesses.iter_mut().zip(&buckets[..count]) {
            *guess = bucket.copied().unwrap_or(0);
            prefetch(words, *guess as usize);
            prefetch(tags, *guess as usize);
        }
        if !text.is_empty() {
            for &guess in &guesses[..count] {
                prefetch(text.as_bytes(), (words[guess as usize] >> 16) as usize);
            }
        }
        guesses
    }

    #[inline]
    pub fn is_at(&self, index: u32, entry: Entry<'_>, side: Side) -> bool {
        self.entries.get(index) == (entry, side)
    }

    /// Adds an entry that is not there yet, and whose text is within the name limit.
    pub fn push(&mut self, entry: Entry<'_>, side: Side) {
        let index = self.len();
        let Entries { words, tags, text } = &mut self.entries;
        let room = grown(words.len(), words.capacity(), 1) - words.len();
        words.reserve_exact(room);
        tags.reserve_exact(room);
        let side_tag = if side == Side::Left { 0 } else { Tag::RIGHT };
        match entry {
            Entry::Number(number) => {
                words.push(number);
                tags.push(Tag(side_tag));
            }
            Entry::Text(name) => {
                words.push((text.len() as u64) << 16 | name.len() as u64);
                tags.push(Tag(side_tag | Tag::TEXT));
                text.reserve_exact(grown(text.len(), text.capacity(), name.len()) - text.len());
                text.push_str(name);
            }
        }
        let rehash = |&index: &u32| hash(&self.hasher, self.entries.get(index));
        let mut first = index;
        if self.table.len() == self.table.capacity() {
            // Growing by itself, the table would visit the entries at random, and be held twice.
            self.table = HashTable::new();
            (self.table, first) = (HashTable::with_capacity(index as usize + 1), 0);
        }
        for index in first..=index {
            self.table.insert_unique(rehash(&index), index, rehash);
        }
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
        let (hasher, mut table) = (RandomState::default(), HashTable::with_capacity(count));
        let rehash = |&index: &u32| hash(&hasher, entries.get(index));
        for index in 0..count as u32 {
            let is_same = |&other: &u32| entries.get(other) == entries.get(index);
            match table.entry(rehash(&index), is_same, rehash) {
                Slot::Vacant(slot) => slot.insert(index),
                Slot::Occupied(_) => return None,
            };
        }
        Some(Self { entries, table, hasher })
    }

    /// The most bytes held on the way to `count` entries with `text` bytes of text.
    pub fn peak_bytes(count: u64, text: u64) -> u64 {
        // The table has 5 bytes a slot and is at most 7/8 full.
        let table = (count * 8 / 7 + 1).next_power_of_two() * 5 + 64;
        (9 * count + text) * 5 / 4 + table + 512
    }

    pub fn bytes(&self) -> usize {
        let Entries { words, text, .. } = &self.entries;
        9 * words.capacity() + text.capacity() + self.table.allocation_size()
    }

    /// The most bytes held while `entry` is added: a full table gives way to one of twice its size.
    pub fn bytes_to_push(&self, entry: Entry<'_>) -> usize {
        let Entries { words, text, .. } = &self.entries;
        let text_length = if let Entry::Text(name) = entry { name.len() } else { 0 };
        let tables = if self.table.len() == self.table.capacity() { 2 } else { 1 };
        9 * grown(words.len(), words.capacity(), 1)
            + grown(text.len(), text.capacity(), text_length)
            + tables * self.table.allocation_size()
    }
}

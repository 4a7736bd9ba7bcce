//! An estimate of the memory that names would take, in a fixed amount of it.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::dictionary::{Dictionary, Entry};
use super::{Key, Labels, Side};

/// At least half as many are kept, which gives a standard error of about 1%.
const MOST_SAMPLED: usize = 1 << 14;

/// The distinct names whose hashes have `level` trailing zeros, each standing for 2^`level`.
#[derive(Default)]
pub(crate) struct Census {
    lengths: HashMap<u64, u16>,
    level: u32,
}

impl Census {
    pub fn add(&mut self, key: Key<'_>, side: Side) {
        let (hash, length) = match key.entry() {
            Entry::Number(number) => (FixedState::default().hash_one((number, side)), 0),
            Entry::Text(text) => (FixedState::default().hash_one((text, side)), text.len()),
        };
        if hash.trailing_zeros() >= self.level {
            self.lengths.insert(hash, length as u16);
        }
        while self.lengths.len() > MOST_SAMPLED {
            self.level += 1;
            self.lengths.retain(|hash, _| hash.trailing_zeros() >= self.level);
        }
    }

    /// The most that `labels` would hold while they took in these names.
    pub fn bytes_with(&self, labels: &Labels) -> u64 {
        // A sample gets a margin of six standard errors.
        let scaled =
            |sum: u64| (sum << self.level) + (sum << self.level) / 16 * u64::from(self.level > 0);
        let new_text = self.lengths.values().map(|&length| u64::from(length)).sum();
        let length = |(entry, _)| if let Entry::Text(text) = entry { text.len() as u64 } else { 0 };
        let text = labels.dictionary.iter().map(length).sum::<u64>() + scaled(new_text);
        let count = u64::from(labels.dictionary.len()) + scaled(self.lengths.len() as u64);
        let spelled =
            if labels.spellings.is_empty() { 0 } else { u64::from(labels.numbered) + count };
        Dictionary::peak_bytes(count, text) + spelled * 5 / 4
    }
}

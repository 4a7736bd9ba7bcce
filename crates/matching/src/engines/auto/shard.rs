//! One shard of the edge table: net counts by key, with linear probing.

use bytemuck::{Pod, Zeroable};
use sketch_hash::batch::{prefetch, scale};
use sketch_primitives::cell::Buffer;

/// A key's low 26 bits are its rank. Its next 32 choose a slot, and its top 6 the shard.
const RANK_BITS: u32 = 26;

/// The threshold that keeps every pair.
pub(crate) const ALL_RANKS: u32 = 1 << RANK_BITS;

/// Far enough ahead to hide a miss to main memory.
const PREFETCH_DISTANCE: usize = 16;

/// A pair's key and its count, in 12 bytes. A slot whose count is zero is free.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub(super) key: u64,
    pub(super) count: i32,
}

#[inline(always)]
pub(super) const fn rank(key: u64) -> u32 {
    key as u32 % ALL_RANKS
}

/// The entries that `slots` slots may hold. Past four fifths, probes get long.
pub(super) const fn load_limit(slots: usize) -> usize {
    slots * 4 / 5
}

#[derive(Debug)]
pub(super) struct Shard {
    slots: Buffer<Entry>,
    len: usize,
    max_slots: usize,
    /// The counts of all pairs that rank below this are exact. The others are not kept.
    threshold: u32,
}

impl Shard {
    pub(super) fn new(max_slots: u32) -> Self {
        Self {
            slots: Buffer::default(),
            len: 0,
            max_slots: max_slots as usize,
            threshold: ALL_RANKS,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn threshold(&self) -> u32 {
        self.threshold
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.slots.iter().copied().filter(|entry| entry.count != 0)
    }

    /// The count of a pair, if the shard knows it.
    pub(super) fn get(&self, key: u64) -> Option<i32> {
        let count = || if self.len == 0 { 0 } else { self.slots[probe(&self.slots, key)].count };
        (rank(key) < self.threshold).then(count)
    }

    /// Adds entries until one needs a slot that the shard cannot have, and says how many.
    pub(super) fn add_while_room(&mut self, entries: &[Entry]) -> usize {
        let mut added = 0;
        loop {
            added += self.add_in_place(&entries[added..]);
            if added == entries.len() || !self.grow() {
                return added;
            }
        }
    }

    /// Adds every entry, lowering the threshold whenever the shard is full.
    pub(super) fn add_sampling(&mut self, mut entries: &[Entry]) {
        while !entries.is_empty() {
            entries = &entries[self.add_while_room(entries)..];
            if !entries.is_empty() {
                self.lower_threshold(self.threshold - self.threshold.div_ceil(4));
            }
        }
    }

    fn add_in_place(&mut self, entries: &[Entry]) -> usize {
        let (slots, threshold) = (&mut *self.slots, self.threshold);
        let limit = load_limit(slots.len());
        for (index, &Entry { key, count }) in entries.iter().enumerate() {
            if let Some(ahead) = entries.get(index + PREFETCH_DISTANCE) {
                let start = home(ahead.key, slots.len());
                prefetch(slots, start);
                prefetch(slots, start + 5);
            }
            if rank(key) >= threshold || count == 0 {
                continue;
            }
            if slots.is_empty() {
                return index;
            }
            let at = probe(slots, key);
            let old = slots[at].count;
            if old == 0 {
                if self.len == limit {
                    return index;
                }
                self.len += 1;
            }
            slots[at] = Entry { key, count: old.wrapping_add(count) };
            if slots[at].count == 0 {
                self.len -= 1;
                close_gap(slots, at);
            }
        }
        entries.len()
    }

    /// Moves to more slots, if the plan and the system allow.
    fn grow(&mut self) -> bool {
        self.size_for(load_limit(self.slots.len()) + 1).is_some_and(|size| self.move_to(size))
    }

    /// Gives back the slots that deletions have freed, so that the size depends on the pairs alone.
    pub(super) fn shrink(&mut self) {
        let size = if self.len == 0 { Some(0) } else { self.size_for(self.len) };
        if let Some(size) = size.filter(|&size| size < self.slots.len()) {
            self.move_to(size);
        }
    }

    /// The least size that holds `len` entries. Halving down from the limit makes the last step
    /// land on it. Small steps are skipped, since they cost more in rehashing than they save.
    fn size_for(&self, len: usize) -> Option<usize> {
        let smaller =
            |&size: &usize| (size > 1024).then_some(size / if size > 1 << 16 { 2 } else { 4 });
        std::iter::successors(Some(self.max_slots), smaller)
            .take_while(|&size| load_limit(size) >= len)
            .last()
    }

    fn move_to(&mut self, size: usize) -> bool {
        let Ok(mut resized) = Buffer::zeroed(size as u64) else { return false };
        let slots: &mut [Entry] = &mut resized;
        for entry in self.entries() {
            slots[probe(slots, entry.key)] = entry;
        }
        self.slots = resized;
        true
    }

    /// Drops the pairs that rank at `threshold` or above, if that is lower than the present one.
    pub(super) fn lower_threshold(&mut self, threshold: u32) {
        if threshold >= self.threshold {
            return;
        }
        self.threshold = threshold;
        let slots = &mut *self.slots;
        // From a free slot on, each entry's home has already been tidied when its turn comes.
        let start = slots.iter().position(|entry| entry.count == 0).unwrap_or(0);
        for at in (start..slots.len()).chain(0..start) {
            let entry = std::mem::take(&mut slots[at]);
            if entry.count != 0 {
                if rank(entry.key) < threshold {
                    slots[probe(slots, entry.key)] = entry;
                } else {
                    self.len -= 1;
                }
            }
        }
    }
}

#[inline(always)]
fn home(key: u64, slots: usize) -> usize {
    scale((key >> RANK_BITS) as u32, slots as u32) as usize
}

/// The slot that holds `key`, or the free one where it belongs. Some slot must be free.
#[inline(always)]
fn probe(slots: &[Entry], key: u64) -> usize {
    let mut at = home(key, slots.len());
    while (slots[at].count != 0) & (slots[at].key != key) {
        at = if at + 1 == slots.len() { 0 } else { at + 1 };
    }
    at
}

/// Moves entries back over a freed slot, so that deletions leave no tombstones.
#[inline(always)]
fn close_gap(slots: &mut [Entry], mut gap: usize) {
    let (size, mut at) = (slots.len(), gap);
    let distance = |from: usize, to: usize| if to >= from { to - from } else { to + size - from };
    loop {
        at = if at + 1 == size { 0 } else { at + 1 };
        let entry = slots[at];
        if entry.count == 0 {
            slots[gap] = Entry::default();
            return;
        }
        if distance(home(entry.key, size), at) >= distance(gap, at) {
            slots[gap] = entry;
            gap = at;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use sketch_hash::{Seed, mix64};

    use super::*;

    #[test]
    fn counts_under_the_threshold_match_a_map() {
        for (max_slots, keys) in [(5, 3), (16, 40), (3000, 2000), (3000, 20_000)] {
            let (mut shard, mut map) = (Shard::new(max_slots), BTreeMap::new());
            for step in 0..60_000 {
                let bits = Seed::new(step).bits();
                let (key, count) =
                    (mix64(bits % keys), [1, -1, 2, -2, 0][(bits >> 40) as usize % 5]);
                shard.add_sampling(&[Entry { key, count }]);
                *map.entry(key).or_insert(0) += count;
            }
            assert_eq!(
                shard.threshold() == ALL_RANKS,
                keys as usize <= load_limit(max_slots as usize)
            );
            for (&key, &count) in &map {
                assert_eq!(shard.get(key), (rank(key) < shard.threshold()).then_some(count));
            }
            map.retain(|&key, count| *count != 0 && rank(key) < shard.threshold());
            assert_eq!(shard.len(), map.len());
            assert_eq!(
                shard.entries().map(|entry| (entry.key, entry.count)).collect::<BTreeMap<_, _>>(),
                map
            );
        }
    }
}

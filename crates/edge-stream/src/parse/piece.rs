//! What one thread makes of one part of a block.

use sketch_primitives::Update;

use crate::labels::{Assigner, Key, LOOKUP_GROUP, Side, Spelling, Unknown};

/// Stands in an update for an id that is not assigned yet.
const NO_ID: u32 = u32::MAX;

/// Counts and sightings that add up over a file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Updates in the input, self-loops and skipped ones included.
    pub updates: u64,
    pub self_loops: u64,
    pub markers: u64,
    pub repeated_headers: u64,
    /// The watched column held a minus.
    pub has_minus: bool,
    /// The watched column held something other than a sign.
    pub has_other: bool,
    pub is_recoded: bool,
}

impl Tally {
    pub fn add(&mut self, other: &Self) {
        self.updates += other.updates;
        self.self_loops += other.self_loops;
        self.markers += other.markers;
        self.repeated_headers += other.repeated_headers;
        self.has_minus |= other.has_minus;
        self.has_other |= other.has_other;
        self.is_recoded |= other.is_recoded;
    }
}

/// The range of the ids that were resolved without the dictionary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub smallest: u32,
    pub largest: u32,
}

impl Default for Extent {
    fn default() -> Self {
        Self { smallest: NO_ID, largest: 0 }
    }
}

impl Extent {
    #[inline(always)]
    pub fn include(&mut self, low: u32, high: u32) {
        (self.smallest, self.largest) = (self.smallest.min(low), self.largest.max(high));
    }
}

/// An end of an update that waits for its id.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pending {
    /// A number, or a text's offset in the piece above its 16-bit length.
    word: u64,
    update_index: u32,
    /// The value of [`Piece::position`] when it was read.
    pub position: u32,
    /// `None` for a text.
    spelling: Option<Spelling>,
    pub side: Side,
}

#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub updates: Vec<Update>,
    pub pending: Vec<Pending>,
    pending_text: String,
    /// How much of `pending` and its text the dictionary has been asked about.
    looked_up: (usize, usize),
    /// Some update is a self-loop or has a skipped name.
    needs_sweep: bool,
    pub tally: Tally,
    /// The lines passed so far, or in binary data the bytes.
    pub position: u32,
    /// The bytes parsed. A quoted field that runs past the piece leaves its row unparsed.
    pub consumed: usize,
    /// What is wrong at `position`.
    pub fault: Option<String>,
    pub extent: Extent,
    /// The position of the first deletion, unless a fast path took it.
    pub first_deletion: Option<u32>,
}

impl Piece {
    pub fn clear(&mut self) {
        self.updates.clear();
        self.pending.clear();
        self.pending_text.clear();
        (self.tally, self.position, self.consumed) = (Tally::default(), 0, 0);
        (self.fault, self.first_deletion, self.extent) = (None, None, Extent::default());
        (self.looked_up, self.needs_sweep) = ((0, 0), false);
    }

    /// Adds an update between two names.
    #[inline]
    pub fn push(&mut self, assigner: &Assigner, ends: [Key<'_>; 2], delta: i32) {
        self.tally.updates += 1;
        if delta < 0 {
            self.first_deletion.get_or_insert(self.position);
        }
        if ends[0] == ends[1] && !assigner.labels.is_bipartite() {
            self.tally.self_loops += 1;
            return;
        }
        let u = self.id_or_defer(assigner, ends[0], Side::Left);
        let v = self.id_or_defer(assigner, ends[1], Side::Right);
        self.updates.push(Update { u, v, delta });
        self.needs_sweep |= u == v && u != NO_ID;
        if self.pending.len() + 1 >= self.looked_up.0 + LOOKUP_GROUP {
            self.look_up(assigner);
        }
    }

    /// Settles the recently deferred names that the dictionary knows.
    fn look_up(&mut self, assigner: &Assigner) {
        let (first, text_length) = self.looked_up;
        if assigner.has_dictionary() {
            assigner.warm(self.pending[first..].iter().map(|&name| (self.key(name), name.side)));
        }
        let mut kept = first;
        for index in first..self.pending.len() {
            let pending = self.pending[index];
            match assigner.resolve(self.key(pending), pending.side) {
                Some(id) => self.settle(pending, id),
                None if assigner.unknown == Unknown::Skip => self.needs_sweep = true,
                None => {
                    self.pending[kept] = pending;
                    kept += 1;
                }
            }
        }
        self.pending.truncate(kept);
        if kept == first {
            self.pending_text.truncate(text_length);
        }
        self.looked_up = (kept, self.pending_text.len());
    }

    /// Does all that can be done before new names are assigned.
    pub fn finish(&mut self, assigner: &Assigner) {
        self.look_up(assigner);
        if self.pending.is_empty() {
            self.sweep();
        }
    }

    #[inline]
    fn id_or_defer(&mut self, assigner: &Assigner, key: Key<'_>, side: Side) -> u32 {
        if !assigner.has_dictionary()
            && let Some(id) = assigner.resolve(key, side)
        {
            self.extent.include(id, id);
            return id;
        }
        let (word, spelling) = match key {
            Key::Number(number, spelling) => (number, Some(spelling)),
            Key::Text(text) => {
                let start = self.pending_text.len() as u64;
                self.pending_text.push_str(text);
                (start << 16 | text.len() as u64, None)
            }
        };
        let (update_index, position) = (self.updates.len() as u32, self.position);
        self.pending.push(Pending { word, update_index, position, spelling, side });
        NO_ID
    }

    #[inline]
    pub fn key(&self, pending: Pending) -> Key<'_> {
        match pending.spelling {
            Some(spelling) => Key::Number(pending.word, spelling),
            None => {
                let start = (pending.word >> 16) as usize;
                Key::Text(&self.pending_text[start..start + usize::from(pending.word as u16)])
            }
        }
    }

    #[inline]
    pub fn settle(&mut self, pending: Pending, id: u32) {
        let update = &mut self.updates[pending.update_index as usize];
        *if pending.side == Side::Left { &mut update.u } else { &mut update.v } = id;
        self.needs_sweep |= update.u == update.v;
    }

    /// Drops the updates with a skipped name, and those such as `007 7` whose two names turned out
    /// to be one vertex.
    pub fn sweep(&mut self) {
        if std::mem::take(&mut self.needs_sweep) {
            self.updates.retain(|&Update { u, v, .. }| {
                self.tally.self_loops += u64::from(u == v && u != NO_ID);
                u != v && u.max(v) != NO_ID
            });
        }
    }
}

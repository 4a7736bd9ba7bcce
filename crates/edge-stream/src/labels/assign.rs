//! Giving ids to names as a stream brings them.
//!
//! Threads resolve what they can through `&Assigner`. The names left over are assigned afterwards
//! in input order, so no id depends on the number of threads.

use super::{Entry, FirstId, Key, LOOKUP_GROUP, Labels, Numbering, Run, Side, Spelling};
use crate::limits;

/// A number keeps a computed id while that is below this many times the ids so far.
const GROWTH_FACTOR: u32 = 4;

/// What becomes of a name that has no id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unknown {
    #[default]
    Add,
    Refuse,
    Skip,
}

/// Why a name gets no id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Unknown,
    Vertices(u32),
    Memory(u64),
    /// A text name came after spellings of one number were taken as one vertex.
    TextAfterMerge,
}

#[derive(Debug, Default)]
pub(crate) struct Assigner {
    pub labels: Labels,
    pub unknown: Unknown,
    /// Computed ids below this are handed out unasked, until the dictionary has an entry.
    pub ceiling: u32,
    pub vertex_limit: Option<u32>,
    pub memory_limit: Option<u64>,
    /// Every number's spelling is recorded, which shows whether two were ever merged.
    pub tracks_spellings: bool,
}

impl Assigner {
    /// Empty labels for a stream that is known to hold text names, or not known to.
    pub fn blank_labels(numbering: Numbering, is_literal: bool) -> Labels {
        Labels { numbering, is_literal, ..Labels::default() }
    }

    pub fn new(labels: Labels) -> Self {
        let unknown = if labels.is_fixed { Unknown::Refuse } else { Unknown::Add };
        let tracks_spellings = !labels.spellings.is_empty();
        Self { labels, unknown, tracks_spellings, ..Self::default() }
    }

    /// Adds one of the names that a closed stream resolves.
    pub fn admit(&mut self, key: Key<'_>, side: Side) {
        if self.labels.find(key, side, 0).is_none() {
            self.labels.push(key, side);
        }
    }

    pub fn is_literal(&self) -> bool {
        self.labels.is_literal
    }

    pub fn is_merged(&self) -> bool {
        self.labels.is_merged
    }

    /// Whether computed ids may still be added.
    #[inline]
    fn is_numbering(&self) -> bool {
        self.unknown == Unknown::Add && self.labels.dictionary.is_empty()
    }

    #[inline]
    fn computed_bound(&self) -> u32 {
        let Labels { numbered, .. } = self.labels;
        if self.is_numbering() { self.ceiling.max(numbered) } else { numbered }
    }

    /// The plainly written numbers of each side that need no lookup.
    pub fn runs(&self) -> [Run; 2] {
        let bound = if self.tracks_spellings { 0 } else { self.computed_bound() };
        [Side::Left, Side::Right].map(|side| self.labels.run(side, bound))
    }

    /// Whether names may have to be looked up, which is faster in groups.
    #[inline]
    pub fn has_dictionary(&self) -> bool {
        !self.labels.dictionary.is_empty()
    }

    /// As [`resolve`](Self::resolve) for a group of names, and far quicker. There must be a dictionary.
    #[inline]
    pub fn resolve_group<'a>(
        &self,
        count: usize,
        name: impl Fn(usize) -> (Key<'a>, Side),
    ) -> [Option<u32>; LOOKUP_GROUP] {
        let (labels, mut entries) = (&self.labels, [(Entry::Number(0), Side::Left); LOOKUP_GROUP]);
        let mut is_plain = [false; LOOKUP_GROUP];
        let has_spellings = self.tracks_spellings || !labels.spellings.is_empty();
        for at in 0..count {
            let (key, side) = name(at);
            entries[at] = (key.entry(), labels.held_side(side));
            is_plain[at] = match key {
                Key::Number(_, spelling) => spelling.is_plain() && !has_spellings,
                Key::Text(_) => true,
            };
        }
        let mut ids = labels.dictionary.find_most(&entries[..count]);
        for (at, id) in ids[..count].iter_mut().enumerate() {
            *id = match *id {
                Some(index) if is_plain[at] => Some(labels.numbered + index),
                _ => self.resolve(name(at).0, name(at).1),
            };
        }
        ids
    }

    /// The id of a name, unless the labels must change to give it one.
    #[inline]
    pub fn resolve(&self, key: Key<'_>, side: Side) -> Option<u32> {
        let id = self.labels.find(key, side, self.computed_bound())?;
        let Key::Number(_, spelling) = key else { return Some(id) };
        let is_settled = if self.labels.is_literal || self.unknown != Unknown::Add {
            true
        } else if self.tracks_spellings {
            let held = self.labels.spelling(id);
            held == spelling || self.labels.is_merged && held != Spelling::UNSEEN
        } else {
            spelling.is_plain()
        };
        is_settled.then_some(id)
    }

    /// Takes note of computed ids that were handed out: all below `bound`, and perhaps id 0.
    pub fn cover(&mut self, bound: u32, has_first_id: bool) {
        self.labels.numbered = self.labels.numbered.max(bound);
        if has_first_id && self.labels.first_id == FirstId::Free {
            self.labels.first_id = FirstId::Taken;
        }
    }

    pub fn assign(&mut self, key: Key<'_>, side: Side) -> Result<u32, Refusal> {
        if self.unknown != Unknown::Add {
            return self.resolve(key, side).ok_or(Refusal::Unknown);
        }
        match key {
            Key::Text(_) if !key.is_word() => {}
            Key::Text(_) if self.labels.is_merged => return Err(Refusal::TextAfterMerge),
            Key::Text(_) => self.labels.is_literal = true,
            Key::Number(_, spelling) if !spelling.is_plain() => self.start_tracking()?,
            Key::Number(..) => {}
        }
        let found = self.labels.find(key, side, self.computed_bound());
        let id = match found.or_else(|| self.extend_numbering(key, side)) {
            Some(id) if self.is_numbering() => {
                self.cover(id + 1, id == 0);
                id
            }
            Some(id) => id,
            None => self.add_to_dictionary(key, side)?,
        };
        if let Key::Number(_, spelling) = key
            && self.tracks_spellings
            && !self.labels.is_literal
        {
            self.record_spelling(id, spelling)?;
        }
        Ok(id)
    }

    /// Finds a computed id for a number just past the ceiling.
    fn extend_numbering(&mut self, key: Key<'_>, side: Side) -> Option<u32> {
        let Key::Number(number, spelling) = key else { return None };
        let labels = &mut self.labels;
        if !labels.dictionary.is_empty()
            || matches!(labels.first_id, FirstId::LentTo(_))
            || labels.is_literal && !spelling.is_plain()
            || labels.find_number(number, side, self.ceiling.max(labels.numbered)).is_some()
        {
            return None;
        }
        if self.vertex_limit == Some(self.ceiling) && self.ceiling > 0 {
            let can_lend = labels.first_id == FirstId::Free && !labels.is_bipartite();
            return (can_lend && number == u64::from(self.ceiling)).then(|| {
                labels.first_id = FirstId::LentTo(self.ceiling);
                0
            });
        }
        let reach = labels.numbered.saturating_mul(GROWTH_FACTOR);
        let reach = reach.min(self.vertex_limit.unwrap_or(limits::VERTICES));
        let id = labels.run(side, reach).id(number)?;
        self.ceiling = reach;
        Some(id)
    }

    fn add_to_dictionary(&mut self, key: Key<'_>, side: Side) -> Result<u32, Refusal> {
        let limit = self.vertex_limit.unwrap_or(limits::VERTICES);
        if self.labels.id_bound() >= limit {
            return Err(Refusal::Vertices(limit));
        }

        let Labels { dictionary, spellings, numbered, .. } = &self.labels;
        self.check_memory(dictionary.bytes_to_push(key.entry()) + spellings.capacity())?;
        // From here on nobody watches for id 0.
        self.cover(0, *numbered > 0);
        Ok(self.labels.push(key, side))
    }

    /// Until now every number was plain, and any id so far may have been used.
    fn start_tracking(&mut self) -> Result<(), Refusal> {
        if !self.tracks_spellings && !self.labels.is_literal {
            let count = self.labels.id_bound() as usize;
            self.check_memory(self.labels.dictionary.bytes() + count)?;
            self.labels.spellings = vec![Spelling::PLAIN; count];
            self.tracks_spellings = true;
        }
        Ok(())
    }

    fn record_spelling(&mut self, id: u32, spelling: Spelling) -> Result<(), Refusal> {
        match self.labels.spelling(id) {
            Spelling::UNSEEN => {
                self.check_memory(self.labels.dictionary.bytes() + id as usize / 4 * 5)?;
                self.labels.set_spelling(id, spelling);
            }
            held => self.labels.is_merged |= held != spelling,
        }
        Ok(())
    }

    fn check_memory(&self, bytes: usize) -> Result<(), Refusal> {
        match self.memory_limit {
            Some(limit) if bytes as u64 > limit => Err(Refusal::Memory(limit)),
            _ => Ok(()),
        }
    }
}

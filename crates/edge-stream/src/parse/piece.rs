//! What one thread makes of one part of a block.

use sketch_primitives::Update;

use super::tally::{Sighting, Tally};
use crate::labels::{Assigner, Key, LOOKUP_GROUP, Side, Spelling, Unknown, is_same_name};
use crate::table::Cell;
use crate::weight::{Decimal, Weigher};

/// Stands in an update for an id that is not assigned yet.
const NO_ID: u32 = u32::MAX;

/// What holds for every input of a stream.
#[derive(Debug, Default)]
pub(crate) struct Context {
    pub assigner: Assigner,
    /// Set if weights are read.
    pub weigher: Option<Weigher>,
    /// Fast paths must leave deletions to the general one, which notes their place.
    pub refuses_deletions: bool,
    /// The first names were all numbers, so `1e+05` and `-1.0` are numbers too.
    pub has_only_numbers: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weight {
    pub units: i64,
    /// Where its text starts and ends in the piece, if that is kept.
    text: (u32, u32),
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
    /// One for each update, if weights are read.
    pub weights: Vec<Weight>,
    /// The weight of the next update.
    pub next_weight: Weight,
    weight_text: Vec<u8>,
    pub pending: Vec<Pending>,
    pending_text: String,
    /// How much of `pending` and its text the dictionary has been asked about.
    looked_up: (usize, usize),
    /// Some update is a self-loop or has a skipped name.
    needs_sweep: bool,
    pub tally: Tally,
    /// The lines or rows passed so far, or in binary data the bytes.
    pub position: u32,
    /// The bytes or rows parsed. A quoted field that runs past the piece leaves its row unparsed.
    pub consumed: usize,
    /// What is wrong at `position`.
    pub fault: Option<String>,
    pub extent: Extent,
}

impl Piece {
    pub fn clear(&mut self) {
        self.updates.clear();
        self.weights.clear();
        self.weight_text.clear();
        self.pending.clear();
        self.pending_text.clear();
        (self.tally, self.position, self.consumed) = (Tally::default(), 0, 0);
        (self.fault, self.extent) = (None, Extent::default());
        (self.looked_up, self.needs_sweep) = ((0, 0), false);
    }

    #[inline]
    pub fn see(&mut self, sighting: Sighting) {
        self.tally.see(sighting, self.position.into());
    }

    /// Reads the weight of the next update.
    #[inline]
    pub fn weigh(&mut self, cell: &Cell<'_>, point: u8, context: &Context) -> Result<(), String> {
        let Some(weigher) = &context.weigher else { return Ok(()) };
        let (weight, text) = match cell {
            &Cell::Whole(number) if !weigher.keeps_texts => {
                (Some(Decimal::whole(number)), [][..].into())
            }
            _ => {
                let text = cell.bytes();
                (Decimal::parse(&text, point), text)
            }
        };
        let weight = weight.ok_or_else(|| not_a_weight(cell, point))?;
        let (units, is_exact) = match weight.units(weigher.scale.decimals()) {
            _ if weight.is_integer && weight.units(0).is_none() => {
                return Err(format!("the weight {} is above the limit of 2^53", cell.shown()));
            }
            Some(found) => found,
            None if weigher.is_provisional => {
                self.see(Sighting::Oversized);
                (0, true)
            }
            None => {
                return Err(format!(
                    "the weight {} is too large for a precision of {}; give a smaller \
                     --weight-decimals than {}",
                    cell.shown(),
                    weigher.scale.text(1),
                    weigher.scale.decimals()
                ));
            }
        };
        self.tally.spread.include(weight);
        self.next_weight = Weight { units, text: (0, 0) };
        if !is_exact {
            self.see(Sighting::Rounded);
            if units == 0 && !weight.is_zero() {
                self.see(Sighting::RoundedToZero);
            }
        }
        if !is_exact || !weigher.spells(weight) {
            self.see(Sighting::OwnSpelling);
            if weigher.keeps_texts {
                let start = self.weight_text.len() as u32;
                self.weight_text.extend_from_slice(&text);
                self.next_weight.text = (start, self.weight_text.len() as u32);
            }
        }
        Ok(())
    }

    /// The updates whose weights' texts were kept, with their units and texts.
    pub fn weight_texts(&self) -> impl Iterator<Item = (Update, i64, &[u8])> {
        let weights = if self.weight_text.is_empty() { &[] } else { &self.weights[..] };
        self.updates.iter().zip(weights).filter_map(|(&update, &Weight { units, text })| {
            let text = &self.weight_text[text.0 as usize..text.1 as usize];
            (!text.is_empty()).then_some((update, units, text))
        })
    }

    /// Adds an update between two names.
    #[inline]
    pub fn push(&mut self, context: &Context, ends: [Key<'_>; 2], delta: i32) {
        let assigner = &context.assigner;
        self.tally.updates += 1;
        if context.refuses_deletions && delta < 0 {
            self.see(Sighting::Deletion);
        }
        let is_loop = match ends {
            [Key::Text(u), Key::Text(v)] => is_same_name(u.as_bytes(), v.as_bytes()),
            [u, v] => u == v,
        };
        if is_loop && !assigner.labels.is_bipartite() {
            self.tally.self_loops += 1;
            return;
        }
        let u = self.id_or_defer(assigner, ends[0], Side::Left);
        let v = self.id_or_defer(assigner, ends[1], Side::Right);
        self.updates.push(Update { u, v, delta });
        if context.weigher.is_some() {
            self.weights.push(self.next_weight);
        }
        self.needs_sweep |= u == v && u != NO_ID;
        if self.pending.len() + 1 >= self.looked_up.0 + LOOKUP_GROUP {
            self.look_up(assigner);
        }
    }

    /// Settles the recently deferred names that the dictionary knows.
    fn look_up(&mut self, assigner: &Assigner) {
        let (first, text_length) = self.looked_up;
        let names = &self.pending[first..];
        let name = |at: usize| (self.key(names[at]), names[at].side);
        // Without a dictionary, a name waits only if it has no id.
        let ids = assigner.has_dictionary().then(|| assigner.resolve_group(names.len(), name));
        let mut kept = first;
        for index in first..self.pending.len() {
            let pending = self.pending[index];
            match ids.as_ref().and_then(|ids| ids[index - first]) {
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
            let is_edge = |&Update { u, v, .. }: &Update| u != v && u.max(v) != NO_ID;
            let mut updates = self.updates.iter();
            self.weights.retain(|_| updates.next().is_some_and(is_edge));
            self.updates.retain(|update| {
                self.tally.self_loops += u64::from(update.u == update.v && update.u != NO_ID);
                is_edge(update)
            });
        }
    }
}

#[cold]
fn not_a_weight(cell: &Cell<'_>, point: u8) -> String {
    let other_mark = if point == b'.' { b',' } else { b'.' };
    let text = cell.bytes();
    let advice = if text.contains(&other_mark) && text.last().is_some_and(u8::is_ascii_digit) {
        "; write all weights with one decimal mark, and no marks for thousands"
    } else {
        ""
    };
    format!("the weight is {}, not a finite number{advice}", cell.shown())
}

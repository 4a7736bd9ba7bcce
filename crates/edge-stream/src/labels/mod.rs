//! The map between vertex names and dense ids.

mod assign;
mod bytes;
mod census;
mod dictionary;
mod key;
mod numbering;
mod table;
mod union;

use std::{borrow::Cow, fmt};

pub(crate) use assign::{Assigner, Refusal, Unknown};
pub(crate) use census::Census;
use dictionary::{Dictionary, Entry};
pub(crate) use dictionary::{LOOKUP_GROUP, is_same_name};
pub(crate) use key::{Key, Spelling, parse_digits, plain_integer};
use numbering::FirstId;
pub(crate) use numbering::{Numbering, Run};

use crate::error::excerpt;
use crate::{Error, limits};

/// One of a bipartite graph's two vertex sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// The first column of a list, or the rows of a matrix.
    Left,
    /// The second column of a list, or the columns of a matrix.
    Right,
}

/// A vertex's name. It displays as it was written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name<'a> {
    /// A whole number, written plainly.
    Number(u64),
    /// Anything else, `007` and `-1` included.
    Text(Cow<'a, str>),
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The names of the ids `0..id_bound()`.
///
/// The first ids are computed from numbers and take no memory. The rest belong to a dictionary,
/// in order of first appearance.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    numbering: Numbering,
    /// Ids below this are computed. It stops growing once the dictionary has an entry.
    numbered: u32,
    first_id: FirstId,
    dictionary: Dictionary,
    /// How each id's number was first written. Empty while all are plain.
    spellings: Vec<Spelling>,
    /// Some name is text, so `007` and `7` are two vertices.
    is_literal: bool,
    /// Two spellings of one number may have been given one id.
    is_merged: bool,
    /// These are a vertex list, which takes no new names.
    is_fixed: bool,
}

impl Labels {
    /// The numbers `0..count`, each its own id.
    #[must_use]
    pub fn identity(count: u32) -> Self {
        let first_id = if count == 0 { FirstId::Free } else { FirstId::Taken };
        Self { numbered: count, first_id, ..Self::default() }
    }

    /// A fixed vertex list, in which each name's id is its position. A stream that is
    /// [opened with it](crate::EdgeStream::open_with_labels) refuses any other name. A bipartite
    /// stream gives each name an id on both sides.
    ///
    /// # Errors
    /// If a name is empty, too long or repeated.
    pub fn from_names<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Result<Self, Error> {
        let mut labels = Self { is_fixed: true, ..Self::default() };
        for (index, name) in names.into_iter().enumerate() {
            labels.push_entry(index, name.as_ref(), Side::Left)?;
        }
        Ok(labels)
    }

    /// A fixed vertex list of a bipartite graph, in which each name is on its own side only. The
    /// left names get the first ids. A stream that is opened with it is bipartite.
    ///
    /// # Errors
    /// If a name is empty, too long or repeated on one side.
    pub fn from_sides<S: AsRef<str>>(
        left: impl IntoIterator<Item = S>,
        right: impl IntoIterator<Item = S>,
    ) -> Result<Self, Error> {
        let mut labels =
            Self { numbering: Numbering::Interleaved, is_fixed: true, ..Self::default() };
        let left = left.into_iter().map(|name| (name, Side::Left));
        for (index, (name, side)) in
            left.chain(right.into_iter().map(|n| (n, Side::Right))).enumerate()
        {
            labels.push_entry(index, name.as_ref(), side)?;
        }
        Ok(labels)
    }

    fn push_entry(&mut self, index: usize, name: &str, side: Side) -> Result<(), Error> {
        self.push_listed(name, side).map_err(|reason| {
            Error::Options(format!("entry {} of the vertex list: {reason}", index + 1))
        })
    }

    /// Every id is below this. Ids of numbers that never appeared count too.
    #[must_use]
    pub fn id_bound(&self) -> u32 {
        self.numbered + self.dictionary.len()
    }

    /// The name of `id`, or `None` from [`id_bound`](Self::id_bound) on.
    #[must_use]
    pub fn name(&self, id: u32) -> Option<Name<'_>> {
        Some(match self.entry(id)?.0 {
            Entry::Number(number) if self.spelling(id).is_plain() => Name::Number(number),
            Entry::Number(number) => Name::Text(self.spelling(id).write(number).into()),
            Entry::Text(text) => match Key::of(text) {
                Key::Number(number, Spelling::PLAIN) => Name::Number(number),
                _ => Name::Text(text.into()),
            },
        })
    }

    /// The id of `name`. `side` matters only if the graph is bipartite.
    #[must_use]
    pub fn id(&self, name: &str, side: Side) -> Option<u32> {
        self.find(Key::of(name), side, self.numbered).or_else(|| {
            let plain = plain_integer(name.as_bytes()).filter(|_| !self.is_literal)?;
            self.find(Key::of(&plain), side, self.numbered)
        })
    }

    /// The side of `id`, or `None` if the graph is not bipartite or has no such id.
    #[must_use]
    pub fn side(&self, id: u32) -> Option<Side> {
        self.entry(id).filter(|_| self.is_bipartite()).map(|(_, side)| side)
    }

    /// Whether the vertices form two separate sets, which may use the same names.
    #[must_use]
    pub fn is_bipartite(&self) -> bool {
        self.numbering != Numbering::Plain
    }

    /// Whether every name is a [`Name::Number`]. It may scan the labels, so ask once.
    #[must_use]
    pub fn all_integers(&self) -> bool {
        !self.dictionary.has_text() && self.spellings.iter().all(|spelling| spelling.is_plain())
    }

    /// Whether every id is the number that names it.
    #[must_use]
    pub fn is_identity(&self) -> bool {
        !self.is_bipartite()
            && self.dictionary.is_empty()
            && !matches!(self.first_id, FirstId::LentTo(_))
    }

    /// The memory that the labels hold, in bytes.
    #[must_use]
    pub fn memory_bytes(&self) -> u64 {
        (self.dictionary.bytes() + self.spellings.capacity()) as u64
    }

    /// Prepares for asking the names of some ids, so that their cache misses overlap.
    pub(crate) fn prefetch(&self, ids: impl Iterator<Item = u32> + Clone) {
        if !self.dictionary.is_empty() {
            self.dictionary.prefetch(ids.map(|id| id.wrapping_sub(self.numbered)));
        }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    /// A text name that dresses up a number, and that number if it is a vertex too.
    pub(crate) fn number_twins(&self) -> Option<(&str, u64)> {
        self.dictionary.iter().find_map(|(entry, side)| {
            let Entry::Text(text) = entry else { return None };
            let is_number = text.starts_with(|c: char| c.is_numeric() || c == '+');
            let number = is_number.then(|| key::dressed_number(text))??;
            let is_twin =
                Key::of(text).is_word() && self.find_number(number, side, self.numbered).is_some();
            is_twin.then_some((text, number))
        })
    }

    /// Appends a name to a vertex list.
    pub(crate) fn push_listed(&mut self, name: &str, side: Side) -> Result<(), String> {
        check_name(name)?;
        if self.id_bound() == limits::VERTICES {
            return Err(format!("there are more than {} names", limits::VERTICES));
        }
        let key = Key::of(name);
        // A list that spells one number in two ways means two vertices.
        self.is_literal |= key.is_word() || self.find(key, side, 0).is_some();
        if self.find(key, side, 0).is_some() {
            return Err(format!("{} is listed twice", excerpt(name)));
        }
        self.push(key, side);
        Ok(())
    }

    /// A vertex list with each of its names on both sides.
    pub(crate) fn on_both_sides(&self) -> Self {
        let mut labels = Self {
            numbering: Numbering::Interleaved,
            is_literal: self.is_literal,
            is_fixed: true,
            ..Self::default()
        };
        for name in (0..self.id_bound()).filter_map(|id| self.name(id)) {
            for side in [Side::Left, Side::Right] {
                labels.push(Key::of(&name.to_string()), side);
            }
        }
        labels
    }

    fn entry(&self, id: u32) -> Option<(Entry<'_>, Side)> {
        if let (0, FirstId::LentTo(number)) = (id, self.first_id) {
            Some((Entry::Number(number.into()), Side::Left))
        } else if id < self.numbered {
            let (number, side) = self.numbering.number(id);
            Some((Entry::Number(number), side))
        } else {
            (id < self.id_bound()).then(|| self.dictionary.get(id - self.numbered))
        }
    }

    /// The side under which the dictionary holds a name that a row has on `side`.
    #[inline]
    pub(crate) fn held_side(&self, side: Side) -> Side {
        if self.is_bipartite() { side } else { Side::Left }
    }

    fn spelling(&self, id: u32) -> Spelling {
        self.spellings.get(id as usize).copied().unwrap_or(Spelling::UNSEEN)
    }

    fn set_spelling(&mut self, id: u32, spelling: Spelling) {
        let (index, length) = (id as usize, self.spellings.len());
        if index >= length {
            let capacity = dictionary::grown(length, self.spellings.capacity(), index + 1 - length);
            self.spellings.reserve_exact(capacity - length);
            self.spellings.resize(index + 1, Spelling::UNSEEN);
        }
        self.spellings[index] = spelling;
    }

    /// The numbers of `side` whose computed ids are below `bound`.
    #[inline]
    fn run(&self, side: Side, bound: u32) -> Run {
        let run = self.numbering.run(side, bound);
        match self.first_id {
            FirstId::LentTo(holder) => run.within(&(1..=u64::from(holder) - 1)),
            _ => run,
        }
    }

    #[inline]
    fn find_entry(&self, entry: Entry<'_>, side: Side) -> Option<u32> {
        let side = self.held_side(side);
        Some(self.numbered + self.dictionary.find(entry, side)?)
    }

    /// The id of a number in any spelling, taking computed ids up to `bound` as given.
    #[inline]
    fn find_number(&self, number: u64, side: Side, bound: u32) -> Option<u32> {
        if matches!(self.first_id, FirstId::LentTo(holder) if u64::from(holder) == number) {
            return Some(0);
        }
        self.run(side, bound).id(number).or_else(|| self.find_entry(Entry::Number(number), side))
    }

    #[inline]
    fn find(&self, key: Key<'_>, side: Side, bound: u32) -> Option<u32> {
        let (number, spelling) = match key {
            Key::Text(text) => return self.find_entry(Entry::Text(text), side),
            Key::Number(number, spelling) => (number, spelling),
        };
        let id = self.find_number(number, side, bound);
        if !self.is_literal {
            return id;
        }
        match id.map(|id| self.spelling(id)) {
            Some(held) if held == spelling || held.is_plain() && spelling.is_plain() => id,
            None if spelling.is_plain() => None,
            _ => self.find_entry(Entry::Text(&spelling.write(number)), side),
        }
    }

    /// Gives the next id to a name that [`find`](Self::find) does not know.
    fn push(&mut self, key: Key<'_>, side: Side) -> u32 {
        let side = self.held_side(side);
        let id = self.id_bound();
        match key {
            Key::Number(number, spelling)
                if !self.is_literal
                    || spelling.is_plain()
                        && self.find_number(number, side, self.numbered).is_none() =>
            {
                self.dictionary.push(Entry::Number(number), side);
                if !spelling.is_plain() {
                    self.set_spelling(id, spelling);
                }
            }
            _ => self.dictionary.push(Entry::Text(&key.written()), side),
        }
        id
    }
}

/// Labels are equal when they would be saved as the same bytes.
impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.to_bytes() == other.to_bytes()
    }
}

impl Eq for Labels {}

pub(crate) fn check_name(name: &str) -> Result<(), String> {
    match name.len() {
        0 => Err("a name is empty".into()),
        1..=limits::NAME_BYTES => Ok(()),
        length => Err(format!(
            "the name {} has {length} bytes, above the limit of {}",
            excerpt(name),
            limits::NAME_BYTES
        )),
    }
}

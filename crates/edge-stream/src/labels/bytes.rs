//! The stored form of labels. The README describes it, and saved sketches depend on it.

use super::dictionary::{Dictionary, Tag};
use super::{Entry, FirstId, Labels, Numbering, Side, Spelling};
use crate::Error;

const VERSION: u8 = 1;

const LITERAL: u8 = 1;
const MERGED: u8 = 2;
const FIXED: u8 = 4;

impl Labels {
    /// The labels as a versioned, little-endian byte string.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.header();
        for (entry, side) in self.dictionary.iter() {
            let side_tag = if side == Side::Right { Tag::RIGHT } else { 0 };
            match entry {
                Entry::Number(number) => {
                    bytes.push(side_tag);
                    bytes.extend(number.to_le_bytes());
                }
                Entry::Text(text) => {
                    bytes.push(side_tag | Tag::TEXT);
                    bytes.extend((text.len() as u16).to_le_bytes());
                    bytes.extend(text.as_bytes());
                }
            }
        }
        bytes.extend(self.spellings.iter().map(|spelling| spelling.0));
        bytes
    }

    /// The same bytes as [`to_bytes`](Self::to_bytes) gives, made in the names' own memory.
    #[must_use]
    pub fn into_bytes(self) -> Vec<u8> {
        let header = self.header();
        let mut bytes = self.dictionary.into_stored(header.len(), self.spellings.len());
        bytes[..header.len()].copy_from_slice(&header);
        bytes.extend(self.spellings.iter().map(|spelling| spelling.0));
        bytes.shrink_to_fit();
        bytes
    }

    fn header(&self) -> Vec<u8> {
        let flag = |is_set: bool, flag: u8| if is_set { flag } else { 0 };
        let flags = flag(self.is_literal, LITERAL)
            | flag(self.is_merged, MERGED)
            | flag(self.is_fixed, FIXED);
        let (numbering, left) = match self.numbering {
            Numbering::Plain => (0, 0),
            Numbering::Interleaved => (1, 0),
            Numbering::Split { left } => (2, left),
        };
        let (first_id, holder) = match self.first_id {
            FirstId::Free => (0, 0),
            FirstId::Taken => (1, 0),
            FirstId::LentTo(number) => (2, number),
        };
        let mut bytes = vec![VERSION, flags, numbering, first_id];
        let spelled = self.spellings.len() as u32;
        for word in [left, holder, self.numbered, self.dictionary.len(), spelled] {
            bytes.extend(word.to_le_bytes());
        }
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. Memory follows the bytes that are there,
    /// never a stored count.
    ///
    /// # Errors
    /// [`Error::DamagedLabels`] if the bytes are cut short, inconsistent or of a newer version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_vec(bytes.to_vec())
    }

    /// As [`from_bytes`](Self::from_bytes), keeping the names in the memory of `bytes`.
    ///
    /// # Errors
    /// As for `from_bytes`.
    pub fn from_vec(bytes: Vec<u8>) -> Result<Self, Error> {
        decode(bytes).map_err(Error::DamagedLabels)
    }
}

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    const CUT_SHORT: &'static str = "they are cut short";

    fn slice(&mut self, length: usize) -> Result<&'a [u8], &'static str> {
        self.0.split_off(..length).ok_or(Self::CUT_SHORT)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], &'static str> {
        self.slice(N)?.try_into().map_err(|_| Self::CUT_SHORT)
    }

    fn word(&mut self) -> Result<u32, &'static str> {
        self.array().map(u32::from_le_bytes)
    }
}

fn decode(bytes: Vec<u8>) -> Result<Labels, &'static str> {
    const REPEATED: &str = "a name is repeated, or on a side that the graph does not have";
    const INCONSISTENT: &str = "their header is inconsistent";
    let cursor = &mut Cursor(&bytes);
    let [version, flags, numbering, first_id] = cursor.array()?;
    if version != VERSION {
        return Err("they are damaged, or were written by a newer version");
    }
    let (left, holder, numbered) = (cursor.word()?, cursor.word()?, cursor.word()?);
    let (entry_count, spelled) = (cursor.word()?, cursor.word()?);
    let numbering = match (numbering, left) {
        (0, 0) => Numbering::Plain,
        (1, 0) => Numbering::Interleaved,
        (2, left) => Numbering::Split { left },
        _ => return Err(INCONSISTENT),
    };
    let first_id = match (first_id, holder) {
        (0, 0) => FirstId::Free,
        (1, 0) if numbered > 0 => FirstId::Taken,
        (2, _) if numbering == Numbering::Plain && (1..=holder).contains(&numbered) => {
            FirstId::LentTo(holder)
        }
        _ => return Err(INCONSISTENT),
    };
    let id_bound = numbered.checked_add(entry_count).ok_or(INCONSISTENT)?;
    let is_fixed = flags & FIXED != 0;
    if flags > LITERAL | MERGED | FIXED || spelled > id_bound || is_fixed && numbered > 0 {
        return Err(INCONSISTENT);
    }
    let mut labels = Labels {
        numbering,
        numbered,
        first_id,
        is_literal: flags & LITERAL != 0,
        is_merged: flags & MERGED != 0,
        is_fixed,
        ..Labels::default()
    };
    let start = bytes.len() - cursor.0.len();
    for _ in 0..entry_count {
        let (entry, side) = decode_entry(cursor)?;
        let is_computed =
            matches!(entry, Entry::Number(n) if labels.find_number(n, side, numbered).is_some());
        if is_computed || side == Side::Right && !labels.is_bipartite() {
            return Err(REPEATED);
        }
    }
    labels.spellings = cursor.slice(spelled as usize)?.iter().copied().map(Spelling).collect();
    if !cursor.0.is_empty() {
        return Err("other bytes follow them");
    }
    labels.dictionary =
        Dictionary::from_stored(bytes, start, entry_count as usize).ok_or(REPEATED)?;
    Ok(labels)
}

fn decode_entry<'a>(cursor: &mut Cursor<'a>) -> Result<(Entry<'a>, Side), &'static str> {
    let [tag] = cursor.array()?;
    let entry = match tag & !Tag::RIGHT {
        0 => Entry::Number(u64::from_le_bytes(cursor.array()?)),
        Tag::TEXT => {
            let length = u16::from_le_bytes(cursor.array()?);
            let text = str::from_utf8(cursor.slice(length.into())?).ok();
            Entry::Text(text.filter(|text| !text.is_empty()).ok_or("a name is not valid text")?)
        }
        _ => return Err("a name is of an unknown kind"),
    };
    Ok((entry, if tag & Tag::RIGHT == 0 { Side::Left } else { Side::Right }))
}

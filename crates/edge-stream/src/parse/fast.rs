//! The common numeric lines, such as `12 345` and `+ 12 345`, read eight digits at a time.
//!
//! It stops at the first line that is at all unusual and leaves that to the general reader.

use std::ops::RangeInclusive;

use memchr::memchr3;
use sketch_primitives::Update;

use super::fields::Separator;
use super::piece::{Context, Piece};
use super::shape::{Lead, Shape};
use super::tally::Sighting;
use crate::labels::{Key, Run};
use crate::roles::{SignColumn, WeightColumn};
use crate::table::Cell;

/// Holds a lead, two 19-digit numbers and a sign, with room to load a word past each.
const WINDOW: usize = 64;
const EACH_BYTE: u64 = u64::MAX / 255;
const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

/// The role of the column after the two ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Third {
    Ignored,
    Watched,
    Sign,
    Weight,
}

pub(super) struct FastPath {
    /// For each first byte, the delta that it stands for as a lead, or 0.
    lead_deltas: [i8; 256],
    needs_lead: bool,
    separators: [u8; 2],
    third: Third,
    /// A row with further columns needs a closer look.
    is_narrow: bool,
    ranges: [RangeInclusive<u64>; 2],
    runs: [Run; 2],
}

struct Line {
    ends: [u64; 2],
    delta: i32,
    length: usize,
    /// Where the third column starts and ends, if it is the weight.
    weight: (usize, usize),
    has_watched_minus: bool,
}

impl FastPath {
    pub fn new(shape: &Shape, context: &Context) -> Option<Self> {
        let roles = &shape.roles;
        let third = match (roles.sign, roles.watched.map(|watched| watched.sign), roles.weight) {
            _ if roles.ends != [0, 1] || shape.weight_key.is_some() => return None,
            (None, None, None) => Third::Ignored,
            (None, Some(SignColumn { column: 2, is_flag: false }), None) => Third::Watched,
            (Some(SignColumn { column: 2, is_flag: false }), None, None) => Third::Sign,
            (None, None, Some(WeightColumn { column: 2, point: b'.' })) => Third::Weight,
            _ => return None,
        };
        let (inserts, deletes): (&[u8], &[u8]) = match shape.lead {
            Lead::Nothing => (b"", b""),
            Lead::Sign { letter_width: 4.. } => (b"+", b"-"),
            Lead::Sign { .. } | Lead::Word => (b"+I", b"-D"),
            Lead::ZeppelinCode => (b"0", b"1"),
            Lead::DynMatchCode => (b"1", b"0"),
            Lead::Letter => (b"ea", b""),
        };
        if context.refuses_deletions && third == Third::Sign {
            return None;
        }
        let deletes = if context.refuses_deletions { b"" } else { deletes };
        let mut lead_deltas = [0; 256];
        for (bytes, delta) in [(inserts, 1), (deletes, -1)] {
            bytes.iter().for_each(|&byte| lead_deltas[usize::from(byte)] = delta);
        }
        let ranges = shape.ranges.clone().unwrap_or([0..=u64::MAX, 0..=u64::MAX]);
        let [left, right] = context.assigner.runs();
        Some(Self {
            lead_deltas,
            needs_lead: matches!(shape.lead, Lead::ZeppelinCode | Lead::DynMatchCode),
            separators: match shape.syntax.separator {
                Separator::Blank => *b" \t",
                Separator::Any => *b" ,",
                Separator::Byte(byte) => [byte; 2],
                Separator::Colons => return None,
            },
            third,
            is_narrow: shape.expects_pairs || third == Third::Weight && shape.width == Some(3),
            runs: [left.within(&ranges[0]), right.within(&ranges[1])],
            ranges,
        })
    }

    /// Reads lines from `start` on, and returns the offset of the first that it cannot read.
    pub fn parse(&self, text: &[u8], start: usize, context: &Context, piece: &mut Piece) -> usize {
        let mut rest = &text[start..];
        loop {
            let count_before = piece.updates.len();
            // Each kind gets a loop of its own, so that plain pairs pay for none of the others.
            let stopper = match self.third {
                Third::Ignored => self.parse_computed(Third::Ignored, &mut rest, context, piece),
                Third::Weight => self.parse_computed(Third::Weight, &mut rest, context, piece),
                third => self.parse_computed(third, &mut rest, context, piece),
            };
            let count = piece.updates.len() - count_before;
            piece.tally.updates += count as u64;
            piece.position += count as u32;
            match stopper {
                Some(Line { ends, delta, length, has_watched_minus, .. })
                    if self.ranges[0].contains(&ends[0]) && self.ranges[1].contains(&ends[1]) =>
                {
                    if has_watched_minus {
                        piece.see(Sighting::IgnoredDeletion);
                    }
                    piece.push(context, ends.map(Key::plain), delta);
                    piece.position += 1;
                    rest = &rest[length..];
                }
                _ => return text.len() - rest.len(),
            }
        }
    }

    /// Reads lines while their ids can be computed. Returns the next line, if it has the shape.
    #[inline(always)]
    fn parse_computed(
        &self,
        third: Third,
        rest: &mut &[u8],
        context: &Context,
        piece: &mut Piece,
    ) -> Option<Line> {
        // Locals stay in registers, where fields would be stored after every line.
        let (mut text, mut extent) = (*rest, piece.extent);
        let awaits_minus = third == Third::Watched && !piece.tally.has(Sighting::IgnoredDeletion);
        let stopper = loop {
            let Some(line) = self.line(third, text) else { break None };
            if third == Third::Weight {
                let cell = Cell::Bare(text[line.weight.0..line.weight.1].into());
                if piece.weigh(&cell, b'.', context).is_err() {
                    break None;
                }
            }
            match (self.runs[0].id(line.ends[0]), self.runs[1].id(line.ends[1])) {
                (Some(u), Some(v)) if u != v && !(awaits_minus & line.has_watched_minus) => {
                    extent.include(u.min(v), u.max(v));
                    piece.updates.push(Update { u, v, delta: line.delta });
                }
                _ => break Some(line),
            }
            if third == Third::Weight {
                piece.weights.push(piece.next_weight);
            }
            text = &text[line.length..];
        };
        (*rest, piece.extent) = (text, extent);
        stopper
    }

    #[inline(always)]
    fn is_separator(&self, byte: u8) -> bool {
        (byte == self.separators[0]) | (byte == self.separators[1])
    }

    /// The line's delta, and the offset of its first number.
    #[inline(always)]
    fn lead(&self, window: &[u8; WINDOW]) -> Option<(i32, usize)> {
        let delta = self.lead_deltas[usize::from(window[0])];
        if delta != 0 && self.is_separator(window[1]) {
            Some((delta.into(), 2))
        } else {
            (!self.needs_lead).then_some((1, 0))
        }
    }

    #[inline(always)]
    fn line(&self, third: Third, text: &[u8]) -> Option<Line> {
        let window = text.first_chunk::<WINDOW>()?;
        let (mut delta, start) = self.lead(window)?;
        let (u, after_u) = number(window, start)?;
        if !self.is_separator(window[after_u]) {
            return None;
        }
        let (v, mut end) = match number(window, after_u + 1) {
            Some(found) => found,
            None if window[after_u + 1] == b' ' => number(window, after_u + 2)?,
            None => return None,
        };
        let (mut weight, mut has_watched_minus) = ((0, 0), false);
        if third == Third::Weight {
            let is_end = |&byte: &u8| matches!(byte, b'\n' | b'\r') || self.is_separator(byte);
            let start = self.is_separator(window[end]).then_some(end + 1)?;
            end = start + text[start..].iter().position(is_end)?;
            weight = (start, end);
        } else if third != Third::Ignored {
            let is_minus = window[end + 1] == b'-';
            let digit = end + 1 + usize::from(is_minus | (window[end + 1] == b'+'));
            let is_whole =
                matches!(window[digit + 1], b'\n' | b'\r') || self.is_separator(window[digit + 1]);
            if !self.is_separator(window[end]) || window[digit] != b'1' || !is_whole {
                return None;
            }
            end = digit + 1;
            if third == Third::Sign {
                delta = 1 - 2 * i32::from(is_minus);
            } else {
                has_watched_minus = is_minus;
            }
        }
        let length = if text[end] == b'\n' { end + 1 } else { self.line_length(text, end)? };
        Some(Line { ends: [u, v], delta, length, weight, has_watched_minus })
    }

    /// Passes over further columns and a CR. A quote among them might hide a line break.
    #[inline(always)]
    fn line_length(&self, text: &[u8], mut end: usize) -> Option<usize> {
        if self.is_separator(text[end]) {
            end += if self.is_narrow { 1 } else { memchr3(b'\n', b'\r', b'"', &text[end..])? };
        }
        match text[end..] {
            [b'\r', b'\n', ..] => Some(end + 2),
            [b'\n' | b'\r', ..] => Some(end + 1),
            _ => None,
        }
    }
}

/// The plainly written number of up to 19 digits at `start`, and the offset after it.
#[inline(always)]
fn number(window: &[u8; WINDOW], start: usize) -> Option<(u64, usize)> {
    let (word, length) = digits(window, start);
    if length == 0 || (word as u8 == 0) & (length > 1) {
        return None;
    }
    if length < 8 {
        return Some((value(word, length), start + length));
    }
    let (mut number, mut end) = (value(word, 8), start + 8);
    for most in [7, 4] {
        let (word, length) = digits(window, end);
        let length = length.min(most);
        if length == 0 {
            break;
        }
        number = number * POWERS_OF_TEN[length] + value(word, length);
        end += length;
    }
    // A twentieth digit is no separator, so the caller gives the line up.
    Some((number, end))
}

/// Eight bytes with digits turned into their values, and how many digits they start with.
#[inline(always)]
fn digits(window: &[u8; WINDOW], start: usize) -> (u64, usize) {
    let bytes = window[start..].first_chunk().copied().unwrap_or_default();
    let word = u64::from_le_bytes(bytes) ^ (EACH_BYTE * u64::from(b'0'));
    // A byte above 9 gets its top bit set. A carry out of it spoils only later bytes.
    let others = (word.wrapping_add(EACH_BYTE * 0x76) | word) & (EACH_BYTE * 0x80);
    (word, others.trailing_zeros() as usize / 8)
}

/// The number in the first `length` bytes of `word`, for a length of 1 to 8.
#[inline(always)]
fn value(word: u64, length: usize) -> u64 {
    // Each step joins neighbours: digits into pairs, pairs into fours, fours into the whole.
    let word = word << (64 - 8 * length);
    let word = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    word.wrapping_mul(10_000 << 32 | 1) >> 32
}

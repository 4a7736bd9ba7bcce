//! The common lines, such as `12 345`, `+ 12 345` and `ann bob`, read eight bytes at a time.
//!
//! It stops at the first line that is at all unusual and leaves that to the general reader.

use std::ops::RangeInclusive;

use memchr::memchr3;
use sketch_primitives::Update;

use super::fields::Separator;
use super::piece::{Context, Piece};
use super::scan::{WINDOW, name_end, number};
use super::shape::{Lead, Shape};
use super::tally::Sighting;
use crate::labels::{Key, Run};
use crate::roles::{SignColumn, WeightColumn};
use crate::table::Cell;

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
    /// A leading word is a sign, not a name.
    is_always_signed: bool,
    separators: [u8; 2],
    third: Third,
    /// A row with further columns needs a closer look.
    is_narrow: bool,
    /// The rows are plain pairs, and no id is computed.
    is_looked_up: bool,
    /// The rows may be pairs of names, with no other column that matters.
    pub takes_names: bool,
    /// A row that starts with this may repeat the header.
    first_heading: Option<Vec<u8>>,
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
            is_always_signed: shape.lead == Lead::Word,
            separators: match shape.syntax.separator {
                Separator::Blank => *b" \t",
                Separator::Any => *b" ,",
                Separator::Byte(byte) => [byte; 2],
                Separator::Colons => return None,
            },
            third,
            is_narrow: shape.expects_pairs || third == Third::Weight && shape.width == Some(3),
            is_looked_up: third == Third::Ignored && shape.ranges.is_none() && left.is_empty(),
            takes_names: third == Third::Ignored
                && shape.ranges.is_none()
                && matches!(shape.lead, Lead::Nothing | Lead::Sign { .. } | Lead::Word)
                && matches!(
                    shape.syntax.separator,
                    Separator::Blank | Separator::Byte(b',' | b'\t')
                )
                && !context.has_only_numbers,
            first_heading: shape.header.as_ref().and_then(|header| header.first().cloned()),
            runs: [left.within(&ranges[0]), right.within(&ranges[1])],
            ranges,
        })
    }

    /// Reads lines from `start` on, and returns the offset of the first that it cannot read.
    pub fn parse(&self, text: &[u8], start: usize, context: &Context, piece: &mut Piece) -> usize {
        let mut rest = &text[start..];
        while self.is_looked_up
            && let Some(line) = self.line(Third::Ignored, rest)
        {
            piece.push(context, line.ends.map(Key::plain), line.delta);
            piece.position += 1;
            rest = &rest[line.length..];
        }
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

    /// Reads lines of two plain names, such as `+ ann bob`, from `start` on. Returns the offset of
    /// the first that is not one.
    pub fn parse_names(
        &self,
        text: &str,
        mut start: usize,
        context: &Context,
        piece: &mut Piece,
    ) -> usize {
        while let Some((ends, delta, length)) = self.names(text, start) {
            piece.push(context, ends.map(Key::of), delta);
            piece.position += 1;
            start += length;
        }
        start
    }

    #[inline(always)]
    fn names<'a>(&self, text: &'a str, start: usize) -> Option<([&'a str; 2], i32, usize)> {
        let bytes = &text.as_bytes()[start..];
        let (delta, first) = self.lead(bytes.first_chunk()?)?;
        if self.is_always_signed && first == 0 {
            return None;
        }
        let after_u = name_end(bytes, first)?;
        let after_v = name_end(bytes, self.is_separator(bytes[after_u]).then_some(after_u + 1)?)?;
        let length = match bytes[after_v..] {
            [b'\n', ..] => after_v + 1,
            [b'\r', b'\n', ..] => after_v + 2,
            _ => return None,
        };
        let ends = [
            text.get(start + first..start + after_u)?,
            text.get(start + after_u + 1..start + after_v)?,
        ];
        (Some(ends[0].as_bytes()) != self.first_heading.as_deref()).then_some((ends, delta, length))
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

//! The ways to write "insert" and "delete".

use crate::labels::Key;
use crate::table::Cell;

/// What a row does to its pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Adds this to its count.
    By(i32),
    /// `a`, which inserts.
    Add,
    /// `r`: a row of Debezium's first snapshot. Beside `a` or `i` it would mean "remove".
    Read,
    /// The old row of an update.
    Before,
    /// The new row of an update.
    After,
    /// An update without its old row.
    Update,
}

impl Change {
    pub const INSERT: Self = Self::By(1);
    pub const DELETE: Self = Self::By(-1);

    /// Debezium writes `c`, `r`, `u` and `d`. Flink writes `+I`, `-U`, `+U` and `-D`, or their long
    /// names. Delta Lake writes `insert`, `delete`, `update_preimage` and `update_postimage`.
    pub fn of_word(word: &[u8]) -> Option<Self> {
        let mut lower = [0; 16];
        let lower = lower.get_mut(..word.len())?;
        lower.iter_mut().zip(word).for_each(|(to, from)| *to = from.to_ascii_lowercase());
        Some(match &*lower {
            b"+" | b"c" | b"+i" | b"insert" | b"inserted" | b"ins" | b"add" | b"added"
            | b"create" | b"created" => Self::INSERT,
            b"-" | b"d" | b"-d" | b"delete" | b"deleted" | b"del" | b"remove" | b"removed" => {
                Self::DELETE
            }
            b"a" | b"i" => Self::Add,
            b"r" => Self::Read,
            b"-u" | b"update_before" | b"update_preimage" => Self::Before,
            b"+u" | b"update_after" | b"update_postimage" => Self::After,
            b"u" | b"update" | b"updated" => Self::Update,
            _ => return None,
        })
    }

    /// The value of a cell in a sign column. Zero has none: streams coded 0 and 1 disagree on it.
    #[inline]
    pub fn of(cell: &Cell<'_>, is_flag: bool) -> Option<Self> {
        if let (&Cell::Whole(count @ 1..), false) = (cell, is_flag) {
            return count.try_into().ok().map(Self::By);
        }
        let text = cell.bytes();
        let is = |words: [&str; 4]| words.iter().any(|w| text.eq_ignore_ascii_case(w.as_bytes()));
        if is_flag && is(["true", "t", "1", "yes"]) {
            return Some(Self::DELETE);
        } else if is_flag && (is(["false", "f", "0", "no"]) || cell.is_empty()) {
            return Some(Self::INSERT);
        }
        let (sign, digits) = match &*text {
            [b'-', digits @ ..] => (-1, digits),
            [b'+', digits @ ..] => (1, digits),
            digits => (1, digits),
        };
        match Key::number(digits) {
            Some(Key::Number(count @ 1.., _)) => Some(Self::By(sign * i32::try_from(count).ok()?)),
            _ => Self::of_word(&text),
        }
    }

    #[inline]
    pub fn delta(self) -> i32 {
        match self {
            Self::By(delta) => delta,
            Self::Add | Self::Read | Self::After => 1,
            Self::Before => -1,
            Self::Update => 0,
        }
    }
}

/// Whether `word` is a sign even where no header says so. A lone small letter is often a name.
pub(crate) fn is_plain_sign(word: &[u8]) -> bool {
    matches!(word, b"+" | b"-" | b"I" | b"D") || word.len() > 1 && Change::of_word(word).is_some()
}

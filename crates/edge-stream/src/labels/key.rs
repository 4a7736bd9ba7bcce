//! A name as the input spells it.

use std::borrow::Cow;

use super::dictionary::Entry;
use crate::weight::Decimal;

/// How a number is written: plainly, padded with zeros (`007`), or with a point (`7.0`).
///
/// The byte is stored in labels: 1 is plain, 2 to 127 a padded width, and 128 + k stands for k
/// zeros after a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spelling(pub u8);

impl Spelling {
    /// Marks an id whose number has not appeared.
    pub const UNSEEN: Self = Self(0);
    pub const PLAIN: Self = Self(1);
    const POINT: u8 = 128;

    pub fn write(self, number: u64) -> String {
        match self.0.checked_sub(Self::POINT) {
            Some(zeros) => format!("{number}.{}", "0".repeat(zeros.into())),
            None => format!("{number:0width$}", width = self.0.into()),
        }
    }

    pub fn is_plain(self) -> bool {
        self.0 <= Self::PLAIN.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key<'a> {
    Number(u64, Spelling),
    Text(&'a str),
}

impl<'a> Key<'a> {
    pub fn of(name: &'a str) -> Self {
        Self::number(name.as_bytes()).unwrap_or(Self::Text(name))
    }

    pub const fn plain(number: u64) -> Self {
        Self::Number(number, Spelling::PLAIN)
    }

    /// The name as a whole number of 64 bits, if it spells one.
    #[inline]
    pub fn number(name: &[u8]) -> Option<Self> {
        let digit_count = name.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = name.split_at(digit_count);
        let number = parse_digits(digits)?;
        let is_padded = digit_count > 1 && digits[0] == b'0';
        let short = |length: usize| u8::try_from(length).ok().filter(|&n| n < Spelling::POINT);
        let spelling = match rest {
            [] if is_padded => Spelling(short(digit_count)?),
            [] => Spelling::PLAIN,
            [b'.', zeros @ ..] if !is_padded && zeros.iter().all(|&byte| byte == b'0') => {
                Spelling(Spelling::POINT + short(zeros.len()).filter(|&count| count > 0)?)
            }
            _ => return None,
        };
        Some(Self::Number(number, spelling))
    }

    #[inline]
    pub(super) fn entry(self) -> Entry<'a> {
        match self {
            Self::Number(number, _) => Entry::Number(number),
            Self::Text(text) => Entry::Text(text),
        }
    }

    /// Whether this is text other than a negative integer. One such name makes all names literal.
    #[inline]
    pub fn is_word(self) -> bool {
        let Self::Text(text) = self else { return false };
        !matches!(text.as_bytes(), [b'-', b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
    }

    pub fn written(self) -> Cow<'a, str> {
        match self {
            Self::Number(number, spelling) => spelling.write(number).into(),
            Self::Text(text) => text.into(),
        }
    }
}

/// The plain spelling of an integer that has a minus or an exponent, as `-1.0` and `1e+05` have.
#[inline]
pub(crate) fn plain_integer(name: &[u8]) -> Option<String> {
    let has_mark =
        matches!(name, [b'-', ..]) || name.iter().any(|byte| matches!(byte, b'e' | b'E'));
    Some(Decimal::parse(name, b'.').filter(|_| has_mark)?.integer()?.to_string())
}

/// The number in `1,002`, `1 002`, `+7` or full-width digits, which are read as text.
pub(super) fn dressed_number(name: &str) -> Option<u64> {
    let digit =
        |c: char| c.to_digit(10).or(u32::from(c).checked_sub('０'.into()).filter(|&d| d < 10));
    let mut groups =
        name.strip_prefix('+').unwrap_or(name).split([',', '.', '\'', ' ', '\u{a0}', '\u{202f}']);
    let append = |sum, group: &str| {
        group.chars().try_fold(sum, |n: u64, c| n.checked_mul(10)?.checked_add(digit(c)?.into()))
    };
    let first = append(0, groups.next().filter(|group| !group.is_empty())?)?;
    groups.try_fold(first, |sum, group| {
        append(sum, group).filter(|_| first > 0 && group.chars().count() == 3)
    })
}

/// The value of a non-empty run of decimal digits that fits in 64 bits.
#[inline]
pub(crate) fn parse_digits(digits: &[u8]) -> Option<u64> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0u64, |value, byte| {
        let digit = byte.is_ascii_digit().then(|| byte - b'0')?;
        value.checked_mul(10)?.checked_add(digit.into())
    })
}

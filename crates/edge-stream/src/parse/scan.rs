//! Numbers and names in text, found eight bytes at a time.

use crate::limits;
use crate::table::is_null_word;

/// Holds a lead, two 20-digit numbers and a sign, with room to load a word past each.
pub(super) const WINDOW: usize = 64;
const EACH_BYTE: u64 = u64::MAX / 255;
const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

/// The plainly written number of up to 64 bits at `start`, and the offset after it.
#[inline(always)]
pub(super) fn number(window: &[u8; WINDOW], start: usize) -> Option<(u64, usize)> {
    let (word, length) = digits(window, start);
    if length == 0 || (word as u8 == 0) & (length > 1) {
        return None;
    }
    if length < 8 {
        return Some((value(word, length), start + length));
    }
    let (mut number, mut end) = (value(word, 8), start + 8);
    for most in [7, 5] {
        let (word, length) = digits(window, end);
        let length = length.min(most);
        if length == 0 {
            break;
        }
        number = number.checked_mul(POWERS_OF_TEN[length])?.checked_add(value(word, length))?;
        end += length;
    }
    // A further digit is no separator, so the caller gives the line up.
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

/// The offset after the name at `start`, if that is ASCII from `-` on and can only be a name.
#[inline(always)]
pub(super) fn name_end(text: &[u8], start: usize) -> Option<usize> {
    let mut end = start;
    loop {
        let word = u64::from_le_bytes(*text.get(end..)?.first_chunk()?);
        // A byte below `-` borrows and gets its top bit set, which spoils only later bytes.
        let others = (word.wrapping_sub(EACH_BYTE * u64::from(b'-')) | word) & (EACH_BYTE * 0x80);
        end += others.trailing_zeros() as usize / 8;
        if others != 0 {
            break;
        }
    }
    let name = &text[start..end];
    let is_plain = (2..=limits::NAME_BYTES).contains(&name.len()) && !name.ends_with(b";");
    (is_plain && !is_null_word(name)).then_some(end)
}

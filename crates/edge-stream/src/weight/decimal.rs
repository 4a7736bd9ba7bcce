//! Decimal numbers, read and written without passing through a float.

use crate::limits;

/// No float has an exponent beyond this, and it keeps sums of exponents small.
const MOST_EXPONENT: i32 = 400;

/// `digits` × 10^`exponent`, with no trailing zero in a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    is_negative: bool,
    digits: u64,
    exponent: i32,
    /// Digits after the nineteenth were dropped, and were not all zero.
    is_cut: bool,
    /// The number of digits after the point, if the text is as [`decimal_text`] would write it.
    pub plain_places: Option<i32>,
    /// The text has neither point nor exponent.
    pub is_integer: bool,
}

impl Decimal {
    pub fn whole(digits: u64) -> Self {
        let plain_places = Some(0);
        Self {
            is_negative: false,
            digits,
            exponent: 0,
            is_cut: false,
            plain_places,
            is_integer: true,
        }
    }

    /// Reads `-12.50` or `1e-3`, with `point` as the decimal mark.
    #[inline]
    pub fn parse(text: &[u8], point: u8) -> Option<Self> {
        let body = match text {
            [b'-' | b'+', rest @ ..] => rest,
            _ => text,
        };
        let mut number = Self { is_negative: text.first() == Some(&b'-'), ..Self::whole(0) };
        let whole = number.take_digits(body, 0);
        let mut rest = &body[whole..];
        number.is_integer = rest.is_empty();
        let (mut places, mut is_plain) = (0, whole == 1 || whole > 1 && body[0] != b'0');
        if let Some(fraction) = rest.strip_prefix(&[point]) {
            places = number.take_digits(fraction, 1);
            (rest, is_plain) = (&fraction[places..], is_plain && places > 0);
        }
        if let [mark, power @ ..] = rest {
            let power: i16 = str::from_utf8(power).ok()?.parse().ok()?;
            number.exponent += mark.eq_ignore_ascii_case(&b'e').then_some(i32::from(power))?;
            is_plain = false;
        }
        if number.digits == 0 {
            (number.exponent, is_plain) = (0, is_plain && !number.is_negative);
        }
        while number.exponent < 0 && number.digits.is_multiple_of(10) {
            (number.digits, number.exponent) = (number.digits / 10, number.exponent + 1);
        }
        number.plain_places = (is_plain && text[0] != b'+').then_some(places as i32);
        (whole + places > 0 && number.exponent.abs() <= MOST_EXPONENT).then_some(number)
    }

    /// Appends the digits that `text` starts with, each lowering the exponent by `shift`.
    #[inline]
    fn take_digits(&mut self, text: &[u8], shift: i32) -> usize {
        let mut count = 0;
        while let Some(digit @ 0..=9) = text.get(count).map(|byte| byte.wrapping_sub(b'0')) {
            if self.digits < 10u64.pow(18) {
                self.digits = self.digits * 10 + u64::from(digit);
            } else {
                self.exponent += 1;
                self.is_cut |= digit > 0;
            }
            self.exponent -= shift;
            count += 1;
        }
        count
    }

    /// The value, if it is a whole number whose size fits 64 bits.
    pub fn integer(self) -> Option<i128> {
        let size = self.digits.checked_mul(10u64.checked_pow(self.exponent.try_into().ok()?)?)?;
        (!self.is_cut).then_some(if self.is_negative { -i128::from(size) } else { size.into() })
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// The digits after the point that the value needs.
    pub fn places(self) -> i32 {
        (-self.exponent).max(0)
    }

    /// The least k for which the value is below 10^k in size, unless it is zero.
    #[inline]
    pub fn magnitude(self) -> Option<i32> {
        Some(self.digits.checked_ilog10()? as i32 + 1 + self.exponent)
    }

    /// The nearest count of units of 10^-`decimals`, and whether it is exact. `None` if it is above
    /// the limit.
    #[inline]
    pub fn units(self, decimals: i16) -> Option<(i64, bool)> {
        let shift = self.exponent + i32::from(decimals);
        let (size, is_exact) = match (shift, 10u64.checked_pow(shift.unsigned_abs())) {
            _ if self.digits == 0 => (0, true),
            (0.., power) => (self.digits.checked_mul(power?)?, true),
            (_, Some(power)) => {
                let rest = self.digits % power;
                (self.digits / power + u64::from(rest >= power / 2), rest == 0)
            }
            (_, None) => (0, false),
        };
        let size = i64::try_from(size).ok().filter(|&size| size <= limits::WEIGHT)?;
        Some((if self.is_negative { -size } else { size }, is_exact && !self.is_cut))
    }
}

/// Whether `text` is a number with a decimal comma. `1,234` may as well have thousands.
pub(crate) fn has_decimal_comma(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let Some(comma) = digits.iter().position(|&byte| byte == b',') else { return false };
    let may_be_thousands =
        (1..=3).contains(&comma) && digits[0] != b'0' && digits.len() == comma + 4;
    !may_be_thousands && Decimal::parse(text, b',').is_some()
}

/// `units` × 10^-`decimals`, without trailing zeros beyond `least_places` digits after the point.
pub(crate) fn decimal_text(units: i128, decimals: i16, least_places: i16) -> String {
    let places = usize::from(decimals.max(0).unsigned_abs());
    let zeros = if units == 0 { 0 } else { usize::from(decimals.min(0).unsigned_abs()) };
    let digits = format!("{:01$}{2}", units.unsigned_abs(), places + 1, "0".repeat(zeros));
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let (fraction, least) = (fraction.trim_end_matches('0'), least_places.max(0) as usize);
    let sign = if units < 0 { "-" } else { "" };
    let point = if fraction.len().max(least) > 0 { "." } else { "" };
    format!("{sign}{whole}{point}{fraction:0<least$}")
}

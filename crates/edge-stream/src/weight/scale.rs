//! Choosing the unit in which weights are whole numbers.

use super::{Decimal, decimal_text};

/// Any number of this many digits is within the limit of 2^53.
const DIGITS: i32 = 15;

/// The unit of a stream's weights: each is a whole number of 10^-[`decimals`](Self::decimals).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WeightScale {
    decimals: i16,
}

impl WeightScale {
    /// The scale that keeps this many digits after the point. It is negative for units above 1.
    #[must_use]
    pub fn new(decimals: i16) -> Self {
        Self { decimals }
    }

    /// The digits that are kept after the point.
    #[must_use]
    pub fn decimals(self) -> i16 {
        self.decimals
    }

    /// A count of units as an exact decimal, which is also a JSON number.
    #[must_use]
    pub fn text(self, units: i128) -> String {
        decimal_text(units, self.decimals, 0)
    }

    /// The float nearest to a count of units.
    #[must_use]
    pub fn to_f64(self, units: i128) -> f64 {
        format!("{units}e{}", -i32::from(self.decimals)).parse().unwrap_or(f64::NAN)
    }

    /// The units that a stream makes of `text`, if it is a number within
    /// [`limits::WEIGHT`](crate::limits::WEIGHT) of them.
    #[must_use]
    pub fn units(self, text: &str) -> Option<i64> {
        Some(Decimal::parse(text.as_bytes(), b'.')?.units(self.decimals)?.0)
    }
}

/// How large and how fine the weights so far have been.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spread {
    magnitude: Option<i32>,
    places: i32,
    /// The fewest digits that a plainly written weight had after its point.
    least_places: Option<i32>,
    /// Some weight is above the limit even in units of 1.
    is_huge: bool,
}

/// What may follow the weights from which a scale is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unseen {
    Nothing,
    /// The rest of an input that can be read again, should the scale not do.
    File,
    Pipe,
}

impl Spread {
    #[inline]
    pub fn include(&mut self, weight: Decimal) {
        let magnitude = weight.magnitude();
        self.add(&Self {
            magnitude,
            places: weight.places(),
            least_places: weight.plain_places,
            is_huge: magnitude > Some(DIGITS) && weight.units(0).is_none(),
        });
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.magnitude = self.magnitude.max(other.magnitude);
        self.places = self.places.max(other.places);
        self.least_places = match (self.least_places, other.least_places) {
            (Some(ours), Some(theirs)) => Some(ours.min(theirs)),
            (ours, theirs) => ours.or(theirs),
        };
        self.is_huge |= other.is_huge;
    }

    /// Whether a unit of 10^-`decimals` keeps only a few digits of the largest weight.
    pub fn is_coarse(&self, scale: WeightScale) -> bool {
        self.magnitude.unwrap_or(0) + i32::from(scale.decimals) < 9
    }

    fn decimals(&self, unseen: Unseen) -> i32 {
        let magnitude = self.magnitude.unwrap_or(1);
        let room = DIGITS - magnitude;
        let decimals = match unseen {
            // Large integers may be followed by any up to the limit.
            Unseen::Pipe if self.places == 0 && magnitude > 9 => room.min(0),
            // Half of the spare digits go to finer weights, and half to larger ones.
            Unseen::Pipe => (self.places + (room - self.places) / 2).min(room - 3),
            _ if self.places <= room => self.places,
            Unseen::File => room - 1,
            Unseen::Nothing => room,
        };
        if self.is_huge { decimals } else { decimals.max(0) }
    }
}

/// How a stream turns weights into units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weigher {
    pub scale: WeightScale,
    /// Trailing zeros are written up to this many places, as in `2.50` or `3.0`.
    least_places: i16,
    /// A weight that does not fit is no fault, since the scale can be chosen again.
    pub is_provisional: bool,
    /// The weights that the scale was chosen for did not all fit it either.
    pub rounds: bool,
    /// The text of each weight that [`text`](Self::text) would not give back is passed on.
    pub keeps_texts: bool,
}

impl Weigher {
    /// A weigher that only lets the spread be seen.
    pub fn surveying() -> Self {
        Self { is_provisional: true, ..Self::default() }
    }

    pub fn new(spread: &Spread, unseen: Unseen, decimals: Option<i16>) -> Self {
        let scale = WeightScale::new(decimals.unwrap_or(spread.decimals(unseen) as i16));
        Self {
            scale,
            least_places: spread.least_places.unwrap_or(0).min(2 * DIGITS) as i16,
            is_provisional: unseen == Unseen::File && decimals.is_none(),
            rounds: spread.places > scale.decimals.into(),
            keeps_texts: false,
        }
    }

    pub fn keeping_texts(self) -> Self {
        Self { keeps_texts: true, ..self }
    }

    /// A weight as most of the input's are written.
    pub fn text(&self, units: i64) -> String {
        decimal_text(units.into(), self.scale.decimals, self.least_places)
    }

    /// Whether [`text`](Self::text) spells a weight, which was not rounded, as the input did.
    #[inline]
    pub fn spells(&self, weight: Decimal) -> bool {
        weight.plain_places == Some(weight.places().max(self.least_places.into()))
    }
}

//! Weights as the numbers that the input meant.

use std::fmt;

use edge_stream::WeightScale;

/// A weight or a sum of weights, at the precision of the run. It displays as an exact decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight {
    units: i128,
    scale: WeightScale,
    is_among_integers: bool,
}

impl Weight {
    pub(crate) fn new(units: i128, scale: WeightScale) -> Self {
        Self { units, scale, is_among_integers: scale.decimals() == 0 }
    }

    /// A pipe's weights get spare decimals, even if they turn out to be integers.
    pub(crate) fn among_integers(self, is_so: bool) -> Self {
        Self { is_among_integers: self.is_among_integers || is_so, ..self }
    }

    /// The nearest float.
    #[must_use]
    pub fn to_f64(self) -> f64 {
        self.scale.to_f64(self.units)
    }

    /// The number itself, if it is whole and the matching's weights were written as integers.
    #[must_use]
    pub fn as_integer(self) -> Option<i128> {
        let unit = 10i128.checked_pow(self.scale.decimals().try_into().ok()?)?;
        (self.is_among_integers && self.units % unit == 0).then(|| self.units / unit)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.scale.text(self.units))
    }
}

/// The weights of a matching.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Weights {
    /// One for each pair, in their order.
    pub each: Vec<Weight>,
    /// Their sum.
    pub total: Weight,
    /// It is proved that the best matching weighs no more, or no less if it is to be the cheapest.
    pub bound: Weight,
}

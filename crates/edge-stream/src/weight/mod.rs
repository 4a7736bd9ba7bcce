//! Weights: from decimal text to whole units, and back.

mod decimal;
mod scale;

pub(crate) use decimal::{Decimal, decimal_text, has_decimal_comma};
pub use scale::WeightScale;
pub(crate) use scale::{Spread, Unseen, Weigher};

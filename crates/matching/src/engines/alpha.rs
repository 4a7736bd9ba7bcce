//! The best guarantee that a budget buys.
//!
//! Saved sketches merge only if the same settings give the same layout, so the α that this finds
//! must never change.

use super::tuned;
use crate::{Config, Engine, Error};

/// About the least α, to three digits, whose `peak` is within `budget`.
pub(crate) fn best_alpha(
    config: &Config,
    budget: u64,
    peak: impl Fn(f64) -> Result<u128, Error>,
) -> Result<f64, Error> {
    // Past μ itself, a larger α promises nothing less: one edge.
    let largest = f64::from(config.vertices.unwrap_or(0) / 2).max(tuned::LEAST_ALPHA);
    let least = if config.engine == Engine::Akly { 1.0 } else { tuned::LEAST_ALPHA };
    let next = |&alpha: &f64| (alpha < largest).then(|| next_three_digits(alpha));
    let alphas: Vec<f64> = std::iter::successors(Some(least), next).collect();

    // Sizes are rounded and change field, so they are not quite monotone: stride, do not bisect.
    let fits = |alpha| peak(alpha).is_ok_and(|bytes| bytes <= budget.into());
    let mut needed = None;
    for stride in alphas.rchunks(16).rev() {
        let end = stride[stride.len() - 1];
        match peak(end) {
            Ok(bytes) if bytes <= budget.into() => {
                return Ok(stride.iter().copied().find(|&alpha| fits(alpha)).unwrap_or(end));
            }
            Ok(bytes) => needed = Some(bytes.min(needed.unwrap_or(u128::MAX))),
            Err(error) if end >= largest && needed.is_none() => return Err(error),
            Err(_) => {}
        }
    }
    let needed = needed.and_then(|bytes| bytes.try_into().ok()).unwrap_or(u64::MAX);
    Err(Error::BudgetTooSmall { budget, needed })
}

/// The next number after `alpha` that is about 1% larger and has three significant digits.
fn next_three_digits(alpha: f64) -> f64 {
    let hundredths = (alpha * 100.0).round() as u64;
    let unit = 10_u64.pow(hundredths.ilog10() - 2);
    (hundredths + hundredths / unit / 100 * unit) as f64 / 100.0
}

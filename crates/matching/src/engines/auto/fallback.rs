//! What stands behind the sample, and the choice of it.
//!
//! Shards merge only if their fallbacks are the same, whichever release made them. So what these
//! functions choose for given settings must never change.

use super::CounterLayout;
use crate::engines::alpha::best_alpha;
use crate::engines::tuned;
use crate::footprint::{Footprint, Solver};
use crate::{Config, Error};

/// The least that the choice leaves for the sample.
pub(super) const LEAST_SAMPLE: Footprint = Footprint { state: 12_288, scratch: 384, edges: 768 };

/// What takes over when the edges no longer fit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// Nothing can be sized without a vertex count, so more edges are refused.
    Refusal,
    /// The sample goes on alone.
    Sample,
    Sketch(tuned::Layout),
    Counters(CounterLayout),
}

impl Fallback {
    /// The smaller of the two that give `alpha`, and the α that it really gives.
    pub(super) fn for_alpha(
        config: &Config,
        vertices: u32,
        alpha: f64,
    ) -> Result<(Self, f64), Error> {
        let sketch =
            (alpha >= tuned::LEAST_ALPHA).then(|| tuned::Layout::new(config, vertices, alpha));
        let sketch = sketch.transpose()?;
        let sketch_bytes = sketch.as_ref().map_or(0, |sketch| sketch.footprint().state);
        let counters = CounterLayout::choose(vertices, config.max_multiplicity, sketch_bytes);
        Ok(match sketch {
            Some(sketch)
                if sketch_bytes < counters.bytes() || !counters.holds(config.max_multiplicity) =>
            {
                (Self::Sketch(sketch), alpha)
            }
            _ => (Self::Counters(counters), 1.0),
        })
    }

    /// The one for a budget, and its α.
    pub(crate) fn for_budget(
        config: &Config,
        vertices: u32,
        budget: u64,
        solver: Solver,
    ) -> Result<(Self, f64), Error> {
        let peak = |fallback: &Self| fallback.footprint().plus(LEAST_SAMPLE).peak(vertices, solver);
        let total = u128::from(budget);
        // Counters are exact, so they may take most of the budget; wider ones need fewer carries.
        let counters = CounterLayout::choose(vertices, config.max_multiplicity, total / 3);
        let (suffice, counters) =
            (counters.holds(config.max_multiplicity), Self::Counters(counters));
        let counters_peak = if suffice { peak(&counters) } else { u128::MAX };
        if counters_peak <= total * 9 / 10 {
            return Ok((counters, 1.0));
        }
        let sketch = |alpha| tuned::Layout::new(config, vertices, alpha).map(Self::Sketch);
        let within = |bytes| best_alpha(config, bytes, |alpha| Ok(peak(&sketch(alpha)?)));
        // The sample finds more edges for its size on most graphs; the sketch bounds the worst.
        match within(budget / 5 * 3).or_else(|_| within(budget)) {
            Ok(alpha) => Ok((sketch(alpha)?, alpha)),
            Err(_) if counters_peak <= total => Ok((counters, 1.0)),
            Err(Error::BudgetTooSmall { needed, .. }) => Err(Error::BudgetTooSmall {
                budget,
                needed: counters_peak.min(needed.into()) as u64,
            }),
            Err(other) => Err(other),
        }
    }

    pub(crate) fn footprint(&self) -> Footprint {
        match self {
            Self::Refusal | Self::Sample => Footprint::default(),
            Self::Sketch(sketch) => sketch.footprint(),
            Self::Counters(counters) => {
                Footprint { state: counters.bytes(), scratch: 0, edges: counters.pairs().into() }
            }
        }
    }
}

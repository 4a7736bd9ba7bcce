//! How `auto` shares its memory between the edge table and what follows it.

use super::CounterLayout;
use super::table::{LEAST_SLOTS, Table};
use crate::config::Size;
use crate::engines::tuned;
use crate::footprint::{Footprint, Solver};
use crate::plan::best_alpha;
use crate::{Config, Error};

/// Under an α, the table gets this much at least, so that a small graph is still solved exactly.
const TABLE_FLOOR: u128 = 16 << 20;

/// What takes over when the table is full.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// Nothing can be sized without a vertex count. The table and its solver may take `budget`.
    None {
        budget: u64,
    },
    Sketch(tuned::Layout),
    Counters(CounterLayout),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The most slots in each shard of the table.
    pub(crate) shard_slots: u32,
    pub(crate) fallback: Fallback,
}

impl Layout {
    /// The layout and its guarantee.
    pub(crate) fn new(config: &Config, solver: Solver) -> Result<(Self, Option<f64>), Error> {
        match (config.vertices, config.size) {
            (None, Size::Alpha(_)) => Ok((Self::table_alone(TABLE_FLOOR, u64::MAX), None)),
            (None, Size::Memory(budget)) => {
                let needed = 2 * Table::bytes_for(LEAST_SLOTS) as u64;
                if budget < needed {
                    return Err(Error::BudgetTooSmall { budget, needed });
                }
                // The rest is for the solver: 8 bytes an edge beside the table's 15, and the vertices.
                Ok((Self::table_alone(u128::from(budget) * 3 / 5, budget), None))
            }
            (Some(vertices), Size::Alpha(alpha)) => Self::for_alpha(config, vertices, alpha),
            (Some(vertices), Size::Memory(budget)) => {
                Self::for_budget(config, vertices, budget, solver)
            }
        }
    }

    fn table_alone(bytes: u128, budget: u64) -> Self {
        Self { shard_slots: Table::slots_in(bytes), fallback: Fallback::None { budget } }
    }

    fn for_alpha(config: &Config, vertices: u32, alpha: f64) -> Result<(Self, Option<f64>), Error> {
        let sketch =
            (alpha >= tuned::LEAST_ALPHA).then(|| tuned::Layout::new(config, vertices, alpha));
        let sketch = sketch.transpose()?;
        let sketch_bytes = sketch.as_ref().map_or(0, |sketch| sketch.footprint().state);
        let counters = CounterLayout::choose(vertices, config.max_multiplicity, sketch_bytes);
        let (fallback, alpha, bytes) = match sketch {
            Some(sketch)
                if sketch_bytes < counters.bytes() || !counters.holds(config.max_multiplicity) =>
            {
                (Fallback::Sketch(sketch), alpha, sketch_bytes / 2)
            }
            _ => (Fallback::Counters(counters), 1.0, counters.bytes() / 8),
        };
        let shard_slots =
            Table::slots_in(bytes.max(TABLE_FLOOR)).min(Table::slots_for_all_pairs(vertices));
        Ok((Self { shard_slots, fallback }, Some(alpha)))
    }

    fn for_budget(
        config: &Config,
        vertices: u32,
        budget: u64,
        solver: Solver,
    ) -> Result<(Self, Option<f64>), Error> {
        let peak = |fallback: &Fallback, shard_slots| {
            Self { shard_slots, fallback: fallback.clone() }.footprint().peak(vertices, solver)
        };
        let total = u128::from(budget);
        // Counters are exact, so they may take most of the budget; wider ones need fewer carries.
        let counters = CounterLayout::choose(vertices, config.max_multiplicity, total / 3);
        let (suffice, counters) =
            (counters.holds(config.max_multiplicity), Fallback::Counters(counters));
        let counters_peak = if suffice { peak(&counters, LEAST_SLOTS) } else { u128::MAX };
        let (fallback, alpha) = if counters_peak <= total * 9 / 10 {
            (counters, 1.0)
        } else {
            let sketch = |alpha| tuned::Layout::new(config, vertices, alpha).map(Fallback::Sketch);
            let within =
                |bytes| best_alpha(config, bytes, |alpha| Ok(peak(&sketch(alpha)?, LEAST_SLOTS)));
            // The sample finds more edges for its size on most graphs; the sketch bounds the worst.
            match within(budget / 5 * 3).or_else(|_| within(budget)) {
                Ok(alpha) => (sketch(alpha)?, alpha),
                Err(_) if counters_peak <= total => (counters, 1.0),
                Err(Error::BudgetTooSmall { needed, .. }) => {
                    let needed = counters_peak.min(needed.into()) as u64;
                    return Err(Error::BudgetTooSmall { budget, needed });
                }
                Err(other) => return Err(other),
            }
        };

        let (mut fits, mut limit) = (LEAST_SLOTS, Table::slots_for_all_pairs(vertices));
        while fits < limit {
            let middle = limit - (limit - fits) / 2;
            if peak(&fallback, middle) <= total {
                fits = middle;
            } else {
                limit = middle - 1;
            }
        }
        Ok((Self { shard_slots: fits, fallback }, Some(alpha)))
    }

    pub(crate) fn parts(&self) -> Vec<(&'static str, u128)> {
        let mut parts = vec![("edge table", Table::bytes_for(self.shard_slots))];
        match &self.fallback {
            Fallback::None { .. } => {}
            Fallback::Sketch(sketch) => parts.extend(sketch.parts()),
            Fallback::Counters(counters) => parts.push(("pair counters", counters.bytes())),
        }
        parts
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let fallback = match &self.fallback {
            Fallback::None { .. } => Footprint::default(),
            Fallback::Sketch(sketch) => sketch.footprint(),
            Fallback::Counters(counters) => {
                Footprint { state: counters.bytes(), scratch: 0, edges: counters.pairs().into() }
            }
        };
        let table = Table::bytes_for(self.shard_slots);
        Footprint {
            state: fallback.state + table,
            // A shard that is growing, or being saved, is held twice.
            scratch: fallback.scratch + table / 32,
            edges: fallback.edges + u128::from(Table::pairs_in(self.shard_slots)),
        }
    }
}

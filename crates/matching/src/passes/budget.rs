//! How several passes share their memory.

use super::rating::Degrees;
use super::scout::Scout;
use crate::config::Size;
use crate::footprint::Solver;
use crate::{Config, Edge, Engine, Error, Plan};

/// What is held for each vertex beside the solver: the best certificate, a second while it is
/// being built, the outcomes of this pass and the last, and the degrees.
const BYTES_PER_VERTEX: u64 = 24 + Degrees::BYTES_PER_VERTEX;

#[derive(Debug)]
pub(super) struct Budget {
    /// The first pass's sketch.
    pub(super) first: Plan,
    /// A later pass's sketch of the violating edges.
    pub(super) later: Plan,
    /// What a later pass has left for a scout. A named engine runs without one.
    pub(super) scout_bytes: u64,
    pub(super) probe_count: usize,
    /// For the edges that are kept between passes.
    pub(super) refiner_bytes: u64,
}

impl Budget {
    /// All of it for one sketch.
    pub(super) fn whole(plan: Plan) -> Self {
        Self { later: plan.clone(), first: plan, scout_bytes: 0, probe_count: 0, refiner_bytes: 0 }
    }

    pub(super) fn new(config: &Config, vertices: u32) -> Result<Self, Error> {
        let least = blossom::least_budget(vertices);
        // Counters find every edge at once.
        let has_scout = |plan: &Plan| {
            plan.engine() == Engine::Auto
                && plan.alpha() != Some(1.0)
                && vertices <= Scout::MAX_VERTICES
        };
        let Size::Memory(budget) = config.size else {
            let plan = Plan::new(config, Solver::Separate)?;
            let spare = u64::try_from(plan.sketch_bytes() / 4).unwrap_or(u64::MAX);
            let scout_bytes = if has_scout(&plan) { spare } else { 0 };
            return Ok(Self::whole(plan).with(scout_bytes, least, spare));
        };
        let reserved = least + u64::from(vertices) * BYTES_PER_VERTEX;
        let plan_in = |bytes| Plan::new(&config.clone().memory(bytes), Solver::Separate);
        let free = budget.saturating_sub(reserved);
        let first =
            plan_in(free - free / 4).or_else(|_| plan_in(free)).map_err(|error| match error {
                Error::BudgetTooSmall { needed, .. } => {
                    Error::BudgetTooSmall { budget, needed: needed.saturating_add(reserved) }
                }
                other => other,
            })?;
        let pass_bytes = first.peak_bytes() as u64;
        // Once the first pass has found the hubs, few edges violate, and the scout matters more.
        let later = has_scout(&first).then(|| plan_in(pass_bytes / 3).ok()).flatten();
        let later = later.unwrap_or_else(|| first.clone());
        let scout_bytes = pass_bytes.saturating_sub(later.peak_bytes() as u64);
        let spare = free.saturating_sub(pass_bytes);
        Ok(Self { later, ..Self::whole(first) }.with(scout_bytes, least, spare))
    }

    /// The scout's probes are held in every pass, so they come out of the refiner's `spare` room.
    fn with(self, scout_bytes: u64, least: u64, spare: u64) -> Self {
        let probe_bytes = scout_bytes.min(spare) / 8;
        let probe_count = (probe_bytes / size_of::<Edge>() as u64) as usize;
        let refiner_bytes = least.saturating_add(spare - probe_bytes);
        Self { scout_bytes, probe_count, refiner_bytes, ..self }
    }
}

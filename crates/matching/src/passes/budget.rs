//! How several passes share their memory.

use edge_sample::Sample;

use crate::config::Size;
use crate::engines::auto::{self, Fallback};
use crate::footprint::Solver;
use crate::plan::Layout;
use crate::{Config, Engine, Error, Plan};

/// What is held for each vertex beside the solver: the tightest proof, and the last outcome.
const HELD_PER_VERTEX: u64 = 8;
/// What a later pass holds for each vertex beside its sketch and the kept edges: all of the above,
/// the refiner's solution and history (10), the filter (5), and the allocator's remains (4).
const READING_PER_VERTEX: u64 = HELD_PER_VERTEX + 19;
/// The least budget: the solver, and room for 4.5 edges a vertex, of which a third are new in each
/// pass.
const LEAST_PER_VERTEX: u64 = 83;

#[derive(Debug)]
pub(super) struct Budget {
    config: Config,
    /// The first pass is a one-pass run, in all of the budget.
    pub(super) first: Plan,
    total: u64,
    /// For the solver and the edges that are kept between passes.
    pub(super) refiner_bytes: u64,
}

/// What a later pass has.
pub(super) struct Later {
    /// The sketch of the violating edges.
    pub(super) plan: Plan,
    /// The most edges to take from the pass. Those of the spare sample come last.
    pub(super) room: usize,
    pub(super) spare_room: usize,
}

impl Budget {
    pub(super) fn new(config: &Config) -> Result<Self, Error> {
        config.check()?;
        let vertices = config.vertices.unwrap_or(0);
        let least = blossom::least_budget(0) + LEAST_PER_VERTEX * u64::from(vertices);
        // The smallest sketch takes some room however few the vertices are.
        let smallest = match (config.engine, config.size) {
            (_, Size::Alpha(_)) => None,
            (Engine::Auto, _) => Fallback::for_budget(config, vertices, 0, Solver::Separate).err(),
            _ => Plan::new(&config.clone().memory(0), Solver::Separate).err(),
        };
        let fixed = match smallest {
            Some(Error::BudgetTooSmall { needed, .. }) => needed,
            _ => 0,
        };
        let needed = least.saturating_add(fixed);
        if let Size::Memory(budget) = config.size
            && config.vertices.is_some()
            && budget < needed
        {
            return Err(Error::BudgetTooSmall { budget, needed });
        }
        let first = config.plan()?;
        first.require_auto_or_tuned("make several passes")?;
        let total = match config.size {
            Size::Memory(budget) => {
                (budget - auto::headroom(budget) * 2 / 3).max(needed.min(budget))
            }
            Size::Alpha(_) => {
                least.saturating_add(first.sketch_bytes().try_into().unwrap_or(u64::MAX))
            }
        };
        let refiner_bytes = total.saturating_sub(fixed + HELD_PER_VERTEX * u64::from(vertices));
        Ok(Self { config: config.clone(), first, total, refiner_bytes })
    }

    /// Shares out what is free in a later pass, which has `kept` edges beside it and `room` for new
    /// ones.
    pub(super) fn later(
        &self,
        vertices: u32,
        kept: usize,
        room: usize,
        deletes: bool,
    ) -> Result<Later, Error> {
        let held = READING_PER_VERTEX * u64::from(vertices) + 8 * kept as u64;
        let free = self.total.saturating_sub(held);
        // New edges are held twice for a moment.
        let room = room.min((free / 16).try_into().unwrap_or(usize::MAX)).max(1);
        let spare_room = if self.config.engine == Engine::Auto { room / 2 } else { 0 };
        let free = free.saturating_sub(if spare_room > 0 {
            Sample::peak_bytes(spare_room, vertices)
        } else {
            0
        });
        let config = Config { max_matching: None, insert_only: false, ..self.config.clone() };
        let plan = match (config.engine, config.size) {
            (Engine::Auto, _) => {
                let layout = auto::Layout::for_pass(&config, vertices, free, room, deletes);
                Plan { peak_bytes: free.into(), layout: Layout::Auto(layout), ..self.first.clone() }
            }
            (_, Size::Alpha(_)) => self.first.clone(),
            (_, Size::Memory(_)) => {
                let plan_in = |config: &Config| {
                    Plan::new(&config.clone().memory(free / 4 * 3), Solver::Separate)
                };
                plan_in(&config)
                    .or_else(|_| Plan::new(&self.config.clone().memory(free), Solver::Separate))?
            }
        };
        Ok(Later { plan, room, spare_room })
    }

    /// A budget whose first pass holds every one of `pairs` pairs, and so is exact.
    pub(super) fn holding(&self, pairs: u64) -> u64 {
        let config = self.config.clone().engine(Engine::Auto);
        let holds = |&budget: &u64| match config.clone().memory(budget).plan() {
            Ok(Plan { layout: Layout::Auto(layout), alpha, .. }) => {
                alpha == Some(1.0) || layout.whole_room as u64 / 8 * 7 >= pairs
            }
            _ => false,
        };
        let mut budgets =
            std::iter::successors(Some(self.total), |budget| budget.checked_add(budget / 4));
        // A front takes a small part of a budget for itself.
        budgets.find(holds).map_or(u64::MAX, |budget| budget.saturating_add(budget / 8))
    }
}

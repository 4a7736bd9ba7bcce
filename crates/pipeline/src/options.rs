//! What a job is asked to do.

use std::path::PathBuf;

use edge_stream::ReadOptions;
use matching::{Config, Engine, Objective, PaperConstants, Plan};

use crate::{Error, machine_bytes};

/// One part in this many of a budget is left for the threads, which measured about 0.15 MiB each.
/// It cannot follow their number, since the result must not.
const THREAD_SHARE: u64 = 32;

/// What sets the size of the sketch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Size {
    /// A budget of 1 GiB, or of three quarters of the machine's memory if that is less.
    #[default]
    Default,
    /// A budget in bytes, for the sketch, the solver and the vertex names together.
    Memory(u64),
    /// A guarantee, in whatever memory it takes.
    Alpha(f64),
}

/// The settings of a job. Start from the default and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub engine: Engine,
    /// The budget or the guarantee.
    pub size: Size,
    /// See [`Config::max_matching`].
    pub max_matching: Option<u64>,
    /// See [`Config::max_multiplicity`].
    pub max_multiplicity: u32,
    /// See [`Config::seed`].
    pub seed: u64,
    /// The constants of the `paper` engine.
    pub paper_constants: PaperConstants,
    /// How to read the input. Its `vertex_limit` is the vertex count that the sketch is sized for,
    /// and its `name_memory` gives way to a budget.
    pub read: ReadOptions,
    /// A file of all vertex names, one a line, so that shards which are read apart agree on ids.
    pub vertex_list: Option<PathBuf>,
    /// The names of a bipartite graph's right side. `vertex_list` then has only those of the left.
    pub right_vertex_list: Option<PathBuf>,
    /// What makes a matching best, if edges have weights. `read` says which column holds them, or
    /// else the reader finds it. Asking `read` for weights implies the heaviest matching.
    pub objective: Option<Objective>,
    /// A promise that the stream deletes nothing, which saves the linear sketch's time and memory.
    /// A deletion is then an error that names its line.
    pub insert_only: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::default(),
            size: Size::default(),
            max_matching: None,
            max_multiplicity: Config::DEFAULT_MAX_MULTIPLICITY,
            seed: Config::DEFAULT_SEED,
            paper_constants: PaperConstants::small(),
            read: ReadOptions::default(),
            vertex_list: None,
            right_vertex_list: None,
            objective: None,
            insert_only: false,
        }
    }
}

impl Options {
    /// The plan for one pass over numbered vertices. It may be larger than this machine.
    ///
    /// # Errors
    /// If a setting is out of range, or no sketch fits the budget.
    pub fn plan(&self) -> Result<Plan, Error> {
        self.config(self.read.vertex_limit, 0).plan().map_err(|error| self.explain(error, 0))
    }

    /// The objective, if any setting asks for weights.
    pub(crate) fn wanted_objective(&self) -> Option<Objective> {
        let reads_weights = self.read.weighted || self.read.weight_column.is_some();
        self.objective.or(reads_weights.then_some(Objective::Heaviest))
    }

    /// As [`wanted_objective`](Self::wanted_objective), for a run, whose settings must allow it.
    pub(crate) fn checked_objective(&self) -> Result<Option<Objective>, Error> {
        let Some(objective) = self.wanted_objective() else { return Ok(None) };
        match (self.engine, self.size, self.max_matching) {
            (Engine::Auto, Size::Alpha(_), _) => Err(Error::Unweighted("--alpha")),
            (Engine::Auto, _, Some(_)) => Err(Error::Unweighted("--max-matching")),
            (Engine::Auto, ..) => Ok(Some(objective)),
            _ => Err(Error::Unweighted("a named --engine")),
        }
    }

    pub(crate) fn budget(&self) -> Option<u64> {
        match self.size {
            Size::Default => {
                Some(Config::DEFAULT_MEMORY.min(machine_bytes().unwrap_or(u64::MAX) / 4 * 3))
            }
            Size::Memory(bytes) => Some(bytes),
            Size::Alpha(_) => None,
        }
    }

    /// The settings of the sketch, once `reserved` bytes of the budget have gone elsewhere.
    pub(crate) fn config(&self, vertices: Option<u32>, reserved: u64) -> Config {
        let mut config = Config::new()
            .engine(self.engine)
            .max_multiplicity(self.max_multiplicity)
            .paper_constants(self.paper_constants)
            .insert_only(self.insert_only || self.read.insert_only)
            .seed(self.seed);
        if let Size::Alpha(alpha) = self.size {
            config = config.alpha(alpha);
        }
        if let Some(budget) = self.budget() {
            config = config.memory((budget - budget / THREAD_SHARE).saturating_sub(reserved));
        }
        if let Some(size) = self.max_matching {
            config = config.max_matching(size);
        }
        if let Some(count) = vertices {
            config = config.vertices(count);
        }
        config
    }

    /// Restates a refusal of [`config`](Self::config) in terms of the whole budget.
    pub(crate) fn explain(&self, error: matching::Error, reserved: u64) -> Error {
        match (error, self.budget()) {
            (matching::Error::BudgetTooSmall { needed, .. }, Some(budget)) => {
                let used = needed.saturating_add(reserved);
                Error::Budget { budget, needed: used.saturating_add(used / (THREAD_SHARE - 1)) }
            }
            (matching::Error::VerticesNeeded, _) => Error::VerticesNeeded,
            (other, _) => other.into(),
        }
    }
}

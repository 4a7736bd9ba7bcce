//! The run: passes, their results, and when to stop.

use sketch_primitives::Update;
use weighted::{Objective, Solution};

use super::brief::{Brief, Task};
use super::budget::Budget;
use super::bytes::{REQUEST, Writer};
use super::progress::Progress;
use super::shard::Seen;
use super::{Weighted, WeightedCertificate, WeightedShard};
use crate::config::Size;
use crate::{Config, Edge, Engine, Error, Outcome, Warning};

/// A run is stalled after this many passes in a row that improve neither matching nor bound.
const PATIENCE: u32 = 12;

/// A run of one pass or several over a stream of weighted edges.
///
/// An edge is a pair and a weight, and it is in the graph while its count is positive. Give the
/// whole stream to [`update`](Self::update) and call [`finish_pass`](Self::finish_pass). The
/// outcome is exact if the edges fit the budget. Otherwise it has a proved bound, and more passes
/// over the same graph make it exact.
///
/// ```
/// use matching::{Config, Objective, Update, WeightedPasses};
///
/// let mut passes = WeightedPasses::new(&Config::new(), Objective::Heaviest)?;
/// let path = [Update::insert(0, 1), Update::insert(1, 2), Update::insert(2, 3)];
/// passes.update(&path, &[2, 7, 3])?;
/// passes.update(&[Update::delete(1, 2)], &[7])?;
/// let outcome = passes.finish_pass()?;
/// assert!(outcome.exact);
/// assert_eq!(outcome.weighted.map(|it| it.weights), Some(vec![2, 3]));
/// # Ok::<(), matching::Error>(())
/// ```
#[derive(Debug)]
pub struct WeightedPasses {
    brief: Brief,
    /// Made at the pass's first update.
    shard: Option<WeightedShard>,
    /// What the first pass saw, and all that has been learned since.
    learned: Option<(Seen, Progress)>,
    idle_passes: u32,
    sketch_bytes: u64,
}

impl WeightedPasses {
    /// Plans the run. It reads the budget, the seed, and the vertex count if there is one.
    ///
    /// # Errors
    /// [`Error::Parameter`] for a named engine, an α or a largest matching, which belong to the
    /// unweighted sketches, and [`Error::BudgetTooSmall`] if hardly an edge would fit.
    pub fn new(config: &Config, objective: Objective) -> Result<Self, Error> {
        if config.engine != Engine::Auto {
            return Err(Error::parameter("with weights, the engine", "auto", config.engine));
        }
        let bytes = match config.size {
            Size::Memory(bytes) => bytes,
            Size::Alpha(alpha) => {
                return Err(Error::parameter("with weights, alpha", "unset", alpha));
            }
        };
        if let Some(size) = config.max_matching {
            return Err(Error::parameter("with weights, max_matching", "unset", size));
        }
        let budget = Budget { bytes, objective };
        budget.require_sampling(0, false)?;
        let (seed, vertices) = (config.seed, config.vertices);
        let brief = Brief { budget, seed, finished: 0, vertices, task: Task::Survey };
        Ok(Self { brief, shard: None, learned: None, idle_passes: 0, sketch_bytes: 0 })
    }

    /// Calls `replay`, which must give the whole stream to [`update`](Self::update), until the
    /// answer is exact, `limit` passes have been made in all, or the run has
    /// [stalled](Warning::Stalled).
    ///
    /// # Errors
    /// Those of `replay` and of [`finish_pass`](Self::finish_pass).
    pub fn run<E: From<Error>>(
        &mut self,
        limit: Option<u32>,
        mut replay: impl FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<Outcome, E> {
        loop {
            replay(self)?;
            let outcome = self.finish_pass()?;
            let is_last = limit.is_some_and(|limit| outcome.passes >= limit);
            if outcome.exact || is_last || self.idle_passes >= PATIENCE {
                return Ok(outcome);
            }
        }
    }

    /// Adds updates to the current pass, each with its weight.
    ///
    /// # Errors
    /// Those of [`WeightedShard::update`].
    pub fn update(&mut self, updates: &[Update], weights: &[i64]) -> Result<(), Error> {
        self.shard()?.update(updates, weights)
    }

    /// Describes the current pass for [`WeightedShard::new`], in up to 30 bytes a vertex.
    ///
    /// # Errors
    /// [`Error::VerticesNeeded`] unless [`Config::vertices`] was set.
    pub fn request(&self) -> Result<Vec<u8>, Error> {
        self.brief.vertices.ok_or(Error::VerticesNeeded)?;
        let mut writer = Writer::new(REQUEST);
        self.brief.write(&mut writer);
        Ok(writer.finish())
    }

    /// Adds a shard's updates to the current pass.
    ///
    /// # Errors
    /// Those of [`WeightedShard::merge`].
    pub fn absorb(&mut self, shard: WeightedShard) -> Result<(), Error> {
        if self.shard.is_none() && shard.brief == self.brief {
            self.shard = Some(shard);
            return Ok(());
        }
        self.shard()?.merge(&shard)
    }

    fn take_shard(&mut self) -> Result<WeightedShard, Error> {
        self.shard.take().map_or_else(|| WeightedShard::briefed(self.brief.clone()), Ok)
    }

    fn shard(&mut self) -> Result<&mut WeightedShard, Error> {
        let shard = self.take_shard()?;
        Ok(self.shard.insert(shard))
    }

    /// Ends the current pass, and gives the best matching and the tightest bounds so far.
    ///
    /// # Errors
    /// [`Error::StreamChanged`] if the pass ended in another graph than the first. That pass is
    /// then forgotten. [`Error::BudgetTooSmall`] if an update met it.
    pub fn finish_pass(&mut self) -> Result<Outcome, Error> {
        self.shard()?.require_unspoiled()?;
        let shard = self.take_shard()?;
        let (seen, vertices) = (shard.seen, shard.vertices());
        if self.learned.as_ref().is_some_and(|(first, _)| first.fingerprint != seen.fingerprint) {
            return Err(Error::StreamChanged);
        }
        self.sketch_bytes = self.sketch_bytes.max(shard.bytes());
        let (first, progress) = match &mut self.learned {
            Some(learned) => {
                let improved = learned.1.refine(shard)?;
                self.idle_passes = if improved { 0 } else { self.idle_passes + 1 };
                learned
            }
            unknown => unknown.insert((seen, Progress::new(shard)?)),
        };
        first.deletes |= seen.deletes;
        let vertices = vertices.max(first.tally.id_bound);
        let (edges, weighted, upper_bound) = report(progress, self.brief.budget.objective);
        let exact = weighted.certificate.is_some();

        self.brief.finished += 1;
        self.brief.task = if exact {
            self.idle_passes = 0;
            Task::Confirm
        } else {
            let deleting_updates = first.deletes.then_some(seen.tally.updates);
            Task::Price { duals: progress.solution.duals().clone(), deleting_updates }
        };
        let mut warnings = Vec::from_iter(progress.over_deleted.warning());
        if self.idle_passes >= PATIENCE {
            let room_for_all = seen.tally.updates.saturating_add(1);
            warnings.push(Warning::Stalled {
                budget: self.brief.budget.needed(vertices, room_for_all),
            });
        }
        Ok(Outcome {
            edges,
            upper_bound,
            exact,
            alpha: alpha(&weighted),
            certificate: None,
            engine: Engine::Auto,
            sketch_bytes: self.sketch_bytes,
            vertices,
            updates: seen.tally.updates,
            self_loops: seen.tally.self_loops,
            passes: self.brief.finished,
            warnings,
            weighted: Some(weighted),
        })
    }
}

/// The matching in the stream's ids, its weights, and the bound on its size.
fn report(progress: &Progress, objective: Objective) -> (Vec<Edge>, Weighted, u64) {
    let solution: &Solution = &progress.solution;
    let (weight_bound, upper_bound, proof) = progress.bounds.settle(solution);
    let name = |vertex: u32| progress.ids.as_ref().map_or(vertex, |ids| ids[vertex as usize]);
    let edges = solution.edges().iter().map(|edge| Edge::new(name(edge.u), name(edge.v)));
    let weighted = Weighted {
        objective,
        weights: solution.edges().iter().map(|edge| edge.weight).collect(),
        weight: solution.weight(),
        weight_bound,
        certificate: proof
            .map(|duals| WeightedCertificate::new(duals.clone(), progress.ids.clone())),
    };
    (edges.collect(), weighted, upper_bound)
}

/// The factor by which the best matching can outweigh this one.
fn alpha(weighted: &Weighted) -> Option<f64> {
    if weighted.certificate.is_some() {
        return Some(1.0);
    }
    let is_ratio = weighted.objective == Objective::Heaviest && weighted.weight > 0;
    is_ratio.then(|| weighted.weight_bound as f64 / weighted.weight as f64)
}

//! A proved maximum matching from several passes.
//!
//! The first pass is a one-pass run. After it, the edges known so far have a maximum matching and
//! a certificate for it. Only an edge that violates the certificate can improve the matching, so
//! the next pass samples just those. When none is left, the certificate holds for the whole graph.

mod budget;
mod filter;
mod found;
mod progress;
mod shard;
mod window;

use sketch_hash::Seed;
use sketch_primitives::Update;

use self::budget::{Budget, Later};
use self::progress::Progress;
pub use self::shard::PassShard;
use crate::engines::tuned::Phases;
use crate::{Config, Error, Outcome, Plan, Sketch, Warning};

/// A run of several passes over one stream.
///
/// Give the whole stream to [`update`](Self::update), call [`finish_pass`](Self::finish_pass), and
/// repeat until the outcome is exact; or let [`run`](Self::run) do that. Every pass must end in
/// the same graph. For a stream in parts, see [`PassShard`].
#[derive(Debug)]
pub struct Passes {
    budget: Budget,
    /// The pass that is under way.
    current: Option<PassShard>,
    /// There is none until a pass has ended without a proof.
    progress: Option<Progress>,
    finished: u32,
    fingerprint: Option<u32>,
    deletes: bool,
    sketch_bytes: u64,
}

impl Passes {
    /// Plans the run. A memory budget covers the sketch and all that is kept between passes.
    ///
    /// # Errors
    /// Those of [`Config::plan`], and [`Error::Unsupported`] for `paper` and `akly`, which cannot
    /// tell that they have found every edge.
    pub fn new(config: &Config) -> Result<Self, Error> {
        Ok(Self {
            budget: Budget::new(config)?,
            current: None,
            progress: None,
            finished: 0,
            fingerprint: None,
            deletes: false,
            sketch_bytes: 0,
        })
    }

    /// The plan of the first pass's sketch.
    #[must_use]
    pub fn plan(&self) -> &Plan {
        &self.budget.first
    }

    /// Calls `replay`, which must give the whole stream to [`update`](Self::update), until the
    /// answer is exact or `limit` passes have been made in all.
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
            if outcome.exact || limit.is_some_and(|limit| outcome.passes >= limit) {
                return Ok(outcome);
            }
        }
    }

    /// Adds `updates` to the current pass.
    ///
    /// # Errors
    /// Those of [`Sketch::update`].
    pub fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        let current = self.take_current()?;
        self.current.insert(current).update(updates)
    }

    /// What a [`PassShard`] needs to take part in the current pass: about 5 bytes a vertex, and
    /// under the `tuned` engine an empty sketch.
    ///
    /// # Errors
    /// [`Error::Allocation`] if the system refuses a sketch's memory.
    pub fn request(&self) -> Result<Vec<u8>, Error> {
        Ok(self.start_pass()?.to_bytes())
    }

    /// Adds to the current pass every update that `shard` has seen.
    ///
    /// # Errors
    /// Those of [`PassShard::merge`].
    pub fn absorb(&mut self, shard: PassShard) -> Result<(), Error> {
        let current = self.take_current()?;
        let current = self.current.insert(current);
        if current.tally.updates > 0 {
            return current.merge(&shard);
        }
        current.check_alike(&shard).map(|()| *current = shard)
    }

    fn take_current(&mut self) -> Result<PassShard, Error> {
        self.current.take().map_or_else(|| self.start_pass(), Ok)
    }

    fn start_pass(&self) -> Result<PassShard, Error> {
        let Some(progress) = &self.progress else {
            return Ok(PassShard::start(None, Sketch::new(self.plan())?, 0));
        };
        let seed = Seed::new(self.plan().seed);
        let Later { plan, spare_room, .. } = progress.later(&self.budget, self.deletes)?;
        // What a later pass is given depends on the earlier ones, so its seed is new.
        let plan = Plan { seed: seed.derive("pass").nth(self.finished.into()).bits(), ..plan };
        let filter = progress.filter(spare_room, seed.derive("window").bits());
        Ok(PassShard::start(Some(filter), Sketch::new(&plan)?, spare_room))
    }

    /// Ends the current pass, and gives the best matching and the tightest bound so far.
    ///
    /// # Errors
    /// [`Error::StreamChanged`] if the pass ended in another graph than the first, after which it
    /// can be made again. [`Error::Allocation`] or [`Error::Solver`] if the system refuses memory.
    pub fn finish_pass(&mut self) -> Result<Outcome, Error> {
        let PassShard { filter, mut sketch, spare, counts, tally, fingerprint, deletes } =
            self.take_current()?;
        drop(filter);
        if self.progress.is_some() && self.fingerprint != Some(fingerprint) {
            return Err(Error::StreamChanged);
        }
        let vertices = self.plan().vertices.unwrap_or(tally.id_bound);
        self.sketch_bytes = self.sketch_bytes.max(sketch.settled_bytes());
        let decoded = if let Some(progress) = &mut self.progress {
            let limit = progress.later(&self.budget, self.deletes)?.room;
            progress.learn(sketch, spare, &counts, limit, deletes)?;
            progress.best()
        } else {
            let mut decoded = sketch.solve(Phases::Both, true)?;
            decoded.unchecked.retain(|_| deletes);
            if !decoded.is_exact() {
                self.progress = Some(Progress::new(sketch, &decoded, vertices, &self.budget)?);
            }
            decoded
        };
        (self.fingerprint, self.deletes) = (Some(fingerprint), deletes);
        self.finished += 1;

        let mut outcome =
            decoded.into_outcome(self.plan().engine(), self.sketch_bytes, vertices, tally);
        if !outcome.exact && self.progress.as_ref().is_some_and(Progress::is_stalled) {
            let pairs = tally.updates.saturating_mul(if deletes { 2 } else { 1 });
            outcome.warnings.push(Warning::Stalled { budget: self.budget.holding(pairs) });
        }
        Ok(Outcome { passes: self.finished, ..outcome })
    }
}

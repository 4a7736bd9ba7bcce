//! A sketch of any engine, and what can be done with one.

use std::time::Instant;

use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::Update;

use crate::engines::akly::AklySketch;
use crate::engines::paper::PaperSketch;
use crate::engines::tuned::Phases;
use crate::engines::{auto, tuned};
use crate::plan::Layout;
use crate::recovery::Recovery;
use crate::solve::{Promise, Solved, solve};
use crate::{Engine, Error, Outcome, Plan};

/// One engine's state.
#[derive(Debug)]
pub(crate) enum State {
    Auto(Box<auto::Sketch>),
    Tuned(Box<tuned::Sketch>),
    Paper(Box<PaperSketch>),
    Akly(Box<AklySketch>),
}

/// What has been counted of a stream, whatever the engine.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) updates: u64,
    pub(crate) self_loops: u64,
    /// One more than the largest id seen.
    pub(crate) id_bound: u32,
}

impl Tally {
    /// The tally after `updates`, if their ids are all in range.
    pub(crate) fn after(self, updates: &[Update], vertices: Option<u32>) -> Result<Self, Error> {
        let (largest, self_loops) = Backend::best().run(
            #[inline(always)]
            || {
                updates.iter().fold((0, 0), |(largest, loops): (u32, u64), update| {
                    (largest.max(update.u).max(update.v), loops + u64::from(update.u == update.v))
                })
            },
        );
        if updates.is_empty() {
            return Ok(self);
        }
        let vertices = vertices.unwrap_or(u32::MAX);
        if largest >= vertices {
            return Err(Error::VertexOutOfRange { vertex: largest, vertices });
        }
        Ok(self.plus(Self { updates: updates.len() as u64, self_loops, id_bound: largest + 1 }))
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            updates: self.updates.saturating_add(other.updates),
            self_loops: self.self_loops.saturating_add(other.self_loops),
            id_bound: self.id_bound.max(other.id_bound),
        }
    }
}

/// A stream of updates, reduced to the size that a [`Plan`] set.
#[derive(Debug)]
pub struct Sketch {
    pub(crate) plan: Plan,
    pub(crate) state: State,
    pub(crate) tally: Tally,
    pub(crate) names: Vec<u8>,
}

impl Sketch {
    /// The sketch of an empty stream.
    ///
    /// # Errors
    /// [`Error::Allocation`] if the system refuses the memory.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        let seed = Seed::new(plan.seed);
        let state = match &plan.layout {
            Layout::Auto(layout) => State::Auto(auto::Sketch::new(layout, seed).into()),
            Layout::Tuned(layout) => State::Tuned(tuned::Sketch::new(layout, seed)?.into()),
            Layout::Paper(layout) => State::Paper(PaperSketch::new(layout, seed)?.into()),
            Layout::Akly(layout) => State::Akly(AklySketch::new(layout, seed)?.into()),
        };
        Ok(Self { plan: plan.clone(), state, tally: Tally::default(), names: Vec::new() })
    }

    /// Adds `updates`, skipping self-loops. Batches of 100,000 or more are the quickest.
    ///
    /// Net counts are kept modulo 2³², so they must end between -2³¹ and 2³¹.
    ///
    /// # Errors
    /// [`Error::VertexOutOfRange`] for a bad id, and [`Error::VerticesNeeded`] or
    /// [`Error::Allocation`] if `auto` cannot go on past its table. None of the updates is added.
    pub fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        let tally = self.tally.after(updates, self.plan.vertices)?;
        match &mut self.state {
            State::Auto(sketch) => sketch.update(updates, tally.id_bound)?,
            State::Tuned(sketch) => sketch.update(updates),
            State::Paper(sketch) => sketch.update(updates),
            State::Akly(sketch) => sketch.update(updates),
        }
        self.tally = tally;
        Ok(())
    }

    /// Adds every update that `other` has seen.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless both have the same plan and the same [`names`](Self::names), and
    /// the errors of [`update`](Self::update).
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.check_alike(other)?;
        let tally = self.tally.plus(other.tally);
        match (&mut self.state, &other.state) {
            (State::Auto(ours), State::Auto(theirs)) => ours.merge(theirs, tally.id_bound)?,
            (State::Tuned(ours), State::Tuned(theirs)) => ours.merge(theirs)?,
            (State::Paper(ours), State::Paper(theirs)) => ours.merge(theirs)?,
            (State::Akly(ours), State::Akly(theirs)) => ours.merge(theirs)?,
            _ => return Err(Error::Mismatch("engine".into())),
        }
        self.tally = tally;
        Ok(())
    }

    fn check_alike(&self, other: &Self) -> Result<(), Error> {
        fn same<T: PartialEq>(
            what: &str,
            [ours, theirs]: [T; 2],
            show: impl Fn(T) -> String,
        ) -> Result<(), Error> {
            if ours == theirs {
                return Ok(());
            }
            Err(Error::Mismatch(format!("{what} ({} and {})", show(ours), show(theirs))))
        }
        fn optional(value: Option<impl ToString>) -> String {
            value.map_or_else(|| "none".into(), |value| value.to_string())
        }
        let plans = [&self.plan, &other.plan];
        same("engine", plans.map(Plan::engine), |engine| engine.to_string())?;
        same("seed", plans.map(Plan::seed), |seed| seed.to_string())?;
        same("vertex count", plans.map(Plan::vertices), optional)?;
        same("layout: alpha", plans.map(Plan::alpha), optional)?;
        same("layout: maximum matching", plans.map(Plan::max_matching), optional)?;
        same("layout: maximum multiplicity", plans.map(Plan::max_multiplicity), |m| m.to_string())?;
        if self.names != other.names {
            return Err(Error::Mismatch("vertex names".into()));
        }
        Ok(())
    }

    /// Finds a maximum matching of all the edges that can be recovered.
    ///
    /// Decoding works in the sketch's own memory, and leaves it ready for more updates.
    ///
    /// # Errors
    /// [`Error::Solver`] if the system refuses the solver's memory.
    pub fn decode(&mut self) -> Result<Outcome, Error> {
        self.decode_with(Phases::Both)
    }

    /// Decodes without the tuned sketch's second phase, to show what that adds. The result has no
    /// guarantee unless its upper bound proves one.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for `paper` and `akly`, and the errors of [`decode`](Self::decode).
    pub fn decode_first_phase(&mut self) -> Result<Outcome, Error> {
        self.plan.require_auto_or_tuned("decode its first phase alone")?;
        self.decode_with(Phases::First)
    }

    fn decode_with(&mut self, phases: Phases) -> Result<Outcome, Error> {
        let vertices = self.plan.vertices.unwrap_or(self.tally.id_bound);
        let (engine, sketch_bytes, tally) = (self.plan.engine(), self.bytes(), self.tally);
        let peak = u64::try_from(self.plan.peak_bytes).unwrap_or(u64::MAX);
        let start = Instant::now();
        // The solver's share of the budget, and so its answer, must not depend on the stream's history.
        if let State::Auto(sketch) = &mut self.state {
            sketch.table.shrink();
        }
        let held = self.bytes();
        let (recovery, promise) = self.recover(phases);
        let budget = peak.saturating_sub(held + recovery.bytes());
        let solved = solve(&recovery, vertices, budget)?;
        tracing::debug!(seconds = start.elapsed().as_secs_f64(), "decoded the sketch");
        Ok(Outcome::new(solved, &promise, engine, sketch_bytes, vertices, tally))
    }

    pub(crate) fn recover(&mut self, phases: Phases) -> (Recovery<'_>, Promise) {
        let recovery = match &mut self.state {
            State::Auto(sketch) => sketch.recover(phases),
            State::Tuned(sketch) => sketch.recover(phases, Recovery::default()),
            State::Paper(sketch) => sketch.recover(),
            State::Akly(sketch) => sketch.recover(),
        };
        let promise = Promise {
            alpha: self.plan.alpha,
            max_matching: self.plan.max_matching,
            kept: recovery.promise_kept() && phases == Phases::Both,
            over_deleted: recovery.over_deleted,
            too_many_repeats: recovery.too_many_repeats,
        };
        (recovery, promise)
    }

    /// The plan that the sketch was built from.
    #[must_use]
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The number of updates added, self-loops included.
    #[must_use]
    pub fn updates(&self) -> u64 {
        self.tally.updates
    }

    /// The present size of the state. Only `auto`'s changes.
    #[must_use]
    pub fn bytes(&self) -> u64 {
        match &self.state {
            State::Auto(sketch) => sketch.bytes(),
            State::Tuned(_) | State::Paper(_) | State::Akly(_) => self.plan.sketch_bytes() as u64,
        }
    }

    /// The caller's record of what the ids stand for. It starts empty.
    #[must_use]
    pub fn names(&self) -> &[u8] {
        &self.names
    }

    /// Sets the record of what the ids stand for. The sketch saves it unread, and merges only with
    /// a sketch whose record is the same.
    pub fn set_names(&mut self, names: Vec<u8>) {
        self.names = names;
    }

    /// Moves the record of names out, and leaves an empty one.
    pub fn take_names(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.names)
    }

    /// Counts self-loops that a reader skipped, as [`update`](Self::update) would have.
    pub fn count_self_loops(&mut self, count: u64) {
        self.tally = self.tally.plus(Tally { updates: count, self_loops: count, id_bound: 0 });
    }
}

impl Plan {
    pub(crate) fn require_auto_or_tuned(&self, action: &'static str) -> Result<(), Error> {
        match self.engine() {
            Engine::Auto | Engine::Tuned => Ok(()),
            engine => Err(Error::Unsupported { engine, action }),
        }
    }
}

impl Outcome {
    /// The outcome of a single pass.
    pub(crate) fn new(
        solved: Solved,
        promise: &Promise,
        engine: Engine,
        sketch_bytes: u64,
        vertices: u32,
        tally: Tally,
    ) -> Self {
        let Solved { edges, upper_bound, certificate } = solved;
        let (alpha, warnings) = promise.settle(edges.len() as u64, upper_bound);
        Self {
            exact: edges.len() as u64 == upper_bound,
            edges,
            upper_bound,
            alpha,
            certificate,
            engine,
            sketch_bytes,
            vertices,
            updates: tally.updates,
            self_loops: tally.self_loops,
            passes: 1,
            warnings,
            weighted: None,
        }
    }
}

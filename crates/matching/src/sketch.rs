//! A sketch of any engine, and what can be done with one.

use std::time::Instant;

use sketch_hash::Seed;
use sketch_primitives::Update;

use crate::decoded::{Decoded, Promise, Task};
use crate::engines::akly::AklySketch;
use crate::engines::paper::PaperSketch;
use crate::engines::tuned::Phases;
use crate::engines::{auto, tuned};
use crate::plan::Layout;
use crate::recovery::Recovery;
use crate::tally::{Tally, refuse_deletion};
use crate::{Engine, Error, Outcome, Plan};

/// One engine's state.
#[derive(Debug)]
pub(crate) enum State {
    Auto(Box<auto::Sketch>),
    Tuned(Box<tuned::Sketch>),
    Paper(Box<PaperSketch>),
    Akly(Box<AklySketch>),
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
    /// [`Error::VertexOutOfRange`] for a bad id, [`Error::Deletion`] against a promise, and
    /// [`Error::VerticesNeeded`] or [`Error::Allocation`] if the edges no longer fit and `auto`
    /// cannot go on. None of the updates is added.
    pub fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        let tally = self.tally.after(updates, self.plan.vertices)?;
        if self.plan.insert_only {
            refuse_deletion(updates)?;
        }
        match &mut self.state {
            State::Auto(sketch) => sketch.update(updates, tally.id_bound)?,
            State::Tuned(sketch) => sketch.update(updates),
            State::Paper(sketch) => sketch.update(updates),
            State::Akly(sketch) => sketch.update(updates),
        }
        self.tally = tally;
        Ok(())
    }

    /// Allocates now the linear sketch that `updates` more updates may need, so that a caller who
    /// adds them in several calls is not refused halfway.
    ///
    /// # Errors
    /// [`Error::Allocation`] if the system refuses the memory.
    pub fn reserve(&mut self, updates: usize) -> Result<(), Error> {
        match &mut self.state {
            State::Auto(sketch) if sketch.sample.may_fill(updates) => sketch.reserve_spill(),
            _ => Ok(()),
        }
    }

    /// Adds every update that `other` has seen.
    ///
    /// If only one of two `auto` sketches has a vertex count, the other holds all its edges, and
    /// the result has the plan of the first.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless both have the same plan and the same [`names`](Self::names), and
    /// the errors of [`update`](Self::update).
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.check_alike(other)?;
        let tally = self.tally.plus(other.tally);
        if self.plan.vertices.is_none() && other.plan.vertices.is_some() {
            let mut sized = Self { names: self.names.clone(), ..Self::new(&other.plan)? };
            sized.merge(other)?;
            sized.merge(self)?;
            *self = sized;
            return Ok(());
        }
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

    pub(crate) fn check_alike(&self, other: &Self) -> Result<(), Error> {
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
        // The promise changes only `auto`'s state, and only its file records it.
        let promises = plans.map(|plan| plan.insert_only && plan.engine() == Engine::Auto);
        same("promise to only insert", promises, |is_made| is_made.to_string())?;
        let id_bound = self.tally.id_bound.max(other.tally.id_bound);
        if !matches!(plans.map(Plan::vertices), [None, Some(n)] | [Some(n), None] if id_bound <= n)
        {
            same("vertex count", plans.map(Plan::vertices), optional)?;
            same("layout: alpha", plans.map(Plan::alpha), optional)?;
        }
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
        let decoded = self.solve(phases, false)?;
        Ok(decoded.into_outcome(self.plan.engine(), self.bytes(), self.vertices(), self.tally))
    }

    /// The size of the state, whatever its latest updates still take.
    pub(crate) fn settled_bytes(&mut self) -> u64 {
        if let State::Auto(sketch) = &mut self.state {
            sketch.sample.settle();
        }
        self.bytes()
    }

    fn vertices(&self) -> u32 {
        self.plan.vertices.unwrap_or(self.tally.id_bound)
    }

    pub(crate) fn solve(&mut self, phases: Phases, keeps_proofs: bool) -> Result<Decoded, Error> {
        let (start, vertices) = (Instant::now(), self.vertices());
        let peak = u64::try_from(self.plan.peak_bytes).unwrap_or(u64::MAX);
        let spare = peak.saturating_sub(self.bytes());
        let promise = Promise::new(self.plan.alpha, self.plan.max_matching);
        let task = Task { vertices, promise, keeps_proofs };
        let alone = |recovery| Decoded::of(&recovery, spare, task);
        let mut decoded = match &mut self.state {
            State::Auto(sketch) => sketch.decode(phases, task)?,
            State::Tuned(sketch) => alone(sketch.recover(phases, Recovery::default()))?,
            State::Paper(sketch) => alone(sketch.recover())?,
            // It checks each edge against its count.
            State::Akly(sketch) => Decoded { unchecked: Vec::new(), ..alone(sketch.recover())? },
        };
        decoded.promise.kept &= phases == Phases::Both;
        tracing::debug!(seconds = start.elapsed().as_secs_f64(), "decoded the sketch");
        Ok(decoded)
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

//! A matching with all that is known about it, and the guarantee that follows.

use sketch_primitives::Edge;

use crate::recovery::{OverDeleted, Recovery};
use crate::solve::{self, Bound, Matching};
use crate::tally::Tally;
use crate::{Engine, Error, Outcome, Warning};

/// What a decoding is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) vertices: u32,
    pub(crate) promise: Promise,
    /// Whether to keep the proof of a bound that the matching does not meet.
    pub(crate) keeps_proofs: bool,
}

/// What a pass found.
#[derive(Clone, Debug)]
pub(crate) struct Decoded {
    pub(crate) edges: Matching,
    pub(crate) bound: Bound,
    /// The edges at hand that only a second phase vouches for, in ascending order.
    pub(crate) unchecked: Vec<Edge>,
    pub(crate) promise: Promise,
}

impl Decoded {
    /// Solves what one sketch gave in `spare` bytes.
    pub(crate) fn of(recovery: &Recovery, spare: u64, task: Task) -> Result<Self, Error> {
        let Task { vertices, promise, keeps_proofs } = task;
        let spare = spare.saturating_sub(recovery.bytes());
        let (edges, known) = solve::by_sweeps(recovery, vertices, spare)?;
        let mut bound = Bound::new(edges.len(), vertices, keeps_proofs);
        if recovery.complete {
            bound.by_whole_graph(&known);
        } else {
            bound.by_open_vertices(&known, |id| recovery.is_open(id));
        }
        Ok(Self { edges, bound, unchecked: recovery.unchecked(), promise: promise.after(recovery) })
    }

    /// Whether the upper bound alone shows that the matching is within `alpha` of the goal.
    pub(crate) fn proves(&self, alpha: f64) -> bool {
        let goal = self.bound.value.min(self.promise.max_matching.unwrap_or(u64::MAX));
        self.edges.len() as f64 * alpha >= goal as f64
    }

    pub(crate) fn meets_bound(&self) -> bool {
        self.edges.len() as u64 == self.bound.value
    }

    pub(crate) fn is_exact(&self) -> bool {
        let is_matched = |edge| self.edges.binary_search(edge).is_ok();
        self.meets_bound() && !self.unchecked.iter().any(is_matched)
    }

    /// The guarantee in force, and the warnings that go with it.
    fn settle(&self) -> (Option<f64>, Vec<Warning>) {
        let promise = &self.promise;
        let mut warnings = Vec::from_iter(promise.over_deleted.warning());
        if self.is_exact() {
            return (Some(1.0), warnings);
        }
        warnings.extend(self.meets_bound().then_some(Warning::UncheckedEdges));
        warnings.extend(promise.is_depleted.then_some(Warning::SampleDepleted));
        // Whatever the stream was like, the upper bound can prove a guarantee after the fact.
        let planned = promise.alpha.filter(|&alpha| promise.kept || self.proves(alpha));
        let proved = promise.if_proved.filter(|&alpha| self.proves(alpha));
        let alpha = planned.into_iter().chain(proved).reduce(f64::min);
        warnings.extend(
            (planned.is_none() && promise.too_many_repeats).then_some(Warning::TooManyRepeats),
        );
        warnings.extend(alpha.is_none().then_some(Warning::GuaranteeWithdrawn));
        (alpha, warnings)
    }

    /// The outcome of a single pass.
    pub(crate) fn into_outcome(
        self,
        engine: Engine,
        sketch_bytes: u64,
        vertices: u32,
        tally: Tally,
    ) -> Outcome {
        let ((alpha, warnings), exact) = (self.settle(), self.is_exact());
        Outcome {
            exact,
            edges: self.edges,
            upper_bound: self.bound.value,
            alpha,
            certificate: self.bound.proof.filter(|_| exact),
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

/// The guarantee that was planned, and what a pass showed about the stream's counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Promise {
    pub(crate) alpha: Option<f64>,
    pub(crate) max_matching: Option<u64>,
    /// Whether the stream and the decoding were such that `alpha` holds without a proof.
    pub(crate) kept: bool,
    /// A guarantee to report whenever the upper bound proves it.
    pub(crate) if_proved: Option<f64>,
    pub(crate) over_deleted: OverDeleted,
    pub(crate) too_many_repeats: bool,
    pub(crate) is_depleted: bool,
}

impl Promise {
    pub(crate) fn new(alpha: Option<f64>, max_matching: Option<u64>) -> Self {
        Self { alpha, max_matching, ..Self::default() }
    }

    /// Only an over-deleted pair, hidden in a sum, makes a second phase give a false edge.
    pub(crate) fn found_false_edge(&mut self) {
        (self.kept, self.over_deleted) = (false, self.over_deleted.or(OverDeleted::HIDDEN));
    }

    pub(crate) fn after(self, recovery: &Recovery) -> Self {
        let Recovery { over_deleted, too_many_repeats, .. } = *recovery;
        Self { kept: recovery.promise_kept(), over_deleted, too_many_repeats, ..self }
    }
}

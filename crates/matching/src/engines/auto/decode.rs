//! From the sample and what stands behind it to a matching and a bound.

use edge_sample::Sample;
use sketch_primitives::Update;

use super::counters::Counters;
use super::{Fallback, Sketch, Spill, Thresholds};
use crate::Error;
use crate::decoded::{Decoded, Promise, Task};
use crate::engines::tuned::Phases;
use crate::recovery::{OverDeleted, Recovery, Store};
use crate::solve::{self, Bound, Known, Matching};

/// What the greedy loop guarantees. It is reported whenever the upper bound proves it.
const GREEDY_ALPHA: f64 = 2.0;
/// Without a linear sketch, a sample must beat the planned α this many times over. Nearer to it,
/// the sketch would find more.
const MARGIN: f64 = 4.0;

impl Sketch {
    /// Solves the edges at hand. The sketch's second phase is slow, and is decoded only if they do
    /// not prove the guarantee.
    pub(crate) fn decode(&mut self, phases: Phases, task: Task) -> Result<Decoded, Error> {
        let promise = Promise { if_proved: Some(GREEDY_ALPHA), ..task.promise };
        let task = Task { promise, ..task };
        let mut decoded = self.solve(Phases::First, task)?;
        // Version 1's uniform sample is so poor that the second phase is always worth its time.
        let is_proved =
            self.thresholds.is_none() && promise.alpha.is_some_and(|alpha| decoded.proves(alpha));
        if let Some(Spill::Sketch(_)) = self.spill
            && phases == Phases::Both
            && !is_proved
        {
            drop(decoded);
            decoded = self.solve(Phases::Both, task)?;
        }
        if self.layout.fallback == Fallback::Sample {
            decoded.promise.kept = false;
            if self.greedy.is_some() {
                // Merged greedy matchings are not maximal, so they guarantee only what is proved.
                let ratio = decoded.bound.value as f64 / decoded.edges.len().max(1) as f64;
                decoded.promise.alpha =
                    promise.alpha.map(|alpha| alpha.max((ratio * 100.0).ceil() / 100.0));
            } else {
                let enough = promise.alpha.map_or(1.0, |alpha| alpha / MARGIN).max(GREEDY_ALPHA);
                decoded.promise.is_depleted = self.is_depleted() || !decoded.proves(enough);
            }
        }
        Ok(decoded)
    }

    /// Whether the sample has dropped edges, and deletions have since taken most of the others.
    pub(crate) fn is_depleted(&mut self) -> bool {
        !self.is_whole() && self.sample.edges().len() < self.sample.room() / 4
    }

    /// The linear sketch's edges, if the sample lacks any, and what is known of the stream's counts.
    pub(crate) fn recover(&mut self, phases: Phases) -> Recovery<'static> {
        let mut over_deleted = OverDeleted::default();
        self.sample.over_deleted().for_each(|pair| over_deleted.note(pair));
        let (known, is_whole) = (Recovery { over_deleted, ..Recovery::default() }, self.is_whole());
        match &mut self.spill {
            Some(Spill::Sketch(sketch)) if !is_whole => sketch.recover(phases, known),
            _ => known,
        }
    }

    fn solve(&mut self, phases: Phases, task: Task) -> Result<Decoded, Error> {
        self.sample.settle();
        let (vertices, spare) =
            (task.vertices, self.layout.peak_bytes.saturating_sub(self.bytes()));
        let after = |recovery: &Recovery| Task { promise: task.promise.after(recovery), ..task };
        if let Some(Spill::Counters(counters)) = &self.spill {
            let counts = Counts { counters, carries: &self.sample, thresholds: &self.thresholds };
            let (complete, too_many_repeats) = (self.is_whole(), !self.is_whole());
            let mut recovery = Recovery {
                store: Some(&counts),
                complete,
                too_many_repeats,
                ..Recovery::default()
            };
            counts.for_each_pair(|pair| recovery.over_deleted.note(pair));
            let (edges, known) = solve::by_sweeps(&recovery, vertices, spare)?;
            return Ok(self.finish(edges, &known, None, after(&recovery)));
        }

        let recovery = self.recover(phases);
        if recovery.complete {
            return Decoded::of(&recovery, spare, task);
        }
        let (task, mut unchecked) = (after(&recovery), recovery.unchecked());
        // While the greedy matching lasts, nothing has been deleted.
        unchecked.retain(|edge| {
            self.greedy.is_none() && self.sample.count(edge.ends().0, edge.ends().1).is_none()
        });
        let beside = spare.saturating_sub(recovery.bytes());
        // The sketch's edges are held twice while they are among the sample's.
        if let Some(joint) = beside.checked_sub(16 * recovery.edge_limit())
            && let Some((edges, known)) = self.solve_jointly(&recovery, vertices, joint)?
        {
            return Ok(Decoded { unchecked, ..self.finish(edges, &known, Some(&recovery), task) });
        }

        // Solved alone, they still give the guarantee.
        let sketched = solve::by_sweeps(&recovery, vertices, beside)?.0;
        drop(recovery);
        let allowed = if solve::rough_bytes(vertices) <= spare { spare } else { u64::MAX };
        let exact = self.solve_jointly(&Recovery::default(), vertices, allowed)?;
        let (mut edges, known) = exact.unwrap_or_else(|| {
            let start = self.greedy.as_ref().map_or(&sketched, |greedy| &greedy.edges);
            solve::roughly(self.sample.edges(), start, vertices)
        });
        solve::combine(&mut edges, &sketched, vertices);
        Ok(Decoded { unchecked, ..self.finish(edges, &known, None, task) })
    }

    /// Solves the sample's edges with the `others`, if the exact solver fits in `spare` bytes.
    fn solve_jointly(
        &mut self,
        others: &Recovery,
        vertices: u32,
        spare: u64,
    ) -> Result<Option<(Matching, Known)>, Error> {
        let is_whole = self.is_whole();
        self.sample.lend_edges(|edges| {
            let mut guests = Vec::new();
            others.for_each(|u, v| guests.push([u.min(v), u.max(v)]));
            guests.sort_unstable();
            guests.dedup();
            guests.retain(|guest| edges.binary_search(guest).is_err());
            edges.reserve_exact(guests.len());
            edges.extend(&guests);
            let solved = solve::in_place(edges, is_whole, vertices, spare);
            // The solver sorts them in, if it runs.
            if edges.ends_with(&guests) {
                edges.truncate(edges.len() - guests.len());
            } else {
                let mut guests = guests.iter().peekable();
                edges.retain(|edge| guests.next_if_eq(&edge).is_none());
            }
            solved
        })
    }

    /// Adds the greedy matching, and takes the tightest bound. If the sketch's edges were solved
    /// too, it knows which vertices have no others.
    fn finish(
        &self,
        mut edges: Matching,
        known: &Known,
        sketched: Option<&Recovery>,
        task: Task,
    ) -> Decoded {
        let (sample, Task { vertices, promise, keeps_proofs }) = (&self.sample, task);
        if let Some(greedy) = self.greedy.as_ref().filter(|_| !self.is_whole() || !known.is_exact())
        {
            solve::combine(&mut edges, &greedy.edges, vertices);
        }
        let mut bound = Bound::new(edges.len(), vertices, keeps_proofs);
        if self.is_whole() {
            bound.by_whole_graph(known);
        } else {
            let may_lack = |id| self.thresholds.is_some() || sample.may_lack_edges(id);
            bound.by_open_vertices(known, |id| {
                may_lack(id) && sketched.is_none_or(|it| it.is_open(id))
            });
            if self.thresholds.is_none() {
                bound.by_cover(Some(known), |id| sample.level(id) > 0 && sample.may_lack_edges(id));
            }
        }
        if let Some(greedy) = self.greedy.as_ref().filter(|_| bound.value > edges.len() as u64) {
            bound.by_cover(None, |id| greedy.covers(id));
        }
        Decoded { edges, bound, unchecked: Vec::new(), promise }
    }
}

/// The counters, and the sample that holds their carries.
struct Counts<'a> {
    counters: &'a Counters,
    carries: &'a Sample,
    thresholds: &'a Option<Thresholds>,
}

impl Counts<'_> {
    /// Visits each pair whose net count is known and is not zero.
    fn for_each_pair(&self, mut visit: impl FnMut(Update)) {
        let mut no_carries = self.carries.is_whole() && self.thresholds.is_none();
        for carry in self.carries.pairs() {
            no_carries = false;
            visit(Update {
                delta: carry.delta.wrapping_add(self.counters.get(carry.u, carry.v)),
                ..carry
            });
        }
        let is_admitted = |u, v| self.thresholds.as_ref().is_none_or(|it| it.admit(u, v));
        self.counters.for_each(|pair| {
            if no_carries
                || is_admitted(pair.u, pair.v) && self.carries.count(pair.u, pair.v) == Some(0)
            {
                visit(pair);
            }
        });
    }
}

impl Store for Counts<'_> {
    fn for_each(&self, visit: &mut dyn FnMut(u32, u32)) {
        self.for_each_pair(|pair| {
            if pair.delta > 0 {
                visit(pair.u, pair.v);
            }
        });
    }

    fn edge_limit(&self) -> u64 {
        self.counters.pairs()
    }
}

//! A proved maximum matching from several passes.
//!
//! After a pass, the edges known so far have a maximum matching and a certificate for it. Only an
//! edge that violates the certificate can improve the matching, so the next pass sketches just
//! those. When none is left, the certificate holds for the whole graph.

mod budget;
mod rating;
mod scout;
mod window;

use blossom::Refiner;
use rayon::prelude::*;
use sketch_hash::Seed;
use sketch_hash::batch::Hash64;
use sketch_primitives::{Edge, Update};

use self::budget::Budget;
use self::rating::{Degrees, Rating};
use self::scout::Scout;
use self::window::Window;
use crate::engines::tuned::Phases;
use crate::recovery::Recovery;
use crate::sketch::Tally;
use crate::solve::{Promise, Solved};
use crate::{Certificate, Config, Error, Outcome, Plan, Sketch};

/// Updates are filtered this many at a time, and sketched once as many have passed.
const BATCH: usize = 1 << 16;

/// A run of several passes over one stream.
///
/// Give the whole stream to [`update`](Self::update), call [`finish_pass`](Self::finish_pass), and
/// repeat until the outcome is exact; or let [`run`](Self::run) do that. Every pass must end in
/// the same graph.
#[derive(Debug)]
pub struct Passes {
    budget: Budget,
    sketch: Option<Sketch>,
    /// If the budget has a scout, the first pass counts these, and they become the rating.
    degrees: Option<Degrees>,
    rating: Option<Rating>,
    scout: Option<Scout>,
    /// Without a vertex count there is none, and the first pass is exact or fails.
    refiner: Option<Refiner>,
    tally: Tally,
    finished: u32,
    violating: Vec<Update>,
    window: Window,
    promise: Promise,
    tightest: Option<Certificate>,
    sketch_bytes: u64,
}

impl Passes {
    /// Plans the run. A memory budget covers the sketch and all that is kept between passes.
    ///
    /// # Errors
    /// Those of [`Config::plan`], and [`Error::Unsupported`] for `paper` and `akly`, which cannot
    /// tell that they have found every edge.
    pub fn new(config: &Config) -> Result<Self, Error> {
        let budget = match config.vertices {
            None => Budget::whole(config.plan()?),
            Some(vertices) => Budget::new(config, vertices)?,
        };
        budget.first.require_auto_or_tuned("make several passes")?;
        let refiner = |vertices| Refiner::new(vertices, budget.refiner_bytes);
        let refiner = config.vertices.map(refiner).transpose()?;
        Ok(Self {
            degrees: config.vertices.filter(|_| budget.scout_bytes > 0).map(Degrees::new),
            rating: None,
            budget,
            sketch: None,
            scout: None,
            refiner,
            tally: Tally::default(),
            finished: 0,
            violating: Vec::new(),
            window: Window::WHOLE,
            promise: Promise::default(),
            tightest: None,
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
        let tally = self.tally.after(updates, self.plan().vertices)?;
        if self.finished == 0 || self.refiner.is_none() {
            self.sketch()?.update(updates)?;
            self.degrees.iter_mut().for_each(|degrees| degrees.update(updates));
        } else {
            for batch in updates.chunks(2 * BATCH) {
                self.send_scout(batch)?;
                self.keep_violating(batch);
                if self.violating.len() >= BATCH {
                    self.flush()?;
                }
            }
        }
        self.tally = tally;
        Ok(())
    }

    fn send_scout(&mut self, batch: &[Update]) -> Result<(), Error> {
        let Some(rating) = &self.rating else { return Ok(()) };
        let scout = match self.scout.take() {
            Some(scout) => scout,
            None => Scout::new(rating, self.budget.scout_bytes, self.pass_seed().derive("scout"))?,
        };
        self.scout.insert(scout).update(rating, batch);
        Ok(())
    }

    fn keep_violating(&mut self, batch: &[Update]) {
        let Some(refiner) = &self.refiner else { return };
        let (certificate, window) = (refiner.solution().certificate(), self.window);
        let hash = Hash64::new(Seed::new(self.plan().seed).derive("window"));
        let kept = batch.par_iter().with_min_len(BATCH / 8).filter(|&&update| {
            certificate.violated_by(update.u, update.v) && window.contains(hash, update)
        });
        self.violating.par_extend(kept);
    }

    fn flush(&mut self) -> Result<(), Error> {
        let violating = std::mem::take(&mut self.violating);
        let added = self.sketch().and_then(|sketch| sketch.update(&violating));
        self.violating = violating;
        added.inspect(|()| self.violating.clear())
    }

    /// What a later pass is given depends on the earlier ones, so its seed is new.
    fn pass_seed(&self) -> Seed {
        Seed::new(self.plan().seed).derive("pass").nth(self.finished.into())
    }

    fn take_sketch(&mut self) -> Result<Sketch, Error> {
        match self.sketch.take() {
            Some(sketch) => Ok(sketch),
            None if self.finished == 0 => Sketch::new(self.plan()),
            None => {
                Sketch::new(&Plan { seed: self.pass_seed().bits(), ..self.budget.later.clone() })
            }
        }
    }

    fn sketch(&mut self) -> Result<&mut Sketch, Error> {
        let sketch = self.take_sketch()?;
        Ok(self.sketch.insert(sketch))
    }

    /// Ends the current pass, and gives the best matching and the tightest bound so far.
    ///
    /// # Errors
    /// [`Error::Allocation`] or [`Error::Solver`] if the system refuses memory.
    pub fn finish_pass(&mut self) -> Result<Outcome, Error> {
        self.flush()?;
        let tally = std::mem::take(&mut self.tally);
        let mut sketch = self.take_sketch()?;
        self.finished += 1;
        let Some(mut refiner) = self.refiner.take() else {
            return Ok(Outcome { passes: self.finished, ..sketch.decode()? });
        };

        let scout_bytes = self.scout.as_ref().map_or(0, Scout::bytes);
        self.sketch_bytes = self.sketch_bytes.max(sketch.bytes() + scout_bytes);
        let scouted = self.scout.take().map(Scout::into_edges).unwrap_or_default();
        let (recovery, promise) = sketch.recover(Phases::Both);
        tracing::debug!(scouted = scouted.len(), recovery.complete, "recovered a pass's edges");
        if let Some(degrees) = self.degrees.take() {
            self.rating = Some(Rating::new(degrees, &recovery, self.budget.probe_count));
        }
        let learned = self.learn(&mut refiner, &recovery, &scouted, promise);
        drop(scouted);
        drop(recovery);
        drop(sketch);
        let refiner = self.refiner.insert(refiner);
        learned?;
        self.rating.iter_mut().for_each(|rating| rating.record(refiner.solution().certificate()));

        let edges: Vec<Edge> = refiner.solution().edges().map(|(u, v)| Edge::new(u, v)).collect();
        let vertices = refiner.solution().certificate().vertex_count();
        let upper_bound =
            self.tightest.as_ref().map_or(u64::from(vertices / 2), Certificate::bound);
        let certificate = self.tightest.as_ref().filter(|_| upper_bound == edges.len() as u64);
        let solved = Solved { edges, upper_bound, certificate: certificate.cloned() };
        let engine = self.plan().engine();
        let outcome =
            Outcome::new(solved, &self.promise, engine, self.sketch_bytes, vertices, tally);
        Ok(Outcome { passes: self.finished, ..outcome })
    }

    /// Takes what a pass recovered into the matching, the bound and the next window.
    fn learn(
        &mut self,
        refiner: &mut Refiner,
        recovery: &Recovery,
        scouted: &[Edge],
        promise: Promise,
    ) -> Result<(), Error> {
        let vertices = refiner.solution().certificate().vertex_count();
        let touched = recovery.touched(vertices, |vertex| vertex);
        let may_have_edge = |vertex| touched[vertex as usize] || recovery.is_open(vertex);
        if self.finished == 1 {
            self.promise = promise;
            let active = (0..vertices).filter(|&vertex| may_have_edge(vertex));
            self.tightest = Some(Certificate::single_part(active.collect()));
            absorb(refiner, recovery, scouted)?;
            self.offer(refiner, |vertex| recovery.is_open(vertex));
            return Ok(());
        }
        self.promise.over_deleted = self.promise.over_deleted.or(promise.over_deleted);

        if self.window == Window::WHOLE {
            self.offer(refiner, may_have_edge);
        }
        let violates = |edge: &Edge| {
            let (u, v) = edge.ends();
            refiner.solution().certificate().violated_by(u, v)
        };
        self.window = if touched.any() || scouted.iter().any(violates) {
            absorb(refiner, recovery, scouted)?;
            self.window.restarted()
        } else if !recovery.complete {
            self.window.narrowed()
        } else if let Some(next) = self.window.next() {
            next
        } else {
            self.offer(refiner, |_| false);
            Window::WHOLE
        };
        Ok(())
    }

    /// Keeps the bound that the refiner's certificate gives, if it is the tightest so far. The
    /// graph may violate that certificate only among the `loose` vertices.
    fn offer(&mut self, refiner: &Refiner, loose: impl Fn(u32) -> bool) {
        let known = refiner.solution().certificate();
        let certificate = Certificate::widen(known, loose, |vertex| vertex, Vec::new());
        if self.tightest.as_ref().is_none_or(|tightest| certificate.bound() < tightest.bound()) {
            self.tightest = Some(certificate);
        }
    }
}

/// Adds recovered edges until none of them violates the refiner's certificate.
fn absorb(refiner: &mut Refiner, recovery: &Recovery, scouted: &[Edge]) -> Result<(), Error> {
    // All go in once, since one that is harmless now may be needed when the certificate changes.
    // The refiner may drop some, and these come back only if they violate it.
    for everything in std::iter::once(true).chain(std::iter::repeat(false)) {
        let (mut pending, mut added, mut status) = (Vec::new(), false, Ok(()));
        let limit = refiner.room().clamp(1, 4 * BATCH);
        let mut offer = |u, v| {
            if status.is_ok() && (everything || refiner.solution().certificate().violated_by(u, v))
            {
                added = true;
                pending.push((u, v));
                if pending.len() == limit {
                    status = refiner.add(pending.drain(..));
                }
            }
        };
        scouted.iter().map(|edge| edge.ends()).for_each(|(u, v)| offer(u, v));
        recovery.for_each(offer);
        status.and_then(|()| refiner.add(pending))?;
        if !added {
            break;
        }
    }
    Ok(())
}

//! Filling the sample, and the change-over to its fallback.

use edge_sample::Sample;
use sketch_hash::Seed;
use sketch_primitives::Update;

use super::counters::Counters;
use super::{Fallback, Greedy, Layout, Thresholds};
use crate::engines::tuned;
use crate::{Error, solve};

const BATCH: usize = 1 << 17;
/// Waking the pool takes microseconds, which is the work of about this many updates.
const LEAST_SHARED: usize = 1 << 10;

/// Does two jobs on `batch`, side by side if that pays.
fn both(batch: &[Update], first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    if batch.len() < LEAST_SHARED {
        first();
        second();
    } else {
        rayon::join(first, second);
    }
}

/// The fallback's state.
#[derive(Debug)]
pub(crate) enum Spill {
    /// It has every update, as the sample has.
    Sketch(Box<tuned::Sketch>),
    /// A pair's count is its counter plus its count in the sample, which gets only the carries.
    Counters(Counters),
}

#[derive(Debug)]
pub(crate) struct Sketch {
    pub(crate) layout: Layout,
    seed: Seed,
    pub(crate) sample: Sample,
    /// It ends with the first deletion, which could leave any of its edges false.
    pub(crate) greedy: Option<Greedy>,
    /// There is none while the sample holds the whole graph.
    pub(crate) spill: Option<Spill>,
    /// An empty spill, allocated before an update that might need it, so that a refusal of memory
    /// changes nothing.
    reserve: Option<Spill>,
    pub(crate) thresholds: Option<Thresholds>,
}

impl Sketch {
    pub(crate) fn new(layout: &Layout, seed: Seed) -> Self {
        Self {
            layout: layout.clone(),
            seed,
            sample: Sample::new(layout.whole_room, seed.bits()),
            greedy: layout.has_greedy.then(|| Greedy::new(layout.vertices)),
            spill: None,
            reserve: None,
            thresholds: None,
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        let spill = if self.spill.is_some() { self.layout.fallback.footprint().state } else { 0 };
        self.sample.bytes() + self.greedy.as_ref().map_or(0, Greedy::bytes) + spill as u64
    }

    /// Whether the sample has not dropped a pair, or a carry.
    pub(crate) fn is_whole(&self) -> bool {
        self.sample.is_whole() && self.thresholds.is_none()
    }

    /// Whether the sample would be thinned if it were full.
    pub(crate) fn can_have_dropped(&self) -> bool {
        self.spill.is_some() || self.layout.fallback == Fallback::Sample
    }

    /// Adds all of `updates` or none. Their ids, and all earlier ones, are below `id_bound`.
    pub(crate) fn update(&mut self, updates: &[Update], id_bound: u32) -> Result<(), Error> {
        if self.layout.fallback == Fallback::Refusal {
            return self.add_if_room(updates, id_bound);
        }
        if self.sample.may_fill(updates.len()) {
            self.reserve_spill()?;
        }
        for batch in updates.chunks(BATCH) {
            let mut greedy = self.greedy.take();
            both(batch, || self.add(batch), || Greedy::follow(&mut greedy, batch));
            self.greedy = greedy;
        }
        Ok(())
    }

    /// The spill must be at hand if the sample may fill.
    fn add(&mut self, batch: &[Update]) {
        let Self { sample, thresholds, .. } = self;
        let mut sample_of = |batch: &[Update]| match thresholds {
            None => sample.update(batch),
            Some(thresholds) => {
                let admitted = batch.iter().filter(|update| thresholds.admit(update.u, update.v));
                sample.update(&admitted.copied().collect::<Vec<_>>());
            }
        };
        match &mut self.spill {
            Some(Spill::Sketch(sketch)) => {
                both(batch, || sketch.update(batch), || sample_of(batch))
            }
            Some(Spill::Counters(counters)) => sample_of(&counters.add(batch)),
            None if self.layout.fallback == Fallback::Sample => sample_of(batch),
            None => {
                if let Some(rest) = self.sample.update_until_full(batch) {
                    self.start_spill();
                    self.add(rest);
                }
            }
        }
    }

    /// Without a vertex count, the edges must leave room for their solver.
    fn add_if_room(&mut self, updates: &[Update], id_bound: u32) -> Result<(), Error> {
        let (step, budget) = (self.layout.room.div_ceil(64), self.layout.peak_bytes);
        let fits = |sample: &Sample| {
            let solver = solve::in_place_bytes(id_bound, sample.bytes() / 8);
            !sample.may_fill(0) && sample.bytes() + solver <= budget
        };
        for (number, batch) in updates.chunks(step).enumerate() {
            self.sample.update_without_thinning(batch);
            if !fits(&self.sample) {
                self.sample.settle();
                if !fits(&self.sample) {
                    self.undo(&updates[..number * step + batch.len()]);
                    return Err(Error::VerticesNeeded);
                }
            }
        }
        Ok(())
    }

    fn undo(&mut self, updates: &[Update]) {
        for batch in updates.rchunks(BATCH) {
            let opposite =
                |&update: &Update| Update { delta: update.delta.wrapping_neg(), ..update };
            self.sample.update_without_thinning(&batch.iter().map(opposite).collect::<Vec<_>>());
        }
    }

    pub(crate) fn reserve_spill(&mut self) -> Result<(), Error> {
        if self.spill.is_none() && self.reserve.is_none() {
            self.reserve = match &self.layout.fallback {
                Fallback::Refusal | Fallback::Sample => None,
                Fallback::Sketch(layout) => {
                    Some(Spill::Sketch(tuned::Sketch::new(layout, self.seed)?.into()))
                }
                Fallback::Counters(layout) => Some(Spill::Counters(Counters::new(*layout)?)),
            };
        }
        Ok(())
    }

    /// Replays the sample into the reserved spill, and makes room in it.
    pub(crate) fn start_spill(&mut self) {
        tracing::info!(bytes = self.sample.bytes(), "the edges no longer fit");
        self.sample.settle();
        self.spill = self.reserve.take();
        match &mut self.spill {
            Some(Spill::Sketch(sketch)) => self.sample.for_each_batch(|batch| sketch.update(batch)),
            Some(Spill::Counters(counters)) => {
                let carries = Sample::new(self.layout.room, self.seed.bits());
                for batch in std::mem::replace(&mut self.sample, carries).into_batches() {
                    self.sample.update(&counters.add(&batch));
                }
            }
            None => {}
        }
        self.sample.set_room(self.layout.room);
    }

    pub(crate) fn merge(&mut self, other: &Self, id_bound: u32) -> Result<(), Error> {
        if other.layout.fallback != Fallback::Refusal
            && self.layout.fallback != other.layout.fallback
        {
            return Err(Error::Mismatch("layout".into()));
        }
        self.reserve_spill()?;
        if other.spill.is_none() && other.is_whole() {
            return self.replay(&other.sample, id_bound);
        }
        match (&mut self.greedy, &other.greedy) {
            (Some(ours), Some(theirs)) => ours.merge(theirs),
            _ => self.greedy = None,
        }
        if self.reserve.is_some() {
            self.start_spill();
        }
        match (&mut self.spill, &other.spill) {
            (Some(Spill::Sketch(ours)), Some(Spill::Sketch(theirs))) => ours.merge(theirs)?,
            (_, Some(Spill::Counters(theirs))) => {
                let mut batch = Vec::new();
                theirs.for_each(|pair| {
                    batch.push(pair);
                    if batch.len() == BATCH / 2 {
                        self.add(&batch);
                        batch.clear();
                    }
                });
                self.add(&batch);
            }
            _ => {}
        }
        self.sample.merge(&other.sample)?;
        if let Some(theirs) = &other.thresholds {
            self.thresholds.get_or_insert_with(|| theirs.clone()).lower_to(theirs);
        }
        if let Some(thresholds) = &self.thresholds {
            self.sample.retain(|u, v| thresholds.admit(u, v));
        }
        Ok(())
    }

    /// Adds all of a sample that has dropped nothing, or none of it.
    fn replay(&mut self, sample: &Sample, id_bound: u32) -> Result<(), Error> {
        let (mut added, mut status) = (0, Ok(()));
        sample.for_each_batch(|batch| {
            if status.is_ok() {
                status = self.update(batch, id_bound).inspect(|()| added += 1);
            }
        });
        if status.is_err() {
            sample.for_each_batch(|batch| {
                if added > 0 {
                    self.undo(batch);
                    added -= 1;
                }
            });
        }
        status
    }
}

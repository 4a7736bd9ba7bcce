//! The edge table, and the change-over to its fallback.

use sketch_hash::Seed;
use sketch_primitives::Update;

use super::counters::Counters;
use super::table::{SHARDS, Table};
use super::{Fallback, Layout, Store};
use crate::engines::tuned::{self, Phases};
use crate::recovery::Recovery;
use crate::{Error, solve};

/// The fallback, once it has been allocated.
#[derive(Debug)]
pub(crate) enum Spill {
    /// It has every update, and the table goes on as a uniform sample.
    Sketch(Box<tuned::Sketch>),
    /// A pair's count is its counter plus its entry in the table.
    Counters(Counters),
}

#[derive(Debug)]
pub(crate) struct Sketch {
    layout: Layout,
    seed: Seed,
    pub(crate) table: Table,
    pub(crate) spill: Option<Spill>,
}

impl Sketch {
    pub(crate) fn new(layout: &Layout, seed: Seed) -> Self {
        let table = Table::new(layout.shard_slots, seed.derive("table"));
        Self { layout: layout.clone(), seed, table, spill: None }
    }

    pub(crate) fn bytes(&self) -> u64 {
        let spill = match (&self.spill, &self.layout.fallback) {
            (Some(_), Fallback::Sketch(layout)) => layout.footprint().state,
            (Some(_), Fallback::Counters(layout)) => layout.bytes(),
            _ => 0,
        };
        self.table.bytes() + spill as u64
    }

    /// Adds all of `updates` or none. Their ids, and all earlier ones, are below `id_bound`.
    pub(crate) fn update(&mut self, updates: &[Update], id_bound: u32) -> Result<(), Error> {
        for (number, batch) in updates.chunks(Table::BATCH).enumerate() {
            let start = number * Table::BATCH;
            if self.spill.is_none() {
                if self.table.try_add(batch) {
                    if !self.can_be_solved(id_bound) {
                        self.undo(&updates[..start + batch.len()]);
                        return Err(Error::VerticesNeeded);
                    }
                    continue;
                }
                self.start_spill().inspect_err(|_| self.undo(&updates[..start]))?;
            }
            self.add_spilled(batch);
        }
        Ok(())
    }

    /// With a vertex count, the plan has left room for the solver. Without one, many vertices can
    /// use up the budget before the table is full.
    fn can_be_solved(&self, id_bound: u32) -> bool {
        let Fallback::None { budget } = self.layout.fallback else { return true };
        let solving = solve::least_bytes(id_bound, self.table.len().into());
        u128::from(self.table.bytes()) + solving <= budget.into()
    }

    /// Takes back the latest updates, last first, so that the table passes through states that fit.
    fn undo(&mut self, updates: &[Update]) {
        for batch in updates.rchunks(Table::BATCH) {
            let opposite =
                |&update: &Update| Update { delta: update.delta.wrapping_neg(), ..update };
            self.table.add_sampling(&batch.iter().rev().map(opposite).collect::<Vec<_>>());
        }
    }

    /// Allocates the fallback, and replays the table into it.
    pub(crate) fn start_spill(&mut self) -> Result<(), Error> {
        tracing::info!(edges = self.table.len(), "the edge table is full");
        match &self.layout.fallback {
            Fallback::None { .. } => return Err(Error::VerticesNeeded),
            Fallback::Sketch(layout) => {
                let mut sketch = tuned::Sketch::new(layout, self.seed)?;
                in_batches(
                    |visit| self.table.shards().flatten().for_each(visit),
                    |batch| sketch.update(batch),
                );
                self.spill = Some(Spill::Sketch(sketch.into()));
            }
            Fallback::Counters(layout) => {
                let mut counters = Counters::new(*layout)?;
                // A shard at a time, each pair's count is swapped for its carry.
                for number in 0..SHARDS {
                    let pairs: Vec<Update> =
                        self.table.shards().nth(number).into_iter().flatten().collect();
                    self.undo(&pairs);
                    self.table.add_sampling(&counters.add(&pairs));
                }
                self.spill = Some(Spill::Counters(counters));
            }
        }
        Ok(())
    }

    fn add_spilled(&mut self, batch: &[Update]) {
        match &mut self.spill {
            Some(Spill::Sketch(sketch)) => {
                rayon::join(|| sketch.update(batch), || self.table.add_sampling(batch));
            }
            Some(Spill::Counters(counters)) => self.table.add_sampling(&counters.add(batch)),
            None => self.table.add_sampling(batch),
        }
    }

    pub(crate) fn merge(&mut self, other: &Self, id_bound: u32) -> Result<(), Error> {
        match (&self.layout.fallback, &other.layout.fallback) {
            (Fallback::None { .. }, Fallback::None { .. }) => {}
            (ours, theirs) if ours == theirs => {}
            _ => return Err(Error::Mismatch("layout".into())),
        }
        let Some(spill) = &other.spill else { return self.replay(&other.table, id_bound) };
        if self.spill.is_none() {
            self.start_spill()?;
        }
        match (spill, &mut self.spill) {
            (Spill::Sketch(theirs), Some(Spill::Sketch(ours))) => ours.merge(theirs)?,
            (Spill::Counters(theirs), _) => {
                in_batches(|visit| theirs.for_each(visit), |batch| self.add_spilled(batch));
            }
            _ => return Err(Error::Mismatch("layout".into())),
        }
        self.table.merge(&other.table);
        Ok(())
    }

    /// Adds all of a table that has dropped nothing, or none of it.
    fn replay(&mut self, table: &Table, id_bound: u32) -> Result<(), Error> {
        let pairs = |number| {
            let mut pairs: Vec<Update> = table.shards().nth(number).into_iter().flatten().collect();
            // In slot order they would pile up at one end of a smaller table.
            pairs.sort_unstable_by_key(|pair| (pair.u, pair.v));
            pairs
        };
        for number in 0..SHARDS {
            self.update(&pairs(number), id_bound)
                .inspect_err(|_| (0..number).for_each(|done| self.undo(&pairs(done))))?;
        }
        Ok(())
    }

    pub(crate) fn recover(&mut self, phases: Phases) -> Recovery<'_> {
        let (sketch, counters) = match &mut self.spill {
            Some(Spill::Sketch(sketch)) => (Some(sketch), None),
            Some(Spill::Counters(counters)) => (None, Some(&*counters)),
            None => (None, None),
        };
        let (store, complete) = (Store { table: &self.table, counters }, self.table.is_whole());
        let mut recovery = Recovery { store: Some(store), complete, ..Recovery::default() };
        store.for_each(|pair| recovery.over_deleted.note(pair));
        match sketch {
            Some(sketch) if !complete => sketch.recover(phases, recovery),
            _ => Recovery { too_many_repeats: !complete, ..recovery },
        }
    }
}

/// Gathers what `source` visits into batches for `sink`.
fn in_batches(source: impl FnOnce(&mut dyn FnMut(Update)), mut sink: impl FnMut(&[Update])) {
    let mut batch = Vec::new();
    source(&mut |update| {
        batch.push(update);
        if batch.len() == Table::BATCH / 2 {
            sink(&batch);
            batch.clear();
        }
    });
    sink(&batch);
}

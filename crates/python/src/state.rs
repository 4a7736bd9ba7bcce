//! A sketch, with the small updates that wait to go into it.

use matching::{Sketch, Update};
use pyo3::exceptions::{PyMemoryError, PyValueError};

use crate::columns::Rows;
use crate::errors::{Failure, Result};
use crate::names;

/// The updates in one call to the sketch, which is quickest from 100,000 on.
pub const BATCH: usize = 1 << 17;

/// Each call adds all of its updates or none.
pub struct State {
    sketch: Sketch,
    /// Checked updates that the sketch has yet to see.
    waiting: Vec<Update>,
    /// The most that may wait.
    room: usize,
    takes_raw_ids: bool,
}

impl State {
    pub fn new(sketch: Sketch) -> Result<Self> {
        let takes_raw_ids = names::takes_raw_ids(&sketch)?;
        Ok(Self { room: room(&sketch), sketch, waiting: Vec::new(), takes_raw_ids })
    }

    pub fn updates(&self) -> u64 {
        self.sketch.updates() + self.waiting.len() as u64
    }

    /// Whether `count` updates can be put aside, which takes no pool and no time to speak of.
    pub fn can_defer(&self, count: usize) -> bool {
        self.takes_raw_ids && count <= Rows::FEW && self.waiting.len() + count <= self.room
    }

    /// Puts `count` checked updates aside, and gives their place for the caller to fill.
    pub fn defer(&mut self, count: usize) -> &mut [Update] {
        let start = self.waiting.len();
        self.waiting.resize(start + count, Update::insert(0, 0));
        &mut self.waiting[start..]
    }

    /// The sketch, with every update in it.
    pub fn settled(&mut self) -> Result<&mut Sketch> {
        if !self.waiting.is_empty() {
            self.sketch.update(&self.waiting).map_err(explain)?;
            self.waiting.clear();
            self.note_raw_ids();
        }
        Ok(&mut self.sketch)
    }

    pub fn add(&mut self, rows: &Rows<'_>) -> Result<()> {
        if !self.takes_raw_ids {
            return Err(PyValueError::new_err(
                "this sketch came from a file whose vertex names are not its ids, so update() \
                 would mix them up; add to it with `sketchmatch sketch --resume`",
            )
            .into());
        }
        rows.check()?;
        let sketch = self.settled()?;
        sketch.reserve(rows.length).map_err(explain)?;
        // Without a vertex count any batch may be refused, and only one call is all or nothing.
        let batch = if sketch.plan().vertices().is_some() { BATCH } else { rows.length };
        rows.for_each_batch(batch, |updates| sketch.update(updates).map_err(explain))?;
        if rows.length > 0 {
            self.note_raw_ids();
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &mut Self) -> Result<()> {
        names::merge(self.settled()?, other.settled()?)?;
        self.room = room(&self.sketch);
        self.takes_raw_ids = names::takes_raw_ids(&self.sketch)?;
        Ok(())
    }

    /// A file's record of names covers only the ids that it saw. No record stands for all ids.
    fn note_raw_ids(&mut self) {
        self.sketch.set_names(Vec::new());
        self.room = room(&self.sketch);
    }
}

/// How many updates may wait. An error must come from the call that causes it, so without a
/// vertex count they wait only while the sample is far from full.
fn room(sketch: &Sketch) -> usize {
    /// An edge's two new vertices cost the solver about ten times its place in the sample.
    const SAFE_SHARE: u128 = 16;
    /// Well above the 21 bytes that an update can add.
    const BYTES_PER_UPDATE: u128 = 64;

    if sketch.plan().vertices().is_some() {
        return BATCH;
    }
    let free = (sketch.plan().sketch_bytes() / SAFE_SHARE).saturating_sub(sketch.bytes().into());
    (free / BYTES_PER_UPDATE).min(BATCH as u128) as usize
}

fn explain(error: matching::Error) -> Failure {
    match error {
        matching::Error::VerticesNeeded => PyMemoryError::new_err(
            "the edges no longer fit in a sketch that was made without a vertex count; make it \
             with vertices=N",
        )
        .into(),
        other => other.into(),
    }
}

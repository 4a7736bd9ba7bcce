//! What is counted of a stream, whatever the engine.

use sketch_hash::batch::Backend;
use sketch_primitives::Update;

use crate::Error;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) updates: u64,
    pub(crate) self_loops: u64,
    /// One more than the largest id seen.
    pub(crate) id_bound: u32,
}

/// The first update that lowers the count of a pair.
pub(crate) fn first_deletion(updates: &[Update]) -> Option<&Update> {
    let any_negative = Backend::best().run(
        #[inline(always)]
        || updates.iter().fold(0, |signs, update| signs | update.delta) < 0,
    );
    any_negative.then(|| updates.iter().find(|update| update.delta < 0 && update.u != update.v))?
}

/// Refuses `updates` if one of them deletes.
pub(crate) fn refuse_deletion(updates: &[Update]) -> Result<(), Error> {
    first_deletion(updates).map_or(Ok(()), |&Update { u, v, .. }| Err(Error::Deletion { u, v }))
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

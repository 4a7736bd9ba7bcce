//! A counter for every pair of vertices, for when α is too small for a sketch to pay.

use sketch_primitives::cell::Buffer;
use sketch_primitives::{Edge, Error, Update};

use crate::recovery::Recovery;

/// The whole graph. The counters are 64 bits wide, so that no repeat or over-deletion wraps.
#[derive(Debug)]
pub(crate) struct PairCounters {
    vertices: u32,
    counts: Buffer<i64>,
}

fn pairs_below(vertex: u32) -> u64 {
    u64::from(vertex) * u64::from(vertex.saturating_sub(1)) / 2
}

impl PairCounters {
    pub(crate) fn pairs(vertices: u32) -> u128 {
        pairs_below(vertices).into()
    }

    pub(crate) fn bytes(vertices: u32) -> u128 {
        Self::pairs(vertices) * size_of::<i64>() as u128
    }

    pub(crate) fn new(vertices: u32) -> Result<Self, Error> {
        Ok(Self { vertices, counts: Buffer::zeroed(pairs_below(vertices))? })
    }

    pub(crate) fn update(&mut self, updates: &[Update]) {
        for update in updates.iter().filter(|update| update.u != update.v) {
            let (low, high) = update.edge().ends();
            let count = &mut self.counts[pairs_below(high) as usize + low as usize];
            *count = count.wrapping_add(update.delta.into());
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) -> Result<(), Error> {
        Error::check_same("parameters", self.vertices, other.vertices)?;
        for (own, &other) in self.counts.iter_mut().zip(other.counts.iter()) {
            *own = own.wrapping_add(other);
        }
        Ok(())
    }

    pub(crate) fn recover(&self) -> Recovery<'static> {
        let mut recovery = Recovery { complete: true, ..Recovery::default() };
        let pairs = (0..self.vertices).flat_map(|high| (0..high).map(move |low| (low, high)));
        for ((low, high), &count) in pairs.zip(self.counts.iter()) {
            match count {
                1.. => recovery.listed.push(Edge::new(low, high)),
                0 => {}
                _ => recovery.over_deleted.note(Update::delete(low, high)),
            }
        }
        recovery
    }
}

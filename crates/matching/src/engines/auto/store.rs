//! Reading the exact counts that `auto` holds.

use sketch_primitives::Update;

use super::counters::Counters;
use super::table::Table;

/// The edge table, and the counters whose carries it holds, if any.
#[derive(Clone, Copy)]
pub(crate) struct Store<'a> {
    pub(super) table: &'a Table,
    pub(super) counters: Option<&'a Counters>,
}

impl Store<'_> {
    /// Visits each pair whose net count is known and is not zero.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Update)) {
        let pairs = self.table.shards().flatten();
        let Some(counters) = self.counters else { return pairs.for_each(visit) };
        for carry in pairs {
            visit(Update {
                delta: carry.delta.wrapping_add(counters.get(carry.u, carry.v)),
                ..carry
            });
        }
        let no_carries = self.table.len() == 0 && self.table.is_whole();
        counters.for_each(|pair| {
            if no_carries || self.table.get(pair.u, pair.v) == Some(0) {
                visit(pair);
            }
        });
    }

    /// No more pairs than this are visited.
    pub(crate) fn pair_limit(&self) -> u64 {
        self.counters.map_or(self.table.len(), Counters::pairs)
    }
}

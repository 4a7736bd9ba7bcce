//! The edges that are carried from pass to pass, and their solution.

use std::cmp::Reverse;

use weighted::{Duals, Solution, Solver};

use super::sample::Entry;
use crate::Error;

/// Edges of the graph, in ascending order. An entry's count is the last pass that found its edge
/// undervalued, or zero.
#[derive(Debug, Default)]
pub(super) struct Known(Vec<Entry>);

impl Known {
    /// Solves the known and the `found` edges together, and keeps at most `room` of them.
    pub(super) fn extend(
        &mut self,
        mut found: Vec<Entry>,
        solver: Solver<'_>,
        room: usize,
    ) -> Result<Solution, Error> {
        found.sort_unstable_by_key(|entry| entry.edge);
        found.dedup_by_key(|entry| entry.edge);
        let mut known = self.0.iter().peekable();
        found.retain(|entry| {
            while known.next_if(|known| known.edge < entry.edge).is_some() {}
            known.peek().is_none_or(|known| known.edge != entry.edge)
        });
        found.shrink_to_fit();
        let solution = solver.solve(self.0.iter().chain(&found).map(|entry| entry.edge))?;
        found.reserve_exact(self.0.len());
        found.extend(std::mem::take(&mut self.0));
        self.0 = keep_best(found, &solution, room);
        Ok(solution)
    }
}

/// Keeps the matching, then the edges that have been undervalued, and then the tightest.
///
/// An edge that moved the duals once is likely to do it again if it is forgotten. Such edges get at
/// most three quarters of the room, since the duals rest on the tight ones.
fn keep_best(mut entries: Vec<Entry>, solution: &Solution, room: usize) -> Vec<Entry> {
    if entries.len() > room {
        let matching = solution.edges();
        entries.retain(|entry| matching.binary_search(&entry.edge).is_err());
        let room = room - matching.len();
        let duals: &Duals = solution.duals();
        let by_slack = |entry: &Entry| (duals.slack(entry.edge), Reverse(entry.count));
        let proven = entries.iter().filter(|entry| entry.count > 0).count().min(room * 3 / 4);
        entries.select_nth_unstable_by_key(proven, |entry| (entry.count == 0, by_slack(entry)));
        entries[proven..].select_nth_unstable_by_key(room - proven, by_slack);
        entries.truncate(room);
        entries.extend(matching.iter().map(|&edge| Entry { edge, count: 0 }));
        entries.shrink_to_fit();
    }
    entries.sort_unstable_by_key(|entry| entry.edge);
    entries
}

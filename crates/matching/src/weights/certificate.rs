//! Duals in the stream's ids.

use weighted::Duals;

/// Dual values that prove a weighted matching best. All are doubled, which makes them integers.
///
/// An edge's gain is its weight, negated under [`Objective::Cheapest`](crate::Objective), plus the
/// bonus. The values of its ends and of the sets that hold both add up to at least twice that.
/// `docs/cli.md` lists all that a checker must test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedCertificate {
    duals: Duals,
    /// The stream's id for each of the solver's, if they differ.
    ids: Option<Vec<u32>>,
    /// The vertices that are in a set, in order of their innermost one.
    members: Vec<u32>,
    /// Where each set starts in `members`, and where the last one ends.
    starts: Vec<u32>,
}

/// A set of an odd number of vertices: its own, and those of all the sets within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OddSet<'a> {
    /// The dual value, which is positive.
    pub value: i128,
    /// The position of the smallest set around this one, which comes earlier.
    pub parent: Option<u32>,
    /// The members that are in no smaller set.
    pub vertices: &'a [u32],
}

impl WeightedCertificate {
    pub(super) fn new(duals: Duals, ids: Option<Vec<u32>>) -> Self {
        let name = |vertex: u32| ids.as_ref().map_or(vertex, |ids| ids[vertex as usize]);
        let placed = |vertex| Some((duals.innermost_set(vertex)?, name(vertex)));
        let mut places: Vec<(u32, u32)> = (0..duals.vertex_count()).filter_map(placed).collect();
        places.sort_unstable();
        let start = |set| places.partition_point(|&(home, _)| home < set) as u32;
        let starts = (0..=duals.sets().len() as u32).map(start).collect();
        Self { members: places.iter().map(|&(_, vertex)| vertex).collect(), starts, duals, ids }
    }

    /// What every edge gains beside its weight, so that more edges always gain more. It is zero
    /// under [`Objective::Heaviest`](crate::Objective).
    #[must_use]
    pub fn bonus(&self) -> i128 {
        self.duals.bonus()
    }

    /// The vertices whose value is not zero, in ascending order, with their values.
    pub fn vertices(&self) -> impl Iterator<Item = (u32, i128)> {
        let name = |vertex: u32| self.ids.as_ref().map_or(vertex, |ids| ids[vertex as usize]);
        let all = (0..self.duals.vertex_count()).map(move |v| (name(v), self.duals.value(v)));
        all.filter(|&(_, value)| value > 0)
    }

    /// The odd sets, each after its parent.
    pub fn sets(&self) -> impl Iterator<Item = OddSet<'_>> {
        self.duals.sets().zip(self.starts.windows(2)).map(|(set, span)| OddSet {
            value: set.value,
            parent: set.parent,
            vertices: &self.members[span[0] as usize..span[1] as usize],
        })
    }
}

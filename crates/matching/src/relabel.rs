//! Dense ids for the vertices that some edges touch, when those are few.

use bitvec::vec::BitVec;
use rayon::prelude::*;

use crate::recovery::Recovery;

/// An order-preserving map from the graph's ids to `0..count`.
pub(crate) enum Relabel {
    Same(u32),
    Ranked(Vec<u32>),
}

impl Relabel {
    /// The map for the recovered edges. Its count is at most twice theirs.
    pub(crate) fn new(vertices: u32, recovery: &Recovery) -> Self {
        if 2 * recovery.edge_limit() >= vertices.into() {
            return Self::Same(vertices);
        }
        Ends::new(vertices, recovery.edge_limit(), |visit| recovery.for_each(visit)).into()
    }

    pub(crate) fn bytes(&self) -> u64 {
        match self {
            Self::Same(_) => 0,
            Self::Ranked(ids) => size_of_val(&**ids) as u64,
        }
    }

    pub(crate) fn count(&self) -> u32 {
        match self {
            Self::Same(count) => *count,
            Self::Ranked(ids) => ids.len() as u32,
        }
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> Option<u32> {
        match self {
            Self::Same(_) => Some(id),
            Self::Ranked(ids) => ids.binary_search(&id).ok().map(|rank| rank as u32),
        }
    }

    /// The dense id of a vertex that has one.
    #[inline]
    pub(crate) fn dense(&self, id: u32) -> u32 {
        self.get(id).unwrap_or(u32::MAX)
    }

    #[inline]
    pub(crate) fn original(&self, dense: u32) -> u32 {
        match self {
            Self::Same(_) => dense,
            Self::Ranked(ids) => ids[dense as usize],
        }
    }

    /// Replaces `ends`, which all have dense ids, with those. It takes up to 4 more bytes for each
    /// dense id, for an index that leaves a search only a few steps.
    pub(crate) fn apply(&self, ends: &mut [u32]) {
        let Self::Ranked(ids) = self else { return };
        let Some(&last) = ids.last() else { return };
        let shift = (last as usize / ids.len() + 1).next_power_of_two().ilog2();
        let range_of = |id: u32| (u64::from(id) >> shift) as usize;
        let mut starts = vec![0; range_of(last) + 2];
        ids.iter().for_each(|&id| starts[range_of(id) + 1] += 1);
        (1..starts.len()).for_each(|range| starts[range] += starts[range - 1]);
        ends.par_iter_mut().for_each(|end| {
            let [start, stop]: [u32; 2] = [0, 1].map(|next| starts[range_of(*end) + next]);
            let near = &ids[start as usize..stop as usize];
            *end = start + near.partition_point(|id| id < end) as u32;
        });
    }

    /// The inverse of [`Self::apply`].
    pub(crate) fn undo(&self, ends: &mut [u32]) {
        if let Self::Ranked(ids) = self {
            ends.par_iter_mut().for_each(|end| *end = ids[*end as usize]);
        }
    }
}

/// The vertices that some edges touch, in whichever form is smaller.
pub(crate) enum Ends {
    Bits(BitVec),
    Sorted(Vec<u32>),
}

impl Ends {
    /// `edges` passes at most `limit` edges to its argument.
    pub(crate) fn new(
        vertices: u32,
        limit: u64,
        edges: impl FnOnce(&mut dyn FnMut(u32, u32)),
    ) -> Self {
        if u64::from(vertices) / 8 <= 8 * limit {
            let mut bits = BitVec::repeat(false, vertices as usize);
            edges(&mut |u, v| [u, v].into_iter().for_each(|end| bits.set(end as usize, true)));
            return Self::Bits(bits);
        }
        let mut ids = Vec::with_capacity(2 * limit as usize);
        edges(&mut |u, v| ids.extend([u, v]));
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self::Sorted(ids)
    }

    pub(crate) fn contains(&self, id: u32) -> bool {
        match self {
            Self::Bits(bits) => bits[id as usize],
            Self::Sorted(ids) => ids.binary_search(&id).is_ok(),
        }
    }
}

impl From<Ends> for Relabel {
    fn from(ends: Ends) -> Self {
        Self::Ranked(match ends {
            Ends::Bits(bits) => bits.iter_ones().map(|id| id as u32).collect(),
            Ends::Sorted(ids) => ids,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn applying_gives_each_id_its_rank(
            ids in prop::collection::btree_set(prop_oneof![0..50_u32, 0..5000_u32], 0..60),
            last in prop::option::of(prop_oneof![Just(u32::MAX), 5000..u32::MAX]),
        ) {
            let ids: Vec<u32> = ids.into_iter().chain(last).collect();
            let (relabel, mut ends) = (Relabel::Ranked(ids.clone()), ids.clone());
            relabel.apply(&mut ends);
            prop_assert!(ends.iter().copied().eq(0..relabel.count()));
            relabel.undo(&mut ends);
            prop_assert_eq!(ends, ids);
        }
    }
}

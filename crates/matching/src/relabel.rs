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

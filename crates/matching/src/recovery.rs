//! What an engine knows about the graph once the stream has ended.

use bitvec::vec::BitVec;
use mos::tuned::Peeled;
use sketch_primitives::{Edge, Update};

use crate::Warning;

/// Edges are handed to the solver this many at a time, which stays in L1.
const BATCH: usize = 2048;

/// The pairs with a negative net count that have been seen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OverDeleted {
    pairs: u64,
    smallest: Option<Edge>,
}

impl OverDeleted {
    /// At least one pair, which cannot be named.
    pub(crate) const HIDDEN: Self = Self { pairs: 1, smallest: None };

    pub(crate) fn note(&mut self, pair: Update) {
        if pair.delta < 0 {
            self.pairs += 1;
            self.smallest = Some(self.smallest.map_or(pair.edge(), |edge| edge.min(pair.edge())));
        }
    }

    /// Two samples may overlap, so only the larger count is certain.
    pub(crate) fn or(self, other: Self) -> Self {
        let smallest = self.smallest.into_iter().chain(other.smallest).min();
        Self { pairs: self.pairs.max(other.pairs), smallest }
    }

    pub(crate) fn any(self) -> bool {
        self.pairs > 0
    }

    pub(crate) fn warning(self) -> Option<Warning> {
        let named = |example| Warning::OverDeleted { pairs: self.pairs, example };
        self.any().then(|| self.smallest.map_or(Warning::HiddenOverDeletion, named))
    }
}

/// Edges that are read where they lie.
pub(crate) trait Store: Sync {
    fn for_each(&self, visit: &mut dyn FnMut(u32, u32));

    /// No more edges than this are visited.
    fn edge_limit(&self) -> u64;
}

/// Real edges from up to three places. They may overlap.
#[derive(Default)]
pub(crate) struct Recovery<'a> {
    pub(crate) store: Option<&'a dyn Store>,
    /// The tuned sketch's first phase, which also tells which vertices are fully known.
    pub(crate) peeled: Option<Peeled>,
    pub(crate) listed: Vec<Edge>,
    /// Whether these are all the edges.
    pub(crate) complete: bool,
    pub(crate) over_deleted: OverDeleted,
    pub(crate) too_many_repeats: bool,
}

impl Recovery<'_> {
    pub(crate) fn for_each(&self, mut visit: impl FnMut(u32, u32)) {
        self.for_each_checked(&mut visit);
        self.listed.iter().for_each(|edge| visit(edge.ends().0, edge.ends().1));
    }

    /// Visits the edges that are real even if some pair is over-deleted.
    pub(crate) fn for_each_checked(&self, mut visit: impl FnMut(u32, u32)) {
        self.store.iter().for_each(|store| store.for_each(&mut visit));
        let peeled = self.peeled.iter().flat_map(Peeled::edges);
        peeled.filter(|pair| pair.delta > 0).for_each(|pair| visit(pair.u, pair.v));
    }

    /// The listed edges that are known from nowhere else, in ascending order.
    pub(crate) fn unchecked(&self) -> Vec<Edge> {
        let mut listed = self.listed.clone();
        listed.sort_unstable();
        listed.dedup();
        let mut is_checked = BitVec::<usize>::repeat(false, listed.len());
        if !listed.is_empty() {
            self.for_each_checked(|u, v| {
                listed
                    .binary_search(&Edge::new(u, v))
                    .into_iter()
                    .for_each(|at| is_checked.set(at, true));
            });
        }
        is_checked.iter_zeros().map(|at| listed[at]).collect()
    }

    /// Passes the edges to `visit` in batches, with each id put through `rename`.
    pub(crate) fn for_each_batch(
        &self,
        rename: impl Fn(u32) -> u32,
        mut visit: impl FnMut(&[(u32, u32)]),
    ) {
        let mut batch = Vec::with_capacity(BATCH);
        self.for_each(|u, v| {
            batch.push((rename(u), rename(v)));
            if batch.len() == BATCH {
                visit(&batch);
                batch.clear();
            }
        });
        visit(&batch);
    }

    /// A bit for each of `count` renamed vertices: whether a recovered edge touches it.
    pub(crate) fn touched(&self, count: u32, rename: impl Fn(u32) -> u32) -> BitVec {
        let mut touched = BitVec::repeat(false, count as usize);
        self.for_each(|u, v| {
            [u, v].into_iter().for_each(|end| touched.set(rename(end) as usize, true))
        });
        touched
    }

    /// No more edges than this are visited.
    pub(crate) fn edge_limit(&self) -> u64 {
        let peeled = self.peeled.as_ref().map_or(0, |peeled| peeled.edges().len());
        self.store.map_or(0, Store::edge_limit) + (peeled + self.listed.len()) as u64
    }

    /// The memory that the lists take.
    pub(crate) fn bytes(&self) -> u64 {
        let peeled = self.peeled.as_ref().map_or(0, |peeled| size_of_val(peeled.edges()));
        (peeled + size_of_val(&*self.listed)) as u64
    }

    /// Whether `vertex` may have an edge that was not recovered.
    pub(crate) fn is_open(&self, vertex: u32) -> bool {
        !self.complete && self.peeled.as_ref().is_none_or(|peeled| peeled.is_open(vertex))
    }

    /// Whether the stream was one for which the plan's α holds.
    pub(crate) fn promise_kept(&self) -> bool {
        !self.over_deleted.any() && !self.too_many_repeats
    }
}

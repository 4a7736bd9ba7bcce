//! The greedy loop's matching, for as long as the stream has deleted nothing.

use sketch_hash::batch::{ones, those};
use sketch_primitives::{Edge, Update};

use crate::tally::first_deletion;

/// A matching, and a set of vertices that every edge so far touches.
///
/// Until two are merged, the set is just the matched vertices, which proves α = 2.
#[derive(Debug)]
pub(crate) struct Greedy {
    pub(crate) edges: Vec<Edge>,
    /// A bit for each vertex.
    pub(crate) cover: Vec<u8>,
}

impl Greedy {
    pub(crate) fn new(vertices: u32) -> Self {
        Self { edges: Vec::new(), cover: vec![0; vertices.div_ceil(8) as usize] }
    }

    pub(super) fn most_bytes(vertices: u32) -> u64 {
        u64::from(vertices) * 4 + u64::from(vertices.div_ceil(8))
    }

    pub(super) fn bytes(&self) -> u64 {
        (size_of_val(&*self.edges) + self.cover.len()) as u64
    }

    #[inline(always)]
    pub(super) fn covers(&self, vertex: u32) -> bool {
        self.cover[vertex as usize / 8] >> (vertex % 8) & 1 == 1
    }

    /// Adds `updates` to a matching, or ends it if one of them deletes.
    pub(crate) fn follow(greedy: &mut Option<Self>, updates: &[Update]) {
        greedy.take_if(|_| first_deletion(updates).is_some());
        greedy.iter_mut().for_each(|greedy| greedy.update(updates));
    }

    /// The ids must be in range, and no update may delete.
    pub(crate) fn update(&mut self, updates: &[Update]) {
        for block in updates.chunks(64) {
            // One end rules out most updates, and a block's lookups do not wait for each other.
            for index in ones(those(block, |update| !self.covers(update.u))) {
                let Update { u, v, delta } = block[index];
                if !self.covers(u) & !self.covers(v) && u != v && delta > 0 {
                    self.cover[u as usize / 8] |= 1 << (u % 8);
                    self.cover[v as usize / 8] |= 1 << (v % 8);
                    self.edges.push(Edge::new(u, v));
                }
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (u, v) in other.edges.iter().map(|edge| edge.ends()) {
            self.update(&[Update::insert(u, v)]);
        }
        self.add_cover(&other.cover);
    }

    pub(crate) fn add_cover(&mut self, cover: &[u8]) {
        self.cover.iter_mut().zip(cover).for_each(|(ours, theirs)| *ours |= theirs);
    }
}

//! A good matching in 8 bytes a vertex, for budgets that have no room for the exact solver.
//!
//! It grows Edmonds' alternating trees by sweeps over the list of edges, and ignores blossoms. So it
//! finds most short augmenting paths, and proves nothing.

use sketch_primitives::Edge;

const NONE: u32 = u32::MAX;
const ODD: u32 = u32::MAX - 1;
/// The sweeps in each phase. All trees start afresh in a phase, so later ones find longer paths.
const SWEEPS: [u32; 4] = [1, 2, 3, 4];
/// A tree grows no deeper than this, which bounds the walk to its root.
const DEPTH: u32 = 8;

struct Forest {
    mates: Vec<u32>,
    /// For an even vertex, the even one above it, or itself for a root. Else `ODD`, or `NONE`.
    above: Vec<u32>,
}

/// A matching in ascending order that matches every vertex that `start` does.
pub(super) fn grow(edges: &[[u32; 2]], start: &[Edge], vertices: u32) -> Vec<Edge> {
    let mut mates = vec![NONE; vertices as usize];
    for (u, v) in start.iter().map(|edge| edge.ends()) {
        (mates[u as usize], mates[v as usize]) = (v, u);
    }
    let mut forest = Forest { mates, above: vec![NONE; vertices as usize] };
    for sweeps in SWEEPS {
        for ((above, &mate), vertex) in forest.above.iter_mut().zip(&forest.mates).zip(0..) {
            *above = if mate == NONE { vertex } else { NONE };
        }
        for _ in 0..sweeps {
            edges.iter().for_each(|&[u, v]| forest.scan(u, v));
        }
    }
    drop(forest.above);
    let pairs = (0..).zip(&forest.mates).filter(|&(u, &v)| u < v && v != NONE);
    let mut matching = Vec::with_capacity(pairs.clone().count());
    matching.extend(pairs.map(|(u, &v)| Edge::new(u, v)));
    matching
}

impl Forest {
    #[inline]
    fn scan(&mut self, u: u32, v: u32) {
        let labels = [self.above[u as usize], self.above[v as usize]];
        let (even, other) = if labels[0] < labels[1] { (u, v) } else { (v, u) };
        let (low, high) = (labels[0].min(labels[1]), labels[0].max(labels[1]));
        if (low >= ODD) | (high == ODD) {
            return;
        }
        let Some(root) = self.live_root(even) else { return };
        if high == NONE {
            self.above[other as usize] = ODD;
            self.above[self.mates[other as usize] as usize] = even;
        } else if self.live_root(other).is_some_and(|other| other != root) {
            self.flip(u, v);
            self.flip(v, u);
        }
    }

    /// The root above an even vertex, if it is near and still unmatched.
    fn live_root(&self, mut vertex: u32) -> Option<u32> {
        for _ in 0..DEPTH {
            if self.above[vertex as usize] == vertex {
                return (self.mates[vertex as usize] == NONE).then_some(vertex);
            }
            vertex = self.above[vertex as usize];
        }
        None
    }

    /// Matches an even vertex to `mate`, and flips the path from it to its root.
    fn flip(&mut self, mut even: u32, mut mate: u32) {
        loop {
            let odd = std::mem::replace(&mut self.mates[even as usize], mate);
            if odd == NONE {
                return;
            }
            (even, mate) = (self.above[even as usize], odd);
            self.mates[odd as usize] = even;
        }
    }
}

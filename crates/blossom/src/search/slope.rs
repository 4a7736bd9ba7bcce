//! Many long augmenting paths at once, after Hopcroft and Karp.
//!
//! Where long paths share a passage, a few trees crowd the others out of it, and a phase finds few
//! paths. Here a vertex has a depth and no tree, so a path may run down to any unmatched vertex. This
//! is blind to blossoms, and proves nothing.

use std::collections::VecDeque;

use crate::graph::{Graph, NONE};
use crate::prefetch::prefetch;

/// The depth of an odd vertex, and of an even one that a descent has met. It is above all others.
const CLOSED: u32 = u32::MAX - 1;

/// Augments along disjoint paths, and says how many. `scratch` is empty before and after.
pub(super) fn augment(
    graph: &Graph,
    mates: &mut [u32],
    scratch: &mut VecDeque<(u32, u32)>,
) -> usize {
    let mut slope = Slope { graph, depths: vec![NONE; mates.len()], mates, path: scratch };
    let ridge = slope.climb();
    let found = ridge.into_iter().filter(|&vertex| slope.cross(vertex)).count();
    scratch.clear();
    found
}

struct Slope<'a> {
    graph: &'a Graph,
    mates: &'a mut [u32],
    /// For an even vertex, the matched edges between it and the nearest unmatched vertex.
    depths: Vec<u32>,
    /// Even vertices, with the position of the next neighbour of the mate to try.
    path: &'a mut VecDeque<(u32, u32)>,
}

impl Slope<'_> {
    /// Sets the depths, and lists the even vertices that have an even neighbour, the lowest first.
    fn climb(&mut self) -> Vec<u32> {
        let Self { graph, mates, depths, path: queue } = self;
        queue.extend(
            (0..graph.vertex_count()).filter(|&it| mates[it as usize] == NONE).map(|it| (it, 0)),
        );
        queue.iter().for_each(|&(root, _)| depths[root as usize] = 0);
        let mut ridge = Vec::with_capacity(mates.len());
        while let Some((vertex, depth)) = queue.pop_front() {
            queue.get(15).inspect(|later| graph.prefetch_offset(later.0));
            queue.get(10).inspect(|later| graph.prefetch_neighbours(later.0));
            if let Some(&(soon, _)) = queue.get(5) {
                graph.window::<8>(soon).into_iter().for_each(|other| {
                    prefetch(depths, other);
                    prefetch(mates, other)
                });
            }
            let mut is_on_ridge = false;
            for &other in graph.neighbours(vertex) {
                is_on_ridge |= depths[other as usize] < CLOSED;
                if depths[other as usize] == NONE {
                    let even = mates[other as usize];
                    (depths[other as usize], depths[even as usize]) = (CLOSED, depth + 1);
                    queue.push_back((even, depth + 1));
                }
            }
            ridge.extend(is_on_ridge.then_some(vertex));
        }
        ridge
    }

    /// Augments through `vertex` and an even neighbour, if both can descend.
    fn cross(&mut self, vertex: u32) -> bool {
        let neighbours = self.graph.neighbours(vertex);
        self.path.clear();
        if neighbours.iter().all(|&it| self.depths[it as usize] >= CLOSED) || !self.descend(vertex)
        {
            return false;
        }
        let first_length = self.path.len();
        let Some(&other) = neighbours.iter().find(|&&other| self.descend(other)) else {
            return false;
        };
        for side in [0..first_length, first_length..self.path.len()] {
            for index in side.skip(1).rev() {
                let (lower, odd) =
                    (self.path[index].0, self.mates[self.path[index - 1].0 as usize]);
                (self.mates[lower as usize], self.mates[odd as usize]) = (odd, lower);
            }
        }
        (self.mates[vertex as usize], self.mates[other as usize]) = (other, vertex);
        true
    }

    /// Appends an alternating path down from `top` to an unmatched vertex, if there is one. Every
    /// vertex that it meets is closed to later descents.
    fn descend(&mut self, top: u32) -> bool {
        let (start, top_depth) = (self.path.len(), self.depths[top as usize]);
        if top_depth >= CLOSED {
            return false;
        }
        self.depths[top as usize] = CLOSED;
        self.path.push_back((top, 0));
        while let Some(steps) = self.path.len().checked_sub(start + 1) {
            let Some(lower_depth) = (top_depth - steps as u32).checked_sub(1) else { return true };
            let (vertex, tried) = &mut self.path[start + steps];
            let rest = &self.graph.neighbours(self.mates[*vertex as usize])[*tried as usize..];
            match rest.iter().position(|&other| self.depths[other as usize] == lower_depth) {
                Some(index) => {
                    *tried += index as u32 + 1;
                    self.depths[rest[index] as usize] = CLOSED;
                    self.path.push_back((rest[index], 0));
                }
                None => _ = self.path.pop_back(),
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_call_takes_all_paths_through_a_shared_passage() {
        // Layers are matched in twos, but for the first and last. All other neighbours are joined.
        let (width, layers) = (5, 12);
        let count = width * layers;
        let is_matched = |u: u32| (u / width) % 2 == 1;
        let next = |u: u32| (0..width).map(move |at| (u, (u / width + 1) * width + at));
        let edges = (0..count - width).flat_map(next);
        let edges = edges.filter(|&(u, v)| !is_matched(u) || v == u + width);
        let graph = Graph::from_edges(count, edges).unwrap();
        let mut mates = vec![NONE; count as usize];
        for u in (0..count - width).filter(|&u| is_matched(u)) {
            (mates[u as usize], mates[(u + width) as usize]) = (u + width, u);
        }

        assert_eq!(augment(&graph, &mut mates, &mut VecDeque::new()), width as usize);
        for (&mate, vertex) in mates.iter().zip(0..) {
            assert!(graph.neighbours(vertex).contains(&mate) && mates[mate as usize] == vertex);
        }
    }
}

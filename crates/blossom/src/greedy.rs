//! The Karp-Sipser heuristic, which leaves the exact search little to do.

use crate::graph::{Graph, NONE};
use crate::prefetch::prefetch;

/// Extends `mates` to a maximal matching.
///
/// A vertex with one unmatched neighbour takes it, which is never a mistake. When there is no
/// such vertex, one whose degree has just fallen to two, or else the next unmatched one, takes its
/// neighbour of least degree. So the matching grows along a front instead of in patches that do
/// not fit together, which matters in grids and chains.
pub(crate) fn extend(graph: &Graph, mates: &mut [u32]) {
    let mut greedy = Greedy::new(graph, mates);
    for vertex in 0..graph.vertex_count() {
        loop {
            while let Some(next) = greedy.most_urgent() {
                greedy.match_to_sparsest(next);
            }
            if greedy.degrees[vertex as usize] == 0 {
                break;
            }
            greedy.match_to_sparsest(vertex);
        }
    }
}

struct Greedy<'a> {
    graph: &'a Graph,
    mates: &'a mut [u32],
    /// The number of unmatched neighbours of an unmatched vertex, and zero for a matched one.
    degrees: Vec<u32>,
    /// Each vertex enters once at most, when its degree is one.
    leaves: Vec<u32>,
    leaves_done: usize,
    /// Each vertex enters once at most, when its degree falls to two.
    frontier: Vec<u32>,
}

impl<'a> Greedy<'a> {
    fn new(graph: &'a Graph, mates: &'a mut [u32]) -> Self {
        let is_free = |vertex: u32| mates[vertex as usize] == NONE;
        let all_free = (0..graph.vertex_count()).all(is_free);
        let degree = |vertex| match graph.neighbours(vertex) {
            list if all_free => list.len() as u32,
            list if is_free(vertex) => list.iter().filter(|&&other| is_free(other)).count() as u32,
            _ => 0,
        };
        let degrees: Vec<u32> = (0..graph.vertex_count()).map(degree).collect();
        let mut leaves = Vec::with_capacity(degrees.len());
        leaves.extend((0..graph.vertex_count()).filter(|&vertex| degrees[vertex as usize] == 1));
        let frontier = Vec::with_capacity(degrees.len());
        Self { graph, mates, degrees, leaves, leaves_done: 0, frontier }
    }

    #[inline]
    fn most_urgent(&mut self) -> Option<u32> {
        let waiting = &self.leaves[self.leaves_done..];
        let Some(&leaf) = waiting.first() else {
            return self.frontier.pop();
        };
        if let Some(&later) = waiting.get(12) {
            self.graph.prefetch_offset(later);
        }
        if let Some(&later) = waiting.get(8) {
            self.graph.prefetch_neighbours(later);
        }
        if let Some(&later) = waiting.get(4) {
            self.prefetch_around(later);
        }
        if let Some(&soon) = waiting.get(2)
            && self.degrees[soon as usize] == 1
            && let Some(&mate) =
                self.graph.neighbours(soon).iter().find(|&&other| self.degrees[other as usize] != 0)
        {
            self.graph.prefetch_neighbours(mate);
            [soon, mate].into_iter().for_each(|end| prefetch(self.mates, end));
        }
        self.leaves_done += 1;
        Some(leaf)
    }

    /// Prepares for matching or withdrawing a vertex. Long lists hide their own latency.
    #[inline]
    fn prefetch_around(&self, vertex: u32) {
        for &other in self.graph.neighbours(vertex).iter().take(8) {
            prefetch(&self.degrees, other);
            self.graph.prefetch_offset(other);
        }
    }

    #[inline]
    fn match_to_sparsest(&mut self, vertex: u32) {
        if self.degrees[vertex as usize] == 0 {
            return;
        }
        // Subtracting one sends the matched neighbours, at zero, to the back.
        let rank = |other: &u32| self.degrees[*other as usize].wrapping_sub(1);
        let Some(mate) = self.graph.neighbours(vertex).iter().copied().min_by_key(rank) else {
            return;
        };
        self.mates[vertex as usize] = mate;
        self.mates[mate as usize] = vertex;
        self.prefetch_around(vertex);
        self.prefetch_around(mate);
        let degrees = [vertex, mate].map(|end| std::mem::take(&mut self.degrees[end as usize]));
        for (end, degree) in [vertex, mate].into_iter().zip(degrees) {
            if degree > 1 {
                self.withdraw(end);
            }
        }
    }

    /// Takes a newly matched vertex out of its neighbours' degrees.
    #[inline]
    fn withdraw(&mut self, vertex: u32) {
        for &other in self.graph.neighbours(vertex) {
            let degree = &mut self.degrees[other as usize];
            *degree = degree.saturating_sub(1);
            if *degree == 1 {
                self.leaves.push(other);
            } else if *degree == 2 {
                self.frontier.push(other);
            }
        }
    }
}

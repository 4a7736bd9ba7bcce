//! Adjacency lists with weights.

use crate::Edge;
use crate::prefetch::prefetch;
use crate::value::Value;

/// No vertex, node or set.
pub(crate) const NONE: u32 = u32::MAX;

/// One direction of an edge.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Arc {
    /// Twice the signed weight. With twice the bonus, that is what the duals must cover.
    worth: i64,
    head: u32,
}

impl Arc {
    #[inline(always)]
    pub(crate) fn head(self) -> usize {
        self.head as usize
    }

    #[inline(always)]
    pub(crate) fn worth<V: Value>(self) -> V {
        V::from(self.worth)
    }
}

pub(crate) struct Graph {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Graph {
    /// The edges must be in range, no loops, and have their sign applied.
    pub(crate) fn new(vertex_count: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let mut starts = vec![0_u32; vertex_count + 1];
        edges.clone().for_each(|edge| {
            starts[edge.u as usize] += 1;
            starts[edge.v as usize] += 1;
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut arcs = vec![Arc::default(); total as usize];
        edges.for_each(|edge| {
            for (tail, head) in [(edge.u, edge.v), (edge.v, edge.u)] {
                let start = &mut starts[tail as usize];
                *start -= 1;
                arcs[*start as usize] = Arc { worth: 2 * edge.weight, head };
            }
        });
        Self { starts, arcs }
    }

    pub(crate) fn change_worths(&mut self, change: impl Fn(i64) -> i64) {
        self.arcs.iter_mut().for_each(|arc| arc.worth = change(arc.worth));
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline(always)]
    pub(crate) fn arcs(&self, vertex: usize) -> &[Arc] {
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    #[inline(always)]
    pub(crate) fn prefetch_start(&self, vertex: usize) {
        prefetch(&self.starts, vertex);
    }

    #[inline(always)]
    pub(crate) fn prefetch_arcs(&self, vertex: usize) {
        let start = self.starts[vertex] as usize;
        prefetch(&self.arcs, start);
        prefetch(&self.arcs, start + 5);
    }

    /// The worth of the best edge between two vertices.
    pub(crate) fn worth(&self, u: usize, v: usize) -> Option<i64> {
        self.arcs(u).iter().filter(|arc| arc.head() == v).map(|arc| arc.worth).max()
    }
}

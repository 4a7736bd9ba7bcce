//! The Gallai-Edmonds decomposition, which proves a matching maximum.

use rayon::prelude::*;

use crate::prefetch::prefetch;

/// The vertices that are asked which part is commonest. A wrong answer costs only time.
const VOTERS: usize = 1 << 12;

/// A vertex's part in the Gallai-Edmonds decomposition. It is the same for every maximum matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// D: some maximum matching leaves the vertex unmatched.
    Avoidable,
    /// A: not avoidable, but next to a vertex that is. These form the Tutte-Berge set.
    Barrier,
    /// C: all the others. Every maximum matching pairs them among themselves.
    Saturated,
}

/// The Gallai-Edmonds decomposition of a graph.
///
/// Without the barrier, the avoidable vertices fall into components of odd size. Each of these
/// leaves a vertex unmatched unless a barrier vertex takes it, which bounds every matching.
///
/// [`solve_pairs`](crate::solve_pairs) and [`Refiner::with_edges`](crate::Refiner::with_edges) save
/// time with a coarser one, in which one component may take in vertices of any class. Its bound and
/// its violating edges mean the same.
///
/// An id beyond the vertex count is treated as an isolated vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    /// For each vertex the name of its component, or one of the two markers.
    parts: Vec<u32>,
    bound: usize,
}

impl Certificate {
    pub(crate) const SATURATED: u32 = u32::MAX;
    pub(crate) const BARRIER: u32 = u32::MAX - 1;

    pub(crate) fn new(parts: Vec<u32>) -> Self {
        let barrier_size = parts.iter().filter(|&&part| part == Self::BARRIER).count();
        let component_count = parts.iter().zip(0..).filter(|&(&part, id)| part == id).count();
        Self { bound: (parts.len() - component_count + barrier_size) / 2, parts }
    }

    #[inline]
    pub(crate) fn prefetch(&self, vertex: u32) {
        prefetch(&self.parts, vertex);
    }

    /// [`violated_by`](Self::violated_by) for a sweep over many edges, whose ids must be in range.
    ///
    /// It looks first at a byte for each end, which is far more often in the cache: 0 for the
    /// barrier, 1 for the part that a vote finds commonest, and 2 for the others.
    pub(crate) fn screen(&self) -> impl Fn([u32; 2]) -> bool + Sync {
        let voters = self.parts.iter().step_by(self.parts.len() / VOTERS + 1);
        let voters = voters.filter(|&&part| part != Self::BARRIER);
        let (commonest, _) = voters.fold((0, 0_u32), |(leader, lead), &part| match lead {
            0 => (part, 1),
            _ => (leader, if part == leader { lead + 1 } else { lead - 1 }),
        });
        let code = |&part: &u32| u8::from(part != Self::BARRIER) << u8::from(part != commonest);
        let codes: Vec<u8> = self.parts.par_iter().with_min_len(1 << 16).map(code).collect();
        move |[u, v]| codes[u as usize] * codes[v as usize] > 1 && self.violated_by(u, v)
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u32 {
        self.parts.len() as u32
    }

    /// The class of a vertex.
    #[inline]
    pub fn class(&self, vertex: u32) -> Class {
        match self.parts.get(vertex as usize) {
            Some(&Self::SATURATED) => Class::Saturated,
            Some(&Self::BARRIER) => Class::Barrier,
            _ => Class::Avoidable,
        }
    }

    /// The component of an avoidable vertex, named by its smallest vertex; `None` for the other
    /// classes.
    #[inline]
    pub fn component(&self, vertex: u32) -> Option<u32> {
        match self.parts.get(vertex as usize) {
            Some(&(Self::SATURATED | Self::BARRIER)) => None,
            Some(&component) => Some(component),
            None => Some(vertex),
        }
    }

    /// The Tutte-Berge bound, (vertices + barrier vertices − components) / 2.
    ///
    /// It equals the size of the solution, and it holds for every graph on these vertices that
    /// has no violating edge.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// Whether adding this edge would void the bound: one end is avoidable, and the other is
    /// neither in the barrier nor in the same component.
    #[inline]
    pub fn violated_by(&self, u: u32, v: u32) -> bool {
        match (self.parts.get(u as usize), self.parts.get(v as usize)) {
            (Some(&a), Some(&b)) => (a != b) & (a != Self::BARRIER) & (b != Self::BARRIER),
            _ => u != v && self.class(u) != Class::Barrier && self.class(v) != Class::Barrier,
        }
    }
}

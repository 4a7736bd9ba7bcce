//! Adjacency lists in one array, convertible in place to and from a list of pairs.

mod reverse;

use std::ops::Range;

use rayon::prelude::*;

use self::reverse::Lists;
use crate::Error;
use crate::prefetch::prefetch;

/// Stands for "no vertex". The id below it is reserved too, by the certificate.
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const MAX_VERTICES: u32 = u32::MAX - 1;
pub(crate) const MAX_EDGES: usize = (u32::MAX / 2) as usize;

/// The ends of an edge, the smaller first.
pub(crate) type Pair = [u32; 2];

/// An undirected graph on the vertices `0..vertex_count`.
///
/// Self-loops and repeats are dropped and the neighbours are sorted, so a graph, and with it its
/// solution, depends on the set of edges alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    offsets: Vec<u32>,
    /// One flat list. It is typed as pairs, so that it can be a caller's list of edges.
    neighbours: Vec<Pair>,
}

impl Graph {
    /// Builds the graph in two sweeps over `edges`, without a temporary list of them.
    ///
    /// # Errors
    /// If an id is not below `vertex_count`, or the edges number 2³¹ or more or cannot be
    /// allocated.
    pub fn from_edges(
        vertex_count: u32,
        edges: impl Iterator<Item = (u32, u32)> + Clone,
    ) -> Result<Self, Error> {
        let mut census = Census::new(vertex_count)?;
        edges.clone().try_for_each(|edge| census.count(edge))?;
        let mut builder = census.into_builder()?;
        edges.for_each(|edge| builder.place(edge));
        builder.finish()
    }

    /// The number of vertices, isolated ones included.
    pub fn vertex_count(&self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    /// The number of distinct edges.
    pub fn edge_count(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub(crate) fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours.as_flattened()[span(&self.offsets, vertex as usize)]
    }

    /// A vertex's first neighbours, filled up with other vertices.
    #[inline]
    pub(crate) fn window<const N: usize>(&self, vertex: u32) -> [u32; N] {
        let rest = &self.neighbours.as_flattened()[self.offsets[vertex as usize] as usize..];
        let last = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(vertex));
        rest.first_chunk().copied().unwrap_or_else(last)
    }

    #[inline]
    pub(crate) fn prefetch_offset(&self, vertex: u32) {
        prefetch(&self.offsets, vertex);
    }

    /// Reads the vertex's offset, so it is best called a while after [`Self::prefetch_offset`].
    #[inline]
    pub(crate) fn prefetch_neighbours(&self, vertex: u32) {
        let (ends, start) = (self.neighbours.as_flattened(), self.offsets[vertex as usize]);
        // Even a short list often ends in the next cache line.
        prefetch(ends, start);
        prefetch(ends, start.wrapping_add(15));
    }

    /// Builds the graph inside `pairs`, which must be valid, ascending and distinct.
    pub(crate) fn from_pairs(vertex_count: u32, mut pairs: Vec<Pair>) -> Self {
        let mut upper_offsets = vec![0; vertex_count as usize + 1];
        let ends = pairs.as_flattened_mut();
        for index in 0..ends.len() / 2 {
            upper_offsets[ends[2 * index] as usize] += 1;
            ends[index] = ends[2 * index + 1];
        }
        counts_to_offsets(&mut upper_offsets);
        Self::from_upper_lists(upper_offsets, pairs)
    }

    /// The inverse of [`Self::from_pairs`]: the sorted pairs, and for each vertex the index of
    /// the first pair in which it is the smaller end.
    pub(crate) fn into_pairs(self) -> (Vec<Pair>, Vec<u32>) {
        let Self { mut offsets, neighbours: mut pairs } = self;
        let ends = pairs.as_flattened_mut();
        let vertex_count = offsets.len() - 1;
        let mut edge_count = 0;
        for vertex in 0..vertex_count {
            let list = span(&offsets, vertex);
            offsets[vertex] = edge_count as u32;
            for index in list {
                let other = ends[index];
                ends[edge_count] = other;
                edge_count += usize::from(other as usize > vertex);
            }
        }
        offsets[vertex_count] = edge_count as u32;
        for vertex in (0..vertex_count).rev() {
            for index in span(&offsets, vertex).rev() {
                ends[2 * index + 1] = ends[index];
                ends[2 * index] = vertex as u32;
            }
        }
        (pairs, offsets)
    }

    /// Adds edges that the graph does not have, and gives them back in both directions, ascending.
    pub(crate) fn insert(&mut self, mut arcs: Vec<Pair>) -> Vec<Pair> {
        let count = arcs.len();
        arcs.reserve_exact(count);
        arcs.extend_from_within(..);
        arcs[count..].iter_mut().for_each(|arc| arc.reverse());
        arcs.par_sort_unstable_by_key(|&arc| pack(arc));

        let mut end = 2 * self.neighbours.len();
        self.neighbours.reserve_exact(count);
        self.neighbours.resize(self.neighbours.len() + count, [0; 2]);
        let ends = self.neighbours.as_flattened_mut();
        // From the back, each stretch between two new arcs moves right by the arcs before it.
        for (before, &[from, to]) in arcs.iter().enumerate().rev() {
            let list = span(&self.offsets, from as usize);
            let list = list.start..list.end.min(end);
            let at = list.start + ends[list].partition_point(|&other| other < to);
            ends.copy_within(at..end, at + before + 1);
            ends[at + before] = to;
            end = at;
        }
        let mut before = 0;
        for (offset, vertex) in self.offsets.iter_mut().zip(0..) {
            before += arcs[before..].iter().take_while(|arc| arc[0] < vertex).count();
            *offset += before as u32;
        }
        arcs
    }

    /// Adds the reverse of every edge to the sorted lists of larger neighbours at the front of
    /// `neighbours`, which must be long enough for both.
    fn from_upper_lists(upper_offsets: Vec<u32>, mut pairs: Vec<Pair>) -> Self {
        let vertex_count = upper_offsets.len() - 1;
        let edge_count = upper_offsets[vertex_count] as usize;
        pairs.truncate(edge_count);
        let neighbours = pairs.as_flattened_mut();

        let mut offsets = occurrences(vertex_count + 1, &neighbours[..edge_count]);
        for (vertex, degree) in offsets[..vertex_count].iter_mut().enumerate() {
            *degree += span(&upper_offsets, vertex).len() as u32;
        }
        counts_to_offsets(&mut offsets);

        // Lists only move right, so going from the last overwrites nothing that is still to move.
        for vertex in (0..vertex_count).rev() {
            let list = span(&upper_offsets, vertex);
            neighbours.copy_within(list.clone(), offsets[vertex + 1] as usize - list.len());
        }

        Lists { offsets: &offsets, upper_offsets: &upper_offsets }.add_reverse_arcs(neighbours);
        Self { offsets, neighbours: pairs }
    }
}

/// The first sweep over a graph's edges, which sizes the lists.
pub(crate) struct Census {
    upper_degrees: Vec<u32>,
    edge_count: u64,
}

impl Census {
    pub(crate) fn new(vertex_count: u32) -> Result<Self, Error> {
        check_vertex_count(vertex_count)?;
        Ok(Self { upper_degrees: vec![0; vertex_count as usize + 1], edge_count: 0 })
    }

    #[inline]
    pub(crate) fn count(&mut self, edge: (u32, u32)) -> Result<(), Error> {
        let [low, high] = ordered(edge, (self.upper_degrees.len() - 1) as u32)?;
        if low != high {
            // A count that wraps is never used: the total is then too large as well.
            let degree = &mut self.upper_degrees[low as usize];
            *degree = degree.wrapping_add(1);
            self.edge_count += 1;
        }
        Ok(())
    }

    /// The edges counted so far, with repeats and without self-loops.
    pub(crate) fn edge_count(&self) -> u64 {
        self.edge_count
    }

    pub(crate) fn into_builder(self) -> Result<Builder, Error> {
        if self.edge_count > MAX_EDGES as u64 {
            return Err(Error::TooManyEdges);
        }
        let mut neighbours = room_for_edges(self.edge_count as usize)?;
        neighbours.resize(self.edge_count as usize, [0; 2]);
        let mut upper_offsets = self.upper_degrees;
        counts_to_offsets(&mut upper_offsets);
        let cursors = upper_offsets[..upper_offsets.len() - 1].to_vec();
        Ok(Builder { upper_offsets, cursors, neighbours, changed: false })
    }
}

/// The second sweep, which files each edge under its smaller end.
pub(crate) struct Builder {
    upper_offsets: Vec<u32>,
    cursors: Vec<u32>,
    neighbours: Vec<Pair>,
    changed: bool,
}

impl Builder {
    #[inline]
    pub(crate) fn place(&mut self, edge: (u32, u32)) {
        match ordered(edge, self.cursors.len() as u32) {
            Ok([low, high]) if low == high => {}
            Ok([low, high])
                if (self.cursors[low as usize] as usize) < 2 * self.neighbours.len() =>
            {
                let cursor = &mut self.cursors[low as usize];
                self.neighbours.as_flattened_mut()[*cursor as usize] = high;
                *cursor += 1;
            }
            _ => self.changed = true,
        }
    }

    pub(crate) fn finish(self) -> Result<Graph, Error> {
        let Self { mut upper_offsets, cursors, neighbours: mut pairs, changed } = self;
        if changed || cursors != upper_offsets[1..] {
            return Err(Error::EdgesChanged);
        }
        let vertex_count = cursors.len();
        drop(cursors);
        let neighbours = pairs.as_flattened_mut();

        let mut distinct = 0;
        for vertex in 0..vertex_count {
            let list = span(&upper_offsets, vertex);
            upper_offsets[vertex] = distinct as u32;
            neighbours[list.clone()].sort_unstable();
            let mut previous = NONE;
            for index in list {
                let high = neighbours[index];
                neighbours[distinct] = high;
                distinct += usize::from(high != previous);
                previous = high;
            }
        }
        upper_offsets[vertex_count] = distinct as u32;
        Ok(Graph::from_upper_lists(upper_offsets, pairs))
    }
}

pub(crate) fn check_vertex_count(vertex_count: u32) -> Result<(), Error> {
    if vertex_count > MAX_VERTICES { Err(Error::TooManyVertices) } else { Ok(()) }
}

/// The ends of an edge, smaller first, if both are in range.
#[inline]
pub(crate) fn ordered((u, v): (u32, u32), vertex_count: u32) -> Result<[u32; 2], Error> {
    let (low, high) = (u.min(v), u.max(v));
    if high >= vertex_count {
        return Err(Error::VertexOutOfRange { vertex: high, vertex_count });
    }
    Ok([low, high])
}

/// A pair as one number, which sorts as the pair does but faster.
#[inline]
pub(crate) fn pack([low, high]: [u32; 2]) -> u64 {
    u64::from(low) << 32 | u64::from(high)
}

/// Puts valid pairs in ascending order, without repeats. It takes at most `spare` more pairs' memory.
pub(crate) fn sort_pairs(pairs: &mut Vec<Pair>, spare: usize) {
    let ascending = pairs.windows(2).take_while(|next| pack(next[0]) < pack(next[1])).count() + 1;
    if ascending >= pairs.len() {
        return;
    }
    if pairs.len() - ascending > spare {
        pairs.sort_unstable_by_key(|&pair| pack(pair));
    } else {
        let mut rest = pairs[ascending..].to_vec();
        rest.sort_unstable_by_key(|&pair| pack(pair));
        let mut end = ascending;
        for (before, &pair) in rest.iter().enumerate().rev() {
            while end > 0 && pack(pairs[end - 1]) > pack(pair) {
                end -= 1;
                pairs[end + before + 1] = pairs[end];
            }
            pairs[end + before] = pair;
        }
    }
    pairs.dedup();
}

/// An empty vector that takes `edge_count` edges without growing.
pub(crate) fn room_for_edges(edge_count: usize) -> Result<Vec<Pair>, Error> {
    let mut pairs = Vec::new();
    pairs
        .try_reserve_exact(edge_count)
        .map_err(|_| Error::OutOfMemory { bytes: 8 * edge_count as u64 })?;
    Ok(pairs)
}

#[inline]
pub(crate) fn span(offsets: &[u32], vertex: usize) -> Range<usize> {
    offsets[vertex] as usize..offsets[vertex + 1] as usize
}

/// How often each id below `bound` is in `ids`. Two threads count half of them each.
fn occurrences(bound: usize, ids: &[u32]) -> Vec<u32> {
    let count = |ids: &[u32]| {
        let mut counts = vec![0; bound];
        for (index, &id) in ids.iter().enumerate() {
            ids.get(index + 32).inspect(|&&later| prefetch(&counts, later));
            counts[id as usize] += 1;
        }
        counts
    };
    if rayon::current_num_threads() == 1 || ids.len() < 1 << 16 {
        return count(ids);
    }
    let halves = ids.split_at(ids.len() / 2);
    let (mut counts, more) = rayon::join(|| count(halves.0), || count(halves.1));
    counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
    counts
}

fn counts_to_offsets(counts: &mut [u32]) {
    let mut total = 0;
    for count in counts {
        total += std::mem::replace(count, total);
    }
}

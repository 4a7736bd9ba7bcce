//! The heap that solving takes, known before anything is allocated.

use crate::graph::MAX_EDGES;

/// Offsets (4), mates (4), labels (1), forest nodes (16), the queue (8) and a refiner's history
/// (2). Every other stage holds less, and frees its arrays before the search starts.
const HELD_PER_VERTEX: u64 = 35;
/// One freed array of ids may stay resident. glibc's allocator can keep more, unless its
/// `M_MMAP_THRESHOLD` is set.
const BYTES_PER_VERTEX: u64 = HELD_PER_VERTEX + 4;
/// One id in the list of each end, or the pair itself while the edges are a plain list.
const BYTES_PER_EDGE: u64 = 8;
/// Sentinels and the smallest capacities of the standard containers.
const FIXED_BYTES: u64 = 64;

/// The most memory that building a [`Graph`](crate::Graph) and solving it holds at one time, the
/// graph and the [`Solution`](crate::Solution) included: 39 bytes a vertex and 8 an edge.
///
/// `edge_count` counts repeats. The figure includes an allowance for what the allocator retains.
pub const fn peak_bytes(vertex_count: u32, edge_count: u64) -> u64 {
    let vertex_bytes = FIXED_BYTES + BYTES_PER_VERTEX * vertex_count as u64;
    vertex_bytes.saturating_add(BYTES_PER_EDGE.saturating_mul(edge_count))
}

/// The least budget in which [`solve_within`](crate::solve_within) and
/// [`Refiner`](crate::Refiner) solve every graph on these vertices: 55 bytes a vertex.
///
/// That holds two edges a vertex. More room means fewer rounds.
pub const fn least_budget(vertex_count: u32) -> u64 {
    // A matching and its certificate take up to 1.5 edges a vertex; the rest is for new edges.
    peak_bytes(vertex_count, 2 * vertex_count as u64 + 4)
}

/// The most edges that can be solved within a budget.
pub(crate) fn edge_capacity(vertex_count: u32, memory_bytes: u64) -> usize {
    let edge_bytes = memory_bytes.saturating_sub(peak_bytes(vertex_count, 0));
    (edge_bytes / BYTES_PER_EDGE).min(MAX_EDGES as u64) as usize
}

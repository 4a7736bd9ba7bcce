//! Why a graph was refused.

use crate::Edge;

/// A refused graph.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An edge names a vertex that the graph does not have.
    #[error("the edge {edge} has an end out of range: ids must be below {vertex_count}")]
    #[non_exhaustive]
    VertexOutOfRange {
        /// The edge.
        edge: Edge,
        /// The graph's vertex count.
        vertex_count: u32,
    },
    /// A weight is larger in size than [`MAX_WEIGHT`](crate::MAX_WEIGHT).
    #[error("the edge {edge} is too heavy: weights must lie between -2^53 and 2^53")]
    #[non_exhaustive]
    WeightOutOfRange {
        /// The edge.
        edge: Edge,
    },
    /// The graph has more vertices or edges than 32-bit indices can address.
    #[error("the graph is too large: it must have fewer than 2^31 vertices and 2^31 edges")]
    TooLarge,
}

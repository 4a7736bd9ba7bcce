//! How many edges a budget holds.

use weighted::Objective;

use crate::Error;

/// Beside the solver: the last solution (44), the tightest duals (36), the sample's thresholds
/// (16), the stack's potentials (8), the caller's last outcome (8) and a bound being built (8).
const KEPT_PER_VERTEX: u64 = 120;
const RENUMBERING_PER_VERTEX: u64 = 8;
/// The entry (24), the solver's arcs or the scratch of thinning (24), and half a place on the
/// stack (8).
const BYTES_PER_EDGE: u64 = 56;
/// Thinning can always get down to one edge a vertex, but the passes need more to converge. With
/// additive weights on 20,000 vertices they took 7 at this, and over 30 at 4.
const LEAST_EDGES_PER_VERTEX: u64 = 6;
/// Edges that go take room from those that stay. Of 1,500 small random streams, half of them with
/// deletions, 69 stalled at 4.9 edges a vertex, 6 at 6, and none at 7.
const LEAST_EDGES_PER_VERTEX_IF_DELETING: u64 = 8;
const LEAST_EDGES: u64 = 256;
/// The solver and the thinning index both ends of an edge in 32 bits.
const MOST_EDGES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    pub(super) bytes: u64,
    pub(super) objective: Objective,
}

/// How a later pass divides its room, in edges and cells.
pub(super) struct Shares {
    pub(super) known: usize,
    pub(super) sample: usize,
    pub(super) cells: usize,
}

impl Budget {
    fn solver_bytes_per_vertex(self) -> u64 {
        let solver = |vertices| weighted::peak_bytes(vertices, 0, self.objective);
        solver(1) - solver(0)
    }

    fn vertex_bytes(self) -> u64 {
        self.solver_bytes_per_vertex() + KEPT_PER_VERTEX
    }

    /// The bytes in which this many edges fit.
    pub(super) fn needed(self, vertices: u32, edges: u64) -> u64 {
        let edge_bytes = edges.max(LEAST_EDGES).saturating_mul(BYTES_PER_EDGE);
        edge_bytes.saturating_add(self.vertex_bytes() * u64::from(vertices))
    }

    /// The edges that fit beside a record for every vertex.
    pub(super) fn room(self, vertices: u32) -> usize {
        let free = self.bytes.saturating_sub(self.vertex_bytes() * u64::from(vertices));
        (free / BYTES_PER_EDGE).min(MOST_EDGES) as usize
    }

    /// The edges that fit while none is dropped. Only their ends need records then, and nothing is
    /// kept for a later pass. The first thinning takes less for a vertex than the solver would.
    pub(super) fn room_for_all(self, vertices: u32) -> usize {
        let vertex_bytes = self.solver_bytes_per_vertex() + RENUMBERING_PER_VERTEX;
        let dense = self.bytes.saturating_sub(vertex_bytes * u64::from(vertices)) / BYTES_PER_EDGE;
        let apart = self.bytes / (BYTES_PER_EDGE + 2 * vertex_bytes);
        dense.max(apart.min(MOST_EDGES / 2)).min(MOST_EDGES) as usize
    }

    /// Refuses a budget in which edges cannot be sampled.
    pub(super) fn require_sampling(self, vertices: u32, deletes: bool) -> Result<(), Error> {
        let least =
            if deletes { LEAST_EDGES_PER_VERTEX_IF_DELETING } else { LEAST_EDGES_PER_VERTEX };
        let needed = self.needed(vertices, least * u64::from(vertices));
        if needed > self.bytes {
            return Err(Error::BudgetTooSmall { budget: self.bytes, needed });
        }
        Ok(())
    }

    /// A cell takes 48 bytes. The cells also use the solver's share of the known edges, which is
    /// idle until they are read.
    pub(super) fn shares(self, vertices: u32, with_cells: bool) -> Shares {
        let room = self.room(vertices);
        let known = room * 3 / 8;
        match with_cells {
            true => Shares { known, sample: known, cells: room / 2 },
            false => Shares { known, sample: room - known, cells: 0 },
        }
    }
}

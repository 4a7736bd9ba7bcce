//! From a list of edges to a solution.

use crate::auction::Auction;
use crate::graph::{Graph, NONE};
use crate::value::{MAX_NARROW_GAIN, Value};
use crate::{Duals, Edge, Error, MAX_WEIGHT, Objective, Solution, search};

/// Finds a best matching of the edges, whose ends are below `vertex_count`.
///
/// # Errors
/// If an end or a weight is out of range, or the graph is too large to index.
pub fn solve(vertex_count: u32, edges: &[Edge], objective: Objective) -> Result<Solution, Error> {
    Solver::new(vertex_count, objective).solve(edges.iter().copied())
}

/// The most heap that a solve holds at one time, its result included: 24 bytes an edge, and 160 a
/// vertex, or 220 for the objectives that may need 128-bit duals.
pub const fn peak_bytes(vertex_count: u32, edge_count: u64, objective: Objective) -> u64 {
    let vertex_bytes = if matches!(objective, Objective::Heaviest) { 160 } else { 220 };
    (512 + vertex_bytes * vertex_count as u64).saturating_add(edge_count.saturating_mul(24))
}

/// The settings of a solve, for when [`solve`] is not enough.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Solver<'a> {
    vertex_count: u32,
    objective: Objective,
    start: Option<&'a Solution>,
    lightest: i64,
    heaviest: i64,
}

impl<'a> Solver<'a> {
    /// A solver for graphs whose ids are below `vertex_count`.
    pub fn new(vertex_count: u32, objective: Objective) -> Self {
        Self { vertex_count, objective, start: None, lightest: i64::MAX, heaviest: i64::MIN }
    }

    /// Starts from the solution of a similar graph, which saves time. Edges and vertices may have
    /// come, gone or changed since.
    pub fn start(self, earlier: &'a Solution) -> Self {
        Self { start: Some(earlier), ..self }
    }

    /// Says that the edges are part of a graph with weights from `lightest` to `heaviest`, so that
    /// the [bonus](Duals::bonus) is large enough for all of it.
    pub fn part_of(self, lightest: i64, heaviest: i64) -> Self {
        Self { lightest: lightest.max(-MAX_WEIGHT), heaviest: heaviest.min(MAX_WEIGHT), ..self }
    }

    /// Finds a best matching. The edges are read several times, and must be the same each time.
    ///
    /// # Errors
    /// Those of [`solve`].
    pub fn solve(mut self, edges: impl Iterator<Item = Edge> + Clone) -> Result<Solution, Error> {
        let edges = edges.filter(|edge| edge.u != edge.v);
        let mut edge_count = 0_usize;
        for edge in edges.clone() {
            if edge.u.max(edge.v) >= self.vertex_count {
                return Err(Error::VertexOutOfRange { edge, vertex_count: self.vertex_count });
            }
            if !(-MAX_WEIGHT..=MAX_WEIGHT).contains(&edge.weight) {
                return Err(Error::WeightOutOfRange { edge });
            }
            self.lightest = self.lightest.min(edge.weight);
            self.heaviest = self.heaviest.max(edge.weight);
            edge_count += 1;
        }
        if edge_count.max(self.vertex_count as usize) >= 1 << 31 {
            return Err(Error::TooLarge);
        }
        if self.lightest > self.heaviest {
            (self.lightest, self.heaviest) = (0, 0);
        }
        let bonus = self.objective.bonus(self.vertex_count, self.lightest, self.heaviest);
        let (sign, takes_all) = (self.objective.sign(), self.objective != Objective::Heaviest);
        let useful = edges.filter(move |edge| takes_all || edge.weight > 0);
        let signed = useful.map(move |edge| Edge { weight: sign * edge.weight, ..edge });
        let mut graph = Graph::new(self.vertex_count as usize, signed);
        Ok(if bonus.abs() + i128::from(MAX_WEIGHT) <= MAX_NARROW_GAIN {
            self.solve_in::<i64>(&mut graph, bonus)
        } else {
            self.solve_in::<i128>(&mut graph, bonus)
        })
    }

    fn solve_in<V: Value>(&self, graph: &mut Graph, bonus: i128) -> Solution {
        let premium = V::narrow(2 * bonus);
        let mut auction = match self.start.filter(|it| it.duals.objective() == self.objective) {
            Some(earlier) => {
                let ceiling = 2 * (bonus + i128::from(self.heaviest.max(-self.lightest)));
                Auction::resume(graph, premium, earlier, ceiling)
            }
            None => Auction::new(graph, premium),
        };
        auction.run(graph, self.lightest, self.heaviest);
        let (mates, nest) = search::run(graph, auction);
        let pairs = mates.iter().zip(0..).filter(|&(&v, u)| u < v && v != NONE);
        let edges = pairs.map(|(&v, u)| {
            let worth = graph.worth(u as usize, v as usize).expect("mates share an edge");
            Edge::new(u, v, self.objective.sign() * worth / 2)
        });
        Solution { edges: edges.collect(), duals: Duals::new(self.objective, bonus, nest) }
    }
}

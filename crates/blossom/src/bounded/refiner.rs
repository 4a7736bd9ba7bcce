//! A maximum matching of a bounded, changing set of edges.

use std::mem::take;

use super::priority::{History, Priority};
use crate::graph::{
    Graph, NONE, Pair, check_vertex_count, ordered, room_for_edges, sort_pairs, span,
};
use crate::memory::{edge_capacity, least_budget};
use crate::search::{self, Goal};
use crate::solution::{mates_of, pairs_of};
use crate::{Error, Solution};

/// Holds as many edges as a budget allows, with a maximum matching of them and its certificate.
///
/// To solve a graph that can be read again and again, [`add`](Self::add) edges that violate the
/// certificate until the graph has none. The edges that carry the matching and the certificate
/// are never dropped. So each violating edge enlarges the matching, or else enlarges the
/// avoidable set or merges its components, and the rounds come to an end.
#[derive(Debug)]
pub struct Refiner {
    vertex_count: u32,
    /// The kept edges as pairs, smaller end first. Solving rearranges this same allocation.
    pub(super) pairs: Vec<Pair>,
    pub(super) capacity: usize,
    /// A solve that leaves more edges than this drops some.
    limit: usize,
    goal: Goal,
    pub(super) solution: Solution,
    pub(super) history: History,
}

impl Refiner {
    /// Starts with no edges. The refiner never holds more than `memory_bytes` of heap.
    ///
    /// The room for the edges is reserved at once, and becomes resident as it fills. Between
    /// calls, 25 bytes a vertex of the budget are free.
    ///
    /// # Errors
    /// If the budget is below [`least_budget`] or cannot be reserved.
    pub fn new(vertex_count: u32, memory_bytes: u64) -> Result<Self, Error> {
        Self::with_matching(vertex_count, memory_bytes, || Ok(vec![NONE; vertex_count as usize]))
    }

    /// Starts with `edges`, in their own memory, and with the edges of the matching `start`.
    ///
    /// Such a refiner drops no edge while an eighth of its capacity is free, so its
    /// [`room`](Self::room) can be less than that of a new one. Its certificate may be a
    /// [coarse](crate::Certificate) one.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), and if an id is out of range, `start` is not a matching, or the
    /// edges are more than the [`capacity`](Self::capacity).
    pub fn with_edges(
        vertex_count: u32,
        memory_bytes: u64,
        mut edges: Vec<[u32; 2]>,
        start: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        let capacity = Self::capacity(vertex_count, memory_bytes)?;
        let mates = mates_of(vertex_count, start)?;
        crate::pairs::tidy(vertex_count, &mut edges)?;
        let total = edges.len() + pairs_of(&mates).count();
        if total > capacity {
            let needed_bytes = crate::peak_bytes(vertex_count, total as u64);
            return Err(Error::BudgetTooSmall { memory_bytes, needed_bytes });
        }
        let bytes = 8 * capacity as u64;
        edges
            .try_reserve_exact(capacity - edges.len())
            .map_err(|_| Error::OutOfMemory { bytes })?;
        Ok(Self::start(edges, mates, capacity, capacity - capacity.div_ceil(8), Goal::Proof))
    }

    /// The most edges that a refiner holds in this budget.
    ///
    /// # Errors
    /// If the budget is below [`least_budget`], or the vertices are too many.
    pub fn capacity(vertex_count: u32, memory_bytes: u64) -> Result<usize, Error> {
        check_vertex_count(vertex_count)?;
        let needed_bytes = least_budget(vertex_count);
        if memory_bytes < needed_bytes {
            return Err(Error::BudgetTooSmall { memory_bytes, needed_bytes });
        }
        // Room for every pair twice over is enough for no edge ever to be dropped.
        let ample_bytes = crate::peak_bytes(vertex_count, u64::from(vertex_count).pow(2));
        let capacity = edge_capacity(vertex_count, memory_bytes.min(ample_bytes.max(needed_bytes)));
        if capacity < 2 * vertex_count as usize {
            return Err(Error::TooManyEdges);
        }
        Ok(capacity)
    }

    /// Starts with the edges of a matching, which is not built until the budget is accepted.
    pub(super) fn with_matching(
        vertex_count: u32,
        memory_bytes: u64,
        mates: impl FnOnce() -> Result<Vec<u32>, Error>,
    ) -> Result<Self, Error> {
        let capacity = Self::capacity(vertex_count, memory_bytes)?;
        Ok(Self::start(
            room_for_edges(capacity)?,
            mates()?,
            capacity,
            capacity / 2,
            Goal::Decomposition,
        ))
    }

    fn start(
        mut pairs: Vec<Pair>,
        mates: Vec<u32>,
        capacity: usize,
        limit: usize,
        goal: Goal,
    ) -> Self {
        pairs.extend(pairs_of(&mates).map(Pair::from));
        let (vertex_count, solution) = (mates.len() as u32, Solution::default());
        let history = History::new(vertex_count);
        let mut refiner = Self { vertex_count, pairs, capacity, limit, goal, solution, history };
        refiner.solve_from(mates);
        refiner
    }

    /// Adds edges, solves again from the current matching, and drops edges to make new room.
    ///
    /// Any number of edges may be given. Up to [`room`](Self::room) are solved together; more
    /// take a solve each time that the room runs out.
    ///
    /// # Errors
    /// If an id is out of range. The edges before it are added, and the refiner stays usable.
    pub fn add(&mut self, edges: impl IntoIterator<Item = (u32, u32)>) -> Result<(), Error> {
        let mut unsolved = false;
        let outcome = edges.into_iter().try_for_each(|edge| {
            let pair = ordered(edge, self.vertex_count)?;
            if pair[0] != pair[1] {
                if self.room() == 0 {
                    self.solve();
                }
                self.pairs.push(pair);
                unsolved = true;
            }
            Ok(())
        });
        if unsolved {
            self.solve();
        }
        outcome
    }

    /// Takes out the edges that fail `keep`, and solves again. The matching may shrink.
    pub fn retain(&mut self, keep: impl Fn(u32, u32) -> bool) {
        self.pairs.retain(|&[low, high]| keep(low, high));
        let mut mates = take(&mut self.solution).into_mates();
        for (mate, vertex) in mates.iter_mut().zip(0..) {
            if *mate != NONE && !keep(vertex.min(*mate), vertex.max(*mate)) {
                *mate = NONE;
            }
        }
        self.solve_from(mates);
    }

    /// How many edges the next [`add`](Self::add) takes in one solve. In a refiner from
    /// [`new`](Self::new) it is at least half of the room that the matching and the certificate leave.
    pub fn room(&self) -> usize {
        self.capacity - self.pairs.len()
    }

    /// The kept edges, in no particular order. Solved alone, they give the same certificate.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone + '_ {
        self.pairs.iter().map(|&pair| pair.into())
    }

    /// A maximum matching of the kept edges, and its certificate.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Frees the edges and returns the solution.
    pub fn into_solution(self) -> Solution {
        self.solution
    }

    pub(super) fn solve(&mut self) {
        let mates = take(&mut self.solution).into_mates();
        self.solve_from(mates);
    }

    fn solve_from(&mut self, mates: Vec<u32>) {
        sort_pairs(&mut self.pairs, 2 * self.vertex_count as usize);
        let graph = Graph::from_pairs(self.vertex_count, take(&mut self.pairs));
        // Progress is sure only if what is kept carries the whole decomposition.
        let must_prune = graph.edge_count() > self.limit;
        let forest =
            search::solve(&graph, mates, if must_prune { Goal::Decomposition } else { self.goal });
        let (mut pairs, offsets) = graph.into_pairs();

        if must_prune {
            // A carrier is marked by putting its larger end first.
            forest.for_each_carrier(|u, v| {
                let (low, high) = (u.min(v), u.max(v));
                let list = &mut pairs[span(&offsets, low as usize)];
                let index = list.partition_point(|pair| pair[0].max(pair[1]) < high);
                list[index] = [high, low];
            });
        }
        drop(offsets);
        self.solution = Solution::new(forest);
        self.history.record(self.solution.certificate());
        if must_prune {
            let kept = self.move_best_to_front(&mut pairs);
            pairs.truncate(kept);
            if self.goal == Goal::Proof {
                // A caller who fetches the next edges needs the dropped ones' memory for that.
                pairs.shrink_to_fit();
                pairs.reserve_exact(self.capacity - kept);
            }
        }
        self.pairs = pairs;
    }

    /// Puts the marked carriers first and then the best other edges, and says how many to keep.
    fn move_best_to_front(&self, pairs: &mut [[u32; 2]]) -> usize {
        let mut priority = Priority::new(self.solution.certificate(), &self.history, 0);
        let mut carrier_count = 0;
        for index in 0..pairs.len() {
            if pairs[index][0] > pairs[index][1] {
                pairs[index].reverse();
                pairs.swap(index, carrier_count);
                carrier_count += 1;
            } else {
                priority.observe(pairs[index]);
            }
        }
        let others = &mut pairs[carrier_count..];
        let other_count = others.len().min((self.capacity - carrier_count) / 2);
        if other_count < others.len() {
            priority.select(others, other_count);
        }
        carrier_count + other_count
    }
}

//! A start for the search: vertex duals that cover every edge, and a matching of tight edges.
//!
//! An unmatched vertex takes the neighbour that leaves it the most, and raises that neighbour's
//! dual until the second best would do as well. This is Bertsekas's auction with every vertex both
//! bidder and lot. Odd cycles can keep it going for ever, so it is cut short, and it decides only
//! how fast the answer comes.

use std::collections::VecDeque;

use crate::graph::{Graph, NONE};
use crate::prefetch::prefetch;
use crate::value::Value;
use crate::{MAX_WEIGHT, Solution};

/// The first rounds overpay by the range of the weights over these. Beside a single exact round they
/// halve the time on random graphs with 10 edges a vertex, and cost little on the others.
const STEP_DIVISORS: [i64; 2] = [64, 1024];
/// A round ends when it has read each list this often on average, or when only one vertex in
/// `FEW_BIDDERS` still bids. The search is quicker at the last ones.
const SWEEPS: usize = 4;
const FEW_BIDDERS: usize = 1000;
/// If one vertex in this many is left bidding, there are too few lots, and finer steps cannot help.
const MANY_BIDDERS: usize = 16;
/// A narrower range is stretched to this many bits for the coarse rounds, whose steps break its
/// ties. With weights from 1 to 5 that makes a random graph twice as fast.
const RANGE_BITS: u32 = 12;

pub(crate) struct Auction<V> {
    pub(crate) duals: Vec<V>,
    pub(crate) mates: Vec<u32>,
    /// Twice the bonus.
    pub(crate) premium: V,
}

impl<V: Value> Auction<V> {
    /// Each vertex pays half of its best edge.
    pub(crate) fn new(graph: &Graph, premium: V) -> Self {
        let half_best = |vertex| {
            let best = graph.arcs(vertex).iter().map(|arc| arc.worth::<V>()).max();
            best.map_or(V::ZERO, |best| (best + premium) >> 1)
        };
        let duals = (0..graph.vertex_count()).map(half_best).collect();
        Self { duals, mates: vec![NONE; graph.vertex_count()], premium }
    }

    /// Takes what still fits of an earlier solution. No edge is worth more than `ceiling`.
    pub(crate) fn resume(graph: &Graph, premium: V, earlier: &Solution, ceiling: i128) -> Self {
        let shift = premium.into() / 2 - earlier.duals().bonus();
        let dual = |vertex| (earlier.duals().flat_value(vertex) + shift).min(ceiling).max(0);
        let duals: Vec<V> = (0..graph.vertex_count() as u32).map(dual).map(V::narrow).collect();
        let mut mates = vec![NONE; duals.len()];
        for edge in earlier.edges().iter().filter(|edge| (edge.v as usize) < duals.len()) {
            let (u, v) = (edge.u as usize, edge.v as usize);
            if graph.worth(u, v).map(V::from) == Some(duals[u] + duals[v] - premium) {
                (mates[u], mates[v]) = (edge.v, edge.u);
            }
        }
        Self { duals, mates, premium }
    }

    /// Runs coarse rounds and then an exact one, for weights from `lightest` to `heaviest`.
    pub(crate) fn run(&mut self, graph: &mut Graph, lightest: i64, heaviest: i64) {
        let range = 2 * (heaviest - lightest).max(1);
        let spare_bits = MAX_WEIGHT.ilog2() - heaviest.max(-lightest).max(1).ilog2();
        let bits = RANGE_BITS.saturating_sub(range.ilog2()).min(spare_bits);
        self.rescale(graph, bits, 0);
        for divisor in STEP_DIVISORS {
            let left = self.round(graph, V::from((range << bits) / divisor));
            if left > graph.vertex_count() / MANY_BIDDERS {
                break;
            }
        }
        self.rescale(graph, 0, bits);
        self.round(graph, V::ZERO);
    }

    /// Multiplies all values by 2^`up` and divides them by 2^`down`. Mates round a half in opposite
    /// directions, so their edge stays tight.
    fn rescale(&mut self, graph: &mut Graph, up: u32, down: u32) {
        if up == down {
            return;
        }
        graph.change_worths(|worth| (worth << up) >> down);
        let factor = V::from(1 << up);
        self.premium = (self.premium * factor) >> down;
        for ((dual, &mate), vertex) in self.duals.iter_mut().zip(&self.mates).zip(0..) {
            let half = ((1 << down) - i64::from(mate < vertex)) >> 1;
            *dual = (*dual * factor + V::from(half)) >> down;
        }
    }

    /// Lets the vertices bid, overpaying by `step`. Afterwards no edge lacks more than that.
    /// Returns about how many were still bidding.
    fn round(&mut self, graph: &Graph, step: V) -> usize {
        self.cover(graph, step);
        let vertices = 0..graph.vertex_count() as u32;
        let mut bidders: VecDeque<u32> = vertices.filter(|&v| self.wants(v as usize)).collect();
        let mut work = SWEEPS * graph.arc_count();
        let few = graph.vertex_count() / FEW_BIDDERS;
        while let Some(bidder) = bidders.pop_front() {
            self.look_ahead(graph, &bidders);
            let bidder = bidder as usize;
            if self.wants(bidder) {
                bidders.extend(self.bid(graph, bidder, step));
                work = work.saturating_sub(graph.arcs(bidder).len());
                if work == 0 || bidders.len() < few {
                    break;
                }
            }
        }
        bidders.len()
    }

    #[inline(always)]
    fn look_ahead(&self, graph: &Graph, bidders: &VecDeque<u32>) {
        if bidders.len() > 12 {
            graph.prefetch_start(bidders[12] as usize);
            prefetch(&self.mates, bidders[12] as usize);
            prefetch(&self.duals, bidders[12] as usize);
            graph.prefetch_arcs(bidders[6] as usize);
        }
    }

    #[inline(always)]
    fn wants(&self, vertex: usize) -> bool {
        self.mates[vertex] == NONE && self.duals[vertex] > V::ZERO
    }

    /// Raises duals until no edge lacks more than `tolerance`, and parts the pairs that it touches.
    fn cover(&mut self, graph: &Graph, tolerance: V) {
        for vertex in 0..graph.vertex_count() {
            let left =
                graph.arcs(vertex).iter().map(|arc| arc.worth::<V>() - self.duals[arc.head()]);
            if let Some(needed) = left.max().map(|left| left + self.premium)
                && needed > self.duals[vertex] + tolerance
            {
                self.duals[vertex] = needed;
                self.part(vertex);
            }
        }
    }

    /// Returns the former mate.
    #[inline(always)]
    fn part(&mut self, vertex: usize) -> Option<u32> {
        let mate = std::mem::replace(&mut self.mates[vertex], NONE);
        *self.mates.get_mut(mate as usize)? = NONE;
        Some(mate)
    }

    /// Returns the vertex that was outbid.
    #[inline(always)]
    fn bid(&mut self, graph: &Graph, bidder: usize, step: V) -> Option<u32> {
        let alone = V::ZERO - self.premium;
        let (mut best, mut second, mut lot) = (alone, alone, NONE as usize);
        let arcs = graph.arcs(bidder);
        for arc in arcs {
            let left = arc.worth::<V>() - self.duals[arc.head()];
            second = second.max(left.min(best));
            lot = std::hint::select_unpredictable(left > best, arc.head(), lot);
            best = best.max(left);
        }
        let kept = (second + self.premium - step).max(V::ZERO);
        self.duals[bidder] = kept;
        if best == alone {
            return None;
        }
        if best == second && self.mates[lot] != NONE {
            let mut ties =
                arcs.iter().filter(|arc| arc.worth::<V>() - self.duals[arc.head()] == best);
            match ties.find(|arc| self.mates[arc.head()] == NONE) {
                Some(arc) => lot = arc.head(),
                None if step == V::ZERO => return None,
                None => {}
            }
        }
        self.duals[lot] += best + self.premium - kept;
        let outbid = self.part(lot);
        (self.mates[bidder], self.mates[lot]) = (lot as u32, bidder as u32);
        outbid
    }
}

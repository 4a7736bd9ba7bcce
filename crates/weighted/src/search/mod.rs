//! Edmonds's primal-dual method, driven by a clock.
//!
//! Every unmatched vertex with a positive dual is the root of an alternating tree. As the clock
//! runs, the duals of even vertices fall and those of odd vertices rise, all at one rate, so no dual
//! is touched between events. An augmentation ends two trees and leaves the others standing.
//!
//! A vertex has one alarm. For every edge that is losing slack, the alarm of one end rings no later
//! than the edge gets tight. So a vertex looks at its edges when its dual starts to fall faster,
//! and when it slows down an alarm merely rings early.

mod alarms;
mod blossoms;
mod finish;
mod state;
mod trees;

use self::alarms::Alarms;
use self::state::{Label, State};
use crate::auction::Auction;
use crate::duals::Nest;
use crate::graph::{Graph, NONE};
use crate::value::Value;

/// An even vertex with more edges than this sets its neighbours' alarms, since reading its whole
/// list for each of them would take quadratic time.
const HUB_DEGREE: usize = 48;
/// A tree may take this many equal shares of the vertices. On 23 kinds of graph, 1 and 2 were a
/// little slower, and no limit was up to 70 times slower.
const SHARES: usize = 4;
/// The limit is lifted after this many waves that left three quarters of their roots.
const SLOW_WAVES: u32 = 4;

/// An edge as seen from a node: the end inside it, and the end outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    inside: u32,
    outside: u32,
}

impl Link {
    fn reversed(self) -> Self {
        Self { inside: self.outside, outside: self.inside }
    }
}

struct Search<'a, V> {
    graph: &'a Graph,
    premium: V,
    state: State<V>,
    alarms: Alarms<V>,
    tree_count: usize,
    /// The even vertices that each tree has taken, by its root.
    sizes: Vec<u32>,
    size_limit: usize,
    /// Scratch for the nodes of a cycle, each with its link to the next.
    cycle: Vec<(u32, Link)>,
}

/// Each vertex's mate in a matching of the greatest gain, and the duals that prove it.
pub(crate) fn run<V: Value>(graph: &Graph, start: Auction<V>) -> (Vec<u32>, Nest) {
    let mut search = Search {
        graph,
        premium: start.premium,
        state: State::new(start.duals, start.mates),
        alarms: Alarms::new(graph.vertex_count()),
        tree_count: 0,
        sizes: vec![0; graph.vertex_count()],
        size_limit: 0,
        cycle: Vec::with_capacity(graph.vertex_count()),
    };
    search.run_waves();
    drop((search.alarms, search.cycle));
    search.state.finish()
}

impl<V: Value> Search<'_, V> {
    /// Where weights tie, one tree can take a vast plateau of tight edges and lose it at the next
    /// augmentation, again and again. So a tree that outgrows its share is ended, and its root waits
    /// for the next wave, in which all that wait start together and divide the plateau.
    fn run_waves(&mut self) {
        let (mut waiting, mut slow_waves) = (usize::MAX, 0);
        while self.plant_all() > 0 {
            if self.tree_count > waiting / 4 * 3 {
                slow_waves += 1;
                self.size_limit = self.size_limit.saturating_mul(2);
            }
            waiting = self.tree_count;
            self.size_limit = match slow_waves {
                ..SLOW_WAVES => self.size_limit.max(SHARES * self.graph.vertex_count() / waiting),
                _ => usize::MAX,
            };
            self.run_clock();
        }
    }

    /// Runs until no tree is left.
    fn run_clock(&mut self) {
        while self.tree_count > 0 {
            let (time, node) = self.alarms.next().expect("a root's dual reaches zero in the end");
            self.state.now = time;
            if self.state.is_vertex(node) {
                self.scan(node);
            } else {
                self.expand_if_spent(node);
            }
        }
        self.state.now = V::ZERO;
        self.alarms.clear();
    }

    /// Acts on the tight edges of a vertex, and sets its alarm for the next.
    fn scan(&mut self, vertex: u32) {
        let (dual, label) = self.state.dual_and_label(vertex as usize);
        if label == Label::Odd {
            return;
        }
        let (graph, now) = (self.graph, self.state.now);
        let arcs = graph.arcs(vertex as usize);
        let is_hub = label == Label::Even && arcs.len() > HUB_DEGREE;
        let mut soonest = if label == Label::Even { dual } else { V::NEVER };
        let mut blossom = self.state.blossom_key(vertex);
        for arc in arcs {
            let head = arc.head();
            let (head_dual, head_label) = self.state.dual_and_label(head);
            let speed = -(label as i32 + head_label as i32);
            let slack = dual + head_dual - self.premium - arc.worth();
            // Even vertices all have duals of one parity, so halving is exact.
            let wait = slack >> u32::from(speed == 2);
            let closing = (speed > 0) & !self.state.is_in(head, blossom);
            let wait = std::hint::select_unpredictable(closing, wait, V::NEVER);
            debug_assert!(wait >= V::ZERO);
            if wait == V::ZERO {
                let link = Link { inside: vertex, outside: head as u32 };
                self.follow(if label == Label::Even { link } else { link.reversed() });
                if self.state.dual_and_label(vertex as usize).1 != label || label == Label::Free {
                    return self.alarms.set(vertex, now);
                }
                blossom = self.state.blossom_key(vertex);
            } else if is_hub
                && wait < dual
                && (head_label == Label::Free || graph.arcs(head).len() <= HUB_DEGREE)
            {
                self.alarms.set(head as u32, now + wait);
            } else {
                soonest = soonest.min(wait);
            }
        }
        if soonest == V::ZERO {
            self.augment(Link { inside: vertex, outside: NONE });
            self.alarms.set(vertex, now);
        } else if soonest != V::NEVER {
            self.alarms.set(vertex, now + soonest);
        }
    }

    /// Takes a tight edge that leaves an even node.
    fn follow(&mut self, link: Link) {
        let (from, to) = (self.state.top(link.inside), self.state.top(link.outside));
        let is_even = self.state.label(to) == Label::Even;
        if is_even && self.state[from].tree == self.state[to].tree {
            self.shrink(link);
        } else if is_even || self.state[to].mate.outside == NONE {
            self.augment(link);
            self.augment(link.reversed());
        } else {
            self.grow(from, to, link.reversed());
        }
    }

    /// Has every vertex of a node look at its edges.
    fn wake(&mut self, node: u32) {
        for vertex in self.state.members(node) {
            self.graph.prefetch_arcs(vertex as usize);
            self.alarms.set(vertex, self.state.now);
        }
    }
}

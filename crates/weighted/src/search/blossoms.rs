//! Shrinking an odd cycle of a tree, and expanding it again.

use super::state::{Label, State};
use super::{Link, Search};
use crate::graph::NONE;
use crate::value::Value;

impl<V: Value> Search<'_, V> {
    /// Shrinks the cycle that a tight edge closes between two even nodes of one tree.
    pub(super) fn shrink(&mut self, link: Link) {
        let (near, far) = (self.state.top(link.inside), self.state.top(link.outside));
        let base = self.meeting_point(near, far);
        let mut cycle = std::mem::take(&mut self.cycle);
        cycle.clear();

        // Down from the base to the near end, across the edge, and up again.
        let mut node = near;
        while let Some((odd, even)) = self.ancestors(node).filter(|_| node != base) {
            cycle.push((odd, self.state[odd].mate));
            cycle.push((even, self.state[odd].link.reversed()));
            node = even;
        }
        cycle.reverse();
        cycle.push((near, link));
        node = far;
        while let Some((odd, even)) = self.ancestors(node).filter(|_| node != base) {
            cycle.push((node, self.state[node].mate));
            cycle.push((odd, self.state[odd].link));
            node = even;
        }

        for &(child, _) in &cycle[1..] {
            if self.state.label(child) == Label::Odd {
                self.wake(child);
            }
            self.leave(child);
        }
        let mut heir = self.state[base];
        let blossom = self.state.enclose(&cycle);
        if heir.next == base {
            (heir.next, heir.previous) = (blossom, blossom);
        }
        self.state[blossom] = heir;
        self.state[heir.previous].next = blossom;
        self.state[heir.next].previous = blossom;
        self.state.set_label(blossom, Label::Even);
        self.cycle = cycle;
    }

    /// The lowest even node above both. They climb in turn, which bounds the work by the cycle's
    /// length, and mark their way by clearing the nodes' tree.
    fn meeting_point(&mut self, near: u32, far: u32) -> u32 {
        let tree = self.state[near].tree;
        let up = |search: &Self, node| search.ancestors(node).map_or(NONE, |(_, even)| even);
        let (mut climber, mut other) = (near, far);
        while climber == NONE || self.state[climber].tree != NONE {
            if climber != NONE {
                self.state[climber].tree = NONE;
                climber = up(self, climber);
            }
            std::mem::swap(&mut climber, &mut other);
        }
        for mut node in [near, far] {
            while node != NONE && self.state[node].tree == NONE {
                self.state[node].tree = tree;
                node = up(self, node);
            }
        }
        climber
    }

    /// Sets an odd blossom's alarm for when its dual is spent.
    pub(super) fn watch(&mut self, blossom: u32) {
        self.alarms.set(blossom, self.state.now + (self.state.blossom_dual(blossom) >> 1));
    }

    /// Replaces an odd blossom whose dual is zero by the even path through it, and frees the rest.
    pub(super) fn expand_if_spent(&mut self, blossom: u32) {
        if !self.state.is_outermost(blossom) || self.state.label(blossom) != Label::Odd {
            return;
        }
        if self.state.blossom_dual(blossom) > V::ZERO {
            return self.watch(blossom);
        }
        let (entry, neighbour) = (self.state[blossom].link, self.state[blossom].previous);
        self.leave(blossom);
        let mut cycle = std::mem::take(&mut self.cycle);
        self.state.open(blossom, &mut cycle);

        let entered = self.state.top(entry.inside);
        let place = cycle.iter().position(|&(child, _)| child == entered).unwrap_or_default();
        // The way to the base that starts with a matched edge.
        let forward = place % 2 == 1;
        for (index, &(child, link)) in cycle.iter().enumerate() {
            let on_path = if forward { index >= place || index == 0 } else { index <= place };
            let is_odd = index == 0 || index % 2 == place % 2;
            if on_path && is_odd {
                self.state[child].link = match (index == place, forward) {
                    (true, _) => entry,
                    (false, true) => cycle[(index + cycle.len() - 1) % cycle.len()].1.reversed(),
                    (false, false) => link,
                };
                self.join(child, Label::Odd, neighbour);
                continue;
            }
            if on_path {
                self.join(child, Label::Even, neighbour);
            }
            self.wake(child);
        }
        self.cycle = cycle;
    }
}

impl<V: Value> State<V> {
    /// Frees the children of an outermost blossom and matches them in pairs, but for the one that
    /// inherits the blossom's mate. That one comes first in `cycle`.
    pub(super) fn open(&mut self, blossom: u32, cycle: &mut Vec<(u32, Link)>) {
        let mate = self[blossom].mate;
        self.release(blossom, cycle);
        let base = self.top(mate.inside);
        let place = cycle.iter().position(|&(child, _)| child == base).unwrap_or_default();
        cycle.rotate_left(place);
        self[base].mate = mate;
        for pair in cycle[1..].chunks_exact(2) {
            let (first, link) = pair[0];
            self[first].mate = link;
            self[pair[1].0].mate = link.reversed();
        }
    }
}

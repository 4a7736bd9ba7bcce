//! Planting, growing and ending alternating trees.

use super::state::Label;
use super::{Link, Search};
use crate::graph::NONE;
use crate::value::Value;

impl<V: Value> Search<'_, V> {
    /// Starts a tree at every unmatched vertex whose dual is positive, and returns their number.
    pub(super) fn plant_all(&mut self) -> usize {
        for vertex in 0..self.graph.vertex_count() as u32 {
            let exposed = Link { inside: vertex, outside: NONE };
            let (dual, _) = self.state.dual_and_label(vertex as usize);
            if self.state[self.state.top(vertex)].mate == exposed && dual > V::ZERO {
                if dual & V::ONE == V::ONE {
                    self.make_even(vertex);
                }
                let top = self.state.top(vertex);
                self.state.set_label(top, Label::Even);
                let root = &mut self.state[top];
                (root.tree, root.next, root.previous) = (vertex, top, top);
                self.sizes[vertex as usize] = 0;
                self.tree_count += 1;
                self.wake(top);
            }
        }
        self.tree_count
    }

    /// Raises a root's odd dual by one. Tight edges pass its parity on to the whole tree.
    fn make_even(&mut self, root: u32) {
        let mut top = self.state.top(root);
        while top != root && self.state.blossom_dual(top) == V::ZERO {
            self.state.open(top, &mut self.cycle);
            top = self.state.top(root);
        }
        self.state.lift(top);
    }

    /// Labels a node, and puts it in the tree of `neighbour`.
    pub(super) fn join(&mut self, node: u32, label: Label, neighbour: u32) {
        self.state.set_label(node, label);
        let (tree, next) = (self.state[neighbour].tree, self.state[neighbour].next);
        let joined = &mut self.state[node];
        (joined.tree, joined.next, joined.previous) = (tree, next, neighbour);
        self.state[neighbour].next = node;
        self.state[next].previous = node;
        if label == Label::Odd && !self.state.is_vertex(node) {
            self.watch(node);
        }
    }

    /// Takes a node out of its tree's ring.
    pub(super) fn leave(&mut self, node: u32) {
        let (previous, next) = (self.state[node].previous, self.state[node].next);
        self.state[previous].next = next;
        self.state[next].previous = previous;
    }

    /// Hangs a matched node and its mate below `parent`.
    pub(super) fn grow(&mut self, parent: u32, odd: u32, link: Link) {
        let even = self.state.top(self.state[odd].mate.outside);
        self.state[odd].link = link;
        self.join(odd, Label::Odd, parent);
        self.join(even, Label::Even, odd);
        let size = &mut self.sizes[self.state[parent].tree as usize];
        *size = size.saturating_add(self.state.size(even));
        if *size as usize > self.size_limit {
            self.fell(even);
        } else {
            self.wake(even);
        }
    }

    /// The odd parent of an even node, and the even node above that.
    pub(super) fn ancestors(&self, even: u32) -> Option<(u32, u32)> {
        let mate = self.state[even].mate.outside;
        let odd = (mate != NONE).then(|| self.state.top(mate))?;
        Some((odd, self.state.top(self.state[odd].link.outside)))
    }

    /// Makes `mate` the matched edge of its node. If that is in a tree, flips the path to the root
    /// and ends the tree.
    pub(super) fn augment(&mut self, mut mate: Link) {
        let mut node = self.state.top(mate.inside);
        while let Some((odd, even)) = self.ancestors(node) {
            self.state[node].mate = mate;
            self.state[odd].mate = self.state[odd].link;
            (node, mate) = (even, self.state[odd].link.reversed());
        }
        self.state[node].mate = mate;
        if self.state.label(node) == Label::Even {
            self.fell(node);
        }
    }

    /// Ends the tree that a node is in.
    fn fell(&mut self, member: u32) {
        self.tree_count -= 1;
        let mut node = member;
        loop {
            if self.state.label(node) == Label::Odd && self.tree_count > 0 {
                self.wake(node);
            }
            self.state.set_label(node, Label::Free);
            node = self.state[node].next;
            if node == member {
                return;
            }
        }
    }
}

//! Edmonds' alternating forest, with Gabow's labels and blossoms as union-find sets.

use crate::certificate::Certificate;
use crate::graph::NONE;
use crate::prefetch::prefetch;

/// A vertex's place in the forest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// In no tree.
    Unreached,
    /// At an odd distance from its root, and in no blossom.
    Odd,
    /// Even, as a root or as the mate of an odd vertex. Only these are bases of blossoms.
    Grown,
    /// Even, because a blossom absorbed it while it was odd.
    Bridged,
    /// Even, and already met by the walk that is under way.
    Visited,
}

impl Label {
    #[inline]
    pub(super) fn is_even(self) -> bool {
        matches!(self, Self::Grown | Self::Bridged)
    }
}

/// The state of an even vertex; that of any other is stale.
///
/// An array, because a vector of zeroed arrays takes no resident memory until it is written.
type Node = [u32; 4];
/// The union-find parent, which leads to the base of the outermost blossom.
const BASE: usize = 0;
/// The next even vertex of the same tree, in a list that starts at the root.
const NEXT: usize = 1;
/// For a grown vertex, the even vertex above its mate.
const ABOVE: usize = 2;
/// For a root, the number of even vertices in its tree.
const SIZE: usize = 2;
/// For the root of a spent tree, the root of the one spent before it.
const EARLIER: usize = 2;
/// For a grown vertex, the root of its tree.
const ROOT: usize = 3;
/// For a bridged vertex, the ends of the edge that closed its blossom.
const BRIDGE: [usize; 2] = [2, 3];

/// A matching, and alternating trees rooted at its unmatched vertices.
pub(crate) struct Forest {
    pub(super) mates: Vec<u32>,
    pub(super) labels: Vec<Label>,
    nodes: Vec<Node>,
    /// A root that the search holds back from growing.
    pub(super) unfinished: Option<u32>,
}

impl Forest {
    pub(super) fn new(mates: Vec<u32>) -> Self {
        let vertex_count = mates.len();
        Self {
            mates,
            labels: vec![Label::Unreached; vertex_count],
            nodes: vec![[0; 4]; vertex_count],
            unfinished: None,
        }
    }

    /// Makes an unmatched vertex a tree of its own.
    #[inline]
    pub(super) fn plant(&mut self, root: u32) {
        self.labels[root as usize] = Label::Grown;
        self.nodes[root as usize] = [root, NONE, 1, root];
    }

    /// Hangs the unreached vertex `odd` and its mate below `above`, and returns the mate.
    #[inline]
    pub(super) fn grow(&mut self, root: u32, above: u32, odd: u32) -> u32 {
        let even = self.mates[odd as usize];
        self.labels[odd as usize] = Label::Odd;
        self.labels[even as usize] = Label::Grown;
        let next = self.enlist(root, even);
        self.nodes[even as usize] = [even, next, above, root];
        even
    }

    /// Puts an even vertex in its tree's list, and returns the vertex that follows it there.
    #[inline]
    fn enlist(&mut self, root: u32, even: u32) -> u32 {
        let root = &mut self.nodes[root as usize];
        root[SIZE] += 1;
        std::mem::replace(&mut root[NEXT], even)
    }

    #[inline]
    pub(super) fn prefetch_node(&self, vertex: u32) {
        prefetch(&self.nodes, vertex);
    }

    /// The base of the outermost blossom around an even vertex.
    #[inline]
    pub(super) fn base(&mut self, mut vertex: u32) -> u32 {
        loop {
            let parent = self.nodes[vertex as usize][BASE];
            let grandparent = self.nodes[parent as usize][BASE];
            if parent == grandparent {
                return parent;
            }
            self.nodes[vertex as usize][BASE] = grandparent;
            vertex = grandparent;
        }
    }

    #[inline]
    pub(super) fn root(&self, base: u32) -> u32 {
        self.nodes[base as usize][ROOT]
    }

    /// The number of even vertices in a tree that is not spent.
    pub(super) fn size(&self, root: u32) -> usize {
        self.nodes[root as usize][SIZE] as usize
    }

    /// The root of a vertex's tree. Of a spent tree, only the even vertices can be asked.
    pub(super) fn tree_of(&mut self, vertex: u32) -> Option<u32> {
        let even = match self.labels[vertex as usize] {
            Label::Unreached => return None,
            Label::Odd => self.mates[vertex as usize],
            _ => vertex,
        };
        let base = self.base(even);
        Some(self.root(base))
    }

    /// Shrinks the odd cycle that `bridge` closes within one tree and returns its base. The
    /// vertices that turn even go to `on_even`.
    pub(super) fn shrink(&mut self, bridge: [u32; 2], mut on_even: impl FnMut(u32)) -> u32 {
        let bases = bridge.map(|end| self.base(end));
        let top = self.common_base(bases);
        let root = self.root(top);
        for mut base in bases {
            while base != top {
                let odd = self.mates[base as usize];
                let next = self.enlist(root, odd);
                self.nodes[odd as usize] = [top, next, bridge[0], bridge[1]];
                self.labels[odd as usize] = Label::Bridged;
                self.labels[base as usize] = Label::Grown;
                self.nodes[base as usize][BASE] = top;
                on_even(odd);
                base = self.base_above(base);
            }
        }
        let mut base = top;
        while base != NONE && self.labels[base as usize] == Label::Visited {
            self.labels[base as usize] = Label::Grown;
            base = self.base_above(base);
        }
        top
    }

    /// Climbs from both bases in turn, so that the cost is in proportion to the new blossom.
    /// The bases passed are left as visited.
    fn common_base(&mut self, [mut climber, mut other]: [u32; 2]) -> u32 {
        loop {
            if climber != NONE {
                if self.labels[climber as usize] == Label::Visited {
                    return climber;
                }
                self.labels[climber as usize] = Label::Visited;
                climber = self.base_above(climber);
            }
            std::mem::swap(&mut climber, &mut other);
        }
    }

    #[inline]
    fn base_above(&mut self, base: u32) -> u32 {
        if self.root(base) == base { NONE } else { self.base(self.nodes[base as usize][ABOVE]) }
    }

    /// Matches the even `vertex` to `mate` and flips the alternating path from it to its root.
    /// Afterwards a vertex's base still tells its tree, but no longer its blossom.
    pub(super) fn flip_path(&mut self, root: u32, mut vertex: u32, mut mate: u32) {
        // The bridges whose second side is still to flip. The stack is threaded through the
        // union-find links, so nesting of any depth needs neither recursion nor memory.
        let mut pending = NONE;
        loop {
            let old_mate = std::mem::replace(&mut self.mates[vertex as usize], mate);
            let node = self.nodes[vertex as usize];
            if old_mate == NONE || self.mates[old_mate as usize] != vertex {
                if pending == NONE {
                    return;
                }
                let node = &mut self.nodes[pending as usize];
                [mate, vertex] = BRIDGE.map(|end| node[end]);
                pending = std::mem::replace(&mut node[BASE], root);
            } else if self.labels[vertex as usize] == Label::Grown {
                self.mates[old_mate as usize] = node[ABOVE];
                (vertex, mate) = (node[ABOVE], old_mate);
            } else {
                self.nodes[vertex as usize][BASE] = std::mem::replace(&mut pending, vertex);
                [vertex, mate] = BRIDGE.map(|end| node[end]);
            }
        }
    }

    /// Whether the tree of this root has augmented.
    #[inline]
    pub(super) fn is_spent(&self, root: u32) -> bool {
        self.mates[root as usize] != NONE
    }

    /// Chains a spent tree to the `earlier` one, and returns its number of even vertices.
    pub(super) fn chain_spent(&mut self, root: u32, earlier: u32) -> usize {
        std::mem::replace(&mut self.nodes[root as usize][EARLIER], earlier) as usize
    }

    /// Takes a chain of spent trees out of the forest, and passes `visit` each of their vertices
    /// once, when none of them is even any more.
    pub(super) fn release(&mut self, last_root: u32, mut visit: impl FnMut(u32, &mut [Label])) {
        let Self { mates, labels, nodes, .. } = self;
        let evens = || chain(nodes, last_root, EARLIER).flat_map(|root| chain(nodes, root, NEXT));
        evens().for_each(|even| labels[even as usize] = Label::Unreached);
        for even in evens() {
            visit(even, labels);
            // Even after the flip, every odd vertex is the mate of an even one.
            let mate = mates[even as usize];
            if labels[mate as usize] == Label::Odd {
                labels[mate as usize] = Label::Unreached;
                visit(mate, labels);
            }
        }
    }

    /// Visits edges from which alone a search finds this matching maximum and builds these same
    /// blossoms: for each matched pair, itself, its edge to the tree and its bridge.
    pub(crate) fn for_each_carrier(&self, mut visit: impl FnMut(u32, u32)) {
        for (vertex, &mate) in self.mates.iter().enumerate().filter(|&(_, &mate)| mate != NONE) {
            if (vertex as u32) < mate {
                visit(vertex as u32, mate);
            }
            match self.labels[vertex] {
                Label::Grown => visit(mate, self.nodes[vertex][ABOVE]),
                Label::Bridged => {
                    visit(self.nodes[vertex][BRIDGE[0]], self.nodes[vertex][BRIDGE[1]]);
                }
                _ => {}
            }
        }
    }

    pub(crate) fn into_mates(self) -> Vec<u32> {
        self.mates
    }

    /// The decomposition that a search shows. A root that was held back and all unreached vertices
    /// count as one component, in which only the root is unmatched.
    pub(crate) fn certificate(&mut self) -> Certificate {
        let mut parts = vec![Certificate::SATURATED; self.mates.len()];
        let mut rest = NONE;
        for vertex in 0..parts.len() {
            if let Some(root) = self.unfinished
                && (self.labels[vertex] == Label::Unreached || vertex as u32 == root)
            {
                rest = rest.min(vertex as u32);
                parts[vertex] = rest;
            } else if self.labels[vertex] == Label::Odd {
                parts[vertex] = Certificate::BARRIER;
            } else if self.labels[vertex].is_even() {
                // The first vertex of a blossom to come up, its smallest, gives it its name.
                let base = self.base(vertex as u32) as usize;
                parts[base] = parts[base].min(vertex as u32);
                parts[vertex] = parts[base];
            }
        }
        Certificate::new(parts)
    }
}

/// The vertices of a linked list.
fn chain(nodes: &[Node], first: u32, link: usize) -> impl Iterator<Item = u32> {
    let next = move |&vertex: &u32| Some(nodes[vertex as usize][link]).filter(|&next| next != NONE);
    std::iter::successors(Some(first), next)
}

//! Short augmenting paths for the vertices that guesses have stranded.
//!
//! While the front is near, such a path has a few edges. Once the front has gone it can cross the
//! graph, and the exact search then covers a whole mesh several times.

use super::degrees::Degrees;
use crate::graph::{Graph, NONE};
use crate::prefetch::prefetch;

/// A list is scanned for every so many vertices that take a turn. Meshes need about half of that,
/// and more only delays the graphs whose stranded vertices cannot be helped.
const TURNS_PER_SCAN: usize = 4;

/// An even vertex of the tree, its mate, and the index of the node above them.
#[derive(Clone, Copy)]
struct Node {
    even: u32,
    odd: u32,
    above: u32,
}

pub(super) struct Repair {
    /// The turns that no search has used up.
    credit: usize,
    tree: Vec<Node>,
    /// A bit for each vertex of the tree.
    seen: Vec<u8>,
}

impl Repair {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self { credit: 0, tree: Vec::new(), seen: vec![0; vertex_count.div_ceil(8)] }
    }

    pub(super) fn earn(&mut self, turns: usize) {
        self.credit += turns;
    }

    /// Augments from `root` if a path is found on credit, and gives its other end if that was open.
    pub(super) fn rematch(
        &mut self,
        graph: &Graph,
        root: u32,
        degrees: &Degrees,
        mates: &mut [u32],
    ) -> Option<u32> {
        if self.credit < TURNS_PER_SCAN || mates[root as usize] != NONE {
            return None;
        }
        self.tree.clear();
        self.push(Node { even: root, odd: root, above: 0 });
        let found = self.search(graph, degrees, mates);
        for end in self.tree.iter().flat_map(|node| [node.even, node.odd]) {
            self.seen[end as usize / 8] = 0;
        }
        let (mut at, end) = found?;
        let mut mate = end;
        loop {
            let Node { even, odd, above } = self.tree[at];
            (mates[even as usize], mates[mate as usize]) = (mate, even);
            if at == 0 {
                return degrees.is_open(end).then_some(end);
            }
            (at, mate) = (above as usize, odd);
        }
    }

    /// Breadth first and blind to blossoms. Gives a node and an unmatched neighbour of it.
    fn search(&mut self, graph: &Graph, degrees: &Degrees, mates: &[u32]) -> Option<(usize, u32)> {
        // Beyond this the exact search is quicker, as it starts from both ends.
        let most_nodes = mates.len() / 256;
        for at in 0.. {
            let list = graph.neighbours(self.tree.get(at)?.even);
            self.credit = self.credit.checked_sub(TURNS_PER_SCAN * (1 + list.len() / 8))?;
            if let Some(later) = self.tree.get(at + 2) {
                graph.prefetch_neighbours(later.even);
            }
            if let Some(&end) = list.iter().find(|&&other| degrees.is_open(other)) {
                return Some((at, end));
            }
            list.iter().for_each(|&odd| prefetch(mates, odd));
            for &odd in list {
                match mates[odd as usize] {
                    _ if self.seen[odd as usize / 8] >> (odd % 8) & 1 == 1 => {}
                    NONE => return Some((at, odd)),
                    _ if self.tree.len() >= most_nodes => {}
                    even => {
                        graph.prefetch_offset(even);
                        self.push(Node { even, odd, above: at as u32 });
                    }
                }
            }
        }
        None
    }

    fn push(&mut self, node: Node) {
        [node.even, node.odd].iter().for_each(|end| self.seen[*end as usize / 8] |= 1 << (end % 8));
        self.tree.push(node);
    }
}

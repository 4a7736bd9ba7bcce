//! The search for augmenting paths, in phases.
//!
//! In a phase all trees grow breadth first, side by side. Two that touch augment and are spent:
//! their vertices are out of reach until the phase ends, so a phase scans an edge at most twice
//! and yet finds many paths. Between phases the spent vertices are released and the other trees
//! stay. A phase without a path leaves the forest that proves the matching maximum.

mod forest;
mod slope;

use std::collections::VecDeque;

pub(crate) use forest::Forest;
use forest::Label;

use crate::graph::{Graph, NONE};
use crate::greedy;
use crate::prefetch::prefetch;

/// A vertex goes to the back of the queue after this many children. Without a limit the first
/// tree takes all of a dense region, and a phase finds a single path through it.
const CHILDREN_PER_TURN: u32 = 4;

/// A lone tree is looked for at this many even vertices, and again each time they grow by half.
const LONE_TREE_CHECK: usize = 64;

/// The phases have piled up once their spent trees add up to this many times the vertices, and
/// again each time that doubles. Of the benchmark's families only `layers` gets that far.
const PATIENCE: usize = 2;

/// How far a search goes once the matching is maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// To the Gallai-Edmonds decomposition.
    Decomposition,
    /// Until there is any proof. A path needs two trees, so the last one that grows can be held
    /// back. Under a near-perfect matching it would cover the whole graph.
    Proof,
}

/// Grows `mates` into a maximum matching.
pub(crate) fn solve(graph: &Graph, mut mates: Vec<u32>, goal: Goal) -> Forest {
    greedy::extend(graph, &mut mates);
    let mut search = Search::new(graph, Forest::new(mates));
    search.replant();
    search.finish(goal)
}

/// Goes on with a search, after the graph has gained edges at the distinct vertices `ends`.
pub(crate) fn resume(graph: &Graph, forest: Forest, ends: impl Iterator<Item = u32>) -> Forest {
    let mut search = Search::new(graph, forest);
    if search.forest.unfinished.is_some() {
        search.replant();
    } else {
        let labels = &search.forest.labels;
        search.even_count = labels.iter().filter(|label| label.is_even()).count();
        search.queue.extend(ends.filter(|&end| labels[end as usize].is_even()).map(|end| (end, 0)));
    }
    search.finish(Goal::Proof)
}

struct Search<'a> {
    graph: &'a Graph,
    forest: Forest,
    /// Even vertices, each at most once, with the position of the next neighbour to look at.
    queue: VecDeque<(u32, u32)>,
    /// The root of the last tree spent in this phase.
    spent: u32,
    /// The even vertices of the spent trees.
    spent_count: usize,
    /// The even vertices of all trees, spent or not.
    even_count: usize,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, forest: Forest) -> Self {
        let queue = VecDeque::with_capacity(forest.mates.len());
        Self { graph, forest, queue, spent: NONE, spent_count: 0, even_count: 0 }
    }

    fn finish(mut self, goal: Goal) -> Forest {
        // Holding a tree back sweeps all vertices, so it must be large enough to be worth that.
        let first_check = match goal {
            Goal::Proof => LONE_TREE_CHECK.max(self.forest.mates.len() / 512),
            Goal::Decomposition => usize::MAX,
        };
        let (mut wasted, mut patience) = (0, PATIENCE * self.forest.mates.len());
        loop {
            let mut next_check = first_check;
            while let Some((vertex, position)) = self.queue.pop_front() {
                self.prefetch_ahead();
                self.scan(vertex, position);
                if self.even_count >= next_check {
                    next_check = self.even_count + self.even_count / 2;
                    if !self.release_held()
                        && let Some((root, tip)) = self.lone_tree()
                    {
                        self.hold_back(root, tip);
                    }
                }
            }
            if self.spent == NONE {
                return self.forest;
            }
            wasted += self.spent_count;
            if wasted > patience {
                (wasted, patience) = (0, 2 * patience);
                self.take_long_paths();
            } else {
                self.start_phase();
            }
        }
    }

    /// The root of the only tree that still grows and its latest vertex, if the tree is large beside
    /// the finished ones.
    fn lone_tree(&mut self) -> Option<(u32, u32)> {
        let Self { queue, forest, .. } = self;
        let mut live = queue.iter().rev().filter_map(|&(vertex, _)| {
            Some((forest.tree_of(vertex)?, vertex)).filter(|&(root, _)| !forest.is_spent(root))
        });
        let (root, tip) = live.next().filter(|first| live.all(|other| other.0 == first.0))?;
        (self.even_count - self.spent_count <= 4 * forest.size(root)).then_some((root, tip))
    }

    /// Starts again with one root that does not grow. If the other trees end without reaching it,
    /// there is no path. The root is first moved to the tip of its tree, or another root behind the
    /// same barrier would grow in its place.
    fn hold_back(&mut self, root: u32, tip: u32) {
        self.forest.flip_path(root, tip, NONE);
        self.replant();
        self.queue.retain(|&(vertex, _)| vertex != tip);
        self.forest.unfinished = Some(tip);
    }

    /// Lets a held root grow, as a path is found far sooner from both ends. Says if there was one.
    fn release_held(&mut self) -> bool {
        let held = self.forest.unfinished.take();
        self.queue.extend(held.map(|root| (root, 0)));
        held.is_some()
    }

    /// Moves each of a few queued vertices one load further along what its scan will need.
    #[inline]
    fn prefetch_ahead(&self) {
        if let Some(&(vertex, _)) = self.queue.get(15) {
            self.graph.prefetch_offset(vertex);
            self.forest.prefetch_node(vertex);
        }
        if let Some(&(vertex, _)) = self.queue.get(10) {
            self.graph.prefetch_neighbours(vertex);
        }
        if let Some(&(vertex, position)) = self.queue.get(7) {
            for &other in self.graph.neighbours(vertex)[position as usize..].iter().take(8) {
                prefetch(&self.forest.labels, other);
            }
        }
        if let Some(&(vertex, position)) = self.queue.get(4) {
            for &other in self.graph.neighbours(vertex)[position as usize..].iter().take(8) {
                match self.forest.labels[other as usize] {
                    Label::Odd => {}
                    Label::Unreached => prefetch(&self.forest.mates, other),
                    _ => self.forest.prefetch_node(other),
                }
            }
        }
    }

    #[inline]
    fn scan(&mut self, vertex: u32, position: u32) {
        let mut base = self.forest.base(vertex);
        let root = self.forest.root(base);
        if self.forest.is_spent(root) {
            return;
        }
        let mut children = 0;
        let neighbours = &self.graph.neighbours(vertex)[position as usize..];
        for (position, &other) in (position..).zip(neighbours) {
            let label = self.forest.labels[other as usize];
            if label == Label::Unreached {
                if children == CHILDREN_PER_TURN {
                    return self.queue.push_back((vertex, position));
                }
                children += 1;
                self.even_count += 1;
                self.queue.push_back((self.forest.grow(root, vertex, other), 0));
            } else if label.is_even() {
                let other_base = self.forest.base(other);
                if other_base == base {
                    continue;
                }
                let other_root = self.forest.root(other_base);
                if other_root == root {
                    base = self.forest.shrink([vertex, other], |even| {
                        self.even_count += 1;
                        self.queue.push_back((even, 0));
                    });
                } else if !self.forest.is_spent(other_root) {
                    self.spend(root, vertex, other);
                    return self.spend(other_root, other, vertex);
                }
            }
        }
    }

    /// Carries out one tree's half of an augmentation.
    fn spend(&mut self, root: u32, vertex: u32, mate: u32) {
        self.forest.flip_path(root, vertex, mate);
        self.spent_count += self.forest.chain_spent(root, self.spent);
        self.spent = root;
    }

    /// Augments without trees while that finds several paths at a time, and starts the forest again.
    fn take_long_paths(&mut self) {
        // The forest's memory is needed.
        let mut mates = std::mem::replace(&mut self.forest, Forest::new(Vec::new())).into_mates();
        while slope::augment(self.graph, &mut mates, &mut self.queue) > 1 {}
        self.forest = Forest::new(mates);
        self.replant();
    }

    /// Releases the spent vertices, at a cost in proportion to their number.
    fn start_phase(&mut self) {
        // Replanting sweeps all vertices, at about a hundredth of the cost of searching them.
        let is_cheaper = 2 * self.spent_count > self.even_count + self.forest.mates.len() / 128;
        if is_cheaper || self.forest.unfinished.is_some() {
            return self.replant();
        }
        self.even_count -= std::mem::take(&mut self.spent_count);
        let spent = std::mem::replace(&mut self.spent, NONE);
        self.resume_around(spent);
    }

    /// Discards every tree and starts one at each unmatched vertex.
    fn replant(&mut self) {
        self.forest.labels.fill(Label::Unreached);
        self.queue.clear();
        (self.spent, self.spent_count, self.even_count) = (NONE, 0, 0);
        self.forest.unfinished = None;
        for vertex in 0..self.graph.vertex_count() {
            if self.forest.mates[vertex as usize] == NONE {
                self.forest.plant(vertex);
                if !self.graph.neighbours(vertex).is_empty() {
                    self.even_count += 1;
                    self.queue.push_back((vertex, 0));
                }
            }
        }
    }

    /// Releases the spent vertices and queues the even vertices next to them for another scan.
    fn resume_around(&mut self, spent: u32) {
        self.forest.release(spent, |vertex, labels| {
            for &other in self.graph.neighbours(vertex) {
                // A queued vertex counts as visited, and its entry holds its real label.
                let label = &mut labels[other as usize];
                if label.is_even() {
                    self.queue.push_back((other, u32::from(*label == Label::Bridged)));
                    *label = Label::Visited;
                }
            }
        });
        for (vertex, bridged) in &mut self.queue {
            let label = if std::mem::take(bridged) == 1 { Label::Bridged } else { Label::Grown };
            self.forest.labels[*vertex as usize] = label;
        }
    }
}

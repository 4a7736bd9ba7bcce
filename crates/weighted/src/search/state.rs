//! Nodes, and duals that follow the clock.
//!
//! A node is a vertex or a blossom. The vertices of an outermost blossom share a group, which holds
//! their label and an offset to their duals. A new blossom takes over the group of its largest
//! child, so only the vertices of the smaller children are ever rewritten.

use std::ops::{Index, IndexMut};

use super::Link;
use crate::graph::NONE;
use crate::value::Value;

/// A node's place in a tree. The number is the rate at which its vertices' duals change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Even = -1,
    Free = 0,
    Odd = 1,
}

/// The first groups stand for the vertices in no blossom, one for each label.
const LONE_GROUPS: [Label; 3] = [Label::Even, Label::Free, Label::Odd];

impl Label {
    fn lone_group(self) -> u32 {
        (self as i32 + 1) as u32
    }

    #[inline(always)]
    fn drift<V: Value>(self, now: V) -> V {
        V::from(self as i64) * now
    }
}

/// All that a scan reads of a neighbour.
#[derive(Clone, Copy)]
struct Vertex<V> {
    /// The dual, less the group's offset and drift.
    base: V,
    group: u32,
    /// The next vertex of the same blossom.
    next: u32,
}

#[derive(Clone, Copy)]
struct Group<V> {
    offset: V,
    label: Label,
    top: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The matched edge, or the exposed vertex and `NONE`. Inside a blossom it is out of date until
    /// the blossom is opened.
    pub(super) mate: Link,
    /// For an odd node, the edge to its parent. Inside a blossom, the edge to `next`.
    pub(super) link: Link,
    pub(super) tree: u32,
    /// The nodes of a tree form a ring, and so do the children of a blossom.
    pub(super) next: u32,
    pub(super) previous: u32,
}

#[derive(Clone, Copy)]
struct Blossom<V> {
    /// The dual, with twice the drift added while the blossom is outermost.
    base: V,
    /// Any child, or `NONE` for an unused record.
    child: u32,
    group: u32,
    first: u32,
    last: u32,
    size: u32,
}

pub(super) struct State<V> {
    pub(super) now: V,
    vertices: Vec<Vertex<V>>,
    nodes: Vec<Node>,
    blossoms: Vec<Blossom<V>>,
    /// The lone groups, and then one for each blossom.
    groups: Vec<Group<V>>,
    unused: Vec<u32>,
}

impl<V: Value> State<V> {
    pub(super) fn new(duals: Vec<V>, mates: Vec<u32>) -> Self {
        let group = Label::Free.lone_group();
        let vertices = duals.into_iter().map(|base| Vertex { base, group, next: NONE }).collect();
        let most_blossoms = mates.len() / 2;
        let mut nodes = Vec::with_capacity(mates.len() + most_blossoms);
        nodes.extend(mates.into_iter().zip(0..).map(|(outside, inside)| {
            let mate = Link { inside, outside };
            Node { mate, link: mate, tree: NONE, next: NONE, previous: NONE }
        }));
        let mut groups = Vec::with_capacity(LONE_GROUPS.len() + most_blossoms);
        groups.extend(LONE_GROUPS.map(|label| Group { offset: V::ZERO, label, top: NONE }));
        let blossoms = Vec::with_capacity(most_blossoms);
        Self {
            now: V::ZERO,
            vertices,
            nodes,
            blossoms,
            groups,
            unused: Vec::with_capacity(most_blossoms),
        }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    pub(super) fn blossom_count(&self) -> usize {
        self.blossoms.len() - self.unused.len()
    }

    #[inline(always)]
    pub(super) fn is_vertex(&self, node: u32) -> bool {
        (node as usize) < self.vertices.len()
    }

    #[inline(always)]
    fn blossom(&self, node: u32) -> Option<&Blossom<V>> {
        self.blossoms.get((node as usize).wrapping_sub(self.vertices.len()))
    }

    #[inline(always)]
    pub(super) fn dual_and_label(&self, vertex: usize) -> (V, Label) {
        let vertex = &self.vertices[vertex];
        let group = &self.groups[vertex.group as usize];
        (vertex.base + group.offset + group.label.drift(self.now), group.label)
    }

    /// Adds one to the duals of an outermost node's vertices, and takes two from a blossom's own.
    pub(super) fn lift(&mut self, top: u32) {
        if let Some(vertex) = self.vertices.get_mut(top as usize) {
            vertex.base += V::ONE;
        } else {
            let blossom = &mut self.blossoms[top as usize - self.vertices.len()];
            blossom.base -= V::ONE + V::ONE;
            self.groups[blossom.group as usize].offset += V::ONE;
        }
    }

    /// Names the outermost blossom around a vertex, for [`is_in`](Self::is_in).
    #[inline(always)]
    pub(super) fn blossom_key(&self, vertex: u32) -> u32 {
        let group = self.vertices[vertex as usize].group;
        if (group as usize) < LONE_GROUPS.len() { NONE } else { group }
    }

    #[inline(always)]
    pub(super) fn is_in(&self, vertex: usize, blossom_key: u32) -> bool {
        self.vertices[vertex].group == blossom_key
    }

    /// The outermost node around a vertex.
    #[inline(always)]
    pub(super) fn top(&self, vertex: u32) -> u32 {
        match self.groups[self.vertices[vertex as usize].group as usize].top {
            NONE => vertex,
            top => top,
        }
    }

    pub(super) fn is_outermost(&self, blossom: u32) -> bool {
        self.blossom(blossom).is_some_and(|it| it.child != NONE && self.top(it.first) == blossom)
    }

    /// The first vertex of a node, the last, and their number.
    #[inline(always)]
    fn span(&self, node: u32) -> (u32, u32, u32) {
        self.blossom(node).map_or((node, node, 1), |it| (it.first, it.last, it.size))
    }

    pub(super) fn size(&self, node: u32) -> u32 {
        self.span(node).2
    }

    #[inline(always)]
    pub(super) fn members(&self, node: u32) -> impl Iterator<Item = u32> {
        let (mut vertex, _, size) = self.span(node);
        (0..size).map(move |_| {
            let next = self.vertices[vertex as usize].next;
            std::mem::replace(&mut vertex, next)
        })
    }

    #[inline(always)]
    pub(super) fn label(&self, top: u32) -> Label {
        self.dual_and_label(self.span(top).0 as usize).1
    }

    /// The dual of an outermost blossom.
    pub(super) fn blossom_dual(&self, top: u32) -> V {
        let drift = self.label(top).drift(self.now);
        self.blossoms[top as usize - self.vertices.len()].base - drift - drift
    }

    /// Changes how the duals of an outermost node move from now on.
    #[inline]
    pub(super) fn set_label(&mut self, top: u32, label: Label) {
        let shift = self.label(top).drift(self.now) - label.drift(self.now);
        if let Some(vertex) = self.vertices.get_mut(top as usize) {
            (vertex.base, vertex.group) = (vertex.base + shift, label.lone_group());
        } else {
            let blossom = &mut self.blossoms[top as usize - self.vertices.len()];
            blossom.base -= shift + shift;
            let group = &mut self.groups[blossom.group as usize];
            (group.offset, group.label) = (group.offset + shift, label);
        }
    }

    /// Moves the vertices of a free node into a free group.
    fn regroup(&mut self, node: u32, group: u32) {
        let (mut vertex, _, size) = self.span(node);
        let offset = |group: u32| self.groups[group as usize].offset;
        let shift = offset(self.vertices[vertex as usize].group) - offset(group);
        for _ in 0..size {
            let record = &mut self.vertices[vertex as usize];
            (record.base, record.group) = (record.base + shift, group);
            vertex = record.next;
        }
    }

    /// Makes a free blossom of an odd cycle of outermost nodes, each with its link to the next.
    pub(super) fn enclose(&mut self, cycle: &[(u32, Link)]) -> u32 {
        let index = self.unused.pop().map_or(self.blossoms.len(), |index| index as usize);
        let node = (self.vertices.len() + index) as u32;
        let children = || cycle.iter().map(|&(child, _)| child);
        children().for_each(|child| self.set_label(child, Label::Free));
        let largest = children().max_by_key(|&child| self.span(child).2).unwrap_or(NONE);
        let own_group = (LONE_GROUPS.len() + index) as u32;
        let group = self.blossom(largest).map_or(own_group, |largest| largest.group);
        let child = cycle[0].0;
        let first = self.span(child).0;
        let mut blossom = Blossom { base: V::ZERO, child, group, first, last: NONE, size: 0 };
        let fresh = Group { offset: V::ZERO, label: Label::Free, top: node };
        if index == self.blossoms.len() {
            self.blossoms.push(blossom);
            self.groups.push(fresh);
            self.nodes.push(self[child]);
        }
        self.groups[own_group as usize] = fresh;
        self.groups[group as usize].top = node;

        for (&(child, link), next) in cycle.iter().zip(children().cycle().skip(1)) {
            if self.blossom(child).is_none_or(|child| child.group != group) {
                self.regroup(child, group);
            }
            let (first, last, size) = self.span(child);
            if let Some(previous) = self.vertices.get_mut(blossom.last as usize) {
                previous.next = first;
            }
            (blossom.last, blossom.size) = (last, blossom.size + size);
            (self[child].link, self[child].next) = (link, next);
        }
        self.blossoms[index] = blossom;
        node
    }

    /// Undoes [`enclose`](Self::enclose) for an outermost blossom, and lists its children, now free.
    pub(super) fn release(&mut self, top: u32, cycle: &mut Vec<(u32, Link)>) {
        self.set_label(top, Label::Free);
        let index = top as usize - self.vertices.len();
        let start = std::mem::replace(&mut self.blossoms[index].child, NONE);
        self.unused.push(index as u32);
        cycle.clear();
        let mut child = start;
        while cycle.is_empty() || child != start {
            match self.blossom(child).map(|child| child.group) {
                None => self.regroup(child, Label::Free.lone_group()),
                Some(group) => {
                    if group != self.blossoms[index].group {
                        self.regroup(child, group);
                    }
                    self.groups[group as usize].top = child;
                }
            }
            cycle.push((child, self[child].link));
            child = self[child].next;
        }
    }
}

impl<V> Index<u32> for State<V> {
    type Output = Node;

    #[inline(always)]
    fn index(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}

impl<V> IndexMut<u32> for State<V> {
    #[inline(always)]
    fn index_mut(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }
}

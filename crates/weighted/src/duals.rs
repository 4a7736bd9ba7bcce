//! The dual solution, which bounds every matching.

use std::sync::Arc;

use crate::graph::NONE;
use crate::{Edge, Objective};

/// A set of an odd number of vertices, with its dual value.
///
/// Two sets are disjoint or nested. A set's members are the vertices whose
/// [innermost set](Duals::innermost_set) it is, and the members of its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OddSet {
    /// The dual value, doubled. It is positive.
    pub value: i128,
    /// The position of the smallest set around this one, which comes earlier.
    pub parent: Option<u32>,
}

/// Values for vertices and for nested sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Nest {
    values: Vec<i128>,
    /// Each vertex's innermost set. Empty while there are no sets.
    homes: Vec<u32>,
    sets: Vec<Set>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Set {
    /// The value of this set and of all around it.
    total: i128,
    parent: u32,
    /// The outermost set from which a chain of largest children leads here.
    chain: u32,
    size: u32,
}

impl Nest {
    pub(crate) fn new(values: Vec<i128>) -> Self {
        Self { values, ..Self::default() }
    }

    pub(crate) fn reserve(&mut self, set_count: usize) {
        self.sets.reserve_exact(set_count);
    }

    pub(crate) fn add_set(&mut self, value: i128, parent: u32) -> u32 {
        self.homes.resize(self.values.len(), NONE);
        let index = self.sets.len() as u32;
        self.sets.push(Set { total: self.total(parent) + value, parent, chain: index, size: 0 });
        index
    }

    pub(crate) fn place(&mut self, vertex: u32, set: u32) {
        if set != NONE {
            self.homes[vertex as usize] = set;
            self.sets[set as usize].size += 1;
        }
    }

    /// Sums the sizes, and splits the sets into chains so that a climb changes chain only O(log n)
    /// times, however deep the nesting.
    fn link_chains(&mut self) {
        self.sets.shrink_to_fit();
        for index in (0..self.sets.len()).rev() {
            let Set { parent, size, .. } = self.sets[index];
            self.sets.get_mut(parent as usize).into_iter().for_each(|parent| parent.size += size);
        }
        for index in 0..self.sets.len() {
            let Set { parent, size, .. } = self.sets[index];
            if let Some(parent) = self.sets.get(parent as usize).filter(|it| size > it.size / 2) {
                self.sets[index].chain = parent.chain;
            }
        }
    }

    #[inline]
    fn total(&self, set: u32) -> i128 {
        self.sets.get(set as usize).map_or(0, |set| set.total)
    }

    #[inline]
    fn home(&self, vertex: u32) -> u32 {
        self.homes.get(vertex as usize).copied().unwrap_or(NONE)
    }

    /// The value of the sets that hold both vertices.
    #[inline]
    fn shared(&self, u: u32, v: u32) -> i128 {
        let (mut first, mut second) = (self.home(u), self.home(v));
        while first != NONE && second != NONE {
            let chain = |set: u32| self.sets[set as usize].chain;
            if chain(first) == chain(second) {
                return self.total(first.min(second));
            }
            let later = if chain(first) > chain(second) { &mut first } else { &mut second };
            *later = self.sets[chain(*later) as usize].parent;
        }
        0
    }
}

/// Dual values for vertices and odd sets, all doubled so that they are integers.
///
/// An edge's *gain* is its weight times the objective's [sign](Objective::sign), plus the
/// [bonus](Self::bonus). Its *cover* is the values of its ends and of the sets that hold both. If
/// every edge's cover is at least twice its gain, no matching gains more than half of the
/// [total](Self::total).
///
/// An id beyond the vertex count has the value zero and is in no set. Clones share their memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Duals {
    objective: Objective,
    bonus: i128,
    nest: Arc<Nest>,
}

impl Duals {
    /// No value that [`from_parts`](Self::from_parts) takes is larger in size, and no sum of nested
    /// ones. A solver's stay below 2⁸⁶, and 2³² of these add up without overflow.
    const LIMIT: i128 = 1 << 92;

    pub(crate) fn new(objective: Objective, bonus: i128, mut nest: Nest) -> Self {
        nest.link_chains();
        Self { objective, bonus, nest: Arc::new(nest) }
    }

    /// Builds duals from each vertex's value and innermost set, and each set's value and parent.
    ///
    /// Returns `None` if a vertex's value is negative, a set's is not positive, a number is beyond
    /// 2⁹² in size, or a set is named before it is listed.
    pub fn from_parts(
        objective: Objective,
        bonus: i128,
        sets: impl IntoIterator<Item = (i128, Option<u32>)>,
        vertices: impl IntoIterator<Item = (i128, Option<u32>), IntoIter: Clone>,
    ) -> Option<Self> {
        let vertices = vertices.into_iter();
        let mut nest = Nest::new(vertices.clone().map(|(value, _)| value).collect());
        let listed = |nest: &Nest, set: Option<u32>| match set {
            Some(set) => ((set as usize) < nest.sets.len()).then_some(set),
            None => Some(NONE),
        };
        for (value, parent) in sets {
            let parent = listed(&nest, parent)?;
            (1..=Self::LIMIT - nest.total(parent)).contains(&value).then_some(())?;
            nest.add_set(value, parent);
        }
        for ((value, set), vertex) in vertices.zip(0..) {
            (0..=Self::LIMIT).contains(&value).then_some(())?;
            nest.place(vertex, listed(&nest, set)?);
        }
        (-Self::LIMIT..=Self::LIMIT).contains(&bonus).then(|| Self::new(objective, bonus, nest))
    }

    /// What the duals were found for.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// What every edge gains beside its weight. It is zero for [`Objective::Heaviest`].
    pub fn bonus(&self) -> i128 {
        self.bonus
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.nest.values.len() as u32
    }

    /// A vertex's value, which is never negative.
    #[inline]
    pub fn value(&self, vertex: u32) -> i128 {
        self.nest.values.get(vertex as usize).copied().unwrap_or(0)
    }

    /// A vertex's value with half of the value of each set around it, rounded up. These cover every
    /// edge that the duals cover, with no sets.
    #[inline]
    pub fn flat_value(&self, vertex: u32) -> i128 {
        self.value(vertex) + ((self.nest.total(self.nest.home(vertex)) + 1) >> 1)
    }

    /// The position in [`sets`](Self::sets) of the smallest set around a vertex.
    pub fn innermost_set(&self, vertex: u32) -> Option<u32> {
        Some(self.nest.home(vertex)).filter(|&set| set != NONE)
    }

    /// The odd sets, each after its parent.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = OddSet> + Clone + '_ {
        self.nest.sets.iter().map(|set| OddSet {
            value: set.total - self.nest.total(set.parent),
            parent: Some(set.parent).filter(|&parent| parent != NONE),
        })
    }

    /// The vertices' values, and each set's value for every two of its members.
    pub fn total(&self) -> i128 {
        let pairs = self.nest.sets.iter().map(|set| i128::from(set.size / 2));
        let sets = self.sets().zip(pairs).map(|(set, pairs)| set.value * pairs);
        self.nest.values.iter().copied().chain(sets).sum()
    }

    /// An edge's cover less twice its gain. Only an edge with negative slack can improve on the
    /// bound. It takes O(log n) steps.
    #[inline]
    pub fn slack(&self, edge: Edge) -> i128 {
        let gain = i128::from(self.objective.sign()) * i128::from(edge.weight) + self.bonus;
        self.value(edge.u) + self.value(edge.v) + self.nest.shared(edge.u, edge.v) - 2 * gain
    }
}

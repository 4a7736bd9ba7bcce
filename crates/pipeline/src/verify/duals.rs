//! What a weighted certificate claims, in integers. `docs/cli.md` has the argument.

use edge_stream::WeightScale;
use matching::Objective;

use super::Objection;
use super::maximum::Rule;
use crate::certificate::{ALONE, Duals, Set};

/// No number of a certificate is larger, so a sum of 2³⁴ of them fits 128 bits. A solver needs
/// about 2⁸⁷, for a bonus of 2³² weights.
const LARGEST: u128 = 1 << 92;

const TOO_LARGE: Objection = Objection::Unsound("its numbers are too large");

/// The duals cover the gain of every edge.
pub(super) struct DualRule<'a> {
    duals: &'a Duals,
    /// By slot: the innermost set.
    groups: &'a [u32],
    nest: Nest,
    /// Twice the most that any matching gains.
    total: i128,
    /// If the objective is among the largest matchings, every edge's doubled gain must be above
    /// this, so that one more edge would gain more than the total allows.
    floor: Option<i128>,
}

impl<'a> DualRule<'a> {
    /// Checks all that needs neither the graph nor more of the matching than its size.
    pub fn new(duals: &'a Duals, groups: &'a [u32], size: usize) -> Result<Self, Objection> {
        let values = || duals.of_vertices.iter().chain(duals.sets.iter().map(|set| &set.dual));
        if values().any(|&value| value < 0) {
            return Err(Objection::Unsound("a dual is negative"));
        }
        if values().chain([&duals.bonus]).any(|value| value.unsigned_abs() > LARGEST) {
            return Err(TOO_LARGE);
        }
        let is_heaviest = duals.objective == Objective::Heaviest;
        if is_heaviest && duals.bonus != 0 {
            return Err(Objection::Unsound("it has a bonus, which its objective does not allow"));
        }
        let nest = Nest::new(&duals.sets)?;

        let mut members = vec![0; duals.sets.len()];
        groups.iter().filter(|&&set| set != ALONE).for_each(|&set| members[set as usize] += 1);
        let mut total: i128 = duals.of_vertices.iter().sum();
        for (index, set) in duals.sets.iter().enumerate().rev() {
            let count: u32 = members[index];
            total = total.checked_add(set.dual * i128::from(count / 2)).ok_or(TOO_LARGE)?;
            set.parent.into_iter().for_each(|parent| members[parent as usize] += count);
        }
        if total % 2 != 0 {
            return Err(Objection::Unsound("its duals add up to an odd number"));
        }
        let floor = (!is_heaviest).then(|| total / (size as i128 + 1));
        Ok(Self { duals, groups, nest, total, floor })
    }

    /// Checks that a matching of these weights meets the bound.
    pub fn check_tight(
        &self,
        weights: Vec<i64>,
        scale: WeightScale,
    ) -> Result<Vec<i64>, Objection> {
        let weight = weights.iter().map(|&weight| i128::from(weight)).sum();
        let bound = self.bound(weights.len());
        if weight != bound {
            let (weight, bound) = (Some(scale.text(weight)), scale.text(bound));
            return Err(Objection::WeightNotTight { weight, bound });
        }
        Ok(weights)
    }

    /// The only weights with which pairs of these slots can meet the bound.
    pub fn imply_weights(
        &self,
        ends: &[[u32; 2]],
        scale: WeightScale,
    ) -> Result<Vec<i64>, Objection> {
        let implied = |&slots: &[u32; 2]| {
            let cover = self.of_ends(slots) + self.of_shared_sets(slots);
            i64::try_from(self.sign() * (cover / 2 - self.duals.bonus)).ok()
        };
        let weights: Option<Vec<i64>> = ends.iter().map(implied).collect();
        weights.and_then(|weights| self.check_tight(weights, scale).ok()).ok_or_else(|| {
            Objection::WeightNotTight { weight: None, bound: scale.text(self.bound(ends.len())) }
        })
    }

    /// No matching of `size` edges has a better weight.
    fn bound(&self, size: usize) -> i128 {
        self.sign() * (self.total / 2 - size as i128 * self.duals.bonus)
    }

    fn sign(&self) -> i128 {
        if self.duals.objective == Objective::Cheapest { -1 } else { 1 }
    }

    #[inline]
    fn of_ends(&self, slots: [u32; 2]) -> i128 {
        slots.iter().filter_map(|&slot| self.duals.of_vertices.get(slot as usize)).sum()
    }

    fn of_shared_sets(&self, slots: [u32; 2]) -> i128 {
        self.nest.shared(slots.map(|slot| self.groups.get(slot as usize).copied().unwrap_or(ALONE)))
    }
}

impl Rule for DualRule<'_> {
    fn mark(&self, slot: u32) -> u32 {
        slot
    }

    #[inline]
    fn is_broken_by(&self, slots: [u32; 2], weight: i64) -> bool {
        let gain = 2 * (self.sign() * i128::from(weight) + self.duals.bonus);
        let lack = gain - self.of_ends(slots);
        lack > 0 && lack > self.of_shared_sets(slots)
            || self.floor.is_some_and(|floor| gain <= floor)
    }
}

/// The sets as a tree. Node 0 is a root above them all, and set `i` is node `i + 1`.
struct Nest(Vec<Node>);

#[derive(Clone, Copy, Default)]
struct Node {
    /// The duals of this set and of all that contain it.
    sum: i128,
    depth: u32,
    parent: u32,
    /// An ancestor, chosen so that any other is O(log n) steps away: Myers's skew-binary jumps.
    /// Nests can be 10⁵ deep.
    jump: u32,
}

impl Nest {
    fn new(sets: &[Set]) -> Result<Self, Objection> {
        let mut nodes = Vec::with_capacity(sets.len() + 1);
        nodes.push(Node::default());
        for set in sets {
            let parent = set.parent.map_or(0, |parent| parent.saturating_add(1));
            let Some(&above) = nodes.get(parent as usize) else {
                return Err(Objection::Unsound("a set does not come after its parent"));
            };
            let near: Node = nodes[above.jump as usize];
            let far = nodes[near.jump as usize];
            let is_even = above.depth - near.depth == near.depth - far.depth;
            let jump = if is_even { near.jump } else { parent };
            nodes.push(Node { sum: above.sum + set.dual, depth: above.depth + 1, parent, jump });
        }
        Ok(Self(nodes))
    }

    /// The sum over the sets that contain both of these, each of which may be [`ALONE`].
    fn shared(&self, sets: [u32; 2]) -> i128 {
        let node = |index: u32| &self.0[index as usize];
        let [mut deep, mut other] = sets.map(|set| if set == ALONE { 0 } else { set + 1 });
        if node(deep).depth < node(other).depth {
            (deep, other) = (other, deep);
        }
        let depth = node(other).depth;
        while node(deep).depth > depth {
            let &Node { jump, parent, .. } = node(deep);
            deep = if node(jump).depth >= depth { jump } else { parent };
        }
        // Nodes of one depth jump to one depth.
        while deep != other {
            let (a, b) = (node(deep), node(other));
            (deep, other) = if a.jump == b.jump { (a.parent, b.parent) } else { (a.jump, b.jump) };
        }
        node(deep).sum
    }
}

#[cfg(test)]
mod tests {
    use std::iter::successors;

    use sketch_hash::mix64;

    use super::*;

    #[test]
    fn shared_sets_are_those_on_both_paths_to_the_root() {
        // Mostly long chains, which branch now and then.
        let parent = |index: u32| match mix64(index.into()) % 16 {
            0 => None,
            1 | 2 => index.checked_sub(1 + mix64((!index).into()) as u32 % 40),
            _ => index.checked_sub(1),
        };
        let sets: Vec<_> = (0..120).map(|i| Set { dual: 1 << i, parent: parent(i) }).collect();
        let path =
            |set| successors(Some(set), |&set| parent(set)).map(|set| 1 << set).sum::<i128>();
        let nest = Nest::new(&sets).unwrap();
        for a in 0..120 {
            assert_eq!(nest.shared([a, ALONE]), 0);
            (0..120).for_each(|b| assert_eq!(nest.shared([a, b]), path(a) & path(b)));
        }
    }
}

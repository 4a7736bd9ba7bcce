//! The union of blocks, in which an edge that several hold belongs to the first.

use std::ops::Range;

use super::block::Block;
use super::stage::{Picked, STAGE_SLOTS, stages};

/// Every edge of every block has a *slot*. The slots of repeats are empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Union {
    members: Vec<Member>,
    slot_count: u64,
    edge_count: u64,
}

#[derive(Clone, Debug)]
struct Member {
    block: Block,
    first_slot: u64,
    /// The earlier members that may hold some of the same edges.
    rivals: Vec<usize>,
}

impl Union {
    /// Adds a block. If it may overlap an earlier one, this lists it once to count the repeats.
    pub fn push(&mut self, block: Block) {
        let len = block.len();
        if len == 0 {
            return;
        }
        let rivals: Vec<usize> = (0..self.members.len())
            .filter(|&index| self.members[index].block.may_overlap(&block))
            .collect();
        let stands_alone = rivals.is_empty();
        let slots = self.slot_count..self.slot_count + len;
        self.members.push(Member { block, first_slot: slots.start, rivals });
        self.slot_count = slots.end;
        self.edge_count += if stands_alone { len } else { self.edges(slots).count() as u64 };
    }

    pub fn slot_count(&self) -> u64 {
        self.slot_count
    }

    pub fn edge_count(&self) -> u64 {
        self.edge_count
    }

    pub fn edges(&self, slots: Range<u64>) -> impl Iterator<Item = (u32, u32)> {
        stages(slots).flat_map(|stage| {
            let mut edges = [None; STAGE_SLOTS];
            self.look_up(&stage.collect::<Vec<_>>(), &mut edges);
            edges.into_iter().flatten()
        })
    }

    /// Sets `edges[i]` to the edge in `slots[i]`, unless that slot is empty or out of range.
    pub fn look_up(&self, slots: &[u64], edges: &mut [Option<(u32, u32)>]) {
        for Member { block, first_slot, rivals } in &self.members {
            let mut picked = Picked::within(slots, *first_slot..first_slot + block.len());
            let (lanes, indexes) = picked.parts();
            for (&lane, (low, high)) in lanes.iter().zip(block.edges(indexes)) {
                let is_repeat = rivals.iter().any(|&i| self.members[i].block.contains(low, high));
                edges[usize::from(lane)] = (!is_repeat).then_some((low, high));
            }
        }
    }

    /// Whether the edge has a slot below `slot_limit`, which is a boundary between two blocks.
    #[inline]
    pub fn contains(&self, (low, high): (u32, u32), slot_limit: u64) -> bool {
        let mut members = self.members.iter().take_while(|member| member.first_slot < slot_limit);
        members.any(|member| member.block.contains(low, high))
    }
}

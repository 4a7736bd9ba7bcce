//! What the matching and the certificate say of each vertex of the stream.

use edge_stream::{Labels, Side};

use super::claim::Entry;
use super::pairs::UNMATCHED;
use super::{Claim, Halt, Objection};
use crate::certificate::{Key, VertexIndex};

/// In place of a pair: the slot has gone to an id, or the id has not been seen.
const GONE: u32 = UNMATCHED - 1;
const UNSEEN: Role = Role { pair: GONE, mark: 0 };

/// The slot of a vertex that neither file lists.
pub(super) const UNLISTED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Role {
    pub pair: u32,
    /// What the certificate's rule wants to know of the vertex.
    pub mark: u32,
}

pub(super) struct Roles<'a> {
    listed: &'a VertexIndex,
    /// The matched vertices that the certificate does not list. Their slots follow its own.
    others: VertexIndex,
    /// By slot.
    pair_of: Vec<u32>,
    size: u32,
    /// By id.
    seen: Vec<Role>,
}

impl<'a> Roles<'a> {
    pub fn new(
        listed: &'a VertexIndex,
        claim: &Claim<'_>,
        is_bipartite: bool,
    ) -> Result<Self, Halt> {
        let (mut others, mut pair_of) =
            (VertexIndex::default(), vec![UNMATCHED; listed.count() as usize]);
        let (mut size, mut objection) = (0, None);
        claim.for_each(&mut |entry| {
            let Entry::Pair(u, v) = entry else { return };
            for (name, side) in [(u, Side::Left), (v, Side::Right)] {
                let key = Key::new(name, is_bipartite.then_some(side));
                let slot = listed.find(key).unwrap_or_else(|| listed.count() + others.add(key));
                pair_of.resize(pair_of.len().max(slot as usize + 1), UNMATCHED);
                if std::mem::replace(&mut pair_of[slot as usize], size) != UNMATCHED {
                    objection.get_or_insert_with(|| Objection::NotDisjoint(u.into(), v.into()));
                }
            }
            size += 1;
        })?;
        match objection {
            Some(objection) => Err(objection.into()),
            None => Ok(Self { listed, others, pair_of, size, seen: Vec::new() }),
        }
    }

    /// The number of pairs.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// The slots of each pair's ends. Ask before the pass.
    pub fn ends(&self) -> Vec<[u32; 2]> {
        let mut ends = vec![[UNLISTED; 2]; self.size()];
        for (slot, &pair) in (0..).zip(&self.pair_of).filter(|&(_, &pair)| pair != UNMATCHED) {
            ends[pair as usize] = [slot, ends[pair as usize][0]];
        }
        ends
    }

    /// Makes room for the ids of a batch.
    pub fn cover(&mut self, labels: &Labels) {
        self.seen.resize(labels.id_bound() as usize, UNSEEN);
    }

    /// An id is looked up when it first appears, since only then is its spelling known.
    #[inline]
    pub fn of(&mut self, id: u32, labels: &Labels, mark: impl Fn(u32) -> u32) -> Role {
        if self.seen[id as usize].pair == GONE {
            let (slot, pair) = self.take(id, labels).unwrap_or((UNLISTED, UNMATCHED));
            self.seen[id as usize] = Role { pair, mark: mark(slot) };
        }
        self.seen[id as usize]
    }

    /// Each slot is handed out once, so no two ids can share one.
    #[cold]
    fn take(&mut self, id: u32, labels: &Labels) -> Option<(u32, u32)> {
        let key = Key::of(&labels.name(id)?, labels.side(id));
        let other = || Some(self.listed.count() + self.others.find(key)?);
        let slot = self.listed.find(key).or_else(other)?;
        let pair = std::mem::replace(&mut self.pair_of[slot as usize], GONE);
        (pair != GONE).then_some((slot, pair))
    }
}

//! The groups of the sparsify case, and the regular graph F on them.

use std::num::NonZeroU16;

use rayon::prelude::*;
use sketch_hash::{KWiseHash, Seed};

use crate::engines::akly::ring_pair;

/// `k` groups that each take every vertex with chance `1/k`, so a vertex may be in none or several.
/// F joins the groups that sit near each other on a ring.
///
/// The paper keeps only the `k` hash functions, and evaluates them all for each update. This table
/// of their results trades a few words a vertex for that time.
#[derive(Debug)]
pub(super) struct Groups {
    count: u32,
    neighbour_pairs: u64,
    /// Each vertex with each of its groups, in increasing order.
    memberships: Vec<(u32, u32)>,
}

impl Groups {
    /// The groups, and the members of each.
    pub fn new(
        vertices: u32,
        count: u32,
        neighbour_pairs: u64,
        independence: NonZeroU16,
        seed: Seed,
    ) -> (Self, Vec<Vec<u32>>) {
        let members_of = |group: u32| {
            let hash = KWiseHash::new(independence, seed.nth(group.into()));
            (0..vertices).filter(|&vertex| hash.bucket(vertex.into(), count.into()) == 0).collect()
        };
        let members: Vec<Vec<u32>> = (0..count).into_par_iter().map(members_of).collect();
        let pairs = (0..)
            .zip(&members)
            .flat_map(|(group, members)| members.iter().map(move |&vertex| (vertex, group)));
        let mut memberships: Vec<_> = pairs.collect();
        memberships.sort_unstable();
        memberships.shrink_to_fit();
        (Self { count, neighbour_pairs, memberships }, members)
    }

    /// The groups that hold `vertex`.
    pub fn of(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        let start = self.memberships.partition_point(|&(member, _)| member < vertex);
        self.memberships[start..]
            .iter()
            .take_while(move |&&(member, _)| member == vertex)
            .map(|&(_, group)| group)
    }

    /// The number of F's edge between two groups, if they are neighbours.
    pub fn pair(&self, a: u32, b: u32) -> Option<usize> {
        ring_pair(a, b, self.count)
            .filter(|&pair| pair < self.neighbour_pairs)
            .map(|pair| pair as usize)
    }
}

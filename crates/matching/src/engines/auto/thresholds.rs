//! The uniform sample of format version 1, which goes on beneath the levels.
//!
//! A file of that version knows the counts of only those pairs whose hash is under a threshold. No
//! later update can make up for that, so the other pairs stay unknown in all that comes of it.

use sketch_hash::Seed;
use sketch_hash::batch::Hash64;

/// The hash's top 6 bits choose a threshold, and its low 26 are compared with it.
#[derive(Clone, Debug)]
pub(crate) struct Thresholds {
    hash: Hash64,
    pub(crate) limits: [u32; 64],
}

impl Thresholds {
    /// The threshold that every pair is under.
    const ALL: u32 = 1 << 26;

    /// There are none if they let every pair through.
    pub(crate) fn new(seed: Seed, limits: [u32; 64]) -> Option<Self> {
        let hash = Hash64::new(seed.derive("table"));
        limits.iter().any(|&limit| limit < Self::ALL).then_some(Self { hash, limits })
    }

    pub(crate) fn admit(&self, u: u32, v: u32) -> bool {
        let key = self.hash.of(u64::from(u.max(v)) << 32 | u64::from(u.min(v)));
        key as u32 % Self::ALL < self.limits[(key >> 58) as usize]
    }

    pub(super) fn lower_to(&mut self, other: &Self) {
        self.limits
            .iter_mut()
            .zip(other.limits)
            .for_each(|(ours, theirs)| *ours = theirs.min(*ours));
    }
}

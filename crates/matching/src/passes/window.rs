//! Ruling out the violating pairs a part at a time.

use sketch_hash::batch::Hash64;
use sketch_primitives::Update;

/// The share of the pairs that a pass looks at, as a range of their hashes.
///
/// It is all of them, unless over-deleted pairs crowd the sketch. They violate the certificate for
/// ever and are no edges, so they have to be ruled out a part at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Window {
    pub(super) start: u64,
    pub(super) length: u64,
}

impl Window {
    pub(super) const WHOLE: Self = Self { start: 0, length: 1 << 48 };

    #[inline]
    pub(super) fn contains(self, hash: Hash64, update: Update) -> bool {
        let (low, high) = update.edge().ends();
        self == Self::WHOLE
            || (hash.of(u64::from(high) << 32 | u64::from(low)) >> 16).wrapping_sub(self.start)
                < self.length
    }

    /// The first window under a new certificate.
    pub(super) fn restarted(self) -> Self {
        Self { start: 0, length: Self::WHOLE.length.min(self.length * 4) }
    }

    /// The first part of a window that held too much.
    pub(super) fn narrowed(self) -> Self {
        Self { length: self.length.div_ceil(4), ..self }
    }

    /// The window after one that held no edge, unless that was the last.
    pub(super) fn next(self) -> Option<Self> {
        let start = self.start + self.length;
        (start < Self::WHOLE.length).then_some(Self { start, ..self })
    }
}

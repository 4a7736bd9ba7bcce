//! Counts and sightings that add up over an input.

use crate::weight::Spread;

/// Something in a row that may call for a remark or an error once more is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sighting {
    /// Only those that no fast path took.
    Deletion,
    /// A row that adds or takes more than 1.
    Multiple,
    MissingEnd,
    /// A name such as `NA` that was kept.
    NullLikeName,
    /// A comment that could have been a row.
    RowLikeComment,
    /// A row with a third name.
    ThirdName,
    RepeatedHeader,
    Recoded,
    /// The watched column, or a key that is new, says "delete".
    IgnoredDeletion,
    /// The watched column holds something other than a sign.
    IgnoredOther,
    Add,
    Read,
    Before,
    After,
    Update,
    Rounded,
    RoundedToZero,
    /// A weight that a provisional scale cannot hold.
    Oversized,
    /// A weight whose text its units do not give back.
    OwnSpelling,
}

const SIGHTINGS: usize = Sighting::OwnSpelling as usize + 1;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seen {
    pub count: u64,
    /// The position of the first.
    pub first: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Updates in the input, self-loops and skipped ones included.
    pub updates: u64,
    pub self_loops: u64,
    pub markers: u64,
    pub spread: Spread,
    sightings: [Seen; SIGHTINGS],
}

impl Tally {
    #[inline]
    pub fn see(&mut self, sighting: Sighting, position: u64) {
        let seen = &mut self.sightings[sighting as usize];
        seen.first = if seen.count == 0 { position } else { seen.first };
        seen.count += 1;
    }

    pub fn seen(&self, sighting: Sighting) -> Option<Seen> {
        Some(self.sightings[sighting as usize]).filter(|seen| seen.count > 0)
    }

    pub fn has(&self, sighting: Sighting) -> bool {
        self.seen(sighting).is_some()
    }

    /// Adds a later tally, whose positions count from `start`.
    pub fn add(&mut self, other: &Self, start: u64) {
        self.updates += other.updates;
        self.self_loops += other.self_loops;
        self.markers += other.markers;
        self.spread.add(&other.spread);
        for (ours, theirs) in self.sightings.iter_mut().zip(&other.sightings) {
            ours.first = if ours.count == 0 { start + theirs.first } else { ours.first };
            ours.count += theirs.count;
        }
    }
}

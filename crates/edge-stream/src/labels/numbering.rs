//! Ids that are computed from numbers, with no dictionary.

use std::ops::{Range, RangeInclusive};

use super::Side;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// One vertex set: a number is its own id.
    #[default]
    Plain,
    /// Two sets of unknown sizes: the left takes the even ids and the right the odd.
    Interleaved,
    /// Two sets numbered from 1: the `left` vertices come first.
    Split { left: u32 },
}

/// The numbers `first..first + count` of one side, and their ids.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run {
    first: u64,
    count: u64,
    first_id: u32,
    step: u32,
}

impl Run {
    #[inline(always)]
    pub fn id(self, number: u64) -> Option<u32> {
        let index = number.wrapping_sub(self.first);
        (index < self.count).then(|| self.first_id + index as u32 * self.step)
    }

    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The id, and whether it is one, without a branch.
    #[inline(always)]
    pub fn unchecked_id(self, number: u64) -> (u32, bool) {
        let index = number.wrapping_sub(self.first);
        (self.first_id.wrapping_add((index as u32).wrapping_mul(self.step)), index < self.count)
    }

    /// The run's numbers, if each is its own id.
    pub fn own_ids(self) -> Option<Range<u32>> {
        (self.step == 1 && self.first == u64::from(self.first_id))
            .then(|| self.first_id..self.first_id + self.count as u32)
    }

    /// The part of the run that lies in `range`, which starts at 0 or 1.
    #[inline]
    pub fn within(self, range: &RangeInclusive<u64>) -> Self {
        let first = self.first.max(*range.start());
        let end = (self.first + self.count).min(range.end().saturating_add(1));
        let first_id = self.first_id + (first - self.first) as u32 * self.step;
        Self { first, count: end.saturating_sub(first), first_id, step: self.step }
    }
}

impl Numbering {
    /// The numbers of `side` whose ids are below `bound`.
    #[inline]
    pub fn run(self, side: Side, bound: u32) -> Run {
        let (first, count, first_id, step) = match (self, side) {
            (Self::Plain, _) => (0, bound, 0, 1),
            (Self::Interleaved, Side::Left) => (0, bound.div_ceil(2), 0, 2),
            (Self::Interleaved, Side::Right) => (0, bound / 2, 1, 2),
            (Self::Split { left }, Side::Left) => (1, left.min(bound), 0, 1),
            (Self::Split { left }, Side::Right) => (1, bound.saturating_sub(left), left, 1),
        };
        Run { first, count: count.into(), first_id, step }
    }

    pub fn number(self, id: u32) -> (u64, Side) {
        let (number, side) = match self {
            Self::Plain => (id, Side::Left),
            Self::Interleaved => (id / 2, [Side::Left, Side::Right][id as usize % 2]),
            Self::Split { left } if id < left => (id + 1, Side::Left),
            Self::Split { left } => (id - left + 1, Side::Right),
        };
        (number.into(), side)
    }
}

/// Who holds id 0. Under a limit of n, lending it to the number n lets names 1..=n fit while
/// every other number stays its own id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FirstId {
    #[default]
    Free,
    Taken,
    LentTo(u32),
}

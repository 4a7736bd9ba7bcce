//! Slots go through each step in small groups, so that the CPU overlaps their hashes and no branch
//! depends on a slot's kind.

use std::ops::Range;

/// A slot's *lane*, its index in its group, fits a byte.
pub(super) const STAGE_SLOTS: usize = 256;

pub(super) fn stages(slots: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let end = slots.end;
    slots.step_by(STAGE_SLOTS).map(move |first| first..end.min(first + STAGE_SLOTS as u64))
}

/// The slots of a group that lie in some range.
pub(super) struct Picked {
    len: usize,
    lanes: [u8; STAGE_SLOTS],
    offsets: [u64; STAGE_SLOTS],
}

impl Picked {
    pub fn within(slots: &[u64], range: Range<u64>) -> Self {
        let (mut len, mut lanes, mut offsets) = (0, [0; STAGE_SLOTS], [0; STAGE_SLOTS]);
        for (lane, slot) in slots.iter().enumerate() {
            let offset = slot.wrapping_sub(range.start);
            (lanes[len], offsets[len]) = (lane as u8, offset);
            len += usize::from(offset < range.end - range.start);
        }
        Self { len, lanes, offsets }
    }

    /// Their lanes, and their offsets into the range.
    pub fn parts(&mut self) -> (&[u8], &mut [u64]) {
        (&self.lanes[..self.len], &mut self.offsets[..self.len])
    }
}

//! GraphZeppelin's binary stream: `u32 n, u64 count`, then packed `u8 type, u32 u, u32 v`.

use std::ops::Range;

use sketch_hash::batch::Backend;
use sketch_primitives::Update;

use super::piece::{Context, Extent, Piece};
use crate::labels::Key;

pub(crate) const HEADER_BYTES: usize = 12;
pub(crate) const RECORD_BYTES: usize = 9;
const MARKER: u8 = 2;

/// Records are converted in groups without a branch, and a group with anything odd is redone.
const GROUP_RECORDS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub vertex_count: u32,
    pub record_count: u64,
}

#[inline(always)]
fn unpack(record: &[u8; RECORD_BYTES]) -> (u8, u32, u32) {
    let [kind, u0, u1, u2, u3, v0, v1, v2, v3] = *record;
    (kind, u32::from_le_bytes([u0, u1, u2, u3]), u32::from_le_bytes([v0, v1, v2, v3]))
}

impl Header {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (vertex_count, rest) = bytes.split_first_chunk()?;
        Some(Self {
            vertex_count: u32::from_le_bytes(*vertex_count),
            record_count: u64::from_le_bytes(*rest.first_chunk()?),
        })
    }

    /// The length of a complete file.
    pub fn file_bytes(self) -> u128 {
        HEADER_BYTES as u128 + RECORD_BYTES as u128 * u128::from(self.record_count)
    }

    /// Whether `head` starts like such a file. Text never does, since it has no zero bytes to make
    /// the count small.
    pub fn is_plausible(head: &[u8]) -> bool {
        const CHECKED_RECORDS: usize = 16;
        Self::read(head).is_some_and(|header| {
            let records = head[HEADER_BYTES..].as_chunks().0.iter().take(CHECKED_RECORDS);
            header.vertex_count > 0
                && header.record_count < 1 << 48
                && records.map(unpack).all(|record| header.check(record).is_ok())
        })
    }

    fn check(self, (kind, u, v): (u8, u32, u32)) -> Result<(), String> {
        match kind {
            MARKER => Ok(()),
            0 | 1 if u.max(v) < self.vertex_count => Ok(()),
            0 | 1 => Err(format!(
                "vertex {} is not below the {} vertices that the header declares",
                u.max(v),
                self.vertex_count
            )),
            _ => Err(format!("the record's type is {kind}, not 0 (insert), 1 (delete) or 2")),
        }
    }

    /// Parses whole records into `piece`, up to the first fault.
    pub fn parse(self, bytes: &[u8], context: &Context, piece: &mut Piece) {
        let assigner = &context.assigner;
        let ids = assigner.runs()[0]
            .own_ids()
            .filter(|ids| !ids.is_empty() && !assigner.labels.is_bipartite());
        let ids = ids.map(|ids| ids.start..ids.end.min(self.vertex_count));
        let backend = Backend::best();
        for group in bytes.as_chunks::<RECORD_BYTES>().0.chunks(GROUP_RECORDS) {
            let is_allowed =
                !context.refuses_deletions || group.iter().all(|record| record[0] == 0);
            if is_allowed
                && ids.as_ref().is_some_and(|ids| push_own_ids(group, ids, backend, piece))
            {
                piece.tally.updates += group.len() as u64;
                piece.position += (group.len() * RECORD_BYTES) as u32;
                continue;
            }
            for (kind, u, v) in group.iter().map(unpack) {
                if let Err(fault) = self.check((kind, u, v)) {
                    return piece.fault = Some(fault);
                }
                if kind == MARKER {
                    piece.tally.markers += 1;
                } else {
                    let ends = [u, v].map(|number| Key::plain(number.into()));
                    piece.push(context, ends, 1 - 2 * i32::from(kind));
                }
                piece.position += RECORD_BYTES as u32;
            }
        }
        piece.consumed = piece.position as usize;
    }
}

/// Appends all the records if each is an update between two different `ids`.
#[inline]
fn push_own_ids(
    records: &[[u8; RECORD_BYTES]],
    ids: &Range<u32>,
    backend: Backend,
    piece: &mut Piece,
) -> bool {
    let count = piece.updates.len();
    let mut kinds = 0;
    piece.updates.extend(records.iter().map(unpack).map(|(kind, u, v)| {
        kinds |= kind;
        Update { u, v, delta: 1 - 2 * i32::from(kind) }
    }));
    // Nine-byte records do not vectorise, but the updates that they became do.
    let (extent, least_difference) = backend.run(
        #[inline(always)]
        || {
            let (mut extent, mut least_difference) = (Extent::default(), u32::MAX);
            for &Update { u, v, .. } in &piece.updates[count..] {
                extent.include(u.min(v), u.max(v));
                least_difference = least_difference.min(u ^ v);
            }
            (extent, least_difference)
        },
    );
    let is_plain = kinds <= 1
        && least_difference > 0
        && ids.contains(&extent.smallest)
        && ids.contains(&extent.largest);
    if is_plain {
        piece.extent.include(extent.smallest, extent.largest);
    } else {
        piece.updates.truncate(count);
    }
    is_plain
}

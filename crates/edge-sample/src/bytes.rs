//! A sample as bytes. The README gives the layout.

use std::io::{self, ErrorKind, Read, Write};

use sketch_primitives::Update;

use crate::levels::Levels;
use crate::{Error, Sample};

const VERSION: u64 = 1;
/// A block of pairs ends once it has this many bytes. One more pair takes at most 15.
const BLOCK_BYTES: usize = 1 << 14;

impl Sample {
    /// Writes the sample. Equal samples give equal bytes, which carry no checksum.
    ///
    /// # Errors
    /// Those of `writer`.
    pub fn write_to(&self, mut writer: impl Write) -> io::Result<()> {
        let levels = self.levels.as_ref().map(Levels::to_bytes).unwrap_or_default();
        let slots = self.levels.as_ref().map_or(0, |levels| u64::from(levels.mask) + 1);
        let [room, unchecked, length] = [self.room, self.unchecked, levels.len()].map(|n| n as u64);
        let header = [VERSION, self.seed, room, unchecked, slots, length];
        writer.write_all(header.map(u64::to_le_bytes).as_flattened())?;
        writer.write_all(&levels)?;

        let (mut pairs, mut block, mut last) = (self.pairs(), Vec::new(), [0, 0]);
        loop {
            block.clear();
            while block.len() < BLOCK_BYTES
                && let Some(Update { u, v, delta }) = pairs.next()
            {
                let before = if u == last[0] { last[1] } else { u };
                for number in [u - last[0], v - before - 1, (delta << 1 ^ delta >> 31) as u32] {
                    push_number(&mut block, number);
                }
                last = [u, v];
            }
            writer.write_all(&(block.len() as u16).to_le_bytes())?;
            writer.write_all(&block)?;
            if block.is_empty() {
                return Ok(());
            }
        }
    }

    /// Reads what [`write_to`](Self::write_to) wrote, and no byte more. The memory that it takes
    /// follows the bytes that are really there.
    ///
    /// # Errors
    /// [`Error::Damaged`] and [`Error::Io`].
    pub fn read_from(mut reader: impl Read) -> Result<Self, Error> {
        let mut header = [[0; 8]; 6];
        fill(&mut reader, header.as_flattened_mut())?;
        let [version, seed, room, unchecked, slots, length] = header.map(u64::from_le_bytes);
        let has_slots = slots == 0 || slots.is_power_of_two() && slots <= 1 << 32;
        let room = usize::try_from(room).ok().filter(|&room| {
            version == VERSION && room >= Self::LEAST_ROOM && unchecked <= room as u64
        });
        let room = room.filter(|_| has_slots && length <= slots);
        let mut sample = Self::new(room.ok_or(Error::Damaged("its header is not valid"))?, seed);
        sample.unchecked = unchecked as usize;

        let mut bytes = Vec::new();
        if reader.by_ref().take(length).read_to_end(&mut bytes)? as u64 != length {
            return Err(Error::Damaged("it is cut short"));
        }
        let levels = (slots > 0).then(|| Levels::new(sample.hash(), (slots - 1) as u32, bytes));

        let (mut block, mut batch, mut last) = (Vec::new(), Vec::new(), [0, 0]);
        loop {
            let mut length = [0; 2];
            fill(&mut reader, &mut length)?;
            block.resize(u16::from_le_bytes(length).into(), 0);
            if block.is_empty() {
                break;
            }
            fill(&mut reader, &mut block)?;
            let mut rest = &block[..];
            batch.clear();
            while !rest.is_empty() {
                let pair = next_pair(&mut rest, last)
                    .filter(|pair| levels.as_ref().is_none_or(|it| it.passes([pair.u, pair.v])))
                    .ok_or(Error::Damaged("it has a pair that no stream can give"))?;
                last = [pair.u, pair.v];
                batch.push(pair);
            }
            sample.update_without_thinning(&batch);
        }
        sample.settle();
        sample.levels = levels;
        Ok(sample)
    }
}

fn fill(reader: &mut impl Read, bytes: &mut [u8]) -> Result<(), Error> {
    reader.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::Damaged("it is cut short"),
        _ => error.into(),
    })
}

fn next_pair(bytes: &mut &[u8], last: [u32; 2]) -> Option<Update> {
    let u = last[0].checked_add(next_number(bytes)?)?;
    let before = if u == last[0] { last[1] } else { u };
    let v = before.checked_add(next_number(bytes)?)?.checked_add(1)?;
    let count = next_number(bytes).filter(|&count| count != 0)?;
    Some(Update { u, v, delta: (count >> 1) as i32 ^ -((count & 1) as i32) })
}

/// Seven bits a byte, lowest first. The top bit says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn next_number(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0_u64;
    for shift in (0..35).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return number.try_into().ok();
        }
    }
    None
}

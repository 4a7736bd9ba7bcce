//! What the bytes of every sketch share: a kind, a version, three parameters and a checksum.

use crate::Error;

const VERSION: u32 = 1;

/// The first eight bytes, which say what kind of sketch follows.
pub(crate) type Magic = [u8; 8];

pub(crate) fn seal(magic: Magic, parameters: [u64; 3], state: impl Iterator<Item = u8>) -> Vec<u8> {
    let mut bytes = Vec::from(magic);
    bytes.extend(VERSION.to_le_bytes());
    bytes.extend(parameters.into_iter().flat_map(u64::to_le_bytes));
    bytes.extend(state);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// The parameters and the state that were sealed.
pub(crate) fn open(magic: Magic, bytes: &[u8]) -> Result<([u64; 3], &[u8]), Error> {
    const CUT_SHORT: Error = Error::Damaged("it is cut short");
    let rest = bytes.strip_prefix(&magic).ok_or(Error::Damaged("it is not one of this kind"))?;
    let (version, rest) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
    // A newer version may be checked in another way, so the version is judged first.
    match u32::from_le_bytes(*version) {
        VERSION => {}
        0 => return Err(Error::Damaged("it has no version")),
        newer => return Err(Error::NewerFormat(newer)),
    }
    let (parameters, rest) = rest.split_first_chunk::<24>().ok_or(CUT_SHORT)?;
    let (state, checksum) = rest.split_last_chunk().ok_or(CUT_SHORT)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(Error::Damaged("its checksum does not match its contents"));
    }
    let words = parameters.as_chunks().0;
    Ok((std::array::from_fn(|index| u64::from_le_bytes(words[index])), state))
}

/// The check on bytes that have the right checksum, but that a faulty writer may have made.
pub(crate) fn require(is_sound: bool) -> Result<(), Error> {
    is_sound.then_some(()).ok_or(UNSOUND)
}

pub(crate) const UNSOUND: Error = Error::Damaged("no sketch has these parameters and this state");

//! The bytes of requests and shards: a name with a version, fields as they lie in memory, and
//! a CRC-32.

use bytemuck::Pod;

use crate::Error;

pub(super) const REQUEST: &str = "sketchmatch weighted request 1";
pub(super) const SHARD: &str = "sketchmatch weighted shard 1";

pub(super) struct Writer(Vec<u8>);

impl Writer {
    pub(super) fn new(kind: &str) -> Self {
        Self(kind.into())
    }

    pub(super) fn put(&mut self, field: impl Pod) {
        self.0.extend_from_slice(bytemuck::bytes_of(&field));
    }

    /// The number of items, and then each.
    pub(super) fn list<T>(&mut self, items: impl Iterator<Item = T>, put: impl Fn(&mut Self, T)) {
        let start = self.0.len();
        self.put(0_u64);
        let count = items.map(|item| put(self, item)).count() as u64;
        self.0[start..start + 8].copy_from_slice(&count.to_le_bytes());
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.put(crc32fast::hash(&self.0));
        self.0
    }
}

pub(super) struct Reader<'a> {
    kind: &'static str,
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub(super) fn new(kind: &'static str, bytes: &'a [u8]) -> Result<Self, Error> {
        let refusal = |found| Error::parameter("the bytes", format!("a {kind}"), found);
        if !bytes.starts_with(kind.as_bytes()) {
            return Err(refusal("another kind or version"));
        }
        let checked = bytes.split_last_chunk().filter(|(body, checksum)| {
            body.len() >= kind.len() && crc32fast::hash(body).to_le_bytes() == **checksum
        });
        let (body, _) = checked.ok_or_else(|| refusal("one that is cut short or altered"))?;
        Ok(Self { kind, rest: &body[kind.len()..] })
    }

    pub(super) fn invalid(&self, what: &str) -> Error {
        Error::parameter(
            "the bytes",
            format!("a {}", self.kind),
            format!("one with invalid {what}"),
        )
    }

    pub(super) fn take<T: Pod>(&mut self) -> Result<T, Error> {
        let split = self.rest.split_at_checked(size_of::<T>());
        let (field, rest) = split.ok_or_else(|| self.invalid("length"))?;
        self.rest = rest;
        Ok(bytemuck::pod_read_unaligned(field))
    }

    /// The list grows as its items are read, so a false count allocates nothing.
    pub(super) fn list<T>(
        &mut self,
        mut take: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..self.take::<u64>()?).map(|_| take(self)).collect()
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.invalid("length")) }
    }
}

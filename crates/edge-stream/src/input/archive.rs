//! The graph file in a tar archive, as KONECT and SuiteSparse publish them.

use std::io::{self, Read};

use super::Reader;
use crate::Error;
use crate::error::excerpt;

/// Headers take one block, and files are padded to whole ones.
pub(super) const BLOCK_BYTES: usize = 512;

/// The tar crate holds a file's extended headers in memory, so it is shown no more than this.
const HEADER_LIMIT: u64 = 1 << 20;

const LISTED_FILES: usize = 4;
const WAY_OUT: &str = "pipe the one that you want from `tar -xOf ARCHIVE NAME`";

pub(super) fn is_tar(head: &[u8]) -> bool {
    let magic = head.get(257..).unwrap_or_default();
    magic.starts_with(b"ustar\0") || magic.starts_with(b"ustar  \0")
}

/// KONECT names its edges `out.NAME`, and SuiteSparse its main matrix `NAME/NAME.mtx`. The files
/// beside them hold labels or other matrices, which would pass for graphs too.
pub(super) fn is_published_graph(path: &str) -> bool {
    let mut parts = path.rsplit('/');
    let (file, folder) = (parts.next().unwrap_or_default(), parts.next());
    file.starts_with("out.") || folder.is_some() && file.strip_suffix(".mtx") == folder
}

struct Header {
    path: String,
    size: u64,
    is_file: bool,
}

impl Header {
    fn next(archive: &mut Reader) -> io::Result<Option<Self>> {
        let mut archive = tar::Archive::new(archive.take(HEADER_LIMIT));
        // Archives that were joined end to end have zero blocks between them.
        archive.set_ignore_zeros(true);
        let Some(entry) = archive.entries()?.next() else { return Ok(None) };
        let entry = entry.map_err(damaged)?;
        Ok(Some(Self {
            path: String::from_utf8_lossy(&entry.path_bytes()).replace(char::is_control, "?"),
            size: entry.size(),
            is_file: entry.header().entry_type().is_file(),
        }))
    }

    fn is_graph(&self) -> bool {
        self.is_file && is_published_graph(&self.path)
    }

    fn padding(&self) -> u64 {
        self.size.wrapping_neg() % BLOCK_BYTES as u64
    }
}

/// Reads the graph file. It ends only after the rest of the archive has shown no second graph and
/// has passed its compression's checksum.
pub(super) struct Member {
    archive: Reader,
    header: Header,
    unread: u64,
    has_ended: bool,
}

impl Member {
    pub fn find(name: &str, mut archive: Reader) -> Result<Self, Error> {
        let mut others = Vec::new();
        match next_graph(&mut archive, &mut others).map_err(|cause| Error::io(name, cause))? {
            Some(header) => Ok(Self { archive, unread: header.size, header, has_ended: false }),
            None => Err(Error::Ambiguous {
                input: name.into(),
                reason: format!(
                    "it is a tar archive with no `out.NAME` or `NAME/NAME.mtx` among its files ({}); \
                     {WAY_OUT}",
                    if others.is_empty() { "it has none".into() } else { others.join(", ") }
                ),
            }),
        }
    }

    pub fn path(&self) -> &str {
        &self.header.path
    }

    fn finish(&mut self) -> io::Result<()> {
        skip(&mut self.archive, self.header.padding())?;
        if let Some(Header { path, .. }) = next_graph(&mut self.archive, &mut Vec::new())? {
            let reason = format!("the archive has a second graph, {}; {WAY_OUT}", excerpt(path));
            return Err(io::Error::other(reason));
        }
        io::copy(&mut self.archive, &mut io::sink())?;
        self.has_ended = true;
        Ok(())
    }
}

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0 {
            return if self.has_ended { Ok(0) } else { self.finish().map(|()| 0) };
        }
        let count = (&mut self.archive).take(self.unread).read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(cut_off());
        }
        self.unread -= count as u64;
        Ok(count)
    }
}

/// Moves to the start of the next graph file, and lists the first files that it passes.
fn next_graph(archive: &mut Reader, others: &mut Vec<String>) -> io::Result<Option<Header>> {
    while let Some(header) = Header::next(archive)? {
        if header.is_graph() {
            return Ok(Some(header));
        }
        if header.is_file && others.len() <= LISTED_FILES {
            let is_listed = others.len() < LISTED_FILES;
            others.push(if is_listed { excerpt(&header.path) } else { "...".into() });
        }
        skip(archive, header.size.saturating_add(header.padding()))?;
    }
    Ok(None)
}

fn skip(archive: &mut Reader, bytes: u64) -> io::Result<()> {
    let skipped = io::copy(&mut archive.take(bytes), &mut io::sink())?;
    if skipped == bytes { Ok(()) } else { Err(cut_off()) }
}

fn cut_off() -> io::Error {
    damaged(io::Error::new(io::ErrorKind::UnexpectedEof, "it ends inside a file"))
}

fn damaged(cause: io::Error) -> io::Error {
    if cause.raw_os_error().is_some() {
        return cause;
    }
    // The crate's messages quote the damaged bytes.
    let detail = cause.to_string().replace(char::is_control, "?");
    io::Error::new(cause.kind(), format!("the tar archive is truncated or corrupt ({detail})"))
}

//! Opening a source, once for each pass, and whether it gives the same content each time.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

use super::source::Origin;
use super::{Buffer, RandomAccess, Reader, Source, folder};
use crate::Error;
use crate::table::Table;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// The size and age of a regular file; `None` for anything else.
    fn take(origin: &Origin) -> io::Result<Option<Self>> {
        Ok(match origin {
            Origin::Path(path) => Self::of(&fs::metadata(path)?, 0),
            Origin::Redirected { file, start } => Self::of(&file.metadata()?, *start),
            _ => None,
        })
    }

    fn of(metadata: &Metadata, start: u64) -> Option<Self> {
        metadata.is_file().then(|| Self {
            size: metadata.len().saturating_sub(start),
            modified: metadata.modified().ok(),
        })
    }
}

/// The count and checksum of the bytes taken from a source, shared with the decoders above it.
#[derive(Default)]
pub(crate) struct Meter {
    bytes: AtomicU64,
    checksum: AtomicU32,
}

impl Meter {
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    pub(super) fn count(&self, bytes: usize) {
        self.bytes.fetch_add(bytes as u64, Relaxed);
    }
}

struct Metered {
    inner: Reader,
    meter: Arc<Meter>,
    hasher: Option<crc32fast::Hasher>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.meter.count(count);
        if let Some(hasher) = &mut self.hasher {
            hasher.update(&buffer[..count]);
            self.meter.checksum.store(hasher.clone().finalize(), Relaxed);
        }
        Ok(count)
    }
}

pub(crate) enum Content {
    Bytes(Buffer),
    Table(Box<dyn Table>),
}

/// A source that is known to exist, and what earlier passes saw of it.
pub(crate) struct Opener {
    source: Source,
    /// The folder of which this is a part.
    pub folder: Option<String>,
    /// The columns that the folders above it state.
    pub partition: Vec<(String, String)>,
    stamp: Option<Stamp>,
    digest: Option<(u64, u32, u64)>,
}

impl Opener {
    /// An opener for the source, or one for each of its parts.
    pub fn all(mut source: Source) -> Result<Vec<Self>, Error> {
        if let (Origin::Stdin, Some(origin)) = (&source.origin, redirected_stdin()) {
            source.origin = origin;
        }
        let new = |source: Source, folder: Option<&str>, partition| {
            let stamp = Stamp::take(&source.origin).map_err(|e| Error::io(source.name(), e))?;
            Ok(Self { source, folder: folder.map(String::from), partition, stamp, digest: None })
        };
        match &source.origin {
            Origin::Path(path) if path.is_dir() => folder::parts(source.name(), path)?
                .into_iter()
                .map(|part| new(Source::path(part.path), Some(source.name()), part.partition))
                .collect(),
            _ => Ok(vec![new(source, None, Vec::new())?]),
        }
    }

    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The size of a regular file.
    pub fn size(&self) -> Option<u64> {
        self.stamp.map(|stamp| stamp.size)
    }

    pub fn can_reopen(&self) -> bool {
        self.stamp.is_some() || matches!(self.source.origin, Origin::Tables(_))
    }

    /// Whether a pass has read this source to its end.
    pub fn was_read(&self) -> bool {
        self.digest.is_some()
    }

    pub fn open(&mut self) -> Result<(Content, Arc<Meter>), Error> {
        let meter = Arc::default();
        let content = self.content(&meter).map_err(|cause| Error::io(self.name(), cause))?;
        Ok((content, meter))
    }

    fn content(&mut self, meter: &Arc<Meter>) -> io::Result<Content> {
        let (is_regular, spent) = (self.stamp.is_some(), io::ErrorKind::NotSeekable);
        let at = |mut file: File, start| -> io::Result<(Reader, _)> {
            if is_regular {
                file.seek(SeekFrom::Start(start))?;
            }
            let whole = || RandomAccess::new(file.try_clone()?, Some(Arc::clone(meter)));
            let whole = (is_regular && start == 0).then(whole).transpose()?;
            Ok((Box::new(file), whole))
        };
        let (inner, whole) = match &mut self.source.origin {
            Origin::Path(path) => at(File::open(path)?, 0)?,
            Origin::Redirected { file, start } => at(file.try_clone()?, *start)?,
            Origin::Stdin => (Box::new(io::stdin()) as Reader, None),
            Origin::Reader(reader) => (reader.take().ok_or(spent)?, None),
            Origin::Table(table) => return Ok(Content::Table(table.take().ok_or(spent)?)),
            Origin::Tables(open) => return open().map(Content::Table),
        };
        let hasher = is_regular.then(crc32fast::Hasher::new);
        let reader = Box::new(Metered { inner, meter: Arc::clone(meter), hasher });
        Ok(Content::Bytes(Buffer::new(self.name(), reader, whole)))
    }

    /// Whether a regular file no longer has its first size and age.
    pub fn has_changed(&self) -> bool {
        self.stamp.is_some() && Stamp::take(&self.source.origin).ok().flatten() != self.stamp
    }

    pub fn check_replayable(&self) -> Result<(), Error> {
        match (self.can_reopen(), self.has_changed()) {
            (false, _) => Err(Error::NotReplayable { input: self.name().into() }),
            (_, true) => Err(self.changed()),
            _ => Ok(()),
        }
    }

    /// Records a complete read, which must have seen the same as any before it. `fingerprint` stands
    /// for what the meter's checksum does not cover.
    pub fn finish(&mut self, meter: &Meter, fingerprint: u64) -> Result<(), Error> {
        let digest = (meter.bytes(), meter.checksum.load(Relaxed), fingerprint);
        if *self.digest.get_or_insert(digest) == digest { Ok(()) } else { Err(self.changed()) }
    }

    pub fn changed(&self) -> Error {
        Error::Changed { input: self.name().into() }
    }
}

#[cfg(unix)]
fn redirected_stdin() -> Option<Origin> {
    use std::os::fd::AsFd;
    let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
    file.metadata().ok().filter(Metadata::is_file)?;
    let start = file.stream_position().ok()?;
    Some(Origin::Redirected { file, start })
}

#[cfg(not(unix))]
fn redirected_stdin() -> Option<Origin> {
    None
}

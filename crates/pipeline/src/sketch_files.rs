//! Sketch files: loading, saving and adding them up.

use std::collections::HashMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use matching::Sketch;
use tempfile::SpooledTempFile;

use crate::{Error, Output, merge};

/// A file is known by its length and this much of its end, which has the checksum of the whole.
const TAIL_BYTES: u64 = 64 << 10;

/// A pipe's content up to this size waits in memory, and a larger one in a temporary file.
const SPOOL_BYTES: usize = 4 << 20;

/// The sum of sketch files.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sum {
    /// A sketch of all their updates.
    pub sketch: Sketch,
    /// A sentence for each file that repeats an earlier one.
    pub warnings: Vec<String>,
}

/// Reads a sketch file. A large one that comes through a pipe passes through a temporary file.
///
/// # Errors
/// If the file is unreadable, damaged, not a sketch or of a newer version.
pub fn load(path: impl AsRef<Path>) -> Result<Sketch, Error> {
    load_with_digest(path.as_ref()).map(|(sketch, _)| sketch)
}

/// Writes a sketch file, whole or not at all.
///
/// # Errors
/// If the file cannot be written, or the engine's sketches cannot be saved.
pub fn save(sketch: &Sketch, output: &Output) -> Result<(), Error> {
    output.write(|file| {
        sketch.write_to(file).map_err(|error| match error {
            matching::Error::Io(cause) => cause,
            other => io::Error::other(other),
        })
    })
}

/// Adds up sketch files, with two in memory at a time.
///
/// A file with the same bytes as an earlier one is added again, with a warning: two shards may hold
/// the same updates, but more often one was given twice.
///
/// # Errors
/// Those of [`load`], and [`Error::Unlike`] for those of [`merge`].
pub fn merge_files(first: &Path, others: &[&Path]) -> Result<Sum, Error> {
    let (sketch, digest) = load_with_digest(first)?;
    let mut sum = Sum { sketch, warnings: Vec::new() };
    let mut seen = HashMap::from([(digest, first)]);
    for &path in others {
        let (mut shard, digest) = load_with_digest(path)?;
        merge(&mut sum.sketch, &mut shard).map_err(|cause| Error::Unlike {
            path: path.into(),
            first: first.into(),
            cause: cause.into(),
        })?;
        if let Some(earlier) = seen.insert(digest, path).filter(|_| shard.updates() > 0) {
            let repeat = if earlier == path {
                "is given twice".into()
            } else {
                format!("is the same shard as {}", earlier.display())
            };
            sum.warnings.push(format!(
                "{} {repeat}, so its updates count twice, which can bring a deleted edge back",
                path.display()
            ));
        }
    }
    Ok(sum)
}

fn load_with_digest(path: &Path) -> Result<(Sketch, u64), Error> {
    let load = || {
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            return read(file);
        }
        read(spool(file)?)
    };
    load().map_err(|cause| match cause {
        matching::Error::Io(cause) => Error::Read { path: path.into(), cause },
        cause => Error::Sketch { path: path.into(), cause },
    })
}

/// All that a pipe gives, where it can be read again.
pub(crate) fn spool(mut pipe: File) -> io::Result<SpooledTempFile> {
    let mut spool = tempfile::spooled_tempfile(SPOOL_BYTES);
    io::copy(&mut pipe, &mut spool)?;
    spool.rewind().map(|()| spool)
}

fn read(mut file: impl Read + Seek) -> Result<(Sketch, u64), matching::Error> {
    let sketch = Sketch::read_from(BufReader::new(&mut file))?;
    let length = file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(length.saturating_sub(TAIL_BYTES)))?;
    let (mut tail, mut digest) = (Vec::new(), DefaultHasher::new());
    file.read_to_end(&mut tail)?;
    (length, sketch.updates(), tail).hash(&mut digest);
    Ok((sketch, digest.finish()))
}

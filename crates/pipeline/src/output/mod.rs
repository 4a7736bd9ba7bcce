//! Output files that are written whole or not at all.

mod claim;
mod temporary;

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use claim::Claim;
use temporary::Temporary;
pub use temporary::abandon_outputs;

use crate::Error;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// A place to write to, checked before the work that fills it.
///
/// A regular file is written beside its target, synced and renamed, so a kill or a full disk
/// leaves the old file whole. A device or a FIFO is written directly.
#[derive(Clone, Debug)]
pub struct Output {
    /// As the user gave it.
    path: PathBuf,
    /// The regular file to replace, behind any links.
    replaced: Option<PathBuf>,
    claim: Option<Arc<Claim>>,
}

impl Output {
    /// Checks that `path` can be written. It creates and changes nothing.
    ///
    /// # Errors
    /// If it is a directory or read-only, or its directory is missing or read-only.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        match regular_target(&path) {
            Ok(replaced) => Ok(Self { path, replaced, claim: None }),
            Err(cause) => Err(Error::Write { path, cause }),
        }
    }

    /// The path as it was given.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Checks that writing will not replace `other`, under that name or any other.
    ///
    /// # Errors
    /// [`Error::Overwrite`] if it would, and [`Error::InsideInput`] if `other` is a folder that it
    /// would add a part to.
    pub fn check_distinct_from(&self, other: impl AsRef<Path>) -> Result<(), Error> {
        let folder = other.as_ref().canonicalize().ok().filter(|other| other.is_dir());
        if folder
            .zip(self.replaced.as_ref())
            .is_some_and(|(folder, target)| target.starts_with(folder))
        {
            return Err(Error::InsideInput {
                path: self.path.clone(),
                folder: other.as_ref().into(),
            });
        }
        if self.replaces(other.as_ref()) {
            return Err(Error::Overwrite { path: self.path.clone() });
        }
        Ok(())
    }

    /// Makes jobs that read a file and then replace it take turns, so that none undoes another's
    /// work. Call it before reading `inputs`. It does nothing unless the output is one of them.
    ///
    /// If another job has the file, this calls `on_wait` and waits. The turn lasts until this value
    /// is dropped.
    ///
    /// # Errors
    /// If the file cannot be opened, or an input that is already open has been replaced.
    pub fn claim(&mut self, inputs: &[&Path], on_wait: impl FnOnce()) -> Result<(), Error> {
        let read: Vec<_> = inputs.iter().filter(|input| self.replaces(input)).collect();
        let Some(target) = self.replaced.as_ref().filter(|_| !read.is_empty()) else {
            return Ok(());
        };
        self.claim = None;
        let claim = Claim::take(target, on_wait)
            .and_then(|claim| read.iter().try_for_each(|input| claim.check(input)).map(|()| claim))
            .map_err(|cause| Error::Read { path: self.path.clone(), cause })?;
        self.claim = Some(claim.into());
        Ok(())
    }

    fn replaces(&self, other: &Path) -> bool {
        self.replaced.as_ref().is_some_and(|target| match other.metadata() {
            // The name comes first, since another job may be putting a new file behind it.
            Ok(_) if other.canonicalize().is_ok_and(|other| other == *target) => true,
            // Comparing opens both files, which would disturb a FIFO.
            Ok(found) => found.is_file() && same_file::is_same_file(target, other).unwrap_or(false),
            Err(_) => absolute(other).is_ok_and(|other| other == *target),
        })
    }

    /// Writes the file through a buffer.
    ///
    /// # Errors
    /// If `fill` or the system fails, or a [claimed](Self::claim) file has been replaced since. A
    /// regular file is then as it was.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let fill = |file: &File| {
            let mut writer = BufWriter::with_capacity(64 << 10, file);
            fill(&mut writer)?;
            writer.flush()
        };
        match &self.replaced {
            Some(target) => replace(target, self.claim.as_deref(), fill),
            None => OpenOptions::new().append(true).open(&self.path).and_then(|file| fill(&file)),
        }
        .map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }
}

/// The regular file, perhaps a new one, that `path` leads to.
fn regular_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        // An open descriptor may lead to a regular file that others are writing too.
        if target.starts_with("/dev/fd") || target.starts_with("/proc") {
            return target.metadata().map(|_| None);
        }
        match fs::read_link(&target) {
            Ok(link) => target = directory_of(&target).join(link),
            Err(_) => break,
        }
    }
    match target.metadata() {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(None),
        Ok(_) => drop(OpenOptions::new().write(true).open(&target)?),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(error) if target.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(error);
        }
        Err(_) => {}
    }
    let target = absolute(&target)?;
    Temporary::in_directory(directory_of(&target))?;
    Ok(Some(target))
}

fn absolute(path: &Path) -> io::Result<PathBuf> {
    let name = path.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
    Ok(directory_of(path).canonicalize()?.join(name))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(
    target: &Path,
    claim: Option<&Claim>,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let mut temporary = Temporary::in_directory(directory_of(target))?;
    if let Ok(old) = target.metadata() {
        temporary.file.set_permissions(old.permissions())?;
    }
    fill(&temporary.file)?;
    temporary.file.sync_all()?;
    claim.map_or(Ok(()), |claim| claim.check(target))?;
    temporary.rename(target)?;
    // The file is whole either way, and some file systems cannot sync a directory.
    let _ = File::open(directory_of(target)).and_then(|directory| directory.sync_all());
    Ok(())
}

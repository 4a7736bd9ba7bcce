//! The files that outputs are written to before they take their names.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::directory_of;

/// The temporary files that exist. Each is made, renamed and removed under this lock.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary file of every [`Output`](super::Output) that is being written, and calls
/// `exit` before another can appear. It is for a program that a signal is about to end.
pub fn abandon_outputs(exit: impl FnOnce()) {
    let paths = unfinished();
    for path in &*paths {
        let _ = fs::remove_file(path);
    }
    exit();
}

/// A new file, which is removed unless it is renamed.
pub(super) struct Temporary {
    pub file: File,
    /// Where the system allows, it has no name while it is written, so that not even SIGKILL can
    /// leave it behind.
    path: Option<PathBuf>,
}

impl Temporary {
    pub fn in_directory(directory: &Path) -> io::Result<Self> {
        match nameless::create(directory) {
            Ok(file) => Ok(Self { file, path: None }),
            Err(_) => Self::named(directory),
        }
    }

    fn named(directory: &Path) -> io::Result<Self> {
        // Opened by hand, so that it gets the permissions of any new file.
        let (file, path) = at_free_name(directory, |path| File::create_new(path))?;
        Ok(Self { file, path: Some(path) })
    }

    pub fn rename(&mut self, target: &Path) -> io::Result<()> {
        let path = match self.path.take() {
            Some(path) => path,
            // A link cannot replace a file, as a rename can.
            None => at_free_name(directory_of(target), |path| nameless::link(&self.file, path))?.1,
        };
        let (path, mut paths) = (self.path.insert(path), unfinished());
        fs::rename(&path, target)?;
        paths.retain(|other| other != path);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        for path in unfinished().extract_if(.., |path| Some(&*path) == self.path.as_ref()) {
            let _ = fs::remove_file(path);
        }
    }
}

fn at_free_name<T>(
    directory: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    let mut paths = unfinished();
    let mut names = tempfile::Builder::new();
    let made = names.prefix(".sketchmatch-").suffix(".tmp").make_in(directory, create)?;
    let (created, path) = made.keep().map_err(|refusal| refusal.error)?;
    paths.push(path.clone());
    Ok((created, path))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, fs, io};

    pub fn create(directory: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666))?);
        // Without /proc it could never be given a name.
        fs::metadata(handle(&file)).map(|_| file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_file_is_renamed_dropped_or_abandoned() {
        let directory = tempfile::tempdir().unwrap();
        let count = || fs::read_dir(&directory).unwrap().count();
        let [mut kept, dropped, _abandoned] =
            [(); 3].map(|()| Temporary::named(directory.path()).unwrap());
        kept.rename(&directory.path().join("out")).unwrap();
        drop((kept, dropped));
        assert_eq!(count(), 2);
        abandon_outputs(|| assert_eq!(count(), 1));
        assert!(directory.path().join("out").exists());
    }
}

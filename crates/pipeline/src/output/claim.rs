//! One job at a time may read a file and then replace it.

use std::fs::{OpenOptions, TryLockError};
use std::io;
use std::path::Path;

use same_file::Handle;

/// An advisory lock on a file, which ends with the process at the latest.
#[derive(Debug)]
pub(super) struct Claim(Handle);

impl Claim {
    pub fn take(path: &Path, on_wait: impl FnOnce()) -> io::Result<Self> {
        let mut on_wait = Some(on_wait);
        loop {
            // NFS locks only a file that is open for writing.
            let file = OpenOptions::new().read(true).write(true).open(path)?;
            // Where there are no locks, `check` still refuses to undo another job's work. Those of
            // Windows would bar our own reads.
            if cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                on_wait.take().into_iter().for_each(|tell| tell());
                file.lock()?;
            }
            let claim = Self(Handle::from_file(file)?);
            // The job that we waited for has usually put a new file in this one's place.
            if claim.check(path).is_ok() {
                return Ok(claim);
            }
        }
    }

    /// Checks that `path` is still the claimed file.
    pub fn check(&self, path: &Path) -> io::Result<()> {
        if Handle::from_path(path)? == self.0 {
            return Ok(());
        }
        Err(io::Error::other("another job replaced it after this one read it; run this one again"))
    }
}

//! Release 1's binary, as a baseline.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Result, ensure};

const COMMIT: &str = "8d90f31";

/// Builds it from git in `target`, the first time that it is asked for.
pub fn built() -> Result<PathBuf> {
    static BUILDING: Mutex<()> = Mutex::new(());
    let _alone = BUILDING.lock();
    let directory = crate::root().join("target/release-1");
    let binary = directory.join("target/release/sketchmatch");
    if binary.exists() {
        return Ok(binary);
    }
    std::fs::create_dir_all(&directory)?;
    let mut git = Command::new("git");
    git.current_dir(crate::root()).args(["archive", COMMIT, "-o"]).arg(directory.join("all.tar"));
    ensure!(
        git.status()?.success(),
        "this clone lacks commit {COMMIT}: run `git fetch --unshallow`, or give --release-1"
    );
    for line in
        ["tar -xf all.tar", "cargo build --release --locked -p sketchmatch --target-dir target"]
    {
        let words: Vec<&str> = line.split(' ').collect();
        let status = Command::new(words[0]).args(&words[1..]).current_dir(&directory).status()?;
        ensure!(status.success(), "`{line}` failed in {}", directory.display());
    }
    Ok(binary)
}

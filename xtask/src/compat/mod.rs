//! Checks that a program written against a release still compiles.
//!
//! Each release leaves a program in `xtask/tests/released` that uses all of its public API in the
//! strictest way allowed. The compiler then judges today's crates, so the check needs no history
//! and no further tool. Only recording a release reads rustdoc's JSON, which is unstable.

mod program;
mod surface;
mod syntax;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::cargo::{self, cargo};

/// Asking for the whole workspace gives each dependency the features that clippy built it with.
pub fn run() -> Result<()> {
    cargo::run(&mut cargo("check --workspace --test released"))
        .context("a released API is broken: each error above quotes a use that worked")
}

/// Writes the program for the libraries of the workspace in `source`.
pub fn record(release: u32, source: &Path) -> Result<()> {
    let metadata =
        cargo::output(cargo("metadata --no-deps --format-version 1").current_dir(source))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let target = cargo::root().join("target/surface");
    let (mut document, mut names) = (cargo("doc --no-deps --lib --target-dir"), Vec::new());
    document.arg(&target).current_dir(source);
    for package in surface::list(&metadata["packages"]) {
        let mut targets = surface::list(&package["targets"]).iter();
        if let Some(library) = targets.find(|target| target["kind"][0] == "lib") {
            document.args(["--package", surface::text(&package["name"])]);
            names.push(surface::text(&library["name"]));
        }
    }
    cargo::run(allow_json(&mut document).env("RUSTDOCFLAGS", JSON_FLAGS.join(" ")))?;

    names.sort_unstable();
    let libraries = names.iter().map(|name| read_json(&target.join(format!("doc/{name}.json"))));
    let program = program::write(&libraries.collect::<Result<Vec<_>>>()?);
    let file = format!("xtask/tests/released/release_{release}.rs");
    fs::write(cargo::root().join(&file), program)?;
    eprintln!("wrote {file}; name it in the main.rs beside it");
    Ok(())
}

const JSON_FLAGS: [&str; 2] = ["-Zunstable-options", "--output-format=json"];

fn allow_json(command: &mut Command) -> &mut Command {
    command.env("RUSTC_BOOTSTRAP", "1")
}

fn read_json(path: &Path) -> Result<Value> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(serde_json::from_slice(&bytes)?)
}

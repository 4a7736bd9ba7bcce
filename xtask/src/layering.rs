//! Checks that the crates depend on each other in one direction only.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::cargo::{self, cargo};

/// The crates by directory. Each may depend on those in earlier rows.
const LAYERS: &[&[&str]] = &[
    &["sketch-field"],
    &["sketch-hash"],
    &["sketch-primitives"],
    &["snr"],
    &["mos"],
    &["edge-sample", "edge-gen"],
    &["blossom"],
    &["weighted"],
    &["matching"],
    &["edge-stream"],
    &["pipeline"],
    &["cli", "python"],
    &["xtask", "benches"],
];

/// The exact solver knows no sketches.
const STANDS_ALONE: &str = "blossom";

pub fn run() -> Result<()> {
    let metadata = cargo::output(&mut cargo("metadata --no-deps --format-version 1"))?;
    check(&serde_json::from_str(&metadata)?)
}

fn check(metadata: &Value) -> Result<()> {
    for package in metadata["packages"].as_array().context("Cargo listed no packages")? {
        let manifest = Path::new(package["manifest_path"].as_str().unwrap_or_default());
        let (user, user_layer) = locate(manifest.parent().unwrap_or(manifest))?;
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        // A test may take its inputs or its oracle from any crate.
        let shipped = dependencies.filter(|dependency| dependency["kind"] != "dev");
        for path in shipped.filter_map(|dependency| dependency["path"].as_str()) {
            let (used, used_layer) = locate(Path::new(path))?;
            ensure!(
                used_layer < user_layer && user != STANDS_ALONE,
                "{user} must not depend on {used}: see the order in xtask/src/layering.rs"
            );
        }
    }
    Ok(())
}

fn locate(directory: &Path) -> Result<(&str, usize)> {
    let name = directory.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let layer = LAYERS.iter().position(|layer| layer.contains(&name));
    Ok((name, layer.with_context(|| format!("give {name} a place in xtask/src/layering.rs"))?))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    fn allows(user: &str, used: &str, kind: Option<&str>) -> bool {
        let package = json!({
            "manifest_path": format!("crates/{user}/Cargo.toml"),
            "dependencies": [{ "path": format!("crates/{used}"), "kind": kind }],
        });
        super::check(&json!({ "packages": [package] })).is_ok()
    }

    #[test]
    fn only_downward_dependencies_pass() {
        assert!(allows("matching", "mos", None));
        assert!(allows("mos", "edge-stream", Some("dev")));
        assert!(!allows("mos", "matching", None));
        assert!(!allows("python", "cli", None));
        assert!(!allows("blossom", "sketch-hash", None));
        assert!(!allows("stranger", "mos", None));
    }
}

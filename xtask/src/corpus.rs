//! Checks the answers for a folder of real graphs.
//!
//! The folder's `manifest.tsv` has a header row, and the columns `file` and `max_matching`. It may
//! have `flags`, which a file needs, and `max_weight`, which it has under the further `weight_flags`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// A file, the weight that its manifest gives, and its true one. The manifest's figure is for
/// weights rounded to integers. LEMON gives the true one on the file's own decimals.
const ERRATA: [[&str; 3]; 1] = [["lanl_routes.edgelist", "92230", "92231.63"]];

pub fn run(binary: &Path, directory: &Path) -> Result<()> {
    let path = directory.join("manifest.tsv");
    let manifest = std::fs::read_to_string(&path)
        .with_context(|| format!("cannot read {}", path.display()))?;
    let mut lines = manifest.lines().filter(|line| !line.is_empty());
    let header = lines.next().unwrap_or_default();

    let (mut passed, mut failed) = (0, 0);
    for line in lines {
        let row: HashMap<_, _> = header.split('\t').zip(line.split('\t')).collect();
        let field = |name: &str| row.get(name).copied().unwrap_or_default();
        let (file, size, weight) = (field("file"), field("max_matching"), field("max_weight"));
        let size = size.parse().with_context(|| format!("no max_matching in the row `{line}`"))?;
        let erratum = ERRATA.iter().find(|erratum| erratum[..2] == [file, weight]);
        let weight = erratum.map_or(weight, |erratum| erratum[2]);
        let plain = Job { binary, graph: directory.join(file), flags: Vec::new() };
        let job = plain.with(field("flags"));
        let outcome = job.check_size(size).and_then(|()| {
            if !job.flags.is_empty() {
                plain.check_is_not_misread(size)?;
            }
            if !weight.is_empty() {
                job.with(field("weight_flags")).check_weight(weight)?;
            }
            Ok(())
        });
        match outcome {
            Ok(()) => {
                passed += 1;
                println!("ok    {file}: {size} {weight}");
            }
            Err(error) => {
                failed += 1;
                println!("FAIL  {file}: {error:#}");
            }
        }
    }
    println!("corpus: {passed} passed, {failed} failed");
    ensure!(failed == 0 && passed > 0, "the corpus does not pass");
    Ok(())
}

struct Job<'a> {
    binary: &'a Path,
    graph: PathBuf,
    flags: Vec<&'a str>,
}

impl<'a> Job<'a> {
    fn with(&self, flags: &'a str) -> Self {
        let flags = self.flags.iter().copied().chain(flags.split_whitespace()).collect();
        Self { binary: self.binary, graph: self.graph.clone(), flags }
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(self.binary);
        command.arg(name).args(&self.flags).arg(&self.graph);
        command
    }

    /// The answer, which must be marked exact, pass `verify`, and come with no doubt of the reader's.
    fn checked_answer(&self) -> Result<Value> {
        let answer: Value = serde_json::from_slice(&quietly(self.command("run").arg("--json"))?)?;
        ensure!(answer["exact"] == true, "the answer is not marked exact");
        let doubts = self.doubts(&answer)?;
        ensure!(doubts.is_empty(), "warned: {doubts:?}");

        let pairs = quietly(&mut self.command("run"))?;
        let lines = pairs.iter().filter(|&&byte| byte == b'\n').count();
        ensure!(answer["size"] == lines, "wrote {lines} pairs, not {}", answer["size"]);
        let matching = tempfile::NamedTempFile::new()?;
        std::fs::write(&matching, pairs)?;
        quietly(self.command("verify").arg(matching.path()))?;
        Ok(answer)
    }

    /// The warnings about how the file was read, which start with its name.
    fn doubts<'v>(&self, answer: &'v Value) -> Result<Vec<&'v str>> {
        let warnings = answer["warnings"].as_array().context("the answer lists no warnings")?;
        let name = self.graph.display().to_string();
        Ok(warnings
            .iter()
            .filter_map(Value::as_str)
            .filter(|text| text.starts_with(&name))
            .collect())
    }

    fn check_size(&self, size: u64) -> Result<()> {
        let answer = self.checked_answer()?;
        ensure!(answer["size"] == size, "found {} edges, not {size}", answer["size"]);
        Ok(())
    }

    /// A decimal `expected` stands for any weight that rounds to it.
    fn check_weight(&self, expected: &str) -> Result<()> {
        let weight =
            self.checked_answer()?["weight"].as_f64().context("the answer has no weight")?;
        let places = expected.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        ensure!(
            format!("{weight:.places$}") == expected,
            "found the weight {weight}, not {expected}"
        );
        Ok(())
    }

    /// Without the flags that it needs, a file is read rightly, warned about or refused.
    fn check_is_not_misread(&self, size: u64) -> Result<()> {
        let output = self.command("run").arg("--json").output()?;
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            ensure!(message.contains("--columns"), "without flags, it fails with: {message}");
            return Ok(());
        }
        let answer: Value = serde_json::from_slice(&output.stdout)?;
        let is_fine = answer["size"] == size || !self.doubts(&answer)?.is_empty();
        ensure!(is_fine, "without flags, it gives {} edges and no warning", answer["size"]);
        Ok(())
    }
}

/// The command's standard output. Its standard error shows only if it fails.
fn quietly(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim_end());
    Ok(output.stdout)
}

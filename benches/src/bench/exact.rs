//! Exact answers, beside holding the whole graph and beside other solvers.

use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::setup::Bench;
use crate::page::{row, table};
use crate::process::Measurement;
use crate::streams::{DENSE_FAMILIES, DENSE_STREAM};

/// Whether the LEMON driver could be built among the inputs.
fn build_lemon(bench: &Bench) -> bool {
    let mut compiler = Command::new("c++");
    compiler.args(["-O3", "-DNDEBUG", "-std=c++17"]);
    compiler.arg(crate::root().join("benches/peers/lemon.cpp"));
    compiler.args(["-llemon", "-o"]).arg(bench.workshop.directory().join("lemon"));
    let is_built = compiler.status().is_ok_and(|status| status.success());
    if !is_built {
        eprintln!("LEMON is left out: its driver did not compile (Debian: liblemon-dev)");
    }
    is_built
}

pub fn passes(bench: &Bench) -> Result<String> {
    let (has_lemon, mut rows) = (bench.wants_lemon() && build_lemon(bench), Vec::new());
    for (index, (name, family)) in DENSE_FAMILIES.into_iter().enumerate() {
        let arguments = format!("{family} {DENSE_STREAM}");
        let file = bench.workshop.input(&arguments)?;
        let lines = [
            format!("sketchmatch run {file} --exact --memory 64MiB --threads 1 --json"),
            format!("sketchmatch run {file} --memory 4GiB --threads 1 --json"),
            format!("lemon stream {file}"),
        ];
        // LEMON takes minutes on each of these, so it gets the hard family alone.
        let runs = bench.race(&lines[..if has_lemon && index == 0 { 3 } else { 2 }])?;
        let (passes, whole) = (runs[0].answer()?, runs[1].answer()?);
        ensure!(passes.exact && whole.exact, "{name}: an answer is not exact");
        let agrees = |lemon: &Measurement| {
            let mut numbers = lemon.stdout.split(|letter: char| !letter.is_ascii_digit());
            numbers.find(|word| !word.is_empty()) == Some(&whole.size.to_string())
        };
        ensure!(
            passes.size == whole.size && runs.get(2).is_none_or(agrees),
            "{name}: the sizes differ"
        );

        let edges = bench.workshop.describe(&arguments)?.edges as f64 / 1e6;
        let mut cells = vec![format!("{edges:.1}M"), whole.size.to_string()];
        cells.push(passes.passes.to_string());
        for run in &runs {
            cells.extend([format!("{:.1}", run.seconds), format!("{:.0}", run.peak_mebibytes)]);
        }
        cells.resize(if has_lemon { 9 } else { 7 }, String::new());
        rows.push(row(name, cells));
    }
    let head = ["graph", "edges", "μ", "passes", "`--exact`, s", "MiB", "in memory, s", "MiB"];
    let lemon = if has_lemon { &["LEMON, s", "MiB"][..] } else { &[] };
    Ok(table(&[&head, lemon].concat(), rows))
}

pub fn solver() -> Result<String> {
    let mut cargo = Command::new("cargo");
    cargo.args(["run", "--release", "--quiet", "--manifest-path"]);
    let output = cargo
        .arg(crate::root().join("benches/peers/Cargo.toml"))
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the solver benchmark failed");
    Ok(String::from_utf8(output.stdout)?)
}

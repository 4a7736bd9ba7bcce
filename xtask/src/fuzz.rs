//! Runs the libFuzzer targets in `fuzz`. It builds them as `cargo fuzz --sanitizer none` does, so it
//! needs only stable Rust and a C++ compiler.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::cargo::{self, cargo};

const TARGETS: [&str; 3] = ["readers", "sketch", "certificate"];

const COVERAGE_FLAGS: &str = "--cfg=fuzzing -Cpasses=sancov-module \
    -Cllvm-args=-sanitizer-coverage-level=4 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
    -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares";

/// Inputs grow sooner than by default, and quick ones are changed most: a large sketch is slow.
const FUZZER_FLAGS: &str =
    "-len_control=10 -entropic_scale_per_exec_time=1 -timeout=120 -print_final_stats=1";

#[derive(clap::Args)]
pub struct Arguments {
    /// What to fuzz [default: everything]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    /// How long to run each target
    #[arg(long, default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// Count it as a finding when a target holds more than this many MiB
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    memory: u32,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (directory, host) = (cargo::root().join("fuzz"), host()?);
    // With a target named, build scripts and macros get none of the flags.
    let mut build = cargo("build --target-dir target --target");
    cargo::run(build.arg(&host).current_dir(&directory).env("RUSTFLAGS", COVERAGE_FLAGS))?;

    let is_chosen = |name| arguments.targets.is_empty() || arguments.targets.contains(&name);
    let mut failed = Vec::new();
    for target in TARGETS.into_iter().filter(|&target| is_chosen(target.into())) {
        let (corpus, findings) = (format!("corpus/{target}"), format!("artifacts/{target}/"));
        for folder in [&corpus, &findings] {
            fs::create_dir_all(directory.join(folder))?;
        }
        let mut fuzzer = Command::new(directory.join(format!("target/{host}/debug/{target}")));
        fuzzer.current_dir(&directory).env("FUZZ_SEED_FOLDER", &corpus).arg(&corpus).args([
            format!("-artifact_prefix={findings}"),
            format!("-max_total_time={}", arguments.seconds),
            format!("-rss_limit_mb={}", arguments.memory),
        ]);
        if !fuzzer.args(FUZZER_FLAGS.split(' ')).status()?.success() {
            failed.push(target);
        }
    }
    ensure!(failed.is_empty(), "findings for {}: see fuzz/artifacts", failed.join(" and "));
    Ok(())
}

fn host() -> Result<String> {
    let version = cargo::output(&mut cargo("--version --verbose"))?;
    let host = version.lines().find_map(|line| line.strip_prefix("host: "));
    Ok(host.context("Cargo named no host")?.into())
}

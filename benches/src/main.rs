//! The chores that measure the product. `cargo xtask` builds this with optimisation and runs it.

mod baselines;
mod bench;
mod calibrate;
mod experiments;
mod page;
mod process;
mod release;
mod streams;
mod workshop;

use std::path::{Path, PathBuf};

use clap::Parser;

/// The chores that measure the product.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Search for the graph on which an engine does worst, or count shortfalls over many runs
    Calibrate(calibrate::Arguments),
    /// Regenerate the tables and plots of docs/experiments.md
    Experiments(experiments::Arguments),
    /// Measure speed and memory beside the alternatives
    Bench(bench::Arguments),
    /// Be the process that runs a baseline on a file
    #[command(hide = true)]
    Baseline { baseline: baselines::Baseline, file: PathBuf },
}

/// The workspace's root directory.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("benches lies inside the workspace")
}

fn main() -> anyhow::Result<()> {
    match Chore::parse() {
        Chore::Calibrate(arguments) => calibrate::run(&arguments),
        Chore::Experiments(arguments) => experiments::run(&arguments),
        Chore::Bench(arguments) => bench::run(&arguments),
        Chore::Baseline { baseline, file } => baseline.run(&file),
    }
}

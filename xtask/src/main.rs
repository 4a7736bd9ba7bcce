//! The workspace's chores, behind `cargo xtask`. Each has a module of its own.

mod cargo;
mod ci;
mod compat;
mod corpus;
mod demo;
mod fuzz;
mod install;
mod layering;
mod python;

use std::path::PathBuf;
use std::process::Command;

use clap::Parser;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Check formatting, crate order, lints, released APIs, tests, docs and the corpus
    Ci,
    /// Check that programs written against each release still compile
    Compat {
        /// Write the program for this release instead
        #[arg(long, value_name = "NUMBER")]
        record: Option<u32>,
        /// The workspace to record
        #[arg(long, value_name = "DIR", default_value_os_t = cargo::root().into())]
        source: PathBuf,
    },
    /// Check the answers for a folder of real graphs against its manifest.tsv
    Corpus {
        /// The folder
        directory: PathBuf,
    },
    /// Pipe a hard stream through the sketch and verify the answer
    Demo,
    /// Fuzz the text readers, the sketch file and the certificate
    Fuzz(fuzz::Arguments),
    /// Lint, type-check and test the Python package and its Spark front
    Python,
    /// Install the command and the Python package in each supported way, and run a job with each
    Install,
    /// Search for the graphs that do worst, or count shortfalls over many runs
    Calibrate(Measure),
    /// Regenerate the tables and plots of docs/experiments.md
    Experiments(Measure),
    /// Measure speed and memory beside the alternatives
    Bench(Measure),
}

/// The arguments of a chore that runs in the `benches` package.
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
struct Measure {
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<String>,
}

impl Measure {
    fn run(&self, chore: &str) -> anyhow::Result<()> {
        let lab = cargo::release_binary()?.with_file_name("lab");
        cargo::run(&mut cargo::cargo("build --release --package benches"))?;
        cargo::run(Command::new(lab).current_dir(cargo::root()).arg(chore).args(&self.arguments))
    }
}

fn main() -> anyhow::Result<()> {
    match Chore::parse() {
        Chore::Ci => ci::run(),
        Chore::Compat { record: None, .. } => compat::run(),
        Chore::Compat { record: Some(release), source } => compat::record(release, &source),
        Chore::Calibrate(measure) => measure.run("calibrate"),
        Chore::Experiments(measure) => measure.run("experiments"),
        Chore::Bench(measure) => measure.run("bench"),
        Chore::Corpus { directory } => corpus::run(&cargo::release_binary()?, &directory),
        Chore::Demo => demo::run(&cargo::release_binary()?),
        Chore::Fuzz(arguments) => fuzz::run(&arguments),
        Chore::Python => python::run(),
        Chore::Install => install::run(),
    }
}

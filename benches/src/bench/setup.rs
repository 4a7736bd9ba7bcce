//! The size of a benchmark, and how it is timed.

use anyhow::Result;
use clap::ValueEnum;

use crate::process::Measurement;
use crate::streams::{Family, LARGE, MEDIUM, Natural};
use crate::workshop::Workshop;

#[derive(Clone, clap::Args)]
pub struct Options {
    /// Time each command this many times, in turn with the others, and keep its quickest run
    #[arg(long, default_value_t = 1)]
    repeats: u32,
    /// Divide the streams and the budgets by this, for a trial. `exact` and `blossom` ignore it
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=100))]
    shrink: u64,
    /// The natural families to run, with commas between them [default: all]
    #[arg(long, value_delimiter = ',')]
    families: Vec<Family>,
    /// Give user and system time, in place of the time on the clock
    #[arg(long)]
    cpu: bool,
    /// Pass --insert-only with each pipe that has no deletions
    #[arg(long)]
    insert_only: bool,
    /// Leave LEMON out of `exact`
    #[arg(long)]
    no_lemon: bool,
}

pub struct Bench {
    pub workshop: Workshop,
    pub options: Options,
}

impl Bench {
    pub fn shrunk(&self, amount: u64) -> u64 {
        amount / self.options.shrink
    }

    /// A vertex count for a family whose edges grow with its square.
    pub fn shrunk_side(&self, vertices: u64) -> u64 {
        (vertices * vertices / self.options.shrink).isqrt()
    }

    pub fn budget(&self, mebibytes: u64) -> u64 {
        self.shrunk(mebibytes << 20)
    }

    pub fn promise(&self, stream: Natural) -> &'static str {
        if self.options.insert_only && !stream.is_window { "--insert-only" } else { "" }
    }

    pub fn wants_lemon(&self) -> bool {
        !self.options.no_lemon
    }

    fn families(&self) -> impl Iterator<Item = Family> {
        let chosen = &self.options.families;
        (if chosen.is_empty() { Family::value_variants() } else { chosen }).iter().copied()
    }

    /// Each family with 16 edges a vertex and with 6.
    pub fn medium_graphs(&self) -> Vec<Natural> {
        let graphs = self.families().map(|family| Natural::new(family, self.shrunk(MEDIUM)));
        graphs.flat_map(|graph| [graph, Natural { edges_per_vertex: 6, ..graph }]).collect()
    }

    pub fn large_graphs(&self) -> Vec<Natural> {
        self.families().map(|family| Natural::new(family, self.shrunk(LARGE))).collect()
    }

    /// Each command's quickest run. They take turns, so a slow spell falls on all of them.
    pub fn race(&self, lines: &[impl AsRef<str>]) -> Result<Vec<Measurement>> {
        let time = |line: &_| self.time(AsRef::as_ref(line));
        let mut best = lines.iter().map(time).collect::<Result<Vec<_>>>()?;
        for _ in 1..self.options.repeats {
            for (best, line) in best.iter_mut().zip(lines) {
                let next = time(line)?;
                if next.seconds < best.seconds {
                    *best = next;
                }
            }
        }
        Ok(best)
    }

    pub fn time(&self, line: &str) -> Result<Measurement> {
        let mut run = self.workshop.measure(line)?;
        if self.options.cpu {
            run.seconds = run.cpu_seconds;
        }
        eprintln!("{:7.2} s {:5.0} MiB  {line}", run.seconds, run.peak_mebibytes);
        Ok(run)
    }
}

pub fn mebibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

//! Whole-process measurements, side by side in one run.

mod exact;
mod ingest;
mod names;
mod quality;
mod setup;
mod speed;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use self::setup::{Bench, Options};
use crate::page;
use crate::workshop::{Settings, Workshop};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// The share that one pass from a pipe finds, at 90 bytes a vertex
    Pipe,
    /// One pass in small budgets beside the greedy loop, with no deletions
    Floor,
    /// The passes to a proof, at 134 bytes a vertex
    Proof,
    /// The passes to a proof, in the budget that a refusal advises
    Advised,
    /// `auto`'s guarantee under hostile deletions, beside release 1's
    Hostile,
    /// The time of one pass in 256 MiB, beside the greedy loop
    OnePass,
    /// No flags, and `--exact` in 400 MiB, beside release 1 with all in memory
    Default,
    /// The time of one pass, from 64 MiB to 4 GiB
    Budgets,
    /// One pass with each engine, beside a hash map and a bare read
    Ingest,
    /// The share of a run that `tuned` spends decoding, beside release 1's
    Decoding,
    /// Text names and sparse ids, beside dense numbers
    Names,
    /// A billion piped edges on 20M vertices, in 2 GiB
    Billion,
    /// Long streams, and sketches far larger than the cache
    Scale,
    /// `run --exact` on dense graphs, beside an in-memory solve and LEMON
    Exact,
    /// The exact solver beside LEMON and Micali-Vazirani
    Blossom,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// What to measure [default: everything]
    parts: Vec<Part>,
    /// Put each table in its <!-- part --> block in docs/
    #[arg(long, conflicts_with = "shrink")]
    write: bool,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let bench =
        Bench { workshop: Workshop::new(&arguments.settings)?, options: arguments.options.clone() };
    let (chosen, mut failed) = (&arguments.parts, Vec::new());
    for part in if chosen.is_empty() { Part::value_variants() } else { chosen } {
        let name = part.to_possible_value().context("a part without a name")?;
        let (name, start) = (name.get_name(), Instant::now());
        // A part takes minutes, so one that fails does not cost the others.
        match part.measure(&bench) {
            Ok(block) => {
                page::print(name, &block);
                if arguments.write {
                    page::write(name, &block)?;
                }
            }
            Err(error) => {
                eprintln!("{name} failed: {error:#}");
                failed.push(name.to_owned());
            }
        }
        eprintln!("{name} took {:.0} s", start.elapsed().as_secs_f64());
    }
    ensure!(failed.is_empty(), "these parts failed: {}", failed.join(", "));
    Ok(())
}

impl Part {
    fn measure(self, bench: &Bench) -> Result<String> {
        match self {
            Self::Pipe => quality::pipe(bench),
            Self::Floor => quality::floor(bench),
            Self::Proof => quality::proof(bench),
            Self::Advised => quality::advised(bench),
            Self::Hostile => quality::hostile(bench),
            Self::OnePass => speed::one_pass(bench),
            Self::Default => speed::default(bench),
            Self::Budgets => speed::budgets(bench),
            Self::Ingest => ingest::engines(bench),
            Self::Decoding => ingest::decoding(bench),
            Self::Names => names::rates(bench),
            Self::Billion => speed::billion(bench),
            Self::Scale => ingest::scale(bench),
            Self::Exact => exact::passes(bench),
            Self::Blossom => exact::solver(),
        }
    }
}

//! The tables and plots of `docs/experiments.md`.

mod natural;
mod plot;
mod quality;
mod sizes;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::page;
use crate::workshop::{Settings, Workshop};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Experiment {
    Share,
    Natural,
    Sizes,
    Hubs,
    Recovery,
    Memory,
    Passes,
    Guarantee,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// What to regenerate [default: everything]
    experiments: Vec<Experiment>,
    /// The folder of real graphs
    #[arg(long, default_value = "../shared/corpus")]
    corpus: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (chosen, workshop) = (&arguments.experiments, Workshop::new(&arguments.settings)?);
    for experiment in if chosen.is_empty() { Experiment::value_variants() } else { chosen } {
        let block = match experiment {
            Experiment::Share => natural::share(&workshop)?,
            Experiment::Natural => natural::families(&workshop)?,
            Experiment::Sizes => sizes::sketches()?,
            Experiment::Hubs => quality::hubs()?,
            Experiment::Recovery => sizes::recovery()?,
            Experiment::Memory => quality::memory(&workshop, &arguments.corpus)?,
            Experiment::Passes => quality::passes(&workshop)?,
            Experiment::Guarantee => crate::calibrate::evidence()?,
        };
        let name = experiment.to_possible_value().context("an experiment without a name")?;
        page::print(name.get_name(), &block);
        page::write(name.get_name(), &block)?;
    }
    Ok(())
}

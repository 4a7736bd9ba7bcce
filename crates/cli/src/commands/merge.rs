//! `merge`: the sum of sketch files, with two in memory at a time.

use std::path::PathBuf;

use anyhow::{Context, Result};
use pipeline::Sum;

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::{self, input_path};
use crate::summary::{self, Table};
use crate::units::counted;

#[derive(clap::Args)]
pub struct Args {
    /// Sketch files that were made with the same settings
    #[arg(value_name = "SKETCH", required = true)]
    sketches: Vec<PathBuf>,
    /// The sketch file to write. It may be one of the inputs; - is standard output
    #[arg(short, long, value_name = "SKETCH")]
    output: PathBuf,
}

pub fn run(args: &Args, console: &Console) -> Result<()> {
    flags::check_standard_input(&args.sketches)?;
    let mut destination = Destination::binary(Some(&args.output), &[])?;
    let paths: Vec<_> = args.sketches.iter().map(|path| input_path(path)).collect();
    destination.claim(&paths, console)?;
    let (first, others) = paths.split_first().context("there is nothing to merge")?;
    let Sum { sketch: sum, warnings, .. } = pipeline::merge_files(first, others)?;
    warnings.iter().for_each(|warning| console.warn(warning));
    destination.write_sketch(&sum)?;

    let (files, updates) = (args.sketches.len() as u64, counted(sum.updates(), "update"));
    let mut table = Table::default();
    table.row(
        "sketch",
        format!("{}, {updates} from {}", args.output.display(), counted(files, "file")),
    );
    table.job(
        &Default::default(),
        Some(summary::state(sum.plan().engine(), sum.bytes())),
        1,
        console,
    );
    console.say(table);
    Ok(())
}

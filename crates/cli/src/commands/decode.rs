//! `decode`: from a sketch file to a matching.

use std::path::PathBuf;

use anyhow::Result;

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::{self, input_path};
use crate::summary;

#[derive(clap::Args)]
pub struct Args {
    /// The sketch file; - is standard input
    sketch: PathBuf,
    /// Write the matching to this file instead of standard output; .csv and .parquet set its format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object, with the matching and its summary
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: &Console) -> Result<()> {
    flags::check_standard_input([&args.sketch])?;
    let destination = Destination::new(args.output.as_deref(), std::slice::from_ref(&args.sketch))?;
    let sketch = pipeline::load(input_path(&args.sketch))?;
    let max_matching = sketch.plan().max_matching();
    let report = pipeline::into_report(sketch)?;
    destination.write_matching(&report, args.json)?;
    summary::show_report(&report, max_matching, console);
    Ok(())
}

//! `sketch`: from a stream to a sketch file.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use pipeline::Event;

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::{self, JobFlags, input_path};
use crate::summary::{self, Table};
use crate::units::counted;

#[derive(clap::Args)]
pub struct Args {
    /// The sketch file to write; - is standard output
    #[arg(short, long, value_name = "SKETCH")]
    output: PathBuf,
    /// Start from this saved sketch, and keep its settings. It may be the output too
    #[arg(long, value_name = "SKETCH", conflicts_with_all = ["SketchFlags", "vertices", "vertex_list"])]
    resume: Option<PathBuf>,
    #[command(flatten)]
    job: JobFlags,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let inputs = args.job.inputs();
    flags::check_standard_input(inputs.iter().chain(&args.resume))?;
    let mut destination = Destination::binary(Some(&args.output), &inputs)?;
    let (sources, options) = args.job.resolve()?;
    let resumed = args.resume.as_deref().map(input_path);
    destination.claim(resumed.as_slice(), console)?;
    let mut was_counted = false;
    let observer = &mut |event: Event<'_>| {
        was_counted |= matches!(event, Event::Counting);
        console.observe_job(event, &options)
    };
    let (sketch, reading) = match resumed {
        Some(path) => pipeline::resume(pipeline::load(path)?, sources, &options.read, observer)
            .map_err(explain_resume)?,
        None => pipeline::sketch(sources, &options, observer)?,
    };
    destination.write_sketch(&sketch)?;

    summary::show_reading(&reading, console);
    let mut table = Table::default();
    let updates = counted(sketch.updates(), "update");
    table.row("sketch", format!("{}, {updates} in all", args.output.display()));
    table.job(&reading, Some(summary::state(sketch.plan().engine(), sketch.bytes())), 1, console);
    console.say(table);
    if args.resume.is_none() && (was_counted || sketch.plan().vertices().is_none()) {
        console.say(
            "hint: to merge shards, give each the same --vertices N, or for named vertices the \
             same --vertex-list FILE",
        );
    }
    Ok(())
}

/// The reader advises a larger `--vertices`, which `--resume` does not take.
fn explain_resume(error: pipeline::Error) -> anyhow::Error {
    match error {
        pipeline::Error::Stream(edge_stream::Error::VertexLimit { .. }) => {
            anyhow!("{error} to a new sketch of the whole stream, since a saved one cannot grow")
        }
        other => other.into(),
    }
}

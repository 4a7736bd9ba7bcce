//! `run`: from a stream to a matching.

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Result, bail};
use pipeline::{Event, PassLimit, Report};

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::JobFlags;
use crate::{signals, summary};

#[derive(clap::Args)]
pub struct Args {
    /// Write the matching to this file instead of standard output; .csv and .parquet set its format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object, with the matching and its summary
    #[arg(long)]
    json: bool,
    /// Read the input again until the matching is proved maximum
    #[arg(long)]
    exact: bool,
    /// As --exact, but stop after at most N passes
    #[arg(long, value_name = "N", conflicts_with = "exact")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    passes: Option<u32>,
    /// Save the proof, for `verify --certificate`; - is standard output. Implies --exact unless --passes is given
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    job: JobFlags,
}

pub fn run(args: Args, console: &Console) -> Result<()> {
    let inputs = args.job.inputs();
    let destination = Destination::new(args.output.as_deref(), &inputs)?;
    let certificate = args.certificate.map(|path| Destination::new(Some(&path), &inputs));
    let certificate = certificate.transpose()?;
    certificate.iter().try_for_each(|other| other.check_distinct_from(&destination))?;
    let limit = match args.passes {
        Some(limit) => PassLimit::AtMost(limit),
        None if args.exact || certificate.is_some() => PassLimit::UntilExact,
        None => PassLimit::ONE,
    };

    let (sources, options) = args.job.resolve()?;
    let mut kept = None;
    let ran = pipeline::run(sources, &options, limit, &mut |event| {
        match event {
            // Until there is a result to save, a signal ends the process as usual.
            Event::PassEnded(outcome) if outcome.passes == 1 => {
                if let Err(error) = signals::defer() {
                    console.warn(format_args!("Ctrl-C will not save the matching: {error}"));
                }
            }
            Event::LastResult(report) => kept = Some(keep(report, &destination, args.json)),
            _ => {}
        }
        console.observe_job(event, &options)?;
        if signals::has_come() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let report = match (ran, kept) {
        (Err(error), Some(kept)) => bail!("{error}\n{kept}"),
        (ran, _) => ran?,
    };
    console.clear_bar();

    if report.was_stopped {
        console.warn("interrupted; writing the best matching so far");
    }
    // Each is written even if the other fails, as when `head` closes standard output.
    let proved = match certificate {
        Some(file) if report.has_certificate() => {
            file.write(|output| report.write_certificate(output).map(drop))
        }
        Some(_) => {
            console.warn("the matching is not proved best, so there is no certificate");
            Ok(())
        }
        None => Ok(()),
    };
    let written = destination.write_matching(&report, args.json);
    proved.and(written)?;
    summary::show_report(&report, options.max_matching, console);
    Ok(())
}

/// Saves the last result of a run that has failed, beside the output, and says where it is.
fn keep(report: &Report, destination: &Destination, as_json: bool) -> String {
    let (mark, subject) = match report.is_stale {
        true => ("old-input", ", which is for the old input,"),
        false => ("unfinished", ""),
    };
    let what = format!("the result of pass {}{subject}", report.outcome.passes);
    let saved = destination.aside(mark);
    match saved.and_then(|file| file.write_matching(report, as_json).map(|()| file)) {
        Ok(file) => format!("{what} is in {}", file.path().unwrap_or("-".as_ref()).display()),
        Err(error) => format!("{what} could not be kept: {error:#}"),
    }
}

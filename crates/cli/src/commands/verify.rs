//! `verify`: is this a matching of that stream, and is it the best?

use std::path::PathBuf;

use anyhow::Result;
use pipeline::{Certificate, Claim, Objective, Options};

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::{self, ReadFlags, input_path};
use crate::summary::{self, Table};
use crate::units::counted;

#[derive(clap::Args)]
pub struct Args {
    /// The graph files or update streams; - is standard input
    #[arg(value_name = "STREAM", required = true)]
    streams: Vec<PathBuf>,
    /// The matching, in any form that `run` writes
    matching: PathBuf,
    /// Also check, by this proof from `run --certificate`, that no matching is better
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
}

/// Returns whether the matching is accepted.
pub fn run(args: Args, console: &Console) -> Result<bool> {
    flags::check_standard_input(
        args.streams.iter().chain([&args.matching]).chain(&args.certificate),
    )?;
    let claim = Claim::file(input_path(&args.matching))?;
    let certificate = args.certificate.as_deref().map(input_path).map(Certificate::load);
    let certificate = certificate.transpose()?;
    let mut options = Options::default();
    options.objective = args.read.objective();
    options.read = args.read.options();
    let verdict = pipeline::verify_claim(
        flags::sources(&args.streams)?,
        &options,
        &claim,
        certificate.as_ref(),
        &mut |event| console.observe(event),
    )?;
    console.clear_bar();
    summary::show_reading(&verdict.reading, console);
    let mut table = Table::default();
    table.job(&verdict.reading, None, 1, console);
    console.say(table);
    if let Some(objection) = verdict.objection {
        console.alert("rejected", objection);
        return Ok(false);
    }
    let kind = match (certificate, verdict.objective) {
        (None, _) => "a matching",
        (_, None) => "a maximum matching",
        (_, Some(Objective::Largest)) => "a heaviest maximum matching",
        (_, Some(Objective::Cheapest)) => "a cheapest maximum matching",
        (_, Some(_)) => "a heaviest matching",
    };
    let size = counted(verdict.size as u64, "edge");
    let weight = verdict.weight.map(|weight| format!(" and weight {weight}")).unwrap_or_default();
    let rounding = verdict.reading.weight_scale.filter(|_| verdict.reading.has_rounded_weights);
    let rounding =
        rounding.map(|scale| format!(", at a precision of {}", scale.text(1))).unwrap_or_default();
    Destination::STDOUT.write_text(&format!("valid: {kind} of {size}{weight}{rounding}"))?;
    Ok(true)
}

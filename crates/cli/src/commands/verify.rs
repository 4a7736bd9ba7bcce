//! `verify`: is this a matching of that stream, and is it maximum?

use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use edge_stream::Source;
use pipeline::Certificate;

use crate::console::Console;
use crate::destination::Destination;
use crate::flags::{self, ReadFlags, input_path};
use crate::json;
use crate::units::counted;

#[derive(clap::Args)]
pub struct Args {
    /// The graph files or update streams; - is standard input
    #[arg(value_name = "STREAM", required = true)]
    streams: Vec<PathBuf>,
    /// The matching, in any form that `run` writes
    matching: PathBuf,
    /// Also check, by this proof from `run --certificate`, that no matching is larger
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
    let pairs = read_pairs(input_path(&args.matching))?;
    let certificate =
        args.certificate.as_deref().map(input_path).map(Certificate::load).transpose()?;
    let verdict = pipeline::verify(
        flags::sources(&args.streams)?,
        &args.read.options(),
        &pairs,
        certificate.as_ref(),
        &mut |event| console.observe(event),
    )?;
    console.clear_bar();
    console.show_notes(&verdict.notes);
    if let Some(objection) = verdict.objection {
        console.alert("rejected", objection);
        return Ok(false);
    }
    let kind = if certificate.is_some() { "a maximum matching" } else { "a matching" };
    let size = counted(pairs.len() as u64, "edge");
    Destination::STDOUT.write_text(&format!("valid: {kind} of {size}"))?;
    Ok(true)
}

fn read_pairs(path: &Path) -> Result<Vec<(String, String)>> {
    let name = path.display().to_string();
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
    match json::read_pairs(&bytes) {
        Ok(pairs) => Ok(pairs),
        Err(error) if bytes.starts_with(b"{\"") => {
            Err(error).with_context(|| format!("{name} is not the output of `run --json`"))
        }
        Err(_) => Ok(edge_stream::read_matching(Source::reader(name, Cursor::new(bytes)))?),
    }
}

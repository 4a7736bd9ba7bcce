//! `inspect`: what a sketch file holds. Loading it checks every byte.

use std::path::PathBuf;

use anyhow::Result;
use pipeline::Bytes;

use crate::destination::Destination;
use crate::flags::{self, input_path};
use crate::json::{Inspected, Planned};
use crate::summary;
use crate::units::{counted, grouped};

#[derive(clap::Args)]
pub struct Args {
    /// The sketch file; - is standard input
    sketch: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    flags::check_standard_input([&args.sketch])?;
    let mut sketch = pipeline::load(input_path(&args.sketch))?;
    let labels = pipeline::take_labels(&mut sketch)?;
    let (named, bipartite) = (labels.memory_bytes() > 0, labels.is_bipartite());
    if args.json {
        let (plan, used_bytes, updates) =
            (Planned::of(sketch.plan()), sketch.bytes(), sketch.updates());
        return Destination::STDOUT.write_json(&Inspected {
            plan,
            used_bytes,
            updates,
            named,
            bipartite,
        });
    }
    let names = if named { counted(labels.id_bound(), "stored name") } else { "numbers".into() };
    let mut table = summary::plan_table(sketch.plan());
    table.row("in use", Bytes::from(sketch.bytes()));
    table.row("updates", grouped(sketch.updates()));
    table.row("names", names + if bipartite { ", bipartite" } else { "" });
    table.row("checksums", "good");
    Destination::STDOUT.write_text(&table.to_string())
}

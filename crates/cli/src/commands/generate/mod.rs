//! `gen`: seeded streams, natural or with a known maximum matching.

mod layers;
mod stream;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use edge_stream::UpdateWriter;
use edge_stream::generate::{Ids, Layer};
use serde_json::json;

use self::stream::Stream;
use crate::console::Console;
use crate::destination::Destination;
use crate::units::{counted, parse_alpha, parse_count};

#[derive(clap::Args)]
pub struct Args {
    /// The kind of graph
    family: Family,
    /// The number of vertices
    #[arg(long, value_name = "N", default_value = "1024", value_parser = parse_count::<u32>)]
    vertices: u32,
    /// The factor that `hard` and `hubs` are hard for [default: 8]
    #[arg(long, value_name = "A", value_parser = parse_alpha)]
    alpha: Option<f64>,
    /// The number of hubs, cliques, stars or left vertices
    #[arg(long, value_name = "K", value_parser = parse_count::<u32>)]
    count: Option<u32>,
    /// The share of the possible pairs that are edges, from 0 to 1
    #[arg(long, value_name = "P")]
    density: Option<f64>,
    /// The number of edges [default: 16 for each vertex, but 8 in `random` and `kronecker`]
    #[arg(long, value_name = "M", value_parser = parse_count::<u64>)]
    edges: Option<u64>,
    /// The size of the planted matching, or 0 for none [default: as large as the family allows]
    #[arg(long, value_name = "K", value_parser = parse_count::<u32>)]
    planted: Option<u32>,
    /// Add a layer, such as cliques:1,500,0.5. May be repeated
    #[arg(long = "layer", value_name = "LAYER", value_parser = layers::parse, long_help = layers::HELP)]
    layers: Vec<Layer>,

    /// Also insert this many random edges, and delete them later
    #[arg(long, value_name = "M", value_parser = parse_count::<u64>, help_heading = "Stream")]
    churn: Option<u64>,
    /// Add as much churn as makes the stream this long
    #[arg(long, value_name = "M", value_parser = parse_count::<u64>, help_heading = "Stream")]
    #[arg(conflicts_with = "churn")]
    updates: Option<u64>,
    /// Delete this share of a natural family's edges, oldest first, as a sliding window
    #[arg(long, value_name = "P", help_heading = "Stream")]
    expire: Option<f64>,
    /// List every edge twice, once in each direction
    #[arg(long, help_heading = "Stream")]
    twice: bool,
    /// How each layer's vertices are numbered: shuffled, runs or stride:S
    #[arg(long, default_value = "shuffled", value_parser = parse_ids, help_heading = "Stream")]
    ids: Ids,
    /// The order of the updates [default: shuffled, but layered for dark-konrad]
    #[arg(long, help_heading = "Stream")]
    order: Option<UpdateOrder>,
    /// The seed
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = "Stream")]
    seed: u64,

    /// The format to write
    #[arg(long, value_name = "F", default_value = "edgelist", help_heading = "Output")]
    format: StreamFormat,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Print the stream's counts as JSON instead of the stream
    #[arg(long, conflicts_with = "output", help_heading = "Output")]
    describe: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Family {
    /// Hubs over a perfect matching, the worst case for --alpha (also: --count, --density)
    #[value(alias = "hubs")]
    Hard,
    /// --edges random edges over a perfect matching
    Random,
    /// A random --density (0.5) of all pairs, over a perfect matching
    Dense,
    /// A bipartite block of --density (0.5) is inserted, and all but a matching deleted
    DarkKonrad,
    /// A Graph500 Kronecker graph of --edges edges, over a perfect matching. With --planted 0 it
    /// is a natural family
    Kronecker,
    /// --count (8) disjoint cliques of --density (1), over a perfect matching
    Cliques,
    /// --count (8) disjoint stars
    Stars,
    /// --count (half) of the vertices joined to the rest with --density (1)
    Bipartite,
    /// Only the planted matching, as a base for --layer
    Planted,
    /// Natural: --edges edges between vertices whose degrees follow a power law
    PowerLaw,
    /// Natural: --edges edges between users and a few very popular items
    Ratings,
    /// Natural: --edges edges between nearby points of a grid
    Mesh,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum UpdateOrder {
    /// At random
    Shuffled,
    /// Layer by layer, with the deletions last
    Layered,
    /// By vertex, for a natural family
    Sorted,
}

#[derive(Clone, Copy, ValueEnum)]
enum StreamFormat {
    #[value(alias = "text", alias = "edge-list")]
    Edgelist,
    #[value(alias = "binary")]
    ZeppelinBinary,
}

pub fn run(args: &Args, console: &Console) -> Result<()> {
    let stream = args.stream()?;
    let counts = stream.counts();
    if args.describe {
        return Destination::STDOUT.write_json(&json!({
            "vertices": counts.vertices,
            "edges": counts.edges,
            "updates": counts.updates,
            "max_matching": counts.max_matching,
        }));
    }
    let is_binary = matches!(args.format, StreamFormat::ZeppelinBinary);
    let open = if is_binary { Destination::binary } else { Destination::new };
    let destination = open(args.output.as_deref(), &[])?;
    console.say(format_args!(
        "{}, {}, {}; maximum matching {}",
        counted(counts.vertices, "vertex"),
        counted(counts.edges, "edge"),
        counted(counts.updates, "update"),
        counts.max_matching.map_or("unknown".into(), |size| format!("mu = {size}")),
    ));

    destination.write(|output| write(&stream, is_binary, output))
}

fn write(stream: &Stream, is_binary: bool, output: &mut dyn Write) -> io::Result<()> {
    let counts = stream.counts();
    let mut writer = if is_binary {
        UpdateWriter::zeppelin_binary(output, counts.vertices, counts.updates)
    } else {
        UpdateWriter::edge_list(output)
    };
    for batch in stream.batches() {
        writer.write(&batch)?;
    }
    writer.finish().map(drop)
}

fn parse_ids(text: &str) -> Result<Ids, String> {
    match (text, text.strip_prefix("stride:")) {
        ("shuffled", _) => Ok(Ids::Shuffled),
        ("runs", _) => Ok(Ids::Runs),
        (_, Some(stride)) => parse_count(stride).map(Ids::Stride),
        _ => Err("choose shuffled, runs or stride:S".into()),
    }
}

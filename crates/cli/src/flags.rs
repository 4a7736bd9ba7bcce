//! The flags that several commands share.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use edge_stream::{Column, Format, ReadOptions, Source};
use matching::{Config, Engine, Objective, PaperConstants};
use pipeline::{Options, Size};

use crate::units::{parse_alpha, parse_bytes, parse_count};

/// The flags that size a sketch.
#[derive(clap::Args)]
#[command(next_help_heading = "Sketch")]
pub struct SketchFlags {
    /// Find at least 1/A of a maximum matching, in whatever memory that takes
    #[arg(long, value_name = "A", value_parser = parse_alpha, allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// Stay within this much memory, with the best guarantee that fits [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes, conflicts_with = "alpha")]
    memory: Option<u64>,
    /// The algorithm. `auto` is exact while the edges fit; the others are always a sketch
    #[arg(long, value_name = "E", default_value = "auto", value_parser = engine_parser())]
    engine: Engine,
    /// Promise only min(maximum, K)/A edges, from a smaller sketch
    #[arg(long, value_name = "K", value_parser = parse_count::<u64>)]
    max_matching: Option<u64>,
    /// The highest net count that any edge ends with
    #[arg(long, value_name = "C", value_parser = parse_count::<u32>)]
    #[arg(default_value_t = Config::DEFAULT_MAX_MULTIPLICITY)]
    max_multiplicity: u32,
    /// Promise that the stream deletes nothing, which saves time and memory on a pipe
    #[arg(long)]
    insert_only: bool,
    /// The seed. The guarantee is for streams that do not depend on it
    #[arg(long, value_name = "S", default_value_t = Config::DEFAULT_SEED)]
    seed: u64,
    /// The constants of --engine paper [default: small]
    #[arg(long, value_name = "PRESET")]
    paper_constants: Option<Preset>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Preset {
    Small,
    Published,
}

impl SketchFlags {
    pub fn options(&self, read: ReadOptions) -> Result<Options> {
        let is_paper = self.engine == Engine::Paper;
        ensure!(
            is_paper || self.paper_constants.is_none(),
            "--paper-constants needs --engine paper"
        );
        let mut options = Options::default();
        options.size =
            self.alpha.map(Size::Alpha).or(self.memory.map(Size::Memory)).unwrap_or_default();
        options.engine = self.engine;
        options.max_matching = self.max_matching;
        options.max_multiplicity = self.max_multiplicity;
        options.insert_only = self.insert_only;
        options.seed = self.seed;
        options.paper_constants = match self.paper_constants {
            Some(Preset::Published) => PaperConstants::published(),
            Some(Preset::Small) | None => PaperConstants::small(),
        };
        options.read = read;
        Ok(options)
    }
}

/// The flags that say how to read a stream.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct ReadFlags {
    /// The number of vertices, if no header gives it. A pipe needs it for a sketch
    #[arg(long, value_name = "N", value_parser = parse_count::<u32>)]
    vertices: Option<u32>,
    #[arg(long, value_name = "F", help = format_help())]
    format: Option<Format>,
    /// The columns of an edge's ends, by header name or counted from 1
    #[arg(long, value_name = "U,V", value_parser = parse_columns)]
    columns: Option<(Column, Column)>,
    /// The column that says whether a row inserts or deletes, or `none`
    ///
    /// It may hold + and -, a number to add, or a change log's words: insert and delete, c/r/u/d,
    /// +I/-U/+U/-D, update_preimage and update_postimage, or true and false under `__deleted`.
    #[arg(long, value_name = "COLUMN")]
    sign_column: Option<Column>,
    /// The two columns are separate vertex sets, so `1 1` is an edge
    #[arg(long)]
    bipartite: bool,
    /// The first row is a header [default: detected]
    #[arg(long)]
    header: bool,
    /// The first row is an edge
    #[arg(long, conflicts_with = "header")]
    no_header: bool,
    /// The text encoding, such as shift_jis, of a file with no byte-order mark
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    weights: WeightFlags,
}

/// Each of these makes a run weighted.
#[derive(clap::Args)]
#[command(next_help_heading = "Weights")]
struct WeightFlags {
    /// Find the heaviest matching, by the format's own values, a column named weight, or else the
    /// column after the ends
    #[arg(long)]
    weighted: bool,
    /// The column of the weights, by header name or counted from 1
    #[arg(long, value_name = "COLUMN")]
    weight_column: Option<Column>,
    /// Find the heaviest among the matchings with the most edges
    #[arg(long)]
    largest: bool,
    /// Find the cheapest among the matchings with the most edges
    #[arg(long)]
    minimize: bool,
    /// Solve with the weights rounded to N decimals [default: as many as fit]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    weight_decimals: Option<i16>,
}

impl ReadFlags {
    pub fn objective(&self) -> Option<Objective> {
        match self.weights {
            WeightFlags { minimize: true, .. } => Some(Objective::Cheapest),
            WeightFlags { largest: true, .. } => Some(Objective::Largest),
            WeightFlags { weighted: false, weight_column: None, weight_decimals: None, .. } => None,
            _ => Some(Objective::Heaviest),
        }
    }

    pub fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.weighted = self.objective().is_some();
        options.vertex_limit = self.vertices;
        options.format = self.format;
        options.columns = self.columns;
        options.sign_column = self.sign_column;
        options.bipartite = self.bipartite;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.encoding = self.encoding;
        options.weight_column = self.weights.weight_column;
        options.weight_decimals = self.weights.weight_decimals;
        options
    }
}

/// The stream of `run` and `sketch`, and how to sketch it.
#[derive(clap::Args)]
pub struct JobFlags {
    /// Graph files or update streams, read one after another; - or none is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    sketch: SketchFlags,
    #[command(flatten)]
    read: ReadFlags,
    /// A file of all vertex names, one a line, so that separate shards agree on them. Give two for
    /// a bipartite graph: the left side's, then the right's
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    vertex_list: Vec<PathBuf>,
}

impl JobFlags {
    /// Every file that the job reads.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.files.iter().chain(&self.vertex_list).cloned().collect()
    }

    pub fn resolve(self) -> Result<(Vec<Source>, Options)> {
        check_standard_input(&self.inputs())?;
        let sources = sources(&self.files)?;
        ensure!(self.vertex_list.len() <= 2, "give one --vertex-list, or one for each side");
        let objective = self.read.objective();
        let mut options = self.sketch.options(self.read.options())?;
        let mut lists = self.vertex_list.iter().map(|list| input_path(list).to_owned());
        (options.vertex_list, options.right_vertex_list) = (lists.next(), lists.next());
        options.objective = objective;
        Ok((sources, options))
    }
}

pub fn sources(files: &[PathBuf]) -> Result<Vec<Source>> {
    check_standard_input(files)?;
    Ok(files.iter().map(Source::argument).collect())
}

pub fn check_standard_input<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let uses = files.into_iter().filter(|file| is_dash(file)).count();
    ensure!(uses <= 1, "standard input (-) can be read only once");
    ensure!(uses == 0 || !io::stdin().is_terminal(), "name a file to read, or pipe one in");
    Ok(())
}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A path to open for an input argument.
pub fn input_path(argument: &Path) -> &Path {
    if is_dash(argument) { Path::new("/dev/stdin") } else { argument }
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    let names = Engine::ALL.iter().map(|engine| engine.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Engine>())
}

fn format_help() -> String {
    let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
    format!("The format: {} [default: detected]", names.join(", "))
}

fn parse_columns(text: &str) -> Result<(Column, Column)> {
    let (u, v) = text.split_once(',').unwrap_or((text, ""));
    ensure!(!v.is_empty() && !v.contains(','), "name two columns, such as 2,3 or from,to");
    Ok((u.parse()?, v.parse()?))
}

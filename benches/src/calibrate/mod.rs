//! Attempts to break the guarantee.

mod search;
mod shape;
mod sweep;
mod trial;

use anyhow::Result;
use matching::Engine;

use trial::Point;

const MAX_EDGES: u64 = 8_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// The number of vertices
    #[arg(long, default_value_t = 16384)]
    vertices: u32,
    /// The approximation factor
    #[arg(long, default_value_t = 8.0)]
    alpha: f64,
    /// Promise min(μ, K)/α
    #[arg(long, value_name = "K")]
    max_matching: Option<u64>,
    /// The engine under test
    #[arg(long, default_value = "tuned")]
    engine: Engine,
    /// The number of graphs to try
    #[arg(long, default_value_t = 400)]
    runs: u32,
    /// Thin out a graph that would have more edges than this
    #[arg(long, default_value_t = MAX_EDGES)]
    max_edges: u64,
    /// Do not search at one point: draw n and α for each run, and count the shortfalls
    #[arg(long, conflicts_with_all = ["vertices", "alpha", "max_matching"])]
    sweep: bool,
    /// Seeds the graphs and the sketches
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let &Arguments { vertices, alpha, max_matching, engine, runs, max_edges, seed, .. } = arguments;
    let point = Point { engine, vertices, alpha, max_matching, max_edges };
    if !arguments.sweep {
        return search::run(point, runs, seed);
    }
    print!("{}", sweep::run(point, runs, seed)?);
    Ok(())
}

/// The table of shortfalls for the docs. Its seed is one that no constant was tuned on.
pub fn evidence() -> Result<String> {
    let template = Point {
        engine: Engine::Tuned,
        vertices: 0,
        alpha: 0.0,
        max_matching: None,
        max_edges: MAX_EDGES,
    };
    sweep::run(template, 3200, 1_000_000)
}

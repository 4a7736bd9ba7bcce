//! The `sketchmatch` command.

mod commands;
mod console;
mod destination;
mod flags;
mod json;
mod signals;
mod summary;
mod units;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgAction, Parser, Subcommand};

use commands::{decode, generate, inspect, merge, plan, run, sketch, verify};
use console::Console;

#[global_allocator]
static ALLOCATOR: pipeline::Allocator = pipeline::Allocator;

/// `verify` says no.
const REJECTED: u8 = 1;
/// Bad input or usage. Clap uses the same code.
const FAILED: u8 = 2;

/// Find large matchings in graph streams too big to keep
#[derive(Parser)]
#[command(version, after_help = "Start with: sketchmatch run GRAPH_FILE")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "T", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
    /// Trace the work on standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "General")]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Find a matching in a graph file or a stream of updates
    Run(run::Args),
    /// Show the size and the guarantee of a sketch, without building it
    Plan(plan::Args),
    /// Check a matching against its stream
    Verify(verify::Args),
    /// Write a seeded stream whose maximum matching is known
    Gen(generate::Args),
    /// Save the sketch of a stream, to merge or decode later
    Sketch(sketch::Args),
    /// Add saved sketches together
    Merge(merge::Args),
    /// Find a matching in a saved sketch
    Decode(decode::Args),
    /// Check a saved sketch and describe it
    Inspect(inspect::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet, cli.verbose);
    match execute(cli, &console) {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console.alert("error", format_args!("{error:#}"));
            ExitCode::from(FAILED)
        }
    }
}

fn execute(cli: Cli, console: &Console) -> Result<ExitCode> {
    signals::watch()?;
    let threads = cli.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    match cli.command {
        Command::Run(args) => run::run(args, console)?,
        Command::Plan(args) => plan::run(&args, console)?,
        Command::Gen(args) => generate::run(&args, console)?,
        Command::Sketch(args) => sketch::run(args, console)?,
        Command::Merge(args) => merge::run(&args, console)?,
        Command::Decode(args) => decode::run(&args, console)?,
        Command::Inspect(args) => inspect::run(&args)?,
        Command::Verify(args) => {
            if !verify::run(args, console)? {
                return Ok(ExitCode::from(REJECTED));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Whoever reads the output has seen enough, as in `sketchmatch run FILE | head`.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(pipeline::Error::Write { cause, .. }) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

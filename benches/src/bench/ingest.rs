//! The rate of one pass over the hard family.

use anyhow::{Result, ensure};

use super::setup::Bench;
use crate::page::{row, table};
use crate::process::Measurement;

/// A stream of the hard family at α = 16.
struct Hard {
    arguments: String,
    vertices: u64,
    updates: u64,
}

/// A name, a command line, and the updates that it reads.
type Row = (String, String, u64);

impl Hard {
    fn new(bench: &Bench, vertices: u64, updates: u64, options: &str) -> Result<Self> {
        let (vertices, updates) = (bench.shrunk_side(vertices), bench.shrunk(updates));
        let arguments =
            format!("hard --vertices {vertices} --alpha 16 --updates {updates}{options}");
        Ok(Self { updates: bench.workshop.describe(&arguments)?.updates, arguments, vertices })
    }

    fn run(&self, program: &str, file: &str, engine: &str, alpha: u32, threads: u32) -> String {
        let sketch = format!("--engine {engine} --vertices {} --alpha {alpha}", self.vertices);
        format!("{program} run {file} {sketch} --threads {threads} --json -vv")
    }
}

/// The time that the program's own trace gives for decoding, on the clock.
fn decoding_seconds(run: &Measurement) -> Option<f64> {
    let line = run.stderr.lines().find(|line| line.contains("decoded the sketch"))?;
    line.split_once("seconds=")?.1.split_whitespace().next()?.parse().ok()
}

/// Runs the rows side by side, and gives their rates relative to the first.
fn race(bench: &Bench, rows: &[Row]) -> Result<(String, Vec<Measurement>)> {
    let runs = bench.race(&rows.iter().map(|row| &row.1).collect::<Vec<_>>())?;
    let first_rate = rows[0].2 as f64 / runs[0].seconds;
    let rows = rows.iter().zip(&runs).map(|((name, _, updates), run)| {
        let rate = *updates as f64 / run.seconds;
        let decoding = decoding_seconds(run)
            .map(|seconds| format!("{seconds:.2} ({:.0}%)", 100.0 * seconds / run.clock_seconds));
        let cells = [
            format!("{:.2}", run.seconds),
            format!("{:.1}", rate / 1e6),
            format!("{:.2}", rate / first_rate),
            decoding.unwrap_or_default(),
            format!("{:.0}", run.peak_mebibytes),
        ];
        row(name, cells)
    });
    let head = ["run", "seconds", "M updates/s", "÷ first row", "decoding, s", "peak MiB"];
    Ok((table(&head, rows), runs))
}

pub fn engines(bench: &Bench) -> Result<String> {
    let stream = Hard::new(bench, 131_072, 30_000_000, "")?;
    let binary = &bench.workshop.input(&stream.arguments)?;
    let text = &bench.workshop.text_input(&stream.arguments)?;
    let baseline = |name, file| format!("lab baseline {name} {file}");
    let engine = |file, engine, threads| stream.run("sketchmatch", file, engine, 16, threads);
    let rows = [
        ("hash map, binary", baseline("hash-map", binary)),
        ("`tuned`, binary", engine(binary, "tuned", 1)),
        ("`tuned`, binary, 2 threads", engine(binary, "tuned", 2)),
        ("`tuned`, text", engine(text, "tuned", 1)),
        ("`tuned`, text, 2 threads", engine(text, "tuned", 2)),
        ("`auto`, binary", engine(binary, "auto", 1)),
        ("`auto`, binary, 2 threads", engine(binary, "auto", 2)),
        ("`akly`, binary", engine(binary, "akly", 1)),
        ("release 1's `tuned`, binary", stream.run("release-1", binary, "tuned", 16, 1)),
        ("greedy loop, binary", baseline("greedy", binary)),
        ("hash map, text", baseline("hash-map", text)),
        ("bare read, binary", baseline("read", binary)),
        ("bare read, text", baseline("read", text)),
    ];
    let (table, runs) = race(bench, &rows.map(|(name, line)| (name.into(), line, stream.updates)))?;
    let same = |rows: &[usize]| rows.iter().all(|&row| runs[row].digest == runs[rows[0]].digest);
    ensure!(
        same(&[1, 2, 3, 4]) && same(&[5, 6]),
        "the output depends on the threads or the format:\n{table}"
    );
    Ok(table)
}

pub fn decoding(bench: &Bench) -> Result<String> {
    let stream = Hard::new(bench, 131_072, 30_000_000, "")?;
    let file = bench.workshop.input(&stream.arguments)?;
    let rows = [("release 1's `tuned`", "release-1"), ("`tuned`", "sketchmatch")];
    let rows = rows.map(|(name, program)| {
        let name = format!("{name}, n = {}, α = 4", stream.vertices);
        (name, stream.run(program, &file, "tuned", 4, 1), stream.updates)
    });
    Ok(race(bench, &rows)?.0)
}

pub fn scale(bench: &Bench) -> Result<String> {
    let short = Hard::new(bench, 131_072, 30_000_000, "")?;
    let long = Hard::new(bench, 131_072, 300_000_000, "")?;
    // The hard family has 1.7 billion edges at this size, so its hubs are thinned out.
    let wide = Hard::new(bench, 1 << 20, 300_000_000, " --density 0.012")?;
    let cases = [
        (&short, 16, 1),
        (&long, 16, 1),
        (&short, 64, 1),
        (&short, 8, 1),
        (&short, 4, 1),
        (&wide, 16, 1),
        (&wide, 16, 2),
    ];
    let mut rows = Vec::new();
    for (stream, alpha, threads) in cases {
        let (file, millions) =
            (bench.workshop.input(&stream.arguments)?, stream.updates / 1_000_000);
        let suffix = if threads > 1 { format!(", {threads} threads") } else { String::new() };
        let name = format!("n = {}, α = {alpha}, {millions}M updates{suffix}", stream.vertices);
        rows.push((
            name,
            stream.run("sketchmatch", &file, "tuned", alpha, threads),
            stream.updates,
        ));
    }
    Ok(race(bench, &rows)?.0)
}

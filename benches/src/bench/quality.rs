//! What is found in a budget, and in how many passes. Nothing is timed, so runs share the cores.

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::setup::{Bench, mebibytes};
use crate::page::{row, table};
use crate::process::Measurement;
use crate::streams::{Family, Natural};

/// A run that has no proof after this many passes is given up.
const MAX_PASSES: u32 = 30;

/// The ways to present a graph: a name, whether it is sorted, and whether it is a sliding window.
const PRESENTATIONS: [(&str, bool, bool); 4] = [
    ("shuffled", false, false),
    ("sorted", true, false),
    ("window", false, true),
    ("sorted window", true, true),
];

/// Each medium graph in the first `ways` presentations, and then the large power-law graph.
fn streams(bench: &Bench, ways: usize) -> Vec<Vec<Natural>> {
    let present = |graph| {
        let ways = PRESENTATIONS[..ways].iter();
        ways.map(|&(_, is_sorted, is_window)| Natural { is_sorted, is_window, ..graph }).collect()
    };
    let large = bench.large_graphs().into_iter().filter(|graph| graph.family == Family::PowerLaw);
    bench.medium_graphs().into_iter().map(present).chain(large.map(|graph| vec![graph])).collect()
}

/// One stream's entry in a table.
struct Cell {
    text: String,
    budget: String,
    peak_mebibytes: f64,
}

impl Cell {
    fn new(text: String, budget: u64, run: &Measurement) -> Self {
        let budget = format!("{:.0}MiB", mebibytes(budget));
        Self { text, budget, peak_mebibytes: run.peak_mebibytes }
    }
}

/// A row for each graph and a column for each presentation, with the row's highest peak.
fn grid(bench: &Bench, cell: impl Fn(Natural, &str) -> Result<Cell> + Sync) -> Result<String> {
    let measure = |streams: &Vec<Natural>| {
        let cells = streams.par_iter().map(|&stream| cell(stream, &stream.file(&bench.workshop)?));
        let cells = cells.collect::<Result<Vec<_>>>()?;
        let highest = cells.iter().max_by(|a, b| a.peak_mebibytes.total_cmp(&b.peak_mebibytes));
        let highest = highest.context("a graph without a stream")?;
        let mut texts: Vec<String> = cells.iter().map(|cell| cell.text.clone()).collect();
        texts.resize(PRESENTATIONS.len(), String::new());
        texts.extend([highest.budget.clone(), format!("{:.0}", highest.peak_mebibytes)]);
        let row = row(streams[0].name(), texts);
        eprintln!("{}", row.join(" | "));
        Ok(row)
    };
    let graphs = streams(bench, PRESENTATIONS.len());
    let rows = graphs.par_iter().with_max_len(1).map(measure).collect::<Result<Vec<_>>>()?;
    let head = [&["graph"][..], &PRESENTATIONS.map(|way| way.0), &["`--memory`", "peak MiB"]];
    Ok(table(&head.concat(), rows))
}

fn show(share: Option<f64>) -> String {
    share.map_or("refused".into(), |share| format!("{share:.3}"))
}

pub fn pipe(bench: &Bench) -> Result<String> {
    let workshop = &bench.workshop;
    let table = grid(bench, |stream, file| {
        let (budget, promise) = (90 * stream.vertices, bench.promise(stream));
        let flags = format!("--format zeppelin-binary --memory {budget} --threads 1 {promise}");
        let run = workshop.attempt(&format!("cat {file} | sketchmatch run - {flags} --json"))?;
        let found = show(workshop.share_found(file, &run)?);
        let proved = run.answer().ok().map(|it| it.size as f64 / it.upper_bound as f64);
        let text = format!("{found} / {} / {:.3}", show(proved), workshop.greedy_share(file)?);
        Ok(Cell::new(text, budget, &run))
    })?;
    Ok(format!("Shares of μ: found / proved by the run's own bound / the greedy loop.\n\n{table}"))
}

pub fn floor(bench: &Bench) -> Result<String> {
    const BYTES_PER_VERTEX: [u64; 6] = [16, 24, 32, 48, 64, 90];
    let workshop = &bench.workshop;
    let measure = |stream: &Natural| {
        let file = stream.file(workshop)?;
        let greedy = workshop.greedy_share(&file)?;
        let (mut cells, mut losses, mut excess) = (vec![format!("{greedy:.3}")], 0, f64::MIN);
        for budget in BYTES_PER_VERTEX.map(|bytes| bytes * stream.vertices) {
            let line = format!("sketchmatch run {file} --memory {budget} --threads 1 --json");
            let run = workshop.attempt(&line)?;
            let share = workshop.share_found(&file, &run)?;
            cells.push(show(share));
            losses += u32::from(share < Some(greedy));
            excess = excess.max(run.peak_mebibytes - mebibytes(budget));
        }
        cells.extend([losses.to_string(), format!("{excess:+.0}")]);
        let row = row(stream.name(), cells);
        eprintln!("{}", row.join(" | "));
        Ok(row)
    };
    let streams = streams(bench, 2).concat();
    let rows = streams.par_iter().with_max_len(1).map(measure).collect::<Result<Vec<_>>>()?;
    let mut head = row("share of μ", ["greedy loop".into()]);
    head.extend(BYTES_PER_VERTEX.map(|bytes| format!("{bytes} B a vertex")));
    head.extend(["below greedy".into(), "most peak − budget, MiB".into()]);
    Ok(table(&head, rows))
}

fn run_passes(bench: &Bench, file: &str, budget: &str) -> Result<Measurement> {
    let flags = format!("--passes {MAX_PASSES} --memory {budget} --threads 1 --json");
    bench.workshop.attempt(&format!("sketchmatch run {file} {flags}"))
}

fn count_passes(bench: &Bench, file: &str, run: &Measurement) -> Result<String> {
    let Some(share) = bench.workshop.share_found(file, run)? else { return Ok(show(None)) };
    let answer = run.answer()?;
    let unproved = format!("over {}, at {share:.4}", answer.passes);
    Ok(if answer.exact { answer.passes.to_string() } else { unproved })
}

pub fn proof(bench: &Bench) -> Result<String> {
    grid(bench, |stream, file| {
        let budget = 134 * stream.vertices;
        let run = run_passes(bench, file, &budget.to_string())?;
        Ok(Cell::new(count_passes(bench, file, &run)?, budget, &run))
    })
}

pub fn advised(bench: &Bench) -> Result<String> {
    grid(bench, |stream, file| {
        let refusal = run_passes(bench, file, &stream.vertices.to_string())?;
        let budget = refusal.advised_budget().context("a byte a vertex got no advice")?;
        let run = run_passes(bench, file, budget)?;
        let text = count_passes(bench, file, &run)?;
        Ok(Cell { text, budget: budget.into(), peak_mebibytes: run.peak_mebibytes })
    })
}

pub fn hostile(bench: &Bench) -> Result<String> {
    const ALPHA: f64 = 8.0;
    let (workshop, vertices) = (&bench.workshop, bench.shrunk_side(32_768));
    let hard = format!("hard --vertices {vertices} --alpha {ALPHA}");
    let streams = [
        ("dark-konrad", format!("dark-konrad --vertices {vertices} --density 0.05")),
        ("hard, 4n passing edges", format!("{hard} --churn {}", 4 * vertices)),
        ("hard, 256n passing edges", format!("{hard} --churn {}", 256 * vertices)),
        ("the same, deleted last", format!("{hard} --churn {} --order layered", 256 * vertices)),
    ];
    let measure = |(name, arguments): &(&str, String)| {
        let (file, stream) = (workshop.input(arguments)?, workshop.describe(arguments)?);
        let maximum = stream.max_matching.context("μ is unknown")? as f64;
        let mut cells = vec![format!("{:.1}M", stream.updates as f64 / 1e6)];
        for program in ["sketchmatch", "release-1"] {
            let line = format!("{program} run {file} --alpha {ALPHA} --threads 1 --json");
            let answer = workshop.measure(&line)?.answer()?;
            let ratio = answer.size as f64 * ALPHA / maximum;
            let is_kept = ratio >= 1.0 && answer.alpha.is_some_and(|alpha| alpha <= ALPHA);
            ensure!(is_kept, "`{line}` lost its guarantee, at {ratio:.2} μ/α");
            cells.push(format!("{ratio:.2}"));
        }
        Ok(row(*name, cells))
    };
    let rows = streams.par_iter().map(measure).collect::<Result<Vec<_>>>()?;
    let corner = format!("n = {vertices}, α = {ALPHA}");
    Ok(table(&[&corner, "updates", "found ÷ (μ/α)", "release 1"], rows))
}

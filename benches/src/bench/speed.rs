//! The time of `auto` on large natural graphs.

use anyhow::{Context, Result, ensure};

use super::setup::{Bench, mebibytes};
use crate::page::{row, table};
use crate::process::Measurement;
use crate::streams::{Family, Natural};

/// A row for each large graph.
fn rows(bench: &Bench, cells: impl Fn(&str) -> Result<Vec<String>>) -> Result<Vec<Vec<String>>> {
    let measure = |graph: Natural| Ok(row(graph.name(), cells(&graph.file(&bench.workshop)?)?));
    bench.large_graphs().into_iter().map(measure).collect()
}

fn cost(run: &Measurement) -> String {
    format!("{:.1} s, {:.0} MiB", run.seconds, run.peak_mebibytes)
}

fn ratio(run: &Measurement, other: &Measurement) -> String {
    format!("{:.2}", run.seconds / other.seconds)
}

fn one_pass_line(file: &str, budget: u64) -> String {
    format!("sketchmatch run {file} --memory {budget} --threads 1 --json")
}

fn share(bench: &Bench, file: &str, run: &Measurement) -> Result<String> {
    Ok(format!("{:.3}", bench.workshop.share(file, run.answer()?.size)?))
}

pub fn one_pass(bench: &Bench) -> Result<String> {
    let budget = bench.budget(256);
    let rows = rows(bench, |file| {
        // This reads the file, so no row pays for a cold cache.
        bench.workshop.measure(&format!("lab baseline read {file}"))?;
        let lines = [format!("lab baseline greedy {file}"), one_pass_line(file, budget)];
        let runs = bench.race(&lines)?;
        let (greedy, ours) = (&runs[0], &runs[1]);
        let shares = (share(bench, file, greedy)?, share(bench, file, ours)?);
        Ok(vec![cost(greedy), shares.0, cost(ours), shares.1, ratio(ours, greedy)])
    })?;
    let ours = format!("`--memory {:.0}MiB`", mebibytes(budget));
    Ok(table(&["graph", "greedy loop", "share", &ours, "share", "time ÷ greedy"], rows))
}

pub fn default(bench: &Bench) -> Result<String> {
    let (whole, tight) = (bench.budget(1024), bench.budget(400));
    let no_flags = if whole == 1 << 30 { String::new() } else { format!("--memory {whole}") };
    let rows = rows(bench, |file| {
        bench.workshop.measure(&format!("lab baseline read {file}"))?;
        let runs = bench.race(&[
            format!("release-1 run {file} --memory 4GiB --threads 1 --json"),
            format!("sketchmatch run {file} {no_flags} --threads 1 --json"),
            format!("sketchmatch run {file} {no_flags} --threads 2 --json"),
            format!("sketchmatch run {file} --exact --memory {tight} --threads 1 --json"),
        ])?;
        let [old, one, two, passes] = [0, 1, 2, 3].map(|index| &runs[index]);
        ensure!(one.digest == two.digest, "the output for {file} depends on the threads");
        let maximum = Some(old.answer()?).filter(|answer| answer.exact).map(|answer| answer.size);
        let maximum = maximum.with_context(|| format!("release 1 is not exact on {file}"))?;
        for answer in [one.answer()?, passes.answer()?] {
            let is_sound = (answer.size..=answer.upper_bound).contains(&maximum);
            ensure!(is_sound, "an answer for {file} is at odds with release 1's");
        }
        let mark = |run: &Measurement| {
            run.answer().map(|answer| cost(run) + if answer.exact { "" } else { ", not exact" })
        };
        let speeds = [mark(one)?, ratio(old, one), cost(two), ratio(one, two)];
        let proof = [mark(passes)?, passes.answer()?.passes.to_string(), ratio(old, passes)];
        Ok(row(cost(old), speeds.into_iter().chain(proof)))
    })?;
    let exact = format!("`--exact --memory {:.0}MiB`", mebibytes(tight));
    let head = ["graph", "release 1 in memory", "no flags", "speed ÷ release 1", "two threads"];
    Ok(table(&[&head[..], &["speed ÷ one", &exact, "passes", "speed ÷ release 1"]].concat(), rows))
}

pub fn budgets(bench: &Bench) -> Result<String> {
    let budgets = [64, 128, 256, 512, 1024, 4096].map(|size| bench.budget(size));
    let rows = rows(bench, |file| {
        bench.workshop.measure(&format!("lab baseline read {file}"))?;
        let runs = bench.race(&budgets.map(|budget| one_pass_line(file, budget)))?;
        let cell = |run| Ok(format!("{}, {}", cost(run), share(bench, file, run)?));
        let mut cells = runs.iter().map(cell).collect::<Result<Vec<_>>>()?;
        let slowest = runs.iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds));
        cells.extend(slowest.zip(runs.last()).map(|(slowest, last)| ratio(slowest, last)));
        Ok(cells)
    })?;
    let budgets = budgets.map(|budget| format!("{:.0} MiB", mebibytes(budget)));
    let head = row("time, peak, share", budgets.into_iter().chain(["slowest ÷ last".into()]));
    Ok(table(&head, rows))
}

pub fn billion(bench: &Bench) -> Result<String> {
    let graph = Natural::new(Family::PowerLaw, bench.shrunk(20_000_000));
    let (graph, budget) = (Natural { edges_per_vertex: 50, ..graph }, bench.budget(2048));
    let (stream, promise) = (graph.arguments(), bench.promise(graph));
    let run = bench.time(&format!(
        "sketchmatch gen {stream} --format zeppelin-binary --quiet | \
         sketchmatch run - --format zeppelin-binary --memory {budget} {promise} --json"
    ))?;
    let answer = run.answer()?;
    let cells = [
        format!("{:.0}MiB {promise}", mebibytes(budget)).trim_end().into(),
        cost(&run),
        format!("{:.1}", run.cpu_seconds),
        answer.size.to_string(),
        format!("{:.4}", answer.size as f64 / answer.upper_bound as f64),
    ];
    let head = ["piped from `gen`", "`--memory`", "run", "its CPU, s", "matching", "proved share"];
    Ok(table(&head, [row(graph.name(), cells)]))
}

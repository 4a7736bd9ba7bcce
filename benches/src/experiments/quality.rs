//! The sizes of the matchings found.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use edge_gen::{Layer, Order, Recipe};
use edge_stream::{EdgeStream, ReadOptions, Source};
use matching::{Config, Engine, Passes, Sketch};

use super::plot::{Line, Plot, Scale};
use crate::page::{row, table};
use crate::streams::{DENSE_FAMILIES, DENSE_STREAM};
use crate::workshop::Workshop;

pub fn hubs() -> Result<String> {
    const VERTICES: u32 = 32_768;
    const ALPHA: f64 = 8.0;
    const SEEDS: u64 = 3;
    let target = f64::from(VERTICES) / 2.0 / ALPHA;
    let (mut both, mut first) = (Vec::new(), Vec::new());
    for share in (1..=14).map(|tenths| f64::from(tenths) / 10.0) {
        let mut least = [f64::MAX; 2];
        for seed in 0..SEEDS {
            let hubs = Layer::Hubs { count: (share * target) as u32, density: 1.3 / ALPHA };
            let generator =
                Recipe::new(VERTICES).layer(hubs).order(Order::Layered).seed(seed).build()?;
            let config =
                Config::new().engine(Engine::Tuned).vertices(VERTICES).alpha(ALPHA).seed(seed);
            let (mut sketch, mut status) = (Sketch::new(&config.plan()?)?, Ok(()));
            generator.for_each_batch(|batch| {
                status = std::mem::replace(&mut status, Ok(())).and(sketch.update(batch))
            });
            status?;
            for (least, outcome) in
                least.iter_mut().zip([sketch.decode()?, sketch.decode_first_phase()?])
            {
                *least = least.min(outcome.edges.len() as f64 / target);
            }
        }
        both.push((share, least[0]));
        first.push((share, least[1]));
    }
    let rows = both.iter().zip(&first).skip(1).step_by(2);
    let rows = rows.map(|(both, first)| {
        vec![format!("{:.1}", both.0), format!("{:.2}", first.1), format!("{:.2}", both.1)]
    });
    let table = table(&["hubs ÷ (μ/α)", "phase 1 alone", "both phases"], rows);
    let (x, y) = (("hubs ÷ (μ/α)", Scale::Linear), ("|M| ÷ (μ/α)", Scale::Linear));
    let plot =
        Plot { file: "plots/hubs.svg", title: "The matching against the number of hubs", x, y };
    let promise = Line::new("the promise", vec![(0.0, 1.0), (1.4, 1.0)]);
    Ok(plot.draw(&[Line::new("both phases", both), Line::new("phase 1 alone", first), promise])?
        + &table)
}

pub fn memory(workshop: &Workshop, corpus: &Path) -> Result<String> {
    const MEBIBYTES: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];
    let mut files = Vec::new();
    for name in
        ["ca-HepPh.txt.gz", "vc-exact_009.gr", "munmun_digg.undo.0.1.seq", "latin_square_10.col"]
    {
        let bytes = std::fs::read(corpus.join(name))
            .with_context(|| format!("{name} is not in {}: pass --corpus", corpus.display()))?;
        std::fs::write(workshop.directory().join(name), bytes)?;
        files.push((name.split('.').next().unwrap_or(name), name.to_owned()));
    }
    for (name, arguments) in [
        ("random, 2M edges", "random --vertices 32768 --edges 2M"),
        ("Kronecker, 2M edges", "kronecker --vertices 32768 --edges 2M --planted 0"),
        ("hard, 1.6M edges", "hard --vertices 32768 --alpha 16"),
    ] {
        files.push((name, workshop.input(arguments)?));
    }

    let (mut lines, mut rows) = (Vec::new(), Vec::new());
    for (name, file) in files {
        let point = |budget: u32| {
            let line = format!("sketchmatch run {file} --memory {budget}MiB --json");
            Ok((budget.into(), workshop.share(&file, workshop.measure(&line)?.answer()?.size)?))
        };
        let points: Vec<(f64, f64)> = MEBIBYTES.into_iter().map(point).collect::<Result<_>>()?;
        let shares = points.iter().map(|point| point.1).chain([workshop.greedy_share(&file)?]);
        rows.push(row(name, shares.map(|share| format!("{share:.3}"))));
        lines.push(Line::new(name, points));
    }
    let mut head = row("MiB", MEBIBYTES.map(|budget| budget.to_string()));
    head.push("greedy loop".into());
    let (x, y) = (("--memory, MiB", Scale::Log2), ("|M| ÷ μ", Scale::Linear));
    let plot = Plot {
        file: "plots/memory.svg",
        title: "The share of the optimum that one pass of auto finds",
        x,
        y,
    };
    Ok(plot.draw(&lines)? + &table(&head, rows))
}

pub fn passes(workshop: &Workshop) -> Result<String> {
    let (mut lines, mut rows) = (Vec::new(), Vec::new());
    for (name, family) in DENSE_FAMILIES {
        let file = workshop.input(&format!("{family} {DENSE_STREAM}"))?;
        let source = Source::path(workshop.directory().join(file));
        let mut stream = EdgeStream::open(vec![source], &ReadOptions::default())?;
        let vertices = stream.declared_vertices().context("the stream has no header")?;
        let mut passes = Passes::new(&Config::new().vertices(vertices).memory(64 << 20))?;
        let (mut history, mut batch) = (Vec::<[u64; 2]>::new(), Vec::new());
        while history.last().is_none_or(|[size, bound]| size < bound) {
            ensure!(history.len() < 30, "{name} has no proof after these passes: {history:?}");
            while stream.next_batch(&mut batch)? {
                passes.update(&batch)?;
            }
            stream.rewind()?;
            let outcome = passes.finish_pass()?;
            history.push([outcome.edges.len() as u64, outcome.upper_bound]);
        }

        let maximum = history[history.len() - 1][0] as f64;
        let points = |part: usize| {
            (1..)
                .zip(&history)
                .map(|(pass, pair)| (f64::from(pass), pair[part] as f64 / maximum))
                .collect()
        };
        lines.push(Line::new(format!("{name}: size"), points(0)));
        lines.push(Line { dashed: true, ..Line::new(format!("{name}: bound"), points(1)) });
        let steps: Vec<String> =
            history.iter().map(|[size, bound]| format!("{size} ≤ μ ≤ {bound}")).collect();
        rows.push(vec![name.to_owned(), steps.join("; ")]);
    }
    let (x, y) = (("pass", Scale::Whole), ("÷ μ", Scale::Linear));
    let plot = Plot {
        file: "plots/passes.svg",
        title: "The size and the upper bound after each pass",
        x,
        y,
    };
    Ok(plot.draw(&lines)? + &table(&["graph", "after each pass"], rows))
}

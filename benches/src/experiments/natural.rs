//! The natural families, beside the greedy loop.

use anyhow::Result;
use clap::ValueEnum;
use rayon::prelude::*;

use super::plot::{Line, Plot, Scale};
use crate::page::{row, table};
use crate::streams::{Family, MEDIUM, Natural};
use crate::workshop::Workshop;

/// The share of the maximum that one pass over a file finds, unless it refuses the budget.
fn one_pass(workshop: &Workshop, stream: Natural, bytes_per_vertex: u64) -> Result<Option<f64>> {
    let (file, budget) = (stream.file(workshop)?, bytes_per_vertex * stream.vertices);
    let line = format!("sketchmatch run {file} --memory {budget} --threads 1 --json");
    workshop.share_found(&file, &workshop.attempt(&line)?)
}

fn with_and_without_deletions(family: Family) -> [Natural; 2] {
    [false, true].map(|is_window| Natural { is_window, ..Natural::new(family, MEDIUM) })
}

pub fn families(workshop: &Workshop) -> Result<String> {
    const BYTES_PER_VERTEX: [u64; 4] = [16, 48, 90, 134];
    let measure = |&stream: &Natural| {
        let file = stream.file(workshop)?;
        let (maximum, greedy) = (workshop.maximum(&file)?, workshop.greedy_share(&file)?);
        let mut cells = vec![maximum.to_string(), format!("{greedy:.3}")];
        for bytes in BYTES_PER_VERTEX {
            let share = one_pass(workshop, stream, bytes)?;
            cells.push(share.map_or("refused".into(), |share| format!("{share:.3}")));
        }
        Ok(row(stream.name(), cells))
    };
    let families = Family::value_variants().iter().copied();
    let streams: Vec<Natural> = families.flat_map(with_and_without_deletions).collect();
    let rows = streams.par_iter().map(measure).collect::<Result<Vec<_>>>()?;
    let mut head = row("share of μ", ["μ".into(), "greedy loop".into()]);
    head.extend(BYTES_PER_VERTEX.map(|bytes| format!("{bytes} B a vertex")));
    Ok(table(&head, rows))
}

pub fn share(workshop: &Workshop) -> Result<String> {
    const BYTES_PER_VERTEX: [u64; 11] = [16, 24, 32, 40, 48, 56, 64, 90, 134, 190, 256];
    let streams = with_and_without_deletions(Family::PowerLaw);
    let mut lines = Vec::new();
    for (stream, name) in streams.into_iter().zip(["insertions only", "30% deleted"]) {
        let greedy = workshop.greedy_share(&stream.file(workshop)?)?;
        let point = |bytes| Ok(one_pass(workshop, stream, bytes)?.map(|at| (bytes as f64, at)));
        let points: Vec<_> = BYTES_PER_VERTEX.into_par_iter().map(point).collect::<Result<_>>()?;
        let found = points.into_iter().flatten().collect();
        let level = BYTES_PER_VERTEX.map(|bytes| (bytes as f64, greedy)).to_vec();
        lines.push(Line::new(format!("sketchmatch, {name}"), found));
        lines.push(Line { dashed: true, ..Line::new(format!("greedy loop, {name}"), level) });
    }
    let plot = Plot {
        file: "share.svg",
        title: &format!("One pass: {}", streams[0].name()),
        x: ("--memory, in bytes a vertex", Scale::Log2),
        y: ("share of the maximum matching", Scale::Linear),
    };
    plot.draw(&lines)
}

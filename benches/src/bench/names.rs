//! The cost of vertex names that are not small numbers.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use edge_gen::{Family, Natural};
use sketch_hash::mix64;

use super::setup::Bench;
use crate::page::{row, table};
use crate::streams::short;

const EDGES_PER_VERTEX: u64 = 6;

type Speller = fn(&mut dyn Write, u64) -> io::Result<()>;

const SPELLINGS: [(&str, Speller); 3] = [
    ("dense numbers", |output, id| write!(output, "{id}")),
    ("sparse 64-bit ids", |output, id| write!(output, "{}", mix64(id))),
    ("text names", |output, id| write!(output, "user_{:012x}", mix64(id) >> 16)),
];

/// One power-law graph as an edge list, with its vertices spelled in this way.
fn input(bench: &Bench, vertices: u64, (name, spell): (&str, Speller)) -> Result<String> {
    let file = format!("{}-{vertices}.txt", name.replace(' ', "-"));
    let (directory, edges) = (bench.workshop.directory(), EDGES_PER_VERTEX * vertices);
    if !directory.join(&file).exists() {
        let mut output = BufWriter::new(tempfile::NamedTempFile::new_in(directory)?);
        let graph = Natural::new(Family::PowerLaw, vertices.try_into()?).edges(edges).build()?;
        for update in graph.updates() {
            for (id, end) in [(update.u, b" "), (update.v, b"\n")] {
                spell(&mut output, id.into())?;
                output.write_all(end)?;
            }
        }
        output.into_inner()?.persist(directory.join(&file))?;
    }
    bench.workshop.measure(&format!("lab baseline read {file}"))?;
    Ok(file)
}

pub fn rates(bench: &Bench) -> Result<String> {
    let (vertices, mut lines) = (bench.shrunk(5_000_000), Vec::new());
    for spelling in SPELLINGS {
        let file = input(bench, vertices, spelling)?;
        lines.push(format!("sketchmatch run {file} --threads 1 --json"));
        lines.push(format!("lab baseline greedy {file}"));
    }
    let runs = bench.race(&lines)?;
    let rows = SPELLINGS.iter().zip(runs.chunks(2)).map(|((name, _), pair)| {
        let cells = pair.iter().zip(&runs).flat_map(|(run, dense)| {
            let cost = format!("{:.1} s, {:.0} MiB", run.seconds, run.peak_mebibytes);
            [cost, format!("{:.2}", dense.seconds / run.seconds)]
        });
        row(*name, cells)
    });
    let edges = short(EDGES_PER_VERTEX * vertices);
    let corner = format!("power-law, {} vertices, {edges} edges", short(vertices));
    Ok(table(&[&corner, "`run`", "rate ÷ dense", "greedy loop", "rate ÷ dense"], rows))
}

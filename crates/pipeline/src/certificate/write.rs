//! Writes a certificate of ids under their names, with no copy of the names.

use std::io::{self, Write};

use edge_stream::{Labels, Side};
use matching::{Objective, WeightedCertificate};

use super::{FORMAT, OBJECTIVES, VERSION, WEIGHTED_FORMAT};

pub(crate) fn write_barrier(
    output: &mut dyn Write,
    proof: &matching::Certificate,
    labels: &Labels,
) -> io::Result<()> {
    write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\n\"barrier\":")?;
    write_vertices(output, proof.barrier(), labels)?;
    write_lines(output, "parts", proof.parts(), |output, part| {
        write_vertices(output, part, labels)
    })?;
    writeln!(output, "}}")
}

pub(crate) fn write_duals(
    output: &mut dyn Write,
    proof: &WeightedCertificate,
    objective: Objective,
    decimals: i16,
    labels: &Labels,
) -> io::Result<()> {
    let named = OBJECTIVES.iter().find(|(known, _)| *known == objective);
    let (_, objective) = named.ok_or(io::ErrorKind::Unsupported)?;
    let bonus = proof.bonus();
    writeln!(output, "{{\"format\":\"{WEIGHTED_FORMAT}\",\"version\":{VERSION},")?;
    write!(output, "\"objective\":\"{objective}\",\"decimals\":{decimals},\"bonus\":{bonus}")?;
    let duals = proof.vertices().filter(|&(id, _)| id < labels.id_bound());
    write_lines(output, "duals", duals, |output, (id, dual)| {
        write!(output, "[")?;
        write_vertex(output, id, labels)?;
        write!(output, ",{dual}]")
    })?;
    write_lines(output, "sets", proof.sets(), |output, set| {
        let parent = set.parent.map_or("null".into(), |parent| parent.to_string());
        write!(output, "{{\"dual\":{},\"parent\":{parent},\"vertices\":", set.value)?;
        write_vertices(output, set.vertices, labels)?;
        write!(output, "}}")
    })?;
    writeln!(output, "}}")
}

/// Writes one more key, whose value is a list with an item on each line.
fn write_lines<T>(
    output: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = T>,
    write_item: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(output, ",\n\"{key}\":[")?;
    for (index, item) in items.enumerate() {
        writeln!(output, "{}", if index > 0 { "," } else { "" })?;
        write_item(output, item)?;
    }
    write!(output, "]")
}

/// A plan may have more ids than the input has names. Those have no edges, and are left out.
fn write_vertices(output: &mut dyn Write, ids: &[u32], labels: &Labels) -> io::Result<()> {
    write!(output, "[")?;
    for (index, &id) in ids.iter().filter(|&&id| id < labels.id_bound()).enumerate() {
        write!(output, "{}", if index > 0 { "," } else { "" })?;
        write_vertex(output, id, labels)?;
    }
    write!(output, "]")
}

fn write_vertex(output: &mut dyn Write, id: u32, labels: &Labels) -> io::Result<()> {
    let name = labels.name(id).ok_or(io::ErrorKind::InvalidInput)?;
    let (before, after) = match labels.side(id) {
        None => ("", ""),
        Some(Side::Left) => ("{\"left\":", "}"),
        Some(Side::Right) => ("{\"right\":", "}"),
    };
    output.write_all(before.as_bytes())?;
    serde_json::to_writer(&mut *output, &format_args!("{name}"))?;
    output.write_all(after.as_bytes())
}

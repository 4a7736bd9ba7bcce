//! The body of an `auto` sketch's file.

use std::io::{Read, Write};

use edge_sample::Sample;
use sketch_hash::Seed;
use sketch_primitives::Update;

use super::checked::{CheckedReader, CheckedWriter};
use super::header::Header;
use crate::Error;
use crate::engines::auto::{Greedy, Sketch, Spill, Thresholds};

const BATCH: u64 = 1 << 16;

pub(super) fn write(sketch: &Sketch, writer: &mut CheckedWriter<impl Write>) -> Result<(), Error> {
    match &sketch.spill {
        Some(Spill::Sketch(sketch)) => {
            sketch.regions().into_iter().try_for_each(|bytes| writer.write_all(bytes))?
        }
        Some(Spill::Counters(counters)) => {
            writer.write_all(bytemuck::cast_slice(&counters.words))?
        }
        None => {}
    }
    if let Some(thresholds) = &sketch.thresholds {
        writer.write_all(bytemuck::cast_slice(&thresholds.limits))?;
    }
    if let Some(greedy) = &sketch.greedy {
        for edges in greedy.edges.chunks(BATCH as usize) {
            let ends: Vec<[u32; 2]> = edges.iter().map(|edge| edge.ends().into()).collect();
            writer.write_all(bytemuck::cast_slice(&ends))?;
        }
        writer.write_all(&greedy.cover)?;
    }
    Ok(sketch.sample.write_to(writer)?)
}

pub(super) fn read(
    sketch: &mut Sketch,
    header: &Header,
    reader: &mut CheckedReader<impl Read>,
) -> Result<(), Error> {
    let (contents, id_bound) = (header.contents, header.tally.id_bound);
    if contents.spilled {
        sketch.reserve_spill()?;
        sketch.start_spill();
    }
    match &mut sketch.spill {
        Some(Spill::Sketch(sketch)) => sketch.load(|bytes| reader.fill(bytes))?,
        Some(Spill::Counters(counters)) => {
            reader.fill(bytemuck::cast_slice_mut(&mut counters.words))?
        }
        None => {}
    }
    if contents.has_thresholds {
        let limits = bytemuck::cast(reader.array::<256>()?);
        sketch.thresholds = Thresholds::new(Seed::new(header.plan.seed), limits);
    }
    let greedy = sketch.greedy.take();
    if let Some((greedy, edges)) = greedy.zip(contents.greedy_edges) {
        sketch.greedy = Some(read_greedy(greedy, edges, id_bound, reader)?);
    }
    match contents.table_pairs {
        Some(pairs) => read_table(sketch, pairs, id_bound, reader)?,
        None => {
            let sample = Sample::read_from(reader)?;
            let is_alike =
                sample.room() == sketch.sample.room() && sample.seed() == sketch.sample.seed();
            check(is_alike && sample.pairs().all(|pair| pair.v < id_bound))?;
            sketch.sample = sample;
        }
    }
    check(sketch.can_have_dropped() || sketch.is_whole())
}

fn check(is_sound: bool) -> Result<(), Error> {
    is_sound
        .then_some(())
        .ok_or_else(|| Error::Damaged("its edges are not those of any stream".into()))
}

fn read_greedy(
    mut greedy: Greedy,
    edges: u64,
    id_bound: u32,
    reader: &mut CheckedReader<impl Read>,
) -> Result<Greedy, Error> {
    for _ in 0..edges {
        let [u, v]: [u32; 2] = bytemuck::cast(reader.array::<8>()?);
        check(u < v && v < id_bound)?;
        greedy.update(&[Update::insert(u, v)]);
    }
    check(greedy.edges.len() as u64 == edges)?;
    let mut cover = vec![0; greedy.cover.len()];
    reader.fill(&mut cover)?;
    greedy.add_cover(&cover);
    Ok(greedy)
}

/// Version 1's pairs. If they are the whole graph, they are as good as a stream of it.
fn read_table(
    sketch: &mut Sketch,
    pairs: u64,
    id_bound: u32,
    reader: &mut CheckedReader<impl Read>,
) -> Result<(), Error> {
    let has_greedy = sketch.layout.has_greedy && sketch.spill.is_none();
    sketch.greedy = has_greedy.then(|| Greedy::new(sketch.layout.vertices));
    for done in (0..pairs).step_by(BATCH as usize) {
        let mut batch = vec![Update::insert(0, 0); (pairs - done).min(BATCH) as usize];
        reader.fill(bytemuck::cast_slice_mut(&mut batch))?;
        let is_admitted = |u, v| sketch.thresholds.as_ref().is_none_or(|it| it.admit(u, v));
        check(batch.iter().all(|&Update { u, v, .. }| u < v && v < id_bound && is_admitted(u, v)))?;
        Greedy::follow(&mut sketch.greedy, &batch);
        sketch.sample.update_without_thinning(&batch);
    }
    sketch.sample.settle();
    check(sketch.sample.pairs().count() as u64 == pairs)
}

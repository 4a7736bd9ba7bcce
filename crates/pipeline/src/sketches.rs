//! Sketches that carry their vertex names.
//!
//! The names travel in [`Sketch::names`]. An empty record means that each id is its own name, so a
//! sketch that was filled with ids directly merges with one that was read from a numbered file.

use edge_stream::{EdgeStream, Labels, ReadOptions, Source};
use matching::{Engine, Sketch};

use crate::reader::Reader;
use crate::{Error, Observer, Options, Reading, Report, first_pass, names};

/// Reads `sources` into a new sketch.
///
/// # Errors
/// Those of [`run`](crate::run), and for an engine whose sketches cannot be saved.
pub fn sketch(
    sources: Vec<Source>,
    options: &Options,
    observer: Observer<'_>,
) -> Result<(Sketch, Reading), Error> {
    if !matches!(options.engine, Engine::Auto | Engine::Tuned) {
        return Err(Error::NotSavable(options.engine));
    }
    if options.wanted_objective().is_some() {
        return Err(Error::Unweighted("`sketch`"));
    }
    let mut reader = first_pass::open(sources, options, observer)?;
    // Shards must get one plan, however each is compressed.
    let sketch = first_pass::read(
        &mut reader,
        options,
        first_pass::Terms { spared: 0, linear_sketch: true, vertices: None },
    )
    .map_err(|error| names::advise(error, &mut reader, options))?;
    finish(sketch, reader)
}

/// Adds `sources` to a sketch, whose plan and names go on. It takes the sketch, since an error
/// would leave only part of the updates in it.
///
/// # Errors
/// If the input is refused or has vertices that the sketch has no room for, or the observer stops.
pub fn resume(
    mut sketch: Sketch,
    sources: Vec<Source>,
    options: &ReadOptions,
    observer: Observer<'_>,
) -> Result<(Sketch, Reading), Error> {
    if options.weighted || options.weight_column.is_some() {
        return Err(Error::Unweighted("`sketch`"));
    }
    let mut options = options.clone();
    options.vertex_limit = sketch.plan().vertices();
    options.insert_only |= sketch.plan().insert_only();
    let stream = EdgeStream::open_with_labels(sources, &options, take_labels(&mut sketch)?)?;
    let mut reader = Reader::new(stream, observer);
    reader.drain(|batch| sketch.update(batch).map_err(explain))?;
    finish(sketch, reader)
}

/// Adds `other` to `sketch`, if their plans are the same and their names agree. On an error both
/// are as they were, and `other` always is.
///
/// # Errors
/// If the plans or the names differ, or a sketch without a vertex count overflows.
pub fn merge(sketch: &mut Sketch, other: &mut Sketch) -> Result<(), Error> {
    if sketch.names() == other.names() {
        return sketch.merge(other).map_err(explain);
    }
    let union = labels_of(sketch)?.union(&labels_of(other)?)?;
    let (ours, theirs) = (sketch.take_names(), other.take_names());
    let merged = sketch.merge(other);
    other.set_names(theirs);
    sketch.set_names(if merged.is_ok() { record(union, sketch) } else { ours });
    merged.map_err(explain)
}

/// Decodes a sketch into a matching in its own names.
///
/// # Errors
/// If the names are damaged, or the system refuses the solver's memory.
pub fn decode(sketch: &mut Sketch) -> Result<Report, Error> {
    let labels = labels_of(sketch)?;
    let outcome = sketch.decode()?;
    Ok(Report::new(outcome, labels, Reading::default()))
}

/// As [`decode`], for a sketch that is not needed again. Its names are then never held twice.
///
/// # Errors
/// Those of [`decode`].
pub fn into_report(mut sketch: Sketch) -> Result<Report, Error> {
    let labels = take_labels(&mut sketch)?;
    Ok(Report::new(sketch.decode()?, labels, Reading::default()))
}

/// As [`labels_of`], but it moves the names out of the sketch, and makes no copy.
///
/// # Errors
/// If the sketch's record of them is damaged.
pub fn take_labels(sketch: &mut Sketch) -> Result<Labels, Error> {
    match sketch.names() {
        [] => labels_of(sketch),
        _ => Ok(Labels::from_vec(sketch.take_names())?),
    }
}

/// The names of a sketch's ids.
///
/// # Errors
/// If its record of them is damaged.
pub fn labels_of(sketch: &Sketch) -> Result<Labels, Error> {
    match sketch.names() {
        [] => Ok(Labels::identity(sketch.plan().vertices().unwrap_or(u32::MAX))),
        record => Ok(Labels::from_bytes(record)?),
    }
}

/// Gives the sketch the stream's names, and the count of self-loops that the reader kept from it.
fn finish(mut sketch: Sketch, reader: Reader<'_>) -> Result<(Sketch, Reading), Error> {
    let reading = reader.reading();
    let labels = reader.stream.into_labels();
    sketch.count_self_loops(reading.self_loops);
    sketch.set_names(record(labels, &sketch));
    Ok((sketch, reading))
}

fn record(labels: Labels, sketch: &Sketch) -> Vec<u8> {
    let count = labels.id_bound();
    // Without a vertex count, only the record says which ids are taken.
    let is_implied = count > 0 && sketch.plan().vertices().is_some() || count == u32::MAX;
    let record = labels.into_bytes();
    if is_implied && record == Labels::identity(count).to_bytes() { Vec::new() } else { record }
}

fn explain(error: matching::Error) -> Error {
    match error {
        matching::Error::VerticesNeeded => Error::SketchFull,
        other => other.into(),
    }
}

//! The first pass, which may have to find the vertex count and share the budget with the names.

use edge_stream::{EdgeStream, Labels, Source};
use matching::{Config, Passes, Sketch};
use sketch_primitives::Update;

use crate::reader::Reader;
use crate::{Error, Event, Observer, Options, machine_bytes};

/// Names up to this size come on top of the budget, like the buffers. So a small dictionary does
/// not change the plan.
pub(crate) const FREE_NAME_BYTES: u64 = 1 << 20;

/// A header that claims more vertices than this sizes nothing: they are counted instead.
const BELIEVED_VERTICES: u32 = 1 << 26;

/// What a first pass fills.
pub(crate) trait Summary: Send + Sized {
    fn start(config: &Config) -> Result<Self, matching::Error>;
    fn add(&mut self, batch: &[Update]) -> Result<(), matching::Error>;
}

impl Summary for Sketch {
    fn start(config: &Config) -> Result<Self, matching::Error> {
        Self::new(&config.plan()?)
    }

    fn add(&mut self, batch: &[Update]) -> Result<(), matching::Error> {
        self.update(batch)
    }
}

impl Summary for Passes {
    fn start(config: &Config) -> Result<Self, matching::Error> {
        Self::new(config)
    }

    fn add(&mut self, batch: &[Update]) -> Result<(), matching::Error> {
        self.update(batch)
    }
}

pub(crate) fn open<'a>(
    sources: Vec<Source>,
    options: &Options,
    observer: Observer<'a>,
) -> Result<Reader<'a>, Error> {
    let mut read = options.read.clone();
    read.insert_only |= options.insert_only;
    read.name_memory = whole_name_limit(options);
    read.weighted = options.wanted_objective().is_some();
    let labels = crate::names::listed(options, &mut read)?;
    let mut reader = Reader::new(EdgeStream::open_with_labels(sources, &read, labels)?, observer);
    reader.is_weighted = read.weighted;
    Ok(reader)
}

/// Reads the whole stream into a new summary, leaving `spared` bytes of the budget unused.
///
/// It starts on what is known. If the edges outgrow a table that has no vertex count, or the names
/// outgrow their share, it counts both and starts again.
pub(crate) fn read<S: Summary>(
    reader: &mut Reader<'_>,
    options: &Options,
    spared: u64,
) -> Result<S, Error> {
    let attempt = |reader: &mut Reader<'_>, vertices, name_bytes: u64| {
        let name_limit = name_bytes.max(FREE_NAME_BYTES);
        if options.budget().is_some() {
            reader.stream.set_name_memory(Some(name_limit));
        }
        tracing::info!(?vertices, name_bytes, "starting the first pass");
        fill(reader, options, vertices, name_limit - FREE_NAME_BYTES + spared)
    };
    reader.look_ahead()?;
    let is_listed = options.vertex_list.is_some();
    let given = options.read.vertex_limit;
    let declared =
        reader.stream.declared_vertices().filter(|&n| is_listed || n <= BELIEVED_VERTICES);
    let vertices = given.or(declared);
    let labels = reader.stream.labels();
    let name_bytes = match options.budget() {
        Some(budget) if !is_listed => expected_name_bytes(labels, vertices, budget),
        _ => labels.memory_bytes(),
    };
    let is_guess = vertices.is_none() || name_bytes > labels.memory_bytes().max(FREE_NAME_BYTES);

    let error = match attempt(reader, vertices, name_bytes) {
        Ok(summary) => return Ok(summary),
        Err(error) => error,
    };
    let can_rewind = reader.stream.can_rewind();
    match error {
        Error::VerticesNeeded if can_rewind => {}
        // Only the true counts tell whether the budget is too small, and which would do.
        Error::Budget { .. } if can_rewind && is_guess => {}
        Error::Stream(edge_stream::Error::NameMemory { .. }) if can_rewind => reader.rewind()?,
        // Too many vertices for a sketch, by the header's word. The edges may still fit the table.
        Error::Budget { .. } | Error::Machine { .. } if given.is_none() && declared.is_some() => {
            return attempt(reader, None, name_bytes).map_err(|next| match next {
                Error::VerticesNeeded | Error::Budget { .. } => error,
                other => other,
            });
        }
        _ => return Err(error),
    }

    reader.notify(Event::Counting)?;
    reader.stream.set_name_memory(whole_name_limit(options));
    reader.drain(|_| Ok(()))?;
    reader.rewind()?;
    let vertices = vertices.unwrap_or(reader.stream.id_bound());
    attempt(reader, Some(vertices), reader.stream.labels().memory_bytes())
}

fn fill<S: Summary>(
    reader: &mut Reader<'_>,
    options: &Options,
    vertices: Option<u32>,
    reserved: u64,
) -> Result<S, Error> {
    let config = options.config(vertices, reserved);
    check_machine(&config, reserved)?;
    let explain = |error| options.explain(error, reserved);
    let mut summary = S::start(&config).map_err(explain)?;
    reader.drain(|batch| summary.add(batch).map_err(explain))?;
    Ok(summary)
}

fn check_machine(config: &Config, reserved: u64) -> Result<(), Error> {
    // A plan that fails is left for the summary to report, as it may need more than one pass does.
    let needed = config.plan().map_or(0, |plan| plan.peak_bytes().saturating_add(reserved.into()));
    match machine_bytes() {
        Some(available) if needed > available.into() => Err(Error::Machine { needed, available }),
        _ => Ok(()),
    }
}

/// What the names may take while there is no sketch beside them.
pub(crate) fn whole_name_limit(options: &Options) -> Option<u64> {
    let limit = options.budget().map(|budget| budget.saturating_add(FREE_NAME_BYTES));
    limit.or(options.read.name_memory)
}

/// The memory to set aside for all names, judging by those so far. Numbered vertices need none.
pub(crate) fn expected_name_bytes(labels: &Labels, vertices: Option<u32>, budget: u64) -> u64 {
    let so_far = labels.memory_bytes();
    let expected = match vertices {
        _ if so_far == 0 => 0,
        // A growing dictionary holds its old and its new table for a moment.
        Some(count) => {
            let each = so_far.div_ceil(labels.id_bound().max(1).into());
            each.saturating_mul(2 * u64::from(count)).min(budget / 2)
        }
        None => budget / 4,
    };
    expected.max(so_far)
}

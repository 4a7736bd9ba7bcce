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

/// How a first pass spends its budget, beside what the options say.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The bytes to leave unused, for the reader's buffers.
    pub spared: u64,
    /// Whether `auto` keeps its linear sketch. A file can do without, and be read again if need be.
    pub linear_sketch: bool,
    /// The vertex count, if an earlier read found it.
    pub vertices: Option<u32>,
}

/// What a summary is sized for.
#[derive(Clone, Copy)]
pub(crate) struct Sizing {
    pub vertices: Option<u32>,
    name_bytes: u64,
}

impl Sizing {
    pub fn name_limit(self) -> u64 {
        self.name_bytes.max(FREE_NAME_BYTES)
    }

    pub fn reserved(self, terms: Terms) -> u64 {
        self.name_limit() - FREE_NAME_BYTES + terms.spared
    }
}

/// The way to begin, chosen before more than a batch has been read.
enum Opening<S> {
    /// Read on what is known. A file whose edges or names outgrow that is counted and read again.
    Read(S),
    /// What was guessed does not fit the budget. Only the true counts tell whether the input does.
    Count,
    /// By the header's word the vertices are too many for a sketch, and that is the error unless
    /// all edges fit.
    ReadWhole(Sizing, Error),
}

/// Reads the whole stream into a new summary.
pub(crate) fn read<S: Summary>(
    reader: &mut Reader<'_>,
    options: &Options,
    terms: Terms,
) -> Result<S, Error> {
    let job = Job { options, terms };
    reader.look_ahead()?;
    let guess = job.guess(reader);
    match job.opening(reader, guess)? {
        Opening::Read(summary) => match job.fill(reader, summary, guess) {
            Err(Error::VerticesNeeded) if reader.stream.can_rewind() => {}
            // The reader cannot go on past a name that it had no room for.
            Err(Error::Stream(edge_stream::Error::NameMemory { .. }))
                if reader.stream.can_rewind() =>
            {
                reader.rewind()?
            }
            done => return done,
        },
        Opening::Count => {}
        Opening::ReadWhole(sizing, refusal) => {
            return match job.start(sizing).and_then(|summary| job.fill(reader, summary, sizing)) {
                Err(Error::VerticesNeeded | Error::Budget { .. }) => Err(refusal),
                done => done,
            };
        }
    }
    let counted = job.count(reader, guess.vertices)?;
    job.fill(reader, job.start(counted)?, counted)
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub options: &'a Options,
    pub terms: Terms,
}

impl Job<'_> {
    /// The sizes that the flags, the header and the first batch suggest.
    fn guess(self, reader: &Reader<'_>) -> Sizing {
        let is_listed = self.options.vertex_list.is_some();
        let declared =
            reader.stream.declared_vertices().filter(|&n| is_listed || n <= BELIEVED_VERTICES);
        self.guess_names(
            reader,
            self.options.read.vertex_limit.or(declared).or(self.terms.vertices),
        )
    }

    /// The sizes that the first batch suggests for so many vertices.
    pub fn guess_names(self, reader: &Reader<'_>, vertices: Option<u32>) -> Sizing {
        let is_listed = self.options.vertex_list.is_some();
        let labels = reader.stream.labels();
        let name_bytes = match self.options.budget() {
            Some(budget) if !is_listed => expected_name_bytes(labels, vertices, budget),
            _ => labels.memory_bytes(),
        };
        Sizing { vertices, name_bytes }
    }

    fn opening<S: Summary>(self, reader: &Reader<'_>, guess: Sizing) -> Result<Opening<S>, Error> {
        let names_so_far = reader.stream.labels().memory_bytes().max(FREE_NAME_BYTES);
        let is_uncertain = guess.vertices.is_none() || guess.name_bytes > names_so_far;
        let is_from_header = guess.vertices.is_some() && self.options.read.vertex_limit.is_none();
        let can_count = reader.stream.can_rewind();
        match self.start(guess) {
            Ok(summary) => Ok(Opening::Read(summary)),
            Err(Error::VerticesNeeded) if can_count => Ok(Opening::Count),
            Err(Error::Budget { .. }) if can_count && is_uncertain => Ok(Opening::Count),
            Err(refusal @ (Error::Budget { .. } | Error::Machine { .. })) if is_from_header => {
                Ok(Opening::ReadWhole(Sizing { vertices: None, ..guess }, refusal))
            }
            Err(error) => Err(error),
        }
    }

    /// Reads the rest of the stream for its vertices and names alone, and rewinds it.
    pub fn count(self, reader: &mut Reader<'_>, vertices: Option<u32>) -> Result<Sizing, Error> {
        reader.notify(Event::Counting)?;
        reader.stream.set_name_memory(whole_name_limit(self.options));
        reader.drain(|_| Ok(()))?;
        reader.rewind()?;
        let vertices = vertices.or(Some(reader.stream.id_bound()));
        Ok(Sizing { vertices, name_bytes: reader.stream.labels().memory_bytes() })
    }

    fn start<S: Summary>(self, sizing: Sizing) -> Result<S, Error> {
        let reserved = sizing.reserved(self.terms);
        let config =
            self.options.config(sizing.vertices, reserved).linear_sketch(self.terms.linear_sketch);
        check_machine(&config, reserved)?;
        S::start(&config).map_err(|error| self.options.explain(error, reserved))
    }

    fn fill<S: Summary>(
        self,
        reader: &mut Reader<'_>,
        mut summary: S,
        sizing: Sizing,
    ) -> Result<S, Error> {
        tracing::info!(?sizing.vertices, sizing.name_bytes, "starting the first pass");
        if self.options.budget().is_some() {
            reader.stream.set_name_memory(Some(sizing.name_limit()));
        }
        let explain = |error| self.options.explain(error, sizing.reserved(self.terms));
        reader.drain(|batch| summary.add(batch).map_err(explain))?;
        Ok(summary)
    }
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
fn whole_name_limit(options: &Options) -> Option<u64> {
    let limit = options.budget().map(|budget| budget.saturating_add(FREE_NAME_BYTES));
    limit.or(options.read.name_memory)
}

/// The memory to set aside for all names, judging by those so far. Numbered vertices need none.
fn expected_name_bytes(labels: &Labels, vertices: Option<u32>, budget: u64) -> u64 {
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

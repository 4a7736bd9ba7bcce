//! Passes over a stream that lies in shards, each of which is read where it lies.

use edge_stream::{EdgeStream, Labels, ReadOptions, Source, WeightScale};
use matching::{Outcome, PassShard, Passes, Warning, WeightedPasses, WeightedShard};

use crate::reader::Reader;
use crate::{Error, Observer, Options, PassLimit, Reading, Replay, Report, make_passes};

/// The last byte of a request and of a shard, which says what comes before it.
const PLAIN: u8 = 0;
const WEIGHTED: u8 = 1;

/// What one pass keeps of a part of the stream. Its size follows the budget, not the updates.
///
/// Its bytes are for the processes of one job, which must run the same release.
pub struct Shard {
    sample: Sample,
    updates: u64,
    self_loops: u64,
}

enum Sample {
    Plain(Box<PassShard>),
    Weighted(Box<WeightedShard>),
}

impl Shard {
    /// Reads `sources` for a `request` of [`run_sharded`]. The `labels`, and the options' vertex
    /// limit and decimals, must be that job's.
    ///
    /// # Errors
    /// If the request is damaged, the input is refused, or the observer stops the read.
    pub fn read(
        request: &[u8],
        sources: Vec<Source>,
        options: &ReadOptions,
        labels: Labels,
        observer: Observer<'_>,
    ) -> Result<(Self, Reading), Error> {
        let mut sample = match request {
            [request @ .., PLAIN] => Sample::Plain(PassShard::new(request)?.into()),
            [request @ .., WEIGHTED] => Sample::Weighted(WeightedShard::new(request)?.into()),
            _ => return Err(Error::ForeignShard),
        };
        let mut options = options.clone();
        options.weighted = matches!(sample, Sample::Weighted(_));
        let stream = EdgeStream::open_with_labels(sources, &options, labels)?;
        let mut reader = Reader::new(stream, observer);
        reader.is_weighted = options.weighted;
        match &mut sample {
            Sample::Plain(shard) => reader.drain(|batch| Ok(shard.update(batch)?)),
            Sample::Weighted(shard) => {
                reader.drain_weighted(|batch, weights| Ok(shard.update(batch, weights)?))
            }
        }?;
        let reading = reader.reading();
        Ok((Self { sample, updates: reading.updates, self_loops: reading.self_loops }, reading))
    }

    /// Adds another part's shard for the same request.
    ///
    /// # Errors
    /// If it answers another request.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        match (&mut self.sample, &other.sample) {
            (Sample::Plain(ours), Sample::Plain(theirs)) => ours.merge(theirs)?,
            (Sample::Weighted(ours), Sample::Weighted(theirs)) => ours.merge(theirs)?,
            _ => return Err(Error::ForeignShard),
        }
        self.updates = self.updates.saturating_add(other.updates);
        self.self_loops = self.self_loops.saturating_add(other.self_loops);
        Ok(())
    }

    /// The bytes that [`from_bytes`](Self::from_bytes) takes.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut bytes, kind) = match &self.sample {
            Sample::Plain(shard) => (shard.to_bytes(), PLAIN),
            Sample::Weighted(shard) => (shard.to_bytes(), WEIGHTED),
        };
        let counts = [self.updates, self.self_loops].map(u64::to_le_bytes);
        bytes.reserve_exact(size_of_val(&counts) + 1);
        bytes.extend(counts.as_flattened());
        bytes.push(kind);
        bytes
    }

    /// Takes in a shard from another process.
    ///
    /// # Errors
    /// If the bytes are damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (&kind, bytes) = bytes.split_last().ok_or(Error::ForeignShard)?;
        let (bytes, &self_loops) = bytes.split_last_chunk().ok_or(Error::ForeignShard)?;
        let (bytes, &updates) = bytes.split_last_chunk().ok_or(Error::ForeignShard)?;
        let sample = match kind {
            PLAIN => Sample::Plain(PassShard::from_bytes(bytes)?.into()),
            WEIGHTED => Sample::Weighted(WeightedShard::from_bytes(bytes)?.into()),
            _ => return Err(Error::ForeignShard),
        };
        let [updates, self_loops] = [updates, self_loops].map(u64::from_le_bytes);
        Ok(Self { sample, updates, self_loops })
    }
}

/// Makes the passes of [`run`](crate::run), and leaves the reading to `round`.
///
/// For each pass, `round` is given a request. It has every part of the stream
/// [read](Shard::read) for it, and returns the sum of their shards. `labels` name every vertex.
/// The weights' decimals are those of the options, and by default none.
///
/// # Errors
/// Those of `round`, and if no plan fits the budget or a later pass finds other updates.
pub fn run_sharded(
    labels: Labels,
    options: &Options,
    limit: PassLimit,
    round: impl FnMut(&[u8]) -> Result<Shard, Error>,
    observer: Observer<'_>,
) -> Result<Report, Error> {
    let mut reading = Reading { can_rewind: true, ..Reading::default() };
    if options.checked_objective()?.is_some() {
        reading.weight_scale = Some(WeightScale::new(options.read.weight_decimals.unwrap_or(0)));
    }
    make_passes(ShardedJob { solver: None, round, options, labels, reading }, limit, observer)
}

enum Solver {
    Plain(Box<Passes>),
    Weighted(Box<WeightedPasses>),
}

struct ShardedJob<'a, R> {
    /// The first pass makes it.
    solver: Option<Solver>,
    round: R,
    options: &'a Options,
    labels: Labels,
    reading: Reading,
}

impl<R: FnMut(&[u8]) -> Result<Shard, Error>> ShardedJob<'_, R> {
    fn explain(&self, error: matching::Error) -> Error {
        self.options.explain(error, self.labels.memory_bytes())
    }

    fn first_round(&mut self, linear_sketch: bool) -> Result<Outcome, Error> {
        self.solver = None;
        let config = self.options.config(Some(self.labels.id_bound()), self.labels.memory_bytes());
        let solver = match self.options.wanted_objective() {
            None => {
                Passes::new(&config.linear_sketch(linear_sketch)).map(Box::new).map(Solver::Plain)
            }
            Some(goal) => WeightedPasses::new(&config, goal).map(Box::new).map(Solver::Weighted),
        };
        self.round(solver.map_err(|error| self.explain(error))?)
    }

    fn round(&mut self, mut solver: Solver) -> Result<Outcome, Error> {
        let (request, kind) = match &solver {
            Solver::Plain(passes) => (passes.request(), PLAIN),
            Solver::Weighted(passes) => (passes.request(), WEIGHTED),
        };
        let mut request = request.map_err(|error| self.explain(error))?;
        request.push(kind);
        let Shard { sample, updates, self_loops } = (self.round)(&request)?;
        drop(request);
        (self.reading.updates, self.reading.self_loops) = (updates, self_loops);
        let outcome = match (&mut solver, sample) {
            (Solver::Plain(passes), Sample::Plain(shard)) => {
                passes.absorb(*shard).and_then(|()| passes.finish_pass())
            }
            (Solver::Weighted(passes), Sample::Weighted(shard)) => {
                passes.absorb(*shard).and_then(|()| passes.finish_pass())
            }
            _ => return Err(Error::ForeignShard),
        };
        self.solver = Some(solver);
        outcome.map_err(|error| self.explain(error))
    }
}

impl<R: FnMut(&[u8]) -> Result<Shard, Error>> Replay for ShardedJob<'_, R> {
    fn pass(&mut self) -> Result<Outcome, Error> {
        let mut outcome = match self.solver.take() {
            Some(solver) => self.round(solver)?,
            // As for a file, the linear sketch is made only once deletions have shown the need.
            None => Some(self.first_round(false)?)
                .filter(|outcome| !outcome.warnings.contains(&Warning::SampleDepleted))
                .map_or_else(|| self.first_round(true), Ok)?,
        };
        // The readers keep self-loops from the shards.
        (outcome.updates, outcome.self_loops) = (self.reading.updates, self.reading.self_loops);
        for warning in &mut outcome.warnings {
            if let Warning::Stalled { budget, .. } = warning {
                // The threads get a 32nd.
                let used = budget.saturating_add(self.labels.memory_bytes());
                *budget = used.div_ceil(31).saturating_mul(32);
            }
        }
        Ok(outcome)
    }

    fn finish(self) -> (Labels, Reading) {
        (self.labels, self.reading)
    }
}

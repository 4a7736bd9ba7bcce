//! Passes over a stream, with progress, and with reading overlapped with its use.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::{fs, iter, mem};

use edge_stream::{Compression, EdgeStream, InputInfo, Labels, Note, Progress, WeightScale};
use matching::Outcome;
use sketch_primitives::Update;

use crate::{Error, Report};

/// The decompressor's memory, for a file packed at its tool's usual settings.
pub(crate) const WINDOW_BYTES: u64 = 8 << 20;

/// Something that happens in a job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The current read has come this far. This comes after every batch.
    Progress(Progress),
    /// The vertices or their names must be counted, after which the input is read again.
    Counting,
    /// The first pass has been read, and found this out about the input.
    Read(&'a Reading),
    /// A pass has been read, and its sketch is being decoded.
    Solving,
    /// One of several passes has ended, with this as the best result so far.
    PassEnded(&'a Outcome),
    /// A later pass has failed, and the job is about to return the error. This is the result of the
    /// passes before, which may be [stale](Report::is_stale).
    LastResult(&'a Report),
}

/// Is told of each [`Event`], on the calling thread, and may stop the job by breaking.
///
/// After a complete pass of [`run`](crate::run), stopping gives the best result so far. At any
/// other time it gives [`Error::Stopped`].
pub type Observer<'a> = &'a mut dyn FnMut(Event<'_>) -> ControlFlow<()>;

/// What a complete read found out about the input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Each input's name and format.
    pub inputs: Vec<InputInfo>,
    /// Remarks on how they were read.
    pub notes: Vec<Note>,
    /// The number of updates, self-loops included.
    pub updates: u64,
    /// The number of self-loops, which were skipped.
    pub self_loops: u64,
    /// Whether the input could be read again.
    pub can_rewind: bool,
    /// The unit that weights were counted in, if they were read.
    pub weight_scale: Option<WeightScale>,
    /// Whether any weight was finer than that unit.
    pub has_rounded_weights: bool,
}

impl Reading {
    /// The doubts about how the input was read, each as a sentence.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        let mut files = HashSet::new();
        let names = self.inputs.iter().map(|input| &input.name);
        let repeats = names
            .filter(|name| {
                fs::canonicalize(name).is_ok_and(|path| path.is_file() && !files.insert(path))
            })
            .map(|name| format!("{name} is given twice, so its updates count twice"));
        let doubts = self.notes.iter().filter(|note| note.is_warning());
        doubts.map(ToString::to_string).chain(repeats).collect()
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    pub updates: Vec<Update>,
    /// Empty unless the reader is weighted.
    pub weights: Vec<i64>,
}

impl Batch {
    fn read(&mut self, stream: &mut EdgeStream, is_weighted: bool) -> Result<bool, Error> {
        Ok(match is_weighted {
            true => stream.next_weighted_batch(&mut self.updates, &mut self.weights),
            false => stream.next_batch(&mut self.updates),
        }?)
    }
}

/// Each update with its weight, which is zero if there are none.
pub(crate) fn weighed(updates: &[Update], weights: &[i64]) -> impl Iterator<Item = (Update, i64)> {
    updates.iter().copied().zip(weights.iter().copied().chain(iter::repeat(0)))
}

pub(crate) struct Reader<'a> {
    pub stream: EdgeStream,
    /// Set it before the first batch, on a stream that was opened for weights.
    pub is_weighted: bool,
    observer: Observer<'a>,
    /// A batch that has been read and not yet used, unless it is empty.
    waiting: Batch,
    spare: Batch,
}

impl<'a> Reader<'a> {
    pub fn new(stream: EdgeStream, observer: Observer<'a>) -> Self {
        let (waiting, spare) = Default::default();
        Self { stream, is_weighted: false, observer, waiting, spare }
    }

    pub fn notify(&mut self, event: Event<'_>) -> Result<(), Error> {
        if (self.observer)(event).is_break() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Reads a batch ahead, so that the labels show what kind of names there are.
    pub fn look_ahead(&mut self) -> Result<(), Error> {
        if self.waiting.updates.is_empty() {
            self.waiting.read(&mut self.stream, self.is_weighted)?;
        }
        Ok(())
    }

    /// The next batch, for a user who needs the labels too.
    pub fn next_batch(&mut self) -> Result<Option<(&Batch, &Labels)>, Error> {
        let has_updates = self.spare.read(&mut self.stream, self.is_weighted)?;
        self.notify(Event::Progress(self.stream.progress()))?;
        Ok(has_updates.then_some((&self.spare, self.stream.labels())))
    }

    /// Hands the rest of the pass to `consume`, while another thread reads the next batch.
    ///
    /// If both fail, the error is the stream's, since that one ends the pass.
    pub fn drain(
        &mut self,
        mut consume: impl FnMut(&[Update]) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.drain_weighted(|updates, _| consume(updates))
    }

    /// As [`drain`](Self::drain), with each batch's weights.
    pub fn drain_weighted(
        &mut self,
        mut consume: impl FnMut(&[Update], &[i64]) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.look_ahead()?;
        while !self.waiting.updates.is_empty() {
            mem::swap(&mut self.waiting, &mut self.spare);
            let (consumed, read) = rayon::join(
                || consume(&self.spare.updates, &self.spare.weights),
                || self.waiting.read(&mut self.stream, self.is_weighted),
            );
            read?;
            consumed?;
            self.notify(Event::Progress(self.stream.progress()))?;
        }
        // Memory peaks in the solver, which comes next.
        (self.waiting, self.spare) = Default::default();
        Ok(())
    }

    /// Does `work`, and does it again from the start if a late weight changes the scale. That
    /// happens at most once.
    pub fn until_scale_holds<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match work(self) {
            Err(Error::Stream(edge_stream::Error::WeightsRescaled { .. })) => {
                self.rewind()?;
                work(self)
            }
            done => done,
        }
    }

    pub fn rewind(&mut self) -> Result<(), Error> {
        self.waiting.updates.clear();
        Ok(self.stream.rewind()?)
    }

    /// What the reader holds beyond its fixed few MiB: a file's pages, or a decompressor's window.
    pub fn buffer_bytes(&self) -> u64 {
        let window = match self.stream.inputs().first().and_then(|input| input.compression) {
            None | Some(Compression::Gzip | Compression::Zip) => 0,
            Some(_) => WINDOW_BYTES,
        };
        window + self.stream.buffer_bytes()
    }

    pub fn weight_scale(&self) -> Option<WeightScale> {
        self.is_weighted.then(|| self.stream.weight_scale())
    }

    pub fn reading(&self) -> Reading {
        Reading {
            inputs: self.stream.inputs().to_vec(),
            notes: self.stream.notes().to_vec(),
            updates: self.stream.update_count(),
            self_loops: self.stream.self_loop_count(),
            can_rewind: self.stream.can_rewind(),
            weight_scale: self.weight_scale(),
            has_rounded_weights: self.stream.has_rounded_weights(),
        }
    }
}

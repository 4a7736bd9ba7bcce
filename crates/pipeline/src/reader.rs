//! Passes over a stream, with progress, and with reading overlapped with its use.

use std::mem;
use std::ops::ControlFlow;

use edge_stream::{EdgeStream, InputInfo, Labels, Note, Progress};
use matching::Outcome;
use sketch_primitives::Update;

use crate::{Error, Report};

/// Something that happens in a job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The current read has come this far. This comes after every batch.
    Progress(Progress),
    /// The vertices or their names must be counted, after which the input is read again.
    Counting,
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
}

pub(crate) struct Reader<'a> {
    pub stream: EdgeStream,
    observer: Observer<'a>,
    /// A batch that has been read and not yet used, unless it is empty.
    waiting: Vec<Update>,
    spare: Vec<Update>,
}

impl<'a> Reader<'a> {
    pub fn new(stream: EdgeStream, observer: Observer<'a>) -> Self {
        Self { stream, observer, waiting: Vec::new(), spare: Vec::new() }
    }

    pub fn notify(&mut self, event: Event<'_>) -> Result<(), Error> {
        if (self.observer)(event).is_break() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Reads a batch ahead, so that the labels show what kind of names there are.
    pub fn look_ahead(&mut self) -> Result<(), Error> {
        if self.waiting.is_empty() {
            self.stream.next_batch(&mut self.waiting)?;
        }
        Ok(())
    }

    /// The next batch, for a user who needs the labels too.
    pub fn next_batch(&mut self) -> Result<Option<(&[Update], &Labels)>, Error> {
        self.stream.next_batch(&mut self.spare)?;
        self.notify(Event::Progress(self.stream.progress()))?;
        Ok((!self.spare.is_empty()).then_some((&self.spare, self.stream.labels())))
    }

    /// Hands the rest of the pass to `consume`, while another thread reads the next batch.
    ///
    /// If both fail, the error is the stream's, since that one ends the pass.
    pub fn drain(
        &mut self,
        mut consume: impl FnMut(&[Update]) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.look_ahead()?;
        while !self.waiting.is_empty() {
            mem::swap(&mut self.waiting, &mut self.spare);
            let (consumed, read) =
                rayon::join(|| consume(&self.spare), || self.stream.next_batch(&mut self.waiting));
            read?;
            consumed?;
            self.notify(Event::Progress(self.stream.progress()))?;
        }
        // Memory peaks in the solver, which comes next.
        (self.waiting, self.spare) = Default::default();
        Ok(())
    }

    pub fn rewind(&mut self) -> Result<(), Error> {
        self.waiting.clear();
        Ok(self.stream.rewind()?)
    }

    pub fn reading(&self) -> Reading {
        Reading {
            inputs: self.stream.inputs().to_vec(),
            notes: self.stream.notes().to_vec(),
            updates: self.stream.update_count(),
            self_loops: self.stream.self_loop_count(),
            can_rewind: self.stream.can_rewind(),
        }
    }
}

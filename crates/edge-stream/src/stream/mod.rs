//! Several inputs in a row, as one stream of updates.

mod file;
mod start;

use std::fmt;

use file::OpenFile;
use sketch_primitives::Update;
use start::{Survey, closed_assigner, open_assigner};

use crate::detect::Declared;
use crate::input::Opener;
use crate::labels::{Assigner, Unknown};
use crate::parse::{Piece, Tally};
use crate::{Compression, Error, Format, Labels, Note, ReadOptions, Source};

/// A batch is complete once it has this many updates. One block can take it to twice as many.
const BATCH_UPDATES: usize = 128 << 10;

/// What an input turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputInfo {
    /// The input's name.
    pub name: String,
    /// Its format.
    pub format: Format,
    /// Its compression, if any.
    pub compression: Option<Compression>,
}

/// How far the current pass has come, in bytes as they are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes read so far.
    pub bytes_read: u64,
    /// The size of all inputs, unless one is a pipe.
    pub total_bytes: Option<u64>,
}

/// Updates between dense ids, read in batches from one input after another.
///
/// Parsing is spread over the current rayon pool, and gives the same batches on any pool. After an
/// error the stream yields nothing more until it is rewound.
pub struct EdgeStream {
    openers: Vec<Opener>,
    options: ReadOptions,
    assigner: Assigner,
    declared_vertices: Option<u32>,
    /// The open input, which is `openers[index]`.
    file: Option<OpenFile>,
    index: usize,
    has_failed: bool,
    /// The id bound after the first complete pass.
    final_bound: Option<u32>,
    /// The totals of the inputs that this pass has finished.
    finished: (Tally, u64),
    pieces: Vec<Piece>,
    inputs: Vec<InputInfo>,
    notes: Vec<Note>,
}

impl EdgeStream {
    /// Checks that every source exists, and reads the start of the first to detect its format.
    ///
    /// # Errors
    /// If a source is missing, or the first is unreadable, ambiguous or at odds with the options.
    pub fn open(
        sources: impl IntoIterator<Item = Source>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::open_with_labels(sources, options, Labels::default())
    }

    /// Opens a stream that keeps the ids in `labels`. New names extend the labels of an earlier
    /// stream, and are an error with a [fixed vertex list](Labels::from_names).
    ///
    /// # Errors
    /// As for [`open`](Self::open), and if the labels exceed a limit in `options`.
    pub fn open_with_labels(
        sources: impl IntoIterator<Item = Source>,
        options: &ReadOptions,
        labels: Labels,
    ) -> Result<Self, Error> {
        let (mut stream, file, survey) = Self::start(sources, options)?;
        let is_new = labels.id_bound() == 0 && !labels.is_fixed();
        let declared = if is_new { stream.declared_by_all(&file)? } else { None };
        stream.assigner = open_assigner(labels, &survey, file.plan.is_bipartite, declared, options);
        let (count, bytes) = (stream.id_bound(), stream.labels().memory_bytes());
        if let Some(limit) = options.vertex_limit.filter(|&limit| limit < count) {
            return Err(Error::Options(format!(
                "the vertex names given need {count} ids, above the limit of {limit}; \
                 give a larger --vertices"
            )));
        }
        if let Some(limit) = options.name_memory.filter(|&limit| limit < bytes) {
            return Err(Error::Options(format!(
                "the vertex names given take {bytes} bytes, above the {limit} set aside for them; \
                 give a larger --memory"
            )));
        }
        stream.declared_vertices =
            if stream.labels().is_fixed() { Some(count) } else { declared.map(Declared::total) };
        stream.adopt(file).map(|()| stream)
    }

    /// Opens a stream that knows the names in `pairs`, and may skip the updates that touch any
    /// other. Its memory follows the pairs, not the graph. [`labels`](Self::labels) gives their
    /// ids, with each pair's first name on the left.
    ///
    /// # Errors
    /// As for [`open`](Self::open), and if a name is empty or too long.
    pub fn open_closed<S: AsRef<str>>(
        sources: impl IntoIterator<Item = Source>,
        options: &ReadOptions,
        pairs: &[(S, S)],
    ) -> Result<Self, Error> {
        let (mut stream, file, survey) = Self::start(sources, options)?;
        stream.assigner = closed_assigner(pairs, &survey, file.plan.is_bipartite)?;
        stream.declared_vertices = Some(stream.id_bound());
        stream.adopt(file).map(|()| stream)
    }

    /// Replaces the contents of `batch` with the next updates, some 128k to 256k of them, and
    /// returns whether there were any. No update is a self-loop, and every id is below
    /// [`id_bound`](Self::id_bound).
    ///
    /// # Errors
    /// If an input is unreadable or malformed, passes a limit, or has changed since an earlier
    /// pass. A change may show only at the input's end, so use a pass only once it is complete.
    pub fn next_batch(&mut self, batch: &mut Vec<Update>) -> Result<bool, Error> {
        batch.clear();
        while batch.len() < BATCH_UPDATES && self.index < self.openers.len() && !self.has_failed {
            if let Err(error) = self.read_block(batch) {
                batch.clear();
                self.has_failed = true;
                // The same bytes were fine before.
                let opener = &self.openers[self.index];
                let is_change = opener.was_read() && !matches!(error, Error::Io { .. });
                return Err(if is_change { opener.changed() } else { error });
            }
        }
        Ok(!batch.is_empty())
    }

    /// Whether every source is a regular file, so that the stream can be rewound.
    #[must_use]
    pub fn can_rewind(&self) -> bool {
        self.openers.iter().all(|opener| opener.size().is_some())
    }

    /// Starts another pass. The labels stay, so ids do; the counts and progress start from zero.
    ///
    /// # Errors
    /// [`Error::NotReplayable`] for a pipe, and [`Error::Changed`] if a file's size or time of
    /// modification has changed.
    pub fn rewind(&mut self) -> Result<(), Error> {
        self.openers.iter().try_for_each(Opener::check_replayable)?;
        (self.file, self.index, self.has_failed) = (None, 0, false);
        self.finished = Default::default();
        Ok(())
    }

    /// The vertex count that every input's header declares, or the length of a fixed vertex list.
    /// No id reaches it, unless the options set a vertex limit, which takes its place.
    #[must_use]
    pub fn declared_vertices(&self) -> Option<u32> {
        self.declared_vertices
    }

    /// Every id so far is below this. After a complete pass it is the vertex count for a sketch.
    #[must_use]
    pub fn id_bound(&self) -> u32 {
        self.labels().id_bound()
    }

    /// The names of the ids so far.
    #[must_use]
    pub fn labels(&self) -> &Labels {
        &self.assigner.labels
    }

    /// Closes the stream and keeps its labels.
    #[must_use]
    pub fn into_labels(self) -> Labels {
        self.assigner.labels
    }

    /// Changes the most bytes that the labels may grow to, as when a sketch takes its share.
    pub fn set_name_memory(&mut self, bytes: Option<u64>) {
        self.assigner.memory_limit = bytes;
    }

    /// The inputs that have been opened, in order. The first is there from the start.
    #[must_use]
    pub fn inputs(&self) -> &[InputInfo] {
        &self.inputs
    }

    /// The updates read in this pass, self-loops and skipped ones included.
    #[must_use]
    pub fn update_count(&self) -> u64 {
        self.finished.0.updates + self.file.as_ref().map_or(0, |file| file.tally.updates)
    }

    /// The self-loops skipped in this pass.
    #[must_use]
    pub fn self_loop_count(&self) -> u64 {
        self.finished.0.self_loops + self.file.as_ref().map_or(0, |file| file.tally.self_loops)
    }

    /// How far this pass has come.
    #[must_use]
    pub fn progress(&self) -> Progress {
        Progress {
            bytes_read: self.finished.1 + self.file.as_ref().map_or(0, |file| file.meter.bytes()),
            total_bytes: self.openers.iter().map(Opener::size).sum(),
        }
    }

    /// Remarks for the summary, each once. They are complete after a complete pass.
    #[must_use]
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn start(
        sources: impl IntoIterator<Item = Source>,
        options: &ReadOptions,
    ) -> Result<(Self, OpenFile, Survey), Error> {
        let mut openers = sources.into_iter().map(Opener::new).collect::<Result<Vec<_>, _>>()?;
        let Some((first, others)) = openers.split_first_mut() else {
            return Err(Error::Options("there is no input to read".into()));
        };
        let mut file = OpenFile::open(first, options)?;
        let survey = Survey::take(&mut file, first.size(), others.iter().map(Opener::size).sum())?;
        let stream = Self {
            openers,
            options: options.clone(),
            assigner: Assigner::default(),
            declared_vertices: None,
            file: None,
            index: 0,
            has_failed: false,
            final_bound: None,
            finished: Default::default(),
            pieces: Vec::new(),
            inputs: Vec::new(),
            notes: Vec::new(),
        };
        Ok((stream, file, survey))
    }

    /// The counts that cover every input's header. A later pipe cannot be asked in advance.
    fn declared_by_all(&mut self, first: &OpenFile) -> Result<Option<Declared>, Error> {
        let mut declared = first.plan.declared;
        for opener in &mut self.openers[1..] {
            let (Some(so_far), Some(_)) = (declared, opener.size()) else { return Ok(None) };
            let next = OpenFile::open(opener, &self.options)?.plan.declared;
            declared = next.and_then(|next| so_far.covering(next));
        }
        Ok(declared)
    }

    fn adopt(&mut self, mut file: OpenFile) -> Result<(), Error> {
        self.assigner.refuses_deletions = self.options.insert_only;
        let name = file.buffer.name.clone();
        if file.plan.is_bipartite != self.labels().is_bipartite() && !file.plan.is_blank {
            let (this, others) =
                if file.plan.is_bipartite { ("is", "are not") } else { ("is not", "are") };
            return Err(Error::Options(format!(
                "{name} {this} bipartite, but the vertices before it {others}; \
                 give --bipartite to read every input as bipartite"
            )));
        }
        if self.inputs.len() == self.index {
            let (format, compression) = (file.plan.format, file.plan.compression);
            self.inputs.push(InputInfo { name, format, compression });
        }
        self.keep_notes(&mut file.plan.notes);
        self.file = Some(file);
        Ok(())
    }

    fn keep_notes(&mut self, notes: &mut Vec<Note>) {
        for note in notes.drain(..) {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    fn read_block(&mut self, batch: &mut Vec<Update>) -> Result<(), Error> {
        let Some(file) = &mut self.file else {
            let file = OpenFile::open(&mut self.openers[self.index], &self.options)?;
            return self.adopt(file);
        };
        let is_last = file.read_block(&mut self.assigner, &mut self.pieces, batch)?;
        if self.final_bound.is_some_and(|bound| bound != self.id_bound()) {
            return Err(self.openers[self.index].changed());
        }
        if let Some(mut file) = self.file.take_if(|_| is_last) {
            self.openers[self.index].finish(&file.meter)?;
            if self.assigner.is_merged() && self.assigner.unknown == Unknown::Add {
                let text = "spellings of one number, such as `007` and `7`, are one vertex";
                file.plan.notes.push(Note::info(&self.inputs[0].name, text));
            }
            self.keep_notes(&mut file.plan.notes);
            self.finished.0.add(&file.tally);
            self.finished.1 += file.meter.bytes();
            self.index += 1;
            if self.index == self.openers.len() {
                self.final_bound = Some(self.id_bound());
                self.pieces = Vec::new();
            }
        }
        Ok(())
    }
}

impl fmt::Debug for EdgeStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EdgeStream")
            .field("inputs", &self.inputs)
            .field("progress", &self.progress())
            .finish_non_exhaustive()
    }
}

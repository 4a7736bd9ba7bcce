//! Several inputs in a row, as one stream of updates.

mod counts;
mod file;
mod pass;
mod remarks;
mod start;
mod weights;

use std::fmt;

use counts::CountGuard;
use file::OpenFile;
use sketch_primitives::Update;
use start::{Survey, closed_assigner, open_assigner};
use weights::Texts;

use crate::detect::{Declared, Precedent};
use crate::input::Opener;
use crate::parse::{Context, Piece, Tally};
use crate::weight::{Unseen, Weigher};
use crate::{Compression, Error, Format, Labels, Note, ReadOptions, Source, TableInfo};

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
    /// The roles of its columns, unless its format fixes them.
    pub table: Option<TableInfo>,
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

/// What starts anew with each pass.
#[derive(Default)]
struct Pass {
    /// The totals of the inputs that are finished.
    tally: Tally,
    bytes: u64,
    /// A sum over the open table's updates, which shows a change whatever their order.
    fingerprint: u64,
    precedent: Option<Precedent>,
    counts: CountGuard,
}

/// Updates between dense ids, read in batches from one input after another.
///
/// Parsing is spread over the current rayon pool, and gives the same batches on any pool. After an
/// error the stream yields nothing more until it is rewound.
pub struct EdgeStream {
    openers: Vec<Opener>,
    options: ReadOptions,
    context: Context,
    declared_vertices: Option<u32>,
    /// The open input, which is `openers[index]`.
    file: Option<OpenFile>,
    index: usize,
    has_failed: bool,
    /// The id bound after the first complete pass.
    final_bound: Option<u32>,
    pass: Pass,
    texts: Texts,
    buffer_bytes: u64,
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
        let mut options = options.clone();
        options.bipartite |= labels.is_fixed() && labels.is_bipartite();
        let options = &options;
        let (mut stream, file, survey) = Self::start(sources, options)?;
        let is_new = labels.id_bound() == 0 && !labels.is_fixed();
        let declared = if is_new { stream.declared_by_all(&file)? } else { None };
        stream.context.assigner =
            open_assigner(labels, &survey, file.plan.is_bipartite, declared, options);
        stream.context.has_only_numbers &= !stream.context.assigner.is_literal();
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
        stream.context.assigner = closed_assigner(pairs, &survey, file.plan.is_bipartite)?;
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
        self.fill_batch(batch, None)
    }

    /// Whether every source can be opened again, so that the stream can be rewound.
    #[must_use]
    pub fn can_rewind(&self) -> bool {
        self.openers.iter().all(Opener::can_reopen)
    }

    /// Starts another pass. The labels stay, so ids do; the counts and progress start from zero.
    ///
    /// # Errors
    /// [`Error::NotReplayable`] for a pipe, and [`Error::Changed`] if a file's size or time of
    /// modification has changed.
    pub fn rewind(&mut self) -> Result<(), Error> {
        self.openers.iter().try_for_each(Opener::check_replayable)?;
        (self.file, self.index, self.has_failed) = (None, 0, false);
        self.pass = Pass::default();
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
        &self.context.assigner.labels
    }

    /// Closes the stream and keeps its labels.
    #[must_use]
    pub fn into_labels(self) -> Labels {
        self.context.assigner.labels
    }

    /// Changes the most bytes that the labels may grow to, as when a sketch takes its share.
    pub fn set_name_memory(&mut self, bytes: Option<u64>) {
        self.context.assigner.memory_limit = bytes;
    }

    /// The inputs that have been opened, in order. The first is there from the start.
    #[must_use]
    pub fn inputs(&self) -> &[InputInfo] {
        &self.inputs
    }

    /// The updates read in this pass, self-loops and skipped ones included.
    #[must_use]
    pub fn update_count(&self) -> u64 {
        self.tally().updates
    }

    /// The self-loops skipped in this pass.
    #[must_use]
    pub fn self_loop_count(&self) -> u64 {
        self.tally().self_loops
    }

    /// How far this pass has come.
    #[must_use]
    pub fn progress(&self) -> Progress {
        Progress {
            bytes_read: self.pass.bytes
                + self.file.as_ref().map_or(0, |file| self.bytes_read(file)),
            total_bytes: self.openers.iter().map(Opener::size).sum(),
        }
    }

    /// About the memory that reading takes beyond its few megabytes: the pages of Parquet's columns.
    #[must_use]
    pub fn buffer_bytes(&self) -> u64 {
        self.buffer_bytes
    }

    /// Remarks and warnings for the summary, each once. They are complete after a complete pass.
    #[must_use]
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn start(
        sources: impl IntoIterator<Item = Source>,
        options: &ReadOptions,
    ) -> Result<(Self, OpenFile, Survey), Error> {
        if options.weight_decimals.is_some_and(|decimals| decimals.unsigned_abs() > 400) {
            return Err(Error::Options("--weight-decimals must lie between -400 and 400".into()));
        }
        let mut openers = Vec::new();
        for source in sources {
            openers.extend(Opener::all(source)?);
        }
        let Some((first, others)) = openers.split_first_mut() else {
            return Err(Error::Options("there is no input to read".into()));
        };
        let mut pass = Pass::default();
        let mut file = OpenFile::open(first, options, &mut pass.precedent)?;
        let other_bytes = others.iter().map(Opener::size).sum();
        let survey = Survey::take(&mut file, first.size(), other_bytes, options.is_weighted())?;
        let can_rewind = openers.iter().all(Opener::can_reopen);
        let unseen = match (survey.is_whole, can_rewind) {
            (true, _) => Unseen::Nothing,
            (_, true) => Unseen::File,
            _ => Unseen::Pipe,
        };
        let weigher = Weigher::new(&survey.spread, unseen, options.weight_decimals);
        let weigher = if can_rewind { weigher } else { weigher.keeping_texts() };
        let context = Context {
            weigher: options.is_weighted().then_some(weigher),
            refuses_deletions: options.insert_only,
            has_only_numbers: !survey.is_literal,
            ..Context::default()
        };
        let stream = Self {
            openers,
            options: options.clone(),
            context,
            declared_vertices: None,
            file: None,
            index: 0,
            has_failed: false,
            final_bound: None,
            pass,
            texts: if options.is_weighted() && !can_rewind {
                Texts::spool()
            } else {
                Texts::Dropped
            },
            buffer_bytes: 0,
            pieces: Vec::new(),
            inputs: Vec::new(),
            notes: Vec::new(),
        };
        Ok((stream, file, survey))
    }

    /// The counts that cover every input's header. A later pipe cannot be asked in advance.
    fn declared_by_all(&mut self, first: &OpenFile) -> Result<Option<Declared>, Error> {
        let (mut declared, mut precedent) = (first.plan.declared, self.pass.precedent.clone());
        for opener in &mut self.openers[1..] {
            let (Some(so_far), Some(_)) = (declared, opener.size()) else { return Ok(None) };
            let next = OpenFile::open(opener, &self.options, &mut precedent)?.plan.declared;
            declared = next.and_then(|next| so_far.covering(next));
        }
        Ok(declared)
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

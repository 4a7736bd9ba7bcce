//! One open input, read block by block.

use std::sync::Arc;

use super::counts::{CountGuard, MOST_COUNT};
use super::remarks::closing_notes;
use crate::detect::{self, Feed, Plan, Precedent};
use crate::error::excerpt;
use crate::input::{Meter, Opener};
use crate::labels::{Assigner, Census, Key, Refusal};
use crate::parse::{Body, Context, Piece, Sighting, Tally, UNCLOSED_QUOTE, binary, whole_lines};
use crate::{Error, Note, Place, ReadOptions, WarningKind, limits};

/// Large enough to share among threads, small enough to stay in the second-level cache.
pub(super) const BLOCK_BYTES: usize = 512 << 10;
/// Most names are new at first and wait in a list, so blocks start small and double.
const FIRST_BLOCK_BYTES: usize = 64 << 10;

pub(super) struct OpenFile {
    pub feed: Feed,
    pub meter: Arc<Meter>,
    pub plan: Plan,
    pub tally: Tally,
    /// The line or row, or in binary data the offset, at which the next block starts.
    position: u64,
    block_bytes: usize,
}

impl OpenFile {
    /// `precedent` is the layout of the last input with a header, and is kept up to date.
    pub fn open(
        opener: &mut Opener,
        options: &ReadOptions,
        precedent: &mut Option<Precedent>,
    ) -> Result<Self, Error> {
        let (content, meter) = opener.open()?;
        let (feed, plan) = detect::plan(content, opener, options, precedent)?;
        let position = match plan.body {
            Body::Binary(_) => binary::HEADER_BYTES as u64,
            _ => plan.first_line,
        };
        let block_bytes = FIRST_BLOCK_BYTES;
        Ok(Self { feed, meter, plan, tally: Tally::default(), position, block_bytes })
    }

    /// Hands each piece of the next block to `take`, and returns whether the input has ended.
    /// After an error, the block is still unread.
    pub fn read_block(
        &mut self,
        context: &mut Context,
        counts: &mut CountGuard,
        pieces: &mut Vec<Piece>,
        mut take: impl FnMut(&Piece),
    ) -> Result<bool, Error> {
        let block = self.feed.peek(self.block_bytes)?;
        let (length, is_last, has_line_end) =
            (block.len(), block.is_last, whole_lines(block.bytes) > 0);
        let mut body = self.plan.body.clone();
        let pieces = body.parse(&block, context, pieces);
        for piece in pieces.iter().filter(|piece| piece.extent.smallest <= piece.extent.largest) {
            context.assigner.cover(piece.extent.largest + 1, piece.extent.smallest == 0);
        }
        let mut consumed = 0;
        for piece in pieces {
            if let Some(seen) = piece.tally.seen(Sighting::Deletion)
                && context.refuses_deletions
            {
                return Err(Error::Deletion { place: self.place(self.position + seen.first) });
            }
            self.assign_pending(piece, &mut context.assigner)?;
            self.check_counts(piece, counts, &context.assigner)?;
            self.tally.add(&piece.tally, self.position);
            self.position += u64::from(piece.position);
            if let Some(reason) = piece.fault.take() {
                return Err(self.malformed(reason));
            }
            take(piece);
            consumed += piece.consumed;
        }
        self.plan.body = body;
        self.feed.consume(consumed);
        self.drop_settled_doubts();
        if is_last {
            self.check_end(length - consumed)?;
        } else if consumed > 0 {
            self.block_bytes = BLOCK_BYTES.min(2 * self.block_bytes);
        } else if self.block_bytes < limits::LINE_BYTES {
            self.block_bytes *= 2;
        } else if has_line_end {
            return Err(self.malformed(UNCLOSED_QUOTE.into()));
        } else {
            return Err(self.malformed(detect::line_too_long()));
        }
        Ok(is_last)
    }

    /// Counts the names without ids in the rest of the input. It stops early at a fault, which a
    /// run with enough memory will report.
    pub fn count_names(
        &mut self,
        context: &Context,
        pieces: &mut Vec<Piece>,
        census: &mut Census,
    ) -> Result<(), Error> {
        loop {
            let block = self.feed.peek(self.block_bytes)?;
            let (is_last, mut consumed) = (block.is_last, 0);
            for piece in self.plan.body.parse(&block, context, pieces) {
                for &pending in &piece.pending {
                    census.add(piece.key(pending), context.assigner.labels.held_side(pending.side));
                }
                if piece.fault.is_some() {
                    return Ok(());
                }
                consumed += piece.consumed;
            }
            self.feed.consume(consumed);
            if is_last || consumed == 0 && self.block_bytes >= limits::LINE_BYTES {
                return Ok(());
            }
            self.block_bytes *= if consumed == 0 { 2 } else { 1 };
        }
    }

    /// Stops looking for what has been found, which lets the fast path take more rows.
    fn drop_settled_doubts(&mut self) {
        if let (Some(roles), true) =
            (self.plan.body.roles_mut(), self.tally.has(Sighting::IgnoredOther))
        {
            roles.watched = None;
        }
        if let (Body::Rows(shape), true) =
            (&mut self.plan.body, self.tally.has(Sighting::ThirdName))
        {
            shape.expects_pairs = false;
        }
    }

    fn assign_pending(&mut self, piece: &mut Piece, assigner: &mut Assigner) -> Result<(), Error> {
        for index in 0..piece.pending.len() {
            let pending = piece.pending[index];
            let (key, position) = (piece.key(pending), self.position + u64::from(pending.position));
            let was_numeric = !assigner.is_literal();
            let id = assigner
                .assign(key, pending.side)
                .map_err(|refusal| refused(refusal, key, self.place(position)))?;
            if was_numeric && assigner.is_literal() {
                let name = excerpt(&*key.written());
                let text = format!("line {position} has the name {name}, after only numbers");
                self.plan.notes.push(Note::info(self.feed.name(), text));
            }
            piece.settle(pending, id);
        }
        piece.sweep();
        Ok(())
    }

    fn check_counts(
        &self,
        piece: &Piece,
        counts: &mut CountGuard,
        assigner: &Assigner,
    ) -> Result<(), Error> {
        let Some(seen) = piece.tally.seen(Sighting::Multiple) else { return Ok(()) };
        let Some(update) = counts.overflowing(&piece.updates) else { return Ok(()) };
        let [u, v] = [update.u, update.v].map(|id| {
            excerpt(assigner.labels.name(id).map(|name| name.to_string()).unwrap_or_default())
        });
        let reason = format!(
            "from here on, the signs may take the count of the edge {u} {v} past {MOST_COUNT}; \
             if they are values, give --weight-column or --sign-column none instead"
        );
        Err(Error::Malformed { place: self.place(self.position + seen.first), reason })
    }

    /// Sets what was read against what the header promised, and writes the closing notes.
    fn check_end(&mut self, leftover_bytes: usize) -> Result<(), Error> {
        if leftover_bytes > 0 {
            return Err(self.malformed(format!(
                "the stream is cut off {leftover_bytes} bytes into a record of {}, and ends at \
                 byte {}",
                binary::RECORD_BYTES,
                self.position + leftover_bytes as u64
            )));
        }
        if let Some(read) =
            self.tally.seen(Sighting::Read).filter(|_| self.tally.has(Sighting::Add))
        {
            self.position = read.first;
            let reason = "the sign `r` inserts in Debezium's logs, but beside `a` or `i` it may mean \
                          \"remove\"; write `d` for a deletion";
            return Err(self.malformed(reason.into()));
        }
        // The position is one line past the text.
        self.position -= u64::from(!matches!(self.plan.body, Body::Binary(_)) && self.position > 1);
        let warning =
            self.plan.check_counts(&self.tally).map_err(|reason| self.malformed(reason))?;
        let name = self.feed.name();
        let closing = closing_notes(name, &self.plan, &self.tally);
        self.plan.notes.extend(warning.map(|text| Note::warning(WarningKind::Count, name, text)));
        self.plan.notes.extend(closing);
        Ok(())
    }

    pub fn place(&self, position: u64) -> Place {
        match self.plan.body {
            Body::Binary(_) => Place::at_byte(self.feed.name(), position),
            Body::Columns(_) => Place::at_row(self.feed.name(), position),
            _ => Place::at_line(self.feed.name(), position),
        }
    }

    fn malformed(&self, reason: String) -> Error {
        Error::Malformed { place: self.place(self.position), reason }
    }
}

fn refused(refusal: Refusal, key: Key<'_>, place: Place) -> Error {
    let name = match key {
        Key::Number(..) => key.written().into_owned(),
        Key::Text(text) => excerpt(text),
    };
    match refusal {
        Refusal::Unknown => Error::UnknownName { place, name },
        Refusal::Vertices(limit) => Error::VertexLimit { place, name, limit },
        Refusal::Memory(limit) => Error::NameMemory { place, limit, budget: None },
        Refusal::TextAfterMerge => Error::Malformed {
            place,
            reason: format!(
                "{name} is the first name that is not a number, and spellings such as `007` and \
                 `7` were one vertex until here; to keep them apart, move this line to the top or \
                 give a --vertex-list"
            ),
        },
    }
}

//! One open input, read block by block.

use std::sync::Arc;

use sketch_primitives::Update;

use crate::detect::{self, Plan};
use crate::error::excerpt;
use crate::input::{Buffer, Meter, Opener};
use crate::labels::{Assigner, Key, Refusal};
use crate::parse::{Body, Piece, Tally, UNCLOSED_QUOTE, binary};
use crate::{Error, Format, Note, Place, ReadOptions, limits};

/// Large enough to share among threads, small enough to stay in the second-level cache.
const BLOCK_BYTES: usize = 512 << 10;
/// Most names are new at first and wait in a list, so blocks start small and double.
const FIRST_BLOCK_BYTES: usize = 64 << 10;

pub(super) struct OpenFile {
    pub buffer: Buffer,
    pub meter: Arc<Meter>,
    pub plan: Plan,
    pub tally: Tally,
    /// The line, or in binary data the offset, at which the next block starts.
    position: u64,
    block_bytes: usize,
}

impl OpenFile {
    pub fn open(opener: &mut Opener, options: &ReadOptions) -> Result<Self, Error> {
        let (reader, meter) = opener.open()?;
        let mut buffer = Buffer::new(opener.name(), reader);
        let plan = detect::plan(&mut buffer, opener.size(), options)?;
        buffer.consume(plan.header_bytes);
        let position = match plan.body {
            Body::Binary(_) => binary::HEADER_BYTES as u64,
            _ => plan.first_line,
        };
        let block_bytes = FIRST_BLOCK_BYTES;
        Ok(Self { buffer, meter, plan, tally: Tally::default(), position, block_bytes })
    }

    /// Appends the next block's updates to `batch`, and returns whether the input has ended.
    pub fn read_block(
        &mut self,
        assigner: &mut Assigner,
        pieces: &mut Vec<Piece>,
        batch: &mut Vec<Update>,
    ) -> Result<bool, Error> {
        let (block, is_last) = self.buffer.peek(self.block_bytes)?;
        let (block_length, has_line_end) = (block.len(), crate::parse::whole_lines(block) > 0);
        let pieces = self.plan.body.parse(block, is_last, assigner, pieces);
        for piece in pieces.iter().filter(|piece| piece.extent.smallest <= piece.extent.largest) {
            assigner.cover(piece.extent.largest + 1, piece.extent.smallest == 0);
        }
        let mut consumed = 0;
        for piece in pieces {
            if let Some(position) = piece.first_deletion.filter(|_| assigner.refuses_deletions) {
                let place = self.place(self.position + u64::from(position));
                return Err(Error::Deletion { place });
            }
            self.assign_pending(piece, assigner)?;
            self.position += u64::from(piece.position);
            if let Some(reason) = piece.fault.take() {
                return Err(self.malformed(reason));
            }
            batch.extend_from_slice(&piece.updates);
            self.tally.add(&piece.tally);
            consumed += piece.consumed;
        }
        self.buffer.consume(consumed);
        if let (Body::Rows(shape), true) = (&mut self.plan.body, self.tally.has_other) {
            shape.watched = None;
        }
        if is_last {
            self.check_end(block_length - consumed)?;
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

    fn assign_pending(&mut self, piece: &mut Piece, assigner: &mut Assigner) -> Result<(), Error> {
        for index in 0..piece.pending.len() {
            let pending = piece.pending[index];
            let key = piece.key(pending);
            let was_numeric = !assigner.is_literal();
            let id = assigner.assign(key, pending.side).map_err(|refusal| {
                refused(refusal, key, self.place(self.position + u64::from(pending.position)))
            })?;
            if was_numeric && assigner.is_literal() {
                let line = self.position + u64::from(pending.position);
                let name = excerpt(&*key.written());
                let text = format!("line {line} has the name {name}, after only numbers");
                self.plan.notes.push(Note::info(&self.buffer.name, text));
            }
            piece.settle(pending, id);
        }
        piece.sweep();
        Ok(())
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
        // The position is one line past the text.
        self.position -= u64::from(self.plan.format != Format::ZeppelinBinary && self.position > 1);
        let warning =
            self.plan.check_counts(&self.tally).map_err(|reason| self.malformed(reason))?;
        let name = &self.buffer.name;
        let notes = &mut self.plan.notes;
        notes.extend(warning.map(|text| Note::warning(name, text)));
        if let Body::Rows(shape) = &self.plan.body
            && let (Some(index), true) = (shape.watched, self.tally.has_minus)
        {
            let column = index + 1;
            let text = format!(
                "column {column} holds only +1 and -1, or other signs, and was ignored; \
                 to read it as insertions and deletions, give --sign-column {column}"
            );
            notes.push(Note::info(name, text));
        }
        if self.tally.is_recoded {
            let text = "some names are not UTF-8 and were read as Windows-1252; \
                        if they look wrong, give --encoding";
            notes.push(Note::info(name, text));
        }
        if let count @ 1.. = self.tally.repeated_headers {
            notes.push(Note::info(name, format!("skipped {count} repeats of the header row")));
        }
        Ok(())
    }

    fn place(&self, position: u64) -> Place {
        match self.plan.body {
            Body::Binary(_) => Place::at_byte(&self.buffer.name, position),
            _ => Place::at_line(&self.buffer.name, position),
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
        Refusal::Memory(limit) => Error::NameMemory { place, limit },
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

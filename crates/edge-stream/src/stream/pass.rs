//! One pass: from input to input, and block to block.

use sketch_primitives::Update;

use super::file::OpenFile;
use super::remarks::{loop_warning, twin_warning};
use super::{EdgeStream, InputInfo};
use crate::labels::{Census, Unknown};
use crate::parse::{Piece, Tally};
use crate::{Error, Note, WarningKind};

/// A batch is complete once it has this many updates. One block can take it to twice as many.
const BATCH_UPDATES: usize = 128 << 10;

/// A sum over the updates that tells a table with other rows from the same one in another order.
fn fingerprint(piece: &Piece) -> u64 {
    let terms = piece.updates.iter().map(|&Update { u, v, delta }| {
        u64::from(u.wrapping_add(0x9e37_79b9) ^ delta as u32) * u64::from(v ^ 0x85eb_ca6b)
    });
    terms.fold(piece.tally.updates, u64::wrapping_add)
}

impl EdgeStream {
    /// After [`Error::NameMemory`], an estimate of a `name_memory` that will do, with a margin. It
    /// reads the rest of the pass, from a pipe too, and stores no more names.
    ///
    /// # Errors
    /// If an input is unreadable.
    pub fn estimate_name_memory(&mut self) -> Result<u64, Error> {
        let mut census = Census::default();
        self.has_failed = true;
        for opener in &mut self.openers[self.index..] {
            let next = || OpenFile::open(opener, &self.options, &mut self.pass.precedent);
            let mut file = self.file.take().map_or_else(next, Ok)?;
            file.count_names(&self.context, &mut self.pieces, &mut census)?;
        }
        Ok(census.bytes_with(self.labels()))
    }

    pub(super) fn fill_batch(
        &mut self,
        batch: &mut Vec<Update>,
        mut weights: Option<&mut Vec<i64>>,
    ) -> Result<bool, Error> {
        batch.clear();
        weights.iter_mut().for_each(|weights| weights.clear());
        while batch.len() < BATCH_UPDATES && self.index < self.openers.len() && !self.has_failed {
            let outcome = self.read_block(batch, weights.as_deref_mut());
            if let Err(error) = outcome.and_then(|()| self.check_scale()) {
                batch.clear();
                weights.iter_mut().for_each(|weights| weights.clear());
                self.has_failed = true;
                // The same bytes were fine before.
                let was_read = self.openers.get(self.index).filter(|opener| opener.was_read());
                let changed = was_read.filter(|_| !matches!(error, Error::Io { .. }));
                return Err(changed.map_or(error, |opener| opener.changed()));
            }
        }
        Ok(!batch.is_empty())
    }

    /// Reads to the end, for what the reading leaves behind.
    pub(super) fn finish_pass(&mut self) -> Result<(), Error> {
        let mut batch = Vec::new();
        while self.fill_batch(&mut batch, None)? {}
        Ok(())
    }

    /// The totals of this pass so far.
    pub(super) fn tally(&self) -> Tally {
        let mut tally = self.pass.tally;
        self.file.iter().for_each(|file| tally.add(&file.tally, 0));
        tally
    }

    /// Zip and Parquet read some bytes twice.
    pub(super) fn bytes_read(&self, file: &OpenFile) -> u64 {
        file.meter.bytes().min(self.openers[self.index].size().unwrap_or(u64::MAX))
    }

    pub(super) fn adopt(&mut self, mut file: OpenFile) -> Result<(), Error> {
        let name = file.feed.name().to_owned();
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
            let input = InputInfo { name, format, compression, table: file.plan.table.clone() };
            self.check_fellow_part(&input)?;
            self.inputs.push(input);
        }
        self.buffer_bytes = self.buffer_bytes.max(file.plan.buffer_bytes);
        file.plan.notes.drain(..).for_each(|note| note.join(&mut self.notes));
        self.file = Some(file);
        Ok(())
    }

    /// The parts of a folder are one table, so a file with other ends, such as a table of nodes, is
    /// not one of them.
    fn check_fellow_part(&self, input: &InputInfo) -> Result<(), Error> {
        let Some(folder) = &self.openers[self.index].folder else { return Ok(()) };
        let ends = |input: &InputInfo| {
            let [u, v] = input.table.clone()?.ends;
            Some((u.name?, v.name?))
        };
        let parts = self.inputs.iter().zip(&self.openers).rev();
        let mut parts = parts.take_while(|(_, opener)| opener.folder.as_ref() == Some(folder));
        let Some(ours) = ends(input) else { return Ok(()) };
        match parts.find_map(|(other, _)| Some((other, ends(other)?))) {
            Some((other, theirs)) if theirs != ours => {
                let reason = format!(
                    "{} and {} have different columns for the ends; list the files that you mean",
                    other.name, input.name
                );
                Err(Error::Ambiguous { input: folder.clone(), reason })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn read_block(
        &mut self,
        batch: &mut Vec<Update>,
        mut weights: Option<&mut Vec<i64>>,
    ) -> Result<(), Error> {
        let Some(file) = &mut self.file else {
            let opener = &mut self.openers[self.index];
            let file = OpenFile::open(opener, &self.options, &mut self.pass.precedent)?;
            return self.adopt(file);
        };
        let start = batch.len();
        let is_summed = file.plan.is_columnar() && self.openers[self.index].can_reopen();
        let take = |piece: &Piece| {
            batch.extend_from_slice(&piece.updates);
            if let Some(weights) = &mut weights {
                weights.extend(piece.weights.iter().map(|weight| weight.units));
            }
            self.texts.take(piece);
            if is_summed {
                self.pass.fingerprint = self.pass.fingerprint.wrapping_add(fingerprint(piece));
            }
        };
        let is_last =
            file.read_block(&mut self.context, &mut self.pass.counts, &mut self.pieces, take)?;
        if self.final_bound.is_some_and(|bound| bound != self.id_bound()) {
            return Err(self.openers[self.index].changed());
        }
        let assigner = &self.context.assigner;
        if let (Some(table), Some(update)) = (&mut self.inputs[self.index].table, batch.get(start))
            && table.first_edge.is_none()
            && assigner.unknown != Unknown::Skip
        {
            let name =
                |id| assigner.labels.name(id).map(|name| name.to_string()).unwrap_or_default();
            table.first_edge = Some([update.u, update.v].map(name));
        }
        self.file.take_if(|_| is_last).map_or(Ok(()), |file| self.close(file))
    }

    fn close(&mut self, mut file: OpenFile) -> Result<(), Error> {
        let opener = &mut self.openers[self.index];
        opener.finish(&file.meter, std::mem::take(&mut self.pass.fingerprint))?;
        let mut notes = std::mem::take(&mut file.plan.notes);
        if opener.has_changed() {
            let text = "it grew or changed while it was read, so the result may lack its last \
                        updates or hold half of a line; run again once it is complete";
            notes.push(Note::warning(WarningKind::Changed, opener.name(), text));
        }
        self.pass.tally.add(&file.tally, 0);
        self.pass.bytes += opener.size().unwrap_or(file.meter.bytes());
        self.index += 1;
        if self.index == self.openers.len() {
            let is_first_pass = self.final_bound.replace(self.id_bound()).is_none();
            self.pieces = Vec::new();
            let (first, assigner) = (&self.inputs[0], &self.context.assigner);
            let input = self.openers[0].folder.as_ref().unwrap_or(&first.name);
            if assigner.is_merged() && assigner.unknown == Unknown::Add {
                let text = "spellings of one number, such as `007` and `7`, are one vertex";
                notes.push(Note::info(input, text));
            }
            if is_first_pass && assigner.unknown == Unknown::Add {
                notes.extend(twin_warning(input, &assigner.labels));
            }
            notes.extend(loop_warning(input, first.format, &self.pass.tally));
            notes.extend(self.rounding_note(input));
        }
        notes.into_iter().for_each(|note| note.join(&mut self.notes));
        Ok(())
    }
}

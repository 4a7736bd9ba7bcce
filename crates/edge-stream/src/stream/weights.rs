//! The stream's weights: their scale, and the texts that the scale does not give back.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use sketch_primitives::Update;
use tempfile::SpooledTempFile;

use super::EdgeStream;
use crate::parse::{Piece, Sighting};
use crate::weight::{Unseen, Weigher};
use crate::{Error, Note, WarningKind, WeightScale};

/// Texts beyond this go to a temporary file.
const SPOOL_BYTES: usize = 256 << 10;

/// A pair, smaller id first, and its weight.
type Edge = (u32, u32, i64);

fn edge(u: u32, v: u32, units: i64) -> Edge {
    (u.min(v), u.max(v), units)
}

/// Where the texts of weights go that are rounded, or spelled unlike the others.
#[derive(Default)]
pub(super) enum Texts {
    /// Nowhere, since the input can be read again.
    #[default]
    Dropped,
    /// A pipe's are all kept, as its edge and then a line. An error is kept for whoever asks.
    Spooled(io::Result<BufWriter<SpooledTempFile>>),
    Wanted(HashMap<Edge, Option<String>>),
}

impl Texts {
    pub fn spool() -> Self {
        Self::Spooled(Ok(BufWriter::with_capacity(64 << 10, SpooledTempFile::new(SPOOL_BYTES))))
    }

    pub fn take(&mut self, piece: &Piece) {
        for (update, units, text) in piece.weight_texts().filter(|(update, ..)| update.delta > 0) {
            let edge = edge(update.u, update.v, units);
            match self {
                Self::Wanted(wanted) => fill(wanted, edge, text),
                Self::Spooled(Ok(file)) => {
                    let parts: [&[u8]; 5] = [
                        &edge.0.to_le_bytes(),
                        &edge.1.to_le_bytes(),
                        &units.to_le_bytes(),
                        text,
                        b"\n",
                    ];
                    if let Err(cause) = parts.into_iter().try_for_each(|part| file.write_all(part))
                    {
                        *self = Self::Spooled(Err(cause));
                    }
                }
                Self::Dropped | Self::Spooled(Err(_)) => return,
            }
        }
    }
}

fn fill(wanted: &mut HashMap<Edge, Option<String>>, edge: Edge, text: &[u8]) {
    if let Some(slot) = wanted.get_mut(&edge) {
        slot.get_or_insert_with(|| String::from_utf8_lossy(text).replace(',', "."));
    }
}

fn search(
    spool: &mut BufWriter<SpooledTempFile>,
    wanted: &mut HashMap<Edge, Option<String>>,
) -> io::Result<()> {
    spool.rewind()?;
    let mut reader = BufReader::with_capacity(64 << 10, spool.get_mut());
    let (mut u, mut v, mut units, mut text) = ([0; 4], [0; 4], [0; 8], Vec::new());
    while !reader.fill_buf()?.is_empty() {
        [&mut u[..], &mut v, &mut units]
            .into_iter()
            .try_for_each(|part| reader.read_exact(part))?;
        text.clear();
        reader.read_until(b'\n', &mut text)?;
        let edge = (u32::from_le_bytes(u), u32::from_le_bytes(v), i64::from_le_bytes(units));
        fill(wanted, edge, text.trim_ascii_end());
    }
    Ok(())
}

impl EdgeStream {
    /// As [`next_batch`](Self::next_batch), with a weight for each update, in units of the
    /// [scale](Self::weight_scale). There are none unless the options ask for weights.
    ///
    /// # Errors
    /// As for `next_batch`. After [`Error::WeightsRescaled`], rewind and start again.
    pub fn next_weighted_batch(
        &mut self,
        batch: &mut Vec<Update>,
        weights: &mut Vec<i64>,
    ) -> Result<bool, Error> {
        self.fill_batch(batch, Some(weights))
    }

    /// The unit of the weights. It is chosen at the start, and changes only with
    /// [`Error::WeightsRescaled`].
    #[must_use]
    pub fn weight_scale(&self) -> WeightScale {
        self.context.weigher.unwrap_or_default().scale
    }

    /// Whether this pass has rounded a weight to the scale.
    #[must_use]
    pub fn has_rounded_weights(&self) -> bool {
        self.tally().has(Sighting::Rounded)
    }

    /// The weights of some edges as the input wrote them, but with a point for a decimal comma.
    /// Call it after a complete pass, with each edge's ends and units.
    ///
    /// If some weights were rounded, or spelled unlike the rest, a file is read once more. A pipe
    /// has kept those texts in a temporary file.
    ///
    /// # Errors
    /// If that read fails.
    pub fn written_weights(&mut self, edges: &[(u32, u32, i64)]) -> Result<Vec<String>, Error> {
        let weigher = self.context.weigher.unwrap_or_default();
        let mut wanted = HashMap::new();
        if self.tally().has(Sighting::OwnSpelling) {
            wanted.extend(edges.iter().map(|&(u, v, units)| (edge(u, v, units), None)));
            if let Texts::Spooled(spool) = &mut self.texts {
                let spool = spool.as_mut().map_err(|cause| io::Error::other(cause.to_string()));
                let outcome = spool.and_then(|spool| search(spool, &mut wanted));
                outcome.map_err(|cause| Error::io("the temporary copy of the weights", cause))?;
            } else {
                self.rewind()?;
                self.texts = Texts::Wanted(wanted);
                self.context.weigher = Some(weigher.keeping_texts());
                let outcome = self.finish_pass();
                self.context.weigher = Some(weigher);
                wanted = match std::mem::take(&mut self.texts) {
                    Texts::Wanted(found) => outcome.map(|()| found)?,
                    _ => HashMap::new(),
                };
            }
        }
        let text = |&(u, v, units): &Edge| {
            wanted.get(&edge(u, v, units)).cloned().flatten().unwrap_or_else(|| weigher.text(units))
        };
        Ok(edges.iter().map(text).collect())
    }

    fn needs_new_scale(&self) -> bool {
        self.context.weigher.is_some_and(|weigher| {
            let tally = self.tally();
            let is_too_fine = tally.has(Sighting::Rounded) && !weigher.rounds;
            weigher.is_provisional && (tally.has(Sighting::Oversized) || is_too_fine)
        })
    }

    /// If a weight has not fitted a provisional scale, reads on to find one that fits them all.
    pub(super) fn check_scale(&mut self) -> Result<(), Error> {
        if !self.needs_new_scale() {
            return Ok(());
        }
        let input = self.inputs.last().map(|input| input.name.clone()).unwrap_or_default();
        while self.index < self.openers.len() {
            self.read_block(&mut Vec::new(), None)?;
        }
        self.context.weigher = Some(Weigher::new(&self.tally().spread, Unseen::Nothing, None));
        Err(Error::WeightsRescaled { input })
    }

    /// Says how finely the weights of a complete pass were read, if any was rounded.
    pub(super) fn rounding_note(&self, input: &str) -> Option<Note> {
        let tally = self.pass.tally;
        if self.needs_new_scale() {
            return None;
        }
        let (count, scale) = (tally.seen(Sighting::Rounded)?.count, self.weight_scale());
        let text =
            format!("weights are solved to the nearest {}, which rounds {count}", scale.text(1));
        let is_lossy = tally.has(Sighting::RoundedToZero) || tally.spread.is_coarse(scale);
        Some(if is_lossy && self.options.weight_decimals.is_none() {
            let text = text + ", some by much; --weight-decimals sets the precision";
            Note::warning(WarningKind::Weights, input, text)
        } else {
            Note::info(input, text)
        })
    }
}

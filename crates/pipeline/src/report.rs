//! A result in the input's own names.

use std::io::{self, Write};

use edge_stream::{Labels, MatchingStyle, Name, Side};
use matching::{Edge, Outcome, Warning};

use crate::{Error, Output, Reading, certificate};

/// A matching, with the names of its vertices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The matching by ids, and what is known about how good it is.
    pub outcome: Outcome,
    /// The names of the ids.
    pub labels: Labels,
    /// What was found out about the input. It is empty for a saved sketch.
    pub reading: Reading,
    /// Whether the observer stopped the job before its last pass.
    pub was_stopped: bool,
    /// Whether the input has changed since, so that this is a result for the old one. Only that of
    /// [`Event::LastResult`](crate::Event::LastResult) can be.
    pub is_stale: bool,
}

impl Report {
    pub(crate) fn new(outcome: Outcome, labels: Labels, reading: Reading) -> Self {
        Self { outcome, labels, reading, was_stopped: false, is_stale: false }
    }

    /// The matching by names. In a bipartite graph the left vertex comes first.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (Name<'_>, Name<'_>)> {
        self.outcome.edges.iter().map(|&edge| self.names(edge))
    }

    /// Every warning as a sentence: the doubts about how the input was read, and then
    /// [those about the graph](Self::warnings).
    #[must_use]
    pub fn all_warnings(&self) -> Vec<String> {
        const STALE: &str = "this result is for the input as it was before it changed";
        let doubts = self.reading.notes.iter().filter(|note| note.is_warning());
        let stale = self.is_stale.then(|| STALE.to_owned());
        stale.into_iter().chain(doubts.map(ToString::to_string)).chain(self.warnings()).collect()
    }

    /// What was odd about the graph, each as a sentence in the input's names.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        let describe = |warning: &Warning| match *warning {
            Warning::OverDeleted { pairs, example, .. } => {
                let (u, v) = self.names(example);
                let mut text = format!("the pair {u} {v} is deleted more often than inserted");
                if pairs > 1 {
                    text += &format!(", as are at least {} more", pairs - 1);
                }
                text + "; such a pair is not an edge"
            }
            Warning::TooManyRepeats => format!("{warning} with --max-multiplicity"),
            _ => warning.to_string(),
        };
        self.outcome.warnings.iter().map(describe).collect()
    }

    /// Writes the matching, a pair a line.
    ///
    /// # Errors
    /// If `output` fails.
    pub fn write_matching(&self, output: impl Write, style: MatchingStyle) -> io::Result<()> {
        let pairs = self.outcome.edges.iter().map(|edge| edge.ends());
        edge_stream::write_matching(output, pairs, &self.labels, style)
    }

    /// Saves the proof that the matching is maximum, and returns whether there is one.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_certificate(&self, output: &Output) -> Result<bool, Error> {
        if self.has_certificate() {
            output.write(|file| self.write_certificate(file).map(drop))?;
        }
        Ok(self.has_certificate())
    }

    /// Writes the proof as JSON, and returns whether there is one.
    ///
    /// # Errors
    /// If `output` fails.
    pub fn write_certificate(&self, mut output: impl Write) -> io::Result<bool> {
        if let Some(proof) = &self.outcome.certificate {
            certificate::write(&mut output, proof.barrier(), proof.parts(), &self.labels)?;
        }
        Ok(self.has_certificate())
    }

    /// Whether there is a proof to write.
    #[must_use]
    pub fn has_certificate(&self) -> bool {
        self.outcome.certificate.is_some()
    }

    fn names(&self, edge: Edge) -> (Name<'_>, Name<'_>) {
        let name = |id| self.labels.name(id).unwrap_or(Name::Number(u64::from(id)));
        match edge.ends() {
            (u, v) if self.labels.side(u) == Some(Side::Right) => (name(v), name(u)),
            (u, v) => (name(u), name(v)),
        }
    }
}

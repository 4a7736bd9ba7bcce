//! A result in the input's own names.

use std::borrow::Cow;
use std::io::{self, Write};

use edge_stream::{Labels, MatchingStyle, Name, Side};
use matching::{Edge, Outcome, Warning, Weighted};

use crate::{Error, Output, Reading, Weight, Weights, certificate};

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
    /// Empty if the job could not look them up.
    pub(crate) written_weights: Vec<String>,
}

impl Report {
    pub(crate) fn new(outcome: Outcome, labels: Labels, reading: Reading) -> Self {
        Self {
            outcome,
            labels,
            reading,
            was_stopped: false,
            is_stale: false,
            written_weights: Vec::new(),
        }
    }

    /// The matching by names. In a bipartite graph the left vertex comes first.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (Name<'_>, Name<'_>)> {
        self.outcome.edges.iter().map(|&edge| self.names(edge))
    }

    /// The weights of a weighted run, at the precision that it was solved in.
    #[must_use]
    pub fn weights(&self) -> Option<Weights> {
        let (weighted, scale) = self.outcome.weighted.as_ref().zip(self.reading.weight_scale)?;
        let are_integers = !self.reading.can_rewind
            && self.written_weights().all(|written| written.parse::<i64>().is_ok());
        let weight = |units| Weight::new(units, scale).among_integers(are_integers);
        Some(Weights {
            each: weighted.weights.iter().map(|&units| weight(units.into())).collect(),
            total: weight(weighted.weight),
            bound: weight(weighted.weight_bound),
        })
    }

    /// The weight of each pair as the input wrote it, or nothing for a run without weights. A run
    /// that was cut short gives them at the precision that it was solved in.
    pub fn written_weights(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let units = self.outcome.weighted.iter().flat_map(|weighted| &weighted.weights);
        units.enumerate().filter_map(|(index, &units)| match self.written_weights.get(index) {
            Some(written) => Some(written.into()),
            None => Some(self.reading.weight_scale?.text(units.into()).into()),
        })
    }

    /// Every warning as a sentence: the doubts about how the input was read, and then
    /// [those about the graph](Self::warnings).
    #[must_use]
    pub fn all_warnings(&self) -> Vec<String> {
        const STALE: &str = "this result is for the input as it was before it changed";
        let stale = self.is_stale.then(|| STALE.to_owned());
        stale.into_iter().chain(self.reading.warnings()).chain(self.warnings()).collect()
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

    /// Writes the matching, a pair a line, with its weight if it has one.
    ///
    /// # Errors
    /// If `output` fails.
    pub fn write_matching(&self, output: impl Write, style: MatchingStyle) -> io::Result<()> {
        let pairs = self.outcome.edges.iter().map(|edge| edge.ends());
        if self.outcome.weighted.is_none() {
            return edge_stream::write_matching(output, pairs, &self.labels, style);
        }
        let rows = pairs.zip(self.written_weights()).map(|((u, v), weight)| (u, v, weight));
        edge_stream::write_weighted_matching(output, rows, &self.labels, style)
    }

    /// Saves the proof that the matching is best, and returns whether there is one.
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
            certificate::write_barrier(&mut output, proof, &self.labels)?;
        } else if let Some(Weighted { objective, certificate: Some(proof), .. }) =
            &self.outcome.weighted
        {
            let decimals = self.reading.weight_scale.map_or(0, |scale| scale.decimals());
            certificate::write_duals(&mut output, proof, *objective, decimals, &self.labels)?;
        }
        Ok(self.has_certificate())
    }

    /// Whether there is a proof to write.
    #[must_use]
    pub fn has_certificate(&self) -> bool {
        let has_duals = |weighted: &Weighted| weighted.certificate.is_some();
        self.outcome.certificate.is_some() || self.outcome.weighted.as_ref().is_some_and(has_duals)
    }

    fn names(&self, edge: Edge) -> (Name<'_>, Name<'_>) {
        let name = |id| self.labels.name(id).unwrap_or(Name::Number(u64::from(id)));
        match edge.ends() {
            (u, v) if self.labels.side(u) == Some(Side::Right) => (name(v), name(u)),
            (u, v) => (name(u), name(v)),
        }
    }
}

//! The loop of passes, with or without weights, wherever the stream is read.

use edge_stream::Labels;
use matching::{Outcome, Warning};

use crate::{Error, Event, Observer, Reading, Report};

/// How many passes a job may make. It stops sooner once the matching is proved best.
///
/// A read that only counts the vertices is not a pass, nor is one that has to be made again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PassLimit {
    /// This many, and at least one.
    AtMost(u32),
    /// As many as the proof takes.
    UntilExact,
}

impl PassLimit {
    /// A single pass, which works on a pipe too.
    pub const ONE: Self = Self::AtMost(1);

    pub(crate) fn is_reached_by(self, passes: u32) -> bool {
        matches!(self, Self::AtMost(limit) if passes >= limit)
    }
}

/// A job that can go over its stream again and again, on this machine or on many.
pub trait Replay {
    /// Reads the whole stream once more, and returns the best result so far.
    ///
    /// # Errors
    /// Any that ends the job. [`Error::Stopped`] asks for the result of the passes before.
    fn pass(&mut self) -> Result<Outcome, Error>;

    /// The weights of the final result as the input wrote them, or none if they are not known.
    ///
    /// # Errors
    /// If the input must be read for them, and cannot be.
    fn written_weights(&mut self, _: &Outcome) -> Result<Vec<String>, Error> {
        Ok(Vec::new())
    }

    /// Ends the job, with the names of the ids and what the first pass found out about the input.
    fn finish(self) -> (Labels, Reading);
}

/// Makes passes until the result is exact, the limit is reached or the observer stops the job. A
/// weighted job also ends, with a warning, when its passes stall.
///
/// Unless the limit is one pass, the observer hears [`Event::PassEnded`] after each.
///
/// # Errors
/// Those of [`Replay::pass`]. If a pass had ended before, the observer is given its result first,
/// as [`Event::LastResult`].
pub fn make_passes(
    mut job: impl Replay,
    limit: PassLimit,
    observer: Observer<'_>,
) -> Result<Report, Error> {
    let mut best = job.pass()?;
    let cut = loop {
        let is_stopped = !limit.is_reached_by(1) && observer(Event::PassEnded(&best)).is_break();
        if best.exact || is_stuck(&best) || limit.is_reached_by(best.passes) {
            break None;
        }
        match if is_stopped { Err(Error::Stopped) } else { job.pass() } {
            Ok(outcome) => best = outcome,
            Err(error) => break Some(error),
        }
    };
    let written_weights = cut.map_or_else(|| job.written_weights(&best), Err);
    let (labels, reading) = job.finish();
    let mut report = Report::new(best, labels, reading);
    match written_weights {
        Ok(weights) => report.written_weights = weights,
        Err(Error::Stopped) => report.was_stopped = true,
        Err(error) => {
            report.is_stale = error.is_change_of_input();
            let _ = observer(Event::LastResult(&report));
            return Err(error);
        }
    }
    Ok(report)
}

/// Stalled passes without weights still finish in the end. Weighted ones may not.
fn is_stuck(outcome: &Outcome) -> bool {
    let is_stall = |warning: &Warning| matches!(warning, Warning::Stalled { .. });
    outcome.weighted.is_some() && outcome.warnings.iter().any(is_stall)
}

//! From files to a matching, in one pass or several.

use std::cell::RefCell;

use edge_stream::{Labels, Source};
use matching::{Outcome, Passes, Sketch, Warning, WeightedPasses};

use crate::reader::{Reader, WINDOW_BYTES};
use crate::{Error, Event, Observer, Options, PassLimit, Reading, Replay, Report};
use crate::{first_pass, make_passes, names, weighted};

/// Finds a matching in the graph that `sources`, read one after another, end in.
///
/// # Errors
/// If the input is refused or changes between passes, a pipe would have to be read twice, no plan
/// fits the budget or the machine, or the observer stops the first pass. With an objective, also
/// for a setting that only a sketch has.
pub fn run(
    sources: Vec<Source>,
    options: &Options,
    limit: PassLimit,
    observer: Observer<'_>,
) -> Result<Report, Error> {
    options.checked_objective()?;
    // The reader and the loop both tell of events, though never at once.
    let observer = RefCell::new(observer);
    let tell = |event: Event<'_>| observer.borrow_mut()(event);
    let (mut for_reader, mut for_loop) = (tell, tell);
    let reader = first_pass::open(sources, options, &mut for_reader)?;
    let is_single = limit.is_reached_by(1);
    if !is_single && !reader.stream.can_rewind() {
        return Err(Error::NotReplayable);
    }
    let job = LocalJob { reader, options, is_single, solver: None, reading: Reading::default() };
    make_passes(job, limit, &mut for_loop)
}

/// A job whose stream is read in this process.
struct LocalJob<'a> {
    reader: Reader<'a>,
    options: &'a Options,
    is_single: bool,
    /// The first pass makes it.
    solver: Option<Solver>,
    reading: Reading,
}

/// What the stream is read into.
enum Solver {
    Single(Box<Sketch>),
    Several(Box<Passes>),
    Weighted(Box<WeightedPasses>),
}

impl Replay for LocalJob<'_> {
    fn pass(&mut self) -> Result<Outcome, Error> {
        let mut outcome = match self.solver.take() {
            None => self.first_pass()?,
            Some(solver) => self.read_again(solver).and_then(|solver| self.solve(solver))?,
        };
        // The reader keeps self-loops from the solver.
        (outcome.updates, outcome.self_loops) = (self.reading.updates, self.reading.self_loops);
        for warning in &mut outcome.warnings {
            if let Warning::Stalled { budget, .. } = warning {
                *budget = names::budget_around(*budget, &self.reader);
            }
        }
        Ok(outcome)
    }

    fn written_weights(&mut self, outcome: &Outcome) -> Result<Vec<String>, Error> {
        let Some(weighted) = &outcome.weighted else { return Ok(Vec::new()) };
        self.solver = None;
        let ends = outcome.edges.iter().map(|edge| edge.ends());
        let edges: Vec<_> = ends.zip(&weighted.weights).map(|((u, v), &w)| (u, v, w)).collect();
        Ok(self.reader.stream.written_weights(&edges)?)
    }

    fn finish(self) -> (Labels, Reading) {
        (self.reader.stream.into_labels(), self.reading)
    }
}

impl LocalJob<'_> {
    /// A file is read without the linear sketch, which only heavy deletions need. If they turn out
    /// to be that heavy, the pass is made again with it.
    fn first_pass(&mut self) -> Result<Outcome, Error> {
        let solver = self.read_first(!self.reader.stream.can_rewind(), None)?;
        self.reading = self.reader.reading();
        self.reader.notify(Event::Read(&self.reading))?;
        let outcome = self.solve(solver)?;
        if !outcome.warnings.contains(&Warning::SampleDepleted) {
            return Ok(outcome);
        }
        tracing::info!("deletions took most of the sample: reading again, with the linear sketch");
        let vertices = outcome.vertices;
        drop((outcome, self.solver.take()));
        self.reader.rewind()?;
        self.read_first(true, Some(vertices)).and_then(|solver| self.solve(solver))
    }

    fn solve(&mut self, solver: Solver) -> Result<Outcome, Error> {
        self.reader.notify(Event::Solving)?;
        Ok(match self.solver.insert(solver) {
            Solver::Single(sketch) => sketch.decode(),
            Solver::Several(passes) => passes.finish_pass(),
            Solver::Weighted(passes) => passes.finish_pass(),
        }?)
    }

    fn read_first(&mut self, linear_sketch: bool, vertices: Option<u32>) -> Result<Solver, Error> {
        let (reader, options) = (&mut self.reader, self.options);
        let spared = buffer_share(reader.buffer_bytes(), options.budget())?;
        let terms = first_pass::Terms { spared, linear_sketch, vertices };
        let solver = match options.wanted_objective() {
            Some(objective) => weighted::read(reader, options, objective, terms)
                .map(Box::new)
                .map(Solver::Weighted),
            None if self.is_single => {
                first_pass::read(reader, options, terms).map(Box::new).map(Solver::Single)
            }
            None => first_pass::read(reader, options, terms).map(Box::new).map(Solver::Several),
        };
        solver.map_err(|error| names::advise(error, reader, options))
    }

    fn read_again(&mut self, mut solver: Solver) -> Result<Solver, Error> {
        self.reader.rewind()?;
        match &mut solver {
            Solver::Single(_) => unreachable!("the limit is one pass"),
            Solver::Several(passes) => self.reader.drain(|batch| Ok(passes.update(batch)?))?,
            Solver::Weighted(passes) => {
                self.reader.drain_weighted(|batch, weights| Ok(passes.update(batch, weights)?))?
            }
        }
        Ok(solver)
    }
}

/// What a budget spares for the reader's buffers: at most half. A little may come on top of it.
fn buffer_share(buffers: u64, budget: Option<u64>) -> Result<u64, Error> {
    let Some(budget) = budget else { return Ok(0) };
    let share = buffers.min(budget / 2);
    if buffers - share > WINDOW_BYTES {
        return Err(Error::Budget { budget, needed: buffers.saturating_mul(2) });
    }
    Ok(share)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_come_out_of_the_budget_or_name_one_that_holds_them() {
        let share = |buffers: u64, budget: u64| buffer_share(buffers << 20, Some(budget << 20));
        assert_eq!(share(12, 64).unwrap(), 12 << 20);
        assert_eq!(share(8, 2).unwrap(), 1 << 20);
        assert!(share(100, 64).unwrap_err().to_string().contains("--memory 200MiB"));
        assert_eq!(share(100, 200).unwrap(), 100 << 20);
    }
}

//! The whole algorithm: every guess runs both phases side by side, in the one pass.

use mos::MatchOrSparsify;
use sketch_hash::Seed;
use sketch_primitives::cell::Buffer;
use sketch_primitives::{Edge, Error, LinearSketch, Update};

use super::Layout;
use super::sparsify::SparsifyCase;
use crate::engines::akly::{AklySketch, PairCounters};
use crate::recovery::Recovery;

/// Larger batches are cut to this many updates, to bound the memory that sorting them takes.
const BATCH: usize = 1 << 16;

/// The `paper` engine's sketch.
///
/// The paper assumes a simple graph. Repeats are fine here while an edge's count is below `c`. A
/// larger or a negative count can cost edges, but never gives a false one.
#[derive(Debug)]
pub(crate) struct PaperSketch {
    layout: Layout,
    seed: Seed,
    side_case: SideCase,
    pub(super) guesses: Vec<Guess>,
}

#[derive(Debug)]
enum SideCase {
    SmallAlpha(PairCounters),
    SmallMatching(AklySketch),
}

/// The algorithm for one value of `opt`.
#[derive(Debug)]
pub(super) struct Guess {
    match_or_sparsify: MatchOrSparsify,
    repetitions: Vec<SparsifyCase>,
}

impl PaperSketch {
    pub(crate) fn new(layout: &Layout, seed: Seed) -> Result<Self, Error> {
        // The parts are many small allocations, which a system that overcommits never refuses.
        let bytes = layout.bytes();
        Buffer::<u8>::zeroed(bytes.try_into().map_err(|_| Error::Allocation { bytes })?)?;

        let side_case = match &layout.fallback {
            Some(fallback) => {
                SideCase::SmallMatching(AklySketch::new(fallback, seed.derive("fallback"))?)
            }
            None => SideCase::SmallAlpha(PairCounters::new(layout.vertices)?),
        };
        let guesses = layout.guesses.iter().map(|(guess, shape)| {
            let (seed, constants) = (seed.nth((*guess).into()), layout.constants.match_or_sparsify);
            let repetitions = (0..layout.repetitions)
                .map(|repetition| SparsifyCase::new(shape, seed.nth(repetition.into())));
            Ok(Guess {
                match_or_sparsify: MatchOrSparsify::new(
                    layout.vertices,
                    *guess,
                    layout.beta,
                    constants,
                    seed.derive("easy"),
                )?,
                repetitions: repetitions.collect::<Result<_, _>>()?,
            })
        });
        Ok(Self {
            layout: layout.clone(),
            seed,
            side_case,
            guesses: guesses.collect::<Result<_, Error>>()?,
        })
    }

    /// The ids must be in range. Loops are skipped.
    pub(crate) fn update(&mut self, updates: &[Update]) {
        match &mut self.side_case {
            SideCase::SmallAlpha(counters) => counters.update(updates),
            SideCase::SmallMatching(fallback) => fallback.update(updates),
        }
        for guess in &mut self.guesses {
            updates
                .chunks(BATCH)
                .try_for_each(|batch| guess.update(batch))
                .expect("the ids are in range");
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) -> Result<(), Error> {
        Error::check_same("parameters", &self.layout, &other.layout)?;
        Error::check_same("seed", self.seed, other.seed)?;
        match (&mut self.side_case, &other.side_case) {
            (SideCase::SmallAlpha(own), SideCase::SmallAlpha(other)) => own.merge(other)?,
            (SideCase::SmallMatching(own), SideCase::SmallMatching(other)) => own.merge(other)?,
            _ => return Err(Error::Mismatch("parameters")),
        }
        self.guesses.iter_mut().zip(&other.guesses).try_for_each(|(own, other)| own.merge(other))
    }

    /// The edges of every part, once each. The paper returns the best part's matching, and a
    /// maximum matching of them all is at least as large.
    pub(crate) fn recover(&self) -> Recovery<'static> {
        let mut recovery = match &self.side_case {
            SideCase::SmallAlpha(counters) => counters.recover(),
            SideCase::SmallMatching(fallback) => fallback.recover(),
        };
        for guess in &self.guesses {
            let (easy, hard) = guess.recover();
            recovery.listed.extend(easy.into_iter().chain(hard.into_iter().flatten()));
        }
        recovery.listed.sort_unstable();
        recovery.listed.dedup();
        recovery
    }
}

impl Guess {
    fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.match_or_sparsify.update_batch(updates)?;
        self.repetitions.iter_mut().try_for_each(|repetition| repetition.update(updates))
    }

    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.match_or_sparsify.merge(&other.match_or_sparsify)?;
        self.repetitions
            .iter_mut()
            .zip(&other.repetitions)
            .try_for_each(|(own, other)| own.merge(other))
    }

    /// Match-or-Sparsify's matching, and the edges that each repetition finds with its help.
    pub(super) fn recover(&self) -> (Vec<Edge>, Vec<Vec<Edge>>) {
        let easy = self.match_or_sparsify.decode().found().unwrap_or_default();
        let hard = self.repetitions.iter().map(|repetition| repetition.recover(&easy)).collect();
        (easy, hard)
    }
}

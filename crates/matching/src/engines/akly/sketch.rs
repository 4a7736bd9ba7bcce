//! The samplers themselves.

use rayon::prelude::*;
use sketch_hash::batch::{Backend, Hash32, Hash64, for_each_below, scale};
use sketch_hash::{Seed, mix64};
use sketch_primitives::cell::{Buffer, Cell};
use sketch_primitives::{Edge, Error, Update};

use super::code::{EdgeCode, level_cells};
use super::layout::Guess;
use super::ring::{ring_distance, ring_pair};
use super::{Layout, PairCounters};
use crate::recovery::Recovery;

/// Updates are sifted this many at a time, so that their keys stay in the fastest cache.
const CHUNK: usize = 512;

/// The `akly` engine's sketch. Every edge that it gives is checked, with its count.
#[derive(Debug)]
pub(crate) struct AklySketch {
    layout: Layout,
    seed: Seed,
    state: State,
}

#[derive(Debug)]
enum State {
    Counted(PairCounters),
    Sampled {
        code: EdgeCode,
        rounds: Vec<Round>,
        /// Round after round, sampler after sampler, level after level.
        cells: Buffer<Cell>,
    },
}

#[derive(Clone, Copy, Debug)]
struct Round {
    guess: Guess,
    level_cells: usize,
    group_hash: Hash32,
    level_hash: Hash64,
    /// The level for each number of leading zeros in an edge's hash. It saves a division.
    level_by_zeros: [u8; 65],
}

impl AklySketch {
    pub(crate) fn new(layout: &Layout, seed: Seed) -> Result<Self, Error> {
        let state = if layout.guesses.is_empty() {
            State::Counted(PairCounters::new(layout.vertices)?)
        } else {
            let bytes = layout.bytes();
            let length = u64::try_from(bytes / size_of::<Cell>() as u128)
                .map_err(|_| Error::Allocation { bytes })?;
            let cells = Buffer::zeroed(length)?;
            let guesses =
                layout.guesses.iter().flat_map(|&guess| (0..guess.rounds).map(move |_| guess));
            let rounds = (0..).zip(guesses).map(|(round, guess)| Round {
                guess,
                level_cells: level_cells(layout.vertices),
                group_hash: Hash32::new(seed.derive("groups").nth(round)),
                level_hash: Hash64::new(seed.derive("levels").nth(round)),
                level_by_zeros: std::array::from_fn(|zeros| guess.ladder.level(zeros as u32) as u8),
            });
            State::Sampled {
                code: EdgeCode::new(layout.vertices, seed.derive("code"))?,
                rounds: rounds.collect(),
                cells,
            }
        };
        Ok(Self { layout: layout.clone(), seed, state })
    }

    /// The ids must be in range. Loops are skipped.
    pub(crate) fn update(&mut self, updates: &[Update]) {
        match &mut self.state {
            State::Counted(counters) => counters.update(updates),
            State::Sampled { code, rounds, cells } => {
                let mut rest = &mut cells[..];
                let shares: Vec<_> =
                    rounds.iter().map_while(|round| rest.split_off_mut(..round.cells())).collect();
                let backend = Backend::best();
                // A small batch is not worth waking another thread for.
                let rounds_a_task = CHUNK.div_ceil(updates.len().max(1));
                shares.into_par_iter().zip(&*rounds).with_min_len(rounds_a_task).for_each(
                    |(cells, round)| {
                        backend.run(
                            #[inline(always)]
                            || round.update(cells, code, updates),
                        );
                    },
                );
            }
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) -> Result<(), Error> {
        Error::check_same("parameters", &self.layout, &other.layout)?;
        Error::check_same("seed", self.seed, other.seed)?;
        match (&mut self.state, &other.state) {
            (State::Counted(own), State::Counted(other)) => own.merge(other),
            (State::Sampled { cells: own, .. }, State::Sampled { cells: other, .. }) => {
                own.iter_mut().zip(other.iter()).for_each(|(own, &other)| *own += other);
                Ok(())
            }
            _ => Err(Error::Mismatch("parameters")),
        }
    }

    /// Every edge that is alone on a level of a sampler, once each.
    pub(crate) fn recover(&self) -> Recovery<'static> {
        match &self.state {
            State::Counted(counters) => counters.recover(),
            State::Sampled { code, cells, .. } => {
                let levels = cells.chunks_exact(level_cells(self.layout.vertices));
                let (mut listed, mut over_deleted) = (Vec::<Edge>::new(), Vec::new());
                for (edge, count) in levels.filter_map(|level| code.read(level)) {
                    if count > 0 { listed.push(edge) } else { over_deleted.push(edge) }
                }
                for pairs in [&mut listed, &mut over_deleted] {
                    pairs.par_sort_unstable();
                    pairs.dedup();
                }
                let mut recovery = Recovery { listed, ..Recovery::default() };
                for (low, high) in over_deleted.into_iter().map(Edge::ends) {
                    recovery.over_deleted.note(Update::delete(low, high));
                }
                recovery
            }
        }
    }
}

impl Round {
    fn cells(&self) -> usize {
        self.guess.pairs as usize * self.guess.ladder.levels as usize * self.level_cells
    }

    #[inline(always)]
    fn update(&self, cells: &mut [Cell], code: &EdgeCode, updates: &[Update]) {
        let Guess { groups, pairs, .. } = self.guess;
        if groups == 1 {
            for &update in updates.iter().filter(|update| update.u != update.v) {
                let (terms, mut draw) = (code.encode(update), self.draw(update));
                for sampler in 0..pairs {
                    self.add(cells, sampler, draw, terms);
                    draw = mix64(draw);
                }
            }
            return;
        }
        let group = |vertex| scale(self.group_hash.of(vertex), groups);
        let farthest = pairs.div_ceil(groups.into()) as u32;
        let mut distances = [0; CHUNK];
        for chunk in updates.chunks(CHUNK) {
            for (distance, update) in distances.iter_mut().zip(chunk) {
                *distance = ring_distance(group(update.u), group(update.v), groups);
            }
            for_each_below(&distances[..chunk.len()], farthest + 1, |position| {
                let update = chunk[position];
                if let Some(pair) =
                    ring_pair(group(update.u), group(update.v), groups).filter(|&pair| pair < pairs)
                {
                    self.add(cells, pair, self.draw(update), code.encode(update));
                }
            });
        }
    }

    /// The random word that picks an edge's level.
    #[inline(always)]
    fn draw(&self, update: Update) -> u64 {
        let (low, high) = update.edge().ends();
        self.level_hash.of(u64::from(low) << 32 | u64::from(high))
    }

    #[inline(always)]
    fn add(&self, cells: &mut [Cell], sampler: u64, draw: u64, terms: [Cell; 2]) {
        let level = usize::from(self.level_by_zeros[draw.leading_zeros() as usize]);
        let start =
            (sampler as usize * self.guess.ladder.levels as usize + level) * self.level_cells;
        cells[start] += terms[0];
        if self.level_cells == 2 {
            cells[start + 1] += terms[1];
        }
    }
}

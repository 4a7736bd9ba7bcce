//! The sample, and when it is thinned.

use sketch_hash::Seed;
use sketch_hash::batch::{Backend, Hash64, ones, those};
use sketch_primitives::Update;

use crate::Error;
use crate::counts::{BLOCK, Counts, key};
use crate::levels::Levels;
use crate::thin::raise_fullest;

/// The load is looked at this many times while as many updates come as there is room for. Fixed
/// places in the stream make the outcome independent of batches, threads and saving.
const CHECKS: usize = 16;
/// Thinning aims to keep the first share of the room, and goes on while more than the second is
/// taken.
const THINNED: [f64; 2] = [0.66, 0.78];
/// The log may grow to this length however few the edges are.
const SHORT_LOG: usize = 1 << 15;

/// The exact net counts of all pairs whose hash reaches the sum of their ends' levels.
#[derive(Debug)]
pub struct Sample {
    pub(crate) seed: u64,
    pub(crate) room: usize,
    /// There are none until the first thinning.
    pub(crate) levels: Option<Levels>,
    pub(crate) counts: Counts,
    /// The updates, but for self-loops, since the load was last looked at.
    pub(crate) unchecked: usize,
}

impl Sample {
    /// The least room, which smaller requests are raised to.
    pub const LEAST_ROOM: usize = 64;
    /// The bytes that an edge takes: its ends and its count.
    pub const BYTES_PER_EDGE: u64 = 9;

    /// An empty sample with room for `room` edges. It takes memory only as it fills.
    #[must_use]
    pub fn new(room: usize, seed: u64) -> Self {
        let room = room.max(Self::LEAST_ROOM);
        Self { seed, room, levels: None, counts: Counts::default(), unchecked: 0 }
    }

    /// The most memory that a sample takes at rest: after [`settle`](Self::settle).
    #[must_use]
    pub fn settled_bytes(room: usize, vertices: u32) -> u64 {
        (room as u64).saturating_mul(Self::BYTES_PER_EDGE).saturating_add(slots(room, vertices))
    }

    /// The most memory that it takes at any time, with its log or with the degrees for thinning.
    #[must_use]
    pub fn peak_bytes(room: usize, vertices: u32) -> u64 {
        let passing = (room as u64).saturating_mul(2).max(2 * slots(room, vertices));
        Self::settled_bytes(room, vertices).saturating_add(passing)
    }

    /// Adds `updates`, skipping self-loops, and thins the sample whenever it is full.
    ///
    /// Net counts are kept modulo 2³², so they must end between -2³¹ and 2³¹.
    pub fn update(&mut self, mut updates: &[Update]) {
        while let Some(rest) = self.update_until_full(updates) {
            self.thin();
            updates = rest;
        }
    }

    /// Adds `updates`, but stops and returns the rest of them where [`update`](Self::update) would
    /// thin the sample. That is the last moment at which it holds all that it held before.
    pub fn update_until_full<'a>(&mut self, mut updates: &'a [Update]) -> Option<&'a [Update]> {
        loop {
            let stride = self.room / CHECKS;
            if self.unchecked >= stride {
                if self.is_full() {
                    return Some(updates);
                }
                self.unchecked = 0;
            }
            if updates.is_empty() {
                return None;
            }
            let (now, later) = updates.split_at(updates.len().min(stride - self.unchecked));
            self.update_without_thinning(now);
            // A caller may have dropped the self-loops already, which must not matter.
            self.unchecked += now.iter().filter(|update| update.u != update.v).count();
            updates = later;
        }
    }

    /// Whether `updates` more updates might fill the sample.
    #[must_use]
    pub fn may_fill(&self, updates: usize) -> bool {
        self.counts.load().saturating_add(updates.saturating_mul(2)) > self.high_water()
    }

    fn high_water(&self) -> usize {
        self.room - self.room / CHECKS
    }

    fn is_full(&mut self) -> bool {
        self.may_fill(0) && {
            self.counts.settle();
            self.may_fill(0)
        }
    }

    /// Adds `updates` and raises no level, even if the sample then outgrows its room.
    pub fn update_without_thinning(&mut self, updates: &[Update]) {
        let Self { levels, counts, room, .. } = self;
        for chunk in updates.chunks(64 * BLOCK) {
            Backend::best().run(
                #[inline(always)]
                || {
                    if let Some(levels) = levels {
                        levels.cover(chunk.iter().map(|update| [update.u, update.v]));
                    }
                    log(counts, chunk, levels.as_ref());
                },
            );
            // A log in proportion to the edges spreads the cost of merging it into them.
            if counts.unsettled() >= counts.entries().max(SHORT_LOG).min(*room / 4) {
                counts.settle();
            }
        }
    }

    /// Raises levels, fullest vertices first, until about a third of the room is free. It does
    /// nothing if a fifth is free already.
    pub fn thin(&mut self) {
        self.settle();
        let [aim, enough] = THINNED.map(|share| share * self.room as f64);
        while self.counts.load() as f64 > enough {
            let mut levels = self.take_levels();
            raise_fullest(&mut levels, &self.counts, aim / self.counts.load() as f64);
            self.enforce(levels);
        }
    }

    /// The levels, with one for each end of every settled pair.
    fn take_levels(&mut self) -> Levels {
        let mask = (slots(self.room, u32::MAX).next_power_of_two() - 1) as u32;
        let mut levels =
            self.levels.take().unwrap_or_else(|| Levels::new(self.hash(), mask, Vec::new()));
        Backend::best().run(
            #[inline(always)]
            || levels.cover(self.counts.listed()),
        );
        levels
    }

    /// Puts higher levels in force.
    fn enforce(&mut self, levels: Levels) {
        self.counts.retain(
            #[inline(always)]
            |pairs| levels.admit(pairs, those(pairs, |_| true)),
        );
        self.levels = Some(levels);
    }

    pub(crate) fn hash(&self) -> Hash64 {
        Hash64::new(Seed::new(self.seed).derive("rank"))
    }

    /// The most edges that it holds. A pair with a negative count takes the room of two.
    #[must_use]
    pub fn room(&self) -> usize {
        self.room
    }

    /// The seed of the pairs' ranks.
    #[must_use]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Changes the room, and thins the sample if it no longer fits.
    pub fn set_room(&mut self, room: usize) {
        self.room = room.max(Self::LEAST_ROOM);
        self.unchecked = 0;
        if self.is_full() {
            self.thin();
        }
    }

    /// Adds every update that `other` has seen. A pair stays known only if both know it.
    ///
    /// # Errors
    /// [`Error::SeedMismatch`], with nothing changed.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.seed != other.seed {
            return Err(Error::SeedMismatch);
        }
        if let Some(theirs) = &other.levels {
            self.settle();
            let mut levels = self.take_levels();
            levels.merge(theirs);
            self.enforce(levels);
        }
        other.for_each_batch(|batch| self.update(batch));
        Ok(())
    }

    /// Sorts the latest updates in among the edges, and frees what is not needed. It changes
    /// nothing that can be seen, but for the memory.
    pub fn settle(&mut self) {
        self.counts.settle();
        self.counts.shrink();
    }

    /// The pairs whose net count is positive, in ascending order, each with its smaller end first.
    pub fn edges(&mut self) -> &[[u32; 2]] {
        self.settle();
        &self.counts.edges
    }

    /// Lends out the [`edges`](Self::edges), so that a solver can work in their memory. `borrow`
    /// must leave them as it found them.
    ///
    /// # Panics
    /// If it leaves another number of edges.
    pub fn lend_edges<T>(&mut self, borrow: impl FnOnce(&mut Vec<[u32; 2]>) -> T) -> T {
        let count = self.edges().len();
        let result = borrow(&mut self.counts.edges);
        assert_eq!(self.counts.edges.len(), count, "the lent edges must come back");
        result
    }

    /// The [`edges`](Self::edges), without a copy.
    #[must_use]
    pub fn into_edges(mut self) -> Vec<[u32; 2]> {
        self.settle();
        self.counts.edges
    }

    /// The known pairs that were deleted more often than inserted, with their counts.
    pub fn over_deleted(&mut self) -> impl Iterator<Item = Update> {
        self.settle();
        self.counts.wide().iter().copied().filter(|pair| pair.delta < 0)
    }

    /// Each known pair whose net count is not zero, in ascending order, with that count.
    pub fn pairs(&self) -> impl Iterator<Item = Update> {
        self.counts.iter()
    }

    /// Passes the [`pairs`](Self::pairs) to `visit`, some thousands at a time.
    pub fn for_each_batch(&self, mut visit: impl FnMut(&[Update])) {
        let (mut pairs, mut batch) = (self.pairs().peekable(), Vec::new());
        while pairs.peek().is_some() {
            batch.clear();
            batch.extend(pairs.by_ref().take(2 * SHORT_LOG));
            visit(&batch);
        }
    }

    /// Takes the sample apart into updates that add up to its counts, freeing its memory as it goes.
    pub fn into_batches(mut self) -> impl Iterator<Item = Vec<Update>> {
        self.settle();
        std::iter::from_fn(move || Some(self.counts.pop(2 * SHORT_LOG)))
            .take_while(|batch| !batch.is_empty())
    }

    /// Forgets the pairs that fail `keep`. From then on it is for the caller to hold back their
    /// updates, and to know that the sample does not know them.
    pub fn retain(&mut self, keep: impl Fn(u32, u32) -> bool + Sync) {
        self.settle();
        self.counts.retain(|pairs| those(pairs, |&[u, v]| keep(u, v)));
    }

    /// The net count of a pair, if the sample knows it. It is quick only once settled.
    #[must_use]
    pub fn count(&self, u: u32, v: u32) -> Option<i32> {
        let pair = [u.min(v), u.max(v)];
        let is_intact = !self.may_lack_edges(u) || !self.may_lack_edges(v);
        let is_known = is_intact || self.levels.as_ref().is_some_and(|it| it.passes(pair));
        is_known.then(|| match self.counts.unsettled() {
            0 => self.counts.get(key(pair)),
            _ => self.pairs().find(|found| [found.u, found.v] == pair).map_or(0, |p| p.delta),
        })
    }

    /// Whether no level has risen, so that the sample holds the whole graph.
    #[must_use]
    pub fn is_whole(&self) -> bool {
        self.levels.is_none()
    }

    /// A vertex's level. Every missing edge has an end whose level is above 0.
    #[inline]
    #[must_use]
    pub fn level(&self, vertex: u32) -> u8 {
        self.levels.as_ref().map_or(0, |levels| levels.level(vertex))
    }

    /// Whether the vertex may have an edge that is missing. That holds for both ends of every
    /// missing edge.
    #[inline]
    #[must_use]
    pub fn may_lack_edges(&self, vertex: u32) -> bool {
        self.levels.as_ref().is_some_and(|levels| levels.has_lost(vertex))
    }

    /// The memory in use.
    #[must_use]
    pub fn bytes(&self) -> u64 {
        (self.counts.bytes() + self.levels.as_ref().map_or(0, Levels::len)) as u64
    }
}

/// The levels that are kept: one for each vertex, unless those are far more than the edges' ends.
fn slots(room: usize, vertices: u32) -> u64 {
    (2 * room.min(1 << 31) as u64).next_power_of_two().min(vertices.into())
}

#[inline(always)]
fn log(counts: &mut Counts, updates: &[Update], levels: Option<&Levels>) {
    let mut pairs = [[0; 2]; BLOCK];
    for block in updates.chunks(BLOCK) {
        for (pair, &Update { u, v, .. }) in pairs.iter_mut().zip(block) {
            *pair = [u.min(v), u.max(v)];
        }
        let mut admitted = those(block, |update| (update.u != update.v) & (update.delta != 0));
        if let Some(levels) = levels {
            admitted = levels.admit(&pairs[..block.len()], admitted);
        }
        let single = those(block, |update| update.delta == 1);
        counts.insert(ones(admitted & single).map(|index| key(pairs[index % BLOCK])));
        ones(admitted & !single)
            .for_each(|index| counts.add(key(pairs[index]), block[index].delta));
    }
}

//! What one pass keeps of a stream, or of a part of it.

use sketch_primitives::Update;
use weighted::{Edge, MAX_WEIGHT};

use super::brief::{Brief, Task};
use super::bytes::{REQUEST, Reader, SHARD, Writer};
use super::cells::Cells;
use super::ranking::Ranking;
use super::sample::{Entry, Sample};
use super::stack::Stack;
use crate::Error;
use crate::tally::Tally;

/// What is known of all the updates, kept or not.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seen {
    pub(super) tally: Tally,
    /// A hash of the graph that they end in.
    pub(super) fingerprint: u64,
    pub(super) lightest: i64,
    pub(super) heaviest: i64,
    pub(super) deletes: bool,
}

impl Seen {
    fn plus(self, other: Self) -> Self {
        Self {
            tally: self.tally.plus(other.tally),
            fingerprint: self.fingerprint.wrapping_add(other.fingerprint),
            lightest: self.lightest.min(other.lightest),
            heaviest: self.heaviest.max(other.heaviest),
            deletes: self.deletes || other.deletes,
        }
    }
}

/// One part of a pass of [`WeightedPasses`](crate::WeightedPasses), which can be read elsewhere.
///
/// The updates may be split among shards in any way, and a deletion need not be in the same shard
/// as its insertion. Each shard stays within the run's memory budget.
#[derive(Clone, Debug)]
pub struct WeightedShard {
    pub(super) brief: Brief,
    pub(super) ranking: Ranking,
    pub(super) seen: Seen,
    pub(super) sample: Sample,
    /// In the first pass, from when an edge is dropped until one is deleted.
    pub(super) stack: Option<Stack>,
    pub(super) cells: Option<Cells>,
    /// Whether updates were lost to a refusal, so that no answer may be given.
    is_spoiled: bool,
}

impl WeightedShard {
    /// An empty shard for the pass that [`request`](crate::WeightedPasses::request) describes.
    ///
    /// # Errors
    /// [`Error::Parameter`] if the bytes are not such a request, and [`Error::Allocation`].
    pub fn new(request: &[u8]) -> Result<Self, Error> {
        let mut reader = Reader::new(REQUEST, request)?;
        let brief = Brief::read(&mut reader)?;
        reader.finish().and_then(|()| Self::briefed(brief))
    }

    pub(super) fn briefed(brief: Brief) -> Result<Self, Error> {
        let ranking = Ranking::new(&brief);
        let cells = match &brief.task {
            Task::Price { duals, deleting_updates: Some(updates) } => {
                let room = brief.budget.shares(duals.vertex_count(), true).cells;
                Some(Cells::new(room, *updates, ranking.hash)?)
            }
            _ => None,
        };
        let (tally, lightest, heaviest) = (Tally::default(), MAX_WEIGHT, -MAX_WEIGHT);
        let seen = Seen { tally, fingerprint: 0, lightest, heaviest, deletes: false };
        let sample = Sample::default();
        Ok(Self { brief, ranking, seen, sample, stack: None, cells, is_spoiled: false })
    }

    /// Adds updates, each with its weight. A deletion must name the weight of the edge it deletes.
    ///
    /// # Errors
    /// [`Error::Parameter`] if a weight is beyond 2⁵³ in size or the lengths differ, and
    /// [`Error::VertexOutOfRange`]; these change nothing. [`Error::BudgetTooSmall`] if the edges do
    /// not fit and there are too many vertices to sample them, after which every call fails.
    pub fn update(&mut self, updates: &[Update], weights: &[i64]) -> Result<(), Error> {
        if weights.len() != updates.len() {
            let requirement = format!("that of the updates, {}", updates.len());
            return Err(Error::parameter("the number of weights", requirement, weights.len()));
        }
        if let Some(weight) = weights.iter().find(|it| it.unsigned_abs() > MAX_WEIGHT as u64) {
            return Err(Error::parameter("a weight", "between -2^53 and 2^53", weight));
        }
        self.seen.tally = self.seen.tally.after(updates, self.brief.vertices)?;
        let entries = updates.iter().zip(weights).filter(|(it, _)| it.u != it.v && it.delta != 0);
        let entries = entries.map(|(&Update { u, v, delta }, &weight)| Entry {
            edge: Edge::new(u.min(v), u.max(v), weight),
            count: delta.into(),
        });
        let (hash, seen) = (self.brief.fingerprint_hash(), &mut self.seen);
        for Entry { edge, count } in entries.clone() {
            seen.fingerprint =
                seen.fingerprint.wrapping_add(hash.of(edge).wrapping_mul(count as u64));
            seen.lightest = seen.lightest.min(edge.weight);
            seen.heaviest = seen.heaviest.max(edge.weight);
            seen.deletes |= count < 0;
        }
        self.take(entries, true)
    }

    /// Adds all that another shard of the same pass was given.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if it is for another run or pass, and [`Error::BudgetTooSmall`] as for
    /// [`update`](Self::update).
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.brief != other.brief {
            return Err(Error::Mismatch("request: they belong to different runs or passes".into()));
        }
        self.is_spoiled |= other.is_spoiled;
        self.seen = self.seen.plus(other.seen);
        if !other.sample.is_whole() {
            self.prepare_to_drop()?;
            self.sample.raise_to(&other.sample, &self.ranking);
        }
        if let (Some(own), Some(other)) = (&mut self.cells, &other.cells) {
            own.merge(other);
        }
        self.take(other.sample.entries.iter().copied(), false)?;
        if let (Some(own), Some(other)) = (&mut self.stack, &other.stack) {
            own.merge(other);
        }
        Ok(())
    }

    /// The shard as bytes, for [`from_bytes`](Self::from_bytes).
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let Seen { tally, fingerprint, lightest, heaviest, deletes } = self.seen;
        let mut writer = Writer::new(SHARD);
        self.brief.write(&mut writer);
        writer.put([tally.updates, tally.self_loops, fingerprint]);
        writer.put([lightest, heaviest]);
        writer.put([deletes, self.is_spoiled].map(u8::from));
        self.sample.write(&mut writer);
        self.stack.iter().for_each(|stack| stack.write(&mut writer));
        self.cells.iter().for_each(|cells| cells.write(&mut writer));
        writer.finish()
    }

    /// Reads a shard back.
    ///
    /// # Errors
    /// [`Error::Parameter`] if the bytes are not a whole shard, and [`Error::Allocation`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut reader = Reader::new(SHARD, bytes)?;
        let mut shard = Self::briefed(Brief::read(&mut reader)?)?;
        let vertices = shard.vertices();
        let [updates, self_loops, fingerprint] = reader.take()?;
        let [lightest, heaviest]: [i64; 2] = reader.take()?;
        if lightest < -MAX_WEIGHT || heaviest > MAX_WEIGHT {
            return Err(reader.invalid("weights"));
        }
        let [deletes, is_spoiled] = reader.take::<[u8; 2]>()?.map(|flag| flag != 0);
        let tally = Tally { updates, self_loops, id_bound: vertices };
        shard.seen = Seen { tally, fingerprint, lightest, heaviest, deletes };
        shard.is_spoiled = is_spoiled;
        shard.sample = Sample::read(&mut reader, vertices)?;
        if shard.wants_stack() && !shard.sample.is_whole() {
            shard.stack = Some(Stack::read(&mut reader, shard.brief.budget.objective, vertices)?);
        }
        shard.cells.iter_mut().try_for_each(|cells| cells.read(&mut reader))?;
        reader.finish().map(|()| shard)
    }

    /// The vertices that an edge may have, as far as is known.
    pub(super) fn vertices(&self) -> u32 {
        match &self.brief.task {
            Task::Price { duals, .. } => duals.vertex_count(),
            _ => self.brief.vertices.unwrap_or(self.seen.tally.id_bound),
        }
    }

    /// The size of what the stream was reduced to.
    pub(super) fn bytes(&self) -> u64 {
        let stack = self.stack.as_ref().map_or(0, Stack::bytes);
        (self.sample.bytes() + stack + self.cells.as_ref().map_or(0, Cells::bytes)) as u64
    }

    /// Fails if updates were lost.
    pub(super) fn require_unspoiled(&self) -> Result<(), Error> {
        if self.is_spoiled { self.require_sampling() } else { Ok(()) }
    }

    fn require_sampling(&self) -> Result<(), Error> {
        let deletes = self.seen.deletes && matches!(self.brief.task, Task::Survey);
        self.brief.budget.require_sampling(self.vertices(), deletes)
    }

    fn wants_stack(&self) -> bool {
        matches!(self.brief.task, Task::Survey) && !self.seen.deletes
    }

    /// The most entries that the sample may hold.
    fn limit(&self) -> usize {
        let (budget, vertices) = (self.brief.budget, self.vertices());
        match self.brief.task {
            Task::Price { .. } => budget.shares(vertices, self.cells.is_some()).sample,
            _ if self.sample.is_whole() => budget.room_for_all(vertices),
            _ => budget.room(vertices),
        }
    }

    /// Offers entries to the stack and the sample, and if they are `new`, to the cells.
    fn take(&mut self, entries: impl Iterator<Item = Entry>, new: bool) -> Result<(), Error> {
        if !self.wants_stack() {
            self.stack = None;
        }
        self.require_unspoiled()?;
        if matches!(self.brief.task, Task::Confirm) {
            return Ok(());
        }
        // New vertices may have taken room.
        if !self.sample.is_whole() {
            self.prepare_to_drop()?;
        }
        let (vertices, mut limit) = (self.vertices(), self.make_room()?);
        let mut keeps_all = self.sample.is_whole() && self.cells.is_none();
        // An edge at a vertex that the first pass never saw cannot be there at the end.
        for entry in entries.filter(|entry| entry.edge.v < vertices) {
            if !keeps_all {
                let excess = self.ranking.excess(entry.edge);
                self.stack.iter_mut().for_each(|stack| stack.offer(entry.edge));
                if let Some(cells) = self.cells.as_mut().filter(|_| new && excess > 0) {
                    cells.add(entry.edge, entry.count);
                }
                if !self.sample.admits(entry.edge, self.ranking.keys(entry.edge, excess)) {
                    continue;
                }
            }
            self.sample.push(entry, limit);
            if self.sample.entries.len() >= limit {
                limit = self.make_room()?;
                keeps_all &= self.sample.is_whole();
            }
        }
        Ok(())
    }

    /// Frees at least an eighth of a full sample, and returns its limit.
    fn make_room(&mut self) -> Result<usize, Error> {
        if self.sample.entries.len() >= self.limit() {
            self.sample.cancel();
            if self.sample.entries.len() >= self.limit() * 7 / 8 {
                self.prepare_to_drop()?;
                let target = self.limit().min(self.brief.budget.room(self.vertices())) * 2 / 3;
                self.sample.thin(&self.ranking, self.vertices(), target);
            }
        }
        let limit = self.limit();
        self.sample.entries.shrink_to(limit);
        Ok(limit)
    }

    /// Checks that the budget allows sampling, and starts the stack while every edge is at hand.
    fn prepare_to_drop(&mut self) -> Result<(), Error> {
        let (budget, vertices) = (self.brief.budget, self.vertices());
        self.require_sampling().inspect_err(|_| self.is_spoiled = true)?;
        if self.wants_stack() {
            let held = if self.stack.is_none() { &self.sample.entries[..] } else { &[] };
            let stack = self.stack.get_or_insert_with(|| Stack::new(budget.objective));
            stack.fit(vertices, budget.room(vertices) / 2);
            held.iter().for_each(|entry| stack.offer(entry.edge));
        }
        Ok(())
    }
}

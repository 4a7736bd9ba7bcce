//! What a pass is told before it starts.

use sketch_hash::{Seed, mix64};
use weighted::{Duals, Edge, Objective};

use super::budget::Budget;
use super::bytes::{Reader, Writer};
use crate::Error;

const OBJECTIVES: [Objective; 3] = [Objective::Heaviest, Objective::Largest, Objective::Cheapest];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Brief {
    pub(super) budget: Budget,
    pub(super) seed: u64,
    /// The number of passes before this one.
    pub(super) finished: u32,
    /// The count that was declared.
    pub(super) vertices: Option<u32>,
    pub(super) task: Task,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// Keep the heavy edges.
    Survey,
    /// Keep the edges that these duals undervalue, or nearly do.
    Price {
        duals: Duals,
        /// If the stream deletes, its length, by which the cells are laid out.
        deleting_updates: Option<u64>,
    },
    /// The answer is proved, so only check that the graph is the same.
    Confirm,
}

/// A keyed hash of a pair and its weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeHash(u64);

impl EdgeHash {
    #[inline(always)]
    pub(super) fn of(self, edge: Edge) -> u64 {
        let pair = (u64::from(edge.u) << 32) | u64::from(edge.v);
        mix64(mix64(pair ^ self.0).wrapping_add(edge.weight as u64))
    }
}

impl Brief {
    /// The same in every pass.
    pub(super) fn fingerprint_hash(&self) -> EdgeHash {
        EdgeHash(Seed::new(self.seed).derive("weighted fingerprint").bits())
    }

    /// New in every pass, so that bad luck does not repeat.
    pub(super) fn pass_hash(&self) -> EdgeHash {
        EdgeHash(Seed::new(self.seed).derive("weighted pass").nth(self.finished.into()).bits())
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        let objective = OBJECTIVES.iter().position(|&it| it == self.budget.objective);
        writer.put(objective.unwrap_or_default() as u8);
        writer.put([self.budget.bytes, self.seed]);
        writer.put([self.finished, self.vertices.unwrap_or_default()]);
        match &self.task {
            Task::Survey => writer.put(0_u8),
            Task::Confirm => writer.put(1_u8),
            Task::Price { duals, deleting_updates } => {
                writer.put(2_u8);
                writer.put(deleting_updates.unwrap_or_default());
                writer.put(duals.bonus());
                let put = |writer: &mut Writer, (value, set): (i128, Option<u32>)| {
                    writer.put(value);
                    writer.put(set.unwrap_or(u32::MAX));
                };
                writer.list(duals.sets().map(|set| (set.value, set.parent)), put);
                let vertices = 0..duals.vertex_count();
                writer.list(vertices.map(|v| (duals.value(v), duals.innermost_set(v))), put);
            }
        }
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self, Error> {
        let objective = OBJECTIVES.get(usize::from(reader.take::<u8>()?));
        let objective = *objective.ok_or_else(|| reader.invalid("objective"))?;
        let [bytes, seed] = reader.take()?;
        let [finished, vertices] = reader.take()?;
        let budget = Budget { bytes, objective };
        let task = match reader.take::<u8>()? {
            0 => Task::Survey,
            1 => Task::Confirm,
            2 => {
                let deleting_updates = Some(reader.take::<u64>()?).filter(|&count| count > 0);
                let bonus = reader.take()?;
                let take = |reader: &mut Reader<'_>| {
                    Ok((reader.take()?, Some(reader.take()?).filter(|&set| set != u32::MAX)))
                };
                let (sets, values) = (reader.list(take)?, reader.list(take)?);
                let duals = Duals::from_parts(objective, bonus, sets, values.iter().copied());
                let duals = duals.filter(|duals| duals.vertex_count() == vertices);
                budget.require_sampling(vertices, false)?;
                Task::Price {
                    duals: duals.ok_or_else(|| reader.invalid("duals"))?,
                    deleting_updates,
                }
            }
            _ => return Err(reader.invalid("task")),
        };
        Ok(Self { budget, seed, finished, vertices: Some(vertices), task })
    }
}

//! Which updates a later pass looks at.

use blossom::{Class, Refiner};
use sketch_hash::Seed;
use sketch_hash::batch::{Hash64, ones, those};
use sketch_primitives::{Edge, Update};

use super::window::Window;

/// A vertex's flags. They settle nearly every update, and fit the cache where the parts do not.
const BARRIER: u8 = 1;
/// A barrier vertex with so many avoidable neighbours that it will stay one.
const FIRM: u8 = 2;
const FRAGILE: u8 = 4;
/// In another part than the one that most vertices outside the barrier may be in.
const APART: u8 = 8;
/// The first vertex of an avoidable component.
const LEADING: u8 = 16;

/// A dense Kronecker graph in 200 bytes a vertex took 12 passes at 2 and 4, and 8 at this.
const FIRM_FROM: u8 = 8;

/// The pairs that violate a certificate, those at fragile vertices, and those to be counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Filter {
    /// For each vertex its component. Those that have none share one number.
    pub(super) parts: Vec<u32>,
    pub(super) flags: Vec<u8>,
    pub(super) window: Window,
    pub(super) window_seed: u64,
    /// In ascending order.
    pub(super) unchecked: Vec<Edge>,
}

/// The updates that a filter picked.
#[derive(Default)]
pub(super) struct Picked {
    pub(super) violating: Vec<Update>,
    pub(super) spare: Vec<Update>,
}

impl Filter {
    pub(super) fn new(
        refiner: &Refiner,
        spare_room: usize,
        window: Window,
        window_seed: u64,
        unchecked: Vec<Edge>,
    ) -> Self {
        let certificate = refiner.solution().certificate();
        let vertices = 0..certificate.vertex_count();
        let part = |vertex| certificate.component(vertex).unwrap_or(u32::MAX);
        let is_barrier = |vertex| certificate.class(vertex) == Class::Barrier;
        let commonest = majority(vertices.clone().filter(|&vertex| !is_barrier(vertex)).map(part));
        let flags = |vertex| {
            flag(is_barrier(vertex), BARRIER)
                | flag(part(vertex) != commonest, APART)
                | flag(part(vertex) == vertex, LEADING)
        };
        let mut flags: Vec<u8> = vertices.clone().map(flags).collect();
        let (degrees, holds) = rayon::join(|| degrees(refiner), || holds(refiner, &flags));
        let fragile = 1..=most_fragile(&degrees, spare_room);
        for ((flags, degree), holds) in flags.iter_mut().zip(degrees).zip(holds) {
            *flags |= flag(fragile.contains(&degree), FRAGILE) | flag(holds >= FIRM_FROM, FIRM);
        }
        Self { parts: vertices.map(part).collect(), flags, window, window_seed, unchecked }
    }

    /// The ids must be in range.
    pub(super) fn pick(&self, updates: &[Update]) -> Picked {
        let (hash, mut picked) = (Hash64::new(Seed::new(self.window_seed)), Picked::default());
        // Deciding a block at once keeps its lookups independent of each other.
        for block in updates.chunks(64) {
            let mut either = [0; 64];
            for (either, update) in either.iter_mut().zip(block) {
                *either = self.flags[update.u as usize] | self.flags[update.v as usize];
            }
            let having = |flag: u8| those(&either, |flags| flags & flag != 0);
            let is_across = |index: &usize| {
                self.parts[block[*index].u as usize] != self.parts[block[*index].v as usize]
            };
            let suspects = ones(having(APART) & !having(BARRIER));
            let violating = suspects.filter(is_across).fold(0, |bits, index| bits | 1 << index);
            let in_window = |&update: &Update| self.window.contains(hash, update);
            picked.violating.extend(ones(violating).map(|index| block[index]).filter(in_window));
            let spare = having(FRAGILE) & !having(FIRM) & !violating;
            picked.spare.extend(ones(spare).map(|index| block[index]));
        }
        picked
    }

    /// Adds the updates of the unchecked edges to their `counts`.
    pub(super) fn count(&self, updates: &[Update], counts: &mut [i32]) {
        if self.unchecked.is_empty() {
            return;
        }
        for update in updates {
            if let Ok(index) = self.unchecked.binary_search(&update.edge()) {
                counts[index] = counts[index].wrapping_add(update.delta);
            }
        }
    }
}

#[inline(always)]
fn flag(is_set: bool, flag: u8) -> u8 {
    u8::from(is_set) * flag
}

/// The value that more than half are, if there is one, by Boyer and Moore's vote.
fn majority(values: impl Iterator<Item = u32>) -> u32 {
    let vote = |(leader, lead), value| match lead {
        0_u32 => (value, 1),
        _ => (leader, if value == leader { lead + 1 } else { lead - 1 }),
    };
    values.fold((0, 0), vote).0
}

/// Each vertex's kept edges.
fn degrees(refiner: &Refiner) -> Vec<u8> {
    let mut degrees = vec![0_u8; refiner.solution().certificate().vertex_count() as usize];
    for (u, v) in refiner.edges() {
        degrees[u as usize] = degrees[u as usize].saturating_add(1);
        degrees[v as usize] = degrees[v as usize].saturating_add(1);
    }
    degrees
}

/// For each barrier vertex, the components that it is known to be next to, at the least. Edges to
/// firm vertices are most of a skewed graph, and are never needed.
fn holds(refiner: &Refiner, flags: &[u8]) -> Vec<u8> {
    let mut holds = vec![0_u8; flags.len()];
    for (u, v) in refiner.edges() {
        let [first, second] = [u, v].map(|end| flags[end as usize]);
        if (first | second) & LEADING != 0 && (first | second) & BARRIER != 0 {
            let held = &mut holds[if first & BARRIER != 0 { u } else { v } as usize];
            *held = held.saturating_add(1);
        }
    }
    holds
}

/// The degree up to which a vertex is fragile: a quarter of those with an edge, or more if there is
/// room.
///
/// The violating edges alone move the certificate one step a pass: a vertex that turns avoidable has
/// edges that nobody asked for. These are the vertices that do, so their edges are fetched early.
fn most_fragile(degrees: &[u8], spare_room: usize) -> u8 {
    let mut counts = [0; 256];
    degrees.iter().for_each(|&degree| counts[usize::from(degree)] += 1);
    let (mut limit, mut left) = (0, (degrees.len() - counts[0]).max(spare_room / 2) / 4);
    while limit < 255 && (limit == 0 || counts[limit + 1] <= left) {
        limit += 1;
        left = left.saturating_sub(counts[limit]);
    }
    limit as u8
}

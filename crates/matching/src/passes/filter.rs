//! Which updates a later pass looks at.

use blossom::{Class, Refiner};
use sketch_hash::Seed;
use sketch_hash::batch::Hash64;
use sketch_primitives::{Edge, Update};

use super::window::Window;

const SATURATED: u32 = u32::MAX;
const BARRIER: u32 = u32::MAX - 1;
/// A barrier vertex with so many avoidable neighbours that it will stay one.
const FIRM: u32 = u32::MAX - 2;
/// A dense Kronecker graph in 200 bytes a vertex took 12 passes at 2 and 4, and 8 at this.
const FIRM_FROM: u8 = 8;

/// The pairs that violate a certificate, those at fragile vertices, and those to be counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Filter {
    /// For each vertex its component, or one of the markers.
    pub(super) parts: Vec<u32>,
    /// A bit for each vertex.
    pub(super) fragile: Vec<u8>,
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
        let part = |vertex| match certificate.class(vertex) {
            Class::Barrier => BARRIER,
            _ => certificate.component(vertex).unwrap_or(SATURATED),
        };
        let mut parts: Vec<u32> = (0..certificate.vertex_count()).map(part).collect();
        mark_firm(refiner, &mut parts);
        let fragile = fragile(refiner, parts.len(), spare_room);
        Self { parts, fragile, window, window_seed, unchecked }
    }

    /// The ids must be in range.
    pub(super) fn pick(&self, updates: &[Update]) -> Picked {
        let (hash, mut picked) = (Hash64::new(Seed::new(self.window_seed)), Picked::default());
        let parts = |update: &Update| [update.u, update.v].map(|end| self.parts[end as usize]);
        let is_barrier = |part: u32| part.wrapping_sub(FIRM) <= BARRIER - FIRM;
        let violates = |update: &Update| {
            let [first, second] = parts(update);
            (first != second) & !is_barrier(first) & !is_barrier(second)
        };
        let is_fragile = |end: u32| self.fragile[end as usize / 8] >> (end % 8) & 1 == 1;
        // Deciding a block at once keeps its lookups independent of each other.
        for block in updates.chunks(64) {
            let violating = verdicts(block, violates);
            let spare = verdicts(block, |update| is_fragile(update.u) | is_fragile(update.v));
            let in_window = |&update: &Update| self.window.contains(hash, update);
            picked.violating.extend(chosen(block, violating).filter(in_window));
            picked.spare.extend(
                chosen(block, spare & !violating).filter(|update| !parts(update).contains(&FIRM)),
            );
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
fn verdicts(block: &[Update], test: impl Fn(&Update) -> bool) -> u64 {
    block.iter().rev().fold(0, |bits, update| bits << 1 | u64::from(test(update)))
}

#[inline(always)]
fn chosen(block: &[Update], verdicts: u64) -> impl Iterator<Item = Update> {
    let rests = std::iter::successors(Some(verdicts), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| block[rest.trailing_zeros() as usize])
}

/// Edges to firm vertices are most of a skewed graph, and are never needed.
fn mark_firm(refiner: &Refiner, parts: &mut [u32]) {
    let mut holds = vec![0_u8; parts.len()];
    for (end, other) in refiner.edges().flat_map(|(u, v)| [(u, v), (v, u)]) {
        let is_held = (parts[end as usize] == BARRIER) & (parts[other as usize] == other);
        holds[end as usize] = holds[end as usize].saturating_add(is_held.into());
    }
    parts
        .iter_mut()
        .zip(holds)
        .filter(|(_, holds)| *holds >= FIRM_FROM)
        .for_each(|(part, _)| *part = FIRM);
}

/// The vertices with the fewest kept edges, but some: a quarter of all, or more if there is room.
///
/// The violating edges alone move the certificate one step a pass: a vertex that turns avoidable has
/// edges that nobody asked for. These are the vertices that do, so their edges are fetched early.
fn fragile(refiner: &Refiner, vertices: usize, spare_room: usize) -> Vec<u8> {
    let mut degrees = vec![0_u8; vertices];
    for end in refiner.edges().flat_map(<[u32; 2]>::from) {
        degrees[end as usize] = degrees[end as usize].saturating_add(1);
    }
    let mut counts = [0; 256];
    degrees.iter().for_each(|&degree| counts[usize::from(degree)] += 1);
    let (mut limit, mut left) = (0, (degrees.len() - counts[0]).max(spare_room / 2) / 4);
    while limit < 255 && (limit == 0 || counts[limit + 1] <= left) {
        limit += 1;
        left = left.saturating_sub(counts[limit]);
    }
    let bits = |degrees: &[u8]| {
        degrees
            .iter()
            .rev()
            .fold(0, |bits, &degree| bits << 1 | u8::from((1..=limit).contains(&degree.into())))
    };
    degrees.chunks(8).map(bits).collect()
}

//! Which updates a later pass looks at.

use blossom::{Class, Refiner};
use sketch_hash::Seed;
use sketch_hash::batch::Hash64;
use sketch_primitives::{Edge, Update};

use super::window::Window;

const SATURATED: u32 = u32::MAX;
const BARRIER: u32 = u32::MAX - 1;

/// At most one vertex in this many counts as fragile.
const FRAGILE_SHARE: usize = 4;

/// The pairs that violate a certificate, those at fragile vertices, and those to be counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Filter {
    /// For each vertex its component, or one of the two markers.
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
        window: Window,
        window_seed: u64,
        unchecked: Vec<Edge>,
    ) -> Self {
        let certificate = refiner.solution().certificate();
        let part = |vertex| match certificate.class(vertex) {
            Class::Barrier => BARRIER,
            _ => certificate.component(vertex).unwrap_or(SATURATED),
        };
        let fragile = fragile(refiner);
        let parts = (0..certificate.vertex_count()).map(part).collect();
        Self { parts, fragile, window, window_seed, unchecked }
    }

    /// The ids must be in range.
    pub(super) fn pick(&self, updates: &[Update]) -> Picked {
        let (hash, mut picked) = (Hash64::new(Seed::new(self.window_seed)), Picked::default());
        let violates = |update: &Update| {
            let (first, second) = (self.parts[update.u as usize], self.parts[update.v as usize]);
            (first != second) & (first != BARRIER) & (second != BARRIER)
        };
        let is_fragile = |end: u32| self.fragile[end as usize / 8] >> (end % 8) & 1 == 1;
        // Deciding a block at once keeps its lookups independent of each other.
        for block in updates.chunks(64) {
            let violating = verdicts(block, violates);
            let spare = verdicts(block, |update| is_fragile(update.u) | is_fragile(update.v));
            let in_window = |&update: &Update| self.window.contains(hash, update);
            picked.violating.extend(chosen(block, violating).filter(in_window));
            picked.spare.extend(chosen(block, spare & !violating));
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

/// The vertices with the fewest kept edges, but some.
///
/// The violating edges alone move the certificate one step a pass: a vertex that turns avoidable has
/// edges that nobody asked for. These are the vertices that do, so their edges are fetched early.
fn fragile(refiner: &Refiner) -> Vec<u8> {
    let mut degrees = vec![0_u8; refiner.solution().certificate().vertex_count() as usize];
    for end in refiner.edges().flat_map(<[u32; 2]>::from) {
        degrees[end as usize] = degrees[end as usize].saturating_add(1);
    }
    let mut counts = [0; 256];
    degrees.iter().for_each(|&degree| counts[usize::from(degree)] += 1);
    let (mut limit, mut left) = (0, (degrees.len() - counts[0]) / FRAGILE_SHARE);
    while limit < 254 && (limit == 0 || counts[limit + 1] <= left) {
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

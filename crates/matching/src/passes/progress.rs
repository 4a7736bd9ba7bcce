//! What is kept from one pass to the next.

use blossom::Refiner;
use edge_sample::Sample;
use sketch_primitives::Edge;

use super::budget::{Budget, Later};
use super::filter::Filter;
use super::found::Found;
use super::window::Window;
use crate::decoded::{Decoded, Promise};
use crate::engines::tuned::Phases;
use crate::solve::Bound;
use crate::{Certificate, Error, Sketch};

/// The natural families take at most 10 passes in the least budget. From this many, the passes count
/// as stalled if the last half of them did not halve the gap to the bound, and from twice as many
/// in any case.
const PATIENCE: usize = 12;

#[derive(Debug)]
pub(super) struct Progress {
    vertices: u32,
    /// The kept edges, with a maximum matching of them and its certificate.
    refiner: Refiner,
    /// The kept edges that the next pass must count.
    unchecked: Vec<Edge>,
    window: Window,
    bound: Bound,
    promise: Promise,
    /// The gap after each later pass.
    gaps: Vec<u64>,
}

impl Progress {
    /// Takes over the first pass's edges, and leaves a quarter of the room or more for new ones.
    pub(super) fn new(
        sketch: Sketch,
        first: &Decoded,
        vertices: u32,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let capacity = Refiner::capacity(vertices, budget.refiner_bytes)?;
        let limit = (capacity - capacity / 4).saturating_sub(first.edges.len());
        let edges = Found::new(sketch, Phases::First, vertices, limit).edges;
        let start = first.edges.iter().map(|edge| edge.ends());
        let refiner = Refiner::with_edges(vertices, budget.refiner_bytes, edges, start)?;
        let is_matched = |edge: &&Edge| first.edges.binary_search(edge).is_ok();
        Ok(Self {
            vertices,
            refiner,
            unchecked: first.unchecked.iter().filter(is_matched).copied().collect(),
            window: Window::WHOLE,
            bound: first.bound.clone(),
            promise: Promise { is_depleted: false, ..first.promise },
            gaps: Vec::new(),
        })
    }

    pub(super) fn later(&self, budget: &Budget, deletes: bool) -> Result<Later, Error> {
        budget.later(self.vertices, self.refiner.edges().len(), self.refiner.room(), deletes)
    }

    pub(super) fn filter(&self, spare_room: usize, window_seed: u64) -> Filter {
        Filter::new(&self.refiner, spare_room, self.window, window_seed, self.unchecked.clone())
    }

    /// Takes what a later pass found into the bound, the matching and the next window.
    pub(super) fn learn(
        &mut self,
        sketch: Sketch,
        mut spare: Sample,
        counts: &[i32],
        limit: usize,
        deletes: bool,
    ) -> Result<(), Error> {
        let Found { mut edges, mut unchecked, active, complete, over_deleted } =
            Found::new(sketch, Phases::Both, self.vertices, limit);
        tracing::debug!(edges = edges.len(), complete, "found a pass's violating edges");
        self.promise.over_deleted = self.promise.over_deleted.or(over_deleted);
        let next = if !edges.is_empty() {
            Some(self.window.restarted())
        } else if complete {
            self.window.next()
        } else {
            Some(self.window.narrowed())
        };
        if next.is_none() {
            self.offer(|_| false);
        } else if self.window == Window::WHOLE {
            self.offer(|vertex| active[vertex as usize]);
        }
        self.window = next.unwrap_or(Window::WHOLE);

        unchecked.retain(|_| deletes);
        let checked = std::mem::replace(&mut self.unchecked, unchecked);
        let is_false =
            |u, v| checked.binary_search(&Edge::new(u, v)).is_ok_and(|at| counts[at] <= 0);
        // Without a violating edge the certificate must stay, for the windows to rule out the rest.
        if !edges.is_empty() {
            spare.set_room(spare.room().min(limit - edges.len()));
            edges.extend(spare.into_edges().into_iter().take(limit - edges.len()));
            self.refiner.add(edges.into_iter().map(Into::into))?;
        }
        if counts.iter().any(|&count| count <= 0) {
            self.refiner.retain(|u, v| !is_false(u, v));
            self.window = self.window.restarted();
            self.promise.found_false_edge();
        }
        self.gaps.push(self.bound.value.saturating_sub(self.refiner.solution().size() as u64));
        Ok(())
    }

    /// Keeps the bound that the refiner's certificate gives, if it is the tightest so far. The
    /// graph may violate that certificate only among the `loose` vertices.
    fn offer(&mut self, loose: impl Fn(u32) -> bool) {
        let known = self.refiner.solution().certificate();
        let value = Certificate::widened_bound(known, &loose, 0);
        self.bound.offer(value, || Certificate::widen(known, loose, |vertex| vertex, Vec::new()));
    }

    pub(super) fn best(&self) -> Decoded {
        let solution = self.refiner.solution();
        let mut edges = Vec::with_capacity(solution.size());
        edges.extend(solution.edges().map(|(u, v)| Edge::new(u, v)));
        let bound = self.bound.met_by(edges.len());
        Decoded { edges, bound, unchecked: self.unchecked.clone(), promise: self.promise }
    }

    pub(super) fn is_stalled(&self) -> bool {
        let recent = &self.gaps[self.gaps.len().saturating_sub(PATIENCE / 2)..];
        let passes = self.gaps.len() + 1;
        passes >= 2 * PATIENCE || passes >= PATIENCE && recent[0] < 2 * recent[recent.len() - 1]
    }
}

#[cfg(test)]
mod tests {
    use edge_gen::Recipe;

    use super::*;
    use crate::{Config, Engine, Passes, Update, Warning};

    /// A real false edge takes a rare seed, so one is put among the first pass's edges.
    #[test]
    fn a_false_edge_of_a_second_phase_never_ends_in_an_exact_answer() {
        let graph = Recipe::hard(2000, 8.0).churn(100).build().unwrap();
        let updates: Vec<Update> = graph.updates().collect();
        let config = Config::new().engine(Engine::Tuned).vertices(2002).alpha(8.0);
        let mut passes = Passes::new(&config).unwrap();
        passes.update(&updates).unwrap();
        passes.finish_pass().unwrap();

        let (progress, false_edge) = (passes.progress.as_mut().unwrap(), Edge::new(2000, 2001));
        assert!(!progress.unchecked.is_empty());
        progress.refiner.add([false_edge.ends()]).unwrap();
        progress.unchecked.push(false_edge);
        let size = progress.refiner.solution().size();
        let mut met = progress.best();
        met.bound.value = size as u64;
        assert!(met.meets_bound() && !met.is_exact());

        let outcome = passes.run(Some(20), |passes| passes.update(&updates)).unwrap();
        assert!(
            outcome.exact && outcome.edges.len() == 1000 && !outcome.edges.contains(&false_edge)
        );
        assert_eq!(outcome.warnings, [Warning::HiddenOverDeletion]);
    }
}

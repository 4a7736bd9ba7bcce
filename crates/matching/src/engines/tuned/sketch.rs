//! Both phases together.

use mos::tuned::PeelingSketch;
use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::{LinearSketch, Update};

use super::Layout;
use super::geometry::Geometry;
use super::recover::stride_for;
use super::sparsify::{SparsifyCase, allocate};
use super::suspects::Suspects;
use crate::Error;
use crate::recovery::{OverDeleted, Recovery};

/// The guarantee is withdrawn when more than one checked vector in this many lost a count to the
/// field. A few are lost under the promise too, to groups that came out large.
const WRAPPED_LIMIT: u64 = 20;

/// How much of the sketch to decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phases {
    First,
    Both,
}

#[derive(Debug)]
pub(crate) struct Sketch {
    layout: Layout,
    backend: Backend,
    peeling: PeelingSketch,
    sparsify: Box<dyn SparsifyCase>,
}

impl Sketch {
    pub(crate) fn new(layout: &Layout, seed: Seed) -> Result<Self, Error> {
        Self::with_backend(layout, seed, Backend::best())
    }

    fn with_backend(layout: &Layout, seed: Seed, backend: Backend) -> Result<Self, Error> {
        let peeling = PeelingSketch::new(layout.peeling.clone(), seed.derive("peeling"))?
            .with_backend(backend);
        let vertices = layout.peeling.vertices();
        let geometry =
            Geometry::new(layout.sparsify, vertices, peeling.partition(), seed.derive("groups"));
        let sparsify = allocate(geometry, seed.derive("columns"))?;
        Ok(Self { layout: layout.clone(), backend, peeling, sparsify })
    }

    /// The ids must be in range.
    pub(crate) fn update(&mut self, updates: &[Update]) {
        self.sparsify.add_along(&mut self.peeling, updates, self.backend);
    }

    pub(crate) fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.layout != other.layout {
            return Err(Error::Mismatch("layout".into()));
        }
        self.peeling.merge(&other.peeling)?;
        self.sparsify.merge(&other.sparsify.regions());
        Ok(())
    }

    /// Adds this sketch's edges to what is `known` from elsewhere.
    ///
    /// One call gives a false edge with a chance below 10⁻⁹, if every net count is from 0 to 15, the
    /// cells take at most 2 GiB, and the stream does not depend on the seed. The chances of several
    /// calls add. A negative count that neither phase sees can make an edge of the second phase
    /// (`listed`) false, but never one of the first (`peeled`). `docs/tuned.md` has the proof.
    pub(crate) fn recover<'a>(&mut self, phases: Phases, known: Recovery<'a>) -> Recovery<'a> {
        let peeled = self.peeling.peel();
        let (count, complete) = (peeled.edges().len(), peeled.is_complete());
        tracing::debug!(edges = count, complete, "peeled the first phase");
        let mut over_deleted = OverDeleted::default();
        peeled.edges().iter().for_each(|&pair| over_deleted.note(pair));
        let over_deleted = over_deleted.or(known.over_deleted);
        let mut recovery = Recovery { complete, over_deleted, ..Recovery::default() };

        // A negative count can hide a neighbour from a vector, and so make a false edge.
        if !complete && !over_deleted.any() && phases == Phases::Both {
            let suspects =
                Suspects::new(&self.peeling, peeled.edges(), self.layout.sparsify.groups);
            let stride = stride_for(self.layout.sparsify.erasures);
            let found = self.sparsify.recover(&suspects, stride, self.backend);
            tracing::debug!(
                edges = found.edges.len(),
                found.checked,
                found.wrapped,
                found.over_deleted,
                "decoded the second phase"
            );
            recovery.too_many_repeats = found.wrapped * WRAPPED_LIMIT > found.checked;
            if found.over_deleted == 0 {
                recovery.listed = found.edges;
            } else {
                recovery.over_deleted = OverDeleted::HIDDEN;
            }
        }
        Recovery { peeled: Some(peeled), store: known.store.filter(|_| !complete), ..recovery }
    }

    /// The state as it is saved.
    pub(crate) fn regions(&self) -> Vec<&[u8]> {
        let mut regions = self.sparsify.regions();
        regions.insert(0, bytemuck::cast_slice(self.peeling.cells()));
        regions
    }

    /// Fills each of the [`Self::regions`] in turn.
    pub(crate) fn load(
        &mut self,
        mut fill: impl FnMut(&mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        fill(bytemuck::cast_slice_mut(self.peeling.cells_mut()))?;
        self.sparsify.regions_mut().into_iter().try_for_each(fill)?;
        if !self.sparsify.is_reduced() {
            return Err(Error::Damaged("a symbol is outside its field".into()));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use edge_gen::{Layer, Recipe};

    use super::*;
    use crate::Config;

    #[test]
    fn every_backend_field_and_thread_count_gives_the_portable_bytes_and_edges() {
        let mut updates: Vec<Update> =
            Recipe::hard(4000, 8.0).churn(20_000).build().unwrap().updates().collect();
        updates.extend([Update { u: 1, v: 2, delta: 70 }, Update { u: 2, v: 1, delta: -69 }]);
        for (max_multiplicity, symbol_bytes) in [(2, 1), (100, 2), (60_000, 4)] {
            let layout =
                Layout::new(&Config::new().max_multiplicity(max_multiplicity), 4000, 8.0).unwrap();
            assert_eq!(layout.sparsify.symbol_bytes, symbol_bytes);
            let run = |backend, threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let mut sketch = Sketch::with_backend(&layout, Seed::new(1), backend).unwrap();
                pool.install(|| {
                    sketch.update(&updates);
                    let listed = sketch.recover(Phases::Both, Recovery::default()).listed;
                    (listed, sketch.regions().concat())
                })
            };
            let portable = run(Backend::PORTABLE, 1);
            assert!(portable.0.len() > 100);
            for (backend, threads) in
                Backend::available().flat_map(|each| [(each, 1), (each, 3)]).skip(1)
            {
                assert!(run(backend, threads) == portable, "{backend}, {threads}, {symbol_bytes}");
            }
        }
    }

    #[test]
    fn the_vectors_that_are_left_unsolved_hold_no_edge() {
        // Most of the first graph's edges are outside T, and most of the second's within it.
        let block = Layer::Bipartite { left: 150, right: 200, density: 0.5 };
        for recipe in [Recipe::hard(4000, 4.0), Recipe::new(4000).layer(block)] {
            let layout = Layout::new(&Config::new(), 4000, 4.0).unwrap();
            let mut sketch = Sketch::new(&layout, Seed::new(1)).unwrap();
            recipe.build().unwrap().for_each_batch(|batch| sketch.update(batch));
            let peeled = sketch.peeling.peel();
            let suspects = Suspects::new(&sketch.peeling, peeled.edges(), layout.sparsify.groups);
            let [all, few] =
                [1, 1000].map(|stride| sketch.sparsify.recover(&suspects, stride, sketch.backend));
            assert!(all.edges.len() > 300 && few.edges == all.edges);
            assert!(few.checked < all.checked / 2, "{} of {}", few.checked, all.checked);
        }
    }
}

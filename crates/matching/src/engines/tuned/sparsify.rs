//! The second phase, whatever its field.

use std::fmt::Debug;

use mos::tuned::PeelingSketch;
use sketch_field::lanes::Symbol;
use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::{Error, Update};

use super::geometry::Geometry;
use super::recover::{Sparsified, recover};
use super::suspects::Suspects;
use super::vectors::Vectors;

/// [`Vectors`] with the type of its symbols hidden, and their decoding.
pub(super) trait SparsifyCase: Debug + Send + Sync {
    fn add_along(&mut self, peeling: &mut PeelingSketch, updates: &[Update], backend: Backend);
    fn merge(&mut self, regions: &[&[u8]]);
    fn recover(&self, suspects: &Suspects, stride: u32, backend: Backend) -> Sparsified;
    fn regions(&self) -> Vec<&[u8]>;
    fn regions_mut(&mut self) -> Vec<&mut [u8]>;
    fn is_reduced(&self) -> bool;
}

pub(super) fn allocate(geometry: Geometry, seed: Seed) -> Result<Box<dyn SparsifyCase>, Error> {
    Ok(match geometry.dimensions.symbol_bytes {
        1 => Box::new(Vectors::<u8>::new(geometry, seed)?),
        2 => Box::new(Vectors::<u16>::new(geometry, seed)?),
        _ => Box::new(Vectors::<u32>::new(geometry, seed)?),
    })
}

impl<S: Symbol> SparsifyCase for Vectors<S> {
    fn add_along(&mut self, peeling: &mut PeelingSketch, updates: &[Update], backend: Backend) {
        Self::add_along(self, peeling, updates, backend);
    }

    fn merge(&mut self, regions: &[&[u8]]) {
        Self::merge(self, regions);
    }

    fn recover(&self, suspects: &Suspects, stride: u32, backend: Backend) -> Sparsified {
        recover(self, suspects, stride, backend)
    }

    fn regions(&self) -> Vec<&[u8]> {
        Self::regions(self)
    }

    fn regions_mut(&mut self) -> Vec<&mut [u8]> {
        Self::regions_mut(self)
    }

    fn is_reduced(&self) -> bool {
        Self::is_reduced(self)
    }
}

//! The second phase's state: a projected-recovery vector for each group and bucket in reach.

use std::fmt::Debug;

use mos::tuned::{HalfEdges, PeelingSketch, SHARDS};
use rayon::prelude::*;
use sketch_field::lanes::Symbol;
use sketch_hash::Seed;
use sketch_hash::batch::{Aligned, Backend, for_each_below, prefetch, prefetch_all};
use sketch_primitives::cell::Buffer;
use sketch_primitives::{Error, Update};
use snr::projected::Columns;

use super::geometry::Geometry;
use super::recover::Sparsified;
use super::suspects::Suspects;

/// The vectors, whatever their field.
pub(super) trait SparsifyCase: Debug + Send + Sync {
    /// Adds `updates` to both phases, which share the work of sorting them.
    fn add_along(&mut self, peeling: &mut PeelingSketch, updates: &[Update], backend: Backend);

    /// Adds another sketch's [`Self::regions`].
    fn merge(&mut self, regions: &[&[u8]]);

    fn recover(&self, suspects: &Suspects, backend: Backend) -> Sparsified;

    /// The state as it is saved: the totals, then each shard's symbols.
    fn regions(&self) -> Vec<&[u8]>;

    fn regions_mut(&mut self) -> Vec<&mut [u8]>;

    /// Whether every symbol is in the field, as it need not be after loading.
    fn is_reduced(&self) -> bool;
}

pub(super) fn allocate(geometry: Geometry, seed: Seed) -> Result<Box<dyn SparsifyCase>, Error> {
    Ok(match geometry.dimensions.symbol_bytes {
        1 => Box::new(Vectors::<u8>::new(geometry, seed)?),
        2 => Box::new(Vectors::<u16>::new(geometry, seed)?),
        _ => Box::new(Vectors::<u32>::new(geometry, seed)?),
    })
}

/// Runs a kernel over symbols of type `S`. The widest field multiplies in 128 bits, which no
/// backend vectorises, so it is compiled only once.
#[inline(always)]
pub(super) fn run<S, R>(backend: Backend, kernel: impl FnOnce() -> R) -> R {
    if const { size_of::<S>() == 4 } { kernel() } else { backend.run(kernel) }
}

#[derive(Debug)]
pub(super) struct Vectors<S: Symbol> {
    pub(super) geometry: Geometry,
    pub(super) columns: Columns<S>,
    /// Each shard's vectors, then the slack that adding a column needs.
    symbols: Buffer<S>,
    /// Each vector's sum of deltas as an integer. It shows whether a count wrapped in the field.
    totals: Buffer<u32>,
}

impl<S: Symbol> Vectors<S> {
    fn new(geometry: Geometry, seed: Seed) -> Result<Self, Error> {
        let (vectors, length) = (geometry.dimensions.vectors(), geometry.dimensions.length());
        let slack = Columns::<S>::SLACK as u64 * u64::from(SHARDS);
        Ok(Self {
            geometry,
            columns: Columns::new(length, seed),
            symbols: Buffer::zeroed(vectors.saturating_mul(length as u64).saturating_add(slack))?,
            totals: Buffer::zeroed(vectors)?,
        })
    }

    fn shard_vectors(&self) -> usize {
        self.totals.len() / SHARDS as usize
    }

    fn shard_symbols(&self) -> usize {
        self.symbols.len() / SHARDS as usize
    }

    /// The symbols and the total of one vector.
    #[inline(always)]
    pub(super) fn get(&self, group: u32, slot: u32) -> (&[S], u32) {
        let dimensions = self.geometry.dimensions;
        let index = group as usize * dimensions.reach as usize + slot as usize;
        let slack = (group / (dimensions.groups / SHARDS)) as usize * Columns::<S>::SLACK;
        let length = self.columns.length();
        (&self.symbols[index * length + slack..][..length], self.totals[index])
    }
}

/// One shard's vectors, and the half-edges whose vectors are on their way into the cache.
struct Shard<'a, S> {
    geometry: &'a Geometry,
    columns: &'a Columns<S>,
    number: u32,
    symbols: &'a mut [S],
    totals: &'a mut [u32],
    waiting: Vec<(usize, u32, i32)>,
}

impl<S: Symbol> Shard<'_, S> {
    #[inline(always)]
    fn add(&mut self, block: &HalfEdges) {
        let ready = self.waiting.len();
        self.select(block);
        self.apply(ready);
    }

    /// Queues the half-edges that are in reach, and starts loading their vectors.
    #[inline(always)]
    fn select(&mut self, block: &HalfEdges) {
        let (geometry, shard) = (*self.geometry, self.number);
        let (mut groups, mut slots) = (Aligned(block.owners), Aligned(block.neighbours));
        for (group, slot) in groups.iter_mut().zip(&mut *slots) {
            *group = geometry.group(*group);
            *slot = geometry.slot(*group, geometry.group(*slot));
        }
        slots[block.len..].fill(u32::MAX);

        let (reach, length) = (geometry.dimensions.reach, self.columns.length());
        let padded_length = length.next_multiple_of(Columns::<S>::SLACK);
        let first_group = shard * (geometry.dimensions.groups / SHARDS);
        for_each_below(
            &*slots,
            reach,
            #[inline(always)]
            |at| {
                let index =
                    (groups[at] - first_group) as usize * reach as usize + slots[at] as usize;
                prefetch(self.totals, index);
                // One line more, since the vector need not start on one.
                let start = index * length;
                prefetch(self.symbols, start + padded_length - 1);
                prefetch_all(&self.symbols[start..start + padded_length]);
                self.waiting.push((index, block.neighbours[at], block.deltas[at]));
            },
        );
    }

    #[inline(always)]
    fn apply(&mut self, count: usize) {
        let length = self.columns.length();
        for &(index, neighbour, delta) in &self.waiting[..count] {
            self.totals[index] = self.totals[index].wrapping_add_signed(delta);
            self.columns.add(&mut self.symbols[index * length..], neighbour, delta.into());
        }
        self.waiting.drain(..count);
    }
}

impl<S: Symbol> SparsifyCase for Vectors<S> {
    fn add_along(&mut self, peeling: &mut PeelingSketch, updates: &[Update], backend: Backend) {
        let (shard_symbols, shard_vectors) = (self.shard_symbols(), self.shard_vectors());
        let Self { geometry, columns, symbols, totals } = self;
        let mut parts = symbols.chunks_mut(shard_symbols).zip(totals.chunks_mut(shard_vectors));
        let mut shards = std::array::from_fn(|number| {
            let (symbols, totals) = parts.next().expect("a part for each shard");
            Shard { geometry, columns, number: number as u32, symbols, totals, waiting: Vec::new() }
        });
        peeling.update_along(updates, &mut shards, |shard, block| {
            run::<S, _>(
                backend,
                #[inline(always)]
                || shard.add(block),
            );
        });
        run::<S, _>(
            backend,
            #[inline(always)]
            || {
                for shard in &mut shards {
                    shard.apply(shard.waiting.len());
                }
            },
        );
    }

    fn merge(&mut self, regions: &[&[u8]]) {
        for (total, &other) in self.totals.iter_mut().zip(bytemuck::cast_slice(regions[0])) {
            *total = total.wrapping_add(other);
        }
        let shard_symbols = self.shard_symbols();
        self.symbols.par_chunks_mut(shard_symbols).zip(&regions[1..]).for_each(|(ours, theirs)| {
            for (sum, &other) in ours.iter_mut().zip(bytemuck::cast_slice(theirs)) {
                *sum = sum.plus(other);
            }
        });
    }

    fn recover(&self, suspects: &Suspects, backend: Backend) -> Sparsified {
        super::recover::recover(self, suspects, backend)
    }

    fn regions(&self) -> Vec<&[u8]> {
        let used = self.shard_symbols() - Columns::<S>::SLACK;
        let shards = self.symbols.chunks(self.shard_symbols());
        let shards = shards.map(|shard| bytemuck::cast_slice(&shard[..used]));
        std::iter::once(bytemuck::cast_slice(&self.totals)).chain(shards).collect()
    }

    fn regions_mut(&mut self) -> Vec<&mut [u8]> {
        let shard_symbols = self.shard_symbols();
        let used = shard_symbols - Columns::<S>::SLACK;
        let shards = self.symbols.chunks_mut(shard_symbols);
        let shards = shards.map(|shard| bytemuck::cast_slice_mut(&mut shard[..used]));
        std::iter::once(bytemuck::cast_slice_mut(&mut self.totals)).chain(shards).collect()
    }

    fn is_reduced(&self) -> bool {
        self.symbols.iter().map(|symbol| symbol.value()).max() < Some(S::ORDER)
    }
}

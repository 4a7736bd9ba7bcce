//! The second phase's state: a projected-recovery vector for each group and bucket in reach.

use mos::tuned::{HalfEdges, PeelingSketch, SHARDS};
use rayon::prelude::*;
use sketch_field::lanes::Symbol;
use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::cell::Buffer;
use sketch_primitives::{Error, Update};
use snr::projected::Columns;

use super::adder::Adder;
use super::geometry::Geometry;

/// With larger vectors even one thread sorts the updates by shard. Sorting costs 15% more with 61 MiB
/// of vectors, the same with 241 MiB, and 20% less with 309 MiB.
const MOST_UNSORTED_BYTES: u128 = 256 << 20;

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
    pub(super) fn new(geometry: Geometry, seed: Seed) -> Result<Self, Error> {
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

    /// Adds `updates` to both phases, which share the work of finding seats and of sorting.
    pub(super) fn add_along(
        &mut self,
        peeling: &mut PeelingSketch,
        updates: &[Update],
        backend: Backend,
    ) {
        let (shard_symbols, shard_vectors) = (self.shard_symbols(), self.shard_vectors());
        let Self { geometry, columns, symbols, totals } = self;
        let add = |adder: &mut Adder<S>, block: Option<&HalfEdges>| {
            run::<S, _>(
                backend,
                #[inline(always)]
                || adder.add(block),
            );
        };

        let is_small = geometry.dimensions.bytes() <= MOST_UNSORTED_BYTES;
        let mut whole = Adder::new(geometry, columns, None, symbols, totals);
        if is_small && peeling.try_update_alone(updates, &mut |block| add(&mut whole, Some(block)))
        {
            return add(&mut whole, None);
        }
        let mut parts = symbols.chunks_mut(shard_symbols).zip(totals.chunks_mut(shard_vectors));
        let mut shards = std::array::from_fn(|shard| {
            let (symbols, totals) = parts.next().expect("a part for each shard");
            Adder::new(geometry, columns, Some(shard as u32), symbols, totals)
        });
        peeling.update_along(updates, &mut shards, |shard, block| add(shard, Some(block)));
        shards.iter_mut().for_each(|shard| add(shard, None));
    }

    /// Adds another sketch's [`Self::regions`].
    pub(super) fn merge(&mut self, regions: &[&[u8]]) {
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

    /// The state as it is saved: the totals, then each shard's symbols.
    pub(super) fn regions(&self) -> Vec<&[u8]> {
        let used = self.shard_symbols() - Columns::<S>::SLACK;
        let shards = self.symbols.chunks(self.shard_symbols());
        let shards = shards.map(|shard| bytemuck::cast_slice(&shard[..used]));
        std::iter::once(bytemuck::cast_slice(&self.totals)).chain(shards).collect()
    }

    pub(super) fn regions_mut(&mut self) -> Vec<&mut [u8]> {
        let shard_symbols = self.shard_symbols();
        let used = shard_symbols - Columns::<S>::SLACK;
        let shards = self.symbols.chunks_mut(shard_symbols);
        let shards = shards.map(|shard| bytemuck::cast_slice_mut(&mut shard[..used]));
        std::iter::once(bytemuck::cast_slice_mut(&mut self.totals)).chain(shards).collect()
    }

    /// Whether every symbol is in the field, as it need not be after loading.
    pub(super) fn is_reduced(&self) -> bool {
        self.symbols.iter().map(|symbol| symbol.value()).max() < Some(S::ORDER)
    }
}

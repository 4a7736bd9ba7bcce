//! The peeling sketch's state, and its linear operations.

use rayon::prelude::*;
use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::cell::{Buffer, Cell};
use sketch_primitives::{Edge, Error, LinearSketch, Update};

use super::kernel::Kernel;
use super::placement::Placement;
use super::route::Router;
use super::{HalfEdges, Layout, Partition, SHARDS};

/// Sorting by shard costs a fifth of an update's time, and wins that back only in tables of hundreds
/// of megabytes, where it spares the address translation.
const MOST_UNSORTED_CELLS: usize = 1 << 24;

type Visit<'a> = &'a mut (dyn FnMut(&HalfEdges) + Send);

/// A linear sketch of a graph from which a well-spread sample of its edges can be peeled.
///
/// If the graph is sparse enough, the sample is all of its edges,
/// however large the graph was in the middle of the stream.
///
/// ```
/// use mos::tuned::{Layout, PeelingSketch};
/// use sketch_hash::Seed;
/// use sketch_primitives::Update;
///
/// let mut sketch = PeelingSketch::new(Layout::standard(1000, 64, 8)?, Seed::new(1))?;
/// sketch.update_batch(&[Update::insert(1, 2), Update::insert(3, 4), Update::delete(2, 1)])?;
/// let peeled = sketch.peel();
/// assert_eq!(peeled.edges(), [Update::insert(3, 4)]);
/// assert!(peeled.is_complete());
/// # Ok::<(), sketch_primitives::Error>(())
/// ```
#[derive(Debug)]
pub struct PeelingSketch {
    layout: Layout,
    seed: Seed,
    backend: Backend,
    pub(super) placement: Placement,
    pub(super) cells: Buffer<Cell>,
    router: Router,
}

impl PeelingSketch {
    /// The sketch of an empty graph.
    ///
    /// # Errors
    /// [`Error::Allocation`] if the system refuses the memory.
    pub fn new(layout: Layout, seed: Seed) -> Result<Self, Error> {
        // The kernel numbers a shard's cells in 32 bits, which is enough for 4 TiB in all.
        if u32::try_from(layout.shard_cells()).is_err() {
            return Err(Error::Allocation { bytes: layout.bytes() });
        }
        let cells = Buffer::zeroed(layout.cells())?;
        let placement = Placement::new(&layout, seed)?;
        let router = Router::new(placement.partition);
        Ok(Self { layout, seed, backend: Backend::best(), placement, cells, router })
    }

    /// Uses these instructions and not the widest. The cells come out the same.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The sketch's dimensions.
    #[must_use]
    pub const fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The split of the vertices among the shards.
    #[must_use]
    pub const fn partition(&self) -> Partition {
        self.router.partition()
    }

    /// Adds `updates` on the current rayon pool, skipping self-loops.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], before any change, if one names a vertex that the sketch lacks.
    pub fn update_batch(&mut self, updates: &[Update]) -> Result<(), Error> {
        if let Some(largest) = updates.iter().map(|update| update.u.max(update.v)).max() {
            self.check_range(largest)?;
        }
        self.add(updates);
        Ok(())
    }

    /// Adds `updates`, and shows their half-edges to `also`, so that another sketch with the same
    /// partition need not sort them again. Each comes with the state of the shard that owns it. A
    /// large delta comes in parts.
    ///
    /// # Panics
    /// May panic, or spoil the sketch, if an update names a vertex that the sketch lacks.
    pub fn update_along<S: Send>(
        &mut self,
        updates: &[Update],
        states: &mut [S; SHARDS as usize],
        also: impl Fn(&mut S, &HalfEdges) + Sync,
    ) {
        let also = &also;
        let mut visits = states.each_mut().map(|state| move |block: &HalfEdges| also(state, block));
        self.add_and_show(updates, &mut visits.each_mut().map(|visit| visit as Visit));
    }

    /// Adds `updates` on this thread, with no sorting, and shows each to `also` once, from one of
    /// its ends. A block then has owners from any shard.
    ///
    /// Returns `false`, and does nothing, where [`Self::update_along`] is the way: if the current
    /// rayon pool has more threads than one, or the cells take more than 256 MiB.
    ///
    /// # Panics
    /// May panic, or spoil the sketch, if an update names a vertex that the sketch lacks.
    #[must_use]
    pub fn try_update_alone(
        &mut self,
        updates: &[Update],
        also: &mut dyn FnMut(&HalfEdges),
    ) -> bool {
        if rayon::current_num_threads() > 1 || self.cells.len() > MOST_UNSORTED_CELLS {
            return false;
        }
        let stride = self.shard_cells() as u32;
        let (placement, cells) = (&self.placement, &mut *self.cells);
        self.backend.run(
            #[inline(always)]
            || {
                let (mut kernel, mut block) = (Kernel::new(placement), HalfEdges::EMPTY);
                for updates in updates.chunks(HalfEdges::BLOCK) {
                    block.load(placement.partition, updates);
                    also(&block);
                    for _ in 0..2 {
                        kernel.add(placement, cells, stride, &block);
                        block.turn();
                    }
                }
            },
        );
        true
    }

    pub(super) fn add(&mut self, updates: &[Update]) {
        if !self.try_update_alone(updates, &mut |_| ()) {
            self.update_along(updates, &mut [(); SHARDS as usize], |(), _| ());
        }
    }

    /// Not generic, so that the kernel is compiled once for each backend.
    fn add_and_show(&mut self, updates: &[Update], visits: &mut [Visit]) {
        let Self { backend, placement, cells, router, layout, .. } = self;
        let shard_cells = layout.shard_cells() as usize;
        router.route(updates, *backend, |router| {
            let shards = cells.par_chunks_mut(shard_cells).zip(&mut *visits).zip(0..SHARDS);
            shards.with_max_len(1).for_each(|((cells, visit), shard)| {
                backend.run(
                    #[inline(always)]
                    || {
                        let mut kernel = Kernel::new(placement);
                        router.for_each_block(
                            shard,
                            #[inline(always)]
                            |block| {
                                kernel.add(placement, cells, 0, block);
                                visit(block);
                            },
                        );
                    },
                );
            });
        });
    }

    /// For each vertex cell, the sum of the counts of its vertices' edges, wrapped to the cell's
    /// count field.
    pub fn degrees(&self) -> impl Iterator<Item = i32> {
        self.vertex_cells().map(|cell| self.placement.codebook.total(cell))
    }

    /// The number of the cell that sums all the edges of `vertex`, in [`Self::degrees`].
    #[inline]
    #[must_use]
    pub fn vertex_cell(&self, vertex: u32) -> usize {
        self.placement.numbered_vertex_cell(vertex)
    }

    /// The same for the vertex in `seat`.
    #[inline(always)]
    #[must_use]
    pub fn seat_cell(&self, seat: u32) -> usize {
        self.placement.numbered_seat_cell(seat)
    }

    pub(super) fn vertex_cells(&self) -> impl Iterator<Item = Cell> {
        let count = self.layout.vertex_cells() as usize;
        self.cells.chunks(self.shard_cells()).flat_map(move |cells| &cells[..count]).copied()
    }

    /// The whole state, a shard after another, for saving.
    #[must_use]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The whole state, for loading.
    pub fn cells_mut(&mut self) -> &mut [Cell] {
        &mut self.cells
    }

    pub(super) fn shard_cells(&self) -> usize {
        self.cells.len() / SHARDS as usize
    }

    /// Adds one update without sorting, and tells `touched` each cell that it changes.
    pub(super) fn add_one(&mut self, update: Update, mut touched: impl FnMut(usize)) {
        let shard_cells = self.shard_cells();
        let [u, v] = [update.u, update.v].map(|end| self.partition().seat(end));
        for (owner, neighbour) in [(u, v), (v, u)] {
            let start = (owner % SHARDS) as usize * shard_cells;
            let code = self.placement.code(owner, neighbour, update.delta);
            for index in self.placement.cells(owner, neighbour) {
                self.cells[start + index] += code;
                touched(start + index);
            }
        }
    }

    fn check_range(&self, vertex: u32) -> Result<(), Error> {
        let limit = self.layout.vertices();
        if vertex >= limit {
            return Err(Error::OutOfRange { index: vertex.into(), limit: limit.into() });
        }
        Ok(())
    }
}

impl LinearSketch for PeelingSketch {
    type Index = Edge;

    fn update(&mut self, edge: Edge, delta: i64) -> Result<(), Error> {
        let (u, v) = edge.ends();
        self.check_range(v)?;
        let delta = i32::try_from(delta)
            .map_err(|_| Error::parameter("delta", "a 32-bit integer", delta))?;
        if u != v {
            self.add_one(Update { u, v, delta }, |_| ());
        }
        Ok(())
    }

    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.layout != other.layout {
            return Err(Error::Mismatch("layout"));
        }
        if self.seed != other.seed {
            return Err(Error::Mismatch("seed"));
        }
        self.cells.iter_mut().zip(other.cells()).for_each(|(cell, &other)| *cell += other);
        Ok(())
    }

    fn size_in_bits(&self) -> u64 {
        size_of_val(self.cells()) as u64 * 8
    }
}

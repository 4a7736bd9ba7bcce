//! The edges that the first phase read, with their ends numbered densely.

use mos::tuned::PeelingSketch;
use rayon::prelude::*;
use sketch_primitives::Update;

/// The ends of the sampled edges, in the order of their vertex cells. So a look-up reads only a
/// few, and a bucket's look-ups stay in one shard's part.
pub(super) struct SampledEnds {
    seats: Vec<u32>,
    /// Where each vertex cell's seats start, and then their number.
    starts: Vec<u32>,
}

impl SampledEnds {
    /// The ends of `edges`, and each edge as the numbers of its ends.
    pub(super) fn new(
        sketch: &PeelingSketch,
        edges: &[Update],
        cells: usize,
    ) -> (Self, Vec<[u32; 2]>) {
        let partition = sketch.partition();
        let seats_of = |edge: &Update| [partition.seat(edge.u), partition.seat(edge.v)];
        let mut seats: Vec<u32> = edges.iter().flat_map(seats_of).collect();
        seats.par_sort_unstable_by_key(|&seat| {
            (sketch.seat_cell(seat) as u64) << 32 | u64::from(seat)
        });
        seats.dedup();
        seats.shrink_to_fit();

        let mut starts = vec![0; cells + 1];
        seats.iter().for_each(|&seat| starts[sketch.seat_cell(seat) + 1] += 1);
        (0..cells).for_each(|cell| starts[cell + 1] += starts[cell]);

        let ends = Self { seats, starts };
        let number = |seat| ends.number(sketch.seat_cell(seat), seat).expect("it is an end") as u32;
        let numbered = edges.par_iter().map(|edge| seats_of(edge).map(number)).collect();
        (ends, numbered)
    }

    /// The seat of each end.
    pub(super) fn seats(&self) -> &[u32] {
        &self.seats
    }

    /// The number of `seat`, whose vertex cell is `cell`, if it is an end.
    #[inline(always)]
    pub(super) fn number(&self, cell: usize, seat: u32) -> Option<usize> {
        let (start, end) = (self.starts[cell] as usize, self.starts[cell + 1] as usize);
        Some(start + self.seats[start..end].binary_search(&seat).ok()?)
    }
}

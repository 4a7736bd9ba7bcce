//! Decoding the second phase.
//!
//! A decoded vector gives, for each vertex of a bucket, its number of edges to one group. As in
//! the paper, (u, v) is an edge when v is the sole neighbour of u's group within v's group, and the
//! reverse. Until an edge is reported, its vertices go by their seats.

use rayon::prelude::*;
use sketch_field::lanes::Symbol;
use sketch_hash::batch::Backend;
use sketch_primitives::Edge;

use super::bucket::Bucket;
use super::suspects::Suspects;
use super::vectors::{Vectors, run};

/// What the second phase gave.
#[derive(Debug, Default)]
pub(super) struct Sparsified {
    pub(super) edges: Vec<Edge>,
    /// The vectors whose counts were compared with their total.
    pub(super) checked: u64,
    /// Those whose counts came to less, since one passed the field's order.
    pub(super) wrapped: u64,
    /// Those whose counts came to more, since one is negative.
    pub(super) over_deleted: u64,
}

impl Sparsified {
    fn append(mut self, mut other: Self) -> Self {
        self.edges.append(&mut other.edges);
        self.checked += other.checked;
        self.wrapped += other.wrapped;
        self.over_deleted += other.over_deleted;
        self
    }
}

/// A vertex with `count` edges to the other of two groups.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sighting {
    groups: Edge,
    own_group: u32,
    vertex: u32,
    count: u32,
    is_erased: bool,
}

pub(super) fn recover<S: Symbol>(
    vectors: &Vectors<S>,
    suspects: &Suspects,
    backend: Backend,
) -> Sparsified {
    let numbers = || (0..vectors.geometry.dimensions.buckets).into_par_iter();
    let buckets: Vec<_> = numbers()
        .map(|number| {
            run::<S, _>(
                backend,
                #[inline(always)]
                || Bucket::decode(vectors, suspects, number),
            )
        })
        .collect();
    let pair_up = |number| {
        run::<S, _>(
            backend,
            #[inline(always)]
            || pair_up(vectors, &buckets, number),
        )
    };
    numbers().map(pair_up).reduce(Sparsified::default, Sparsified::append)
}

/// The edges between one bucket and each later one in reach.
#[inline(always)]
fn pair_up<S: Symbol>(
    vectors: &Vectors<S>,
    buckets: &[Option<Bucket<S>>],
    number: u32,
) -> Sparsified {
    let geometry = &vectors.geometry;
    let (mut result, mut sightings) = (Sparsified::default(), Vec::new());
    for slot in 0..geometry.dimensions.reach {
        let opposite = geometry.opposite(number, slot);
        let (Some(ours), Some(theirs)) = (&buckets[number as usize], &buckets[opposite as usize])
        else {
            continue;
        };
        if opposite < number {
            continue;
        }
        sightings.clear();
        let sides = [(number, ours), (opposite, theirs)];
        sight(vectors, slot, sides, &mut sightings, &mut result);
        if opposite != number {
            sight(vectors, slot, [sides[1], sides[0]], &mut sightings, &mut result);
        }
        sightings.sort_unstable();
        // One edge for each vector at most, which is what the plan leaves memory for. Those within
        // T come last, since a clique there would take all the room.
        let own_vectors = if opposite == number { 0 } else { ours.answers(slot).len() };
        let limit = result.edges.len() + own_vectors + theirs.answers(slot).len();
        for within_t in [false, true] {
            let pairs = sightings.chunk_by(|a, b| a.groups == b.groups);
            let edges = pairs.filter_map(|pair| match pair {
                [u, v] if u.own_group != v.own_group && u.count == v.count => {
                    ((u.is_erased && v.is_erased) == within_t)
                        .then(|| Edge::new(geometry.vertex(u.vertex), geometry.vertex(v.vertex)))
                }
                _ => None,
            });
            result.edges.extend(edges.take(limit - result.edges.len()));
        }
    }
    result
}

/// Lists the neighbours that the groups of one bucket have in another, leaving out those whose own
/// group's vector failed and so cannot answer back.
#[inline(always)]
fn sight<S: Symbol>(
    vectors: &Vectors<S>,
    slot: u32,
    [(from, near), (to, far)]: [(u32, &Bucket<S>); 2],
    sightings: &mut Vec<Sighting>,
    result: &mut Sparsified,
) {
    let geometry = &vectors.geometry;
    let (first_far_group, replies) = (geometry.groups_of(to).start, near.answers(slot));
    let can_reply = |group: u32| !replies[(group - first_far_group) as usize].failed();
    let replying: Vec<usize> =
        (0..far.erased.len()).filter(|&at| can_reply(far.erased[at].0)).collect();

    let (mut scratch, mut counts) = (Vec::new(), Vec::new());
    for (group, answer) in geometry.groups_of(from).zip(far.answers(slot)) {
        let unknown =
            answer.found().map(|(vertex, count)| ((geometry.group(vertex), vertex), count, false));
        if answer.failed() {
            continue;
        }
        let (symbols, total) = vectors.get(group, slot);
        far.decoder.erased_values(symbols, answer.found(), &mut scratch, &mut counts);

        // No residue exceeds a count that is not negative, so equal sums make them all equal.
        let sum = counts.iter().map(|count| u64::from(count.value())).sum::<u64>();
        let sum = sum + u64::from(answer.count().value());
        result.checked += 1;
        if sum != u64::from(total) {
            // A total is a wrapping sum, so a negative one has its top bit set.
            let is_over = sum as i64 > i64::from(total as i32);
            *(if is_over { &mut result.over_deleted } else { &mut result.wrapped }) += 1;
            continue;
        }
        let erased = replying.iter().map(|&at| (far.erased[at], counts[at], true));
        for ((own_group, vertex), count, is_erased) in erased.chain(unknown) {
            if count != S::default() {
                let groups = Edge::new(group, own_group);
                sightings.push(Sighting {
                    groups,
                    own_group,
                    vertex,
                    count: count.value(),
                    is_erased,
                });
            }
        }
    }
}

//! Decoding the second phase.
//!
//! A decoded vector gives, for each vertex of a bucket, its number of edges to one group. As in
//! the paper, (u, v) is an edge when v is the sole neighbour of u's group within v's group, and the
//! reverse. Until an edge is reported, its vertices go by their seats.
//!
//! Solving for the counts of T costs far more than finding a vector's other neighbour. So it is
//! done for each vector that could take part in an edge, and for only a sample of the rest.

use std::ops::Range;

use rayon::prelude::*;
use sketch_field::lanes::{Symbol, dot};
use sketch_hash::batch::Backend;
use sketch_primitives::Edge;

use super::bucket::Bucket;
use super::members::Run;
use super::suspects::Suspects;
use super::vectors::{Vectors, run};

/// Up to about this many members of T in a bucket, every solved vector is checked against its total.
/// Past it the share falls with the square, so that checking costs the same for each vector.
const CHEAP_ERASURES: u32 = 24;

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

/// One in this many of the vectors that can give no edge is checked all the same.
pub(super) fn stride_for(erasures: u32) -> u32 {
    (erasures.pow(2) / CHEAP_ERASURES.pow(2)).max(1)
}

/// The edges do not depend on `stride`.
pub(super) fn recover<S: Symbol>(
    vectors: &Vectors<S>,
    suspects: &Suspects,
    stride: u32,
    backend: Backend,
) -> Sparsified {
    let geometry = &vectors.geometry;
    let decode = |numbers: Range<u32>| {
        run::<S, _>(
            backend,
            #[inline(always)]
            || {
                let (members, mut buckets) = (Run::new(geometry, &numbers), Vec::new());
                for number in numbers {
                    buckets.push(Bucket::decode(vectors, suspects, &members, number));
                }
                buckets
            },
        )
    };
    let runs = Run::split(geometry).into_par_iter().with_max_len(1);
    let buckets: Vec<_> = runs.flat_map_iter(decode).collect();
    let pair_up = |number| {
        run::<S, _>(
            backend,
            #[inline(always)]
            || pair_up(vectors, &buckets, number, stride),
        )
    };
    let numbers = (0..geometry.dimensions.buckets).into_par_iter();
    numbers.map(pair_up).reduce(Sparsified::default, Sparsified::append)
}

/// The edges between one bucket and each later one in reach.
#[inline(always)]
fn pair_up<S: Symbol>(
    vectors: &Vectors<S>,
    buckets: &[Option<Bucket<S>>],
    number: u32,
    stride: u32,
) -> Sparsified {
    let geometry = &vectors.geometry;
    let (mut result, mut sightings, mut wanted) = (Sparsified::default(), Vec::new(), Vec::new());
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
        // An edge's end in this bucket is in T, or else a vector of the other bucket has found it.
        let found = ours.answers(slot).iter().filter_map(|answer| Some(answer.found()?.0));
        wanted.clear();
        wanted.extend(ours.erased.iter().map(|&(group, _)| group));
        wanted.extend(found.map(|vertex| geometry.group(vertex)));
        sight(vectors, slot, stride, sides, &wanted, &mut sightings, &mut result);
        if opposite != number {
            // And its other end has just been sighted.
            wanted.clear();
            wanted.extend(sightings.iter().map(|sighting| sighting.own_group));
            sight(
                vectors,
                slot,
                stride,
                [sides[1], sides[0]],
                &wanted,
                &mut sightings,
                &mut result,
            );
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

/// Lists the neighbours that the `wanted` groups of one bucket, and a few others, have in another.
/// It leaves out the members of T whose own group's vector failed and so cannot answer back.
#[inline(always)]
fn sight<S: Symbol>(
    vectors: &Vectors<S>,
    slot: u32,
    stride: u32,
    [(from, near), (to, far)]: [(u32, &Bucket<S>); 2],
    wanted: &[u32],
    sightings: &mut Vec<Sighting>,
    result: &mut Sparsified,
) {
    let geometry = &vectors.geometry;
    let (first_far_group, replies) = (geometry.groups_of(to).start, near.answers(slot));
    let can_reply = |group: u32| !replies[(group - first_far_group) as usize].failed();
    let replying: Vec<usize> =
        (0..far.erased.len()).filter(|&at| can_reply(far.erased[at].0)).collect();

    let groups = geometry.groups_of(from);
    let mut is_wanted = vec![false; groups.len()];
    wanted.iter().for_each(|group| is_wanted[(group - groups.start) as usize] = true);
    let replying_sum = (stride > 1).then(|| far.decoder.erased_sum(&replying));

    let (mut scratch, mut counts) = (Vec::new(), Vec::new());
    for ((group, answer), is_wanted) in groups.zip(far.answers(slot)).zip(is_wanted) {
        let unknown =
            answer.found().map(|(vertex, count)| ((geometry.group(vertex), vertex), count, false));
        let is_due = unknown.is_some() || group % stride == slot % stride;
        if answer.failed() || !(is_due || is_wanted) {
            continue;
        }
        let (symbols, total) = vectors.get(group, slot);
        // Counts that are too few to wrap, and add up to zero, hold no edge.
        if let Some(weights) = &replying_sum
            && !is_due
            && total < S::ORDER
            && dot(weights, symbols) == S::default()
        {
            continue;
        }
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

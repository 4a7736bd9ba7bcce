//! The Karp-Sipser heuristic in rounds, which leaves the exact search little to do.
//!
//! A vertex with one unmatched neighbour takes it, which is never a mistake. When there is no such
//! vertex, others guess: each takes its neighbour of least degree. Those of degree two go first, and
//! then those next to the latest guesses. So the matching grows along a front, and not in patches
//! that do not fit together, and a vertex that a guess strands has unmatched ones close by.
//!
//! A round matches many vertices. So their cache misses overlap, where one by one each would wait
//! for the last.

mod degrees;
mod repair;

use self::degrees::{Degrees, Need};
use self::repair::Repair;
use crate::graph::Graph;
use crate::prefetch::prefetch;

/// The most vertices in a round. With thousands their lists leave the cache between two readings,
/// which cost as much as a second thread gained.
const ROUND: usize = 128;
/// A round is at most one in this many vertices, since its guesses are blind to each other.
const ROUND_SHARE: usize = 1024;
/// The neighbours of each vertex that are withdrawn together with those of the others.
const SHORT_LIST: usize = 16;

/// Extends `mates` to a maximal matching. The vertices that it matches stay matched.
pub(crate) fn extend(graph: &Graph, mates: &mut [u32]) {
    let round_size = (mates.len() / ROUND_SHARE).clamp(1, ROUND);
    let (mut degrees, mut repair) = (Degrees::new(graph, mates), Repair::new(mates.len()));
    let mut seeds = 0..graph.vertex_count();
    let (mut round, mut matched) = ([0; ROUND], [0; 2 * ROUND]);
    let mut lost = [0; 2 * ROUND * SHORT_LIST];
    loop {
        let round = &mut round[..round_size];
        let mut count = degrees.take(Need::Forced, round);
        for need in [Need::Urgent, Need::Near] {
            // After the first guess, no round is left nearly empty.
            if count == 0 || degrees.is_guessing() && count < round_size / 4 {
                degrees.start_guessing();
                count += degrees.take(need, &mut round[count..]);
            }
        }
        if count == 0 {
            let Some(seed) = seeds.find(|&vertex| degrees.is_open(vertex)) else { break };
            (round[0], count) = (seed, 1);
        }

        let matched = pair_off(graph, &round[..count], &mut degrees, mates, &mut matched);
        withdraw(graph, matched, &mut degrees, &mut lost);
        repair.earn(count);
        while let Some(stranded) = degrees.next_stranded() {
            if let Some(end) = repair.rematch(graph, stranded, &degrees, mates) {
                degrees.close(end);
                degrees.lower(graph.neighbours(end));
            }
        }
    }
}

/// Matches each vertex of a round that still can be, and lists the ends that leave neighbours behind.
#[inline]
fn pair_off<'a>(
    graph: &Graph,
    round: &[u32],
    degrees: &mut Degrees,
    mates: &mut [u32],
    matched: &'a mut [u32],
) -> &'a [u32] {
    round.iter().for_each(|&vertex| graph.prefetch_offset(vertex));
    for &vertex in round {
        graph.prefetch_neighbours(vertex);
        prefetch(mates, vertex);
    }
    let mut count = 0;
    for (index, &vertex) in round.iter().enumerate() {
        if let Some(&later) = round.get(index + 3) {
            graph.window::<8>(later).iter().for_each(|&other| degrees.prefetch(other));
        }
        if !degrees.is_open(vertex) {
            continue;
        }
        let mate = degrees.sparsest(graph.neighbours(vertex));
        if degrees.is_open(mate) {
            graph.prefetch_offset(mate);
            (mates[vertex as usize], mates[mate as usize]) = (mate, vertex);
            for end in [vertex, mate] {
                matched[count] = end;
                count += usize::from(degrees.close(end) > 1);
            }
        }
    }
    &matched[..count]
}

/// Takes newly matched vertices out of their neighbours' degrees.
#[inline]
fn withdraw(graph: &Graph, matched: &[u32], degrees: &mut Degrees, lost: &mut [u32]) {
    matched.iter().for_each(|&vertex| graph.prefetch_neighbours(vertex));
    let mut length = 0;
    for &vertex in matched {
        let list = graph.neighbours(vertex);
        // A copy of a fixed length, and one loop over all lists, spare a wrong guess at each end.
        lost[length..][..SHORT_LIST].copy_from_slice(&graph.window::<SHORT_LIST>(vertex));
        length += list.len().min(SHORT_LIST);
    }
    degrees.lower(&lost[..length]);
    for &vertex in matched {
        if let Some(rest @ [_, ..]) = graph.neighbours(vertex).get(SHORT_LIST..) {
            degrees.lower(rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::NONE;

    #[test]
    fn a_mesh_with_scattered_ids_is_left_almost_nothing_to_search_for() {
        let (side, count) = (300, 90_000);
        let id = |x: u32, y: u32| (x * side + y) * 7919 % count;
        let cells = (0..side - 1).flat_map(|x| (0..side - 1).map(move |y| (x, y)));
        let edges = cells.flat_map(|(x, y)| {
            [(x + 1, y), (x, y + 1), (x + 1, y + 1)].map(|(a, b)| (id(x, y), id(a, b)))
        });
        let edges = edges.filter(|&(u, v)| (u ^ v).wrapping_mul(0x9e37_79b9) >> 30 != 0);
        let graph = Graph::from_edges(count, edges).unwrap();
        let mut mates = vec![NONE; count as usize];
        extend(&graph, &mut mates);

        let size = mates.iter().filter(|&&mate| mate != NONE).count() / 2;
        let missing = crate::maximum_matching(&graph).size() - size;
        // It is 10, and 181 without the repairs.
        assert!(missing < 20, "{missing}");
    }
}

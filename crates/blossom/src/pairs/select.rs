//! Picking edges from a list, on all cores.

use rayon::prelude::*;

use crate::graph::Pair;

/// The words of verdicts that one thread takes at a time.
const CHUNK: usize = 1 << 9;

/// The memory that [`select`] takes beside its result, in edges.
pub(crate) fn overhead(edge_count: usize) -> usize {
    edge_count.div_ceil(64)
}

/// The edges that are `wanted`, in order, unless they are more than `limit`.
pub(crate) fn select(
    edges: &[Pair],
    limit: usize,
    wanted: impl Fn(Pair) -> bool + Sync,
) -> Option<Vec<Pair>> {
    let judge = |block: &[Pair]| {
        block.iter().fold(0_u64, |bits, &pair| bits << 1 | u64::from(wanted(pair)))
            << (64 - block.len())
    };
    let verdicts: Vec<u64> = edges.par_chunks(64).with_min_len(CHUNK).map(judge).collect();
    let count = |words: &[u64]| words.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let counts: Vec<usize> = verdicts.chunks(CHUNK).map(count).collect();
    let mut selected = vec![[0; 2]; Some(counts.iter().sum()).filter(|&total| total <= limit)?];

    let mut rest = &mut selected[..];
    let places: Vec<_> = counts.iter().filter_map(|&count| rest.split_off_mut(..count)).collect();
    let chunks = edges.par_chunks(64 * CHUNK).zip(verdicts.par_chunks(CHUNK));
    chunks.zip(places).for_each(|((edges, verdicts), mut places)| {
        for (block, &word) in edges.chunks(64).zip(verdicts) {
            let mut bits = word.reverse_bits();
            for place in places.split_off_mut(..word.count_ones() as usize).unwrap_or_default() {
                *place = block[bits.trailing_zeros() as usize];
                bits &= bits - 1;
            }
        }
    });
    Some(selected)
}

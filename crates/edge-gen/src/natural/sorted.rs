//! Sorting a stream that can be replayed, a part at a time.

use std::ops::Range;

use sketch_primitives::Update;

use crate::generator::BATCH_SLOTS;

/// 512 MiB of edges.
pub(super) const PART_EDGES: u64 = 1 << 26;

/// The ids are counted in this many runs to find where the parts end.
const RUNS: u32 = 1 << 16;

/// The `count` insertions of `replay`, sorted. A part has at most `part_edges`, or one run of ids.
pub(super) fn sorted<I: Iterator<Item = Vec<Update>>>(
    replay: impl Fn() -> I,
    vertex_count: u32,
    count: u64,
    part_edges: u64,
) -> impl Iterator<Item = Vec<Update>> {
    let parts = if count <= part_edges {
        vec![Part { first_ends: 0..vertex_count, edges: count }]
    } else {
        split(replay(), vertex_count, part_edges)
    };
    parts.into_iter().flat_map(move |part| {
        let mut keys = Vec::with_capacity(part.edges as usize);
        for batch in replay() {
            let inside = batch.iter().filter(|update| part.first_ends.contains(&update.u));
            keys.extend(inside.map(|update| u64::from(update.u) << 32 | u64::from(update.v)));
        }
        keys.sort_unstable();
        (0..keys.len()).step_by(BATCH_SLOTS as usize).map(move |start| {
            let batch = keys[start..].iter().take(BATCH_SLOTS as usize);
            batch.map(|&key| Update::insert((key >> 32) as u32, key as u32)).collect()
        })
    })
}

struct Part {
    first_ends: Range<u32>,
    edges: u64,
}

fn split(stream: impl Iterator<Item = Vec<Update>>, vertex_count: u32, limit: u64) -> Vec<Part> {
    let width = vertex_count.div_ceil(RUNS).next_power_of_two();
    let mut counts = vec![0; vertex_count.div_ceil(width) as usize];
    stream.flatten().for_each(|update| counts[(update.u >> width.ilog2()) as usize] += 1);

    let mut parts: Vec<Part> = Vec::new();
    for (start, edges) in (0..vertex_count).step_by(width as usize).zip(counts) {
        let end = start.saturating_add(width);
        match parts.last_mut() {
            Some(part) if part.edges + edges <= limit => {
                *part = Part { first_ends: part.first_ends.start..end, edges: part.edges + edges };
            }
            _ => parts.push(Part { first_ends: start..end, edges }),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use crate::{Family, Natural};

    #[test]
    fn any_size_of_part_gives_the_same_order() {
        for vertex_count in [50, 200_000, u32::MAX] {
            let stream = Natural::new(Family::PowerLaw, vertex_count).edges(3000).build().unwrap();
            let mut expected: Vec<_> = stream.updates().collect();
            expected.sort_by_key(|update| (update.u, update.v));
            for part_edges in [40, 1000, 3000] {
                let found = super::sorted(|| stream.batches(), vertex_count, 3000, part_edges);
                assert!(found.flatten().eq(expected.iter().copied()));
            }
        }
    }
}

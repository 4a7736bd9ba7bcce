use weighted::{Edge, Objective, peak_bytes, solve};

use crate::families::{FAMILIES, generate};

#[test]
fn the_heap_stays_within_peak_bytes() {
    let vertex_count = 4099;
    let ring = (0..vertex_count).map(|u| Edge::new(u, (u + 1) % vertex_count, 7)).collect();
    let graphs = FAMILIES.map(|family| generate(family, vertex_count, 30_000, 5));
    for mut edges in graphs.into_iter().chain([ring]) {
        // Large enough for 128-bit duals.
        edges.iter_mut().for_each(|edge| edge.weight <<= 32);
        for objective in [Objective::Heaviest, Objective::Cheapest] {
            let work = || drop(solve(vertex_count, &edges, objective).unwrap());
            let held = allocation_counter::measure(work).bytes_max;
            let stated = peak_bytes(vertex_count, edges.len() as u64, objective);
            assert!(held <= stated && stated < held * 3 / 2, "held {held}, stated {stated}");
        }
    }
}

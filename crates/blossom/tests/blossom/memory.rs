//! The stated memory figures against a counting allocator.

use allocation_counter::AllocationInfo;
use blossom::{Refiner, least_budget, maximum_matching_from, peak_bytes, solve_pairs};

use crate::bounded::within;
use crate::families::FAMILIES;
use crate::oracle::*;

/// The part of the stated figures that is set aside for the allocator, and so must go unused.
fn allowance(vertex_count: u32) -> u64 {
    4 * u64::from(vertex_count)
}

/// The counter sees one thread, so all the work must be on it.
fn measure(work: impl FnOnce() + Send) -> AllocationInfo {
    on_threads(1, || allocation_counter::measure(work))
}

fn instances() -> impl Iterator<Item = (u32, Vec<Edge>)> {
    let tiny = [(0, vec![]), (1, vec![]), (2, vec![(0, 1)]), (3, vec![(0, 1), (1, 2), (2, 0)])];
    FAMILIES.iter().map(|family| family.generate(2_000)).chain(tiny)
}

#[test]
fn solving_in_memory_keeps_to_peak_bytes() {
    for (count, edges) in instances() {
        let start = first_fit(&edges);
        let cold = measure(|| drop(solve(count, &edges)));
        let warm = measure(|| drop(maximum_matching_from(&graph(count, &edges), &start)));
        let stated = peak_bytes(count, edges.len() as u64);
        assert!(cold.bytes_max.max(warm.bytes_max) + allowance(count) <= stated);
    }
}

#[test]
fn a_list_is_solved_in_its_spare_bytes() {
    for (count, edges) in instances() {
        for sampled in [0, 5 * u64::from(count), 8 * u64::from(count)] {
            let (mut pairs, spare) = (pairs_of(&edges), peak_bytes(count, sampled));
            let heap = measure(|| drop(solve_pairs(count, &mut pairs, spare)));
            assert!(heap.bytes_max + allowance(count) <= spare);
        }
    }
}

#[test]
fn bounded_solving_keeps_to_its_budget() {
    for (count, edges) in instances() {
        let start = first_fit(&edges[..edges.len() / 8]);
        for budget in [least_budget(count), least_budget(count) * 3 / 2] {
            let heap = measure(|| drop(within(count, budget, &start, &edges)));
            assert!(heap.bytes_max + allowance(count) <= budget);
        }
    }
}

#[test]
fn a_refiner_keeps_to_its_budget_and_frees_part_between_calls() {
    for (count, edges) in instances() {
        let budget = least_budget(count);
        let mut refiner = None;
        let heap = measure(|| {
            let refiner = refiner.insert(Refiner::new(count, budget).unwrap());
            refiner.add(edges.iter().copied()).unwrap();
        });
        assert!(heap.bytes_max + allowance(count) <= budget);
        assert!(heap.bytes_current as u64 + 25 * u64::from(count) <= budget);
    }
}

//! Solving a list in its own memory, and a refiner that starts from one.

use blossom::{Error, Refiner, Solution, least_budget, solve_pairs};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::families::FAMILIES;
use crate::oracle::*;

/// Checks a certificate that need not be the decomposition: no edge violates it, and it is tight.
fn assert_tight(count: u32, edges: &[Edge], solution: &Solution) {
    let certificate = solution.certificate();
    assert!(edges.iter().all(|&(u, v)| !certificate.violated_by(u, v)));
    assert_eq!([solution.size(), certificate.bound()], [solve(count, edges).size(); 2]);
    let real: std::collections::HashSet<_> =
        edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
    assert!(solution.edges().all(|edge| real.contains(&edge)));
}

fn check(count: u32, edges: &[Edge]) -> bool {
    let mut tidy: Vec<_> =
        edges.iter().filter(|(u, v)| u != v).map(|&(u, v)| [u.min(v), u.max(v)]).collect();
    tidy.sort_unstable();
    tidy.dedup();
    let is_coarse = [0, u64::MAX].map(|spare| {
        let mut pairs = pairs_of(edges);
        let solution = solve_pairs(count, &mut pairs, spare).unwrap();
        assert!(pairs == tidy);
        assert_tight(count, edges, &solution);
        solution.certificate() != solve(count, edges).certificate()
    });
    is_coarse.contains(&true)
}

#[test]
fn every_family_is_solved_with_and_without_a_sample() {
    let instances =
        FAMILIES.iter().flat_map(|family| [3000, 3001].map(|size| family.generate(size)));
    assert!(instances.filter(|(count, edges)| check(*count, edges)).count() > 0);
}

proptest! {
    #![proptest_config(config(150))]

    /// A dense core and a fringe that hangs on it, so that the sample misses edges that matter.
    #[test]
    fn sweeps_add_what_the_sample_lacks(
        core in prop::collection::vec((0..150_u32, 0..300_u32), 6500..9000),
        fringe in prop::collection::vec((0..400_u32, 250..400_u32), 0..300),
    ) {
        check(400, &[core, fringe].concat());
    }

    #[test]
    fn a_refiner_goes_on_from_a_list_and_takes_edges_back((count, edges) in graphs(300, 6)) {
        let (first, start) = (&edges[..edges.len().min(count as usize)], first_fit(&edges));
        let mut refiner = Refiner::with_edges(count, least_budget(count), pairs_of(first), start).unwrap();
        loop {
            let certificate = refiner.solution().certificate();
            let violating = edges.iter().copied().filter(|&(u, v)| certificate.violated_by(u, v));
            let violating: Vec<Edge> = violating.take(refiner.room()).collect();
            if violating.is_empty() {
                break;
            }
            refiner.add(violating).unwrap();
        }
        assert_tight(count, &edges, refiner.solution());

        let left: Vec<Edge> = refiner.edges().filter(|(u, v)| (u + v) % 3 > 0).collect();
        refiner.retain(|u, v| (u + v) % 3 > 0);
        assert_tight(count, &left, refiner.solution());
    }
}

/// The tree of vertex 0 takes the leaf's only neighbour, and is then the only one that grows.
#[test]
fn a_tree_that_only_seems_finished_still_gets_its_path() {
    let (count, leaf) = (20_002, 20_001);
    let start: Vec<Edge> = (0..10_000).map(|pair| (2 * pair + 1, 2 * pair + 2)).collect();
    let scattered = (0..leaf).flat_map(|u| [7919, 104_729].map(|step| (u, (u * step + 5) % leaf)));
    let edges: Vec<Edge> = scattered.chain([(0, 1), (1, leaf)]).chain(start.clone()).collect();
    let refiner = Refiner::with_edges(count, 4 << 20, pairs_of(&edges), start).unwrap();
    assert_tight(count, &edges, refiner.solution());
    assert_eq!(refiner.solution().size(), 10_001);
}

/// A hub has two unmatched leaves, and the tree of either would cover the bipartite graph behind it.
#[test]
fn two_roots_behind_one_barrier_leave_the_rest_unsearched() {
    let (pairs, hub) = (10_000, 20_001);
    let evens = |at: u32| [at, at + 1, at / 2].map(|other| (2 * at + 1, 2 * other));
    let behind = (0..pairs).flat_map(evens);
    let edges: Vec<Edge> = behind.chain([(0, hub), (hub, hub + 1), (hub, hub + 2)]).collect();
    let start = (0..pairs).map(|at| (2 * at + 1, 2 * at + 2)).chain([(0, hub)]);
    let refiner = Refiner::with_edges(hub + 3, 4 << 20, pairs_of(&edges), start).unwrap();
    assert_tight(hub + 3, &edges, refiner.solution());
    assert!(refiner.solution().certificate() != solve(hub + 3, &edges).certificate());
}

/// The graph is large enough for the lists to be built in several ranges, waves and hands.
#[test]
fn threads_change_nothing() {
    let (count, mut rng) = (70_000, Xoshiro256PlusPlus::seed_from_u64(1));
    let mut end = || (rng.random::<f64>().powi(3) * f64::from(count)) as u32;
    let edges: Vec<Edge> = (0..12 * count).map(|_| (end(), end())).collect();
    for spare in [0, u64::MAX] {
        let [one, three] = [1, 3].map(|threads| {
            on_threads(threads, || solve_pairs(count, &mut pairs_of(&edges), spare).unwrap())
        });
        assert_tight(count, &edges, &three);
        assert!(one == three);
    }
}

#[test]
fn one_flaw_in_an_ascending_list_is_found_wherever_it_is() {
    let path: Vec<[u32; 2]> = (0..40_000).map(|u| [u, u + 1]).collect();
    for at in [0, 1, (1 << 14) - 1, 1 << 14, path.len() - 1] {
        let mut pairs = path.clone();
        pairs.insert(at, path[at]);
        solve_pairs(40_001, &mut pairs, 0).unwrap();
        assert!(pairs == path);
        pairs[at][1] = 40_001;
        assert!(matches!(solve_pairs(40_001, &mut pairs, 0), Err(Error::VertexOutOfRange { .. })));
    }
}

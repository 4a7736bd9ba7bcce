use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use weighted::{Edge, Error, MAX_WEIGHT, Objective, Solver, solve};

use crate::families::{FAMILIES, generate};
use crate::oracle::{OBJECTIVES, brute_force, check, score};

/// With loops, repeats, ties, and weights of either sign up to the limit.
fn random_graph(random: &mut Random, vertex_count: u32, most_edges: u32) -> Vec<Edge> {
    let ranges = [
        1..=1,
        0..=3,
        -5..=5,
        90..=100,
        -1000..=-1,
        1..=1_000_000,
        -MAX_WEIGHT..=MAX_WEIGHT,
        MAX_WEIGHT - 9..=MAX_WEIGHT,
    ];
    let weights = &ranges[random.random_range(0..ranges.len())];
    let edges = (0..random.random_range(0..=most_edges)).map(|_| {
        let [u, v] = [(); 2].map(|()| random.random_range(0..vertex_count));
        Edge::new(u, v, random.random_range(weights.clone()))
    });
    edges.collect()
}

#[test]
fn brute_force_agrees_on_small_graphs() {
    let mut random = Random::seed_from_u64(1);
    let mut nested = 0;
    for _ in 0..5000 {
        let vertex_count = random.random_range(1..=11);
        let edges = random_graph(&mut random, vertex_count, 4 * vertex_count);
        for objective in OBJECTIVES {
            let solution = solve(vertex_count, &edges, objective).unwrap();
            let best = brute_force(vertex_count, &edges, objective);
            assert_eq!(score(objective, solution.edges()), best, "{objective:?} of {edges:?}");
            nested += usize::from(check(&edges, objective, &solution) >= 3);
        }
    }
    assert!(nested > 100, "only {nested} solutions had blossoms three deep");
}

#[test]
fn the_duals_prove_middling_graphs() {
    let mut random = Random::seed_from_u64(2);
    for round in 0..600 {
        let vertex_count = random.random_range(12..200);
        let edges = random_graph(&mut random, vertex_count, [2, 5, 40][round % 3] * vertex_count);
        for objective in OBJECTIVES {
            check(&edges, objective, &solve(vertex_count, &edges, objective).unwrap());
        }
    }
}

#[test]
fn the_duals_prove_every_family() {
    for family in FAMILIES {
        for (vertex_count, edge_count) in [(3000, 7000), (1001, 9000), (301, 20_000)] {
            let edges = generate(family, vertex_count, edge_count, 3);
            for objective in OBJECTIVES {
                check(&edges, objective, &solve(vertex_count, &edges, objective).unwrap());
            }
        }
    }
}

#[test]
fn any_earlier_solution_is_a_safe_start() {
    let mut random = Random::seed_from_u64(4);
    let mut earlier = solve(0, &[], Objective::Heaviest).unwrap();
    let (mut vertex_count, mut edges, mut objective) = (1, Vec::new(), Objective::Heaviest);
    for round in 0..3000 {
        if round % 5 == 0 {
            vertex_count = random.random_range(1..150);
            edges = random_graph(&mut random, vertex_count, 6 * vertex_count);
            objective = OBJECTIVES[random.random_range(0..3)];
        }
        edges.retain(|_| random.random_range(0..20) > 0);
        edges.extend(random_graph(&mut random, vertex_count, round % 3));
        let solver = Solver::new(vertex_count, objective).start(&earlier);
        earlier = solver.solve(edges.iter().copied()).unwrap();
        check(&edges, objective, &earlier);
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    // Each pair of vertices closes an odd cycle around all before it, by slightly lighter edges.
    let depth = 100_000;
    let layer = |level: u32| {
        let (a, b, weight) = (2 * level + 1, 2 * level + 2, i64::from(4 * depth - 2 * level));
        [Edge::new(a, b, weight), Edge::new(a, a - 1, weight), Edge::new(b, 0, weight)]
    };
    let edges: Vec<Edge> = (0..depth).flat_map(layer).collect();
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    let work = move || {
        let solution = solve(2 * depth + 1, &edges, Objective::Heaviest).unwrap();
        let duals = solution.duals();
        assert!(edges.iter().all(|&edge| duals.slack(edge) >= 0));
        assert_eq!(duals.total(), 2 * solution.weight());
        assert!(duals.sets().filter(|set| set.parent.is_some()).count() > depth as usize / 2);
    };
    small_stack.spawn(work).unwrap().join().unwrap();
}

#[test]
fn totals_beyond_64_bits_are_exact() {
    let pairs = (0..3000).map(|pair| Edge::new(2 * pair, 2 * pair + 1, -MAX_WEIGHT));
    let links = (1..3000).map(|pair| Edge::new(2 * pair - 1, 2 * pair, MAX_WEIGHT));
    let path: Vec<Edge> = pairs.chain(links).collect();
    let weight = |objective| solve(6000, &path, objective).unwrap().weight();
    assert_eq!(weight(Objective::Heaviest), 2999 << 53);
    assert_eq!(weight(Objective::Largest), -3000 << 53);
}

#[test]
fn bad_edges_are_refused() {
    let refusal = |edge| solve(3, &[edge], Objective::Cheapest).unwrap_err();
    assert!(matches!(refusal(Edge::new(0, 3, 1)), Error::VertexOutOfRange { .. }));
    for weight in [MAX_WEIGHT + 1, -MAX_WEIGHT - 1, i64::MIN] {
        assert!(matches!(refusal(Edge::new(0, 1, weight)), Error::WeightOutOfRange { .. }));
    }
    assert_eq!(solve(u32::MAX, &[], Objective::Heaviest), Err(Error::TooLarge));
}

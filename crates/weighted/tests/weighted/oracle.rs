//! Slow and plain checks that share nothing with the solver.

use std::collections::HashSet;

use weighted::{Edge, Objective, Solution};

pub const OBJECTIVES: [Objective; 3] =
    [Objective::Heaviest, Objective::Largest, Objective::Cheapest];

/// What the objective maximises: the size if that counts, and then the signed weight.
pub fn score(objective: Objective, matching: &[Edge]) -> (usize, i128) {
    let weight: i128 = matching.iter().map(|edge| i128::from(edge.weight)).sum();
    match objective {
        Objective::Heaviest => (0, weight),
        Objective::Largest => (matching.len(), weight),
        _ => (matching.len(), -weight),
    }
}

/// The best score, by trying every edge at the last vertex of every subset.
pub fn brute_force(vertex_count: u32, edges: &[Edge], objective: Objective) -> (usize, i128) {
    let mut best = vec![(0, 0); 1 << vertex_count];
    for subset in 1..best.len() {
        let last = subset.ilog2();
        best[subset] = best[subset ^ (1 << last)];
        for &edge in edges.iter().filter(|edge| edge.u != edge.v && edge.u.max(edge.v) == last) {
            let ends = (1 << edge.u) | (1 << edge.v);
            if subset & ends == ends {
                let (rest, own) = (best[subset ^ ends], score(objective, &[edge]));
                best[subset] = best[subset].max((rest.0 + own.0, rest.1 + own.1));
            }
        }
    }
    best[best.len() - 1]
}

/// Checks that the solution is a matching of the edges, and that its duals prove it best. Returns
/// how deep its sets nest.
pub fn check(edges: &[Edge], objective: Objective, solution: &Solution) -> usize {
    let known: HashSet<_> = edges.iter().map(|e| (e.u.min(e.v), e.u.max(e.v), e.weight)).collect();
    let mut matched = HashSet::new();
    for edge in solution.edges() {
        assert!(known.contains(&(edge.u, edge.v, edge.weight)), "{edge} is no edge");
        assert!(matched.insert(edge.u) && matched.insert(edge.v), "{edge} shares an end");
    }

    let duals = solution.duals();
    let sets: Vec<_> = duals.sets().collect();
    assert!(sets.iter().all(|set| set.value > 0));
    let around = |vertex| {
        let inside_out =
            std::iter::successors(duals.innermost_set(vertex), |&set| sets[set as usize].parent);
        inside_out.collect::<Vec<_>>()
    };
    let arounds: Vec<_> = (0..duals.vertex_count()).map(around).collect();
    let mut sizes = vec![0; sets.len()];
    arounds.iter().flatten().for_each(|&set| sizes[set as usize] += 1);
    let values = (0..duals.vertex_count()).map(|vertex| duals.value(vertex));
    assert!(values.clone().all(|value| value >= 0));
    let total: i128 = values.chain(sets.iter().zip(sizes).map(|(s, n)| s.value * (n / 2))).sum();
    let gain = |edge: &Edge| score(objective, &[*edge]).1 + duals.bonus();
    assert_eq!(total, 2 * solution.edges().iter().map(gain).sum::<i128>());
    assert_eq!(total, duals.total());

    for edge in edges.iter().filter(|edge| edge.u != edge.v) {
        let [first, second] = [edge.u, edge.v].map(|end| arounds[end as usize].iter().rev());
        let shared = first.zip(second).take_while(|(a, b)| a == b);
        let shared: i128 = shared.map(|(&set, _)| sets[set as usize].value).sum();
        let slack = duals.value(edge.u) + duals.value(edge.v) + shared - 2 * gain(edge);
        assert!(slack >= 0, "{edge} is not covered");
        assert_eq!(slack, duals.slack(*edge));
        match objective {
            Objective::Heaviest => assert_eq!(duals.bonus(), 0),
            _ => assert!(2 * gain(edge) * (solution.edges().len() as i128 + 1) > total),
        }
    }
    arounds.iter().map(Vec::len).max().unwrap_or(0)
}

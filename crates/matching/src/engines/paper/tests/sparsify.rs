use sketch_hash::Seed;
use sketch_primitives::{Edge, Update};

use crate::PaperConstants;
use crate::engines::paper::groups::Groups;
use crate::engines::paper::sparsify::{SparsifyCase, SparsifyShape};

const SMALL: PaperConstants = PaperConstants::small();

/// One repetition of the sparsify case, for the guess `vertices / 2`.
fn sparsify_case(vertices: u32, beta: f64, updates: &[Update], seed: u64) -> SparsifyCase {
    let shape = SparsifyShape::new(vertices, vertices / 2, beta, &SMALL).unwrap();
    let mut case = SparsifyCase::new(&shape, Seed::new(seed)).unwrap();
    case.update(updates).unwrap();
    case
}

/// The pairs of neighbouring groups that `edge` appears between.
fn appearances(groups: &Groups, edge: Edge) -> Vec<[u32; 2]> {
    let (u, v) = edge.ends();
    let pairs = groups.of(u).flat_map(|i| groups.of(v).map(move |j| [i.min(j), i.max(j)]));
    pairs.filter(|&[i, j]| groups.pair(i, j).is_some()).collect()
}

#[test]
fn enough_edges_are_strongly_represented_and_all_of_them_are_recovered() {
    // The largest easy matching of the sparsify case, opt / 8β, on hubs. The rest is a path.
    let (vertices, beta, hubs) = (512, 4.0, 16);
    let easy = Vec::from_iter((0..hubs / 2).map(|pair| Edge::new(2 * pair, 2 * pair + 1)));
    let sparse = Vec::from_iter((hubs + 1..vertices).map(|v| Edge::new(v - 1, v)));
    let matching = Vec::from_iter(sparse.iter().copied().step_by(2));
    let dense = (0..hubs).flat_map(|hub| (hub + 1..vertices).map(move |v| Edge::new(hub, v)));
    let edges = dense.chain(sparse.iter().copied()).map(Edge::ends);
    let updates = Vec::from_iter(edges.map(|(u, v)| Update::insert(u, v)));

    // The lemma needs a tester that keeps every group which does not expand.
    let mut constants = SMALL;
    constants.tester.threshold_factor = 4.0;
    let shape = SparsifyShape::new(vertices, vertices / 2, beta, &constants).unwrap();
    let (seeds, mut weakly_represented) = (6, 0);
    for seed in 0..seeds {
        let mut case = SparsifyCase::new(&shape, Seed::new(seed)).unwrap();
        case.update(&updates).unwrap();
        let all = Vec::from_iter(sparse.iter().flat_map(|&edge| appearances(&case.groups, edge)));
        let is_clean =
            |group| (0..hubs).flat_map(|hub| case.groups.of(hub)).all(|home| home != group);
        let expands =
            |group| all.iter().filter(|pair| pair.contains(&group)).count() > shape.few as usize;
        let is_weak = |pair: [u32; 2]| {
            all.iter().filter(|&&other| other == pair).count() == 1
                && pair.into_iter().all(is_clean)
        };
        let is_strong = |pair: [u32; 2]| is_weak(pair) && !pair.into_iter().any(expands);
        let represented = |holds: &dyn Fn([u32; 2]) -> bool| {
            Vec::from_iter(
                matching
                    .iter()
                    .filter(|&&edge| appearances(&case.groups, edge).into_iter().any(holds)),
            )
        };

        weakly_represented += represented(&is_weak).len();
        let (strong, recovered) = (represented(&is_strong), case.recover(&easy));
        assert!(strong.len() >= 8, "opt / 8β");
        // The lemma overlooks an edge with both ends in one group, which is not in that group's vector.
        let is_inside_a_group =
            |(u, v)| case.groups.of(u).any(|i| case.groups.of(v).any(|j| i == j));
        assert!(
            strong.iter().all(|edge| recovered.contains(edge) || is_inside_a_group(edge.ends()))
        );
        assert!(recovered.iter().all(|edge| sparse.contains(edge)));
    }
    assert!(weakly_represented as f64 >= (seeds as usize * matching.len()) as f64 / (3.0 * beta));
}

#[test]
fn the_sparsify_case_finds_its_share_only_when_told_the_dense_part() {
    // Hubs 0..60 are joined to everyone, and the rest are matched in pairs.
    let (vertices, beta) = (1024, 4.0);
    let hubs = (0..60).flat_map(|hub| (hub + 1..vertices).map(move |v| Update::insert(hub, v)));
    let planted =
        Vec::from_iter((30..vertices / 2).map(|pair| Update::insert(2 * pair, 2 * pair + 1)));
    let updates = Vec::from_iter(hubs.chain(planted.iter().copied()));
    let easy = Vec::from_iter((0..30).map(|pair| Edge::new(2 * pair, 2 * pair + 1)));
    let is_planted = |edge: &&Edge| planted.iter().any(|update| update.edge() == **edge);
    for seed in 0..2 {
        let case = sparsify_case(vertices, beta, &updates, seed);
        let (told, untold) = (case.recover(&easy), case.recover(&[]));
        assert!(told.iter().all(|edge| is_planted(&edge)));
        // The lemma promises opt / 8β = 16. The small constants count on four times that.
        assert!(told.len() >= 64, "{}", told.len());
        assert!(
            2 * untold.iter().filter(is_planted).count() < told.len(),
            "the testers remove expanding groups"
        );
    }
}

#[test]
fn a_hidden_edge_does_not_pair_up_ends_that_share_none() {
    let empty = sparsify_case(256, 16.0, &[], 1);
    let members =
        |group| Vec::from_iter((0..256).filter(|&vertex| empty.groups.of(vertex).eq([group])));
    let mut neighbours = (1..80).map(|group| (members(group - 1), members(group)));
    let (left, right) = neighbours.find(|(left, right)| left.len() > 1 && right.len() > 1).unwrap();
    let ([u, other_u], [v, other_v]) = ([left[0], left[1]], [right[0], right[1]]);
    let recover = |updates: &[Update]| sparsify_case(256, 16.0, updates, 1).recover(&[]);

    assert_eq!(recover(&[Update::insert(u, v); 2]), [Edge::new(u, v)]);
    assert_eq!(recover(&[Update::delete(u, v)]), []);
    // Modulo q = 127, each group sees one neighbour in the other: v and u, which are not joined.
    for delta in [-1, 126] {
        let path = [
            Update::insert(u, other_v),
            Update { u: other_u, v: other_v, delta },
            Update::insert(other_u, v),
        ];
        assert_eq!(recover(&path), []);
    }
}

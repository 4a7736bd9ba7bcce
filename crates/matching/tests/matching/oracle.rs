//! Plain ways to get the right answer, and checks against them.

use std::collections::{BTreeMap, BTreeSet};

use matching::{Certificate, Config, Edge, Outcome, Sketch, Update, Warning};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Streams with repeats, deletions, over-deletion and self-loops.
pub fn streams(vertices: u32, length: usize) -> impl Strategy<Value = Vec<Update>> {
    let delta = prop_oneof![12 => Just(1), 3 => Just(-1), 1 => -300..300];
    let update = (0..vertices, 0..vertices, delta).prop_map(|(u, v, delta)| Update { u, v, delta });
    prop::collection::vec(update, 0..length)
}

pub fn sketch_of(config: &Config, updates: &[Update]) -> Sketch {
    let mut sketch = Sketch::new(&config.plan().unwrap()).unwrap();
    sketch.update(updates).unwrap();
    sketch
}

pub fn bytes_of(sketch: &Sketch) -> Vec<u8> {
    let mut bytes = Vec::new();
    sketch.write_to(&mut bytes).unwrap();
    bytes
}

pub fn opposite(updates: &[Update]) -> Vec<Update> {
    updates.iter().map(|&update| Update { delta: -update.delta, ..update }).collect()
}

/// The size of the greedy loop's matching of a stream without deletions.
pub fn greedy_size(updates: &[Update]) -> usize {
    let mut used = BTreeSet::new();
    for &Update { u, v, .. } in updates {
        if u != v && !used.contains(&u) && !used.contains(&v) {
            used.extend([u, v]);
        }
    }
    used.len() / 2
}

/// The final graph, held whole.
pub struct Graph {
    edges: BTreeSet<Edge>,
    pub maximum: u64,
}

impl Graph {
    pub fn of(updates: &[Update]) -> Self {
        let mut counts = BTreeMap::new();
        for update in updates.iter().filter(|update| update.u != update.v) {
            *counts.entry(update.edge()).or_insert(0) += update.delta;
        }
        let edges: BTreeSet<Edge> =
            counts.into_iter().filter(|&(_, count)| count > 0).map(|(edge, _)| edge).collect();
        let ids: BTreeSet<u32> =
            edges.iter().flat_map(|edge| <[u32; 2]>::from(edge.ends())).collect();
        let ranks: BTreeMap<u32, u32> = ids.into_iter().zip(0..).collect();
        let dense = edges.iter().map(|edge| (ranks[&edge.ends().0], ranks[&edge.ends().1]));
        let graph = blossom::Graph::from_edges(ranks.len() as u32, dense).unwrap();
        Self { maximum: blossom::maximum_matching(&graph).size() as u64, edges }
    }

    /// Checks all that an outcome claims: real and disjoint edges, the bound, α and the proof.
    pub fn check(&self, outcome: &Outcome) {
        let mut used = BTreeSet::new();
        for edge in &outcome.edges {
            assert!(self.edges.contains(edge), "{edge:?} is false");
            assert!(used.insert(edge.ends().0) && used.insert(edge.ends().1), "{edge:?} overlaps");
        }
        let size = outcome.edges.len() as u64;
        assert!((self.maximum..=u64::from(outcome.vertices / 2)).contains(&outcome.upper_bound));
        let is_unchecked = outcome.warnings.contains(&Warning::UncheckedEdges);
        assert_eq!(outcome.exact || is_unchecked, size == outcome.upper_bound);
        if let Some(alpha) = outcome.alpha {
            assert!(
                size as f64 * alpha >= self.maximum as f64,
                "{size} of {} at {alpha}",
                self.maximum
            );
        }
        assert_eq!(
            outcome.certificate.as_ref().map(Certificate::bound),
            outcome.exact.then_some(size)
        );
        outcome.certificate.iter().for_each(|certificate| self.check_certificate(certificate));
    }

    fn check_certificate(&self, certificate: &Certificate) {
        let barrier = certificate.barrier().iter().map(|&vertex| (vertex, None));
        let parts = certificate.parts().enumerate();
        let members =
            parts.flat_map(|(number, part)| part.iter().map(move |&vertex| (vertex, Some(number))));
        let mut places = BTreeMap::new();
        assert!(
            barrier.chain(members).all(|(vertex, place)| places.insert(vertex, place).is_none())
        );
        for edge in &self.edges {
            let (u, v) = (places.get(&edge.ends().0), places.get(&edge.ends().1));
            assert!(
                u == Some(&None) || v == Some(&None) || (u.is_some() && u == v),
                "{edge:?} crosses"
            );
        }
    }
}

//! Streams of weighted updates, and what must hold of every outcome for them.

use std::collections::{BTreeMap, HashMap, HashSet};

use matching::{Config, Error, Objective, Outcome, Update, WeightedPasses, WeightedShard};
use weighted::Edge;

use crate::oracle::score;

#[derive(Clone, Debug, Default)]
pub struct Stream {
    pub updates: Vec<Update>,
    pub weights: Vec<i64>,
}

impl Stream {
    pub fn of(edges: impl IntoIterator<Item = Edge>) -> Self {
        let mut stream = Self::default();
        edges.into_iter().for_each(|edge| stream.push(edge, 1));
        stream
    }

    pub fn push(&mut self, edge: Edge, delta: i32) {
        self.updates.push(Update { u: edge.u, v: edge.v, delta });
        self.weights.push(edge.weight);
    }

    pub fn feed(&self, passes: &mut WeightedPasses) -> Result<(), Error> {
        let mut batches = self.updates.chunks(97).zip(self.weights.chunks(97));
        batches.try_for_each(|(updates, weights)| passes.update(updates, weights))
    }

    /// The least budget that takes this stream, by following the refusals.
    pub fn least_budget(&self, vertices: u32, objective: Objective) -> u64 {
        let mut budget = 0;
        loop {
            let config = Config::new().memory(budget).vertices(vertices);
            match WeightedPasses::new(&config, objective).and_then(|mut it| self.feed(&mut it)) {
                Err(Error::BudgetTooSmall { needed, .. }) if needed > budget => budget = needed,
                other => return other.map(|()| budget).unwrap(),
            }
        }
    }

    /// Deals the updates to shards, which travel as bytes and are merged in pairs.
    pub fn feed_in_shards(&self, passes: &mut WeightedPasses, owners: &[usize]) {
        let request = passes.request().unwrap();
        let count = owners.iter().max().unwrap() + 1;
        let mut shards = vec![WeightedShard::new(&request).unwrap(); count];
        for ((&update, &weight), &owner) in self.updates.iter().zip(&self.weights).zip(owners) {
            shards[owner].update(&[update], &[weight]).unwrap();
        }
        let send = |shard: &WeightedShard| WeightedShard::from_bytes(&shard.to_bytes()).unwrap();
        for pair in shards.chunks(2) {
            let mut merged = send(&pair[0]);
            pair[1..].iter().for_each(|other| merged.merge(&send(other)).unwrap());
            passes.absorb(send(&merged)).unwrap();
        }
    }

    /// The edges that the stream ends in, sorted.
    pub fn live(&self) -> Vec<Edge> {
        let mut counts = BTreeMap::new();
        for (&Update { u, v, delta }, &weight) in self.updates.iter().zip(&self.weights) {
            *counts.entry(Edge::new(u.min(v), u.max(v), weight)).or_insert(0) += i64::from(delta);
        }
        counts.into_iter().filter(|&(it, count)| count > 0 && it.u != it.v).map(|it| it.0).collect()
    }
}

/// A graph, and its best score and size.
pub struct Truth {
    pub edges: Vec<Edge>,
    pub objective: Objective,
    pub best: (usize, i128),
    pub most_edges: usize,
}

impl Truth {
    pub fn solved(stream: &Stream, vertices: u32, objective: Objective) -> Self {
        let edges = stream.live();
        let solve = |objective| weighted::solve(vertices, &edges, objective).unwrap();
        let best = score(objective, solve(objective).edges());
        Self { objective, best, most_edges: solve(Objective::Largest).edges().len(), edges }
    }

    /// Checks that the edges are real, the bounds true, and a claim of exactness proved.
    pub fn check(&self, outcome: &Outcome) {
        let weighted = outcome.weighted.as_ref().unwrap();
        assert_eq!(outcome.edges.len(), weighted.weights.len());
        let pairs = outcome.edges.iter().map(|edge| edge.ends()).zip(&weighted.weights);
        let matching: Vec<Edge> = pairs.map(|((u, v), &weight)| Edge::new(u, v, weight)).collect();
        let mut matched = HashSet::new();
        for edge in &matching {
            assert!(self.edges.binary_search(edge).is_ok(), "{edge} is no edge");
            assert!(matched.insert(edge.u) && matched.insert(edge.v), "{edge} shares an end");
        }
        let (sign, own) = (i128::from(self.objective.sign()), score(self.objective, &matching));
        assert_eq!(sign * weighted.weight, own.1);
        assert!(sign * weighted.weight_bound >= self.best.1);
        assert!(outcome.upper_bound >= self.most_edges as u64);
        assert_eq!(outcome.exact, weighted.certificate.is_some());
        let Some(certificate) = &weighted.certificate else { return };
        assert_eq!((own, weighted.weight_bound), (self.best, weighted.weight));

        let values: HashMap<u32, i128> = certificate.vertices().collect();
        let sets: Vec<_> = certificate.sets().collect();
        let mut members = vec![HashSet::new(); sets.len()];
        for (index, set) in sets.iter().enumerate() {
            for outer in std::iter::successors(Some(index as u32), |&it| sets[it as usize].parent) {
                members[outer as usize].extend(set.vertices.iter().copied());
            }
        }
        let sets = || sets.iter().map(|set| set.value).zip(&members);
        let in_sets = sets().map(|(value, members)| value * (members.len() / 2) as i128);
        let total: i128 = values.values().copied().chain(in_sets).sum();
        let gain = |edge: &Edge| sign * i128::from(edge.weight) + certificate.bonus();
        assert_eq!(total, 2 * matching.iter().map(gain).sum::<i128>());
        for edge in &self.edges {
            let shared = sets().filter(|(_, set)| set.contains(&edge.u) && set.contains(&edge.v));
            let ends = [edge.u, edge.v].into_iter().filter_map(|end| values.get(&end).copied());
            assert!(shared.map(|(value, _)| value).chain(ends).sum::<i128>() >= 2 * gain(edge));
            let excludes_more = 2 * gain(edge) * (matching.len() as i128 + 1) > total;
            assert!(excludes_more || self.objective == Objective::Heaviest);
        }
    }

    /// Makes passes until one is exact, and checks each. Returns their number.
    pub fn follow(&self, config: &Config, mut feed: impl FnMut(&mut WeightedPasses)) -> u32 {
        let mut passes = WeightedPasses::new(config, self.objective).unwrap();
        loop {
            feed(&mut passes);
            let outcome = passes.finish_pass().unwrap();
            self.check(&outcome);
            if outcome.exact {
                return outcome.passes;
            }
            let stalled = |it: &matching::Warning| matches!(it, matching::Warning::Stalled { .. });
            assert!(!outcome.warnings.iter().any(stalled), "stalled in pass {}", outcome.passes);
        }
    }
}

//! The sketch for the sparsify case, and its recovery.

use std::collections::BTreeMap;
use std::num::NonZeroU16;

use libm::pow;
use rayon::prelude::*;
use sketch_field::{Field, PrimeField};
use sketch_hash::Seed;
use sketch_primitives::{
    Decoded, Edge, Error, LinearSketch, NeTester, NeTesterConstants, NeighbourhoodSize, Update,
};
use snr::{NeighbourhoodRecovery, Promise, SnRecovery};

use super::groups::Groups;
use crate::PaperConstants;

const CHECK_FIELD: PrimeField = PrimeField::LARGEST;

/// The parameters of the sparsify case for one guess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SparsifyShape {
    vertices: u32,
    /// `k`.
    groups: u32,
    /// The edges of F, which is `k/β`-regular.
    pub neighbour_pairs: u64,
    independence: NonZeroU16,
    /// `a`.
    known: u32,
    /// `b̃`.
    pub few: u32,
    promise: Promise,
    tester: NeTesterConstants,
}

impl SparsifyShape {
    pub fn new(
        vertices: u32,
        guess: u32,
        beta: f64,
        constants: &PaperConstants,
    ) -> Result<Self, Error> {
        let round_up = |value: f64| value.ceil() as u32;
        let groups = round_up(constants.group_factor * f64::from(guess) / beta).max(3);
        let reach = round_up(f64::from(groups) / beta / 2.0).min((groups - 1) / 2);
        let log = f64::from(vertices.ilog2() + u32::from(!vertices.is_power_of_two()));
        // The analysis needs more than pairwise independence.
        let independence = round_up(constants.independence_factor * log * log).max(3) as u16;
        let few =
            round_up(constants.expansion_factor * pow(vertices.into(), constants.delta / 4.0));
        let known =
            round_up(constants.known_factor * f64::from(guess) / (beta * beta)).max(16 * few);
        Ok(Self {
            vertices,
            groups,
            neighbour_pairs: u64::from(groups) * u64::from(reach),
            independence: NonZeroU16::new(independence).unwrap_or(NonZeroU16::MAX),
            known,
            few,
            promise: Promise::new(
                vertices,
                known,
                2 * few,
                round_up(constants.count_factor / constants.delta),
            )?,
            tester: constants.tester,
        })
    }

    /// The bytes of one repetition. A vertex is in one group on average.
    pub fn parts(&self) -> Result<[(&'static str, u128); 4], Error> {
        let for_each_group = |bits: u128, header: usize| {
            (bits.div_ceil(8) + header as u128).saturating_mul(self.groups.into())
        };
        let tester_bits = NeTester::bits_for(self.vertices, self.known, self.few, self.tester)?;
        let recoveries =
            for_each_group(SnRecovery::bits_for(self.promise).into(), size_of::<SnRecovery>());
        Ok([
            ("testers", for_each_group(tester_bits, size_of::<NeTester>())),
            (
                "neighbourhood recovery",
                recoveries + u128::from(SnRecovery::shared_bits_for(self.promise) / 8),
            ),
            ("edge checks", u128::from(self.neighbour_pairs) * size_of::<u64>() as u128),
            // The table, and each tester's list of its group.
            ("group tables", u128::from(self.vertices) * 3 * size_of::<u32>() as u128),
        ])
    }
}

/// One repetition: for each group `V_i`, a tester and an SN-Recovery of its neighbourhood in
/// `G(V_i)`, the graph of its edges to the groups that F joins it to.
#[derive(Debug)]
pub(super) struct SparsifyCase {
    pub groups: Groups,
    sketches: Vec<(NeTester, SnRecovery)>,
    /// For each edge of F, the sum of count · hash(edge) over the edges between its two groups.
    ///
    /// The paper has no such check. Its graph is simple, but here a count of `q`, or a −1 beside a
    /// +1, would hide an edge from SN-Recovery and pair up ends that share no edge.
    checks: Vec<u64>,
    check_seed: Seed,
}

impl SparsifyCase {
    pub fn new(shape: &SparsifyShape, seed: Seed) -> Result<Self, Error> {
        let &SparsifyShape { vertices, known, few, tester, neighbour_pairs, .. } = shape;
        let (groups, members) = Groups::new(
            vertices,
            shape.groups,
            neighbour_pairs,
            shape.independence,
            seed.derive("groups"),
        );
        // Its clones share one set of random bits.
        let recovery = SnRecovery::new(shape.promise, seed.derive("recovery"))?;
        let sketches = (0..).zip(members).map(|(group, members)| {
            let seed = seed.derive("testers").nth(group);
            Ok((
                NeTester::new(vertices, members.into_iter().collect(), known, few, tester, seed)?,
                recovery.clone(),
            ))
        });
        let sketches = sketches.collect::<Result<_, Error>>()?;
        Ok(Self {
            groups,
            sketches,
            checks: vec![0; neighbour_pairs as usize],
            check_seed: seed.derive("checks"),
        })
    }

    pub fn update(&mut self, updates: &[Update]) -> Result<(), Error> {
        // A group, and the position of an update of `G(V_i)` with the end that is outside the group.
        let mut arrivals: Vec<(u32, usize, u32)> = Vec::new();
        for (position, &Update { u, v, delta }) in
            updates.iter().enumerate().filter(|(_, update)| update.u != update.v)
        {
            let (groups_of_u, groups_of_v) = (self.groups.of(u), self.groups.of(v));
            for (i, j) in groups_of_u.clone().flat_map(|i| groups_of_v.clone().map(move |j| (i, j)))
            {
                let Some(pair) = self.groups.pair(i, j) else { continue };
                self.checks[pair] =
                    CHECK_FIELD.add(self.checks[pair], self.check(Edge::new(u, v), delta.into()));
                for (group, outside, groups_outside) in [(i, v, &groups_of_v), (j, u, &groups_of_u)]
                {
                    if groups_outside.clone().all(|other| other != group) {
                        arrivals.push((group, position, outside));
                    }
                }
            }
        }
        // An edge is in `G(V_i)` once, even if several of the neighbouring groups hold its other end.
        arrivals.sort_unstable();
        arrivals.dedup();

        self.sketches.par_iter_mut().enumerate().try_for_each(|(group, (tester, recovery))| {
            let start = arrivals.partition_point(|arrival| (arrival.0 as usize) < group);
            for &(_, position, outside) in
                arrivals[start..].iter().take_while(|arrival| arrival.0 as usize == group)
            {
                tester.update(updates[position].edge(), updates[position].delta.into())?;
                recovery.update(outside.into(), updates[position].delta.into())?;
            }
            Ok(())
        })
    }

    /// The other must have the same shape and seed.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        for ((tester, recovery), (other_tester, other_recovery)) in
            self.sketches.iter_mut().zip(&other.sketches)
        {
            tester.merge(other_tester)?;
            recovery.merge(other_recovery)?;
        }
        for (own, &other) in self.checks.iter_mut().zip(&other.checks) {
            *own = CHECK_FIELD.add(*own, other);
        }
        Ok(())
    }

    /// The recovered graph `H`, given Match-or-Sparsify's matching.
    pub fn recover(&self, easy_matching: &[Edge]) -> Vec<Edge> {
        let matched = easy_matching.iter().flat_map(|edge| <[u32; 2]>::from(edge.ends()));
        let matched: Vec<(u32, u32)> = matched
            .flat_map(|vertex| self.groups.of(vertex).map(move |group| (vertex, group)))
            .collect();
        let neighbourhoods: Vec<_> = (0..self.sketches.len() as u32)
            .into_par_iter()
            .map(|group| self.neighbourhood(group, &matched))
            .collect();

        // For groups i and j, the only recovered neighbour of i in j with its count, or `None` for several.
        let mut sole_neighbour = BTreeMap::new();
        for (i, neighbourhood) in (0..).zip(neighbourhoods) {
            for (vertex, count) in neighbourhood.unwrap_or_default() {
                for j in self.groups.of(vertex) {
                    sole_neighbour
                        .entry((i, j))
                        .and_modify(|sole| *sole = None)
                        .or_insert(Some((vertex, count)));
                }
            }
        }
        let edges =
            sole_neighbour.iter().filter(|((i, j), _)| i < j).filter_map(|(&(i, j), &sole)| {
                let ((v, count), (u, _)) = (sole?, (*sole_neighbour.get(&(j, i))?)?);
                let edge = Edge::new(u, v);
                (self.checks[self.groups.pair(i, j)?] == self.check(edge, count as i64))
                    .then_some(edge)
            });
        edges.collect()
    }

    /// `NR(V_i)`, unless the group is removed. `matched` has each matched vertex with each of its groups.
    fn neighbourhood(&self, group: u32, matched: &[(u32, u32)]) -> Option<Vec<(u32, u64)>> {
        if matched.iter().any(|&(_, home)| home == group) {
            return None;
        }
        let nearby = matched.iter().filter(|&&(_, home)| self.groups.pair(group, home).is_some());
        let known: Vec<u32> = nearby.map(|&(vertex, _)| vertex).collect();
        let (tester, recovery) = &self.sketches[group as usize];
        if tester.decode(&known) != Decoded::Found(NeighbourhoodSize::Small) {
            return None;
        }
        let neighbours =
            recovery.decode(&Vec::from_iter(known.into_iter().map(u64::from))).found()?;
        Some(neighbours.into_iter().map(|(vertex, count)| (vertex as u32, count)).collect())
    }

    fn check(&self, edge: Edge, count: i64) -> u64 {
        let (low, high) = edge.ends();
        let hash = self.check_seed.nth(low.into()).nth(high.into()).bits();
        CHECK_FIELD.mul(CHECK_FIELD.reduce(count), CHECK_FIELD.element(hash.into()))
    }
}

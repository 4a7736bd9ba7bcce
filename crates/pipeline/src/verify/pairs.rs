//! Checks that the pairs of a matching are disjoint edges.

use edge_stream::{Side, WeightScale};
use sketch_primitives::Update;

use super::{Accepted, Claim, Halt, Objection};
use crate::reader::{Reader, weighed};
use crate::{Error, Weight};

/// Marks a vertex that is in no pair.
pub(super) const UNMATCHED: u32 = u32::MAX;

/// The check without a certificate, on a stream that was opened for `pairs`.
pub(super) fn check(
    reader: &mut Reader<'_>,
    claim: &Claim<'_>,
    pairs: Vec<(String, String)>,
) -> Result<Accepted, Halt> {
    let (labels, size) = (reader.stream.labels(), pairs.len());
    let mut pair_of = vec![UNMATCHED; labels.id_bound() as usize];
    for (index, (u, v)) in (0..).zip(pairs) {
        for id in [labels.id(&u, Side::Left), labels.id(&v, Side::Right)].into_iter().flatten() {
            if std::mem::replace(&mut pair_of[id as usize], index) != UNMATCHED {
                return Err(Objection::NotDisjoint(u, v).into());
            }
        }
    }
    let counts = reader.until_scale_holds(|reader| {
        let weights = match reader.weight_scale() {
            Some(scale) => claim.weights(size, scale)?.map(|weights| (weights, scale)),
            None => None,
        };
        let mut counts = PairCounts::new(size, weights);
        reader.drain_weighted(|batch, weights| {
            for (update, weight) in weighed(batch, weights) {
                counts.add(pair_of[update.u as usize], pair_of[update.v as usize], update, weight);
            }
            Ok(())
        })?;
        Ok::<_, Error>(counts)
    })?;
    counts.judge(claim)
}

/// The net count of each pair, at its own weight if it has one.
pub(super) struct PairCounts {
    counts: Vec<i64>,
    weights: Option<(Vec<i64>, WeightScale)>,
}

impl PairCounts {
    pub fn new(size: usize, weights: Option<(Vec<i64>, WeightScale)>) -> Self {
        Self { counts: vec![0; size], weights }
    }

    pub fn clear(&mut self) {
        self.counts.fill(0);
    }

    /// Takes the indexes of the pairs that the update's ends are in.
    #[inline]
    pub fn add(&mut self, pair: u32, other_pair: u32, update: Update, weight: i64) {
        if pair == other_pair
            && pair != UNMATCHED
            && self.weights.as_ref().is_none_or(|(weights, _)| weights[pair as usize] == weight)
        {
            self.counts[pair as usize] += i64::from(update.delta);
        }
    }

    pub fn judge(&self, claim: &Claim<'_>) -> Result<Accepted, Halt> {
        if let Some(index) = self.counts.iter().position(|&count| count <= 0) {
            let (u, v) = claim.pair(index)?;
            return Err(Halt::Rejected(match &self.weights {
                None => Objection::NotAnEdge(u, v, self.counts[index]),
                Some((weights, scale)) => {
                    Objection::NotThatWeight(u, v, scale.text(weights[index].into()))
                }
            }));
        }
        let weight = self.weights.as_ref().map(|(weights, scale)| {
            Weight::new(weights.iter().map(|&weight| i128::from(weight)).sum(), *scale)
        });
        Ok(Accepted { size: self.counts.len(), weight })
    }
}

//! Checks that a matching is real, and that a certificate proves it best.

use super::duals::DualRule;
use super::pairs::PairCounts;
use super::residue::{Residue, ResidueTable};
use super::roles::Roles;
use super::{Accepted, Claim, Halt, Objection};
use crate::certificate::{ALONE, BARRIER, Proof};
use crate::reader::{Reader, weighed};
use crate::{Certificate, Error, Options};

/// The fewest over-deleted edges against the certificate that the check copes with, in 1.5 MiB.
const LEAST_CAPACITY: usize = 1 << 15;

/// A certificate that rounds the weights must leave the largest at least this many units, unless
/// the user names its precision. Otherwise a forger could round them all to zero. A run keeps eight
/// digits on a pipe, and fourteen before it rounds whole numbers.
fn least_units(decimals: i16) -> u64 {
    10u64.pow(if decimals < 0 { 13 } else { 7 })
}

/// What a certificate claims of every edge.
pub(super) trait Rule {
    /// All that [`is_broken_by`](Self::is_broken_by) needs to know of the vertex in a slot, which
    /// may be past the certificate's own.
    fn mark(&self, slot: u32) -> u32;
    fn is_broken_by(&self, marks: [u32; 2], weight: i64) -> bool;
}

/// Every edge touches the barrier or lies inside a part.
struct BarrierRule<'a>(&'a [u32]);

impl Rule for BarrierRule<'_> {
    fn mark(&self, slot: u32) -> u32 {
        self.0.get(slot as usize).copied().unwrap_or(ALONE)
    }

    #[inline]
    fn is_broken_by(&self, [a, b]: [u32; 2], _: i64) -> bool {
        !((a == b) & (a != ALONE) | (a == BARRIER) | (b == BARRIER))
    }
}

pub(super) fn check(
    reader: &mut Reader<'_>,
    options: &Options,
    claim: &Claim<'_>,
    certificate: &Certificate,
) -> Result<Accepted, Halt> {
    let proved = certificate.objective();
    if options.wanted_objective().is_some_and(|wanted| Some(wanted) != proved) {
        return Err(Objection::OtherObjective(proved).into());
    }
    let roles = Roles::new(&certificate.vertices, claim, reader.stream.labels().is_bipartite())?;
    certificate.flaw.clone().map_or(Ok(()), Err)?;
    let size = roles.size();
    let capacity = 2 * size + certificate.vertices.count() as usize;
    match &certificate.proof {
        &Proof::Barrier { bound } if bound != size => {
            Err(Objection::NotTight { size, bound }.into())
        }
        Proof::Barrier { .. } => {
            let counts = PairCounts::new(size, None);
            let pass = Pass { roles, counts, rule: BarrierRule(&certificate.groups), heaviest: 0 };
            pass.judge(reader, claim, capacity).map(|(accepted, _)| accepted)
        }
        Proof::Duals(duals) => {
            let (asked, scale) = (options.read.weight_decimals, reader.stream.weight_scale());
            let other_precision = Objection::OtherPrecision(duals.decimals);
            if asked.is_some_and(|asked| asked != duals.decimals) {
                return Err(other_precision.into());
            }
            let rule = DualRule::new(duals, &certificate.groups, size)?;
            let weights = match claim.weights(size, scale)? {
                Some(weights) => rule.check_tight(weights, scale)?,
                None => rule.imply_weights(&roles.ends(), scale)?,
            };
            let counts = PairCounts::new(size, Some((weights, scale)));
            let pass = Pass { roles, counts, rule, heaviest: 0 };
            let (accepted, heaviest) = pass.judge(reader, claim, capacity)?;
            if asked.is_none()
                && reader.stream.has_rounded_weights()
                && heaviest < least_units(duals.decimals)
            {
                return Err(other_precision.into());
            }
            Ok(accepted)
        }
    }
}

struct Pass<'a, R> {
    roles: Roles<'a>,
    counts: PairCounts,
    rule: R,
    /// The largest magnitude of a weight.
    heaviest: u64,
}

impl<R: Rule> Pass<'_, R> {
    /// A file gets a small table first, since few streams delete much that they never inserted.
    fn judge(
        mut self,
        reader: &mut Reader<'_>,
        claim: &Claim<'_>,
        capacity: usize,
    ) -> Result<(Accepted, u64), Halt> {
        let capacity = capacity.max(LEAST_CAPACITY);
        let first = if reader.stream.can_rewind() { LEAST_CAPACITY } else { capacity };
        let mut residue = self.read(reader, first)?;
        let accepted = self.counts.judge(claim)?;
        if residue == Residue::Unknown && first < capacity {
            reader.rewind()?;
            residue = self.read(reader, capacity)?;
        }
        let edge = match residue {
            Residue::NoEdge => return Ok((accepted, self.heaviest)),
            Residue::Unknown => return Err(Objection::CannotTell.into()),
            Residue::Edge(edge) => edge,
        };
        let name = |id| reader.stream.labels().name(id).map(|name| name.to_string());
        let named = edge
            .and_then(|(edge, weight)| Some((name(edge.ends().0)?, name(edge.ends().1)?, weight)));
        Err(Halt::Rejected(match reader.weight_scale() {
            None => Objection::Uncovered(named.map(|(u, v, _)| (u, v))),
            Some(scale) => Objection::Undervalued(
                named.map(|(u, v, weight)| (u, v, scale.text(weight.into()))),
            ),
        }))
    }

    fn read(&mut self, reader: &mut Reader<'_>, capacity: usize) -> Result<Residue, Error> {
        let Self { roles, counts, rule, heaviest } = self;
        let mut table = ResidueTable::new(capacity);
        counts.clear();
        while let Some((batch, labels)) = reader.next_batch()? {
            roles.cover(labels);
            for (update, weight) in weighed(&batch.updates, &batch.weights) {
                let a = roles.of(update.u, labels, |slot| rule.mark(slot));
                let b = roles.of(update.v, labels, |slot| rule.mark(slot));
                counts.add(a.pair, b.pair, update, weight);
                if rule.is_broken_by([a.mark, b.mark], weight) {
                    table.update(update, weight);
                }
                *heaviest = weight.unsigned_abs().max(*heaviest);
            }
        }
        Ok(table.resolve())
    }
}

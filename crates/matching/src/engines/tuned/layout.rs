//! The tuned engine's sizes.
//!
//! The constants are in units of the target t = μ/α. With them `cargo xtask calibrate` finds no
//! graph below the target, and each one's comment names the graph that binds it. Shards merge only
//! if the same settings give the same layout, so none of these, nor the footprint, may change.

use mos::tuned::SHARDS;
use sketch_field::lanes::Symbol;
use snr::projected::checks_for;

use super::Dimensions;
use super::bucket::ATTEMPTS;
use crate::footprint::Footprint;
use crate::{Config, Error};

/// Below this, counters for all pairs are smaller than any sketch, and exact.
pub(crate) const LEAST_ALPHA: f64 = 2.0;

/// The chance that one decoding of the second phase misreads a vector, with the hashes taken as
/// random. If no net count is negative, nothing else can make it give a false edge.
const ERROR_PROBABILITY: f64 = 2e-10;

/// The counts that a sketch is sized for.
#[derive(Clone, Copy)]
struct Target {
    alpha: f64,
    edges: f64,
    /// The target and a margin for chance, which matters more the smaller it is.
    padded: f64,
    /// The flat rounds and the buckets both guard against stray edges. Their sizes multiply to
    /// t/α, so their cost is least when each is near its root.
    crowding: f64,
}

impl Target {
    fn new(config: &Config, vertices: u32, alpha: f64) -> Self {
        let promised = config.max_matching.map_or(f64::MAX, |size| size as f64);
        let edges = ((f64::from(vertices) / 2.0).min(promised) / alpha).max(1.0);
        // The worst graphs known come within 3% of the target, however little chance matters.
        let padded = edges + (2.5 * edges.sqrt()).max(edges / 36.0);
        Self { alpha, edges, padded, crowding: (edges / alpha).sqrt() }
    }

    /// At small α the hubs and cliques are a large share of all vertices, and take the planted
    /// edges at them out of the second phase's reach. This grows what must make up for that.
    fn plus_at_small_alpha(self, base: f64, extra: f64) -> f64 {
        base + extra / (self.alpha * self.alpha)
    }

    /// Bound by dense hubs, which drown the cells that sparser hubs or cliques need.
    fn peeling(self, vertices: u32) -> Result<mos::tuned::Layout, Error> {
        let groups = self.plus_at_small_alpha(0.8, 2.0) * self.padded;
        let partners = (self.plus_at_small_alpha(1.1, 5.0) * self.crowding).ceil().max(12.0);
        Ok(mos::tuned::Layout::standard(vertices, groups as u32, partners as u32)?)
    }

    fn sparsify(self, vertices: u32, max_multiplicity: u32) -> Dimensions {
        // Both are bound by a clique just too large for T, under a few hubs. Near α = 2 the share
        // cannot grow past everything, so the groups grow instead.
        let groups = self.plus_at_small_alpha(1.92, 7.0 + 16.0 / self.alpha) * self.padded;
        let share = (1.42 + 0.9 / self.alpha) * self.padded / self.edges / self.alpha;

        let groups = (groups as u32).min(u32::MAX - SHARDS).next_multiple_of(SHARDS);
        // With fewer buckets in reach, two planted edges meet in one vector too often.
        let reach = (0.55 * self.crowding).ceil().max(6.0);
        let buckets = (reach / share.min(1.0)).floor().min(groups.into());
        let reach = reach.min((share * buckets).ceil());
        // Bound by hubs that are too many for T, and too few for the first phase alone. Near α = 2 a
        // balanced block on half of the vertices leaves no other edge to find, so T must hold it whole.
        let room = 0.95 + 2.0 * (2.55 - self.alpha).max(0.0);
        let erasures = (room * self.padded / buckets).ceil() + 1.0;

        // A hub can reach every member of a group, and its count there must stay in the field.
        let group_size = f64::from(vertices) / f64::from(groups);
        let load = (group_size + 3.0 * group_size.sqrt()).max(1.0) * f64::from(max_multiplicity);
        let lookups = f64::from(groups) * reach * ATTEMPTS as f64;
        let candidates = f64::from(vertices) / buckets;
        let (symbol_bytes, checks) = if load < f64::from(u8::ORDER) {
            (1, checks_for::<u8>(lookups, candidates, ERROR_PROBABILITY))
        } else if load < f64::from(u16::ORDER) {
            (2, checks_for::<u16>(lookups, candidates, ERROR_PROBABILITY))
        } else {
            (4, checks_for::<u32>(lookups, candidates, ERROR_PROBABILITY))
        };
        Dimensions {
            groups,
            buckets: buckets as u32,
            reach: reach as u32,
            erasures: erasures as u32,
            checks: checks.unwrap_or(0) as u32,
            symbol_bytes,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) peeling: mos::tuned::Layout,
    pub(crate) sparsify: Dimensions,
}

impl Layout {
    pub(crate) fn new(config: &Config, vertices: u32, alpha: f64) -> Result<Self, Error> {
        if alpha < LEAST_ALPHA {
            let requirement =
                "at least 2 for the tuned engine (below that, auto is smaller and exact)";
            return Err(Error::parameter("alpha", requirement, alpha));
        }
        let target = Target::new(config, vertices, alpha);
        let (peeling, sparsify) =
            (target.peeling(vertices)?, target.sparsify(vertices, config.max_multiplicity));
        if config.max_multiplicity > peeling.max_count() {
            let requirement = format!(
                "at most {} for the tuned sketch on this many vertices (akly takes {})",
                peeling.max_count(),
                crate::engines::akly::MAX_MULTIPLICITY
            );
            return Err(Error::parameter("max_multiplicity", requirement, config.max_multiplicity));
        }
        if !sparsify.is_valid() {
            return Err(Error::parameter("alpha", "larger for this many vertices", alpha));
        }
        Ok(Self { peeling, sparsify })
    }

    pub(crate) fn parts(&self) -> Vec<(&'static str, u128)> {
        vec![
            ("match-or-sparsify cells", self.peeling.bytes()),
            ("sparsify-case vectors", self.sparsify.bytes()),
        ]
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let (cells, vectors) =
            (u128::from(self.peeling.cells()), u128::from(self.sparsify.vectors()));
        let Dimensions { buckets, erasures, symbol_bytes, .. } = self.sparsify;
        let (erasures, length) = (u128::from(erasures), self.sparsify.length() as u128);
        let decoder =
            (erasures * (erasures + 16) + 16 * length) * u128::from(symbol_bytes) + 16 * erasures;
        Footprint {
            state: self.peeling.bytes() + self.sparsify.bytes(),
            // A cell gives at most one edge, with its count. A vector has an answer, and gives at
            // most one edge.
            scratch: cells * 12 + vectors * (8 + 8) + u128::from(buckets) * decoder,
            edges: cells + vectors,
        }
    }
}

//! Every constant of the paper's algorithm.

use mos::MatchOrSparsifyConstants;
use sketch_primitives::{Error, NeTesterConstants};

/// The constants of the `paper` engine. Start from a preset, and change what you want to study.
///
/// For each guess `opt` the algorithm runs with the factor `β = α · matching_share / 2`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PaperConstants {
    /// δ. Guesses below `β² · n^δ` are left to the `akly` algorithm.
    pub delta: f64,
    /// η₀: a guess is counted on for `η₀ · opt / β` edges.
    pub matching_share: f64,
    /// Up to this β, every pair of vertices gets a counter and nothing is sketched.
    pub counter_limit: f64,
    /// The constants of the first phase.
    pub match_or_sparsify: MatchOrSparsifyConstants,
    /// The sparsify case runs `repetition_factor / δ` times.
    pub repetition_factor: f64,
    /// It has `k = group_factor · opt / β` groups.
    pub group_factor: f64,
    /// Their hashes are `independence_factor · log² n`-wise independent.
    pub independence_factor: f64,
    /// `a = known_factor · opt / β²`, raised to the `16b̃` that the tester needs.
    pub known_factor: f64,
    /// `b̃ = expansion_factor · n^(δ/4)`.
    pub expansion_factor: f64,
    /// `c = count_factor / δ`.
    pub count_factor: f64,
    /// The constants of each group's tester.
    pub tester: NeTesterConstants,
}

impl PaperConstants {
    /// The paper's values, with δ = 0.1. Up to α = 1600 they mean a counter for every pair, and
    /// where they reach the two phases the sketch is larger than any machine.
    #[must_use]
    pub const fn published() -> Self {
        Self {
            delta: 0.1,
            matching_share: 0.125,
            counter_limit: 100.0,
            match_or_sparsify: MatchOrSparsifyConstants::published(),
            repetition_factor: 60.0,
            group_factor: 10.0,
            independence_factor: 1.0,
            known_factor: 2.0,
            expansion_factor: 1.0,
            count_factor: 30.0,
            tester: NeTesterConstants::published(),
        }
    }

    /// The default: values with which both phases run on a few thousand vertices. Their guarantee
    /// is measured, not proved.
    #[must_use]
    pub const fn small() -> Self {
        // A tester that errs costs a group or some time, since SN-Recovery checks its own answer.
        let mut tester = NeTesterConstants::published();
        tester.sample_factor = 0.5;
        tester.threshold_factor = 1.0;
        tester.sampler_failure = 0.375;
        tester.error_exponent = 2;
        Self {
            delta: 0.25,
            matching_share: 1.0,
            counter_limit: 2.0,
            match_or_sparsify: MatchOrSparsifyConstants::small(),
            repetition_factor: 0.5,
            independence_factor: 0.025,
            expansion_factor: 4.0,
            tester,
            ..Self::published()
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let factors = [
            ("delta", self.delta, 0.0, 0.5),
            ("matching_share", self.matching_share, 0.0, 2.0),
            ("counter_limit", self.counter_limit, 1.0, f64::INFINITY),
            ("repetition_factor", self.repetition_factor, 0.0, 1e6),
            ("group_factor", self.group_factor, 0.0, 1e6),
            ("independence_factor", self.independence_factor, 0.0, 50.0),
            ("known_factor", self.known_factor, 0.0, 1e6),
            ("expansion_factor", self.expansion_factor, 0.0, 1e6),
            ("count_factor", self.count_factor, 0.0, 1e6),
        ];
        match factors.into_iter().find(|&(_, value, above, most)| !(value > above && value <= most))
        {
            Some((name, value, above, most)) => {
                Err(Error::parameter(name, format!("above {above} and at most {most}"), value))
            }
            None => Ok(()),
        }
    }
}

impl Default for PaperConstants {
    fn default() -> Self {
        Self::small()
    }
}

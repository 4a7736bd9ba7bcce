//! The proof of the main theorem as a list of sketches: the ladder of guesses, and its two side cases.

use libm::pow;
use mos::MatchOrSparsify;
use sketch_primitives::{Edge, Error};

use super::sparsify::SparsifyShape;
use crate::PaperConstants;
use crate::engines::akly::{self, PairCounters, largest_matching};
use crate::footprint::Footprint;

/// The sizes of a [`PaperSketch`](super::PaperSketch).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub(super) vertices: u32,
    pub(super) constants: PaperConstants,
    /// The factor that each guess runs with. Half of η₀ pays for a guess as low as μ/2.
    pub(super) beta: f64,
    /// The sketch for matchings below the first guess. Without it, every pair has a counter.
    pub(super) fallback: Option<akly::Layout>,
    /// Each guess, a power of two, with its sparsify case.
    pub(super) guesses: Vec<(u32, SparsifyShape)>,
    pub(super) repetitions: u32,
    parts: Vec<(&'static str, u128)>,
}

impl Layout {
    pub(crate) fn new(
        vertices: u32,
        alpha: f64,
        max_matching: Option<u64>,
        constants: PaperConstants,
    ) -> Result<Self, Error> {
        let largest = largest_matching(vertices, alpha, max_matching)?;
        constants.check()?;
        let beta = alpha * constants.matching_share / 2.0;
        let repetitions = (constants.repetition_factor / constants.delta).ceil() as u32;
        let mut layout = Self {
            vertices,
            constants,
            beta,
            fallback: None,
            guesses: Vec::new(),
            repetitions,
            parts: Vec::new(),
        };
        if beta <= constants.counter_limit {
            layout.add_part("pair counters", PairCounters::bytes(vertices));
            return Ok(layout);
        }

        let smallest_guess = beta * beta * pow(vertices.into(), constants.delta);
        let powers = (0..u32::BITS).map(|power| 1 << power);
        for guess in powers.filter(|&guess| f64::from(guess) >= smallest_guess && guess <= largest)
        {
            let bits =
                MatchOrSparsify::bits_for(vertices, guess, beta, constants.match_or_sparsify)?;
            layout.add_part("match-or-sparsify", bits / 8);
            let shape = SparsifyShape::new(vertices, guess, beta, &constants)?;
            for (name, bytes) in shape.parts()? {
                layout.add_part(name, bytes.saturating_mul(repetitions.into()));
            }
            layout.guesses.push((guess, shape));
        }
        let unguessed = layout.guesses.first().map_or(largest, |&(guess, _)| guess - 1);
        let fallback = akly::Layout::new(vertices, alpha, Some(unguessed.into()))?;
        layout.add_part("akly fallback", fallback.bytes());
        layout.fallback = Some(fallback);
        Ok(layout)
    }

    pub(crate) fn bytes(&self) -> u128 {
        self.parts.iter().fold(0, |sum, &(_, bytes)| bytes.saturating_add(sum))
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let side_case = self
            .fallback
            .as_ref()
            .map_or(PairCounters::pairs(self.vertices), akly::Layout::most_recovered);
        // A guess gives a matching, and at most one edge for each edge of each repetition's F.
        let of_guess = |(_, shape): &(u32, SparsifyShape)| {
            u128::from(self.vertices / 2)
                + u128::from(shape.neighbour_pairs) * u128::from(self.repetitions)
        };
        let edges = side_case + self.guesses.iter().map(of_guess).sum::<u128>();
        Footprint { state: self.bytes(), scratch: edges * size_of::<Edge>() as u128, edges }
    }

    pub(crate) fn parts(&self) -> Vec<(&'static str, u128)> {
        self.parts.clone()
    }

    fn add_part(&mut self, name: &'static str, bytes: u128) {
        match self.parts.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum = sum.saturating_add(bytes),
            None => self.parts.push((name, bytes)),
        }
    }
}

//! Decoding many vectors that share a set of erased coordinates.

use std::collections::HashMap;

use foldhash::fast::FixedState;
use sketch_field::lanes::{Elimination, MAX_CHECKS, Projection, Symbol};
use sketch_primitives::Decoded;

use super::Columns;

/// The check symbols that keep the chance of any wrong answer below `error_probability`, when
/// `vectors` vectors are each looked up among `candidates` coordinates. `None` if that takes more
/// than a projection holds.
///
/// A vector with an unknown coordinate has a projection in which each symbol is uniform over half
/// the lane's values. A wrong answer needs it to be zero or one of q - 1 multiples of a candidate.
#[must_use]
pub fn checks_for<S: Symbol>(
    vectors: f64,
    candidates: f64,
    error_probability: f64,
) -> Option<usize> {
    let values = f64::from(1_u32 << (size_of::<S>() * 8 - 1));
    let mut chance = vectors * (candidates + 1.0) * f64::from(S::ORDER);
    (1..=MAX_CHECKS).find(|_| {
        chance /= values;
        chance <= error_probability
    })
}

/// A set of erased coordinates, eliminated once.
#[derive(Clone, Debug)]
pub struct Decoder<'a, S> {
    columns: &'a Columns<S>,
    elimination: Elimination<S>,
}

impl<'a, S: Symbol> Decoder<'a, S> {
    /// Eliminates the columns of `erased`. What they leave of a column's length is the check.
    ///
    /// Gives `None` if the columns are dependent, as they are when a coordinate is listed twice.
    #[inline(always)]
    #[must_use]
    pub fn new(columns: &'a Columns<S>, erased: &[u32]) -> Option<Self> {
        let mut matrix = Vec::with_capacity((erased.len() + 1) * columns.length());
        for &coordinate in erased {
            columns.append(coordinate, &mut matrix);
        }
        Some(Self { columns, elimination: Elimination::new(&matrix, columns.length())? })
    }

    /// For each vector, its one non-zero coordinate that is not erased, and that one's value.
    ///
    /// `candidates` must hold every coordinate that the vectors can have. They are read once and
    /// not kept, so the memory depends on the vectors alone.
    #[inline(always)]
    pub fn identify<'v>(
        &self,
        vectors: impl Iterator<Item = &'v [S]>,
        candidates: impl Iterator<Item = u32>,
    ) -> Vec<Decoded<(u32, S)>> {
        let mut projections = Vec::new();
        let mut owners: HashMap<Projection<S>, Option<(u32, S)>, FixedState> = HashMap::default();
        for vector in vectors {
            let projection = self.direction(vector);
            owners.extend(projection.map(|(direction, _)| (direction, None)));
            projections.push(projection);
        }

        if !owners.is_empty() {
            let mut column = Vec::new();
            for candidate in candidates {
                column.clear();
                self.columns.append(candidate, &mut column);
                if let Some((direction, scale)) = self.direction(&column)
                    && let Some(owner) = owners.get_mut(&direction)
                {
                    *owner = Some((candidate, scale.inverse()));
                }
            }
        }

        let answer = |projection: Option<(Projection<S>, S)>| {
            let Some((direction, scale)) = projection else { return Decoded::Empty };
            owners[&direction].map_or(Decoded::Failed, |(coordinate, inverse)| {
                Decoded::Found((coordinate, scale.times(inverse)))
            })
        };
        projections.into_iter().map(answer).collect()
    }

    /// Replaces `values` with those of the erased coordinates in a vector that did not fail.
    /// `found` is what [`Self::identify`] found in it, and `scratch` is any buffer.
    #[inline(always)]
    pub fn erased_values(
        &self,
        vector: &[S],
        found: Option<(u32, S)>,
        scratch: &mut Vec<S>,
        values: &mut Vec<S>,
    ) {
        let Some((coordinate, value)) = found else {
            return self.elimination.solve(vector, values);
        };
        scratch.clear();
        scratch.extend_from_slice(vector);
        scratch.resize(vector.len() + Columns::<S>::SLACK, S::default());
        self.columns.add(scratch, coordinate, -i64::from(value.value()));
        self.elimination.solve(scratch, values);
    }

    /// Weights whose [`dot`](sketch_field::lanes::dot) product with a vector is the sum of some
    /// erased coordinates' values, if [`Self::identify`] found the vector empty. `chosen` are their
    /// places in the list of erased coordinates.
    ///
    /// # Panics
    /// If one of `chosen` is past the end of that list.
    #[inline(always)]
    #[must_use]
    pub fn erased_sum(&self, chosen: &[usize]) -> Vec<S> {
        self.elimination.sum_of(chosen)
    }

    /// The projection scaled so that it starts with 1, and the scale; or `None` if it is zero.
    #[inline(always)]
    fn direction(&self, vector: &[S]) -> Option<(Projection<S>, S)> {
        let mut projection = self.elimination.project(vector);
        let scale = projection.into_iter().find(|&symbol| symbol != S::default())?;
        let inverse = scale.inverse();
        for symbol in &mut projection {
            *symbol = symbol.times(inverse);
        }
        Some((projection, scale))
    }
}

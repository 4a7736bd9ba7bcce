//! Gauss-Jordan elimination of a set of columns, kept for use on many vectors.

use super::Symbol;

/// The most symbols that a projection can have.
pub const MAX_CHECKS: usize = 16;

/// What is left of a vector once the eliminated columns are taken out, padded with zeros.
pub type Projection<S> = [S; MAX_CHECKS];

/// Some independent columns, eliminated once so that any vector splits quickly into a combination
/// of them and a short remainder.
#[derive(Clone, Debug)]
pub struct Elimination<S> {
    /// Each position's contribution to a projection.
    projector: Vec<Projection<S>>,
    /// The position at which each reduced column is 1 and the others are 0.
    pivots: Vec<usize>,
    /// For each reduced column, its coefficients on the given ones, in chunks of 16.
    solver: Vec<[S; 16]>,
}

impl<S: Symbol> Elimination<S> {
    /// Eliminates `columns`, which lie end to end, `length` symbols each. Projections keep the
    /// first [`MAX_CHECKS`] positions that no column takes as its pivot.
    ///
    /// Gives `None` if the columns are dependent, or `length` is not in `1..65536`.
    #[inline(always)]
    #[must_use]
    pub fn new(columns: &[S], length: usize) -> Option<Self> {
        if !(1..1 << 16).contains(&length) {
            return None;
        }
        let count = columns.len() / length;
        let (rows, pivots) = reduce(columns, length)?;
        let width = row_width(length, count);

        let mut projector = vec![Projection::default(); length];
        let free = (0..length).filter(|position| !pivots.contains(position));
        for (check, position) in free.take(MAX_CHECKS).enumerate() {
            projector[position][check] = S::residue(1);
            for (row, &pivot) in rows.chunks_exact(width).zip(&pivots) {
                projector[pivot][check] = S::default().minus(S::reduce(row[position]));
            }
        }

        let chunks = count.div_ceil(16);
        let mut solver = vec![[S::default(); 16]; count * chunks];
        for (index, row) in rows.chunks_exact(width).enumerate() {
            for (column, &wide) in row[length..length + count].iter().enumerate() {
                solver[column / 16 * count + index][column % 16] = S::reduce(wide);
            }
        }
        Some(Self { projector, pivots, solver })
    }

    /// A linear image of `vector` in which every eliminated column is zero.
    #[inline(always)]
    #[must_use]
    pub fn project(&self, vector: &[S]) -> Projection<S> {
        if is_zero(vector) { Projection::default() } else { combine(vector, &self.projector) }
    }

    /// Replaces `coefficients` with those of `vector`, a combination of the eliminated columns.
    #[inline(always)]
    pub fn solve(&self, vector: &[S], coefficients: &mut Vec<S>) {
        let count = self.pivots.len();
        coefficients.clear();
        if is_zero(vector) {
            return coefficients.resize(count, S::default());
        }
        coefficients.extend(self.pivots.iter().map(|&pivot| vector[pivot]));
        for rows in self.solver.chunks_exact(count.max(1)) {
            let chunk = combine(&coefficients[..count], rows);
            coefficients.extend_from_slice(&chunk);
        }
        coefficients.drain(..count);
        coefficients.truncate(count);
    }

    /// Weights whose [`dot`] product with a combination of the eliminated columns is the sum of its
    /// coefficients on the `chosen` ones. That is much quicker than to [`solve`](Self::solve) it.
    ///
    /// # Panics
    /// If one of `chosen` is not the index of a column.
    #[inline(always)]
    #[must_use]
    pub fn sum_of(&self, chosen: &[usize]) -> Vec<S> {
        let count = self.pivots.len();
        let mut is_chosen = vec![S::default(); count.next_multiple_of(16)];
        chosen.iter().for_each(|&column| is_chosen[..count][column] = S::residue(1));
        let mut weights = vec![S::default(); self.projector.len()];
        let mut row = Vec::with_capacity(count.div_ceil(16));
        for (index, &pivot) in self.pivots.iter().enumerate() {
            row.clear();
            row.extend(self.solver[index..].iter().step_by(count).copied());
            weights[pivot] = dot(row.as_flattened(), &is_chosen);
        }
        weights
    }
}

/// A sparse graph leaves most vectors so, and nearly any other shows it in its first symbol.
#[inline(always)]
fn is_zero<S: Symbol>(vector: &[S]) -> bool {
    vector.first().is_none_or(|&first| first == S::default())
        && vector.iter().fold(0, |bits, symbol| bits | symbol.value()) == 0
}

/// The inner product of two vectors of at most 2¹⁶ symbols.
#[inline(always)]
#[must_use]
pub fn dot<S: Symbol>(left: &[S], right: &[S]) -> S {
    let mut sum = S::Wide::default();
    for (left, right) in left.iter().zip(right) {
        sum = sum + left.widen() * right.widen();
    }
    S::reduce(sum)
}

/// The sum of `rows`, each scaled by its factor.
#[inline(always)]
fn combine<S: Symbol>(factors: &[S], rows: &[[S; 16]]) -> [S; 16] {
    let mut sums = [S::Wide::default(); 16];
    let ((factor_fours, last_factors), (row_fours, last_rows)) = {
        let count = factors.len().min(rows.len());
        (factors[..count].as_chunks::<4>(), rows[..count].as_chunks::<4>())
    };
    for (factors, rows) in factor_fours.iter().zip(row_fours) {
        for at in 0..4 {
            add_multiple(&mut sums, factors[at], &rows[at]);
        }
    }
    for (&factor, row) in last_factors.iter().zip(last_rows) {
        add_multiple(&mut sums, factor, row);
    }
    // Stored as a whole, the sums stay in one register. Otherwise they are split, and shuffled.
    let (sums, mut reduced) = (std::hint::black_box(sums), [S::default(); 16]);
    for lane in 0..16 {
        reduced[lane] = S::reduce(sums[lane]);
    }
    reduced
}

#[inline(always)]
fn add_multiple<S: Symbol>(sums: &mut [S::Wide; 16], factor: S, row: &[S; 16]) {
    for lane in 0..16 {
        sums[lane] = sums[lane] + factor.widen() * row[lane].widen();
    }
    // Stops the compiler vectorising across rows, which needs slow shuffles.
    std::hint::black_box(());
}

/// A column and its coefficients, rounded up to whole vectors.
const fn row_width(length: usize, count: usize) -> usize {
    (length + count).next_multiple_of(16)
}

/// Each column in reduced echelon form followed by its coefficients on the originals, and the
/// pivots. A row is reduced mod q only when it is used, so it gains one product for each step.
#[inline(always)]
fn reduce<S: Symbol>(columns: &[S], length: usize) -> Option<(Vec<S::Wide>, Vec<usize>)> {
    let count = columns.len() / length;
    let width = row_width(length, count);
    let mut rows = vec![S::Wide::default(); count * width];
    for (index, column) in columns.chunks_exact(length).enumerate() {
        let row = &mut rows[index * width..][..width];
        row.iter_mut().zip(column).for_each(|(wide, symbol)| *wide = symbol.widen());
        row[length + index] = S::residue(1).widen();
    }

    let mut pivots = Vec::with_capacity(count);
    let mut chosen = vec![S::Wide::default(); width];
    for step in 0..count {
        let row = &rows[step * width..][..width];
        let pivot = (0..length).find(|&position| S::reduce(row[position]) != S::default())?;
        let scale = S::reduce(row[pivot]).inverse();
        for (scaled, &wide) in chosen.iter_mut().zip(row) {
            *scaled = S::reduce(wide).times(scale).widen();
        }
        // The chosen row is zero before its pivot, and draws on no later column.
        let live = pivot / 16 * 16..(length + step + 1).next_multiple_of(16);
        for row in rows.chunks_exact_mut(width) {
            let factor = S::default().minus(S::reduce(row[pivot])).widen();
            for (wide, &scaled) in row[live.clone()].iter_mut().zip(&chosen[live.clone()]) {
                *wide = *wide + factor * scaled;
            }
        }
        rows[step * width..][..width].copy_from_slice(&chosen);
        pivots.push(pivot);
    }
    Some((rows, pivots))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    fn splits_vectors<S: Symbol>() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
        let mut draw =
            |length| -> Vec<S> { (0..length).map(|_| S::residue(rng.random())).collect() };
        for count in [0, 1, 15, 16, 17, 70] {
            let length = count + 8;
            let (columns, coefficients) = (draw(count * length), draw(count));
            let mut vector = vec![S::default(); length];
            for (column, &coefficient) in columns.chunks(length).zip(&coefficients) {
                for (sum, symbol) in vector.iter_mut().zip(column) {
                    *sum = sum.plus(symbol.times(coefficient));
                }
            }
            let elimination = Elimination::new(&columns, length).unwrap();
            assert_eq!(elimination.project(&vector), Projection::default());
            let mut solved = Vec::new();
            elimination.solve(&vector, &mut solved);
            assert_eq!(solved, coefficients);
            let chosen: Vec<usize> = (0..count).step_by(3).collect();
            let sum = chosen.iter().fold(S::default(), |sum, &at| sum.plus(coefficients[at]));
            assert_eq!(dot(&elimination.sum_of(&chosen), &vector), sum);

            let stranger = draw(length);
            let mixed: Vec<S> = vector.iter().zip(&stranger).map(|(a, &b)| a.plus(b)).collect();
            assert_eq!(elimination.project(&mixed), elimination.project(&stranger));
            assert_ne!(elimination.project(&mixed), Projection::default());
        }
    }

    #[test]
    fn a_combination_projects_to_zero_and_is_solved() {
        splits_vectors::<u8>();
        splits_vectors::<u16>();
        splits_vectors::<u32>();
    }

    #[test]
    fn dependent_columns_are_refused() {
        assert!(Elimination::<u8>::new(&[1, 2, 3, 2, 4, 6], 3).is_none());
        assert!(Elimination::<u8>::new(&[0, 2, 3, 2, 4, 6], 3).is_some());
    }
}

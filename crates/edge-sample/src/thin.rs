//! Choosing whose levels rise: the fullest vertices first.

use sketch_hash::batch::prefetch;

use crate::counts::Counts;
use crate::levels::Levels;

/// Degrees and the cap are base-2 logarithms in fixed point, and a level is a quarter of a halving.
const LEVEL: i32 = 1 << 8;
/// The pairs from which the effect of a cap is foretold, to about 1%.
const PROBES: usize = 1 << 12;
const PREFETCH_DISTANCE: usize = 32;

/// Raises the vertices above one cap on the degree, so that at least about `share` of the pairs
/// still pass. The counts must be settled.
pub(crate) fn raise_fullest(levels: &mut Levels, counts: &Counts, share: f64) {
    let degrees = degrees(levels, counts);
    let stride = counts.entries().div_ceil(PROBES).max(1);
    let probe = |index| counts.entry(index).map(|end| logarithm(degrees[levels.slot(end)]));
    let probes: Vec<[i32; 2]> = (0..counts.entries()).step_by(stride).map(probe).collect();
    let keeps_too_many = |cap| {
        let kept = probes.iter().map(|&[u, v]| chance(excess(u, cap) + excess(v, cap)));
        kept.sum::<f64>() > share * probes.len() as f64
    };
    let (mut cap, mut too_high) = (-64 * LEVEL, 65 * LEVEL);
    while too_high - cap > 1 {
        let middle = cap.midpoint(too_high);
        *if keeps_too_many(middle) { &mut too_high } else { &mut cap } = middle;
    }

    // Where both ends of a vertex's edges rise, as in a clique, the whole excess would leave it far
    // below the cap. Half of it cannot, and a hub that stays above is raised again next time.
    levels.raise(degrees.into_iter().map(|degree| {
        let excess = if degree == 0 { 0 } else { excess(logarithm(degree), cap) };
        excess.min(excess / 2 + 1) as u8
    }));
}

/// Each slot's pairs. A count that saturates only makes its vertex take another round.
fn degrees(levels: &Levels, counts: &Counts) -> Vec<u16> {
    let (mut degrees, edges) = (vec![0_u16; levels.len()], &counts.edges[..]);
    let count = |degrees: &mut [u16], end| {
        let degree = &mut degrees[levels.slot(end)];
        *degree = degree.saturating_add(1);
    };
    for (index, &[low, high]) in edges.iter().enumerate() {
        if let Some(&[_, later]) = edges.get(index + PREFETCH_DISTANCE) {
            prefetch(&degrees, levels.slot(later));
        }
        count(&mut degrees, low);
        count(&mut degrees, high);
    }
    counts.wide().iter().flat_map(|pair| [pair.u, pair.v]).for_each(|end| count(&mut degrees, end));
    degrees
}

/// The levels that would bring a vertex down to the cap, if its neighbours stayed as they are.
#[inline]
fn excess(degree: i32, cap: i32) -> u32 {
    ((degree - cap).max(0) as u32).div_ceil(LEVEL as u32)
}

/// 2^(−levels/4), by exact operations, so that every machine chooses the same cap.
fn chance(levels: u32) -> f64 {
    [1.0, 0.841, 0.707, 0.595][levels as usize % 4] / (1_u64 << (levels / 4).min(63)) as f64
}

/// The bits of a float are its logarithm, linear between powers of two.
#[inline]
fn logarithm(degree: u16) -> i32 {
    let bits = f32::from(degree).to_bits() as i32 - 1.0_f32.to_bits() as i32;
    bits >> (f32::MANTISSA_DIGITS - 1 - (4 * LEVEL).ilog2())
}

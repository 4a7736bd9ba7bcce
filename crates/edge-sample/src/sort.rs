//! Sorting in place on all cores.

/// Below this many keys, a split costs more than a second core gains.
const LEAST_SPLIT: usize = 1 << 16;
/// A pivot from this many keys splits the others to within about 2%.
const PROBES: usize = 1 << 10;

/// The standard library's sort is much quicker than rayon's, so this only deals the keys out to it.
pub(crate) fn sort(keys: &mut [u64]) {
    sort_in_parts(keys, rayon::current_num_threads());
}

fn sort_in_parts(keys: &mut [u64], parts: usize) {
    if parts <= 1 || keys.len() < LEAST_SPLIT {
        return keys.sort_unstable();
    }
    if keys.is_sorted() {
        return;
    }
    let mut probes: [u64; PROBES] = std::array::from_fn(|at| keys[at * (keys.len() / PROBES)]);
    let pivot = *probes.select_nth_unstable(PROBES * (parts / 2) / parts).1;
    let below = partition(keys, pivot, parts);
    let (lower, upper) = keys.split_at_mut(below);
    rayon::join(|| sort_in_parts(lower, parts / 2), || sort_in_parts(upper, parts - parts / 2));
}

/// Moves the keys below `pivot` to the front, and counts them.
fn partition(keys: &mut [u64], pivot: u64, parts: usize) -> usize {
    if parts <= 1 || keys.len() < LEAST_SPLIT {
        let mut below = 0;
        for at in 0..keys.len() {
            let is_below = keys[at] < pivot;
            keys.swap(below, at);
            below += usize::from(is_below);
        }
        return below;
    }
    let (first, second) = keys.split_at_mut(keys.len() / parts * (parts / 2));
    let (first_below, second_below) = rayon::join(
        || partition(first, pivot, parts / 2),
        || partition(second, pivot, parts - parts / 2),
    );
    let strays = second_below.min(first.len() - first_below);
    first[first_below..][..strays].swap_with_slice(&mut second[second_below - strays..][..strays]);
    first_below + second_below
}

#[cfg(test)]
mod tests {
    use sketch_hash::mix64;

    use super::*;

    #[test]
    fn any_number_of_parts_sorts_any_order() {
        let orders: [fn(u64) -> u64; 4] =
            [mix64, |at| !at, |at| mix64(at) % 3, |at| at % (LEAST_SPLIT as u64 * 2)];
        for (order, parts) in orders.into_iter().flat_map(|it| [2, 3, 5].map(|parts| (it, parts))) {
            let mut keys: Vec<u64> = (0..5 * LEAST_SPLIT as u64 + 1).map(order).collect();
            let mut expected = keys.clone();
            expected.sort_unstable();
            sort_in_parts(&mut keys, parts);
            assert!(keys == expected);
        }
    }
}

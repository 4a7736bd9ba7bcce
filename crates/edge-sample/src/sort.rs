//! Sorting in place on all cores.

/// Below this many keys, a split costs more than a second core gains.
const LEAST_SPLIT: usize = 1 << 16;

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
    let (lower, _, upper) = keys.select_nth_unstable(keys.len() / parts * (parts / 2));
    rayon::join(|| sort_in_parts(lower, parts / 2), || sort_in_parts(upper, parts - parts / 2));
}

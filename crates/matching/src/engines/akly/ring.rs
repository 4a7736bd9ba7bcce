//! A numbering of the pairs of groups in which each prefix is a nearly regular graph.

/// How far apart two groups sit on a ring of `groups`.
#[inline(always)]
pub(super) fn ring_distance(a: u32, b: u32, groups: u32) -> u32 {
    a.abs_diff(b).min(groups - a.abs_diff(b))
}

/// The number of the pair `{a, b}`, or `None` if they are equal. The first `d · groups` numbers go
/// to the pairs at most `d` apart on a ring, for any `d` below `groups / 2`.
#[inline]
pub(crate) fn ring_pair(a: u32, b: u32, groups: u32) -> Option<u64> {
    let distance = ring_distance(a, b, groups);
    let start = if distance == a.abs_diff(b) { a.min(b) } else { a.max(b) };
    Some(u64::from(distance.checked_sub(1)?) * u64::from(groups) + u64::from(start))
}

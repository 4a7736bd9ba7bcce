//! Upper bounds on the maximum matching, by the Tutte-Berge formula.

use bitvec::vec::BitVec;
use blossom::Class;

/// A split of the vertices that bounds every matching.
///
/// Each edge of the graph touches the barrier or lies inside one part. A vertex that is listed
/// nowhere is a part by itself. So a matching has at most one edge for each barrier vertex, and
/// one for every two vertices of a part.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    barrier: Vec<u32>,
    members: Vec<u32>,
    /// Where each part ends in `members`.
    ends: Vec<u32>,
}

impl Certificate {
    /// The barrier, in ascending order.
    #[must_use]
    pub fn barrier(&self) -> &[u32] {
        &self.barrier
    }

    /// The parts of two or more vertices.
    pub fn parts(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.members[start as usize..end as usize])
    }

    /// The bound.
    #[must_use]
    pub fn bound(&self) -> u64 {
        (self.barrier.len() + self.parts().map(|part| part.len() / 2).sum::<usize>()) as u64
    }

    /// One part that holds every vertex that may have an edge.
    pub(crate) fn single_part(members: Vec<u32>) -> Self {
        match members.len() {
            0 | 1 => Self::default(),
            count => Self { barrier: Vec::new(), members, ends: vec![count as u32] },
        }
    }

    /// The same split, with more vertices moved to the barrier: those that `barrier` lists, and for
    /// which `is_added` holds.
    pub(crate) fn with_barrier(
        &self,
        barrier: impl Iterator<Item = u32>,
        is_added: impl Fn(u32) -> bool,
    ) -> Self {
        let mut barrier: Vec<u32> = barrier.collect();
        barrier.extend(self.barrier.iter().filter(|&&vertex| !is_added(vertex)));
        barrier.sort_unstable();
        let mut result = Self { barrier, ..Self::default() };
        for part in self.parts() {
            let start = result.members.len();
            result.members.extend(part.iter().filter(|&&vertex| !is_added(vertex)));
            match result.members.len() - start {
                0 | 1 => result.members.truncate(start),
                _ => result.ends.push(result.members.len() as u32),
            }
        }
        result
    }

    /// The bound of what [`Self::widen`] gives.
    pub(crate) fn widened_bound(
        known: &blossom::Certificate,
        loose: impl Fn(u32) -> bool,
        strays: usize,
    ) -> u64 {
        (known.bound() + (loose_components(known, loose).count_ones() + strays) / 2) as u64
    }

    /// Widens the decomposition of a known subgraph so that it also holds for any further edges
    /// among the `loose` vertices. Their components join the saturated vertices in one part, which
    /// adds one to the bound for every two components.
    ///
    /// `name` gives the graph's id for each of the solver's. `strays` are loose vertices that the
    /// solver never saw.
    pub(crate) fn widen(
        known: &blossom::Certificate,
        loose: impl Fn(u32) -> bool,
        name: impl Fn(u32) -> u32,
        strays: Vec<u32>,
    ) -> Self {
        let vertices = 0..known.vertex_count();
        let joined = loose_components(known, loose);
        let (mut barrier, mut merged, mut followers) = (Vec::new(), strays, Vec::new());
        for vertex in vertices {
            match known.component(vertex) {
                Some(leader) if !joined[leader as usize] => {
                    if leader != vertex {
                        followers.push((leader, vertex));
                    }
                }
                _ if known.class(vertex) == Class::Barrier => barrier.push(name(vertex)),
                _ => merged.push(name(vertex)),
            }
        }
        let mut certificate = Self { barrier, ..Self::single_part(merged) };
        followers.sort_unstable();
        for part in followers.chunk_by(|a, b| a.0 == b.0) {
            certificate.members.push(name(part[0].0));
            certificate.members.extend(part.iter().map(|&(_, vertex)| name(vertex)));
            certificate.ends.push(certificate.members.len() as u32);
        }
        certificate
    }
}

/// A bit for the name of each component that has a `loose` vertex.
fn loose_components(known: &blossom::Certificate, loose: impl Fn(u32) -> bool) -> BitVec {
    let mut joined = BitVec::repeat(false, known.vertex_count() as usize);
    for vertex in (0..known.vertex_count()).filter(|&vertex| loose(vertex)) {
        known.component(vertex).into_iter().for_each(|name| joined.set(name as usize, true));
    }
    joined
}

//! The tightest of several upper bounds on the maximum matching.

use rayon::prelude::*;

use super::Known;
use crate::Certificate;

/// An upper bound, and its proof if the matching meets it or later passes may.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) value: u64,
    pub(crate) proof: Option<Certificate>,
    size: u64,
    vertices: u32,
    keeps_proofs: bool,
}

impl Bound {
    /// No bound yet, for a matching of `size` edges.
    pub(crate) fn new(size: usize, vertices: u32, keeps_proofs: bool) -> Self {
        Self { value: u64::MAX, proof: None, size: size as u64, vertices, keeps_proofs }
    }

    pub(crate) fn offer(&mut self, value: u64, prove: impl FnOnce() -> Certificate) {
        if value < self.value {
            (self.value, self.proof) = (value, None);
            self.proof = (self.keeps_proofs || value == self.size).then(prove);
        }
    }

    /// A copy that has the proof only if a matching of `size` edges meets it.
    pub(crate) fn met_by(&self, size: usize) -> Self {
        Self { proof: self.proof.as_ref().filter(|_| self.value == size as u64).cloned(), ..*self }
    }

    fn count(&self, is_wanted: &(impl Fn(u32) -> bool + Sync)) -> usize {
        (0..self.vertices).into_par_iter().filter(|&id| is_wanted(id)).count()
    }

    /// The bound where the known edges are all there are.
    pub(crate) fn by_whole_graph(&mut self, known: &Known) {
        match known.split() {
            Some(split) => self.offer(split.bound(), || split),
            None => self.by_open_vertices(known, |_| false),
        }
    }

    /// The bounds where both ends of every unknown edge are open.
    pub(crate) fn by_open_vertices(&mut self, known: &Known, is_open: impl Fn(u32) -> bool + Sync) {
        let Known { relabel, touched, solution } = known;
        let (name, solved) = (|dense| relabel.original(dense), 0..relabel.count());
        let is_loose = |dense| is_open(name(dense));
        // Open vertices that the solver never saw can be most of a huge range, so they are counted,
        // and listed only for a proof.
        let stray_count = self.count(&is_open) - solved.clone().filter(|&d| is_loose(d)).count();
        let all = 0..if stray_count == 0 { 0 } else { self.vertices };
        let strays = || all.clone().filter(|&id| is_open(id) && relabel.get(id).is_none());

        let active = solved.clone().filter(|&dense| touched[dense as usize] || is_loose(dense));
        self.offer(((active.clone().count() + stray_count) / 2) as u64, || {
            Certificate::single_part(active.map(name).chain(strays()).collect())
        });
        if let Some(solution) = solution {
            let split = solution.certificate();
            self.offer(Certificate::widened_bound(split, is_loose, stray_count), || {
                Certificate::widen(split, is_loose, name, strays().collect())
            });
        }
    }

    /// The bound where every edge that is not known, or every edge at all if none is, has an end in
    /// the `cover`.
    pub(crate) fn by_cover(&mut self, known: Option<&Known>, cover: impl Fn(u32) -> bool + Sync) {
        let count = self.count(&cover) as u64;
        if count >= self.value {
            return;
        }
        let Some(split) = known.map_or(Some(Certificate::default()), Known::split) else { return };
        let uncovered = |vertices: &[u32]| vertices.iter().filter(|&&id| !cover(id)).count() as u64;
        let pairs: u64 = split.parts().map(|part| uncovered(part) / 2).sum();
        let members = (0..self.vertices).filter(|&id| cover(id));
        self.offer(count + uncovered(split.barrier()) + pairs, || {
            split.with_barrier(members, &cover)
        });
    }
}

impl Known {
    /// The split that bounds the known edges alone.
    fn split(&self) -> Option<Certificate> {
        let name = |dense| self.relabel.original(dense);
        let split = self.solution.as_ref()?.certificate();
        Some(Certificate::widen(split, |_| false, name, Vec::new()))
    }
}

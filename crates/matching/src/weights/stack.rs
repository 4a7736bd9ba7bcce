//! Paz and Schwartzman's rule, for streams with no deletions.
//!
//! An edge goes on the stack if it outweighs its ends' potentials by an eighth, and the surplus is
//! added to both. Taken greedily from the top, the stack gives a matching of at least half of the
//! potentials' sum, and no matching weighs more than 9/8 of that sum.

use bitvec::bitvec;
use weighted::{Edge, MAX_WEIGHT, Objective};

use super::bytes::{Reader, Writer};
use super::sample::{read_edge, write_edge};
use crate::Error;

#[derive(Clone, Debug)]
pub(super) struct Stack {
    /// If the size comes first, every edge counts as 1, and the rule is the greedy one.
    by_weight: bool,
    potentials: Vec<i64>,
    edges: Vec<Edge>,
    limit: usize,
}

impl Stack {
    pub(super) fn new(objective: Objective) -> Self {
        let by_weight = objective == Objective::Heaviest;
        Self { by_weight, potentials: Vec::new(), edges: Vec::new(), limit: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.potentials[..]) + size_of_val(&self.edges[..])
    }

    /// Prepares for these vertices, and for `limit` edges, which must be at least as many.
    pub(super) fn fit(&mut self, vertices: u32, limit: usize) {
        self.potentials.reserve_exact(vertices as usize - self.potentials.len());
        self.potentials.resize(vertices as usize, 0);
        self.limit = limit;
        if self.edges.len() >= limit {
            self.trim();
        }
        self.edges.shrink_to(limit);
        self.edges.reserve_exact(limit - self.edges.len());
    }

    #[inline]
    pub(super) fn offer(&mut self, edge: Edge) {
        let weight = if self.by_weight { edge.weight } else { 1 };
        let price = self.potentials[edge.u as usize] + self.potentials[edge.v as usize];
        if 8 * weight > 9 * price {
            self.potentials[edge.u as usize] += weight - price;
            self.potentials[edge.v as usize] += weight - price;
            self.edges.push(edge);
            if self.edges.len() >= self.limit {
                self.trim();
            }
        }
    }

    /// Frees an eighth of the room, by dropping the edges with the most later ones at an end. Each
    /// of those raised the end's potential by an eighth, so little is lost (Ghaffari and Wajc).
    #[cold]
    fn trim(&mut self) {
        let mut later = vec![0_u8; self.potentials.len()];
        let mut ages = vec![0_u8; self.edges.len()];
        let mut counts = [0; 256];
        for (edge, age) in self.edges.iter().zip(&mut ages).rev() {
            for end in [edge.u as usize, edge.v as usize] {
                *age = later[end].max(*age);
                later[end] = later[end].saturating_add(1);
            }
            counts[usize::from(*age)] += 1;
        }
        let mut kept = 0;
        let fitting = counts.iter().take_while(|&count| {
            kept += count;
            kept <= self.limit - self.limit.div_ceil(8)
        });
        let (too_old, mut ages) = (fitting.count(), ages.into_iter());
        self.edges.retain(|_| ages.next().is_some_and(|age| usize::from(age) < too_old));
    }

    /// Afterwards the bound holds for both streams. The half of it that one stream is promised is not.
    pub(super) fn merge(&mut self, other: &Self) {
        other.edges.iter().for_each(|&edge| self.offer(edge));
        for (own, &other) in self.potentials.iter_mut().zip(&other.potentials) {
            *own = other.max(*own);
        }
    }

    /// No matching is heavier, or if the size comes first, larger.
    pub(super) fn bound(&self) -> i128 {
        let sum: i128 = self.potentials.iter().map(|&potential| i128::from(potential)).sum();
        if self.by_weight { sum * 9 / 8 } else { sum }
    }

    pub(super) fn into_matching(mut self) -> Vec<Edge> {
        let mut taken = bitvec![0; self.potentials.len()];
        self.edges.reverse();
        self.edges.retain(|edge| {
            let ends = [edge.u as usize, edge.v as usize];
            let is_free = !ends.iter().any(|&end| taken[end]);
            ends.iter().filter(|_| is_free).for_each(|&end| taken.set(end, true));
            is_free
        });
        self.edges.shrink_to_fit();
        self.edges
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.list(self.potentials.iter().copied(), Writer::put);
        writer.list(self.edges.iter().copied(), write_edge);
    }

    pub(super) fn read(
        reader: &mut Reader<'_>,
        objective: Objective,
        vertices: u32,
    ) -> Result<Self, Error> {
        let potentials: Vec<i64> = reader.list(Reader::take)?;
        let in_range = potentials.iter().all(|potential| (0..=MAX_WEIGHT).contains(potential));
        if !in_range || potentials.len() != vertices as usize {
            return Err(reader.invalid("potentials"));
        }
        let edges = reader.list(|reader| read_edge(reader, vertices))?;
        Ok(Self { potentials, edges, ..Self::new(objective) })
    }
}

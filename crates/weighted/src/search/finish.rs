//! Reading the matching and the duals off a finished search.

use super::state::State;
use crate::duals::Nest;
use crate::graph::NONE;
use crate::value::Value;

impl<V: Value> State<V> {
    /// Opens every blossom from the outside in, and keeps those with a positive dual as sets.
    pub(super) fn finish(mut self) -> (Vec<u32>, Nest) {
        let vertices = 0..self.vertex_count() as u32;
        let values = vertices.clone().map(|vertex| self.dual_and_label(vertex as usize).0.into());
        let mut nest = Nest::new(values.collect());
        nest.reserve(self.blossom_count());
        let mut pending = Vec::with_capacity(self.vertex_count());
        let mut cycle = Vec::with_capacity(self.vertex_count());
        for vertex in vertices.clone() {
            if self.top(vertex) != vertex {
                pending.push((self.top(vertex), NONE));
            }
            while let Some((node, outer)) = pending.pop() {
                if self.is_vertex(node) {
                    nest.place(node, outer);
                    continue;
                }
                let value = self.blossom_dual(node);
                let set = if value > V::ZERO { nest.add_set(value.into(), outer) } else { outer };
                self.open(node, &mut cycle);
                pending.extend(cycle.iter().map(|&(child, _)| (child, set)));
            }
        }
        (vertices.map(|vertex| self[vertex].mate.outside).collect(), nest)
    }
}

//! Edges drawn independently, each from its index.
//!
//! Powers are products and square roots, which every platform rounds alike. `powf` is not.

use std::ops::Range;

use sketch_hash::{Seed, mix64};
use sketch_primitives::Update;

use crate::generator::BATCH_SLOTS;
use crate::ids::Numbering;
use crate::stage::{STAGE_SLOTS, stages};

/// The most rows or columns between the ends of a mesh edge.
const MESH_REACH: u64 = 3;

/// SplitMix64's step.
const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    Power,
    Ratings,
    Mesh,
}

#[derive(Clone, Debug)]
pub(super) struct Draws {
    law: Law,
    vertex_count: u32,
    /// For a mesh, how far ahead each neighbour lies, modulo the vertex count.
    hops: Vec<u64>,
    numbering: Numbering,
    keys: [u64; 2],
}

impl Draws {
    pub fn new(law: Law, vertex_count: u32, numbering: Numbering, seed: Seed) -> Self {
        let keys = [0, 1].map(|end| seed.nth(end).bits());
        Self { law, vertex_count, hops: mesh_hops(vertex_count), numbering, keys }
    }

    /// The first `count` edges. It takes two vertices to draw any.
    pub fn batches(&self, count: u64) -> impl Iterator<Item = Vec<Update>> + Send + '_ {
        (0..count).step_by(BATCH_SLOTS as usize).map(move |start| {
            let end = count.min(start + BATCH_SLOTS);
            let mut batch = Vec::with_capacity((end - start) as usize);
            stages(start..end).for_each(|indexes| self.append(indexes, &mut batch));
            batch
        })
    }

    fn append(&self, indexes: Range<u64>, batch: &mut Vec<Update>) {
        let mut ends = [[0; 2]; STAGE_SLOTS];
        let ends = &mut ends[..(indexes.end - indexes.start) as usize];
        for (words, index) in ends.iter_mut().zip(indexes) {
            *words = self.keys.map(|key| mix64(key.wrapping_add(index.wrapping_mul(STEP))));
        }
        self.place_each(ends);
        self.numbering.id_each(ends.as_flattened_mut());
        batch.extend(ends.iter().map(|&[u, v]| Update::insert(u as u32, v as u32)));
    }

    /// Turns each two random words into two different places.
    fn place_each(&self, ends: &mut [[u64; 2]]) {
        let all = self.vertex_count;
        let wrap = |place: u64| place.min(place.wrapping_sub(all.into()));
        match self.law {
            Law::Power => ends.iter_mut().for_each(|ends| {
                let [u, v] = ends.map(unit).map(|r| rank(r * r * r * r.sqrt(), all));
                *ends = [u, wrap(v + u64::from(u == v))];
            }),
            Law::Ratings => {
                let items = (all / 3).max(1);
                let users = all - items;
                ends.iter_mut().for_each(|ends| {
                    let [r, s] = ends.map(unit);
                    let item = rank((s * s * s) * (s * s * s), items);
                    *ends = [rank(r * r * r.sqrt(), users), u64::from(users) + item];
                });
            }
            Law::Mesh => ends.iter_mut().for_each(|ends| {
                let point = below(ends[0], all.into());
                let hop = self.hops[below(ends[1], self.hops.len() as u64) as usize];
                *ends = [point, wrap(point + hop)];
            }),
        }
    }
}

/// Each row of the grid runs on into the next and the last into the first, so any count fits.
fn mesh_hops(vertex_count: u32) -> Vec<u64> {
    let (all, reach) = (i64::from(vertex_count.max(1)), MESH_REACH as i64);
    let side = all.isqrt();
    let hops = (-reach..=reach).flat_map(|row| (-reach..=reach).map(move |step| row * side + step));
    hops.map(|hop| hop.rem_euclid(all) as u64).filter(|&hop| hop != 0).collect()
}

/// A number in [0, 1).
#[inline]
fn unit(word: u64) -> f64 {
    (word >> 11) as i64 as f64 / (1u64 << 53) as f64
}

#[inline]
fn rank(share: f64, count: u32) -> u64 {
    ((share * f64::from(count)) as u32).min(count - 1).into()
}

#[inline]
fn below(word: u64, count: u64) -> u64 {
    ((u128::from(word) * u128::from(count)) >> 64) as u64
}

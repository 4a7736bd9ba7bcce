//! How the vertices, which the layers take in order, get their ids.

use sketch_hash::Seed;

use super::permutation::Permutation;

/// The most vertices whose shuffled ids are tabulated. A larger table would miss the cache.
const TABLE_LIMIT: u32 = 1 << 20;

/// How ids are given to the vertices. Regular ids expose a weak hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ids {
    /// At random.
    #[default]
    Shuffled,
    /// Each layer's vertices have consecutive ids.
    Runs,
    /// Each layer's ids are this far apart.
    Stride(u32),
}

/// A bijection between places and ids.
#[derive(Clone, Debug)]
pub(super) enum Numbering {
    Shuffled {
        order: Permutation,
        table: Vec<u32>,
    },
    /// Ids fill a grid by rows and places fill it by columns. The first `tall` columns have one
    /// more cell than `height`.
    Strided {
        stride: u32,
        height: u32,
        tall: u32,
    },
}

impl Numbering {
    pub fn new(ids: Ids, vertex_count: u32, seed: Seed) -> Self {
        let stride = match ids {
            Ids::Shuffled => {
                let order = Permutation::new(vertex_count.into(), seed);
                let tabulated = if vertex_count <= TABLE_LIMIT { vertex_count } else { 0 };
                let table = (0..tabulated).map(|place| order.apply(place.into()) as u32).collect();
                return Self::Shuffled { order, table };
            }
            Ids::Runs => 1,
            Ids::Stride(stride) => stride.min(vertex_count).max(1),
        };
        Self::Strided { stride, height: vertex_count / stride, tall: vertex_count % stride }
    }

    #[inline]
    pub fn id(&self, place: u32) -> u32 {
        match self {
            Self::Shuffled { table, .. } if !table.is_empty() => table[place as usize],
            _ => self.computed_id(place),
        }
    }

    /// Replaces each place by its id.
    pub fn id_each(&self, places: &mut [u64]) {
        match self {
            Self::Shuffled { order, table } if table.is_empty() => order.apply_each(places),
            _ => places.iter_mut().for_each(|place| *place = self.id(*place as u32).into()),
        }
    }

    #[inline(never)]
    fn computed_id(&self, place: u32) -> u32 {
        match *self {
            Self::Shuffled { ref order, .. } => order.apply(place.into()) as u32,
            Self::Strided { stride, height, tall } => {
                match place.checked_sub(tall * height + tall) {
                    None => place % (height + 1) * stride + place / (height + 1),
                    Some(rest) => rest % height * stride + tall + rest / height,
                }
            }
        }
    }

    pub fn place(&self, id: u32) -> u32 {
        match *self {
            Self::Shuffled { ref order, .. } => order.invert(id.into()) as u32,
            Self::Strided { stride, height, tall } => {
                let column = id % stride;
                column * height + column.min(tall) + id / stride
            }
        }
    }
}

//! The description of a stream, and the named families.

use sketch_hash::Seed;

use super::ids::Numbering;
use super::layer::Layout;
use super::union::Union;
use super::{Generator, Ids, Layer};

/// Far more updates than anyone can stream, and few enough that no slot number overflows.
pub(super) const MAX_UPDATES: u64 = 1 << 60;

/// The order of a stream's updates. An edge is never deleted before it is inserted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// At random.
    #[default]
    Shuffled,
    /// The edges that will be deleted, then each layer, the planted matching, and the deletions.
    Layered,
}

/// Why a [`Recipe`] or a [`Natural`](super::Natural) describes no stream.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it")]
pub enum RecipeError {
    #[error("the graph needs {needed} vertices but has {vertices}: add vertices or shrink a layer")]
    TooFewVertices { needed: u64, vertices: u32 },
    #[error("{edges} edges do not fit on {vertices} vertices, which have {pairs} pairs")]
    TooManyEdges { edges: u64, vertices: u32, pairs: u64 },
    #[error("a density is a share from 0 to 1, not {0}")]
    Density(f64),
    #[error("a deleted block of side {side} needs that many planted edges, not {planted}")]
    BlockTooWide { side: u32, planted: u32 },
    #[error("the graph alone takes {needed} updates, more than the {asked} asked for")]
    TooFewUpdates { needed: u64, asked: u64 },
    #[error("the stream would have more than 2^60 updates")]
    TooLong,
    #[error("the edges that expire are a share from 0 to 1, not {0}")]
    Expiry(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Churn {
    Edges(u64),
    UpTo(u64),
}

/// A graph, and the way that a stream presents it.
///
/// The final graph depends on the vertex count, the planted size, the layers, the ids and the
/// seed. Churn and order leave it as it is.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Recipe {
    vertex_count: u32,
    planted: u32,
    layers: Vec<Layer>,
    ids: Ids,
    order: Order,
    churn: Churn,
    twice: bool,
    seed: u64,
}

impl Recipe {
    /// A planted perfect matching and nothing else, with shuffled ids and order.
    pub fn new(vertex_count: u32) -> Self {
        Self {
            vertex_count,
            planted: vertex_count / 2,
            layers: Vec::new(),
            ids: Ids::default(),
            order: Order::default(),
            churn: Churn::Edges(0),
            twice: false,
            seed: 0,
        }
    }

    /// The hard family: a perfect matching under [`Layer::hard_hubs`].
    pub fn hard(vertex_count: u32, alpha: f64) -> Self {
        Self::new(vertex_count).layer(Layer::hard_hubs(vertex_count, alpha))
    }

    /// A bipartite graph with a planted matching that fills its smaller side.
    pub fn bipartite(left: u32, right: u32, density: f64) -> Self {
        let (left, right) = (left.min(right), left.max(right));
        let layer = Layer::Bipartite { left, right, density };
        Self::new(left.saturating_add(right)).planted(left).layer(layer)
    }

    /// `count` disjoint stars that share the vertices evenly.
    pub fn stars(vertex_count: u32, count: u32) -> Self {
        let leaves = vertex_count.checked_div(count).unwrap_or(0).saturating_sub(1);
        Self::new(vertex_count).planted(count).layer(Layer::Stars { count, leaves })
    }

    /// The Dark–Konrad shape: a dense bipartite block is inserted, and all of it but a perfect
    /// matching is deleted.
    pub fn dark_konrad(vertex_count: u32, density: f64) -> Self {
        let block = Layer::DeletedBlock { side: vertex_count / 2, density };
        Self::new(vertex_count).layer(block).order(Order::Layered)
    }

    /// Sets the size of the planted matching, which may be 0.
    ///
    /// The layers take their own vertices from its left ends. While those suffice, and no layer
    /// is noise, dense or Kronecker, a matching that is not perfect is still maximum.
    pub fn planted(self, size: u32) -> Self {
        Self { planted: size, ..self }
    }

    /// Adds a layer. Building is quickest with the largest layer first.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Sets how ids are given to the vertices.
    pub fn ids(self, ids: Ids) -> Self {
        Self { ids, ..self }
    }

    /// Sets the order of the updates.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Adds `edges` random edges that are inserted and later deleted.
    ///
    /// They differ from each other and from the graph's edges, unless free pairs run short.
    pub fn churn(self, edges: u64) -> Self {
        Self { churn: Churn::Edges(edges), ..self }
    }

    /// Sets the churn so that the stream has `updates` updates, or one more if parity demands.
    pub fn length(self, updates: u64) -> Self {
        Self { churn: Churn::UpTo(updates), ..self }
    }

    /// Lists every edge of the final graph twice, once in each direction.
    pub fn twice(self, twice: bool) -> Self {
        Self { twice, ..self }
    }

    /// Sets the seed, which is 0 otherwise.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the recipe and counts its updates.
    ///
    /// # Errors
    ///
    /// If a density is out of range, or the layers do not fit the vertices or the length.
    pub fn build(&self) -> Result<Generator, RecipeError> {
        let seed = Seed::new(self.seed).derive("generate");
        let layout = self.layout(seed.derive("layers"))?;
        let max_matching = match self.layers[..] {
            _ if layout.planted_is_maximum() => Some(self.planted),
            [Layer::Cliques { count, size, density: 1.0 }] if self.planted == 0 => {
                Some(count * (size / 2))
            }
            _ => None,
        };

        let mut edges = Union::default();
        let planted = layout.planted_block();
        layout.lasting.into_iter().chain([planted]).for_each(|block| edges.push(block));
        let (lasting_slots, edge_count) = (edges.slot_count(), edges.edge_count());
        layout.passing.into_iter().for_each(|block| edges.push(block));

        let copies = 1 + u64::from(self.twice);
        let needed = copies * edge_count + 2 * (edges.edge_count() - edge_count);
        let churn = self.churn_edges(needed)?;
        Ok(Generator {
            vertex_count: self.vertex_count,
            edge_count,
            update_count: needed + 2 * churn,
            max_matching,
            edges,
            lasting_slots,
            copies,
            churn,
            numbering: Numbering::new(self.ids, self.vertex_count, seed.derive("ids")),
            order: self.order,
            seed,
        })
    }

    fn layout(&self, seed: Seed) -> Result<Layout, RecipeError> {
        let has_churn = !matches!(self.churn, Churn::Edges(0) | Churn::UpTo(0));
        let needed = 2 * u64::from(self.planted.max(has_churn.into()));
        if needed > self.vertex_count.into() {
            return Err(RecipeError::TooFewVertices { needed, vertices: self.vertex_count });
        }
        let mut layout = Layout::new(self.vertex_count, self.planted);
        for (index, &layer) in (0..).zip(&self.layers) {
            layout.add(layer, seed.nth(index))?;
        }
        let blocks = layout.lasting.iter().chain(&layout.passing);
        if blocks.map(|block| u128::from(block.len())).sum::<u128>() > MAX_UPDATES.into() {
            return Err(RecipeError::TooLong);
        }
        Ok(layout)
    }

    fn churn_edges(&self, needed: u64) -> Result<u64, RecipeError> {
        let edges = match self.churn {
            Churn::Edges(edges) => edges,
            Churn::UpTo(asked) if asked < needed => {
                return Err(RecipeError::TooFewUpdates { needed, asked });
            }
            Churn::UpTo(asked) => (asked - needed).div_ceil(2),
        };
        if edges > MAX_UPDATES / 2 { Err(RecipeError::TooLong) } else { Ok(edges) }
    }
}

impl Layer {
    /// The hubs that are hardest for an α-approximation of a perfect matching: 0.6·t of them, for
    /// the target t = n/(2α), each joined to a random 1.3/α of all vertices.
    ///
    /// They hold nearly all edges, yet those edges give a matching of only 0.6·t.
    #[must_use]
    pub fn hard_hubs(vertex_count: u32, alpha: f64) -> Self {
        let target = f64::from(vertex_count) / (2.0 * alpha);
        Self::Hubs { count: (0.6 * target).round() as u32, density: (1.3 / alpha).min(1.0) }
    }
}

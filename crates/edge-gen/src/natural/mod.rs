//! Streams that look like people's graphs: sparse, skewed, and with few deletions or none.

mod draw;
mod sorted;
mod window;

use sketch_hash::Seed;
use sketch_primitives::{Edge, Update};

use self::draw::{Draws, Law};
use self::sorted::{PART_EDGES, sorted};
use self::window::Window;
use crate::ids::Numbering;
use crate::recipe::MAX_UPDATES;
use crate::{Generator, Ids, Layer, Recipe, RecipeError};

/// How the edges of a natural graph on n vertices are drawn. Below, r is uniform in [0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Each end has rank n · r^3.5.
    PowerLaw,
    /// One of 2n/3 users, of rank r^2.5, and then one of n/3 items, of rank r^6.
    Ratings,
    /// A point of a square grid that wraps round, and another at most 3 rows and 3 columns away.
    Mesh,
    /// [`Layer::Kronecker`] with nothing planted. It alone never repeats an edge.
    Kronecker,
}

/// A natural graph, and the way that a stream presents it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Natural {
    family: Family,
    vertex_count: u32,
    insertions: u64,
    ids: Ids,
    is_sorted: bool,
    expiring_share: f64,
    seed: u64,
}

impl Natural {
    /// 16 edges a vertex, with shuffled ids and order, and no deletion.
    pub fn new(family: Family, vertex_count: u32) -> Self {
        Self {
            family,
            vertex_count,
            insertions: 16 * u64::from(vertex_count),
            ids: Ids::default(),
            is_sorted: false,
            expiring_share: 0.0,
            seed: 0,
        }
    }

    /// Sets the number of edges inserted, repeats included.
    pub fn edges(self, count: u64) -> Self {
        Self { insertions: count, ..self }
    }

    /// Sets how ids are given to the ranks, or to the grid's points row by row.
    pub fn ids(self, ids: Ids) -> Self {
        Self { ids, ..self }
    }

    /// Inserts the same edges in the order of their first ends, and then of their second.
    pub fn sorted(self, is_sorted: bool) -> Self {
        Self { is_sorted, ..self }
    }

    /// Deletes this share of the edges, as a sliding window does: once as many are in as will
    /// stay, each insertion is followed by the deletion of the oldest edge.
    pub fn expire(self, share: f64) -> Self {
        Self { expiring_share: share, ..self }
    }

    /// Sets the seed, which is 0 otherwise.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the description.
    ///
    /// # Errors
    ///
    /// If the share that expires is out of range, or the edges do not fit the vertices.
    pub fn build(&self) -> Result<NaturalStream, RecipeError> {
        let Self { vertex_count, insertions, is_sorted, expiring_share, .. } = *self;
        if !(0.0..=1.0).contains(&expiring_share) {
            return Err(RecipeError::Expiry(expiring_share));
        }
        if insertions > MAX_UPDATES / 2 {
            return Err(RecipeError::TooLong);
        }
        if vertex_count < 2 && insertions > 0 {
            return Err(RecipeError::TooFewVertices { needed: 2, vertices: vertex_count });
        }
        let deletions = ((insertions as f64 * expiring_share).round() as u64).min(insertions);
        Ok(NaturalStream { source: self.source()?, vertex_count, insertions, deletions, is_sorted })
    }

    fn source(&self) -> Result<Source, RecipeError> {
        let Self { vertex_count, insertions, ids, seed, .. } = *self;
        let law = match self.family {
            Family::PowerLaw => Law::Power,
            Family::Ratings => Law::Ratings,
            Family::Mesh => Law::Mesh,
            Family::Kronecker => {
                let layer = Layer::Kronecker { edges: insertions };
                let recipe = Recipe::new(vertex_count).planted(0).layer(layer).ids(ids).seed(seed);
                return recipe.build().map(Source::Layered);
            }
        };
        let seed = Seed::new(seed).derive("natural");
        let numbering = Numbering::new(ids, vertex_count, seed.derive("ids"));
        Ok(Source::Drawn(Draws::new(law, vertex_count, numbering, seed.derive("edges"))))
    }
}

/// A stream that can be replayed at will. [`Natural::build`] makes one.
#[derive(Clone, Debug)]
pub struct NaturalStream {
    source: Source,
    vertex_count: u32,
    insertions: u64,
    deletions: u64,
    is_sorted: bool,
}

#[derive(Clone, Debug)]
enum Source {
    Drawn(Draws),
    Layered(Generator),
}

type Replay<'a> = Box<dyn Iterator<Item = Vec<Update>> + Send + 'a>;

impl NaturalStream {
    /// Every id is below this.
    #[must_use]
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// The number of edges left at the end, repeats included.
    #[must_use]
    pub fn edge_count(&self) -> u64 {
        self.insertions - self.deletions
    }

    /// The exact number of updates in the stream.
    #[must_use]
    pub fn update_count(&self) -> u64 {
        self.insertions + self.deletions
    }

    /// The edges left at the end, repeats included. None is a self-loop.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + Send + '_ {
        self.in_order().flatten().skip(self.deletions as usize).map(Update::edge)
    }

    /// The stream from its start, in batches of up to 131072 updates. No batch is empty.
    pub fn batches(&self) -> impl Iterator<Item = Vec<Update>> + Send + '_ {
        let oldest = std::iter::once_with(|| self.in_order()).flatten().flatten();
        Window::new(self.in_order(), oldest, self.edge_count())
    }

    /// The stream from its start, one update at a time.
    pub fn updates(&self) -> impl Iterator<Item = Update> + Send + '_ {
        self.batches().flatten()
    }

    fn in_order(&self) -> Replay<'_> {
        if self.is_sorted {
            Box::new(sorted(|| self.shuffled(), self.vertex_count, self.insertions, PART_EDGES))
        } else {
            self.shuffled()
        }
    }

    fn shuffled(&self) -> Replay<'_> {
        match &self.source {
            Source::Drawn(draws) => Box::new(draws.batches(self.insertions)),
            Source::Layered(generator) => Box::new(generator.batches()),
        }
    }
}

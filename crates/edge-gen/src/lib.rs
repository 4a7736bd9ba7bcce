//! Seeded, streaming graph families whose maximum matching is known.
//!
//! A [`Recipe`] names a planted matching, the [`Layer`]s over it, and how the stream presents the
//! graph. Building it gives a [`Generator`], which computes each update from its position: it
//! stores no edge, and every replay is the same.
//!
//! ```
//! use edge_gen::{Layer, Recipe};
//!
//! let clique = Layer::Cliques { count: 1, size: 100, density: 0.5 };
//! let generator = Recipe::hard(1000, 8.0).layer(clique).churn(500).seed(7).build()?;
//! assert_eq!(generator.max_matching(), Some(500));
//!
//! let mut net = 0;
//! generator.for_each_batch(|batch| net += batch.iter().map(|update| update.delta).sum::<i32>());
//! assert_eq!(net as u64, generator.edge_count());
//! # Ok::<(), edge_gen::RecipeError>(())
//! ```

mod block;
mod generator;
mod ids;
mod kronecker;
mod layer;
mod permutation;
mod recipe;
mod stage;
#[cfg(test)]
mod tests;
mod union;

pub use generator::{Batches, Generator};
pub use ids::Ids;
pub use layer::Layer;
pub use recipe::{Order, Recipe, RecipeError};

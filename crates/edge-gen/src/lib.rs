#![doc = include_str!("../README.md")]

mod block;
mod generator;
mod ids;
mod kronecker;
mod layer;
mod natural;
mod permutation;
mod recipe;
mod stage;
#[cfg(test)]
mod tests;
mod union;

pub use generator::{Batches, Generator};
pub use ids::Ids;
pub use layer::Layer;
pub use natural::{Family, Natural, NaturalStream};
pub use recipe::{Order, Recipe, RecipeError};
pub use sketch_primitives::{Edge, Update};

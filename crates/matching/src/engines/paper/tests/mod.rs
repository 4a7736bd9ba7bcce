//! The sparsify case against its lemmas, and the whole engine against the theorem.

mod engine;
mod small;
mod sparsify;

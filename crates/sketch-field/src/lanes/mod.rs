//! Vectors of small-field symbols, and elimination on them.
//!
//! The loops here are inlined into their callers and written to vectorise.

mod elimination;
mod symbol;

pub use elimination::{Elimination, MAX_CHECKS, Projection, dot};
pub use symbol::Symbol;

//! The public API against independent oracles.

mod bounded;
mod errors;
mod exact;
mod families;
mod large;
mod memory;
mod oracle;
mod pairs;

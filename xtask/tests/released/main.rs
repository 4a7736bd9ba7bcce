//! For each release, a program that uses its whole public API. `cargo xtask compat` compiles them.
//!
//! An error here is a break for someone: mend the library, never the program.

#![allow(warnings, reason = "the programs are generated, and never run")]

#[rustfmt::skip]
mod release_1;

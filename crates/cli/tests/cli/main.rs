//! End-to-end tests of the `sketchmatch` command, through a POSIX shell.
#![cfg(unix)]

mod budgets;
mod certificates;
mod errors;
mod generate;
mod outputs;
mod passes;
mod run;
mod shell;
mod sketches;
mod small_cases;
mod tables;
mod weights;

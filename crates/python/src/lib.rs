//! `sketchmatch._native`: the part of the Python package that runs without the GIL.
//!
//! The public classes, their documentation and the checks of their settings are in `python/`.

mod answer;
mod arrow;
mod cells;
mod columns;
mod errors;
mod find;
mod job;
mod names;
mod pool;
mod proof;
mod settings;
mod sketch;
mod spark;
mod state;
mod table;

// It serves this module alone. Python and other extensions keep their own.
#[global_allocator]
static ALLOCATOR: pipeline::Allocator = pipeline::Allocator;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arrow::ArrowRows,
        cells::Copied,
        find::run,
        proof::{Proof, check_certificate, verify, write_file},
        settings::check_shippable,
        sketch::Sketch,
        spark::{Part, choose_columns, list_names, run_sharded},
    };

    #[pymodule_export]
    const BATCH_ROWS: usize = crate::table::BATCH_ROWS;
    #[pymodule_export]
    const DEFAULT_MEMORY: u64 = matching::Config::DEFAULT_MEMORY;
    #[pymodule_export]
    const DEFAULT_SEED: u64 = matching::Config::DEFAULT_SEED;
    #[pymodule_export]
    const DEFAULT_MAX_MULTIPLICITY: u32 = matching::Config::DEFAULT_MAX_MULTIPLICITY;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

//! Tests of the pipeline's public API.

mod certificates;
mod jobs;
mod outputs;
mod sharded;
mod weights;

use std::io::Cursor;
use std::ops::ControlFlow;

use edge_stream::Source;
use pipeline::Event;
use proptest::test_runner::{Config, RngSeed};
use tempfile::NamedTempFile;

fn go_on(_: Event<'_>) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn pipe(text: impl Into<String>) -> Vec<Source> {
    vec![Source::reader("pipe", Cursor::new(text.into()))]
}

fn file_of(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

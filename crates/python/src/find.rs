//! A run over files or a table.

use pipeline::PassLimit;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::errors::Result;
use crate::job;
use crate::settings::{Reading, Settings};
use crate::table::Input;

/// `None` is as many passes as the proof takes.
pub fn pass_limit(passes: Option<u32>) -> PassLimit {
    passes.map_or(PassLimit::UntilExact, PassLimit::AtMost)
}

/// Finds a matching. It also returns whether Ctrl-C cut the run short.
#[pyfunction]
pub fn run(
    py: Python<'_>,
    input: Input,
    settings: Settings,
    reading: Reading,
    passes: Option<u32>,
    listener: Py<PyAny>,
) -> Result<(Answer, bool)> {
    let mut options = settings.options()?;
    reading.apply(&mut options)?;
    job::run(py, settings.threads, Some(listener), move |caller| {
        let (sources, contents) = input.sources(caller)?;
        let report = caller.observe_passes(|observer| {
            pipeline::run(sources, &options, pass_limit(passes), observer)
        })?;
        Ok(Answer::of_input(report, &contents))
    })
}

//! The native steps of a Spark job, for the driver and for the executors.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use edge_stream::{EdgeStream, Labels, Note};
use matching::Sketch;
use numpy::PyReadonlyArray1;
use pipeline::{Output, Shard};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::answer::{Answer, roles};
use crate::cells::Holds;
use crate::errors::{Result, with_keywords};
use crate::find::pass_limit;
use crate::job;
use crate::pool::{self, Threads};
use crate::settings::{Reading, Settings};
use crate::table::Input;

/// One warning of each kind, so that a thousand tasks do not give a thousand.
type Warnings = BTreeMap<&'static str, String>;

fn warnings(notes: &[Note]) -> Warnings {
    let describe =
        |note: &Note| Some((note.warning_kind()?.name(), with_keywords(&note.to_string())));
    notes.iter().rev().filter_map(describe).collect()
}

/// The places of the two ends, the sign and the weight in a sample of rows, and any doubts.
#[pyfunction]
pub fn choose_columns(
    py: Python<'_>,
    sample: Input,
    reading: Reading,
) -> Result<([Option<usize>; 4], Warnings)> {
    let mut options = pipeline::Options::default();
    reading.apply(&mut options)?;
    let choose = move |caller: &job::Caller| {
        let (sources, _) = sample.sources(caller)?;
        let mut stream = EdgeStream::open(sources, &options.read)?;
        while stream.next_batch(&mut Vec::new())? {}
        let table = stream.inputs().first().and_then(|input| input.table.as_ref());
        Ok((roles(table).map(|column| Some(column?.index)), warnings(stream.notes())))
    };
    Ok(job::run(py, Some(1), None, choose)?.0)
}

/// The labels of the names in an Arrow column. If `left` is given, the rest are the right side.
#[pyfunction]
pub fn list_names<'py>(
    py: Python<'py>,
    offsets: PyReadonlyArray1<'py, i64>,
    text: &[u8],
    left: Option<usize>,
) -> Result<Bound<'py, PyBytes>> {
    let offsets = offsets.as_slice().map_err(PyErr::from)?;
    let name = |span: &[i64]| str::from_utf8(text.get(span[0] as usize..span[1] as usize)?).ok();
    let names: Option<Vec<_>> = offsets.windows(2).map(name).collect();
    let names = names.ok_or_else(|| PyValueError::new_err("a vertex name is not UTF-8"))?;
    let labels = py.detach(|| match left.and_then(|left| names.split_at_checked(left)) {
        Some((left, right)) => Labels::from_sides(left, right),
        None => Labels::from_names(&names),
    })?;
    Ok(PyBytes::new(py, &labels.into_bytes()))
}

/// A `Job` of `spark/_tasks.py`.
#[derive(FromPyObject)]
pub struct Job {
    plan: Settings,
    reading: Reading,
    /// `None` if each end is its own id.
    names: Option<PyBackedBytes>,
    has_text: [bool; 2],
}

impl Job {
    fn options(&self) -> Result<pipeline::Options> {
        let mut options = self.plan.options()?;
        self.reading.apply(&mut options)?;
        Ok(options)
    }

    /// The record that a sketch would carry.
    fn record(&self) -> &[u8] {
        self.names.as_deref().unwrap_or_default()
    }

    fn labels(&self) -> Result<Labels> {
        let identity = || Ok(Labels::identity(self.plan.vertices.unwrap_or(0)));
        Ok(self.names.as_deref().map_or_else(identity, Labels::from_bytes)?)
    }

    fn answer(&self, report: pipeline::Report) -> Answer {
        let holds = self.has_text.map(|is_text| if is_text { Holds::TEXT } else { Holds::NUMBERS });
        Answer::new(report, Some(holds))
    }
}

enum State {
    /// It carries no names, which every task has already.
    Sketch(Box<Sketch>),
    Shard(Shard),
}

/// What some of a DataFrame's rows were reduced to in one round.
#[pyclass(module = "sketchmatch._native")]
pub struct Part {
    /// `None` once it has been used up.
    state: Option<State>,
    threads: Threads,
}

impl Part {
    fn take(&mut self) -> PyResult<State> {
        self.state.take().ok_or_else(|| PyValueError::new_err("this part has been used up"))
    }
}

#[pymethods]
impl Part {
    /// Makes a shard for a `request`, and a sketch without one.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        rows: Input,
        job: Job,
        request: Option<PyBackedBytes>,
    ) -> Result<(Self, Warnings)> {
        let threads = job.plan.threads;
        let read = move |caller: &job::Caller| {
            let ((sources, _), read) = (rows.sources(caller)?, job.options()?.read);
            let (state, reading) = if let Some(request) = request {
                let labels = job.labels()?;
                let (shard, reading) = caller
                    .observe(|observer| Shard::read(&request, sources, &read, labels, observer))?;
                (State::Shard(shard), reading)
            } else {
                let mut sketch = Sketch::new(&job.plan.plan()?)?;
                sketch.set_names(job.record().to_vec());
                let (mut sketch, reading) = caller
                    .observe(|observer| pipeline::resume(sketch, sources, &read, observer))?;
                sketch.set_names(Vec::new());
                (State::Sketch(sketch.into()), reading)
            };
            Ok((Self { state: Some(state), threads }, warnings(&reading.notes)))
        };
        Ok(job::run(py, threads, None, read)?.0)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, is_sketch: bool, threads: Threads) -> Result<Self> {
        let state = pool::run(py, threads, || -> Result<_> {
            Ok(match is_sketch {
                true => State::Sketch(pipeline::load(path)?.into()),
                false => State::Shard(Shard::from_bytes(&fs::read(path).map_err(PyErr::from)?)?),
            })
        })??;
        Ok(Self { state: Some(state), threads })
    }

    /// It uses this part up, to free its memory.
    fn save(&mut self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let state = self.take()?;
        pool::run(py, self.threads, || match state {
            State::Sketch(sketch) => Ok(pipeline::save(&sketch, &Output::new(path)?)?),
            State::Shard(shard) => Ok(fs::write(path, shard.to_bytes()).map_err(PyErr::from)?),
        })?
    }

    /// It uses `other` up.
    fn merge(&mut self, py: Python<'_>, other: &mut Self) -> Result<()> {
        let (ours, theirs) = (&mut self.state, other.take()?);
        pool::run(py, self.threads, || match (ours, theirs) {
            (Some(State::Sketch(ours)), State::Sketch(mut theirs)) => {
                Ok(pipeline::merge(ours, &mut theirs)?)
            }
            (Some(State::Shard(ours)), State::Shard(theirs)) => Ok(ours.merge(&theirs)?),
            _ => Err(pipeline::Error::ForeignShard.into()),
        })?
    }

    /// It uses this sketch up.
    fn decode(&mut self, py: Python<'_>, job: Job) -> Result<Answer> {
        let State::Sketch(mut sketch) = self.take()? else {
            return Err(pipeline::Error::ForeignShard.into());
        };
        pool::run(py, self.threads, || {
            sketch.set_names(job.record().to_vec());
            Ok(job.answer(pipeline::decode(&mut sketch)?))
        })?
    }
}

/// Solves in this process. `round` takes a request, and returns the `Part` of all rows for it.
#[pyfunction]
pub fn run_sharded(
    py: Python<'_>,
    job: Job,
    passes: Option<u32>,
    round: Py<PyAny>,
    listener: Py<PyAny>,
) -> Result<(Answer, bool)> {
    let round = Arc::new(round);
    job::run(py, None, Some(listener), move |caller| {
        let round = |request: &[u8]| {
            let (round, request) = (round.clone(), request.to_vec());
            let state = caller.call(move |py| {
                let part = round.bind(py).call1((PyBytes::new(py, &request),))?;
                part.cast::<Part>()?.borrow_mut().take()
            });
            match state.map_err(|_| pipeline::Error::Stopped)? {
                State::Shard(shard) => Ok(shard),
                State::Sketch(_) => Err(pipeline::Error::ForeignShard),
            }
        };
        let (labels, options) = (job.labels()?, job.options()?);
        let report = caller.observe(|observer| {
            pipeline::run_sharded(labels, &options, pass_limit(passes), round, observer)
        })?;
        Ok(job.answer(report))
    })
}

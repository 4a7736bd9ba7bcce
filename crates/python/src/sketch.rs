//! The sketch behind `sketchmatch.Sketch`.

use std::io::Cursor;
use std::path::PathBuf;
use std::ptr;
use std::sync::{Mutex, MutexGuard};

use matching::Plan;
use pipeline::Output;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyBytes, PyInt};

use crate::answer::Answer;
use crate::columns::{self, Arguments, Limits};
use crate::errors::Result;
use crate::pool::{self, Threads};
use crate::settings::Settings;
use crate::state::State;

/// Calls from several threads take turns. None runs Python code while it holds the lock.
#[pyclass(frozen, module = "sketchmatch._native")]
pub struct Sketch {
    plan: Plan,
    state: Mutex<State>,
    #[pyo3(get)]
    threads: Threads,
}

impl Sketch {
    fn build(
        py: Python<'_>,
        threads: Threads,
        make: impl FnOnce() -> Result<matching::Sketch> + Send,
    ) -> Result<Self> {
        pool::run(py, threads, || {
            let sketch = make()?;
            Ok(Self { plan: sketch.plan().clone(), state: State::new(sketch)?.into(), threads })
        })?
    }

    fn limits(&self) -> Limits {
        Limits { vertices: self.plan.vertices(), insert_only: self.plan.insert_only() }
    }

    fn lock(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        self.state.lock_py_attached(py).map_err(|_| {
            PyRuntimeError::new_err("an earlier internal error left this sketch unusable")
        })
    }

    /// Runs `work` on the sketch, with every update in it, without the GIL.
    fn with_sketch<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut matching::Sketch) -> Result<T> + Send,
    ) -> Result<T> {
        let state = &mut *self.lock(py)?;
        pool::run(py, self.threads, || work(state.settled()?))?
    }
}

#[pymethods]
impl Sketch {
    #[new]
    fn new(py: Python<'_>, settings: Settings) -> Result<Self> {
        Self::build(py, settings.threads, || Ok(matching::Sketch::new(&settings.plan()?)?))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, threads: Threads) -> Result<Self> {
        Self::build(py, threads, || Ok(pipeline::load(path)?))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8], threads: Threads) -> Result<Self> {
        Self::build(py, threads, || Ok(matching::Sketch::read_from(Cursor::new(data))?))
    }

    fn update<'py>(
        &self,
        py: Python<'py>,
        u: &Bound<'py, PyAny>,
        v: &Bound<'py, PyAny>,
        delta: &Bound<'py, PyAny>,
    ) -> Result<()> {
        let fields = [u, v, delta];
        if fields.iter().all(|field| field.is_exact_instance_of::<PyInt>()) {
            let update = columns::single(fields, self.limits())?;
            let mut state = self.lock(py)?;
            if state.can_defer(1) {
                state.defer(1)[0] = update;
                return Ok(());
            }
        }
        let arguments = Arguments::new(fields, self.limits())?;
        let rows = &arguments.rows();
        let state = &mut *self.lock(py)?;
        if state.can_defer(rows.length) {
            rows.check()?;
            rows.fill(0, state.defer(rows.length));
            return Ok(());
        }
        pool::run(py, self.threads, || state.add(rows))?
    }

    fn merge(&self, py: Python<'_>, other: &Self) -> Result<()> {
        if ptr::eq(self, other) {
            return Err(PyValueError::new_err("cannot merge a sketch into itself").into());
        }
        // Locks are taken in one order, so that `a.merge(b)` and `b.merge(a)` cannot deadlock.
        let (mut ours, mut theirs);
        if ptr::from_ref(self) < ptr::from_ref(other) {
            (ours, theirs) = (self.lock(py)?, other.lock(py)?);
        } else {
            (theirs, ours) = (other.lock(py)?, self.lock(py)?);
        }
        let (ours, theirs) = (&mut *ours, &mut *theirs);
        pool::run(py, self.threads, || ours.merge(theirs))?
    }

    fn matching(&self, py: Python<'_>) -> Result<Answer> {
        self.with_sketch(py, |sketch| Ok(Answer::new(pipeline::decode(sketch)?, None)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.with_sketch(py, |sketch| {
            crate::settings::check_savable(sketch.plan())?;
            Ok(pipeline::save(sketch, &Output::new(path)?)?)
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        let mut data = Vec::new();
        self.with_sketch(py, |sketch| Ok(sketch.write_to(&mut data)?))?;
        Ok(PyBytes::new(py, &data))
    }

    #[getter]
    fn vertices(&self) -> Option<u32> {
        self.plan.vertices()
    }

    #[getter]
    fn alpha(&self) -> Option<f64> {
        self.plan.alpha()
    }

    #[getter]
    fn seed(&self) -> u64 {
        self.plan.seed()
    }

    #[getter]
    fn engine(&self) -> &'static str {
        self.plan.engine().name()
    }

    #[getter]
    fn updates(&self, py: Python<'_>) -> PyResult<u64> {
        Ok(self.lock(py)?.updates())
    }

    #[getter]
    fn sketch_bytes(&self, py: Python<'_>) -> Result<u64> {
        self.with_sketch(py, |sketch| Ok(sketch.bytes()))
    }
}

//! The settings of a job, as `_settings.py` hands them over.

use matching::{Engine, Plan};
use pipeline::{Bytes, Objective, Options, Size, machine_bytes};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::errors::{Failure, Result};
use crate::pool::Threads;

#[derive(FromPyObject)]
pub struct Settings {
    pub vertices: Option<u32>,
    alpha: Option<f64>,
    memory: Option<u64>,
    seed: u64,
    engine: String,
    max_matching: Option<u64>,
    max_multiplicity: u32,
    pub threads: Threads,
    insert_only: bool,
}

impl Settings {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.engine = self.engine.parse()?;
        options.size =
            self.alpha.map(Size::Alpha).or(self.memory.map(Size::Memory)).unwrap_or_default();
        options.max_matching = self.max_matching;
        options.max_multiplicity = self.max_multiplicity;
        options.seed = self.seed;
        options.insert_only = self.insert_only;
        options.read.vertex_limit = self.vertices;
        Ok(options)
    }

    /// The plan for one pass, if this machine can hold it.
    pub fn plan(&self) -> Result<Plan> {
        let plan = self.options()?.plan().map_err(|error| match error {
            pipeline::Error::VerticesNeeded => {
                PyValueError::new_err(format!("the {} engine needs vertices=N", self.engine)).into()
            }
            other => Failure::from(other),
        })?;
        check_machine(&plan)?;
        Ok(plan)
    }
}

/// How to read the input, and what to make of its weights.
#[derive(FromPyObject)]
pub struct Reading {
    format: Option<String>,
    columns: Option<(String, String)>,
    sign_column: Option<String>,
    bipartite: bool,
    header: Option<bool>,
    encoding: Option<String>,
    insert_only: bool,
    objective: Option<String>,
    weight_column: Option<String>,
    weight_decimals: Option<i16>,
}

impl Reading {
    pub fn apply(&self, options: &mut Options) -> Result<()> {
        let column = |column: &Option<String>| column.as_deref().map(str::parse).transpose();
        options.insert_only = self.insert_only;
        options.objective = self.objective.as_deref().map(|name| match name {
            "largest" => Objective::Largest,
            "cheapest" => Objective::Cheapest,
            _ => Objective::Heaviest,
        });
        let read = &mut options.read;
        read.format = self.format.as_deref().map(str::parse).transpose()?;
        if let Some((u, v)) = &self.columns {
            read.columns = Some((u.parse()?, v.parse()?));
        }
        read.sign_column = column(&self.sign_column)?;
        read.bipartite = self.bipartite;
        read.header = self.header;
        read.encoding.clone_from(&self.encoding);
        read.insert_only = self.insert_only;
        read.weighted = self.objective.is_some();
        read.weight_column = column(&self.weight_column)?;
        read.weight_decimals = self.weight_decimals;
        Ok(())
    }
}

fn check_machine(plan: &Plan) -> PyResult<()> {
    match machine_bytes() {
        Some(available) if plan.peak_bytes() > available.into() => {
            Err(PyMemoryError::new_err(format!(
                "the plan needs {} of memory, and this machine allows {}; give a larger `alpha`, \
                 or a `memory` that fits",
                Bytes(plan.peak_bytes()),
                Bytes::from(available)
            )))
        }
        _ => Ok(()),
    }
}

pub fn check_savable(plan: &Plan) -> Result<()> {
    match plan.engine() {
        Engine::Auto | Engine::Tuned => Ok(()),
        engine => Err(pipeline::Error::NotSavable(engine).into()),
    }
}

/// Checks that the settings give a sketch that can be sent elsewhere. It allocates none.
#[pyfunction]
pub fn check_shippable(settings: Settings) -> Result<()> {
    check_savable(&settings.options()?.plan()?)
}

//! Certificates, and the check of a matching.

use std::path::PathBuf;

use pipeline::{Certificate, Claim, Output, Report};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::errors::{Result, with_keywords};
use crate::settings::Reading;
use crate::table::Input;
use crate::{answer, job};

/// An exact result, whose certificate is written out only if somebody asks.
#[pyclass(frozen, module = "sketchmatch._native")]
pub struct Proof(Report);

impl Proof {
    pub fn new(report: Report) -> Self {
        Self(report)
    }
}

#[pymethods]
impl Proof {
    fn to_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut json = Vec::new();
        py.detach(|| self.0.write_certificate(&mut json))?;
        Ok(PyBytes::new(py, &json))
    }
}

#[pyfunction]
pub fn check_certificate(py: Python<'_>, json: &[u8]) -> Result<()> {
    Ok(py.detach(|| Certificate::from_json(json).map(drop))?)
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn write_file(py: Python<'_>, path: PathBuf, data: &[u8]) -> Result<()> {
    Ok(py.detach(|| Output::new(path)?.write(|file| file.write_all(data)))?)
}

#[derive(FromPyObject)]
pub enum Claimed {
    File(PathBuf),
    Pairs(Vec<(String, String)>, Option<Vec<String>>),
}

/// Returns the fields of a `Verdict`, and the warnings.
#[pyfunction]
pub fn verify<'py>(
    py: Python<'py>,
    input: Input,
    reading: Reading,
    claimed: Claimed,
    certificate: Option<&[u8]>,
    listener: Option<Py<PyAny>>,
) -> Result<Bound<'py, PyDict>> {
    let mut options = pipeline::Options::default();
    reading.apply(&mut options)?;
    let certificate = py.detach(|| certificate.map(Certificate::from_json).transpose())?;
    let (verdict, _) = job::run(py, None, listener, move |caller| {
        let (sources, _) = input.sources(caller)?;
        let claim = match &claimed {
            Claimed::File(path) => Claim::file(path)?,
            Claimed::Pairs(pairs, None) => Claim::pairs(pairs),
            Claimed::Pairs(pairs, Some(weights)) => Claim::weighted(pairs, weights),
        };
        Ok(caller.observe(|observer| {
            pipeline::verify_claim(sources, &options, &claim, certificate.as_ref(), observer)
        })?)
    })?;
    let fields = PyDict::new(py);
    fields.set_item("objection", verdict.objection.map(|it| with_keywords(&it.to_string())))?;
    fields.set_item("size", verdict.size)?;
    fields.set_item("weight", verdict.weight.map(|it| answer::number(py, it)).transpose()?)?;
    let warnings = verdict.reading.warnings();
    fields.set_item("warnings", Vec::from_iter(warnings.iter().map(|it| with_keywords(it))))?;
    Ok(fields)
}

//! A result, as the dictionary that `_result.py` makes a `Matching` of.

use edge_stream::table::{ColumnInfo, TableInfo};
use edge_stream::{Labels, Name};
use numpy::IntoPyArray;
use pipeline::{Report, Weight, Weights};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::cells::Holds;
use crate::errors::with_keywords;
use crate::proof::Proof;
use crate::table::Contents;

/// One column of the result.
enum Values {
    Signed(Vec<i64>),
    Unsigned(Vec<u64>),
    Float(Vec<f64>),
    /// Where each string starts and the last one ends, and whether integers are among them.
    Text(Vec<i64>, String, bool),
}

impl Values {
    fn of_names<'a, I: Iterator<Item = Name<'a>>>(names: impl Fn() -> I, holds: Holds) -> Self {
        if !holds.text {
            let signed = || names().map(|name| integer(&name)).collect::<Option<_>>();
            let unsigned = || names().map(|name| integer(&name)).collect::<Option<_>>();
            if let Some(values) =
                signed().map(Self::Signed).or_else(|| unsigned().map(Self::Unsigned))
            {
                return values;
            }
        }
        let (mut offsets, mut text) = (vec![0], String::new());
        for name in names() {
            match name {
                Name::Text(name) => text.push_str(&name),
                Name::Number(number) => text.push_str(&number.to_string()),
            }
            offsets.push(text.len() as i64);
        }
        Self::Text(offsets, text, holds.numbers)
    }

    /// Floats are those of the input, which may have more digits than were solved with.
    fn of_weights(report: &Report, weights: &Weights) -> PyResult<Self> {
        let whole = |weight: &Weight| weight.as_integer()?.try_into().ok();
        match weights.total.as_integer().and_then(|_| weights.each.iter().map(whole).collect()) {
            Some(integers) => Ok(Self::Signed(integers)),
            None => {
                let floats = report.written_weights().map(|written| written.parse());
                Ok(Self::Float(floats.collect::<Result<_, _>>()?))
            }
        }
    }

    fn into_python(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        match self {
            Self::Signed(values) => values.into_pyarray(py).into_bound_py_any(py),
            Self::Unsigned(values) => values.into_pyarray(py).into_bound_py_any(py),
            Self::Float(values) => values.into_pyarray(py).into_bound_py_any(py),
            Self::Text(offsets, text, has_integers) => {
                let text = PyBytes::new(py, text.as_bytes());
                (offsets.into_pyarray(py), text, has_integers).into_bound_py_any(py)
            }
        }
    }
}

/// The integer that a name is the plain spelling of.
fn integer<T: TryFrom<u64> + TryFrom<i64>>(name: &Name<'_>) -> Option<T> {
    match name {
        Name::Number(number) => T::try_from(*number).ok(),
        Name::Text(text) => {
            let digits = text.strip_prefix('-').filter(|digits| !digits.starts_with('0'));
            digits.and_then(|_| T::try_from(text.parse::<i64>().ok()?).ok())
        }
    }
}

/// A file's cells have no types, so its names are all integers or all strings.
fn guess(labels: &Labels) -> Holds {
    let is_integer = |id| labels.name(id).is_some_and(|name| integer::<i128>(&name).is_some());
    let are_integers = labels.all_integers() || (0..labels.id_bound()).rev().all(is_integer);
    if are_integers { Holds::NUMBERS } else { Holds::TEXT }
}

pub struct Answer {
    report: Report,
    ends: [Values; 2],
}

impl Answer {
    /// `holds` is what the columns of the two ends held, if they had types.
    pub fn new(report: Report, holds: Option<[Holds; 2]>) -> Self {
        let [mut left, mut right] = holds.unwrap_or_else(|| [guess(&report.labels); 2]);
        if !report.labels.is_bipartite() {
            left |= right;
            right = left;
        }
        let ends = [
            Values::of_names(|| report.pairs().map(|pair| pair.0), left),
            Values::of_names(|| report.pairs().map(|pair| pair.1), right),
        ];
        Self { report, ends }
    }

    pub fn of_input(report: Report, contents: &Contents) -> Self {
        let holds = table_of(&report).and_then(|table| {
            Some([contents.holds(&table.ends[0])?, contents.holds(&table.ends[1])?])
        });
        Self::new(report, holds)
    }
}

fn table_of(report: &Report) -> Option<&TableInfo> {
    report.reading.inputs.first()?.table.as_ref()
}

/// The columns of the two ends, the sign and the weight.
pub fn roles(table: Option<&TableInfo>) -> [Option<&ColumnInfo>; 4] {
    table.map_or([None; 4], |table| {
        [Some(&table.ends[0]), Some(&table.ends[1]), table.sign.as_ref(), table.weight.as_ref()]
    })
}

pub fn number(py: Python<'_>, weight: Weight) -> PyResult<Bound<'_, PyAny>> {
    match weight.as_integer() {
        Some(whole) => whole.into_bound_py_any(py),
        None => weight.to_f64().into_bound_py_any(py),
    }
}

impl<'py> IntoPyObject<'py> for Answer {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self { report, ends: [left, right] } = self;
        let (answer, outcome, table) = (PyDict::new(py), &report.outcome, table_of(&report));
        answer.set_item("ends", (left.into_python(py)?, right.into_python(py)?))?;
        let [u, v, _, weight] = roles(table).map(|column| column?.name.as_deref());
        answer.set_item("headers", (u, v, weight))?;
        answer.set_item("size", outcome.edges.len())?;
        answer.set_item("upper_bound", outcome.upper_bound)?;
        answer.set_item("exact", outcome.exact)?;
        answer.set_item("alpha", outcome.alpha)?;
        answer.set_item("engine", outcome.engine.name())?;
        answer.set_item("sketch_bytes", outcome.sketch_bytes)?;
        answer.set_item("vertices", outcome.vertices)?;
        answer.set_item("updates", outcome.updates)?;
        answer.set_item("passes", outcome.passes)?;
        let warnings = report.all_warnings();
        answer.set_item("warnings", Vec::from_iter(warnings.iter().map(|w| with_keywords(w))))?;
        if let Some(weights) = report.weights() {
            let each = Values::of_weights(&report, &weights)?;
            answer.set_item("weights", each.into_python(py)?)?;
            answer.set_item("weight", number(py, weights.total)?)?;
            answer.set_item("weight_bound", number(py, weights.bound)?)?;
        }
        if report.has_certificate() {
            answer.set_item("proof", Proof::new(report))?;
        }
        Ok(answer)
    }
}

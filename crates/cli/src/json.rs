//! The objects that `--json` prints. Scripts depend on their keys.

use edge_stream::Name;
use matching::Plan;
use pipeline::{Report, Weight, Weights};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// The result of `run` and `decode`.
#[derive(Serialize)]
pub struct Answer<'a> {
    #[serde(serialize_with = "pairs")]
    matching: &'a Report,
    size: usize,
    upper_bound: u64,
    exact: bool,
    alpha: Option<f64>,
    engine: &'static str,
    sketch_bytes: u64,
    vertices: u32,
    updates: u64,
    passes: u32,
    #[serde(flatten)]
    weighed: Option<Weighed<'a>>,
    warnings: Vec<String>,
}

impl<'a> Answer<'a> {
    pub fn of(report: &'a Report) -> Self {
        let outcome = &report.outcome;
        Self {
            matching: report,
            size: outcome.edges.len(),
            upper_bound: outcome.upper_bound,
            exact: outcome.exact,
            alpha: outcome.alpha,
            engine: outcome.engine.name(),
            sketch_bytes: outcome.sketch_bytes,
            vertices: outcome.vertices,
            updates: outcome.updates,
            passes: outcome.passes,
            weighed: Weighed::of(report),
            warnings: report.all_warnings(),
        }
    }
}

/// The result of `plan`, and part of that of `inspect`.
#[derive(Serialize)]
pub struct Planned {
    sketch_bytes: u128,
    alpha: Option<f64>,
    engine: &'static str,
    vertices: Option<u32>,
    max_matching: Option<u64>,
    max_multiplicity: u32,
    seed: u64,
    peak_bytes: u128,
}

impl Planned {
    pub fn of(plan: &Plan) -> Self {
        Self {
            sketch_bytes: plan.sketch_bytes(),
            alpha: plan.alpha(),
            engine: plan.engine().name(),
            vertices: plan.vertices(),
            max_matching: plan.max_matching(),
            max_multiplicity: plan.max_multiplicity(),
            seed: plan.seed(),
            peak_bytes: plan.peak_bytes(),
        }
    }
}

/// The result of `inspect`.
#[derive(Serialize)]
pub struct Inspected {
    #[serde(flatten)]
    pub plan: Planned,
    pub used_bytes: u64,
    pub updates: u64,
    pub named: bool,
    pub bipartite: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonName {
    Number(u64),
    Text(String),
}

/// All names are numbers, or all are strings, so a reader meets one type.
fn pairs<S: Serializer>(report: &&Report, serializer: S) -> Result<S::Ok, S::Error> {
    let all_integers = report.labels.all_integers();
    let convert = |name| match name {
        Name::Number(number) if all_integers => JsonName::Number(number),
        name => JsonName::Text(name.to_string()),
    };
    serializer.collect_seq(report.pairs().map(|(u, v)| (convert(u), convert(v))))
}

/// The keys that only a weighted run has. The numbers are written out, as floats would lose digits.
#[derive(Serialize)]
struct Weighed<'a> {
    weight: Box<RawValue>,
    weight_bound: Box<RawValue>,
    #[serde(serialize_with = "weights")]
    weights: (&'a Report, Vec<Weight>),
}

impl<'a> Weighed<'a> {
    fn of(report: &'a Report) -> Option<Self> {
        let Weights { each, total, bound, .. } = report.weights()?;
        Some(Self { weight: decimal(total), weight_bound: decimal(bound), weights: (report, each) })
    }
}

fn decimal(weight: Weight) -> Box<RawValue> {
    RawValue::from_string(weight.to_string()).expect("a plain decimal is JSON")
}

/// Each is as the input wrote it, unless JSON forbids that spelling, as it does `.5`.
fn weights<S: Serializer>(
    (report, each): &(&Report, Vec<Weight>),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(report.written_weights().zip(each).map(|(written, &weight)| {
        RawValue::from_string(written.into_owned()).unwrap_or_else(|_| decimal(weight))
    }))
}

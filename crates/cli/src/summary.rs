//! Results and plans as a person reads them.

use std::fmt::{self, Display};

use edge_stream::TableInfo;
use matching::{Engine, Objective, Outcome, Plan, Weighted};
use pipeline::{Bytes, Reading, Report, Weights};

use crate::console::Console;
use crate::units::{counted, grouped};

/// Rows of a label and a value.
#[derive(Default)]
pub struct Table(Vec<(String, String)>);

impl Table {
    pub fn row(&mut self, label: &str, value: impl Display) -> &mut Self {
        self.0.push((label.into(), value.to_string()));
        self
    }

    /// Adds what was read, and what it cost.
    pub fn job(
        &mut self,
        reading: &Reading,
        state: Option<String>,
        passes: u32,
        console: &Console,
    ) {
        let seconds = console.elapsed().as_secs_f64();
        let mut time = format!("{seconds:.2} s");
        if !reading.inputs.is_empty() {
            let mut input = format!("{}, {}", inputs(reading), counted(reading.updates, "update"));
            if reading.self_loops > 0 {
                input += &format!(", {} skipped", counted(reading.self_loops, "self-loop"));
            }
            self.row("input", input);
            for (index, table) in tables(reading).iter().enumerate() {
                self.row(if index == 0 { "read as" } else { "" }, table);
            }
            let rate = reading.updates as f64 * f64::from(passes) / seconds;
            let rate = if rate < 1e6 {
                grouped(rate as u64)
            } else {
                format!("{:.1} million", rate / 1e6)
            };
            time += &format!(" for {}, {rate} updates/s", counted(passes, "pass"));
        }
        let peak = pipeline::peak_resident_bytes().map(Bytes::from);
        let memory: Vec<_> =
            state.into_iter().chain(peak.map(|peak| format!("{peak} peak resident"))).collect();
        if !memory.is_empty() {
            self.row("memory", memory.join(", "));
        }
        self.row("time", time);
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.0.iter().map(|(label, _)| label.len() + 2).max().unwrap_or(0);
        let rows: Vec<_> =
            self.0.iter().map(|(label, value)| format!("{label:width$}{value}")).collect();
        f.write_str(&rows.join("\n"))
    }
}

/// The notes and warnings of a job that gives no matching.
pub fn show_reading(reading: &Reading, console: &Console) {
    show_remarks(reading, &reading.warnings(), console);
}

fn show_remarks(reading: &Reading, warnings: &[String], console: &Console) {
    console.show_notes(reading.notes.iter().filter(|note| !note.is_warning()));
    warnings.iter().for_each(|warning| console.warn(warning));
}

/// The warnings and the summary of `run` and `decode`.
pub fn show_report(report: &Report, max_matching: Option<u64>, console: &Console) {
    show_remarks(&report.reading, &report.all_warnings(), console);
    let outcome = &report.outcome;
    let mut table = match outcome.weighted.as_ref().zip(report.weights()) {
        Some((weighted, weights)) => weight_table(outcome, weighted, &weights),
        None => size_table(outcome, max_matching),
    };
    let state = state(outcome.engine, outcome.sketch_bytes);
    table.job(&report.reading, Some(state), outcome.passes, console);
    console.say(table);
    if let Some(hint) = hint(outcome, report) {
        console.say(format_args!("hint: {hint}"));
    }
}

fn size_table(outcome: &Outcome, max_matching: Option<u64>) -> Table {
    let size = counted(outcome.edges.len() as u64, "edge");
    let mut table = Table::default();
    if outcome.exact {
        table.row("matching", format!("{size}, exact: no matching is larger"));
        table.row("upper bound", grouped(outcome.upper_bound));
    } else {
        let share = share(outcome.edges.len() as i128, outcome.upper_bound.into());
        table.row("matching", format!("{size}, not proved maximum"));
        table.row("upper bound", format!("{}, so this is {share}", grouped(outcome.upper_bound)));
        table.row("guarantee", guarantee(outcome.alpha, max_matching));
    }
    table
}

fn weight_table(outcome: &Outcome, weighted: &Weighted, weights: &Weights) -> Table {
    let claim = match weighted.objective {
        _ if !outcome.exact => "not proved best",
        Objective::Largest => "exact: no matching is larger, and none as large is heavier",
        Objective::Cheapest => "exact: no matching is larger, and none as large is cheaper",
        _ => "exact: no matching is heavier",
    };
    let mut table = Table::default();
    table.row("matching", format!("{}, {claim}", counted(outcome.edges.len() as u64, "edge")));
    table.row("weight", weights.total);
    let bound = weights.bound;
    match weighted.objective {
        _ if outcome.exact => &mut table,
        Objective::Heaviest => {
            let share = share(weighted.weight, weighted.weight_bound);
            table.row("weight bound", format!("{bound}, so this is {share}"))
        }
        objective => {
            let side = if objective == Objective::Cheapest { "least" } else { "most" };
            table.row("weight bound", format!("the best weighs at {side} {bound}"));
            table.row("upper bound", counted(outcome.upper_bound, "edge"))
        }
    };
    table
}

/// Rounded down, so that the claim stays true.
fn share(found: i128, bound: i128) -> String {
    let tenths = found.max(0) * 1000 / bound.max(1);
    format!("at least {}.{}% of the maximum", tenths / 10, tenths % 10)
}

pub fn state(engine: Engine, bytes: u64) -> String {
    format!("{} for the {engine} engine", Bytes::from(bytes))
}

pub fn plan_table(plan: &Plan) -> Table {
    let mut table = Table::default();
    table.row("engine", plan.engine());
    match plan.vertices() {
        Some(count) => {
            table.row("vertices", grouped(count));
            table.row("guarantee", guarantee(plan.alpha(), plan.max_matching()))
        }
        None => table.row("vertices", "not given").row("guarantee", "exact while the edges fit"),
    };
    table.row("net counts", format!("at most {}", plan.max_multiplicity()));
    table.row("seed", plan.seed());
    let up_to = if plan.engine() == Engine::Auto { "up to " } else { "" };
    table.row("sketch", format!("{up_to}{}", Bytes(plan.sketch_bytes())));
    for (part, bytes) in plan.parts() {
        table.row(&format!("  {part}"), Bytes(bytes));
    }
    table.row("with decoding", format!("up to {}", Bytes(plan.peak_bytes())));
    table
}

fn guarantee(alpha: Option<f64>, max_matching: Option<u64>) -> String {
    match (alpha, max_matching) {
        (None, _) => "none".into(),
        (Some(1.0), None) => "a maximum matching (alpha 1)".into(),
        (Some(alpha), None) => format!("at least 1/{alpha} of the maximum (alpha {alpha})"),
        (Some(alpha), Some(cap)) => format!("at least min(maximum, {cap})/{alpha} (alpha {alpha})"),
    }
}

fn hint(outcome: &Outcome, report: &Report) -> Option<&'static str> {
    if outcome.exact || report.was_stopped || !report.reading.can_rewind {
        None
    } else if outcome.weighted.is_some() {
        Some("--exact reads the file a few more times, and proves the best matching")
    } else if matches!(outcome.engine, Engine::Auto | Engine::Tuned) {
        Some("--exact reads the file a few more times, and proves a maximum matching")
    } else {
        Some("--exact with the default engine proves a maximum matching in a few passes")
    }
}

fn inputs(reading: &Reading) -> String {
    let mut kinds = Vec::new();
    for input in &reading.inputs {
        let compression = input.compression.map(|compression| format!(", {compression}"));
        let kind = format!("{}{}", input.format, compression.unwrap_or_default());
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    let name = match &reading.inputs[..] {
        [only] => only.name.clone(),
        several => counted(several.len() as u64, "file"),
    };
    format!("{name} ({})", kinds.join("; "))
}

/// How each table was read. Of the parts that were read alike, the first stands for all.
fn tables(reading: &Reading) -> Vec<String> {
    let mut unlike: Vec<(&str, &TableInfo)> = Vec::new();
    for input in &reading.inputs {
        let Some(table) = &input.table else { continue };
        let roles =
            |table: &TableInfo| (table.ends.clone(), table.sign.clone(), table.weight.clone());
        match unlike.iter_mut().find(|(_, other)| roles(other) == roles(table)) {
            Some(empty) if empty.1.first_edge.is_none() => *empty = (&input.name, table),
            Some(_) => {}
            None => unlike.push((&input.name, table)),
        }
    }
    match unlike[..] {
        [(_, only)] => vec![only.to_string()],
        _ => unlike.iter().map(|(name, table)| format!("{name}: {table}")).collect(),
    }
}

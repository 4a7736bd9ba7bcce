//! Results and plans as a person reads them.

use std::fmt::{self, Display};

use matching::{Engine, Outcome, Plan};
use pipeline::{Bytes, Reading, Report};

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
    pub fn job(&mut self, reading: &Reading, state: String, passes: u32, console: &Console) {
        let seconds = console.elapsed().as_secs_f64();
        let mut time = format!("{seconds:.2} s");
        if !reading.inputs.is_empty() {
            let mut input = format!("{}, {}", inputs(reading), counted(reading.updates, "update"));
            if reading.self_loops > 0 {
                input += &format!(", {} skipped", counted(reading.self_loops, "self-loop"));
            }
            self.row("input", input);
            let rate = reading.updates as f64 * f64::from(passes) / seconds;
            let rate = if rate < 1e6 {
                grouped(rate as u64)
            } else {
                format!("{:.1} million", rate / 1e6)
            };
            time += &format!(" for {}, {rate} updates/s", counted(passes, "pass"));
        }
        let peak = pipeline::peak_resident_bytes().map(Bytes::from);
        let peak = peak.map(|peak| format!(", {peak} peak resident")).unwrap_or_default();
        self.row("memory", state + &peak).row("time", time);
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

/// The warnings and the summary of `run` and `decode`.
pub fn show_report(report: &Report, max_matching: Option<u64>, console: &Console) {
    console.show_notes(report.reading.notes.iter().filter(|note| !note.is_warning()));
    report.all_warnings().iter().for_each(|warning| console.warn(warning));

    let outcome = &report.outcome;
    let size = counted(outcome.edges.len() as u64, "edge");
    let mut table = Table::default();
    if outcome.exact {
        table.row("matching", format!("{size}, exact: no matching is larger"));
        table.row("upper bound", grouped(outcome.upper_bound));
    } else {
        // Rounded down, so that the claim stays true.
        let tenths = outcome.edges.len() as u64 * 1000 / outcome.upper_bound.max(1);
        let share = format!("at least {}.{}% of the maximum", tenths / 10, tenths % 10);
        table.row("matching", format!("{size}, not proved maximum"));
        table.row("upper bound", format!("{}, so this is {share}", grouped(outcome.upper_bound)));
        table.row("guarantee", guarantee(outcome.alpha, max_matching));
    }
    let state = state(outcome.engine, outcome.sketch_bytes);
    table.job(&report.reading, state, outcome.passes, console);
    console.say(table);
    if let Some(hint) = hint(outcome, report) {
        console.say(format_args!("hint: {hint}"));
    }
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

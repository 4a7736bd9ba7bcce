//! Standard error: messages, tracing and the progress bar.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use edge_stream::{Note, WeightScale};
use indicatif::{ProgressBar, ProgressStyle};
use matching::{Outcome, Warning};
use pipeline::{Event, Options};
use tracing::Level;

use crate::units::grouped;

/// A job that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(200);

const BAR: &str = "{msg} {wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left";
const COUNTER: &str = "{msg} {bytes}, {bytes_per_sec}";

pub struct Console {
    is_quiet: bool,
    /// It draws on a terminal only.
    bar: ProgressBar,
    start: Instant,
    weight_scale: Cell<Option<WeightScale>>,
    has_stalled: Cell<bool>,
}

impl Console {
    pub fn new(is_quiet: bool, verbosity: u8) -> Self {
        if verbosity > 0 {
            let level = if verbosity == 1 { Level::DEBUG } else { Level::TRACE };
            let format = tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr);
            format.with_timer(tracing_subscriber::fmt::time::uptime()).init();
        }
        let is_hidden = is_quiet || verbosity > 0;
        let bar = if is_hidden { ProgressBar::hidden() } else { ProgressBar::no_length() };
        let (weight_scale, has_stalled) = Default::default();
        let console = Self { is_quiet, bar, start: Instant::now(), weight_scale, has_stalled };
        console.clear_bar();
        console
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Prints a line, unless `--quiet` is given.
    pub fn say(&self, message: impl Display) {
        if !self.is_quiet {
            self.print(&message.to_string());
        }
    }

    /// Prints a line, whatever the flags.
    pub fn alert(&self, kind: &str, message: impl Display) {
        self.print(&format!("{kind}: {message}"));
    }

    pub fn show_notes<'a>(&self, notes: impl IntoIterator<Item = &'a Note>) {
        for note in notes {
            if note.is_warning() {
                self.warn(note);
            } else {
                self.say(format_args!("note: {note}"));
            }
        }
    }

    /// Shows an event of the pipeline. It never stops the job.
    pub fn observe(&self, event: Event<'_>) -> ControlFlow<()> {
        match event {
            Event::Progress(progress) if self.elapsed() > BAR_DELAY && !self.bar.is_hidden() => {
                if progress.bytes_read < self.bar.position() {
                    self.bar.reset();
                }
                self.set_template(if progress.total_bytes.is_some() { BAR } else { COUNTER });
                self.bar.update(|state| {
                    state.set_len(progress.total_bytes.unwrap_or(u64::MAX));
                    state.set_pos(progress.bytes_read);
                });
                self.bar.set_message("reading");
            }
            Event::Solving if self.elapsed() > BAR_DELAY => {
                self.set_template("{msg}");
                self.bar.set_message("solving");
                self.bar.force_draw();
            }
            Event::Read(reading) => self.weight_scale.set(reading.weight_scale),
            Event::PassEnded(outcome) => self.show_pass(outcome),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    /// As [`observe`](Self::observe), for a job that may read its input twice to size itself.
    pub fn observe_job(&self, event: Event<'_>, options: &Options) -> ControlFlow<()> {
        if matches!(event, Event::Counting) {
            self.say(if options.read.vertex_limit.is_some() || options.objective.is_some() {
                "note: measuring the vertex names to divide the memory, then reading the input again"
            } else {
                "note: counting the vertices to size the sketch, then reading the input again; \
                 for numbered vertices, --vertices N saves this read"
            });
        }
        self.observe(event)
    }

    fn show_pass(&self, outcome: &Outcome) {
        let (size, bound) = (grouped(outcome.edges.len() as u64), grouped(outcome.upper_bound));
        let found = match outcome.weighted.as_ref().zip(self.weight_scale.get()) {
            None => format!("size {size}, upper bound {bound}"),
            Some((weighted, scale)) => {
                let [weight, bound] =
                    [weighted.weight, weighted.weight_bound].map(|w| scale.text(w));
                format!("weight {weight}, bound {bound}, size {size}")
            }
        };
        let seconds = self.elapsed().as_secs_f64();
        self.say(format_args!("pass {}: {found}, {seconds:.1} s", outcome.passes));
        // The passes go on, so this cannot wait for the summary. Weighted ones end here.
        let stall =
            outcome.warnings.iter().find(|warning| matches!(warning, Warning::Stalled { .. }));
        if let Some(stall) = stall.filter(|_| outcome.weighted.is_none())
            && !self.has_stalled.replace(true)
        {
            self.warn(stall);
        }
    }

    pub fn warn(&self, message: impl Display) {
        self.alert("warning", message);
    }

    /// Takes the bar off the screen until the next progress.
    pub fn clear_bar(&self) {
        self.set_template("");
        self.bar.force_draw();
    }

    fn set_template(&self, template: &str) {
        self.bar
            .set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
    }

    /// Names come from the input, and must not steer the terminal.
    fn print(&self, message: &str) {
        let line = message.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
        self.clear_bar();
        // A closed standard error is no reason to lose the result.
        let _ = writeln!(io::stderr(), "{line}");
    }
}

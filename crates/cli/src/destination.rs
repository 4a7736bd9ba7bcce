//! Where a command's result goes: standard output, or the file of `-o`.

use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use edge_stream::MatchingStyle;
use matching::Sketch;
use pipeline::{Output, Report};

use crate::console::Console;
use crate::flags::{input_path, is_dash};
use crate::json;

pub struct Destination(Option<Output>);

impl Destination {
    pub const STDOUT: Self = Self(None);

    /// Checks the file before any long work. It must not be one of `inputs`.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let Some(path) = path.filter(|&path| !is_dash(path)) else {
            return Ok(Self::STDOUT);
        };
        let output = Output::new(path)?;
        for input in inputs {
            // The shell may have redirected standard input from the very file.
            output.check_distinct_from(input_path(input))?;
        }
        Ok(Self(Some(output)))
    }

    /// As [`new`](Self::new), for output that would garble a terminal.
    pub fn binary(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let destination = Self::new(path, inputs)?;
        let is_terminal = destination.0.is_none() && io::stdout().is_terminal();
        ensure!(!is_terminal, "binary output needs -o FILE or a pipe");
        Ok(destination)
    }

    pub fn path(&self) -> Option<&Path> {
        self.0.as_ref().map(Output::path)
    }

    /// Checks that the two do not write to one place.
    pub fn check_distinct_from(&self, other: &Self) -> Result<()> {
        match (&self.0, other.path()) {
            (Some(output), Some(other)) => Ok(output.check_distinct_from(other)?),
            (None, None) => bail!("only one output can go to standard output; give -o FILE"),
            _ => Ok(()),
        }
    }

    /// Waits for any other job that is adding to this file, if it is one of `inputs` too.
    pub fn claim(&mut self, inputs: &[&Path], console: &Console) -> Result<()> {
        let Some(output) = &mut self.0 else { return Ok(()) };
        let note = format!("note: waiting for another job to finish {}", output.path().display());
        Ok(output.claim(inputs, || console.say(note))?)
    }

    /// A new file for a result that must not be taken for the one that was asked for: `out.csv`
    /// gives `out.MARK.csv`. In place of a pipe or a device it is in the temporary directory.
    pub fn aside(&self, mark: &str) -> Result<Self> {
        let path = match self.path() {
            Some(path) if !path.starts_with("/dev") && (path.is_file() || !path.exists()) => {
                path.to_owned()
            }
            _ => std::env::temp_dir().join(format!("sketchmatch-{}", std::process::id())),
        };
        let marked = |count: u32| {
            let mut end = OsString::from(mark);
            if count > 1 {
                end.push(format!("-{count}"));
            }
            end.extend(path.extension().into_iter().flat_map(|own| [".".as_ref(), own]));
            path.with_extension(end)
        };
        let free = (1..).map(marked).find(|path| path.symlink_metadata().is_err());
        Self::new(free.as_deref(), &[])
    }

    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match &self.0 {
            Some(output) => Ok(output.write(fill)?),
            None => {
                let mut writer = BufWriter::with_capacity(64 << 10, io::stdout().lock());
                fill(&mut writer).and_then(|()| writer.flush()).context("cannot write the output")
            }
        }
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(|output| {
            serde_json::to_writer(&mut *output, value)?;
            writeln!(output)
        })
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        self.write(|output| writeln!(output, "{text}"))
    }

    pub fn write_matching(&self, report: &Report, as_json: bool) -> Result<()> {
        if as_json {
            return self.write_json(&json::Answer::of(report));
        }
        let style = self.path().map(MatchingStyle::for_path).unwrap_or_default();
        self.write(|output| report.write_matching(output, style))
    }

    pub fn write_sketch(&self, sketch: &Sketch) -> Result<()> {
        match &self.0 {
            Some(output) => Ok(pipeline::save(sketch, output)?),
            None => Ok(pipeline::save(sketch, &Output::new("/dev/stdout")?)?),
        }
    }
}

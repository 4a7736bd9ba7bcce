//! The programs under test, and a folder of inputs that outlasts a run.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::process::{Answer, Measurement};
use crate::release;

#[derive(Clone, clap::Args)]
pub struct Settings {
    /// Keep generated inputs in this folder
    #[arg(long, value_name = "DIR", default_value_os_t = crate::root().join("target/inputs"))]
    inputs: PathBuf,
    /// Release 1's sketchmatch [default: $SKETCHMATCH_RELEASE_1, or else built from git]
    #[arg(long, value_name = "FILE")]
    release_1: Option<PathBuf>,
}

/// What `gen --describe` says.
#[derive(Deserialize)]
pub struct Description {
    pub edges: u64,
    pub updates: u64,
    pub max_matching: Option<u64>,
}

pub struct Workshop {
    settings: Settings,
    /// The runs so far by their command lines, since several tables show some of them.
    runs: Mutex<HashMap<String, Measurement>>,
}

impl Workshop {
    pub fn new(settings: &Settings) -> Result<Self> {
        fs::create_dir_all(&settings.inputs)?;
        let release_1 = settings.release_1.clone();
        let release_1 = release_1.or(std::env::var_os("SKETCHMATCH_RELEASE_1").map(PathBuf::from));
        let settings = Settings {
            inputs: settings.inputs.canonicalize()?,
            release_1: release_1.map(std::path::absolute).transpose()?,
        };
        Ok(Self { settings, runs: Mutex::default() })
    }

    pub fn directory(&self) -> &Path {
        &self.settings.inputs
    }

    /// The words are split at blanks. The first is `sketchmatch`, `lab`, `release-1`, `cat` or a
    /// program in the folder.
    fn command(&self, words: &str) -> Result<Command> {
        let mut words = words.split_whitespace();
        let program = match words.next().context("an empty command")? {
            name @ ("sketchmatch" | "lab") => std::env::current_exe()?.with_file_name(name),
            "release-1" => self.settings.release_1.clone().map_or_else(release::built, Ok)?,
            "cat" => "cat".into(),
            name => self.directory().join(name),
        };
        let mut command = Command::new(program);
        command.args(words).current_dir(self.directory());
        Ok(command)
    }

    /// Runs a command, or two with a pipe between them, and measures the last.
    fn run(&self, line: &str) -> Result<Measurement> {
        let Some((source, consumer)) = line.split_once(" | ") else {
            return Measurement::of(self.command(line)?, Stdio::null());
        };
        let consumer = self.command(consumer)?;
        let mut source = self.command(source)?.stdout(Stdio::piped()).spawn()?;
        let run = Measurement::of(consumer, source.stdout.take().context("no pipe")?.into());
        let (status, run) = (source.wait()?, run?);
        ensure!(status.success() || !run.succeeded, "the source of `{line}` failed");
        Ok(run)
    }

    /// A run that may fail. It is made once, perhaps beside others, so its time means nothing.
    pub fn attempt(&self, line: &str) -> Result<Measurement> {
        let runs = || self.runs.lock().expect("no thread panics under this lock");
        if let Some(run) = runs().get(line) {
            return Ok(run.clone());
        }
        let run = self.run(line)?;
        runs().insert(line.into(), run.clone());
        Ok(run)
    }

    /// A fresh run, which must succeed.
    pub fn measure(&self, line: &str) -> Result<Measurement> {
        let run = self.run(line)?;
        ensure!(run.succeeded, "`{line}` failed: {}", run.stderr);
        Ok(run)
    }

    /// The name of a file that holds the stream of these `gen` arguments.
    pub fn input(&self, arguments: &str) -> Result<String> {
        self.generate(arguments, "zeppelin-binary", "bin")
    }

    pub fn text_input(&self, arguments: &str) -> Result<String> {
        self.generate(arguments, "edgelist", "txt")
    }

    fn generate(&self, arguments: &str, format: &str, extension: &str) -> Result<String> {
        let words = arguments.split([' ', '-', ':', ',']).filter(|word| !word.is_empty());
        let file = format!("{}.{extension}", words.collect::<Vec<_>>().join("-"));
        // `gen` writes a file whole or not at all.
        if !self.directory().join(&file).exists() {
            self.measure(&format!("sketchmatch gen {arguments} --format {format} -o {file}"))?;
        }
        Ok(file)
    }

    pub fn describe(&self, arguments: &str) -> Result<Description> {
        let run = self.measure(&format!("sketchmatch gen {arguments} --describe"))?;
        Ok(serde_json::from_str(&run.stdout)?)
    }

    /// The size of a maximum matching, from a solve in memory. It is kept beside the file.
    pub fn maximum(&self, file: &str) -> Result<u64> {
        let record = self.directory().join(format!("{file}.maximum"));
        if let Some(size) = fs::read_to_string(&record).ok().and_then(|text| text.parse().ok()) {
            return Ok(size);
        }
        let line = format!("sketchmatch run {file} --memory 4GiB --json");
        let answer = self.measure(&line)?.answer()?;
        ensure!(answer.exact, "`{line}` is not exact");
        fs::write(record, answer.size.to_string())?;
        Ok(answer.size)
    }

    /// A matching's size as a share of the maximum.
    pub fn share(&self, file: &str, size: u64) -> Result<f64> {
        let maximum = self.maximum(file)?;
        ensure!(size <= maximum, "a matching of {file} has {size} edges, and μ is {maximum}");
        Ok(size as f64 / maximum as f64)
    }

    /// The share of the maximum that a run of `sketchmatch` found, unless it refused its budget.
    pub fn share_found(&self, file: &str, run: &Measurement) -> Result<Option<f64>> {
        if run.advised_budget().is_some() {
            return Ok(None);
        }
        let Answer { size, upper_bound, .. } = run.answer()?;
        ensure!(upper_bound >= self.maximum(file)?, "{upper_bound} is no bound for {file}");
        self.share(file, size).map(Some)
    }

    pub fn greedy_share(&self, file: &str) -> Result<f64> {
        self.share(file, self.attempt(&format!("lab baseline greedy {file}"))?.answer()?.size)
    }
}

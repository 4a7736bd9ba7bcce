//! Running a program, and what it cost and answered.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wait4::Wait4;

/// What `run --json` says, but for the matching itself.
///
/// Linux counts this process's peak in that of each program that it starts, so it must stay small.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
pub struct Answer {
    pub size: u64,
    pub upper_bound: u64,
    pub exact: bool,
    pub alpha: Option<f64>,
    pub passes: u32,
}

/// One run of a program.
#[derive(Clone)]
pub struct Measurement {
    /// The time to show, which is one of the next two.
    pub seconds: f64,
    pub clock_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_mebibytes: f64,
    pub succeeded: bool,
    /// The start of the output.
    pub stdout: String,
    /// A checksum of all of the output.
    pub digest: u32,
    pub stderr: String,
    answer: Option<Answer>,
}

impl Measurement {
    pub fn of(mut command: Command, input: Stdio) -> Result<Self> {
        let (mut stdout, mut stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        command.stdin(input).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        let start = Instant::now();
        let child = command.spawn().with_context(|| format!("cannot start {command:?}"));
        // The command holds the reading end of any pipe, which would keep its writer waiting.
        drop(command);
        let usage = child?.wait4()?;
        let clock_seconds = start.elapsed().as_secs_f64();
        Ok(Self {
            seconds: clock_seconds,
            clock_seconds,
            cpu_seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
            peak_mebibytes: usage.rusage.maxrss as f64 / f64::from(1 << 20),
            succeeded: usage.status.success(),
            stdout: start_of(&mut stdout)?,
            digest: digest(&mut stdout)?,
            stderr: start_of(&mut stderr)?,
            answer: serde_json::from_reader(reread(&mut stdout)?).ok(),
        })
    }

    pub fn answer(&self) -> Result<Answer> {
        ensure!(self.succeeded, "a run failed: {}", self.stderr);
        self.answer.context("a run printed no JSON")
    }

    /// The budget that a refusal names.
    pub fn advised_budget(&self) -> Option<&str> {
        let advice = self.stderr.rsplit_once("--memory ").filter(|_| !self.succeeded)?.1;
        let budget = advice.split_whitespace().next()?.trim_end_matches([',', ';', '.', '`']);
        budget.starts_with(|letter: char| letter.is_ascii_digit()).then_some(budget)
    }
}

fn reread(file: &mut File) -> io::Result<impl Read> {
    file.rewind().map(|()| BufReader::new(file))
}

fn start_of(file: &mut File) -> io::Result<String> {
    let mut bytes = Vec::new();
    reread(file)?.take(1 << 15).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn digest(file: &mut File) -> io::Result<u32> {
    let (mut reader, mut hasher) = (reread(file)?, crc32fast::Hasher::new());
    let mut buffer = [0; 1 << 14];
    loop {
        match reader.read(&mut buffer)? {
            0 => return Ok(hasher.finalize()),
            count => hasher.update(&buffer[..count]),
        }
    }
}

//! Everything that must hold before a change lands, the quick checks first.

use std::time::Instant;

use anyhow::{Context, Result};

use crate::cargo::{self, cargo};
use crate::{compat, corpus, layering, python};

type Step = (&'static str, fn() -> Result<()>);

const STEPS: &[Step] = &[
    ("format", || cargo::run(&mut cargo("fmt --all --check"))),
    ("crate order", layering::run),
    ("clippy", || cargo::run(&mut cargo("clippy --workspace --all-targets -- -D warnings"))),
    ("compat", compat::run),
    ("tests", || cargo::run(&mut cargo("test --workspace"))),
    ("docs", || cargo::run(cargo("doc --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))),
    ("corpus", check_corpus),
    ("python", python::run),
];

pub fn run() -> Result<()> {
    let mut times = Vec::new();
    for (name, step) in STEPS {
        eprintln!("== {name}");
        let start = Instant::now();
        step().with_context(|| format!("the {name} step failed"))?;
        times.push((*name, start.elapsed()));
    }
    times.push(("total", times.iter().map(|(_, time)| time).sum()));
    for (name, time) in times {
        println!("{name:<12} {:>7.1} s", time.as_secs_f64());
    }
    Ok(())
}

/// The corpus is other people's data, so it lies beside the checkout, where it exists at all.
fn check_corpus() -> Result<()> {
    for name in ["../shared/corpus", "../shared/tables"] {
        let directory = cargo::root().join(name);
        if directory.is_dir() {
            corpus::run(&cargo::tested_binary()?, &directory)?;
        } else {
            eprintln!("skipped: there is no {name}");
        }
    }
    Ok(())
}

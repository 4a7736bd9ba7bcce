//! Installs the command and the Python package in each way that users do, and runs the main job
//! outside the checkout. Commit first: the Git routes install `HEAD`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::cargo::{self, cargo};
use crate::python::{self, Environment};

const VERTICES: u32 = 1000;

/// Prints what `run --json` does, as far as `Site::check` reads it.
const PYTHON_JOB: &str = "
import importlib.resources, json, sketchmatch
assert (importlib.resources.files(sketchmatch) / 'py.typed').is_file()
assert (importlib.resources.files(sketchmatch) / 'spark' / '_rounds.py').is_file()
assert sketchmatch.find_matching([('ann', 'bob')]).edges == [('ann', 'bob')]
sketch = sketchmatch.Sketch(4)
sketch.update([0, 2], [1, 3])
assert sketch.matching().size == 2
result = sketchmatch.find_matching('stream.txt', engine='tuned', alpha=8, exact=True)
print(json.dumps({'size': result.size, 'exact': result.exact}))
";

/// A scratch directory that holds a stream, and the commit to install.
struct Site<'a> {
    directory: &'a Path,
    url: String,
    commit: String,
}

type Route = (&'static str, fn(&Site<'_>) -> Result<Command>);

const ROUTES: &[Route] = &[
    ("cargo install --git", cargo_from_git),
    ("pip install git+", pip_from_git),
    ("a built wheel", pip_from_wheel),
    ("packaged crates", cargo_from_packages),
];

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let head =
        cargo::output(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(cargo::root()))?;
    let site = Site {
        directory: scratch.path(),
        url: format!("file://{}", cargo::root().display()),
        commit: head.trim().into(),
    };
    // A cycle that loses two edges and leaves two odd paths, one edge short of a perfect matching.
    let cycle: String = (0..VERTICES).map(|v| format!("+ {v} {}\n", (v + 1) % VERTICES)).collect();
    fs::write(site.path("stream.txt"), cycle + "- 0 1\n- 3 4\n")?;

    for (name, install) in ROUTES {
        eprintln!("== {name}");
        install(&site).and_then(|job| site.check(job)).with_context(|| format!("{name} failed"))?;
        println!("{name}: the job runs");
    }
    Ok(())
}

impl Site<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    /// Runs a build. All of them share their compiled dependencies.
    fn build(&self, command: &mut Command) -> Result<()> {
        cargo::run(command.env("CARGO_TARGET_DIR", self.path("target")))
    }

    fn check(&self, mut job: Command) -> Result<()> {
        let answer: Value = serde_json::from_str(&cargo::output(job.current_dir(self.directory))?)?;
        let (size, expected) = (&answer["size"], VERTICES / 2 - 1);
        ensure!(
            size == expected && answer["exact"] == true,
            "got {size} edges, not a proved {expected}"
        );
        Ok(())
    }

    /// Completes a `cargo install`, and returns the job for what it installed.
    fn install_command(&self, install: &mut Command, root: &str) -> Result<Command> {
        self.build(install.current_dir(self.directory).arg("--root").arg(self.path(root)))?;
        let mut job = Command::new(self.path(root).join("bin/sketchmatch"));
        job.args("run stream.txt --engine tuned --alpha 8 --exact --json --quiet".split(' '));
        Ok(job)
    }

    /// Installs `requirement` in a new environment, and returns the job for it.
    fn install_package(&self, requirement: &str, name: &str) -> Result<Command> {
        let environment = Environment::create(self.path(name))?;
        let mut pip = environment.command("pip install --quiet --no-compile");
        self.build(pip.arg(requirement).current_dir(self.directory))?;
        let mut job = environment.command("python -c");
        job.arg(PYTHON_JOB);
        Ok(job)
    }

    fn files_ending(&self, directory: &str, suffix: &str) -> Result<Vec<String>> {
        let entries = fs::read_dir(self.path(directory))?.flatten();
        let paths = entries.map(|entry| entry.path().display().to_string());
        Ok(paths.filter(|path| path.ends_with(suffix)).collect())
    }
}

fn cargo_from_git(site: &Site<'_>) -> Result<Command> {
    let mut install = cargo("install --quiet sketchmatch");
    site.install_command(install.args(["--git", &site.url, "--rev", &site.commit]), "from-git")
}

fn pip_from_git(site: &Site<'_>) -> Result<Command> {
    let requirement = format!("git+{}@{}#subdirectory=crates/python", site.url, site.commit);
    site.install_package(&requirement, "venv-git")
}

/// The wheel is built from the source distribution, which checks that too.
fn pip_from_wheel(site: &Site<'_>) -> Result<Command> {
    let tools = Environment::create(site.path("venv-tools"))?;
    cargo::run(&mut tools.command("pip install --quiet maturin==1.16.0"))?;
    let mut maturin = tools.command("maturin build --quiet --release --sdist --out");
    site.build(maturin.arg(site.path("wheels")).current_dir(python::package_directory()))?;
    let wheel = site.files_ending("wheels", ".whl")?.pop().context("maturin built no wheel")?;
    ensure!(wheel.contains("-abi3-"), "{wheel} is not an abi3 wheel");
    site.install_package(&wheel, "venv-wheel")
}

/// Builds the command from the unpacked archives alone, which stand in for a registry.
fn cargo_from_packages(site: &Site<'_>) -> Result<Command> {
    let metadata = cargo::output(&mut cargo("metadata --no-deps --format-version 1"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut package = cargo("package --quiet --workspace --no-verify");
    let mut install = cargo("install --quiet");
    for member in metadata["packages"].as_array().context("Cargo listed no packages")? {
        let [name, version] =
            ["name", "version"].map(|key| member[key].as_str().unwrap_or_default());
        let unpacked = site.path(&format!("{name}-{version}"));
        if !member["publish"].is_null() {
            package.args(["--exclude", name]);
        } else if name == "sketchmatch" {
            install.arg("--path").arg(unpacked);
        } else {
            install.args(["--config", &format!("patch.crates-io.{name}.path={unpacked:?}")]);
        }
    }
    site.build(&mut package)?;
    for archive in site.files_ending("target/package", ".crate")? {
        cargo::run(Command::new("tar").args(["-xzf", &archive]).current_dir(site.directory))?;
    }
    site.install_command(&mut install, "from-packages")
}

//! Lints, type-checks and tests the Python package, in a virtual environment under `target/`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::cargo::{self, cargo};

/// A virtual environment.
pub struct Environment(PathBuf);

impl Environment {
    /// Makes an empty one, in place of any that is there.
    pub fn create(directory: PathBuf) -> Result<Self> {
        cargo::run(Command::new(interpreter()).args(["-m", "venv", "--clear"]).arg(&directory))?;
        Ok(Self(directory))
    }

    /// One of its programs. The arguments are split at blanks.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(self.0.join("bin").join(words.next().unwrap_or_default()));
        command.args(words).env("PIP_DISABLE_PIP_VERSION_CHECK", "1").env_remove("PYTHONPATH");
        command
    }
}

pub fn package_directory() -> PathBuf {
    cargo::root().join("crates/python")
}

pub fn run() -> Result<()> {
    let is_usable =
        "import ensurepip, os, sys; sys.exit(sys.version_info < (3, 11) or os.name != 'posix')";
    if !succeeds(Command::new(interpreter()).args(["-c", is_usable])) {
        return skip("all Python and Spark checks", "Python 3.11 or later with venv, on Unix");
    }
    let environment = environment_with_tools()?;
    let tool = |line| {
        let mut command = environment.command(line);
        command.current_dir(package_directory());
        command
    };
    cargo::run(&mut tool("ruff format --check"))?;
    cargo::run(&mut tool("ruff check"))?;
    cargo::run(&mut tool("mypy"))?;

    let (extension, binary) = build()?;
    install(&environment, &extension)?;
    cargo::run(&mut tool("stubtest --mypy-config-file pyproject.toml sketchmatch._native"))?;
    let mut pytest = tool("pytest --quiet");
    if !has_java() {
        skip("the Spark tests", "Java")?;
        pytest.args(["-m", "not spark"]);
    }
    cargo::run(pytest.env("SKETCHMATCH_BINARY", binary))
}

fn interpreter() -> OsString {
    env::var_os("PYTHON").unwrap_or_else(|| "python3".into())
}

/// Looks where Spark does.
fn has_java() -> bool {
    let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let java = home.map_or_else(|| "java".into(), |home| Path::new(&home).join("bin/java"));
    succeeds(Command::new(java).arg("-version"))
}

fn succeeds(command: &mut Command) -> bool {
    command.stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}

fn skip(what: &str, missing: &str) -> Result<()> {
    let is_ci = env::var("CI").is_ok_and(|value| value == "true");
    ensure!(!is_ci, "{what} need {missing}, and nothing is skipped under CI=true");
    eprintln!("skipped: {what}, which need {missing}");
    Ok(())
}

/// The environment of the last run, unless the pinned tools or its place have changed since.
fn environment_with_tools() -> Result<Environment> {
    let metadata = cargo::output(&mut cargo("metadata --no-deps --format-version 1"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let target =
        metadata["target_directory"].as_str().context("Cargo named no target directory")?;
    let directory = Path::new(target).join("venv");

    let requirements = package_directory().join("requirements-dev.txt");
    let wanted = format!("{}\n{}", directory.display(), fs::read_to_string(&requirements)?);
    let stamp = directory.join("installed.txt");
    let is_current = fs::read_to_string(&stamp).is_ok_and(|installed| installed == wanted);
    if is_current && directory.join("bin/python").exists() {
        return Ok(Environment(directory));
    }
    let environment = Environment::create(directory)?;
    cargo::run(environment.command("pip install --quiet --no-compile -r").arg(requirements))?;
    fs::write(stamp, wanted)?;
    Ok(environment)
}

/// Builds the extension and the command. Asking for the whole workspace and its examples gives
/// every crate the features that it has under `cargo test`, so none is compiled a second time.
fn build() -> Result<(PathBuf, PathBuf)> {
    let messages = cargo::output(&mut cargo(
        "build --workspace --lib --bins --examples --message-format=json-render-diagnostics",
    ))?;
    let file_of = |target: &str| {
        messages
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .filter(|message| message["target"]["name"] == target)
            .find_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
            .with_context(|| format!("Cargo built no {target}"))
    };
    Ok((file_of("sketchmatch_native")?, file_of("sketchmatch")?))
}

/// Lays the package out as its wheel does. `cargo xtask install` checks the real wheel.
fn install(environment: &Environment, extension: &Path) -> Result<()> {
    let query = "import sysconfig; print(sysconfig.get_path('platlib'))";
    let site = cargo::output(environment.command("python -c").arg(query))?;
    let package = Path::new(site.trim_end()).join("sketchmatch");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    copy_sources(&package_directory().join("python/sketchmatch"), &package)?;
    fs::copy(extension, package.join("_native.abi3.so"))?;
    Ok(())
}

fn copy_sources(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        } else if entry.file_name() != "__pycache__" {
            copy_sources(&entry.path(), &to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

//! The libraries' errors as Python exceptions, in the words of the Python API.

use std::io;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

/// An error that `?` makes from any of the libraries', and that Python can raise.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<matching::Error> for Failure {
    fn from(error: matching::Error) -> Self {
        pipeline::Error::from(error).into()
    }
}

impl From<edge_stream::Error> for Failure {
    fn from(error: edge_stream::Error) -> Self {
        pipeline::Error::from(error).into()
    }
}

impl From<pipeline::Error> for Failure {
    fn from(error: pipeline::Error) -> Self {
        use matching::Error::{Allocation, Solver};
        use pipeline::Error::{Machine, Matching, Read, Sketch, SketchFull, Stream, Write};

        let message = with_keywords(&match &error {
            pipeline::Error::VerticesNeeded => "the edges do not fit in memory, and this input \
                cannot be read twice to count its vertices; give --vertices N, or an input that can"
                .into(),
            pipeline::Error::Unweighted(setting) => {
                format!("{setting} cannot be used with weights, since a sketch keeps none")
            }
            other => other.to_string(),
        });
        Self(match error {
            Read { cause, .. }
            | Write { cause, .. }
            | Stream(edge_stream::Error::Io { cause, .. }) => os_error(&cause, message),
            SketchFull
            | Machine { .. }
            | Matching(Allocation { .. } | Solver(_))
            | Sketch { cause: Allocation { .. }, .. } => PyMemoryError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

/// Both branches give the fitting subclass, such as `FileNotFoundError`.
fn os_error(cause: &io::Error, message: String) -> PyErr {
    match cause.raw_os_error() {
        Some(code) if cfg!(unix) => {
            PyOSError::new_err((code, message.replace(&format!(" (os error {code})"), "")))
        }
        _ => io::Error::new(cause.kind(), message).into(),
    }
}

/// Rewrites the command line's flags in a message as keyword arguments.
pub fn with_keywords(message: &str) -> String {
    let mut words = message.split(' ').peekable();
    let mut rewritten = Vec::new();
    while let Some(word) = words.next() {
        let (flag, end) = split_punctuation(word);
        let keyword = match flag {
            "--weighted" | "--weight-column" => "weight".into(),
            _ => flag.trim_start_matches('-').replace('-', "_"),
        };
        rewritten.push(match flag {
            "--no-header" => format!("header=False{end}"),
            "--bipartite" | "--header" | "--insert-only" | "--largest" | "--minimize"
            | "--weighted" => format!("{keyword}=True{end}"),
            "--alpha" | "--columns" | "--encoding" | "--engine" | "--format" | "--max-matching"
            | "--max-multiplicity" | "--memory" | "--sign-column" | "--vertices"
            | "--weight-column" | "--weight-decimals" => {
                let is_named = matches!(flag, "--format" | "--sign-column" | "--weight-column");
                let is_value = |next: &&str| {
                    let is_number = next.starts_with(|c: char| c == 'N' || c.is_ascii_digit());
                    let is_prose = matches!(*next, "and" | "if" | "or" | "to");
                    end.is_empty() && (is_named && !is_prose || is_number)
                };
                match words.next_if(is_value).map(split_punctuation) {
                    Some((value, end)) if value == "N" || value.parse::<u64>().is_ok() => {
                        format!("{keyword}={value}{end}")
                    }
                    Some((value, end)) => format!("{keyword}=\"{value}\"{end}"),
                    None => format!("`{keyword}`{end}"),
                }
            }
            _ => word.into(),
        });
    }
    rewritten.join(" ")
}

fn split_punctuation(word: &str) -> (&str, &str) {
    word.split_at(word.trim_end_matches([',', ';', '.', ')']).len())
}

//! Reading a whole input into something that a test can compare.

use std::collections::BTreeMap;
use std::io::Cursor;

use edge_stream::{EdgeStream, Error, Format, ReadOptions, Side, Source};
use proptest::test_runner::{Config, RngSeed};
use sketch_primitives::Update;

pub fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::reader(name, Cursor::new(bytes.as_ref().to_vec()))
}

pub fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

pub fn with_format(format: Format) -> ReadOptions {
    options(|options| options.format = Some(format))
}

pub fn with_limit(vertices: u32) -> ReadOptions {
    options(|options| options.vertex_limit = Some(vertices))
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

/// Reads a pass, checking what every batch promises.
pub fn drain(stream: &mut EdgeStream) -> Result<Vec<Update>, Error> {
    let (mut updates, mut batch) = (Vec::new(), Vec::new());
    while stream.next_batch(&mut batch)? {
        let bound = stream.id_bound();
        assert!(batch.iter().all(|update| update.u != update.v && update.u.max(update.v) < bound));
        updates.extend_from_slice(&batch);
    }
    Ok(updates)
}

#[derive(Debug)]
pub struct Graph {
    pub stream: EdgeStream,
    pub updates: Vec<Update>,
}

impl Graph {
    pub fn of(mut stream: EdgeStream) -> Result<Self, Error> {
        drain(&mut stream).map(|updates| Self { stream, updates })
    }

    pub fn format(&self) -> Format {
        self.stream.inputs()[0].format
    }

    /// A vertex's name, with a prime if it is on the right side.
    pub fn name(&self, id: u32) -> String {
        let labels = self.stream.labels();
        let prime = if labels.side(id) == Some(Side::Right) { "'" } else { "" };
        format!("{}{prime}", labels.name(id).unwrap())
    }

    /// The updates in order, such as `+1~2 -2~3`.
    pub fn listed(&self) -> String {
        let show = |update: &Update| {
            let sign = if update.delta < 0 { "-" } else { "+" };
            let signs = sign.repeat(update.delta.unsigned_abs() as usize);
            format!("{signs}{}~{}", self.name(update.u), self.name(update.v))
        };
        self.updates.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    /// The pairs with a positive count, in order of their names, such as `1~2 2~3`.
    pub fn edges(&self) -> String {
        let mut counts = BTreeMap::new();
        for update in &self.updates {
            let mut names = [self.name(update.u), self.name(update.v)];
            names.sort();
            *counts.entry(names.join("~")).or_insert(0) += update.delta;
        }
        counts.retain(|_, count| *count > 0);
        counts.into_keys().collect::<Vec<_>>().join(" ")
    }

    pub fn notes(&self) -> String {
        self.stream.notes().iter().map(|note| format!("{note}\n")).collect()
    }

    pub fn warnings(&self) -> String {
        let warnings = self.stream.notes().iter().filter(|note| note.is_warning());
        warnings.map(|note| format!("{note}\n")).collect()
    }

    pub fn has_warning(&self) -> bool {
        self.stream.notes().iter().any(|note| note.is_warning())
    }
}

pub fn try_read(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Graph, Error> {
    Graph::of(EdgeStream::open([source(name, bytes)], options)?)
}

#[track_caller]
pub fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Graph {
    try_read("input", bytes, options).unwrap()
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Graph {
    read_with(bytes, &ReadOptions::default())
}

/// Checks that each input gives the updates beside it, and reports every one that does not.
#[track_caller]
pub fn assert_reads(name: &str, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(text, expected)| {
        let outcome = try_read(name, text, &ReadOptions::default());
        let found = outcome.map_or_else(|error| error.to_string(), |graph| graph.listed());
        (found != *expected).then(|| format!("{text:?} gives {found}, not {expected}\n"))
    });
    let report: String = wrong.collect();
    assert!(report.is_empty(), "{report}");
}

/// Checks that reading fails with a message that has all of `parts`.
#[track_caller]
pub fn assert_fails(bytes: impl AsRef<[u8]>, options: &ReadOptions, parts: &[&str]) -> Error {
    let shown =
        String::from_utf8_lossy(&bytes.as_ref()[..bytes.as_ref().len().min(80)]).into_owned();
    let Err(error) = try_read("input", bytes, options) else { panic!("{shown:?} was read") };
    assert!(parts.iter().all(|part| error.to_string().contains(part)), "{shown:?}: {error}");
    error
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, parts: &[&str]) -> Error {
    assert_fails(bytes, &ReadOptions::default(), parts)
}

pub fn binary(vertex_count: u32, records: &[(u8, u32, u32)]) -> Vec<u8> {
    let mut bytes = vertex_count.to_le_bytes().to_vec();
    bytes.extend((records.len() as u64).to_le_bytes());
    for (kind, u, v) in records {
        bytes.push(*kind);
        bytes.extend(u.to_le_bytes());
        bytes.extend(v.to_le_bytes());
    }
    bytes
}

/// Lines among the vertices 1 to 1000, enough to fill the sample and several blocks.
pub fn long_list() -> String {
    (0..LONG_LINES).map(|i| format!("{} {}\n", 1 + i % 500, 501 + i / 7 % 500)).collect()
}

pub const LONG_LINES: usize = 150_000;

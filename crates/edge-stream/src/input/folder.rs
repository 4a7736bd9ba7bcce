//! The parts of one table in a folder, as Spark and Hive write them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Error;
use crate::error::excerpt;

/// Deeper than any partitioning, so only a loop of links gets there.
const MOST_DEPTH: usize = 32;

/// A file, and the columns that the folders above it state as `key=value`.
pub(super) struct Part {
    pub path: PathBuf,
    pub partition: Vec<(String, String)>,
}

/// The parts in `folder`, in order of their paths.
pub(super) fn parts(name: &str, folder: &Path) -> Result<Vec<Part>, Error> {
    let mut parts = Vec::new();
    visit(name, folder, &[], MOST_DEPTH, &mut parts)?;
    let Some(first) = parts.first() else {
        let cause = io::Error::new(io::ErrorKind::IsADirectory, "it is a directory with no parts");
        return Err(Error::io(name, cause));
    };
    if let Some(other) = parts.iter().find(|part| family(&part.path) != family(&first.path)) {
        let [first, other] = [first, other].map(|part| {
            excerpt(part.path.strip_prefix(folder).unwrap_or(&part.path).display().to_string())
        });
        let reason = format!(
            "it is a directory whose files, such as {first} and {other}, are not named like the \
             parts of one table; list the files that you mean"
        );
        return Err(Error::Ambiguous { input: name.into(), reason });
    }
    Ok(parts)
}

/// What the names of one table's parts share: the extension, and the words without a number.
fn family(path: &Path) -> (Vec<String>, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.split('.').next().unwrap_or_default();
    let is_word =
        |word: &&str| !word.bytes().all(|byte| byte.is_ascii_hexdigit()) && *word != "copy";
    let words = stem.split(|c: char| !c.is_alphabetic()).filter(is_word);
    // `split` counts in letters: `xaa`, `part_ab`.
    let words = words.filter(|word| word.len() > 3).map(String::from).collect();
    (words, path.extension().unwrap_or_default().to_string_lossy().into())
}

fn visit(
    name: &str,
    folder: &Path,
    partition: &[(String, String)],
    depth: usize,
    parts: &mut Vec<Part>,
) -> Result<(), Error> {
    let failed = |cause| Error::io(&folder.display().to_string(), cause);
    let depth =
        depth.checked_sub(1).ok_or_else(|| failed(io::Error::other("it nests too deep")))?;
    let paths = fs::read_dir(folder).map_err(failed)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>().map_err(failed)?;
    paths.sort();
    for path in paths {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let refuse = |kind, advice| Err(Error::Unsupported { input: name.into(), kind, advice });
        let column = file.split_once('=').filter(|_| path.is_dir());
        if matches!(&*file, "_delta_log" | ".hoodie") || file.ends_with(".metadata.json") {
            let kind = "a Delta Lake, Hudi or Iceberg table, whose files hold deleted rows too";
            return refuse(kind, "export its rows, or its change feed, as Parquet");
        } else if file == "_temporary" {
            return refuse(
                "the output of a job that has not finished",
                "wait, or run the job again",
            );
        } else if file.starts_with('.') || file.starts_with('_') && column.is_none() {
            continue;
        } else if path.is_dir() {
            let mut partition = partition.to_vec();
            partition.extend(column.map(|(key, value)| (unescaped(key), unescaped(value))));
            visit(name, &path, &partition, depth, parts)?;
        } else {
            parts.push(Part { path, partition: partition.to_vec() });
        }
    }
    Ok(())
}

/// Hive writes `%2B` for `+`, and a word of its own for a null.
fn unescaped(text: &str) -> String {
    if text == "__HIVE_DEFAULT_PARTITION__" {
        return String::new();
    }
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend(b"%".iter().copied().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

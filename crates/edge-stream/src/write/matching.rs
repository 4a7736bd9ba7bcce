//! A matching in the input's own names.

use std::io::{self, BufWriter, Write};
use std::iter;
use std::path::Path;

use crate::table::is_null_word;
use crate::{Labels, Name, Side};

pub(crate) const CSV_HEADER: &str = "source,target";
/// The pairs whose names are fetched together.
const GROUP: usize = 64;

/// How a matching is written. [`read_matching`](crate::read_matching) reads each back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchingStyle {
    /// A pair a line, with a blank between. A name is quoted only if it could be misread.
    #[default]
    Plain,
    /// CSV under the header `source,target`. A name that a spreadsheet would run as a formula
    /// gets a leading apostrophe.
    Csv,
    /// Parquet with the columns `source` and `target`: integers if all names are, or else text.
    /// Writing it fails without the `parquet` feature.
    Parquet,
}

impl MatchingStyle {
    /// CSV for a `.csv` file, Parquet for a `.parquet` file, and plain for any other.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension().unwrap_or_default() {
            end if end.eq_ignore_ascii_case("csv") => Self::Csv,
            end if end.eq_ignore_ascii_case("parquet") => Self::Parquet,
            _ => Self::Plain,
        }
    }
}

/// Writes pairs of ids under their names, buffered and flushed. In a bipartite graph the left
/// vertex comes first.
///
/// # Errors
/// If `output` fails, or an id has no name.
pub fn write_matching(
    output: impl Write,
    pairs: impl IntoIterator<Item = (u32, u32)>,
    labels: &Labels,
    style: MatchingStyle,
) -> io::Result<()> {
    write(output, pairs.into_iter().map(|(u, v)| (u, v, "")), false, labels, style)
}

/// As [`write_matching`], with each pair's weight as a third column, named `weight`.
///
/// # Errors
/// If `output` fails, or an id has no name.
pub fn write_weighted_matching<W: AsRef<str>>(
    output: impl Write,
    pairs: impl IntoIterator<Item = (u32, u32, W)>,
    labels: &Labels,
    style: MatchingStyle,
) -> io::Result<()> {
    write(output, pairs.into_iter(), true, labels, style)
}

fn write<W: AsRef<str>>(
    output: impl Write,
    mut pairs: impl Iterator<Item = (u32, u32, W)>,
    is_weighted: bool,
    labels: &Labels,
    style: MatchingStyle,
) -> io::Result<()> {
    let groups = iter::from_fn(|| {
        let group: Vec<_> = pairs.by_ref().take(GROUP).collect();
        labels.prefetch(group.iter().flat_map(|pair| [pair.0, pair.1]));
        (!group.is_empty()).then_some(group)
    });
    let pairs = groups.flatten().map(|(u, v, weight)| match labels.side(u) {
        Some(Side::Right) => ([v, u], weight),
        _ => ([u, v], weight),
    });
    let name = |id| {
        let unnamed =
            || io::Error::new(io::ErrorKind::InvalidInput, format!("id {id} has no name"));
        labels.name(id).ok_or_else(unnamed)
    };
    let mut output = BufWriter::with_capacity(64 << 10, output);
    let separator = match style {
        MatchingStyle::Plain => b" ",
        MatchingStyle::Csv => {
            writeln!(output, "{CSV_HEADER}{}", if is_weighted { ",weight" } else { "" })?;
            b","
        }
        #[cfg(feature = "parquet")]
        MatchingStyle::Parquet => {
            let pairs: Vec<_> = pairs.collect();
            let weights = is_weighted.then(|| pairs.iter().map(|pair| pair.1.as_ref()).collect());
            let name = |row: usize, end: usize| name(pairs[row].0[end]);
            return super::parquet::write(output, pairs.len(), name, weights);
        }
        #[cfg(not(feature = "parquet"))]
        MatchingStyle::Parquet => {
            let reason = "writing Parquet needs the `parquet` feature";
            return Err(io::Error::new(io::ErrorKind::Unsupported, reason));
        }
    };
    for ([u, v], weight) in pairs {
        write_name(&mut output, name(u)?, style)?;
        output.write_all(separator)?;
        write_name(&mut output, name(v)?, style)?;
        if is_weighted {
            output.write_all(separator)?;
            output.write_all(weight.as_ref().as_bytes())?;
        }
        output.write_all(b"\n")?;
    }
    output.flush()
}

#[inline]
fn write_name(output: &mut impl Write, name: Name<'_>, style: MatchingStyle) -> io::Result<()> {
    match name {
        Name::Number(number) => output.write_all(itoa::Buffer::new().format(number).as_bytes()),
        Name::Text(text) => write_text(output, &text, style),
    }
}

fn write_text(output: &mut impl Write, name: &str, style: MatchingStyle) -> io::Result<()> {
    // Most names are one word, which a glance at its bytes shows.
    let is_word =
        name.bytes().fold(true, |all, byte| all & (byte.is_ascii_alphanumeric() | (byte == b'_')));
    let is_special = |c: char| c.is_control() || matches!(c, '"' | ',' | ';' | '|' | '\u{feff}');
    let is_guarded = style == MatchingStyle::Csv && looks_like_formula(name);
    let needs_quotes = !is_word && name.contains(is_special)
        || name.starts_with(['#', '%'])
        || is_null_word(name.as_bytes())
        || match style {
            MatchingStyle::Csv => is_guarded || name.trim() != name,
            _ => {
                !is_word && name.contains(char::is_whitespace)
                    || matches!(name, "+" | "-")
                    || name.eq_ignore_ascii_case("source")
                    // These would make the file look like bzip2 or a sketch.
                    || ["BZh", "SKMATCH"].iter().any(|magic| name.starts_with(magic))
            }
        };
    if needs_quotes {
        let guard = if is_guarded { "'" } else { "" };
        write!(output, "\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        output.write_all(name.as_bytes())
    }
}

/// Apostrophes before the formula are looked through, so that a name with its own gets one more
/// and stays distinct.
fn looks_like_formula(name: &str) -> bool {
    let is_negative_integer = name
        .strip_prefix('-')
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()));
    let start = name.trim_start_matches(['\'', ' ']);
    !is_negative_integer && start.starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Removes the apostrophe that keeps a name from being a formula.
pub(crate) fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| looks_like_formula(name)).unwrap_or(cell)
}

//! Side inputs: matchings and vertex lists.

use crate::detect::{self, Grid, Mark, Sample};
use crate::input::{Buffer, Content, Opener, SAMPLE_BYTES};
use crate::parse::{Field, Separator, Syntax, UNCLOSED_QUOTE, Unsplit, whole_lines};
use crate::table::{Batches, Cell};
use crate::weight::Decimal;
use crate::write::{CSV_HEADER, unguard};
use crate::{Error, Labels, Place, ReadOptions, Side, Source, limits};

/// Reads the pairs of a matching, as [`for_each_pair`] does.
///
/// # Errors
/// If the source is unreadable, or a row is not two names and perhaps a weight.
pub fn read_matching(source: Source) -> Result<Vec<(String, String)>, Error> {
    let mut pairs = Vec::new();
    for_each_pair(source, |u, v, _| {
        pairs.push((u.into(), v.into()));
        Ok(())
    })?;
    Ok(pairs)
}

/// Hands `visit` each pair of a matching, and its weight if it has one. It reads what
/// [`write_matching`](crate::write_matching) wrote in any style, or any list of pairs. In a
/// bipartite graph each pair is left, then right.
///
/// # Errors
/// If the source is unreadable, or a row is not two names and perhaps a weight. An error of
/// `visit` comes back as [`Error::Malformed`], with the row's place.
pub fn for_each_pair(
    source: Source,
    mut visit: impl FnMut(&str, &str, Option<&str>) -> Result<(), String>,
) -> Result<(), Error> {
    let mut visit = |cells: &[Cell<'_>], is_guarded: bool| {
        let (u, v, weight) = match cells {
            [u, v] => (u, v, None),
            [u, v, weight] if Decimal::parse(&weight.bytes(), b'.').is_some() => {
                (u, v, Some(weight.bytes()))
            }
            [_] => return Err("the second vertex of the pair is missing".into()),
            _ => {
                let count = cells.len();
                return Err(format!(
                    "expected a pair of vertices and perhaps a weight, found {count} fields"
                ));
            }
        };
        let (u, v) = (u.name(&mut false)?, v.name(&mut false)?);
        let [u, v] = [&*u, &*v].map(|name| if is_guarded { unguard(name) } else { name });
        visit(u, v, weight.as_deref().and_then(|text| str::from_utf8(text).ok()))
    };
    for mut opener in Opener::all(source)? {
        let batches = match open(&mut opener)? {
            Content::Table(table) => Batches::new(opener.name(), table),
            Content::Bytes(mut buffer) => {
                if !detect::is_parquet(&mut buffer, &ReadOptions::default())? {
                    let (separator, start) =
                        detect::with_text_sample(&mut buffer, None, matching_layout)?;
                    for_each_row(&mut buffer, Syntax::of(separator), start, |cells| {
                        visit(cells, matches!(separator, Separator::Byte(_)))
                    })?;
                    continue;
                }
                detect::open_parquet(buffer, &[])?.0
            }
        };
        for_each_typed_row(batches, |cells| visit(cells, false))?;
    }
    Ok(())
}

/// Reads a [fixed vertex list](Labels::from_names) with one name a line. Blank lines and comments
/// are skipped, so a name that starts with `#` or `%` needs quotes. Under `options.bipartite` a
/// name may be repeated, as when the lists of the two sides are joined.
///
/// # Errors
/// If the source is unreadable, a name is repeated, or the names exceed `options.name_memory`.
pub fn read_vertex_list(source: Source, options: &ReadOptions) -> Result<Labels, Error> {
    let mut labels = Labels::from_names::<&str>([])?;
    extend_list(&mut labels, source, Side::Left, options)?;
    Ok(labels)
}

/// Reads a vertex list for each side of a bipartite graph, as [`Labels::from_sides`] takes them.
///
/// # Errors
/// As for [`read_vertex_list`].
pub fn read_vertex_lists(
    left: Source,
    right: Source,
    options: &ReadOptions,
) -> Result<Labels, Error> {
    let mut labels = Labels::from_sides::<&str>([], [])?;
    extend_list(&mut labels, left, Side::Left, options)?;
    extend_list(&mut labels, right, Side::Right, options)?;
    Ok(labels)
}

fn extend_list(
    labels: &mut Labels,
    source: Source,
    side: Side,
    options: &ReadOptions,
) -> Result<(), Error> {
    let allows_repeats = options.bipartite && !labels.is_bipartite();
    let mut push = |cells: &[Cell<'_>]| {
        let name = cells[0].name(&mut false)?;
        let is_listed = |id| labels.name(id).is_some_and(|listed| listed.to_string() == name);
        if !(allows_repeats && labels.id(&name, side).is_some_and(is_listed)) {
            labels.push_listed(&name, side)?;
        }
        match options.name_memory {
            Some(limit) if labels.memory_bytes() > limit => Err(format!(
                "the names need more than the {limit} bytes set aside for them; \
                 give a larger --memory"
            )),
            _ => Ok(()),
        }
    };
    for mut opener in Opener::all(source)? {
        match open(&mut opener)? {
            Content::Table(table) => {
                for_each_typed_row(Batches::new(opener.name(), table), &mut push)?
            }
            Content::Bytes(mut buffer) => {
                detect::with_text_sample(&mut buffer, options.encoding.as_deref(), |_| Ok(()))?;
                // Text holds no zero byte, so each line is one field.
                for_each_row(&mut buffer, Syntax::of(Separator::Byte(0)), Mark::START, &mut push)?;
            }
        }
    }
    Ok(())
}

fn open(opener: &mut Opener) -> Result<Content, Error> {
    let (mut content, _) = opener.open()?;
    if let Content::Bytes(buffer) = &mut content {
        buffer.unzip()?;
        buffer.decompress()?;
    }
    Ok(content)
}

fn for_each_typed_row(
    mut batches: Batches,
    mut visit: impl FnMut(&[Cell<'_>]) -> Result<(), String>,
) -> Result<(), Error> {
    let (name, mut number) = (batches.name.clone(), 0);
    loop {
        let (arrays, rows, is_last) = batches.peek(u32::MAX as usize / 2)?;
        for row in rows.clone() {
            number += 1;
            let cells: Vec<_> = arrays.iter().map(|array| array.cell(row)).collect();
            visit(&cells).map_err(|reason| Error::Malformed {
                place: Place::at_row(&name, number),
                reason,
            })?;
        }
        if is_last {
            return Ok(());
        }
        batches.consume(rows.len());
    }
}

/// The separator and the first pair. A plain list gets no guesses: its first pair may be anything.
fn matching_layout(sample: Sample<'_>) -> Result<(Separator, Mark), Error> {
    let first = sample.first_content(Mark::START);
    let is_header =
        |text: &[u8]| matches!(text.strip_prefix(CSV_HEADER.as_bytes()), Some(b"" | b",weight"));
    if let Some(line) = first.filter(|line| is_header(line.text)) {
        return Ok((Separator::Byte(b','), line.next));
    }
    if first.is_some_and(|line| line.text == b"{" || line.text.starts_with(b"{\"")) {
        let advice = "give the pairs one to a line, as `run` prints them without --json";
        return Err(Error::Unsupported { input: sample.name.into(), kind: "JSON", advice });
    }
    let (separator, top) = detect::choose_separator(sample, false);
    let grid = Grid::new(sample, top, Syntax::of(separator));
    let first_pair = match (separator, grid.row(0)) {
        (Separator::Byte(_), _) => detect::layout(&grid, true, &ReadOptions::default()).first_edge,
        (_, Some(row)) => usize::from(
            !row.fields[0].is_quoted
                && row.cell(0).eq_ignore_ascii_case(b"source")
                && row.cell(1).eq_ignore_ascii_case(b"target"),
        ),
        (_, None) => 0,
    };
    Ok((separator, grid.mark(first_pair)))
}

/// Hands `visit` every row from `start` on that has a field.
fn for_each_row(
    buffer: &mut Buffer,
    syntax: Syntax,
    start: Mark,
    mut visit: impl FnMut(&[Cell<'_>]) -> Result<(), String>,
) -> Result<(), Error> {
    let name = buffer.name.clone();
    buffer.consume(start.offset);
    let (mut line, mut length) = (start.line, SAMPLE_BYTES);
    let mut fields = Vec::new();
    loop {
        let (block, is_last) = buffer.peek(length)?;
        let text = if is_last { block } else { &block[..whole_lines(block)] };
        let (mut offset, mut cells) = (0, Vec::new());
        while offset < text.len() {
            let end = match syntax.split(text, offset, &mut fields) {
                Ok(end) => end,
                Err(Unsplit::Unfinished) if !is_last => break,
                Err(_) => return Err(Error::at_line(&name, line, UNCLOSED_QUOTE)),
            };
            if !fields.is_empty() {
                cells.clear();
                cells.extend(fields.iter().map(|field: &Field| field.cell(text)));
                visit(&cells).map_err(|reason| Error::at_line(&name, line, reason))?;
            }
            (offset, line) = (end.next, line + u64::from(end.lines));
        }
        match offset {
            _ if is_last => return Ok(()),
            0 if length >= limits::LINE_BYTES => {
                return Err(Error::at_line(&name, line, detect::line_too_long()));
            }
            0 => length *= 2,
            _ => buffer.consume(offset),
        }
    }
}

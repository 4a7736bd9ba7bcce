//! Formats that name themselves in a header: Matrix Market, KONECT, DIMACS and PACE.

use super::foreign::unsupported;
use super::grid::{Grid, Line, Mark, Row, Sample};
use super::plan::{Plan, Promise};
use super::separator::numeric_separator;
use crate::error::excerpt;
use crate::labels::parse_digits;
use crate::parse::{Body, Lead, Separator, Shape};
use crate::roles::{Preview, SignColumn};
use crate::{Error, Format, ReadOptions};

/// The problems whose `p` lines start graph files.
const GRAPH_PROBLEMS: [&str; 17] = [
    "edge", "edges", "col", "clq", "graph", "tw", "td", "sp", "cep", "ds", "vc", "mat", "asn",
    "max", "min", "tww", "ocr",
];
const OTHER_PROBLEMS: [&str; 3] = ["cnf", "wcnf", "hs"];

fn is_among(word: &[u8], words: &[&str]) -> bool {
    words.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether this is a DIMACS comment.
pub(super) fn is_remark(line: &Line<'_>) -> bool {
    line.words().next() == Some(b"c")
}

/// The words after a line's percent signs, in lower case.
fn banner_words(line: Line<'_>) -> Option<Vec<String>> {
    let text = String::from_utf8_lossy(line.text.strip_prefix(b"%")?).to_ascii_lowercase();
    Some(text.trim_start_matches('%').split_whitespace().map(String::from).collect())
}

fn matrix_banner(sample: Sample<'_>) -> Option<Vec<String>> {
    let comments = sample.lines(Mark::START).take_while(Line::is_comment);
    comments.filter_map(banner_words).find(|words| {
        matches!(&words[..], [first, second, ..] if first == "matrixmarket" && second != "file")
    })
}

fn konect_banner(sample: Sample<'_>) -> Option<(Vec<String>, Mark)> {
    let line = sample.lines(Mark::START).next()?;
    let words = banner_words(line).filter(|words| words.len() <= 3)?;
    matches!(words.first()?.as_str(), "sym" | "asym" | "bip").then_some((words, line.next))
}

fn problem_line(sample: Sample<'_>) -> Option<Line<'_>> {
    let is_preamble = |line: &Line<'_>| line.is_comment() || line.text.starts_with(b"c");
    let line = sample.lines(Mark::START).find(|line| !is_preamble(line))?;
    (line.words().next() == Some(b"p")).then_some(line)
}

/// The format that the input's header names.
pub(super) fn announced(sample: Sample<'_>) -> Option<Format> {
    if matrix_banner(sample).is_some() {
        return Some(Format::MatrixMarket);
    }
    if konect_banner(sample).is_some() {
        return Some(Format::Konect);
    }
    let line = problem_line(sample)?;
    let words: Vec<_> = line.words().collect();
    let has_counts = |from: usize| {
        words.len() >= from + 2 && words[from..].iter().all(|word| parse_digits(word).is_some())
    };
    // `p q 1 2` could be an edge with two values, but then its neighbours are not numeric edges.
    let next = sample.lines(line.next).find(|line| !line.is_comment() && !is_remark(line));
    let has_edges = next.is_some_and(|line| {
        line.numbers_after(usize::from(matches!(line.text, [b'e' | b'a', ..]))).is_some()
    });
    let is_known = words.get(1).is_some_and(|problem| {
        is_among(problem, &GRAPH_PROBLEMS) || is_among(problem, &OTHER_PROBLEMS)
    });
    (has_counts(2) && (is_known || has_edges) || has_counts(1) && has_edges)
        .then_some(Format::Dimacs)
}

pub(super) fn matrix_market(sample: Sample<'_>, options: &ReadOptions) -> Result<Plan, Error> {
    let is_bipartite = options.bipartite;
    let banner = matrix_banner(sample).unwrap_or_default();
    let says = |word: &str| banner.iter().any(|found| found == word);
    if says("array") || says("vector") {
        let advice = "write the matrix in coordinate form";
        return Err(unsupported(sample.name, "a dense Matrix Market array or a vector", advice));
    }
    let line = sample.first_content(Mark::START);
    let numbers = line.and_then(|line| line.numbers_after(0));
    let (Some(line), Some(&[rows, columns, entries])) = (line, numbers.as_deref()) else {
        let found = line.map_or("nothing".into(), |line| excerpt(line.text));
        let reason = format!(
            "expected the Matrix Market size line `rows columns entries`, found {found}; \
             if there is none, give --format edgelist"
        );
        return Err(Error::at_line(sample.name, line.map_or(1, |line| line.start.line), reason));
    };
    if is_bipartite && ["symmetric", "skew-symmetric", "hermitian"].into_iter().any(says) {
        return Err(Error::Options(format!(
            "{} stores one triangle of a symmetric matrix, so its rows are not a bipartite \
             graph's edges; drop --bipartite, or write the matrix as `general`",
            sample.name
        )));
    }
    let mut shape = Shape::new(numeric_separator(sample, line.next), Lead::Nothing);
    let is_bipartite = is_bipartite || rows != columns;
    // Some writers count from 0, which does no harm to a square matrix.
    let first = u64::from(is_bipartite);
    shape.ranges = Some([first..=rows, first..=columns]);
    let mut plan = Plan::new(Format::MatrixMarket, Body::Rows(shape), line.next);
    plan.is_bipartite = is_bipartite;
    plan.declare(sample.name, line.start.line, &[rows, columns][..1 + usize::from(is_bipartite)])?;
    plan.promise = Some(Promise::Exact(entries));
    plan.has_values = !says("pattern") && !says("complex");
    Ok(plan)
}

pub(super) fn konect(sample: Sample<'_>, is_bipartite: bool) -> Result<Plan, Error> {
    let (banner, start) = konect_banner(sample).unwrap_or((Vec::new(), Mark::START));
    let says = |word: &str| banner.iter().any(|found| found == word);
    let is_bipartite = is_bipartite || says("bip");
    let mut shape = Shape::new(numeric_separator(sample, start), Lead::Nothing);
    let grid = Grid::new(sample, start, shape.syntax);
    let preview = Preview::new(sample.name, &[], grid.rows_from(0).map(Row::typed), false);
    if says("dynamic") {
        shape.roles.sign = Some(SignColumn { column: 2, is_flag: false });
    } else {
        shape.roles.watch(2, &preview);
    }
    let watched = shape.roles.watched_info(&preview);
    let mut plan = Plan::new(Format::Konect, Body::Rows(shape), start);
    plan.is_bipartite = is_bipartite;
    (plan.watched, plan.has_values) = (watched, !says("dynamic"));
    plan.is_signed_network = banner.iter().any(|word| word.ends_with("signed"));
    let size_line = sample.lines(start).next().filter(Line::is_comment);
    if let Some(line) = size_line
        && let Some(&[edges, left, right]) = line.numbers_after(1).as_deref()
    {
        let counts = if is_bipartite { vec![left, right] } else { vec![left.max(right)] };
        let is_within =
            |number: Option<u64>, count| number.is_some_and(|n| (1..=count).contains(&n));
        // Copies that were renumbered or edited often keep the old size line.
        if grid.rows_from(0).all(|row| {
            is_within(row.number(0), counts[0])
                && is_within(row.number(1), counts[counts.len() - 1])
        }) {
            plan.declare(sample.name, line.start.line, &counts)?;
        }
        plan.promise = Some(Promise::Lines(edges));
    }
    Ok(plan)
}

pub(super) fn dimacs(sample: Sample<'_>) -> Result<Plan, Error> {
    let line = problem_line(sample);
    let words: Vec<_> = line.iter().flat_map(Line::words).skip(1).collect();
    let problem = words.first().copied().filter(|word| parse_digits(word).is_none());
    if problem.is_some_and(|problem| is_among(problem, &OTHER_PROBLEMS)) {
        let advice = "write the graph that you mean as an edge list";
        return Err(unsupported(sample.name, "a DIMACS formula or hypergraph", advice));
    }
    let numbers: Vec<_> = words.iter().filter_map(|word| parse_digits(word)).collect();
    // PACE 2024 has two sides, numbered on from each other, and may list a vertex order first.
    let (line, vertices, edges, listed) = match (line, problem, &numbers[..]) {
        (Some(line), Some(b"ocr"), &[left, right, edges, ref cutwidth @ ..]) => {
            let vertices = left.saturating_add(right);
            (line, vertices, edges, if cutwidth.is_empty() { 0 } else { vertices })
        }
        (Some(line), _, &[vertices, edges, ..]) => (line, vertices, edges, 0),
        _ => {
            let reason = "expected a line such as `p edge VERTICES EDGES` before the edges";
            let number = line.map_or(1, |line| line.start.line);
            return Err(Error::at_line(sample.name, number, reason));
        }
    };
    let mut content = sample.lines(line.next).filter(|line| !is_remark(line));
    let order = content.by_ref().take(usize::try_from(listed).unwrap_or(usize::MAX));
    let start = order.last().map_or(line.next, |line| line.next);
    let has_letters = match content.next() {
        Some(line) => !line.text[0].is_ascii_digit(),
        None => !matches!(problem, Some(b"tw" | b"td")),
    };
    let mut shape = Shape::new(Separator::Blank, Lead::Letter);
    shape.ranges = Some([0..=vertices, 0..=vertices]);
    let format = if has_letters { Format::Dimacs } else { Format::Pace };
    let mut plan = Plan::new(format, Body::Rows(shape), start);
    plan.declare(sample.name, line.start.line, &[vertices])?;
    plan.promise = Some(Promise::Loose(edges));
    // A flow problem's arcs have bounds before their cost.
    plan.has_values = problem != Some(b"min");
    Ok(plan)
}

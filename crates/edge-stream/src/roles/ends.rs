//! Which two columns are the ends.

use super::headings::named_ends;
use super::preview::{Kind, Preview};
use crate::{Error, Note, ReadOptions, WarningKind};

/// What may stand between the two ends, as in `a -> b`.
const ARROWS: [&[u8]; 6] = [b"-", b"--", b"->", b"-->", b"<->", b"=>"];

/// The ends that the options, the header or an arrow state.
pub(super) fn stated(
    preview: &Preview<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Option<[usize; 2]>, Error> {
    if let Some((u, v)) = &options.columns {
        return Ok(Some([preview.find(u)?, preview.find(v)?]));
    }
    if let Some(named) = named_ends(&preview.headings) {
        if let Some([u, v]) = named.rival {
            let doubt = format!("{} and {} could be too", preview.info(u), preview.info(v));
            notes.push(doubt_of(preview, named.ends, &doubt));
        }
        return Ok(Some(named.ends));
    }
    let has_arrows = preview.all(1, |cell| ARROWS.contains(&cell))
        && preview.all(2, |cell| !cell.is_empty())
        && options.sign_column.is_none();
    Ok(has_arrows.then_some([0, 2]))
}

/// The first two columns that could be ends, other than those `taken`.
pub(super) fn infer(
    preview: &Preview<'_>,
    options: &ReadOptions,
    taken: &[usize],
    notes: &mut Vec<Note>,
) -> Result<[usize; 2], Error> {
    let first = first_two(preview, taken);
    if preview.headings.is_empty() {
        return Ok(first);
    }
    let headings = &preview.headings;
    let is_candidate = |&column: &usize| {
        !taken.contains(&column)
            && !headings[column].is_descriptive()
            && (first.contains(&column) || preview.kind(column) != Kind::Value)
    };
    let mut candidates: Vec<_> = (0..headings.len().min(256)).filter(is_candidate).collect();
    let is_vertex = |column: usize| headings[column].is_vertex();
    let is_row_id = |column: usize| {
        headings[column].plain == "id" && preview.distinct(&[column]) == preview.rows.len()
    };
    let mut rival = None;
    if let [id, u, v, ..] = candidates[..]
        && is_row_id(id)
        && preview.kind(u) == preview.kind(v)
        && !headings[u].plain.starts_with("parent")
        && !matches!(headings[u].plain.as_str(), "label" | "name")
    {
        let is_settled = is_vertex(u) && is_vertex(v) || preview.kind(id) != preview.kind(u);
        rival = Some(candidates.remove(0)).filter(|_| !is_settled);
    }
    let ends = match candidates[..] {
        [u, v, ..] => [u, v],
        _ => first,
    };
    if options.format.is_none() && options.sign_column.is_none() {
        refuse_other_tables(preview, ends)?;
    }
    let could_be_end = |&column: &usize| {
        let is_outranked = ends.into_iter().all(is_vertex) && !is_vertex(column);
        let is_weight = options.weighted && column == ends[1] + 1;
        let is_alike = ends.iter().any(|&end| preview.kind(end) == preview.kind(column));
        is_alike && !is_outranked && !is_weight
    };
    // `s,t,x` or `doc,type,n`: a name that mostly describes an edge may still be an end.
    let passed_over = first.into_iter().find(|&column| {
        !ends.contains(&column)
            && column > ends[0]
            && preview.kind(column) == preview.kind(ends[0])
            && !is_vertex(ends[1])
    });
    let odd_end = ends.into_iter().find(|&end| preview.kind(end) == Kind::Value);
    let rival =
        rival.or(passed_over).or_else(|| candidates.iter().skip(2).copied().find(could_be_end));
    let doubt = match (rival, odd_end) {
        _ if preview.rows.is_empty() => None,
        (Some(column), _) => Some(format!("{} could be one too", preview.info(column))),
        (_, Some(end)) => Some(format!("{} holds values that are hardly names", preview.info(end))),
        _ => None,
    };
    notes.extend(doubt.map(|doubt| doubt_of(preview, ends, &doubt)));
    Ok(ends)
}

/// The first two columns after empty margins, an unnamed index, and whatever precedes a sign.
fn first_two(preview: &Preview<'_>, taken: &[usize]) -> [usize; 2] {
    let is_margin = |&column: &usize| match preview.headings.get(column) {
        Some(heading) => heading.raw.is_empty(),
        None => preview.all(column, <[u8]>::is_empty),
    };
    let margin = (0..preview.width().saturating_sub(2)).take_while(is_margin).count();
    let start = super::sign::after_times(preview).filter(|sign| taken.contains(sign));
    let mut free = (start.unwrap_or(margin)..).filter(|column| !taken.contains(column));
    [(); 2].map(|()| free.next().unwrap_or_default())
}

fn refuse_other_tables(preview: &Preview<'_>, ends: [usize; 2]) -> Result<(), Error> {
    let input = preview.input.into();
    let names = ends.map(|end| preview.headings.get(end).map_or("", |heading| &heading.plain));
    let is_value = |name: &&&str| {
        matches!(**name, "weight" | "rating" | "time" | "timestamp" | "date" | "type")
    };
    if let Some(name) = names.iter().find(is_value) {
        let reason = format!(
            "its columns {} name no two ends, and `{name}` is hardly one; give --columns",
            preview.listed()
        );
        Err(Error::Ambiguous { input, reason })
    } else if names == ["id", "label"] {
        let advice = "give the table of edges, or --columns 1,2 if this is it";
        Err(Error::Unsupported { input, kind: "a table of nodes", advice })
    } else {
        Ok(())
    }
}

pub(super) fn doubt_of(preview: &Preview<'_>, [u, v]: [usize; 2], doubt: &str) -> Note {
    let text = format!(
        "read {} and {} as the ends, but {doubt}; give --columns {},{} to confirm them, or name \
         others",
        preview.info(u),
        preview.info(v),
        preview.argument(u),
        preview.argument(v)
    );
    Note::warning(WarningKind::Columns, preview.input, text)
}

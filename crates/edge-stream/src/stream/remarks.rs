//! What a finished input's sightings have to say.

use crate::detect::Plan;
use crate::error::excerpt;
use crate::parse::{Sighting, Tally};
use crate::{Format, Labels, Note, WarningKind};

/// The notes and warnings for an input that has been read to its end.
pub(super) fn closing_notes(input: &str, plan: &Plan, tally: &Tally) -> Vec<Note> {
    let unit = if plan.is_columnar() { "row" } else { "line" };
    let count = |sighting| tally.seen(sighting).map_or(0, |seen| seen.count);
    let rows = |sighting| {
        tally.seen(sighting).map(|seen| match seen.count {
            1 => format!("1 row ({unit} {})", seen.first),
            count => format!("{count} rows (the first is {unit} {})", seen.first),
        })
    };
    let mut notes = Vec::new();
    let mut warn = |kind, text: String| notes.push(Note::warning(kind, input, text));
    if let Some(rows) = rows(Sighting::MissingEnd) {
        let advice = if plan.is_columnar() { "" } else { "; a name such as NA needs quotes" };
        warn(WarningKind::Missing, format!("skipped {rows} with a missing or null end{advice}"));
    }
    if let Some(rows) = rows(Sighting::NullLikeName) {
        let text = format!(
            "read a word such as NA, null or None as a name in {rows}; leave the cell empty if it \
             is missing, and if not, put it in quotes or in a --vertex-list"
        );
        warn(WarningKind::Missing, text);
    }
    if let Some(rows) = rows(Sighting::RowLikeComment) {
        let text = format!("skipped {rows} as comments; a name that starts with `# ` needs quotes");
        warn(WarningKind::Rows, text);
    }
    if let Some(seen) = tally.seen(Sighting::ThirdName) {
        let text = format!(
            "the rows differ in width, as in an adjacency list, and only two names were read from \
             line {}; write an edge to a line, or give --columns 1,2 if the rest are values",
            seen.first
        );
        warn(WarningKind::Rows, text);
    }
    if let Some(rows) = rows(Sighting::Update) {
        let text = format!(
            "left the graph as it was for the updates in {rows}, which lack the old row; if an \
             update can change an end or a weight, write it as a deletion and an insertion"
        );
        warn(WarningKind::Sign, text);
    }
    if count(Sighting::After) > count(Sighting::Before) {
        let text = format!(
            "{} updates have a new row but no old one, and were read as insertions; \
             export the log with its old rows (`-U`)",
            count(Sighting::After) - count(Sighting::Before)
        );
        warn(WarningKind::Sign, text);
    }
    if let Some(seen) = tally.seen(Sighting::IgnoredDeletion)
        && !tally.has(Sighting::IgnoredOther)
    {
        let first = seen.first;
        let text = match &plan.watched {
            Some(column) => format!(
                "{column} was ignored, but it holds signs such as +1 and -1, and would delete at \
                 {unit} {first}; to read it as insertions and deletions, give --sign-column {}, \
                 and if it is no sign, --sign-column none",
                column.index + 1
            ),
            None => format!(
                "{unit} {first} deletes by a key that the first rows lack, and was read as an \
                 insertion; write that key in every row"
            ),
        };
        notes.push(match plan.is_signed_network {
            true => Note::info(input, text),
            false => Note::warning(WarningKind::Sign, input, text),
        });
    }
    if tally.has(Sighting::Recoded) {
        let text = "some names are not UTF-8 and were read as Windows-1252; \
                    if they look wrong, give --encoding";
        notes.push(Note::info(input, text));
    }
    if let count @ 1.. = count(Sighting::RepeatedHeader) {
        notes.push(Note::info(input, format!("skipped {count} repeats of the header row")));
    }
    notes
}

/// A warning if so many updates of a pass were self-loops that the ends are likely two sets.
pub(super) fn loop_warning(input: &str, format: Format, tally: &Tally) -> Option<Note> {
    let (loops, updates) = (tally.self_loops, tally.updates);
    // A matrix's diagonal is often most of it.
    let is_most = 2 * loops >= updates && loops > 1 && format != Format::MatrixMarket;
    (loops > 0 && loops == updates || is_most).then(|| {
        let text = format!(
            "skipped {loops} of the {updates} updates as self-loops; \
             if the two ends are separate vertex sets, give --bipartite"
        );
        Note::warning(WarningKind::Sides, input, text)
    })
}

/// A warning if one number seems to be written in two ways that were taken for two vertices.
pub(super) fn twin_warning(input: &str, labels: &Labels) -> Option<Note> {
    let (name, number) = labels.number_twins()?;
    let text = format!(
        "read {} as another vertex than {number}; write all numbers as plain digits, or give a \
         --vertex-list if they are two",
        excerpt(name)
    );
    Some(Note::warning(WarningKind::Names, input, text))
}

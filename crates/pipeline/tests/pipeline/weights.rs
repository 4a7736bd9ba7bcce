//! Weighted runs and their proofs, against brute force.

use std::collections::BTreeMap;
use std::fmt::Write;

use edge_stream::Source;
use pipeline::{Certificate, Claim, Objection, Objective, Options, PassLimit, Report};
use proptest::prelude::*;

use crate::{config, file_of, go_on, pipe};

const VERTICES: usize = 9;

/// Ends, a weight, and whether the update inserts.
type Row = (usize, usize, i64, bool);

fn any_row() -> impl Strategy<Value = Row> {
    (0..VERTICES, 0..VERTICES, -3..6i64, prop::bool::weighted(0.85))
}

fn any_objective() -> impl Strategy<Value = Objective> {
    prop::sample::select(&[Objective::Heaviest, Objective::Largest, Objective::Cheapest][..])
}

fn text_of(rows: &[Row]) -> String {
    rows.iter().fold("op,source,target,weight\n".into(), |mut text, &(u, v, weight, inserts)| {
        writeln!(text, "{},v{u},v{v},{weight}", if inserts { "insert" } else { "delete" }).unwrap();
        text
    })
}

/// What a matching is worth: more is better.
fn score(objective: Objective, size: usize, weight: i64) -> (usize, i64) {
    match objective {
        Objective::Largest => (size, weight),
        Objective::Cheapest => (size, -weight),
        _ => (0, weight),
    }
}

fn best_score(rows: &[Row], objective: Objective) -> (usize, i64) {
    let mut counts = BTreeMap::new();
    for &(u, v, weight, inserts) in rows.iter().filter(|row| row.0 != row.1) {
        *counts.entry((1usize << u | 1 << v, weight)).or_insert(0) += if inserts { 1 } else { -1 };
    }
    // The best score within each set of vertices.
    let mut best = vec![(0, 0); 1 << VERTICES];
    for set in 0..best.len() {
        for (&(ends, weight), _) in counts.iter().filter(|&(_, &count)| count > 0) {
            if set & ends == ends {
                let (rest, own) = (best[set ^ ends], score(objective, 1, weight));
                best[set] = best[set].max((rest.0 + own.0, rest.1 + own.1));
            }
        }
    }
    best[best.len() - 1]
}

fn options(objective: Objective) -> Options {
    let mut options = Options::default();
    options.objective = Some(objective);
    options
}

fn objection(rows: &[Row], report: &Report, states_weights: bool) -> Option<Objection> {
    let mut proof = Vec::new();
    assert!(report.write_certificate(&mut proof).unwrap());
    let certificate = Certificate::from_json(&proof).unwrap();
    let pairs: Vec<_> = report.pairs().map(|(u, v)| (u.to_string(), v.to_string())).collect();
    let weights: Vec<_> = report.written_weights().map(String::from).collect();
    let claim = Claim::weighted(&pairs, if states_weights { &weights } else { &[] });
    let (stream, options) = (pipe(text_of(rows)), Options::default());
    let verdict = pipeline::verify_claim(stream, &options, &claim, Some(&certificate), &mut go_on);
    verdict.unwrap().objection
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_run_is_best_and_its_proof_holds_only_while_it_is(
        mut rows in prop::collection::vec(any_row(), 0..30),
        later in prop::collection::vec(any_row(), 4),
        objective in any_objective(),
        states_weights: bool,
    ) {
        let file = file_of(&text_of(&rows));
        let (sources, options) = (vec![Source::path(file.path())], options(objective));
        let report = pipeline::run(sources, &options, PassLimit::UntilExact, &mut go_on).unwrap();
        let weight = report.weights().unwrap().total.as_integer().unwrap() as i64;
        let found = score(objective, report.pairs().len(), weight);
        prop_assert_eq!(found, best_score(&rows, objective));
        prop_assert_eq!(objection(&rows, &report, states_weights), None);

        for row in later {
            rows.push(row);
            if found != best_score(&rows, objective) {
                prop_assert!(objection(&rows, &report, states_weights).is_some());
            }
        }
    }
}

use std::collections::BTreeMap;
use std::fmt::Write;

use edge_stream::{ReadOptions, Source};
use matching::Engine;
use pipeline::{Certificate, Objection, Options, Output, PassLimit, Size};
use proptest::prelude::*;
use serde_json::json;
use tempfile::NamedTempFile;

use crate::{config, file_of, go_on, pipe};

/// Ends, and whether the update inserts.
type Updates = Vec<(usize, usize, bool)>;

fn any_updates(vertices: usize, most: usize) -> impl Strategy<Value = Updates> {
    prop::collection::vec((0..vertices, 0..vertices, prop::bool::weighted(0.6)), 0..most)
}

fn text_of(updates: &Updates) -> String {
    updates.iter().fold(String::new(), |mut text, &(u, v, inserts)| {
        writeln!(text, "{} {u} {v}", if inserts { '+' } else { '-' }).unwrap();
        text
    })
}

fn edges_of(updates: &Updates) -> Vec<(usize, usize)> {
    let mut counts = BTreeMap::new();
    for &(u, v, inserts) in updates {
        *counts.entry((u.min(v), u.max(v))).or_insert(0) += if inserts { 1 } else { -1 };
    }
    counts
        .into_iter()
        .filter(|&((u, v), count)| u != v && count > 0)
        .map(|(edge, _)| edge)
        .collect()
}

fn objection(
    updates: &Updates,
    pairs: &[(String, String)],
    file: &NamedTempFile,
) -> Option<Objection> {
    let (certificate, options) = (Certificate::load(file).unwrap(), ReadOptions::default());
    let verdict =
        pipeline::verify(pipe(text_of(updates)), &options, pairs, Some(&certificate), &mut go_on);
    verdict.unwrap().objection
}

proptest! {
    #![proptest_config(config(300))]

    /// A vertex's place is the barrier (0), one of two parts, or unlisted (3).
    #[test]
    fn a_verdict_follows_the_definition(
        updates in any_updates(6, 12),
        places in prop::array::uniform6(prop_oneof![1 => 0..4, 1 => Just(3)]),
    ) {
        let members = |place| (0..6).filter(|&v| places[v] == place).map(|v| v.to_string()).collect();
        let [barrier, first, second]: [Vec<String>; 3] = [0, 1, 2].map(members);
        let file = NamedTempFile::new().unwrap();
        let certificate = json!({
            "format": "sketchmatch-certificate", "version": 1,
            "barrier": barrier, "parts": [first, second],
        });
        std::fs::write(&file, certificate.to_string()).unwrap();

        let (edges, mut is_free, mut pairs) = (edges_of(&updates), [true; 6], Vec::new());
        for &(u, v) in &edges {
            if is_free[u] && is_free[v] {
                (is_free[u], is_free[v]) = (false, false);
                pairs.push((u.to_string(), v.to_string()));
            }
        }
        let is_tight = pairs.len() == barrier.len() + first.len() / 2 + second.len() / 2;
        let holds = edges.iter().map(|&(u, v)| (places[u], places[v])).all(|(a, b)| {
            a == 0 || b == 0 || a == b && a != 3
        });
        match objection(&updates, &pairs, &file) {
            None => prop_assert!(is_tight && holds),
            Some(Objection::NotTight { .. }) => prop_assert!(!is_tight),
            Some(Objection::Uncovered(Some(_))) => prop_assert!(!holds),
            Some(other) => prop_assert!(false, "{other}"),
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn an_exact_run_gives_a_proof_that_verifies(updates in any_updates(40, 150), is_tuned: bool) {
        let (stream, proof) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        std::fs::write(&stream, text_of(&updates)).unwrap();
        let mut options = Options::default();
        if is_tuned {
            (options.engine, options.size) = (Engine::Tuned, Size::Alpha(10.0));
        }
        let sources = vec![Source::path(stream.path())];
        let report = pipeline::run(sources, &options, PassLimit::UntilExact, &mut go_on).unwrap();
        prop_assert!(report.save_certificate(&Output::new(proof.path()).unwrap()).unwrap());

        let mut pairs: Vec<_> = report.pairs().map(|(u, v)| (u.to_string(), v.to_string())).collect();
        prop_assert_eq!(objection(&updates, &pairs, &proof), None);
        if pairs.pop().is_some() {
            prop_assert!(objection(&updates, &pairs, &proof).is_some());
        }
    }
}

#[test]
fn a_file_is_read_again_if_more_is_over_deleted_than_a_small_table_peels() {
    let mut text = String::new();
    let pairs: Vec<_> =
        (0..20_000).map(|i| ((2 * i).to_string(), (2 * i + 1).to_string())).collect();
    pairs.iter().for_each(|(u, v)| writeln!(text, "+ {u} {v}").unwrap());
    (0..60_000).for_each(|i| writeln!(text, "- {} {}", i / 2, i / 2 + 2 + i % 2).unwrap());
    let parts: Vec<_> = pairs.iter().map(|(u, v)| [u, v]).collect();
    let certificate = serde_json::from_value(json!({ "barrier": [], "parts": parts })).unwrap();
    let file = file_of(&text);
    for sources in [vec![Source::path(file.path())], pipe(text)] {
        let options = ReadOptions::default();
        let verdict = pipeline::verify(sources, &options, &pairs, Some(&certificate), &mut go_on);
        assert_eq!(verdict.unwrap().objection, None);
    }
}

//! No bytes prove a matching best when it is not.

#![no_main]

use std::ops::ControlFlow;

use libfuzzer_sys::fuzz_target;
use pipeline::{Certificate, Objective, Options, PassLimit};
use sketchmatch_fuzz::{source, start};

/// Three perfect matchings of different weights, a triangle, and a star.
const GRAPH: &str = "source,target,weight\n\
    a,b,9\nc,d,9\na,c,5\nb,d,5\na,d,1\nb,c,1\n1,2,4\n2,3,4\n3,1,4\nhub,x,2.5\nhub,y,2.5\n";

/// The best matchings, and two that are not.
const HEAVIEST: &[&str] = &["a b", "c d", "1 2", "hub x"];
const CHEAPEST: &[&str] = &["a d", "b c", "1 2", "hub x"];
const MIDDLING: &[&str] = &["a c", "b d", "1 2", "hub x"];
const SMALL: &[&str] = &["a b", "c d", "1 2"];

fn options(is_bipartite: bool) -> Options {
    let mut options = Options::default();
    options.read.bipartite = is_bipartite;
    options
}

fn is_accepted(matching: &[&str], certificate: &Certificate, is_bipartite: bool) -> bool {
    let pairs = matching.iter().filter_map(|pair| pair.split_once(' '));
    let pairs: Vec<_> = pairs.map(|(u, v)| (u.into(), v.into())).collect();
    let (sources, read) = (vec![source("graph.csv", GRAPH)], options(is_bipartite).read);
    let observer = &mut |_: pipeline::Event<'_>| ControlFlow::Continue(());
    let verdict = pipeline::verify(sources, &read, &pairs, Some(certificate), observer);
    verdict.is_ok_and(|verdict| verdict.objection.map(|it| it.to_string()).is_none())
}

fn seeds() -> Vec<Vec<u8>> {
    let mut graph = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::io::Write::write_all(&mut graph, GRAPH.as_bytes()).unwrap();
    let objectives = [Objective::Heaviest, Objective::Largest, Objective::Cheapest];
    let mut files = Vec::new();
    for objective in objectives.map(Some).into_iter().chain([None]) {
        for is_bipartite in [false, true] {
            let (mut options, mut file) = (options(is_bipartite), Vec::new());
            options.objective = objective;
            let sources = vec![edge_stream::Source::path(graph.path())];
            let observer = &mut |_: pipeline::Event<'_>| ControlFlow::Continue(());
            let report = pipeline::run(sources, &options, PassLimit::UntilExact, observer).unwrap();
            assert!(report.write_certificate(&mut file).unwrap());
            // If true proofs were refused, the target could never fail.
            let best = if objective == Some(Objective::Cheapest) { CHEAPEST } else { HEAVIEST };
            let certificate = Certificate::from_json(&file).unwrap();
            assert!(is_bipartite || is_accepted(best, &certificate, false));
            files.push(file);
        }
    }
    files
}

fuzz_target!(init: start(seeds), |input: &[u8]| {
    let Ok(certificate) = Certificate::from_json(input) else { return };
    let (best, worst) = match certificate.objective() {
        Some(Objective::Cheapest) => (CHEAPEST, HEAVIEST),
        _ => (HEAVIEST, CHEAPEST),
    };
    // This one may pass, and so reaches the last checks.
    is_accepted(best, &certificate, false);
    assert!(!is_accepted(SMALL, &certificate, false));
    // With its sides apart, the graph has a matching of 7 edges.
    assert!(!is_accepted(best, &certificate, true));
    if certificate.objective().is_some() {
        assert!(!is_accepted(MIDDLING, &certificate, false));
        assert!(!is_accepted(worst, &certificate, false));
    }
});

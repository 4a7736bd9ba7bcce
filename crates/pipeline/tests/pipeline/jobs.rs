use std::fmt::Write;
use std::ops::ControlFlow;

use edge_stream::Source;
use edge_stream::generate::Recipe;
use matching::{Config, Engine, Sketch, Update};
use pipeline::{Error, Event, Options, PassLimit, Size};
use tempfile::NamedTempFile;

use crate::{file_of, go_on, pipe};

/// A stream whose first pass is not exact, and the options for that.
fn hard_job() -> (NamedTempFile, Options) {
    let mut text = String::new();
    for Update { u, v, .. } in Recipe::hard(2000, 4.0).build().unwrap().updates() {
        writeln!(text, "{u} {v}").unwrap();
    }
    let mut options = Options::default();
    (options.engine, options.size) = (Engine::Tuned, Size::Alpha(8.0));
    (file_of(&text), options)
}

#[test]
fn stopping_gives_the_best_so_far_once_there_is_one() {
    let (file, options) = hard_job();
    let stopping_after = |passes| {
        let mut ended = 0;
        pipeline::run(
            vec![Source::path(file.path())],
            &options,
            PassLimit::UntilExact,
            &mut |event| {
                ended += u32::from(matches!(event, Event::PassEnded(_)));
                match event {
                    Event::Progress(_) if ended == passes => ControlFlow::Break(()),
                    _ => ControlFlow::Continue(()),
                }
            },
        )
    };
    assert!(matches!(stopping_after(0), Err(Error::Stopped)));
    let report = stopping_after(1).unwrap();
    assert!(report.was_stopped && !report.outcome.exact);
    assert_eq!(report.outcome.passes, 1);
    assert!(report.pairs().len() >= 125);
}

#[test]
fn names_that_outgrow_their_share_are_counted() {
    // The first batch is all numbers, so nothing is set aside for the 3 MB of names that follow.
    let mut text = "0 1\n".repeat(400_000);
    for index in 0..3000 {
        writeln!(text, "hub leaf{index:01000}").unwrap();
    }
    let mut options = Options::default();
    options.size = Size::Memory(16 << 20);
    let (file, mut counts) = (file_of(&text), 0);
    let report =
        pipeline::run(vec![Source::path(file.path())], &options, PassLimit::ONE, &mut |event| {
            counts += u32::from(matches!(event, Event::Counting));
            ControlFlow::Continue(())
        });
    let outcome = report.unwrap().outcome;
    assert_eq!(
        (outcome.edges.len(), outcome.exact, outcome.updates, counts),
        (2, true, 403_000, 1)
    );

    let piped = pipeline::run(pipe(text), &options, PassLimit::ONE, &mut go_on);
    assert!(matches!(piped, Err(Error::Stream(edge_stream::Error::NameMemory { .. }))));
}

#[test]
fn a_sketch_of_ids_merges_with_one_of_a_numbered_file_only() {
    let mut options = Options::default();
    options.read.vertex_limit = Some(10);
    options.size = Size::Alpha(4.0);
    let sketch_of = |text| pipeline::sketch(pipe(text), &options, &mut go_on).unwrap().0;
    let mut sum = Sketch::new(&Config::new().vertices(10).alpha(4.0).plan().unwrap()).unwrap();
    sum.update(&[Update::insert(0, 9), Update::insert(1, 2)]).unwrap();

    pipeline::merge(&mut sum, &mut sketch_of("- 1 2\n+ 3 4\n")).unwrap();
    let refusal = pipeline::merge(&mut sum, &mut sketch_of("ann bob\n"));
    assert!(matches!(refusal, Err(Error::Stream(edge_stream::Error::LabelMismatch(_)))));
    let report = pipeline::decode(&mut sum).unwrap();
    let pairs: Vec<_> = report.pairs().map(|(u, v)| format!("{u} {v}")).collect();
    assert_eq!(pairs, ["0 9", "3 4"]);
}

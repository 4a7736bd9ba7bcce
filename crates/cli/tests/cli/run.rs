//! `run`, `plan` and `verify` on streams that need a sketch.

use serde_json::json;

use crate::shell::{HARD, Shell};

#[test]
fn json_has_its_fixed_keys() {
    let shell = Shell::with(&[("numbers", "5 6\n7 7\n"), ("mixed", "5 6\nx 7\n")]);
    let mut answer = shell.ok("sketchmatch run numbers --json --vertices 9").json();
    assert!(answer["sketch_bytes"].take().is_u64());
    let expected = json!({
        "matching": [[5, 6]], "size": 1, "upper_bound": 1, "exact": true, "alpha": 1.0,
        "engine": "auto", "sketch_bytes": null, "vertices": 9, "updates": 2, "passes": 1, "warnings": [],
    });
    assert_eq!(answer, expected);
    let mixed = shell.ok("sketchmatch run mixed --json").json();
    assert_eq!(mixed["matching"], json!([["5", "6"], ["x", "7"]]));
}

#[test]
fn a_sketch_keeps_its_promise_in_the_planned_size() {
    let shell = Shell::after(&format!("{HARD} -o stream"));
    for engine in ["tuned", "akly"] {
        let flags = format!("--vertices 2000 --engine {engine} --alpha 4 --json");
        let ran = shell.ok(&format!("cat stream | sketchmatch run {flags} | tee answer"));
        let (answer, plan) = (ran.json(), shell.ok(&format!("sketchmatch plan {flags}")).json());
        assert!(ran.size() >= 250 && answer["upper_bound"].as_u64() >= Some(1000), "{engine}");
        assert_eq!(answer["sketch_bytes"], plan["sketch_bytes"]);
        assert_eq!((&answer["engine"], &plan["alpha"]), (&json!(engine), &json!(4.0)));
        shell.ok("cat stream | sketchmatch verify - answer");
    }
}

#[test]
fn the_paper_presets_differ() {
    let shell = Shell::new();
    let size = |preset| {
        let flags = format!("--vertices 1M --alpha 2000 --engine paper --paper-constants {preset}");
        shell.ok(&format!("sketchmatch plan {flags} --json")).json()["sketch_bytes"]
            .as_f64()
            .unwrap()
    };
    assert!(size("published") > size("small"));
}

#[test]
fn an_unknown_vertex_count_is_counted_in_a_file_and_asked_for_on_a_pipe() {
    let shell = Shell::after("sketchmatch gen hard --vertices 4000 --alpha 4 -o stream");
    for flags in ["--memory 1MiB", "--engine tuned --alpha 8"] {
        let counted = shell.ok(&format!("sketchmatch run stream {flags}")).says(&["counting"]);
        let told = shell.ok(&format!("sketchmatch run stream --vertices 4000 {flags}"));
        shell.ok(&format!("cat stream | sketchmatch run --vertices 4000 {flags}"));
        assert!(counted.stdout == told.stdout && !told.stderr.contains("counting"));
        shell.refused(&format!("cat stream | sketchmatch run {flags}")).says(&["--vertices"]);
    }
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let shell =
        Shell::after("sketchmatch gen hard --vertices 4000 --alpha 4 --churn 50k -o stream");
    for flags in ["--engine tuned --alpha 8", "--memory 1MiB", "--memory 2MiB --exact"] {
        let on = |threads| {
            shell.ok(&format!("sketchmatch run stream --json {flags} --threads {threads}"))
        };
        assert!(on(1).stdout == on(3).stdout, "{flags}");
    }
}

#[test]
fn a_header_that_claims_billions_of_vertices_costs_nothing() {
    let shell = Shell::with(&[("graph", "p edge 4000000000 2\ne 1 2\ne 3 3999999999\n")]);
    for flags in ["", "--exact", "--engine tuned --alpha 4"] {
        let answer = shell.ok(&format!("sketchmatch run graph --json {flags}")).json();
        assert_eq!(answer["matching"], json!([[1, 2], [3, 3_999_999_999u32]]));
        assert!(answer["sketch_bytes"].as_u64().unwrap() < 1 << 20);
    }
}

#[test]
fn few_edges_are_solved_though_no_sketch_of_the_declared_size_fits() {
    let shell = Shell::with(&[("graph", "p edge 60000000 1\ne 1 2\n")]);
    assert_eq!(shell.ok("sketchmatch run graph --memory 1MiB --exact").stdout, "1 2\n");
}

#[test]
fn several_files_are_one_stream() {
    let shell = Shell::with(&[("first", "+ a b\n+ c d\n"), ("second", "- b a\n")]);
    assert_eq!(shell.ok("sketchmatch run first second | tee pairs").stdout, "c d\n");
    shell.ok("sketchmatch verify first second pairs");
}

#[test]
fn verify_rejects_what_is_not_a_matching() {
    let shell = Shell::with(&[("graph", "+ 0 1\n+ 1 2\n+ 3 4\n- 4 3\n- 5 6\n+ 7 7\n")]);
    for (pairs, phrase) in [
        ("0 1\n1 2\n", "1 2 uses a vertex"),
        ("7 7\n", "7 7 uses a vertex"),
        ("1 0\n3 4\n", "3 4 is not an edge"),
        ("5 6\n", "net count is -1"),
    ] {
        shell.write("pairs", pairs);
        shell.expect(1, "sketchmatch verify graph pairs").says(&[phrase]);
    }
}

#[test]
fn standard_error_follows_quiet_and_verbose() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    let plain = shell.ok("sketchmatch run graph").says(&["exact", "upper bound", "edgelist"]);
    assert!(!plain.stderr.contains(['\r', '\x1b']) && !plain.stderr.contains("INFO"));
    shell.ok("sketchmatch run graph -v").says(&["INFO"]);
    assert_eq!(shell.ok("sketchmatch run graph -q").stderr, "");
}

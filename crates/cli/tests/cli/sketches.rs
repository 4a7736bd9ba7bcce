//! `sketch`, `merge`, `decode` and `inspect`.

use crate::shell::{HARD, Shell};

const TUNED: &str = "--engine tuned --alpha 8 --vertices 2000";

#[test]
fn shards_merge_to_the_bytes_and_the_answer_of_the_whole() {
    let shell =
        Shell::after(&format!("{HARD} -o whole; echo '+ 5 5' >>whole; split -l 40000 whole part-"));
    shell.ok(&format!(
        "for file in whole part-*; do sketchmatch sketch $file {TUNED} -o $file.sk; done"
    ));
    shell.ok("sketchmatch merge part-ac.sk part-aa.sk part-ab.sk -o sum.sk; cmp sum.sk whole.sk");
    shell.ok("sketchmatch sketch part-ab part-ac --resume part-aa.sk -o part-aa.sk; cmp part-aa.sk sum.sk");

    let direct = shell.ok(&format!("sketchmatch run whole {TUNED} --json")).stdout;
    assert_eq!(shell.ok("sketchmatch decode sum.sk --json").says(&["1/8"]).stdout, direct);
    let piped = format!("sketchmatch sketch whole {TUNED} -o - | sketchmatch decode - --json");
    assert_eq!(shell.ok(&piped).stdout, direct);

    let described = shell.ok("sketchmatch inspect sum.sk --json").json();
    assert_eq!(described["updates"], shell.read("whole").lines().count());
    assert!(shell.ok("sketchmatch inspect sum.sk").stdout.contains("tuned"));
}

#[test]
fn an_auto_merge_is_exact_while_the_edges_fit() {
    let shell = Shell::with(&[("a", "+ 1 2\n+ 3 4\n"), ("b", "- 2 1\n+ 5 6\n")]);
    for flags in ["", "--vertices 6", "--vertices 100"] {
        shell.ok(&format!("for f in a b; do sketchmatch sketch $f {flags} -o $f.sk; done"));
        let ran = shell.ok("sketchmatch merge a.sk b.sk -o a.sk; sketchmatch decode a.sk -o out");
        ran.says(&["2 edges, exact"]);
        shell.ok("sketchmatch verify a b out");
    }
}

#[test]
fn named_shards_merge_through_a_list_and_are_refused_without() {
    let shell = Shell::with(&[
        ("a", "+ ann bob\n+ cy dee\n"),
        ("b", "- dee cy\n+ eve cy\n"),
        ("names", "ann\nbob\ncy\ndee\neve\n"),
        ("stranger", "ann zed\n"),
    ]);
    shell.ok("for f in a b; do sketchmatch sketch $f -o $f.sk; done").says(&["--vertex-list"]);
    shell.refused("sketchmatch merge a.sk b.sk -o sum.sk").says(&["b.sk", "--vertex-list"]);
    let resumed = "sketchmatch sketch b --resume a.sk -o a.sk; sketchmatch decode a.sk";
    assert_eq!(shell.ok(resumed).stdout, "ann bob\ncy eve\n");

    shell.ok("for f in a b; do sketchmatch sketch $f --vertex-list names -o $f.sk; done");
    let merged = shell.ok("sketchmatch merge a.sk b.sk -o sum.sk; sketchmatch decode sum.sk");
    assert_eq!(merged.stdout, "ann bob\ncy eve\n");
    shell.refused("sketchmatch sketch stranger --vertex-list names -o c.sk").says(&["zed"]);
}

#[test]
fn unlike_sketches_are_refused_and_nothing_changes() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    shell.ok(&format!("sketchmatch sketch graph {TUNED} -o a.sk; cp a.sk copy"));
    for (flags, phrase) in [
        ("--engine tuned --alpha 8 --vertices 2000 --seed 1", "seed"),
        ("--engine tuned --alpha 9 --vertices 2000", "alpha"),
        ("--engine tuned --alpha 8 --vertices 2001", "vertex count"),
        ("--alpha 8 --vertices 2000", "engine"),
    ] {
        shell.ok(&format!("sketchmatch sketch graph {flags} -o b.sk"));
        shell.refused("sketchmatch merge a.sk b.sk -o a.sk").says(&[phrase]);
    }
    shell.refused("sketchmatch sketch graph --resume a.sk --seed 1 -o a.sk").says(&["--resume"]);
    shell.refused("sketchmatch sketch graph --engine akly -o a.sk").says(&["auto or tuned"]);
    shell.ok("cmp a.sk copy");
}

#[test]
fn a_damaged_or_newer_file_is_refused() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    shell.ok(&format!("sketchmatch sketch graph {TUNED} -o good.sk"));
    let good = std::fs::read(shell.path("good.sk")).unwrap();
    let flipped = |offset: usize| {
        let mut bytes = good.clone();
        bytes[offset] ^= 0x40;
        bytes
    };
    for (bytes, phrase) in [
        (flipped(good.len() / 2), "damaged"),
        (good[..good.len() - 1].to_vec(), "damaged"),
        (flipped(8), "version"),
        (b"0 1\n".to_vec(), "not a sketch"),
    ] {
        shell.write("bad.sk", bytes);
        for command in ["decode bad.sk", "inspect bad.sk", "merge good.sk bad.sk -o sum.sk"] {
            shell.refused(&format!("sketchmatch {command}")).says(&["bad.sk", phrase]);
        }
    }
}

#[test]
fn jobs_that_add_to_one_file_take_turns() {
    let shell = Shell::with(&[("a", "0 1\n"), ("b", "2 3\n")]);
    shell.ok("sketchmatch sketch b --vertices 8 -o b.sk; mkfifo slow");
    for second in ["sketch b --resume x", "merge b.sk x"] {
        // The first job opens the FIFO once it has loaded x, and is fed once the second waits.
        shell.ok(&format!(
            "sketchmatch sketch a --vertices 8 -o x; : >log
             sketchmatch sketch slow --resume x -o x & exec 3>slow
             sketchmatch {second} -o x 2>log 3>&- &
             until [ -s log ]; do sleep 0.01; done
             echo 4 5 >&3; exec 3>&-; wait"
        ));
        assert!(shell.read("log").contains("waiting for another job"));
        assert_eq!(shell.ok("sketchmatch decode x").stdout, "0 1\n2 3\n4 5\n");
    }
}

#[test]
fn a_resume_does_not_undo_a_job_that_replaced_its_file() {
    let shell = Shell::with(&[("a", "0 1\n"), ("b", "2 3\n")]);
    let line = "sketchmatch sketch a --vertices 8 -o x; mkfifo slow
                sketchmatch sketch slow --resume x -o x & exec 3>slow
                sketchmatch sketch b --vertices 8 -o x; echo 4 5 >&3; exec 3>&-; wait $!";
    shell.expect(2, line).says(&["another job replaced it"]);
    assert_eq!(shell.ok("sketchmatch decode x").stdout, "2 3\n");
}

#[test]
fn a_shard_that_is_given_twice_gets_a_warning() {
    let shell = Shell::with(&[("a", "+ 0 1\n"), ("b", "- 0 1\n"), ("empty", "")]);
    shell.ok("for f in a b empty; do sketchmatch sketch $f --vertices 8 -o $f.sk; done");
    shell.ok("sketchmatch merge -q a.sk a.sk b.sk -o sum").says(&["warning: a.sk is given twice"]);
    let copied = shell.ok("cp a.sk c.sk; sketchmatch merge -q a.sk b.sk c.sk -o sum");
    copied.says(&["c.sk is the same shard as a.sk"]);
    shell.ok("cat a.sk | sketchmatch merge -q a.sk - -o sum").says(&["the same shard"]);
    assert_eq!(shell.ok("sketchmatch merge -q a.sk empty.sk b.sk empty.sk -o sum").stderr, "");
}

#[test]
fn a_shard_of_self_loops_counts_its_updates() {
    let shell = Shell::with(&[("numbers", "1 1\n2 2\n"), ("names", "a a\nb b\n")]);
    for arguments in ["numbers", "numbers --vertices 8", "names"] {
        let line = format!("sketchmatch sketch {arguments} -o x; sketchmatch inspect x --json");
        assert_eq!(shell.ok(&line).json()["updates"], 2, "{arguments}");
    }
}

#[test]
fn bipartite_shards_merge_through_lists_that_share_a_name() {
    let shell = Shell::with(&[
        ("a", "+ ann dune\n+ emma it\n"),
        ("b", "- emma it\n+ emma emma\n"),
        ("users", "ann\nemma\n"),
        ("books", "dune\nemma\nit\n"),
    ]);
    shell.ok("cat users books >both");
    for (lists, vertices) in [("both", 8), ("users --vertex-list books", 5)] {
        let flags = format!("--bipartite --vertex-list {lists}");
        shell.ok(&format!("for f in a b; do sketchmatch sketch $f {flags} -o $f.sk; done"));
        let answer =
            shell.ok("sketchmatch merge a.sk b.sk -o - | sketchmatch decode - --json").json();
        assert_eq!(answer["matching"], serde_json::json!([["ann", "dune"], ["emma", "emma"]]));
        assert_eq!(answer["vertices"], vertices);
    }
}

#[test]
fn a_resumed_sketch_keeps_its_promise_and_its_vertex_count() {
    let shell = Shell::with(&[("a", "+ 0 1\n"), ("b", "+ 2 3\n- 0 1\n"), ("c", "+ 2 30\n")]);
    shell.ok("sketchmatch sketch a --vertices 8 --insert-only -o x");
    shell.refused("sketchmatch sketch b --resume x -o x").says(&["b, line 2"]);
    shell.refused("sketchmatch sketch c --resume x -o x").says(&["30", "cannot grow"]);
}

//! Each refusal names its cause and the way out, and writes nothing.

use crate::shell::Shell;

#[test]
fn bad_usage_is_refused() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    for (arguments, phrase) in [
        ("run graph --alpha 0.5", "at least 1"),
        ("run graph --alpha -2", "at least 1"),
        ("run graph --alpha nan", "at least 1"),
        ("run graph --alpha 4 --memory 1GiB", "--memory"),
        ("run graph --memory lots", "64MiB"),
        ("run graph --engine fast", "tuned"),
        ("run graph --format excel", "edgelist"),
        ("run graph --threads 0", "--threads"),
        ("run graph --passes 0", "--passes"),
        ("run graph --max-matching 0", "at least 1"),
        ("run graph --columns 1", "two columns"),
        ("run graph --paper-constants published", "--engine paper"),
        ("run graph absent -o out", "absent"),
        ("run . -o out", "directory"),
        ("run - -", "only once"),
        ("verify - -", "only once"),
        ("verify graph absent", "absent"),
        ("plan --alpha 8", "--vertices"),
        ("plan --vertices 5G", "4294967295"),
    ] {
        shell.refused(&format!("sketchmatch {arguments}")).says(&[phrase]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_plan_larger_than_the_machine_is_refused() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    for engine in ["auto", "tuned"] {
        let flags = format!("--vertices 100M --alpha 4 --engine {engine}");
        shell
            .refused(&format!("sketchmatch run graph {flags} -o out"))
            .says(&["machine", "--alpha"]);
        shell.ok(&format!("sketchmatch plan {flags}")).says(&["this machine allows only"]);
    }
}

#[test]
fn a_budget_that_is_too_small_names_one_that_would_do() {
    let shell = Shell::after("sketchmatch gen random --vertices 20000 --edges 40000 -o stream");
    for flags in ["", "--engine tuned", "--exact", "--exact --vertices 20000"] {
        let run = |budget: &str| format!("sketchmatch run stream -o out {flags} --memory {budget}");
        let message = shell.refused(&run("4KiB")).stderr;
        let advice = message.split_once("give --memory ").unwrap().1;
        shell.ok(&run(advice.split(' ').next().unwrap()));
    }
}

#[test]
fn a_deletion_breaks_the_promise_of_insertions_only() {
    let shell = Shell::with(&[("adds", "+ 0 1\n+ 2 3\n"), ("deletes", "+ 0 1\n+ 2 3\n- 0 1\n")]);
    assert_eq!(shell.ok("cat adds | sketchmatch run --insert-only").stdout, "0 1\n2 3\n");
    for command in ["run", "sketch -o out"] {
        let line = format!("cat deletes | sketchmatch {command} --insert-only");
        shell.refused(&line).says(&["line 3", "--insert-only"]);
    }
}

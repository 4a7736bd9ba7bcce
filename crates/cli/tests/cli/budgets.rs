//! Memory, as the system counts it.
#![cfg(target_os = "linux")]

use crate::shell::{Ran, Shell};

/// What the manual allows for the program and its buffers.
const ALLOWANCE_MIB: f64 = 16.0;

/// Disjoint edges between names of 1,000 bytes.
fn long_names(pairs: usize) -> String {
    let tail = "x".repeat(994);
    (0..pairs).map(|i| format!("u{i:05}{tail} v{i:05}{tail}\n")).collect()
}

fn number_before(ran: &Ran, suffix: &str) -> f64 {
    let before = ran.stderr.split_once(suffix).unwrap_or_else(|| panic!("{}", ran.stderr)).0;
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn names_are_held_once() {
    let shell = Shell::with(&[("graph", &long_names(15_000)), ("none", "")]);
    for command in [
        "sketch graph --memory 42MiB -o x",
        "sketch none --resume x -o x",
        "decode x -o out",
        "run graph --memory 42MiB -o out --certificate proof",
        "verify graph out --certificate proof",
    ] {
        let ran = shell.ok(&format!("sketchmatch --threads 2 {command}"));
        let peak = number_before(&ran, " MiB peak resident");
        assert!(peak < 42.0 + ALLOWANCE_MIB, "{command}: {peak} MiB");
    }
}

/// Under glibc's allocator this takes 80 MiB.
#[test]
fn what_a_pass_frees_is_not_held_through_the_next() {
    let shell = Shell::with(&[]);
    shell.ok("sketchmatch gen power-law --vertices 500k --edges 8M -o graph.bin");
    let ran = shell.ok("sketchmatch --threads 2 run graph.bin --exact --memory 42MiB -o out");
    let peak = number_before(&ran, " MiB peak resident");
    assert!(peak < 42.0 + ALLOWANCE_MIB, "{peak} MiB");
}

#[test]
fn the_budget_that_names_are_said_to_need_will_do() {
    let shell = Shell::with(&[("graph", &long_names(3000))]);
    for run in ["sketchmatch run graph", "cat graph | sketchmatch run"] {
        let refusal = shell.refused(&format!("{run} --memory 2MiB")).says(&["names"]);
        let budget = number_before(&refusal, "MiB or more");
        assert!(budget < 60.0, "{run}: {budget} MiB");
        shell.ok(&format!("{run} --memory {budget}MiB -o out"));
    }
}

#[test]
fn a_second_read_for_late_names_does_not_advise_a_flag_that_was_given() {
    let shell = Shell::with(&[("graph", &("0 1\n".repeat(400_000) + &long_names(1500)))]);
    let ran = shell.ok("sketchmatch run graph --vertices 4000 --memory 16MiB -o out");
    assert!(!ran.says(&["reading the input again"]).stderr.contains("--vertices"));
}

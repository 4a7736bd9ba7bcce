//! `run --exact` and `run --passes`.

use crate::shell::{HARD, Shell};

const RUN: &str = "sketchmatch run stream --engine tuned --alpha 8";

fn hard_stream() -> Shell {
    Shell::after(&format!("{HARD} --format binary -o stream"))
}

#[test]
fn more_passes_prove_the_maximum() {
    let shell = hard_stream();
    let one = shell.ok(&format!("{RUN} --json")).says(&["hint: --exact"]);
    let exact = shell.ok(&format!("{RUN} --json --exact --certificate proof | tee answer"));
    let exact = exact.says(&["pass 1: size", "pass 2: size"]);
    assert!(one.size() < 1000 && exact.size() == 1000 && exact.json()["exact"] == true);
    assert!(!exact.stderr.contains("hint"));
    shell.ok(
        "cat stream | sketchmatch verify - answer --certificate proof --format zeppelin-binary",
    );
}

#[test]
fn a_limit_stops_short_of_the_proof() {
    let shell = hard_stream();
    let line =
        "sketchmatch run stream --engine tuned --alpha 64 --json --passes 2 --certificate proof";
    let answer = shell.ok(line).says(&["no certificate"]).json();
    assert!(answer["passes"] == 2 && answer["exact"] == false);
    assert_eq!(shell.files(), ["stream"]);
}

#[test]
fn a_pipe_gets_one_pass() {
    let shell = Shell::with(&[("graph", "0 1\n")]);
    for flags in ["--exact", "--passes 2", "--certificate proof"] {
        shell.refused(&format!("cat graph | sketchmatch run {flags}")).says(&["pipe", "file"]);
    }
    shell.ok("cat graph | sketchmatch run --passes 1 --certificate proof >pairs");
    shell.ok("sketchmatch verify graph pairs --certificate proof");
    shell.ok("sketchmatch run --exact <graph");
}

#[cfg(target_os = "linux")]
mod between_passes {
    use std::io::{Read, Write};
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;
    use std::time::Duration;

    use super::{RUN, hard_stream};
    use crate::shell::{Ran, Shell};

    /// Whether the process is in a system call whose first argument is standard error.
    fn is_in_write(id: u32) -> bool {
        let call = std::fs::read_to_string(format!("/proc/{id}/syscall"));
        // Some kernels do not tell. Then being asleep must do.
        call.map_or(true, |call| call.split(' ').nth(1) == Some("0x2"))
    }

    /// Runs a shell line, with the process id in `$pid`, while `run --exact` reports its first
    /// pass. Its standard error is full, so it waits there.
    fn run_disturbed_by(shell: &Shell, line: &str) -> Ran {
        disturbed(shell, &format!("exec {RUN} --exact --threads 1 -o out"), line)
    }

    fn disturbed(shell: &Shell, run: &str, line: &str) -> Ran {
        let (mut near, mut far) = UnixStream::pair().unwrap();
        far.set_nonblocking(true).unwrap();
        while far.write(b" ").is_ok() {}
        far.set_nonblocking(false).unwrap();
        let mut child = shell.command(run).stderr(OwnedFd::from(far)).spawn().unwrap();
        let is_waiting = |id| {
            let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let field =
                |key| status.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim();
            assert!(!field("State:").starts_with('Z'), "the run ended early");
            field("Name:") == "sketchmatch" && field("State:").starts_with('S') && is_in_write(id)
        };
        let mut polls = 0..12_000;
        while !is_waiting(child.id()) {
            polls.next().expect("the first pass is never reported");
            std::thread::sleep(Duration::from_millis(5));
        }
        shell.ok(&format!("pid={}; {line}", child.id()));
        let mut stderr = String::new();
        near.read_to_string(&mut stderr).unwrap();
        Ran { code: child.wait().unwrap().code(), stdout: String::new(), stderr }
    }

    #[test]
    fn a_signal_writes_the_best_matching_so_far() {
        let shell = hard_stream();
        // `timeout` sends its signal twice.
        for line in ["kill -INT $pid", "kill -TERM $pid $pid", "kill -HUP $pid"] {
            let ran = run_disturbed_by(&shell, line).says(&["interrupted", "not proved"]);
            assert_eq!(ran.code, Some(0));
            assert!((125..1000).contains(&shell.read("out").lines().count()));
            shell.ok("sketchmatch verify stream out; rm out");
        }
    }

    #[test]
    fn a_hangup_that_is_ignored_stays_ignored() {
        let run = format!("trap '' HUP; exec {RUN} --exact --threads 1 -o out");
        disturbed(&hard_stream(), &run, "kill -HUP $pid").says(&["1,000 edges, exact"]);
    }

    #[test]
    fn a_changed_file_is_an_error_that_keeps_the_last_result() {
        let shell = hard_stream();
        shell.ok("cp stream old; printf mine >out.old-input.json");
        let run = format!("exec {RUN} --exact --threads 1 --json -o out.json");
        let ran = disturbed(&shell, &run, "sketchmatch gen random --format binary >stream");
        let ran = ran.says(&["stream changed", "for the old input, is in out.old-input-2.json"]);
        assert_eq!(ran.code, Some(2));
        assert_eq!(shell.files(), ["old", "out.old-input-2.json", "out.old-input.json", "stream"]);
        let kept = shell.ok("cat out.old-input-2.json");
        assert!(kept.size() >= 125);
        assert!(kept.json()["warnings"][0].as_str().unwrap().contains("before it changed"));
        shell.ok("sketchmatch verify old out.old-input-2.json --format zeppelin-binary");
    }
}

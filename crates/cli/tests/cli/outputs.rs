//! Where results go, and what happens when they cannot.

use crate::shell::Shell;

#[test]
fn verify_reads_back_every_form_of_output() {
    let graph = "Source,Target\n=1+1,\"Lee, Ann\"\n\"say \"\"hi\"\"\",#tag\n{,é x\n";
    let shell = Shell::with(&[("graph.csv", &graph.replace("#tag", "\"#tag\""))]);
    for (flags, output) in [("", "out.txt"), ("", "out.csv"), ("--json", "out.json")] {
        assert_eq!(shell.ok(&format!("sketchmatch run graph.csv {flags} -o {output}")).stdout, "");
        let verdict = shell.ok(&format!("sketchmatch verify graph.csv {output}")).stdout;
        assert_eq!(verdict, "valid: a matching of 3 edges\n");
    }
    assert!(shell.read("out.csv").starts_with("source,target\n\"'=1+1\",\"Lee, Ann\"\n"));
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let shell = Shell::with(&[("bad", "1 2\n3\n"), ("out", "old")]);
    shell.refused("sketchmatch run bad -o out");
    shell.refused("sketchmatch sketch bad -o out");
    assert_eq!(shell.read("out"), "old");
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_output() {
    let shell = Shell::after("sketchmatch gen random -o stream; printf old >out");
    for command in ["run stream", "sketch stream", "gen random"] {
        let line = format!("trap '' XFSZ; ulimit -f 1; sketchmatch {command} -o out");
        shell.refused(&line).says(&["cannot write out"]);
        assert_eq!(shell.read("out"), "old");
    }
}

#[test]
fn a_bad_target_is_refused_before_the_input_is_read() {
    let shell = Shell::after("printf '1 2\\n3\\n' >bad; ln -s bad link");
    for (arguments, phrase) in [
        ("run bad -o absent/out", "cannot write absent/out"),
        ("run bad -o absent/", "cannot write absent/"),
        ("run bad -o .", "directory"),
        ("run bad -o ./bad", "already uses"),
        ("run bad -o link", "already uses"),
        ("run -o bad <bad", "already uses"),
        ("run bad --certificate bad", "already uses"),
        ("run bad -o out --certificate ./out", "already uses"),
        ("sketch bad -o bad", "already uses"),
        ("decode bad -o bad", "already uses"),
    ] {
        shell.refused(&format!("sketchmatch {arguments}")).says(&[phrase]);
    }
    assert_eq!(shell.read("bad"), "1 2\n3\n");
}

#[test]
fn devices_and_fifos_are_written_directly() {
    let shell = Shell::with(&[("graph", "0 1\n"), ("log", "before\n")]);
    assert_eq!(shell.ok("sketchmatch run graph -o /dev/stdout").stdout, "0 1\n");
    shell.ok("sketchmatch run graph -o /dev/stdout >>log");
    assert_eq!(shell.read("log"), "before\n0 1\n");
    shell.ok("sketchmatch run graph -o /dev/null; test -c /dev/null");
    let through_fifo = "mkfifo fifo; sketchmatch run graph -o fifo & cat fifo; wait; test -p fifo";
    assert_eq!(shell.ok(through_fifo).stdout, "0 1\n");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let shell = Shell::after("sketchmatch gen planted --vertices 100k -o stream");
    for command in ["run stream", "run stream --json", "gen dense -q"] {
        let ran = shell.ok(&format!("{{ sketchmatch {command}; echo $? >code; }} | head -c 1"));
        assert_eq!((ran.stderr.as_str(), shell.read("code").as_str()), ("", "0\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_during_a_write_leaves_nothing_behind() {
    let shell = Shell::with(&[("out", "old")]);
    for (signal, code) in [("TERM", 143), ("HUP", 129)] {
        let line = format!(
            "sketchmatch gen dense --vertices 100k -o out &
             has_written() {{
                 for file in /proc/$!/fd/*; do
                     case $(readlink $file) in $(pwd -P)/*) [ -s $file ] && return;; esac
                 done
                 false
             }}
             until has_written; do kill -0 $!; sleep 0.01; done
             kill -{signal} $!; wait $!"
        );
        shell.expect(code, &line);
        assert_eq!((shell.files(), shell.read("out")), (vec!["out".into()], "old".into()));
    }
}

#[test]
fn a_certificate_goes_through_a_pipe() {
    let shell = Shell::with(&[("graph", "0 1\n1 2\n")]);
    shell.ok("sketchmatch run graph -o out --certificate - >proof");
    shell.ok("cat proof | sketchmatch verify graph out --certificate -");
    assert_eq!(shell.files(), ["graph", "out", "proof"]);
    shell.refused("sketchmatch run graph --certificate -").says(&["-o FILE"]);
}

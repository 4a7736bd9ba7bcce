//! The weight flags, and the weighted certificate. The golden ones must verify in every release.

use std::fmt::Write;

use serde_json::json;

use crate::shell::Shell;

const GOLDEN: &str = include_str!("golden/weighted-certificate.json");
const VERIFY: &str = "sketchmatch verify graph.csv pairs --certificate proof";

fn golden() -> Shell {
    Shell::with(&[
        ("graph.csv", include_str!("golden/weighted-graph.csv")),
        ("pairs", include_str!("golden/weighted-matching.txt")),
        ("proof", GOLDEN),
    ])
}

#[test]
fn each_objective_has_its_own_answer_and_proof() {
    let shell = Shell::with(&[("graph", "a b 1\nb c 9\nc d 1\nw x 2\nx y 3\n")]);
    for (flag, pairs, verdict) in [
        ("--weighted", "b c 9\nx y 3\n", "heaviest matching of 2 edges and weight 12"),
        ("--largest", "a b 1\nc d 1\nx y 3\n", "heaviest maximum matching of 3 edges and weight 5"),
        (
            "--minimize",
            "a b 1\nc d 1\nw x 2\n",
            "cheapest maximum matching of 3 edges and weight 4",
        ),
    ] {
        assert_eq!(shell.ok(&format!("cat graph | sketchmatch run {flag}")).stdout, pairs);
        shell.ok(&format!("sketchmatch run graph {flag} --certificate proof -o out"));
        for flags in [flag, ""] {
            let ran =
                shell.ok(&format!("sketchmatch verify graph out --certificate proof {flags}"));
            assert_eq!(ran.stdout, format!("valid: a {verdict}\n"));
        }
    }
    let verify = "sketchmatch verify graph out --certificate proof --weighted";
    shell.expect(1, verify).says(&["--minimize"]);
    shell.ok("sketchmatch run graph --certificate proof -o out");
    shell.expect(1, verify).says(&["no weight flag"]);
}

#[test]
fn weights_come_back_as_they_were_written_in_every_form() {
    let shell =
        Shell::with(&[("graph.csv", "from,to,n,score\na,b,7,2.50\nc,d,7,1e-3\ne,f,7,.5\n")]);
    let run = "sketchmatch run graph.csv --weight-column score";
    assert_eq!(shell.ok(run).says(&["3.001"]).stdout, "a b 2.50\nc d 1e-3\ne f .5\n");
    for (flags, out) in [("", "o.txt"), ("", "o.csv"), ("", "o.parquet"), ("--json", "o.json")] {
        shell.ok(&format!("{run} {flags} -o {out} --certificate proof"));
        let verify = format!("sketchmatch verify graph.csv {out}");
        assert_eq!(shell.ok(&verify).stdout, "valid: a matching of 3 edges\n");
        for proof in ["", "--certificate proof"] {
            let verdict = shell.ok(&format!("{verify} --weight-column score {proof}")).stdout;
            assert!(verdict.ends_with("3 edges and weight 3.001\n"), "{verdict}");
        }
    }
    assert!(shell.read("o.csv").starts_with("source,target,weight\na,b,2.50\n"));
    assert!(shell.read("o.json").contains("\"weights\":[2.50,1e-3,0.5"));
    let answer = shell.ok("cat o.json").json();
    assert_eq!([&answer["weight"], &answer["weight_bound"]], [&json!(3.001); 2]);
}

#[test]
fn a_sum_of_the_largest_integers_is_exact() {
    let rows: String = (0..3000).map(|i| format!("a{i} b{i} 9007199254740991\n")).collect();
    let shell = Shell::with(&[("graph", &rows)]);
    shell.ok("sketchmatch run graph --minimize --json -o out --certificate proof");
    assert!(shell.read("out").contains("\"weight\":27021597764222973000,"));
    let verdict = shell.ok("sketchmatch verify graph out --certificate proof").stdout;
    assert!(verdict.ends_with("weight 27021597764222973000\n"));
}

/// Too many edges for 1 MiB, and a last one with more decimals than the start suggests.
fn dense_graph() -> Shell {
    let mut text = String::new();
    for (u, v) in (0..600u64).flat_map(|u| (0..u).map(move |v| (u, v))) {
        writeln!(text, "{u} {v} {}", (u * 7919 + v * 104_729).pow(2) % 1009 + u + v).unwrap();
    }
    Shell::with(&[("graph", &(text + "600 601 0.25\n"))])
}

#[test]
fn passes_prove_what_does_not_fit() {
    let shell = dense_graph();
    let whole = shell.ok("sketchmatch run graph --weighted --json").json();
    let best = whole["weight"].as_f64().unwrap();
    assert!(whole["exact"] == true && best.fract() == 0.25);

    let run = "sketchmatch run graph --weighted --json --memory 1MiB";
    let one = shell.ok(run).says(&["not proved best", "weight bound", "hint: --exact"]).json();
    let [weight, bound] = ["weight", "weight_bound"].map(|key| one[key].as_f64().unwrap());
    assert!(best / 2.1 <= weight && weight <= best && best <= bound);

    let exact = shell.ok(&format!("{run} --certificate proof | tee out")).says(&["pass 2: weight"]);
    assert!(exact.json()["exact"] == true && exact.json()["weight"] == best);
    shell.ok("cat graph | sketchmatch verify - out --certificate proof");
}

#[test]
fn the_golden_certificates_verify() {
    let verdict = "valid: a heaviest matching of 2 edges and weight 7.5\n";
    let shell = golden();
    assert_eq!(shell.ok(VERIFY).stdout, verdict);
    shell.write("pairs", "b a\nd e\n");
    assert_eq!(shell.ok(VERIFY).stdout, verdict);

    shell.write("graph.csv", "worker,job,weight\n1,1,2\n1,2,3\n2,1,1\n2,2,4\n");
    shell.write("pairs", "1 2 3\n2 1 1\n");
    shell.write("proof", include_str!("golden/cheapest-certificate.json"));
    let verdict = shell.ok(&format!("{VERIFY} --bipartite --minimize")).stdout;
    assert_eq!(verdict, "valid: a cheapest maximum matching of 2 edges and weight 4\n");
}

#[test]
fn a_matching_that_is_light_or_overstated_is_rejected() {
    let shell = golden();
    shell.ok("echo insert,a,b,4.49 >>graph.csv");
    for (pairs, phrase) in [
        ("a b 4.49\nd e 3\n", "weighs 7.49, but the certificate's bound is 7.5"),
        ("a b 4.5\nc d 3\n", "c d is not an edge of the graph with weight 3"),
        ("a b\nc d\n", "c d is not an edge of the graph with weight 3"),
        ("a b\n", "does not meet the certificate's bound"),
    ] {
        shell.write("pairs", pairs);
        shell.expect(1, VERIFY).says(&[phrase]);
    }
    shell.write("pairs", "a e 9\n");
    shell.expect(1, "sketchmatch verify graph.csv pairs --weighted").says(&["with weight 9"]);
}

#[test]
fn a_tampered_dual_is_rejected() {
    let shell = golden();
    for (from, to, phrase) in [
        ("600]", "602]", "bound is 7.51"),
        ("600]", "601]", "odd number"),
        ("600]", "598],[\"x\",2]", "do not cover the edge d e of weight 3"),
        ("600]", "602],[\"x\",-2]", "negative"),
        ("600]", "300],[\"d\",300]", "vertex d twice"),
        ("600]", "170141183460469231731687303715884105726]", "too large"),
        (",\"c\"]", "]", "do not cover the edge"),
        ("null", "0", "after its parent"),
        ("\"bonus\":0", "\"bonus\":1", "bonus"),
        // Sound as far as the weights go, but the graph has a matching of three edges.
        ("heaviest", "largest", "do not cover the edge"),
    ] {
        shell.write("proof", GOLDEN.replace(from, to));
        shell.expect(1, VERIFY).says(&[phrase]);
    }
}

#[test]
fn a_certificate_cannot_round_the_weights_away() {
    let shell = golden();
    let forged = json!({
        "format": "sketchmatch-weighted-certificate", "version": 1, "objective": "heaviest",
        "decimals": -3, "bonus": 0, "duals": [], "sets": [],
    });
    shell.write("proof", forged.to_string());
    shell.write("pairs", "");
    shell.expect(1, VERIFY).says(&["--weight-decimals -3"]);
    shell.ok(&format!("{VERIFY} --weight-decimals -3"));
}

#[test]
fn sketches_and_bad_weights_are_refused() {
    let shell = Shell::with(&[("graph", "0 1 5\n"), ("bad", "0 1 5\n2 3 NaN\n")]);
    shell.ok("sketchmatch sketch graph -o saved");
    for (arguments, phrase) in [
        ("run graph --weighted --engine tuned", "--engine cannot be used with weights"),
        ("run graph --largest --alpha 4", "--alpha cannot"),
        ("run graph --minimize --max-matching 4", "--max-matching cannot"),
        ("sketch graph --weight-column 3 -o out", "`sketch` cannot"),
        ("sketch graph --minimize --resume saved -o out", "`sketch` cannot"),
        ("run bad --weighted", "line 2"),
    ] {
        shell.refused(&format!("sketchmatch {arguments}")).says(&[phrase]);
    }
}

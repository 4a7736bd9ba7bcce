//! What the command says about how it read a table, and the forms that tables come in.

use crate::shell::Shell;

#[test]
fn the_summary_shows_how_a_table_was_read() {
    let shell = Shell::with(&[("log.csv", "op,src,dst\nc,1,2\nc,3,4\nd,1,2\n")]);
    for command in ["run log.csv", "sketch log.csv -o out"] {
        let ran = shell.ok(&format!("sketchmatch {command}"));
        ran.says(&["read as", "`src` and `dst`", "sign `op`", "first edge `1` `2`"]);
    }
}

#[test]
fn warnings_survive_quiet_and_reach_the_json() {
    let shell = Shell::with(&[("signed.csv", "from,to,sign\n1,2,-1\n3,4,1\n"), ("g", "- 0 1\n")]);
    for (files, phrase) in
        [("signed.csv", "--sign-column"), ("g", "deleted more often"), ("g ./g", "given twice")]
    {
        let ran = shell.ok(&format!("sketchmatch run -q --json {files}")).says(&[phrase]);
        let listed = ran.json()["warnings"].as_array().unwrap().clone();
        let lines = listed.iter().map(|text| format!("warning: {}\n", text.as_str().unwrap()));
        assert_eq!(ran.stderr, lines.collect::<String>());
    }
}

#[test]
fn a_folder_is_read_as_its_parts_and_parquet_is_written() {
    let shell = Shell::after("mkdir parts; touch parts/_SUCCESS");
    shell.write("parts/part-0.csv", "src,dst\na,b\n");
    shell.write("parts/part-1.csv", "src,dst\nc,d\n");
    let ran = shell.ok("sketchmatch run parts -o out.parquet").says(&["2 files", "2 edges"]);
    assert_eq!(ran.stderr.matches("first edge").count(), 1);
    assert!(std::fs::read(shell.path("out.parquet")).unwrap().starts_with(b"PAR1"));
    assert_eq!(shell.ok("sketchmatch run out.parquet").stdout, "a b\nc d\n");
    shell.ok("sketchmatch verify parts out.parquet; cat out.parquet | sketchmatch verify parts -");
    for output in ["parts/part-1.csv", "parts/matching.csv"] {
        shell.refused(&format!("sketchmatch run parts -o {output}")).says(&["input directory"]);
    }
}

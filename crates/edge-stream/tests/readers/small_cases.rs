//! The rules that hold in every format, on the smallest inputs that show them.

use edge_stream::{Error, Format};

use crate::support::*;

#[test]
fn an_empty_file_is_an_empty_graph() {
    for text in ["", "\n\n", "# nothing\n", "\u{feff}"] {
        let graph = read(text);
        assert_eq!((graph.updates.len(), graph.stream.id_bound()), (0, 0), "{text:?}");
    }
    for &format in Format::ALL {
        assert!(read_with("", &with_format(format)).updates.is_empty(), "{format}");
    }
}

#[test]
fn a_self_loop_is_skipped_and_counted() {
    for text in ["1 1", "a a\n", "007 7\n"] {
        let graph = read(text);
        assert_eq!(graph.listed(), "");
        assert_eq!((graph.stream.self_loop_count(), graph.stream.update_count()), (1, 1));
    }
}

#[test]
fn both_directions_are_one_edge_and_repeats_add_up() {
    assert_eq!(read("0 1\n1 0\n").edges(), "0~1");
    assert_eq!(read("+ 0 1\n+ 0 1\n- 1 0\n").listed(), "+0~1 +0~1 -1~0");
}

#[test]
fn a_deletion_without_an_insertion_is_passed_on() {
    assert_eq!(read("- 0 1\n+ 2 3\n").listed(), "-0~1 +2~3");
}

#[test]
fn a_first_line_of_two_numbers_is_an_edge() {
    let graph = read("303 312\n312 308\n");
    assert_eq!((graph.format(), graph.listed()), (Format::EdgeList, "+303~312 +312~308".into()));
}

#[test]
fn a_comment_starts_only_at_the_start_of_a_field() {
    assert_reads(
        "input",
        &[
            ("a#1 b", "+a#1~b"),
            ("a b% #c d\n% e f\n  # g h\n", "+a~b%"),
            ("1,2 # x\n2,3 % y\n", "+1~2 +2~3"),
            ("a,b # x\nb,Agent #2\n", "+a~b +b~Agent #2"),
        ],
    );
}

#[test]
fn a_third_column_is_no_sign_but_gets_a_note_if_it_looks_like_one() {
    let graph = read("1 2 -1\n3 4 1\n");
    assert_eq!(graph.listed(), "+1~2 +3~4");
    assert!(graph.notes().contains("--sign-column 3"));
    for text in ["1 2 -1\n3 4 0\n5 6 -7\n", "1 2 1\n3 4 1\n5 6 1\n"] {
        let graph = read(text);
        assert_eq!((graph.listed(), graph.notes()), ("+1~2 +3~4 +5~6".into(), String::new()));
    }
}

#[test]
fn the_note_on_signs_takes_the_whole_file_into_account() {
    let ones = long_list().replace('\n', " 1\n");
    assert!(read(format!("{ones}1 2 -1\n{ones}")).notes().contains("--sign-column 3"));
    assert_eq!(read(format!("1 2 -1\n{ones}1 2 5\n{ones}")).notes(), "");
}

#[test]
fn headerless_operation_codes_are_ambiguous() {
    let text = "1 5 6\n1 7 8\n0 5 6\n";
    let choices = ["--format dynmatch", "--format zeppelin-text", "--format edgelist"];
    assert!(matches!(assert_refused(text, &choices), Error::Ambiguous { .. }));
    let listed = |format| read_with(text, &with_format(format)).listed();
    assert_eq!(listed(Format::DynMatch), "+5~6 +7~8 -5~6");
    assert_eq!(listed(Format::ZeppelinText), "-5~6 -7~8 +5~6");
    assert_eq!(listed(Format::EdgeList), "+1~5 +1~7 +0~5");
}

#[test]
fn a_short_line_is_named_with_what_it_lacks() {
    assert_refused("1 2\n3\n", &["input, line 2", "second vertex", "missing"]);
    assert_refused("+ 1 2\n- 3\n", &["line 2", "second vertex"]);
    assert_refused("I 1 2\nD 3\n", &["line 2", "second vertex"]);
    let line = format!("line {}:", LONG_LINES + 1);
    for end in ["\n", "\r\n", "\r"] {
        assert_refused((long_list() + "3\n4 5\n").replace('\n', end), &[&line]);
    }
}

#[test]
fn a_binary_stream_cut_short_names_the_offset() {
    let bytes = binary(8, &[(0, 1, 2), (0, 3, 4)]);
    assert_refused(&bytes[..25], &["byte offset 21", "ends at byte 25"]);
    assert_refused(&bytes[..21], &["byte offset 21", "announces 2 records", "cut short"]);
    assert_fails(&bytes[..7], &with_format(Format::ZeppelinBinary), &["byte offset 7", "header"]);
}

#[test]
fn id_8_fits_8_vertices_unless_all_of_them_are_taken() {
    assert_eq!(read_with("1 8\n", &with_limit(8)).listed(), "+1~8");
    assert_eq!(read_with("0 8\n", &with_limit(8)).listed(), "+0~8");
    let nine = "0 1\n2 3\n4 5\n6 7\n7 8\n";
    let error = assert_fails(nine, &with_limit(8), &["line 5", "vertex 8", "limit of 8"]);
    assert!(matches!(error, Error::VertexLimit { limit: 8, .. }));
}

#[test]
fn a_bipartite_list_has_two_vertex_sets() {
    let bipartite = options(|options| options.bipartite = true);
    assert_eq!(read_with("1 1\n1 2\n2 1\n", &bipartite).listed(), "+1~1' +1~2' +2~1'");
    assert_eq!(read_with("a a\nb a\n", &bipartite).listed(), "+a~a' +b~a'");
    assert_eq!(read_with(binary(2, &[(0, 1, 1)]), &bipartite).listed(), "+1~1'");
}

#[test]
fn a_promise_of_no_deletions_is_checked() {
    let promise = options(|options| options.insert_only = true);
    assert_eq!(read_with("+ 1 2\n3 4\n", &promise).listed(), "+1~2 +3~4");
    let line = format!("line {}:", LONG_LINES + 1);
    let error = assert_fails(long_list() + "- 1 2\n" + &long_list(), &promise, &[&line]);
    assert!(matches!(error, Error::Deletion { .. }));
    let ones = long_list().replace('\n', " 1\n");
    let konect = format!("% sym dynamic\n{ones}1 2 -1\n{ones}");
    assert_fails(konect, &promise, &[&format!("line {}:", LONG_LINES + 2), "--insert-only"]);
    assert_fails(binary(8, &[(0, 1, 2), (1, 1, 2)]), &promise, &["byte offset 21"]);
}

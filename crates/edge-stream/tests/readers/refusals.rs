//! What is refused, and how the refusal reads.

use edge_stream::{EdgeStream, Error, ReadOptions, Source, limits};

use crate::support::*;

#[test]
fn other_formats_are_refused_by_name() {
    let cases: &[(&[u8], &str)] = &[
        (b"Creator \"me\"\ngraph\n[\n node [ id 1 ]\n]\n", "GML"),
        (b"graph [\n directed 0\n]\n", "GML"),
        (b"<?xml version=\"1.0\"?>\n<graphml>\n", "GraphML"),
        (b"<gexf version=\"1.3\">\n", "GEXF"),
        (b"<!DOCTYPE html>\n<html>\n", "web page"),
        (b"*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n", "Pajek"),
        (b"{\"nodes\": [], \"links\": []}", "JSON"),
        (b"[[1, 2], [2, 3]]", "JSON"),
        (b"[1, 2]\n[2, 3]\n", "JSON"),
        (b"digraph G {\n a -> b\n}\n", "DOT"),
        (b"SECTION Graph\nNodes 2\n", "STP"),
        (b"p cnf 2 1\n1 -2 0\n", "formula"),
        (b"%%MatrixMarket matrix array real general\n2 2\n1\n0\n0\n1\n", "dense Matrix Market"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 5\n", "Git LFS"),
        (b"0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"),
        (b";A;B;C\nA;0;1;0\nB;1;0;2\nC;0;2;0\n", "adjacency matrix"),
        (b"Id,Label\n1,Ann\n2,Bob\n", "table of nodes"),
        (b"SKMATCH\0\x01\0\0\0\0\0\0\0", "sketch file"),
        (b"\xff\xfe\0\x001\0\0\0", "UTF-32"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\x09\x09\x09\x09\x09\x09\x09\x09\x09", "binary data"),
    ];
    for (bytes, kind) in cases {
        assert!(matches!(assert_refused(bytes, &[kind]), Error::Unsupported { .. }), "{kind}");
    }
}

#[test]
fn tables_with_a_rival_reading_are_refused_with_the_choices() {
    let cases = [
        ("+1 5 6\n-1 5 6\n", "--sign-column 1"),
        ("e 1 2\ne 2 3\n", "--columns 2,3"),
        ("1 2 3 4 5\n2 3 4\n3 4\n", "adjacency lists"),
        ("Paris Rome\nNew York Boston\n", "line 2"),
        ("a;b\nb;c;d\nd;e\n", "line 2"),
        ("Source,Weight\na,5\n", "--columns"),
        ("(1, 2)\n(2, 3)\n", "brackets"),
        ("1: 2 3\n2: 1\n", "adjacency lists"),
        ("+1 2\n+2 3\n-1 2\n", "blank after each sign"),
        ("a\tpp\tb\nb\tpp\tc\n", "--columns 1,3"),
        ("time,buyer\n5,a\n", "--columns"),
        ("op,u,v\n1,5,6\n0,5,6\n", "--format dynmatch"),
    ];
    for (text, part) in cases {
        assert!(matches!(assert_refused(text, &[part]), Error::Ambiguous { .. }), "{text}");
    }
}

#[test]
fn broken_quoting_is_an_error() {
    assert_refused("a,b\n\"c,d\ne,f\n", &["line 2", "never closed"]);
    assert_refused("a,b\n\"c,d\n\"e\",f\n", &["line 2", "never closed"]);
    assert_refused("Source,Target\na,b\nRoe, K,c\n", &["line 3", "3 fields", "quotes"]);
    assert_refused(format!("1 2\n\"3 4\n{}", long_list().repeat(4)), &["line 2", "never closed"]);
}

#[test]
fn a_block_of_zeros_in_text_is_damage() {
    assert_refused(long_list() + "1 \0\0\0\0 2\n", &["zero bytes"]);
    assert_refused("a b\nc\0d e\n", &["line 2", "zero bytes"]);
}

#[test]
fn names_and_lines_have_limits() {
    let name = "n".repeat(limits::NAME_BYTES);
    assert_eq!(read(format!("{name} b\n")).name(0), name);
    assert_refused(format!("a b\n{name}n b\n"), &["line 2", "limit of 65535"]);

    let padded = |length: usize| format!("1 2\n3 4{}\n5 6\n", " ".repeat(length - 4));
    assert_eq!(read(padded(limits::LINE_BYTES)).listed(), "+1~2 +3~4 +5~6");
    assert_refused(padded(limits::LINE_BYTES + 1), &["line 2", "limit of 4 MiB"]);
}

#[test]
fn an_endless_line_is_refused_without_being_read() {
    let endless = Source::reader("input", std::io::repeat(b'7'));
    let error = EdgeStream::open([endless], &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("line 1: the line is longer"), "{error}");
}

#[test]
fn a_missing_file_or_a_folder_is_refused_before_anything_is_read() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().join("absent.txt"), folder.path().into()] {
        let sources = [source("first", "1 2\n"), Source::path(&path)];
        let error = EdgeStream::open(sources, &ReadOptions::default()).unwrap_err();
        assert!(matches!(&error, Error::Io { input, .. } if *input == path.display().to_string()));
    }
}

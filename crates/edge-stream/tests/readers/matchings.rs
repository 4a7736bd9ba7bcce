//! Writing a matching, reading it back, and checking it against a closed stream.

use edge_stream::{
    EdgeStream, Labels, MatchingStyle, ReadOptions, Side, read_matching, write_matching,
};
use proptest::prelude::*;

use crate::support::*;

fn written(names: &[impl AsRef<str>], style: MatchingStyle) -> String {
    let labels = Labels::from_names(names).unwrap();
    let pairs = (0..labels.id_bound() / 2).map(|pair| (2 * pair, 2 * pair + 1));
    let mut bytes = Vec::new();
    write_matching(&mut bytes, pairs, &labels, style).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn names_in(text: &str) -> Vec<String> {
    read_matching(source("matching", text)).unwrap().into_iter().flat_map(<[_; 2]>::from).collect()
}

#[test]
fn plain_output_quotes_only_where_needed() {
    let names = ["7", "a#1", "I", "a b", "+", "#x", "a,b", "5\""];
    let expected = "7 a#1\nI \"a b\"\n\"+\" \"#x\"\n\"a,b\" \"5\"\"\"\n";
    assert_eq!(written(&names, MatchingStyle::Plain), expected);
}

#[test]
fn csv_output_keeps_formulas_as_text() {
    let names = ["=1+1", "a b", "'@x", "-5"];
    assert_eq!(written(&names, MatchingStyle::Csv), "source,target\n\"'=1+1\",a b\n\"''@x\",-5\n");
    assert_eq!(MatchingStyle::for_path("out/M.CSV"), MatchingStyle::Csv);
    assert_eq!(MatchingStyle::for_path("csv"), MatchingStyle::Plain);
}

#[test]
fn bipartite_pairs_are_written_left_then_right() {
    let graph = read("% bip x\n1 2\n");
    let (mut bytes, update) = (Vec::new(), graph.updates[0]);
    let labels = graph.stream.labels();
    write_matching(&mut bytes, [(update.v, update.u)], labels, MatchingStyle::Plain).unwrap();
    assert_eq!(bytes, b"1 2\n");
    assert!(write_matching(&mut bytes, [(0, 99)], labels, MatchingStyle::Plain).is_err());
}

#[test]
fn ordinary_pair_lists_are_matchings_too() {
    for text in [
        "1,2\r\n3,4",
        "# mine\n1\t2\n\n3\t4\n",
        "\u{feff}u;v\n1;2\n3;4\n",
        "Source Target\n1 2\n3 4\n",
    ] {
        assert_eq!(names_in(text), ["1", "2", "3", "4"], "{text}");
    }
    assert!(names_in("").is_empty());
    for (text, part) in [("1 2\n3\n", "line 2"), ("1 2 x\n", "3 fields"), ("{\"size\": 1}", "JSON")]
    {
        assert!(read_matching(source("m", text)).unwrap_err().to_string().contains(part));
    }
}

#[test]
fn a_closed_stream_keeps_only_the_given_names() {
    let closed = |text: &str, pairs: &[(&str, &str)]| {
        let stream =
            EdgeStream::open_closed([source("input", text)], &ReadOptions::default(), pairs);
        Graph::of(stream.unwrap()).unwrap()
    };
    let graph = closed("a b\nb z\nz z\n- b a\nc a\n", &[("a", "b"), ("c", "d")]);
    assert_eq!(graph.listed(), "+a~b -b~a +c~a");
    assert_eq!((graph.stream.id_bound(), graph.stream.update_count()), (4, 5));
    assert_eq!(closed("0 1\n", &[("2", "3")]).listed(), "");
    assert_eq!(closed("007 8\n", &[("7", "8")]).listed(), "+7~8");
    assert_eq!(closed("007 8\nx y\n", &[("7", "8")]).listed(), "");

    let graph = closed("% bip x\n1 2\n2 1\n", &[("1", "2")]);
    assert_eq!(graph.listed(), "+1~2'");
    assert_eq!(graph.stream.labels().id("1", Side::Right), None);
}

fn awkward_name() -> impl Strategy<Value = String> {
    prop_oneof![
        "[ \t\r\n\"',;|#%+=@a0-1I{.\u{a0}\u{feff}\u{1a}\u{1}é-]{1,4}",
        "source|target|sep=;|NA|Source|from|to|I|D|p|c|sep=x|graph|\\[|0|1|2|007|7|7\\.0|SKMATCH|BZh9|\\{",
        "[^\0]{1,6}",
    ]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_names_read_back(mut names in prop::collection::vec(awkward_name(), 2..8)) {
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        names.truncate(names.len() / 2 * 2);
        for style in [MatchingStyle::Plain, MatchingStyle::Csv] {
            prop_assert_eq!(&names_in(&written(&names, style)), &names);
        }
    }
}

#[test]
fn a_closed_stream_of_many_numbered_pairs_keeps_their_edges() {
    let pairs: Vec<_> = (0..2000).map(|u| (u.to_string(), (u + 3000).to_string())).collect();
    let text = "0 3000\n4999 5000\n- 4999 1999\n07 3007\n1 99999999999\n";
    let stream = EdgeStream::open_closed([source("input", text)], &ReadOptions::default(), &pairs);
    let graph = Graph::of(stream.unwrap()).unwrap();
    assert_eq!(graph.listed(), "+0~3000 -4999~1999 +7~3007");
    assert_eq!(graph.stream.labels().id("4999", Side::Left), Some(4999));
}

#[test]
fn a_name_like_excels_hint_reads_back() {
    for style in [MatchingStyle::Plain, MatchingStyle::Csv] {
        assert_eq!(names_in(&written(&["sep=;", "x"], style)), ["sep=;", "x"]);
    }
    assert_eq!(read("Source,Target\nsep=;,x\n").listed(), "+sep=;~x");
}

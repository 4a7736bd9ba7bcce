//! Names, ids, and labels that are saved, continued and merged.

use edge_stream::{EdgeStream, Error, Labels, Name, ReadOptions, Side, read_vertex_list};
use sketch_primitives::Update;

use crate::support::*;

fn labels_of(text: &str, options: &ReadOptions) -> Labels {
    read_with(text, options).stream.into_labels()
}

fn continued(labels: Labels, text: &str, options: &ReadOptions) -> Result<Graph, Error> {
    Graph::of(EdgeStream::open_with_labels([source("more", text)], options, labels)?)
}

#[test]
fn dense_numbers_are_their_own_ids_and_take_no_memory() {
    let graph = read(long_list());
    let labels = graph.stream.labels();
    assert!(labels.is_identity() && labels.all_integers());
    assert_eq!((labels.id_bound(), labels.memory_bytes()), (1001, 0));
    assert_eq!((labels.name(7), labels.id("7", Side::Left)), (Some(Name::Number(7)), Some(7)));
    assert_eq!(
        (labels.name(1001), labels.id("1001", Side::Left), labels.side(7)),
        (None, None, None)
    );
}

#[test]
fn sparse_numbers_get_small_ids() {
    let graph = read("1 4000000000\n18446744073709551615 1\n");
    assert_eq!(graph.listed(), "+1~4000000000 +18446744073709551615~1");
    assert!(graph.stream.id_bound() == 3 && graph.stream.labels().all_integers());
    let beyond = read("18446744073709551616 0\n");
    assert_eq!(beyond.listed(), "+18446744073709551616~0");
    assert!(!beyond.stream.labels().all_integers());
}

#[test]
fn a_text_name_or_a_huge_number_may_come_late() {
    let graph = read(long_list() + "ann 7\n9000000000 ann\n90000000 7\n" + &long_list());
    let late = [Update::insert(1001, 7), Update::insert(1002, 1001), Update::insert(1003, 7)];
    assert_eq!(graph.updates[LONG_LINES..][..3], late);
    assert_eq!([1001, 1002, 1003].map(|id| graph.name(id)), ["ann", "9000000000", "90000000"]);
    assert_eq!(graph.updates[..LONG_LINES], graph.updates[LONG_LINES + 3..]);
    assert!(graph.notes().contains("`ann`"));
}

#[test]
fn spellings_of_a_number_are_one_vertex_only_in_a_numeric_file() {
    assert_reads(
        "input",
        &[
            ("007 8\n7 9\n", "+007~8 +007~9"),
            ("1 2.0\n2 3.0\n", "+1~2.0 +2.0~3.0"),
            ("02134 10001\n", "+02134~10001"),
            ("007 8\n7 bond\n", "+007~8 +7~bond"),
        ],
    );
    let last_two = |text: String| {
        let graph = read(text);
        let ids = graph.updates[graph.updates.len() - 2..].iter().map(|update| update.u);
        ids.map(|id| graph.name(id)).collect::<Vec<_>>()
    };
    assert_eq!(last_two(long_list() + "007 1\n7 2\n"), ["7", "7"]);
    let merged = read(format!("{}007 1\n{}", long_list(), long_list()));
    assert!(merged.notes().contains("`007` and `7`"));
    assert_eq!(last_two(long_list() + "bond 1\n007 1\n7 2\n"), ["007", "7"]);
    assert_eq!(last_two(format!("00 1\n{}bond 1\n0 1\n00 2\n", long_list())), ["0", "00"]);
    assert_refused(format!("007 1\n{}bond 1\n", long_list()), &["`bond`", "`007` and `7`"]);
}

#[test]
fn under_a_limit_numbers_are_ids_and_any_names_fit() {
    let limit = with_limit(100_000);
    assert_eq!(read_with("99999 5\n", &limit).updates, [Update::insert(99_999, 5)]);
    assert_eq!(read_with("100000 5\n", &limit).updates, [Update::insert(0, 5)]);
    assert_eq!(read_with("a b\nb 70\n", &with_limit(3)).listed(), "+a~b +b~70");
    assert_eq!(read_with("10 20\n20 30\n", &with_limit(3)).listed(), "+10~20 +20~30");

    let graph = read_with(long_list() + "1001 1\n", &with_limit(1001));
    assert_eq!((graph.name(0).as_str(), graph.stream.id_bound()), ("1001", 1001));
    let text = format!("1001 1\n{}0 1\n", long_list());
    assert_fails(text, &with_limit(1001), &["vertex 0", "limit of 1001"]);
}

#[test]
fn names_stay_within_their_memory() {
    let text: String = (0..20_000).map(|i| format!("left{i} right{i}\n")).collect();
    let needed = labels_of(&text, &ReadOptions::default()).memory_bytes();
    let within = |bytes| options(|options| options.name_memory = Some(bytes));
    assert_eq!(labels_of(&text, &within(2 * needed)).id_bound(), 40_000);

    let mut stream = EdgeStream::open([source("input", &text)], &within(needed / 2)).unwrap();
    assert!(matches!(drain(&mut stream), Err(Error::NameMemory { .. })));
    assert!(stream.labels().memory_bytes() <= needed / 2);
    assert_eq!(labels_of(&long_list(), &within(0)).id_bound(), 1001);
}

#[test]
fn the_stored_form_is_fixed() {
    let labels = labels_of("ab 5\n", &ReadOptions::default());
    let header = [[1, 1, 0, 0], [0; 4], [0; 4], [0; 4], [2, 0, 0, 0], [0; 4]].concat();
    let expected = [&header[..], &[2, 2, 0], b"ab", &[0, 5, 0, 0, 0, 0, 0, 0, 0]].concat();
    assert_eq!(labels.to_bytes(), expected);
    let lent = [[1, 0, 0, 2], [0; 4], [9, 0, 0, 0], [4, 0, 0, 0], [0; 4], [0; 4]].concat();
    assert_eq!(labels_of("9 3\n", &with_limit(9)).to_bytes(), lent);
}

#[test]
fn saved_labels_name_the_same_vertices_and_damage_is_refused() {
    let texts =
        ["", "1 2\n", "007 9000000\n", "a é\n7 007\n", "% bip x\n% 1 2 3\n2 3\n", "% bip x\na a\n"];
    for text in texts {
        let labels = labels_of(text, &ReadOptions::default());
        let bytes = labels.to_bytes();
        let loaded = Labels::from_bytes(&bytes).unwrap();
        for id in 0..labels.id_bound() {
            let (name, side) = (labels.name(id).unwrap(), labels.side(id));
            assert_eq!((loaded.name(id), loaded.side(id)), (Some(name.clone()), side));
            assert_eq!(loaded.id(&name.to_string(), side.unwrap_or(Side::Left)), Some(id));
        }
        assert!((0..bytes.len()).all(|length| Labels::from_bytes(&bytes[..length]).is_err()));
        assert!(Labels::from_bytes(&[&bytes[..], &[0]].concat()).is_err());
        assert!(Labels::from_bytes(&[&[2], &bytes[1..]].concat()).is_err());
    }
    let mut boastful = Labels::default().to_bytes();
    boastful[16..20].fill(0xff);
    assert!(matches!(Labels::from_bytes(&boastful), Err(Error::DamagedLabels(_))));
}

#[test]
fn a_stream_continues_from_saved_labels() {
    let any = ReadOptions::default();
    let graph = continued(labels_of("a b\n", &any), "c b\n", &any).unwrap();
    assert_eq!((graph.listed().as_str(), graph.updates[0]), ("+c~b", Update::insert(2, 1)));
    let graph = continued(Labels::identity(3), "8 2\n", &with_limit(9)).unwrap();
    assert_eq!(graph.updates, [Update::insert(8, 2)]);
    assert!(continued(Labels::identity(3), "1 2\n", &with_limit(2)).is_err());
    assert!(continued(Labels::identity(3), "% bip x\n1 2\n", &any).is_err());
}

#[test]
fn shards_merge_only_if_their_ids_mean_the_same() {
    let limit = with_limit(10);
    let union = |a: &str, b: &str| {
        let (a, b) = (labels_of(a, &limit), labels_of(b, &limit));
        assert_eq!(a.union(&b).ok(), b.union(&a).ok());
        a.union(&b)
    };
    let agreeing = [
        ("1 2\n", "0 9\n"),
        ("10 2\n", "3 9\n"),
        ("", "a b\n"),
        ("a b\n", "a b\nc a\n"),
        ("01 02\n", "03 04\n"),
    ];
    for (a, b) in agreeing {
        let merged = union(a, b).unwrap();
        for graph in [a, b].map(|text| read_with(text, &limit)) {
            for id in graph.updates.iter().flat_map(|update| [update.u, update.v]) {
                assert_eq!(merged.name(id).unwrap().to_string(), graph.name(id));
            }
        }
    }
    let clashing = [
        ("a b\n", "b a\n"),
        ("1 2\n", "a b\n"),
        ("1 2\n", "50 60\n"),
        ("10 2\n", "0 2\n"),
        ("1 2\n", "% bip x\n1 2\n"),
        ("% bip x\n% 1 2 3\n2 3\n", "% bip x\n% 1 3 3\n2 3\n"),
    ];
    for (a, b) in clashing {
        assert!(union(a, b).unwrap_err().to_string().contains("--vertex-list"), "{a} {b}");
    }
}

#[test]
fn a_vertex_list_fixes_the_ids() {
    let any = ReadOptions::default();
    let list =
        read_vertex_list(source("list", "# cities\nNew York\n\n\"#1\"\r\n7\n"), &any).unwrap();
    assert_eq!(list, Labels::from_names(["New York", "#1", "7"]).unwrap());
    let graph = continued(list.clone(), "7,New York\n", &any).unwrap();
    assert_eq!(
        (graph.updates[0], graph.stream.declared_vertices()),
        (Update::insert(2, 0), Some(3))
    );
    assert_eq!(graph.stream.labels(), &list);
    assert_eq!(continued(list.clone(), "% bip x\n7 7\n", &any).unwrap().listed(), "+7~7'");

    let error = continued(list, "7,Paris\n", &any).unwrap_err();
    assert_eq!(error.to_string(), "more, line 1: vertex `Paris` is not in the vertex list");
    let error = read_vertex_list(source("list", "a\nb\na\n"), &any).unwrap_err();
    assert_eq!(error.to_string(), "list, line 3: `a` is listed twice");
    assert_eq!(Labels::from_names(["007", "7"]).unwrap().id("7", Side::Left), Some(1));
}

#[test]
fn labels_become_their_bytes_and_back_in_place() {
    let bipartite = options(|options| options.bipartite = true);
    for text in ["", "1 2\n", "007 5000000000\n", "é 12\n5000000000 a-long-name\nb 007\n"] {
        for labels in [labels_of(text, &ReadOptions::default()), labels_of(text, &bipartite)] {
            let bytes = labels.to_bytes();
            assert_eq!(labels.clone().into_bytes(), bytes);
            let back = Labels::from_vec(bytes).unwrap();
            for id in 0..labels.id_bound() {
                let name = labels.name(id).unwrap().to_string();
                assert_eq!(back.id(&name, labels.side(id).unwrap_or(Side::Left)), Some(id));
            }
        }
    }
}

#[test]
fn shards_that_share_a_list_for_each_side_agree() {
    let shard = |text: &str| {
        let (left, right) = (source("left", "ann\nbob\n"), source("right", "bob\ntea\n"));
        let labels = edge_stream::read_vertex_lists(left, right, &ReadOptions::default()).unwrap();
        Graph::of(EdgeStream::open_with_labels([source("input", text)], &with_limit(4), labels)?)
    };
    let (first, second) = (shard("bob bob\n").unwrap(), shard("ann tea\n").unwrap());
    assert_eq!((first.listed(), second.listed()), ("+bob~bob'".into(), "+ann~tea'".into()));
    assert_eq!(first.stream.labels(), second.stream.labels());
    assert!(matches!(shard("tea ann\n"), Err(Error::UnknownName { .. })));
    assert!(Labels::from_sides(["a", "a"], ["b"]).is_err());

    let joined = |options| read_vertex_list(source("list", "a\nb\nb\n"), &options);
    assert_eq!(joined(options(|options| options.bipartite = true)).unwrap().id_bound(), 2);
    assert!(joined(ReadOptions::default()).is_err());
}

#[test]
fn names_that_outgrow_their_memory_get_a_figure_that_does() {
    let text: String =
        (0..120_000).map(|i| format!("left{} right{}\n", i % 70_000, i / 3)).collect();
    let within = |bytes| options(|options| options.name_memory = Some(bytes));
    let mut stream = EdgeStream::open([source("pipe", &text)], &within(100_000)).unwrap();
    assert!(matches!(drain(&mut stream), Err(Error::NameMemory { .. })));
    let estimate = stream.estimate_name_memory().unwrap();
    assert!(estimate < 2 * labels_of(&text, &within(estimate)).memory_bytes());
}

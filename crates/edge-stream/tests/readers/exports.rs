//! Ordinary exports and change logs. Each is read rightly, warned about or refused, at its own size
//! and again with its rows after many others.

use edge_stream::{EdgeStream, ReadOptions, WarningKind};

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Outcome {
    /// These edges, and no warning.
    Read(&'static str),
    /// These edges, and a warning with this text.
    Warned(&'static str, &'static str),
    Refused(&'static str),
}

use Outcome::{Read, Refused, Warned};

/// More than the sample holds.
const FILLER_ROWS: usize = 20_000;

/// In `filler`, `U` and `V` stand for vertices of seven digits, and `K` for a count from 1000.
fn filled(filler: &str) -> String {
    let row = |i: usize| {
        let (u, v) = (1_000_000 + i * 7 % 5003, 2_000_000 + i);
        let row = filler.replace('U', &u.to_string()).replace('V', &v.to_string());
        row.replace('K', &(1000 + i).to_string()) + "\n"
    };
    (0..FILLER_ROWS).map(row).collect()
}

fn fault(text: &str, options: &ReadOptions, outcome: Outcome) -> Option<String> {
    let graph = match (try_read("input", text, options), outcome) {
        (Err(error), Refused(part)) if error.to_string().contains(part) => return None,
        (Err(error), _) => return Some(error.to_string()),
        (Ok(graph), _) => graph,
    };
    let all = graph.edges();
    let is_own = |edge: &&str| edge.bytes().filter(u8::is_ascii_digit).count() < 10;
    let edges = all.split(' ').filter(is_own).collect::<Vec<_>>().join(" ");
    let is_right = match outcome {
        Read(expected) => edges == expected && !graph.has_warning(),
        Warned(expected, part) => edges == expected && graph.warnings().contains(part),
        Refused(_) => false,
    };
    (!is_right).then(|| format!("{edges:.60} with {}", graph.notes()))
}

/// Each case is a header, a pattern for further rows, its own rows and the outcome. `/` ends a line.
#[track_caller]
fn assert_cases(options: &ReadOptions, cases: &[(&str, &str, &str, Outcome)]) {
    let mut report = String::new();
    for &(header, filler, rows, outcome) in cases {
        let [header, rows] = [header, rows].map(|text| text.replace(" / ", "\n") + "\n");
        for middle in [String::new(), filled(filler)] {
            if let Some(fault) = fault(&format!("{header}{middle}{rows}"), options, outcome) {
                report += &format!("{header:?} + {} bytes + {rows:?}: {fault}\n", middle.len());
            }
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn change_logs_delete() {
    let flink = "+I,1,2 / -U,1,2 / +U,1,3 / +I,5,6 / -D,5,6";
    let delta = "1,2,insert,1 / 1,2,update_preimage,2 / 1,3,update_postimage,2 / 5,6,insert,3 / 5,6,delete,4";
    let cases = [
        ("op,src,dst", "c,U,V", "c,1,2 / c,3,4 / d,1,2", Read("3~4")),
        ("src,dst,__op,__deleted", "U,V,r,false", "1,2,r,false / 1,2,d,true", Read("")),
        ("src,dst,__deleted", "U,V,false", "1,2,false / 1,2,true", Read("")),
        ("source,target,op", "nU,nV,insert", "a,b,insert / a,b,delete", Read("")),
        ("who,whom,op", "nU,nV,c", "a,b,c / a,b,d", Read("")),
        ("u,v,delta", "U,V,1", "0,1,1 / 2,3,1 / 0,1,-1", Read("2~3")),
        ("op,src,dst", "+I,U,V", flink, Read("1~3")),
        ("src,dst,_change_type,_commit_version", "U,V,insert,0", delta, Read("1~3")),
        ("ts,action,buyer,seller", "K,add,nU,nV", "5,add,a,b / 6,remove,a,b", Read("")),
        ("op,src,dst", "I,U,V", "I,1,2 / U,1,2", Warned("1~2", "lack the old row")),
        ("op,src,dst", "+I,U,V", "+I,1,2 / +U,1,2", Warned("1~2", "no old one")),
        ("src,dst,op", "U,V,a", "1,2,a / 1,2,r", Refused("may mean \"remove\"")),
        ("op,src,dst", "c,U,V", "c,1,2 / d,,", Refused("lacks an end")),
        ("from,to,sign", "U,V,1", "1,2,-1 / 3,4,1", Warned("1~2 3~4", "--sign-column 3")),
        ("src,dst,is_deleted", "U,V,0", "1,2,0 / 1,2,1", Warned("1~2", "--sign-column 3")),
        ("src,dst,action", "U,V,like", "1,2,like / 1,2,delete", Warned("1~2", "--sign-column 3")),
        ("", "U V insert", "1 2 insert / 1 2 delete", Warned("1~2", "--sign-column 3")),
        (
            "",
            "1600000000 + U V",
            "1700000000 + 1 2 / 1700000001 + 3 4 / 1700000002 - 1 2",
            Read("3~4"),
        ),
        ("", "2024-01-01 10:00 I U V", "2024-01-02 10:00 I 1 2 / 2024-01-03 10:00 D 1 2", Read("")),
        ("5 6", "U V", "1700000000 + 1 2", Refused("has a sign where")),
    ];
    assert_cases(&ReadOptions::default(), &cases);

    let letters = "a 1 2\na 3 4\nd 1 2\n";
    assert!(read(letters).warnings().contains("--sign-column 1"));
    assert_refused(filled("a U V") + letters, &["--columns 2,3"]);
    assert!(read(filled("c U V") + "d 1 2\n").warnings().contains("--sign-column 1"));
    let sign = |column: &str| options(|options| options.sign_column = column.parse().ok());
    assert_cases(&sign("1"), &[("", "a U V", "a 1 2 / a 3 4 / d 1 2", Read("3~4"))]);
    assert_cases(&sign("none"), &[("u,v,delta", "U,V,1", "1,2,-1", Read("1~2"))]);
    let twice = "a b 2000000000 / b a 2000000000";
    assert_cases(&sign("3"), &[("", "nU nV 5", twice, Refused("count of the edge"))]);
    assert_refused(format!("op,src,dst\n{}t,,\n", filled("c,U,V")), &["truncates"]);
    assert!(read("u,v,event\n1,2,follow\n1,2,unfollow\n").warnings().contains("`unfollow`"));
    assert!(!read("u,v,type\n1,2,directed\n1,3,undirected\n").has_warning());
    assert!(read("op,src,dst\nX,1,2\n").warnings().contains("no known operation"));
    assert!(read("u,v,__deleted\n1,2,false\n1,2,false\n").warnings().contains("two deletions"));
}

#[test]
fn the_header_picks_the_ends_or_a_warning_says_that_it_cannot() {
    let short = ("from\tto", "K\tnU\tnV", "1\ta\tx / 2\tb\tx", Read("a~x b~x"));
    let cases = [
        short,
        ("Source,Destination,Target Label", "nU,nV,y", "a,b,y / c,d,y", Read("a~b c~d")),
        ("id,user_id,friend_id", "K,U,V", "101,1,7 / 102,2,7", Read("1~7 2~7")),
        ("id,parent_id,depth", "V,U,1", "1,7,1 / 2,7,1", Read("1~7 2~7")),
        ("subject,predicate,object", "nU,is,nV", "a,knows,b / c,knows,d", Read("a~b c~d")),
        ("head\trelation\ttail", "nU\tis\tnV", "a\tknows\tb", Read("a~b")),
        ("time,buyer,seller", "K,nU,nV", "5,a,b", Read("a~b")),
        ("proto,src_ip,dst_ip", "tcp,nU,nV", "tcp,a,b", Read("a~b")),
        ("src_id,dst_id,src_name,dst_name", "U,V,p,q", "1,2,a,b", Read("1~2")),
        (
            "src_port,dst_port,src_ip,dst_ip",
            "U,V,p,q",
            "1,80,a,b / 2,80,c,d",
            Warned("1~80 2~80", "`src_ip`"),
        ),
        (
            "row,buyer,seller",
            "1000000,nV,p",
            "1,a,b / 2,c,d",
            Warned("1~a 2~c", "--columns row,buyer"),
        ),
        ("user_id,item_id", "U,V", "1,2 / 2,1", Warned("1~2", "--bipartite")),
        ("", "1600000000 U V", "1700000000 1 2", Warned("", "looks like a time")),
    ];
    assert_cases(&ReadOptions::default(), &cases);
    let columns = |u: &str, v: &str| options(|o| o.columns = u.parse().ok().zip(v.parse().ok()));
    assert_cases(&columns("from", "to"), &[short]);
    assert_cases(&columns("a", "b"), &[("a,b,c", "U,V,K", "1,2,3", Read("1~2"))]);

    let route = |i| format!("A{0},{0},P{1},{1},P{2}\n", i / 10, i % 7, i % 11);
    let routes = read((0..100).map(route).collect::<String>());
    assert!(routes.warnings().contains("column 1 all but fixes column 2"), "{}", routes.notes());
    assert!(!read(filled("U,V,K")).has_warning());
    assert!(read("e1,a,b\ne2,c,a\n").warnings().contains("more alike"));
    assert!(read("left_id,right_id\n1,1\n1,2\n2,3\n").warnings().contains("--bipartite"));
    for text in ["1\t2,3,4\n2\t3\n", "u,v\na,\"['b', 'c']\"\nb,c\n"] {
        assert!(read(text).warnings().contains("list of neighbours"), "{text}");
    }
    let numbered: String = (0..50).map(|i| format!("{i},{},{}\n", i * i % 13, i % 7)).collect();
    assert!(read(numbered).warnings().contains("numbers the rows"));
}

#[test]
fn numbers_and_nulls_are_read_as_their_writers_mean_them() {
    let quoted = ("\"\",\"from\",\"to\"", "\"K\",\"nU\",\"nV\"");
    let cases = [
        ("source,target", "U,V.0", "-1,2.0 / 2,-1.0", Read("-1~2.0")),
        ("from,to", "U,V", "1e+05,1 / 100000,2", Read("100000~2 1~100000")),
        ("from,to", "nU,nV", "1e5,a / 100000,a", Read("100000~a 1e5~a")),
        ("source,target", "U,V", "1,2 / 4,NaN / 5,?", Warned("1~2", "skipped 2 rows")),
        (quoted.0, quoted.1, "\"1\",\"a\",\"b\" / \"2\",\"c\",NA", Warned("a~b", "skipped 1 row")),
        (quoted.0, quoted.1, "\"1\",\"c\",\"NA\"", Read("NA~c")),
        ("", "U\tV", "#DIV/0!\t2 / 3\t#N/A / 5\t6", Warned("5~6", "skipped 2 rows")),
        ("", "U\tV\t9", "\t1002\t38 / 3\t4\t5 / 5\t6\t7", Warned("3~4 5~6", "skipped 1 row")),
        ("", "U\tV", "1002\t1 / 1,002\t2", Warned("1,002~2 1~1002", "another vertex than 1002")),
        ("from,to", "nU,nV", "ZA,NA", Warned("NA~ZA", "as a name")),
        ("from,to", "nU,nV", "a,b / c,\\N / NULL,d", Warned("a~b", "skipped 2 rows")),
        ("", "U\tV\t9", "1\t2\t9 / 4\t\t7", Warned("1~2", "skipped 1 row")),
        ("", "U,V,9", "1,2,5 / ,3,4 / 2,3,1", Warned("1~2 2~3", "skipped 1 row")),
        ("source,target", "U,V", "1,2 / 3, / 4,5", Warned("1~2 4~5", "skipped 1 row")),
        ("source,target", "U,V", "1,2 / 3 / 4,5", Refused("second vertex")),
    ];
    assert_cases(&ReadOptions::default(), &cases);
    let graph = read("source,target\n1,2.0\n2,3.0\n4,NaN\n");
    assert_eq!(graph.stream.id_bound(), 4);
    assert_eq!(graph.stream.notes()[0].warning_kind(), Some(WarningKind::Missing));
}

#[test]
fn other_notations_never_pass_in_silence() {
    let cases = [
        ("", "Row(src=U, dst=V)", "Row(src=1, dst=2) / Row(src=2, dst=3)", Refused("brackets")),
        ("", "+I[U, V]", "+I[1, 2] / -D[1, 2]", Refused("brackets")),
        ("", "src=U dst=V", "src=1 dst=2 / src=2 dst=3", Refused("keys with")),
        ("", "nU;nV", "a;b / d;b;e", Warned("a~b b~d", "differ in width")),
        ("", "U V", "1 2 / 4 2 5", Warned("1~2 2~4", "differ in width")),
        ("", "+ U V", "+ 1 2 / + 2 3 1700000000", Read("1~2 2~3")),
        ("", "U::V::4", "1::20::5 / 2::20::3", Read("1~20 2~20")),
        ("source,target", "nU,nV", "# of users,b / e,f", Warned("e~f", "skipped 1 row")),
    ];
    assert_cases(&ReadOptions::default(), &cases);
}

#[test]
fn a_graph_of_self_loops_may_have_two_sides() {
    let eye = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 1\n";
    for text in ["0 0\n1 1\n", eye, &filled("V V")] {
        assert!(read(text).warnings().contains("--bipartite"));
    }
    assert!(!read(filled("U V") + "0 0\n1 1\n").has_warning());
}

#[test]
fn specifications_are_followed() {
    assert_eq!(read("4 4 0\n2 3\n3\n\n1\n").edges(), "1~2 1~3 1~4 2~3");
    let count = 60_000;
    let cycle: String = (1..count).map(|vertex| format!("{}\n", vertex + 1)).collect();
    let graph = read(format!("{count} {} 0\n{cycle}1 2\n", count + 1));
    assert_eq!((graph.updates.len(), graph.warnings()), (count + 1, String::new()));

    assert!(read("% sym unweighted\n% 4 8 8\n1 2\n3 4\n").warnings().contains("lines are missing"));
    let half = format!("% sym unweighted\n% {} 1000 1000\n{}", 2 * LONG_LINES, long_list());
    assert!(read(half).warnings().contains("lines are missing"));
}

#[test]
fn a_later_part_without_a_header_keeps_the_layout() {
    let joined = |parts: &[&str]| {
        let sources = parts.iter().map(|text| source("part", text));
        Graph::of(EdgeStream::open(sources, &ReadOptions::default()).unwrap()).unwrap()
    };
    let cases: [(&[&str], &str); 9] = [
        (&["id,source,target\n1,10,11\n", "3,10,12\n"], "+10~11 +10~12"),
        (&["id,source,target\n", "", "3,10,12\n", "4,5,6\n"], "+10~12 +5~6"),
        (&["src,dst,op\na,b,c\n", "a,b,d\n"], "+a~b -a~b"),
        (&["% bip dynamic\n1 1 +1 9\n", "1 1 -1 9\n"], "+1~1' -1~1'"),
        (&["# 9 2\n1 3 4\n", "0 3 4\n"], "+3~4 -3~4"),
        (&["u,v\n", "u,v\n1,2\n", "node1,node2\n"], "+1~2"),
        (&["id,source,target\n1,10,11\n", "target,source\n1,2\n"], "+10~11 +2~1"),
        (&["id,source,target\n1,10,11\n", "3,4\n"], "+10~11 +3~4"),
        (&["src dst w\n1 2 5\n", "- 1 2\n"], "+1~2 -1~2"),
    ];
    for (parts, listed) in cases {
        let graph = joined(parts);
        assert_eq!((graph.listed().as_str(), graph.warnings().as_str()), (listed, ""), "{parts:?}");
    }
    let long = joined(&[
        &format!("id,source,target\n{}", filled("K,U,V")),
        &(filled("K,U,V") + "3,10,12\n"),
    ]);
    assert!(long.listed().ends_with("+10~12"));
}

#[test]
fn the_summary_says_how_a_table_was_read() {
    let described = |text| read(text).stream.inputs()[0].table.as_ref().map(ToString::to_string);
    let expected = "ends `src` and `dst`, sign `op`, first edge `1` `2`";
    assert_eq!(described("op,src,dst\nc,1,2\n").unwrap(), expected);
    let expected = "ends column 1 and column 2, no sign column, first edge `a` `b`";
    assert_eq!(described("a b\n").unwrap(), expected);
    assert_eq!(described("p tw 2 1\n1 2\n"), None);
}

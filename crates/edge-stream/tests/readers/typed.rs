//! Tables whose cells have types: a caller's batches, and JSON Lines.

use std::io;
use std::sync::Arc;

use edge_stream::table::{Array, Table, Values};
use edge_stream::{EdgeStream, Error, Format, ReadOptions, Source};

use crate::support::*;

struct Batches {
    names: &'static [&'static str],
    batches: std::vec::IntoIter<Vec<Array>>,
}

impl Table for Batches {
    fn column_names(&self) -> Vec<String> {
        self.names.iter().map(|&name| name.into()).collect()
    }

    fn next_batch(&mut self, columns: &[usize]) -> io::Result<Option<Vec<Array>>> {
        Ok(self.batches.next().map(|arrays| columns.iter().map(|&c| arrays[c].clone()).collect()))
    }
}

fn table(names: &'static [&'static str], batches: Vec<Vec<Array>>) -> Result<Graph, Error> {
    let source = Source::table("table", Batches { names, batches: batches.into_iter() });
    Graph::of(EdgeStream::open([source], &ReadOptions::default())?)
}

fn integers(values: impl IntoIterator<Item = i64>) -> Array {
    Array::new(Values::Integer(values.into_iter().collect()))
}

fn texts(values: &[&str]) -> Array {
    Array::new(Values::Text(values.iter().collect()))
}

#[test]
fn cells_are_read_by_their_types() {
    let names = Arc::new(texts(&["007", "7", "NA"]));
    let coded = Array::new(Values::Dictionary { keys: vec![0, 1, 2, 9], values: names });
    let batch = vec![
        Array::new(Values::Other(4)),
        coded.with_validity(vec![true, true, true, false]),
        Array::new(Values::Float(vec![1.0, -2.0, 1.0, 1.0])),
        Array::new(Values::Bool(vec![false, true, false, false])),
    ];
    let graph = table(&["when", "source", "target", "__deleted"], vec![batch]).unwrap();
    assert_eq!((graph.format(), graph.listed().as_str()), (Format::Table, "+007~1 -7~-2 +NA~1"));
    assert!(graph.warnings().contains("skipped 1 row (row 4) with a missing or null end"));

    let floats = |value| vec![vec![integers([1]), Array::new(Values::Float(vec![value]))]];
    assert_eq!(table(&["", ""], floats(f64::NAN)).unwrap().listed(), "");
    assert!(table(&["", ""], floats(1e17)).unwrap_err().to_string().contains("row 1"));
    let uneven = vec![vec![integers([1]), integers([1, 2])]];
    assert!(matches!(table(&["u", "v"], uneven), Err(Error::Io { .. })));
    assert!(table(&["u"], vec![vec![integers([1])]]).unwrap_err().to_string().contains("only 1"));
}

#[test]
fn batches_of_integers_give_what_the_same_csv_gives() {
    let row = |i: i64| [i % 997, if i == 70_000 { -5 } else { i * i % 1009 }, 1 - i % 7 / 6 * 2];
    let batch = |rows: std::ops::Range<i64>| {
        (0..3).map(|c| integers(rows.clone().map(|i| row(i)[c]))).collect()
    };
    let typed =
        table(&["u", "v", "delta"], vec![batch(0..0), batch(0..66_000), batch(66_000..90_000)]);
    let lines: String = (0..90_000).map(row).map(|[u, v, d]| format!("{u},{v},{d}\n")).collect();
    let (typed, text) = (typed.unwrap(), read(format!("u,v,delta\n{lines}")));
    assert!(typed.listed() == text.listed());
    assert_eq!(typed.stream.self_loop_count(), text.stream.self_loop_count());
}

#[test]
fn a_table_may_come_again_in_another_order_but_not_with_other_rows() {
    let mut passes = [[1, 3, 2, 4], [3, 1, 4, 2], [1, 3, 4, 2]].into_iter();
    let source = Source::table_with("table", move || {
        let [a, b, c, d] = passes.next().unwrap();
        let batches = vec![vec![integers([a, b]), integers([c, d])]].into_iter();
        Ok(Batches { names: &["u", "v"], batches })
    });
    let mut stream = EdgeStream::open([source], &ReadOptions::default()).unwrap();
    for _ in 0..2 {
        assert_eq!(drain(&mut stream).unwrap().len(), 2);
        stream.rewind().unwrap();
    }
    assert!(matches!(drain(&mut stream), Err(Error::Changed { .. })));
}

#[test]
fn json_lines_are_a_table_of_their_keys() {
    let text = r#"{"from":"a\u00e9","to":"b","evidence":{"to":"z"},"op":"c"}
        {"op":"d","to":18446744073709551615,"from":"7"}

        null
        {"op":"c","from":"x"}
    "#;
    let graph = read(text);
    assert_eq!(graph.format(), Format::JsonLines);
    assert_eq!(graph.listed(), "+aé~b -7~18446744073709551615");
    assert!(graph.warnings().contains("line 5"));

    let long = "{\"src\":1,\"dst\":2}\n".repeat(30_000);
    assert_refused(format!("{long}{{\"src\":1,\"ds"), &["line 30001", "JSON"]);
    assert_refused(format!("{long}{{\"src\":[1],\"dst\":2}}\n"), &["line 30001", "neither"]);
    let late = read(format!("{long}{{\"src\":1,\"dst\":2,\"op\":\"d\"}}\n"));
    assert!(late.warnings().contains("line 30001 deletes"));
    assert_refused(
        "{\"before\":null,\"after\":{\"u\":1},\"source\":{},\"op\":\"c\"}\n",
        &["flatten"],
    );
    assert_refused("{\"a\":\"b\",\"c\":\"d\"}", &["JSON", "one to a line"]);
}

#[test]
fn graph_documents_are_sent_through_networkx() {
    let texts = [
        "<graphml>\n",
        "graph [\n]\n",
        "*Vertices 2\n",
        "{\"directed\": false, \"multigraph\": false, \"nodes\": [], \"links\": []}",
        "{\n \"nodes\": [\n",
    ];
    for text in texts {
        assert_refused(text, &["NetworkX", "Python"]);
    }
}

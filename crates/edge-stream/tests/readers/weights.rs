//! Weights: their columns, their scale, and their texts.

use std::fs;

use edge_stream::{
    EdgeStream, Error, Labels, MatchingStyle, ReadOptions, Source, WeightScale, for_each_pair,
    write_weighted_matching,
};
use proptest::prelude::*;

use crate::support::*;

fn weighted() -> ReadOptions {
    options(|options| options.weighted = true)
}

fn edges(stream: &mut EdgeStream) -> Result<Vec<(u32, u32, i64)>, Error> {
    let (mut edges, mut batch, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    while stream.next_weighted_batch(&mut batch, &mut weights)? {
        assert_eq!(batch.len(), weights.len());
        edges
            .extend(batch.iter().zip(&weights).map(|(update, &units)| (update.u, update.v, units)));
    }
    Ok(edges)
}

/// Each update's weight as it is solved.
fn solved(text: &str, options: &ReadOptions) -> Vec<String> {
    let mut stream = EdgeStream::open([source("input", text)], options).unwrap();
    let edges = edges(&mut stream).unwrap();
    edges.iter().map(|edge| stream.weight_scale().text(edge.2.into())).collect()
}

#[test]
fn every_format_with_values_has_weights() {
    let texts = [
        "1 2 5\n3 3 9\n3 4 -0.25\n",
        "+ 1 2 5\n- 3 4 -.25\n",
        "1 2 5\n007 7 1\n- 3 4 -25e-2\n",
        "weight,id,source,target\n5,1,a,b\n-0.250,2,c,d\n",
        "op,src,dst,score,time\nc,a,b,5,1\nd,c,d,-0.25,2\n",
        "score,from,to\n5,a,b\n-0.25,c,d\n",
        "from;to;cost\na;b;5\nc;d;-0,25\n",
        "a b {'colour': 1, 'weight': 5}\nc d {'weight': np.float64(-0.25)}\n",
        "{\"src\":1,\"dst\":2,\"weight\":5}\n{\"weight\":\"-0.25\",\"src\":3,\"dst\":4}\n",
        "% sym signed\n1 2 5 99\n3 4 -0.25 99\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 5.0e+00\n3 4 -2.5E-1\n",
        "p sp 4 2\na 1 2 5\na 3 4 -0.25\n",
        "# 5 2\n1 1 2 5\n0 3 4 -0.25\n",
    ];
    for text in texts {
        assert_eq!(solved(text, &weighted()), ["5", "-0.25"], "{text}");
    }
    assert_eq!(solved("3 2 1\n2 7\n1 7 3 4\n2 4\n", &weighted()), ["7", "7", "4", "4"]);
    let column = |name: &str| options(|options| options.weight_column = name.parse().ok());
    assert_eq!(solved("delta,a,b\n-1,x,y\n", &column("delta")), ["-1"]);
    assert_eq!(solved("+ 1 2 9 5\n", &column("5")), ["5"]);
    assert_eq!(solved("% sym dynamic\n1 2 -1 8\n", &column("4")), ["8"]);
    assert_eq!(solved("a b {'cost': 2, 'weight': 5}\n", &column("cost")), ["2"]);
    for text in ["%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "2 1\n2\n1\n"] {
        assert_fails(text, &weighted(), &["declares no weights"]);
    }
    assert_fails(binary(3, &[(0, 1, 2)]), &weighted(), &["declares no weights"]);
    assert_fails("source,target\n1,2\n", &weighted(), &["--weight-column"]);
    assert!(read_with("src,dst,time\n1,2,3\n", &weighted()).warnings().contains("as the weight"));
}

#[test]
fn a_bad_weight_is_an_error_that_names_its_line() {
    let long = long_list().replace('\n', " 1\n");
    for weight in
        ["NaN", "inf", "-Infinity", "heavy", "", "1.2.3", "1,234", "1e999", "9007199254740993"]
    {
        assert_fails(format!("1 2 3\n3 4 {weight}\n"), &weighted(), &["line 2", "weight"]);
        let line = format!("line {}:", LONG_LINES + 1);
        assert_fails(format!("{long}3 4 {weight}\n{long:.100}\n"), &weighted(), &[&line, "weight"]);
    }
    assert_fails("u,v,weight\n1,2,3\n3,4,0,5\n5,6,1\n", &weighted(), &["line 3", "4 fields"]);
    let limits = ["9007199254740992", "-9007199254740991"];
    assert_eq!(solved(&format!("1 2 {}\n3 4 {}\n", limits[0], limits[1]), &weighted()), limits);
}

#[test]
fn a_file_finds_the_scale_for_late_weights_and_a_pipe_has_spare_digits() {
    let long = long_list().replace('\n', " 7\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges");
    for (late, decimals) in [("0.125", 3), ("1e300", -286)] {
        fs::write(&path, format!("{long}1 2 {late}\n{long}")).unwrap();
        let mut stream = EdgeStream::open([Source::path(&path)], &weighted()).unwrap();
        assert_eq!(stream.weight_scale().decimals(), 0);
        assert!(matches!(edges(&mut stream), Err(Error::WeightsRescaled { .. })));
        stream.rewind().unwrap();
        let edge = edges(&mut stream).unwrap()[LONG_LINES];
        assert_eq!(stream.weight_scale().decimals(), decimals);
        assert_eq!(stream.weight_scale().to_f64(edge.2.into()), late.parse::<f64>().unwrap());
        assert_eq!(stream.notes().iter().any(|note| note.is_warning()), decimals < 0);
    }
    assert_eq!(solved(&format!("{long}1 2 0.125\n"), &weighted())[LONG_LINES], "0.125");
    let huge = format!("{long}1 2 9007199254740992\n");
    assert_fails(&huge, &weighted(), &["too large", "--weight-decimals"]);
    let whole = options(|options| (options.weighted, options.weight_decimals) = (true, Some(0)));
    assert_eq!(solved(&huge, &whole)[LONG_LINES], "9007199254740992");
}

#[test]
fn weights_come_back_as_they_were_written_from_a_file_and_a_pipe() {
    let odd = ["2.50", "1e-3", ".5", "+4", "-0", "007", "3", "0.1234567890123456789012"];
    let float = |i: usize| (1.0 / (i + 3) as f64).to_string();
    let texts: Vec<_> = (0..30_000).map(float).chain(odd.map(String::from)).collect();
    let text: String =
        texts.iter().enumerate().map(|(i, text)| format!("{i} {} {text}\n", i + 7)).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &text).unwrap();
    for source in [Source::path(file.path()), source("pipe", &text)] {
        let mut stream = EdgeStream::open([source], &weighted()).unwrap();
        let edges = edges(&mut stream).unwrap();
        assert!(stream.has_rounded_weights());
        assert!(
            stream.notes().iter().any(|note| note.to_string().contains("to the nearest 0.0000"))
        );
        assert!(stream.written_weights(&edges).unwrap() == texts);
        assert_eq!(stream.update_count(), texts.len() as u64);
    }
}

#[test]
fn a_weighted_matching_reads_back_in_every_style() {
    let labels = Labels::from_names(["a b", "=c", "NA", "5"]).unwrap();
    let styles = [MatchingStyle::Plain, MatchingStyle::Csv, MatchingStyle::Parquet];
    for style in styles.into_iter().take(2 + usize::from(cfg!(feature = "parquet"))) {
        let (mut bytes, mut rows) = (Vec::new(), Vec::new());
        write_weighted_matching(&mut bytes, [(0, 1, "2.5"), (2, 3, "-0.75")], &labels, style)
            .unwrap();
        let visit = |u: &str, v: &str, weight: Option<&str>| {
            rows.push(format!("{u}|{v}|{}", weight.unwrap()));
            Ok(())
        };
        for_each_pair(source("matching", bytes), visit).unwrap();
        assert_eq!(rows, ["a b|=c|2.5", "NA|5|-0.75"], "{style:?}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn units_and_text_undo_each_other(units in -(1i64 << 53)..=1 << 53, decimals in -20i16..40) {
        let scale = WeightScale::new(decimals);
        let text = scale.text(units.into());
        prop_assert_eq!(scale.units(&text), Some(units));
        prop_assert_eq!(text.parse::<f64>().unwrap(), scale.to_f64(units.into()));
    }

    #[test]
    fn a_float_is_rounded_to_the_nearest_unit(value in -1e6f64..1e6, decimals in 0i16..6) {
        let units = WeightScale::new(decimals).units(&format!("{value:e}")).unwrap();
        prop_assert!((units as f64 - value * 10f64.powi(decimals.into())).abs() <= 0.5001);
    }
}

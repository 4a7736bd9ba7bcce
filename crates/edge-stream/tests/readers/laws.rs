//! Properties that hold for every input.

use edge_stream::{EdgeStream, Format, Labels, ReadOptions, UpdateWriter, read_matching};
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};
use sketch_primitives::Update;

use crate::support::*;

/// Pieces of the formats, which get further into a reader than random bytes do.
fn near_miss() -> impl Strategy<Value = Vec<u8>> {
    let starts = [
        "",
        "",
        "",
        "% bip dynamic\n",
        "% sym x\n% ",
        "%%MatrixMarket matrix coordinate\n",
        "p edge ",
        "p ocr ",
        "# ",
        "Source,Target\n",
        "sep=",
        "3 2 ",
        "\u{feff}",
    ];
    let pieces = [
        "0",
        "1",
        "2",
        "3",
        "11",
        "007",
        "1.0",
        "-1",
        "4294967295",
        "18446744073709551615",
        " ",
        " ",
        " ",
        " ",
        "\n",
        "\n",
        "\n",
        "\r",
        "\t",
        ",",
        ";",
        "\"",
        "#",
        "%",
        "+",
        "-",
        "D",
        "e",
        "c",
        "é",
        "u",
        "v",
        "\u{1a}",
        "\u{feff}",
        "1 2\n",
        "0 1 2\n",
    ];
    (select(starts.to_vec()), vec(select(pieces.to_vec()), 0..60))
        .prop_map(|(start, rest)| (start.to_owned() + &rest.concat()).into_bytes())
}

fn any_options() -> impl Strategy<Value = ReadOptions> {
    let column = || select(vec!["1", "2", "3", "u", "Target"]).prop_map(|c| c.parse().unwrap());
    let layout = (
        option::weighted(0.4, select(Format::ALL)),
        option::weighted(0.1, (column(), column())),
        option::weighted(0.1, column()),
        option::weighted(0.1, any::<bool>()),
    );
    let limit = option::weighted(0.2, select(vec![0, 1, 3, 12, u32::MAX]));
    (layout, limit, prop::bool::weighted(0.2)).prop_map(|(layout, limit, is_bipartite)| {
        options(|o| {
            (o.format, o.columns, o.sign_column, o.header) = layout;
            (o.vertex_limit, o.bipartite, o.name_memory) = (limit, is_bipartite, Some(1 << 20));
        })
    })
}

const TAILS: &[&str] = &["", "", "", "", "", "", "", "", "", "0.5", "-1", "\"x\""];

/// Numbers of every length, so that each branch of the word-at-a-time parser is taken.
fn any_number() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..64u32).prop_map(|(bits, shift)| bits >> shift)
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn no_input_panics_a_reader(
        bytes in prop_oneof![1 => vec(any::<u8>(), 0..200), 5 => near_miss()],
        options in any_options(),
    ) {
        if let Ok(graph) = try_read("input", &bytes, &options) {
            let (stream, labels) = (&graph.stream, graph.stream.labels());
            let limit = options.vertex_limit.or(stream.declared_vertices());
            prop_assert!(limit.is_none_or(|limit| stream.id_bound() <= limit));
            let count = graph.updates.len() as u64 + stream.self_loop_count();
            prop_assert_eq!(stream.update_count(), count);
            prop_assert_eq!(&Labels::from_bytes(&labels.to_bytes()).unwrap(), labels);
        }
        if let Ok(pairs) = read_matching(source("input", &bytes)) {
            let closed = EdgeStream::open_closed([source("input", &bytes)], &options, &pairs);
            let bound = closed.and_then(Graph::of).map_or(0, |graph| graph.stream.id_bound());
            prop_assert!(bound as usize <= 2 * pairs.len());
        }
    }

    #[test]
    fn a_short_list_of_pairs_is_never_taken_for_anything_else(
        count in 2..14u32,
        pairs in vec((0..1000u32, 0..1000u32), 1..16),
    ) {
        let pairs = pairs.iter().map(|(u, v)| (u % count, v % count)).filter(|(u, v)| u != v);
        let text: String = pairs.clone().map(|(u, v)| format!("{u} {v}\n")).collect();
        let expected: Vec<_> = pairs.map(|(u, v)| Update::insert(u, v)).collect();
        prop_assert_eq!(read(text).updates, expected);
    }

    #[test]
    fn damaged_labels_are_refused_or_usable(
        text in select(vec!["a 7\n007 b\n", "01 2\n", "% bip x\n% 1 2 2\n1 2\n", "5 99999\n"]),
        edits in vec((0..60usize, select(vec![0u8, 1, 2, 3, 4, 200, 255])), 1..4),
    ) {
        let mut bytes = read(text).stream.labels().to_bytes();
        for (offset, byte) in edits {
            let offset = offset % bytes.len();
            bytes[offset] = byte;
        }
        if let Ok(labels) = Labels::from_bytes(&bytes) {
            prop_assert_eq!(labels.to_bytes(), bytes);
            prop_assert!((0..labels.id_bound().min(9)).all(|id| labels.name(id).is_some()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn writing_then_reading_returns_the_stream(
        count in 2..=u32::MAX,
        shift in 0..31u32,
        raw in vec((any::<u32>(), any::<u32>(), -2..=2i32), 0..200),
    ) {
        let count = (count >> shift).max(2);
        let updates: Vec<_> =
            raw.iter().map(|&(u, v, delta)| Update { u: u % count, v: v % count, delta }).collect();
        let records: Vec<_> = updates
            .iter()
            .flat_map(|x| vec![Update { delta: x.delta.signum(), ..*x }; x.delta.unsigned_abs() as usize])
            .collect();
        let expected: Vec<_> = records.iter().copied().filter(|x| x.u != x.v).collect();
        let binary = UpdateWriter::zeppelin_binary(Vec::new(), count, records.len() as u64);
        for mut writer in [UpdateWriter::edge_list(Vec::new()), binary] {
            writer.write(&updates).unwrap();
            let graph = read_with(writer.finish().unwrap(), &with_limit(count));
            prop_assert_eq!(&graph.updates, &expected);
            prop_assert_eq!(graph.stream.update_count(), records.len() as u64);
        }
    }

    /// A third column keeps the copy off the fast path.
    #[test]
    fn plain_names_are_read_as_any_others(
        separator in select(vec![" ", "\t", ","]),
        end in select(vec!["\n", "\r\n"]),
        rows in vec((select(&["", "+", "-"]), "[a-c_.:0-1-]{2,20}|NA|007|7", "[b-d;|0-1]{1,9}x|NULL|07"), 12..60),
    ) {
        let text = |tail: &str| {
            let line = |(lead, u, v): &(&str, String, String)| {
                let fields = [lead, u.as_str(), v, tail];
                fields.into_iter().filter(|f| !f.is_empty()).collect::<Vec<_>>().join(separator) + end
            };
            format!("ann{separator}bob{end}").repeat(70) + &rows.iter().map(line).collect::<String>()
        };
        let outcome = |text| {
            try_read("input", text, &with_format(Format::EdgeList)).map(|graph| graph.listed()).ok()
        };
        prop_assert_eq!(outcome(text("")), outcome(text("0.5")));
    }

    #[test]
    fn numeric_lines_of_every_shape_give_their_numbers(
        separator in select(vec![" ", "\t", ",", ";", ", ", "  "]),
        end in select(vec!["\n", "\r\n", "\r"]),
        shift in select(vec![0, 33, 37, 45]),
        rows in vec(
            (select(&["", "+", "-", "I", "D"]), any_number(), any_number(), select(TAILS)),
            12..60,
        ),
    ) {
        let mut text = String::new();
        let mut expected = Vec::new();
        for (lead, u, v, tail) in rows {
            let (u, v) = (u & u64::MAX >> shift, v & u64::MAX >> shift);
            let fields = [lead, &u.to_string(), &v.to_string(), tail];
            text += &fields.into_iter().filter(|f| !f.is_empty()).collect::<Vec<_>>().join(separator);
            text += end;
            let sign = if matches!(lead, "-" | "D") { '-' } else { '+' };
            expected.extend((u != v).then(|| format!("{sign}{u}~{v}")));
        }
        // Under the limit, numbers are their own ids and need no dictionary.
        for options in [ReadOptions::default(), with_limit(u32::MAX)] {
            prop_assert_eq!(read_with(&text, &options).listed(), expected.join(" "));
        }
    }
}

#[test]
fn a_binary_writer_holds_itself_to_its_header() {
    let writer = || UpdateWriter::zeppelin_binary(Vec::new(), 3, 1);
    assert!(writer().write(&[Update::insert(1, 3)]).is_err());
    assert!(writer().finish().is_err());
}

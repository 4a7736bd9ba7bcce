//! Parquet, read and written.

use std::sync::Arc;

use edge_stream::{Format, Labels, MatchingStyle, ReadOptions, read_matching, write_matching};
use parquet::basic::Compression;
use parquet::column::writer::ColumnWriter;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::containers::read_folder;
use crate::support::*;

/// A file of optional columns, with a row group for each of `groups`. -1 stands for a null.
fn file(columns: &str, groups: &[Vec<[i64; 2]>], compression: Compression) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {columns} }}")).unwrap());
    let properties = Arc::new(WriterProperties::builder().set_compression(compression).build());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
    for rows in groups {
        let mut group = file.next_row_group().unwrap();
        for index in 0..2 {
            let levels: Vec<_> = rows.iter().map(|row| i16::from(row[index] != -1)).collect();
            let values = rows.iter().map(|row| row[index]).filter(|&value| value != -1);
            let mut column = group.next_column().unwrap().unwrap();
            match column.untyped() {
                ColumnWriter::Int64ColumnWriter(writer) => {
                    writer.write_batch(&values.collect::<Vec<_>>(), Some(&levels), None)
                }
                ColumnWriter::Int32ColumnWriter(writer) => writer.write_batch(
                    &values.map(|x| x as i32).collect::<Vec<_>>(),
                    Some(&levels),
                    None,
                ),
                ColumnWriter::ByteArrayColumnWriter(writer) => {
                    let names = values.map(|x| format!("n{x}").into_bytes().into());
                    writer.write_batch(&names.collect::<Vec<_>>(), Some(&levels), None)
                }
                _ => unreachable!(),
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

const INTEGERS: &str = "optional int64 src; optional int32 dst;";

#[test]
fn integers_and_strings_are_read_in_every_codec() {
    let codecs = [
        Compression::UNCOMPRESSED,
        Compression::SNAPPY,
        Compression::LZ4_RAW,
        Compression::GZIP(Default::default()),
        Compression::ZSTD(Default::default()),
        Compression::BROTLI(Default::default()),
    ];
    let columns = "optional binary target (STRING); optional int32 source (UINT_32);";
    for codec in codecs {
        let graph =
            read(file(columns, &[vec![[1, 2], [-1, 4]], vec![], vec![[5, 1 << 31]]], codec));
        assert_eq!(
            (graph.format(), graph.listed().as_str()),
            (Format::Parquet, "+2~n1 +2147483648~n5")
        );
        assert!(graph.warnings().contains("row 2"));
    }
    assert_eq!(read(file(INTEGERS, &[], Compression::SNAPPY)).listed(), "");
}

#[test]
fn long_row_groups_give_what_the_same_text_gives() {
    let rows: Vec<_> = (0..90_000).map(|i| [i % 4001, i * i % 5003]).collect();
    let groups: Vec<_> = rows.chunks(50_000).map(Vec::from).collect();
    let graph =
        read_folder(&[("0.parquet", &file(INTEGERS, &groups, Compression::SNAPPY))]).unwrap();
    let text: String = rows.iter().map(|[u, v]| format!("{u} {v}\n")).collect();
    assert!(graph.updates == read(text).updates && graph.stream.buffer_bytes() > 0);
}

#[test]
fn folders_give_their_keys_as_columns() {
    let part = |rows| file(INTEGERS, &[rows], Compression::SNAPPY);
    let (deleted, inserted) = (part(vec![[1, 2]]), part(vec![[1, 2], [3, 4]]));
    let files = [("op=-D/part-0.parquet", &deleted[..]), ("op=%2BI/part-0.parquet", &inserted)];
    assert_eq!(read_folder(&files).unwrap().edges(), "3~4");
}

#[test]
fn a_cut_or_damaged_file_is_never_a_shorter_graph() {
    let rows: Vec<_> = (0..20).map(|i| [i, 100 + i]).collect();
    let bytes = file(INTEGERS, &[rows.clone(), rows], Compression::SNAPPY);
    for index in 0..bytes.len() {
        let read = |bytes: &[u8]| try_read("x.parquet", bytes, &ReadOptions::default());
        assert!(read(&bytes[..index]).is_err(), "cut at {index}");
        let mut damaged = bytes.clone();
        damaged[index] ^= 1 << (index % 8);
        if let Ok(graph) = read(&damaged) {
            assert!(graph.updates.len() == 40 || graph.has_warning(), "damaged at {index}");
        }
    }
}

#[test]
fn a_matching_is_written_as_parquet() {
    assert_eq!(MatchingStyle::for_path("out.parquet"), MatchingStyle::Parquet);
    let mut bytes = Vec::new();
    let pairs = (0..140_000).map(|pair| (2 * pair, 2 * pair + 1));
    write_matching(&mut bytes, pairs.clone(), &Labels::identity(280_000), MatchingStyle::Parquet)
        .unwrap();
    assert!(read(&bytes).updates.iter().map(|update| (update.u, update.v)).eq(pairs));

    let (mut bytes, labels) = (Vec::new(), Labels::from_names(["007", "-7"]).unwrap());
    write_matching(&mut bytes, [(0, 1)], &labels, MatchingStyle::Parquet).unwrap();
    assert_eq!(read_matching(source("m", bytes)).unwrap(), [("007".into(), "-7".into())]);
}

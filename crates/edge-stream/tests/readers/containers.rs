//! Zip archives, folders of parts, padded gzip, and files that grow.

use std::fs;
use std::io::Write;
use std::path::Path;

use edge_stream::{Compression, EdgeStream, Error, ReadOptions, Source, WarningKind};
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::support::*;

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, text) in files {
        let file = archive.new_file(*name).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

type Files<'a> = &'a [(&'a str, &'a [u8])];

pub fn read_folder(files: Files<'_>) -> Result<Graph, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    read_twice(folder.path())
}

fn read_twice(path: &Path) -> Result<Graph, Error> {
    let mut stream = EdgeStream::open([Source::path(path)], &ReadOptions::default())?;
    let first = drain(&mut stream)?;
    stream.rewind()?;
    let graph = Graph::of(stream)?;
    let progress = graph.stream.progress();
    assert!(graph.updates == first && Some(progress.bytes_read) == progress.total_bytes);
    Ok(graph)
}

#[test]
fn a_zip_with_one_graph_file_is_read() {
    let bytes = zip(&[("readme.html", "<p>"), ("g.txt", &long_list()), ("__MACOSX/._g.txt", "x")]);
    let graph = read(&bytes);
    assert_eq!(graph.updates, read(long_list()).updates);
    let input = &graph.stream.inputs()[0];
    assert_eq!((input.name.as_str(), input.compression), ("input:g.txt", Some(Compression::Zip)));
    assert_eq!(read_folder(&[("g.zip", &bytes)]).unwrap().updates, graph.updates);

    assert_refused(zip(&[("a.csv", "1,2"), ("b.csv", "3,4")]), &["`a.csv`, `b.csv`", "unzip -p"]);
    assert_refused(zip(&[("[Content_Types].xml", "")]), &["xlsx", "CSV"]);
}

#[test]
fn a_damaged_zip_is_never_another_graph() {
    let bytes = zip(&[("g", "1 2\n3 4\n5 6\n")]);
    for index in 4..bytes.len() {
        assert!(try_read("input", &bytes[..index], &ReadOptions::default()).is_err(), "{index}");
        let mut damaged = bytes.clone();
        damaged[index] ^= 0x11;
        if let Ok(graph) = try_read("input", damaged, &ReadOptions::default()) {
            assert_eq!(graph.listed(), "+1~2 +3~4 +5~6", "{index}");
        }
    }
}

#[test]
fn gzip_may_be_padded_with_zeros() {
    for text in ["1 2\n".into(), long_list()] {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        let padded = [encoder.finish().unwrap(), vec![0; 100_000]].concat();
        assert_eq!(read(&padded).updates, read(text).updates);
        assert_refused([&padded[..], b"3 4\n"].concat(), &["corrupt"]);
    }
}

#[test]
fn a_folder_is_its_parts_in_order() {
    let graph = read_folder(&[
        ("day=2/part-00000-9f3a-c000.csv", b"src,dst\n5,6\n"),
        ("day=1/part-00001-abcd-c000.csv", b"src,dst\n3,4\n"),
        ("day=1/part-00000-abcd-c000.csv", b"src,dst\n"),
        ("day=1/.part-00000-abcd-c000.csv.crc", b"crc"),
        ("_SUCCESS", b""),
    ]);
    assert_eq!(graph.unwrap().listed(), "+3~4 +5~6");
    let refused: [(Files<'_>, &str); 6] = [
        (&[("edges.csv", b"1,2"), ("nodes.csv", b"1,a")], "not named like"),
        (&[("1.csv", b"src,dst\n1,2"), ("2.csv", b"id,name\n1,a")], "different columns"),
        (&[("_delta_log/0.json", b"{}"), ("part-0", b"1 2")], "Delta Lake"),
        (&[("_temporary/0/part-1", b""), ("part-0", b"1 2")], "not finished"),
        (&[("op=delete/part-0.csv", b"src,dst\n1,2")], "`op` is only in the name"),
        (&[("_SUCCESS", b"")], "no parts"),
    ];
    for (files, part) in refused {
        let error = read_folder(files).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn a_fault_in_many_parts_gets_a_few_warnings() {
    let names: Vec<_> = (0..30).map(|i| format!("part-{i}.csv")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), &b"u,v\n1,2\n3,\n"[..])).collect();
    let warnings = read_folder(&files).unwrap().warnings();
    assert!(warnings.lines().count() < 10 && warnings.contains("left out"), "{warnings}");
}

#[test]
fn a_file_that_grows_while_it_is_read_gets_a_warning() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"1 2\n").unwrap();
    let stream = EdgeStream::open([Source::path(file.path())], &ReadOptions::default()).unwrap();
    file.write_all(b"3 4\n").unwrap();
    let graph = Graph::of(stream).unwrap();
    assert_eq!(graph.stream.notes()[0].warning_kind(), Some(WarningKind::Changed));
}

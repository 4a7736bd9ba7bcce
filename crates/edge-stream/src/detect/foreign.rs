//! Formats that are not read, refused by name so that none passes for an edge list.

use super::grid::{Mark, Sample};
use crate::Error;

const UNPACK: &str = "unpack it, or pipe the graph file out of it";
const EXPORT: &str = "export its edges as an edge list or CSV";
pub(super) const NETWORKX: &str = "load it with NetworkX (read_graphml, read_gexf, read_gml, read_pajek or \
    node_link_graph), and pass the graph to the Python package sketchmatch";

/// An offset, the bytes there, what they mark, and what to do.
const MAGIC_NUMBERS: &[(usize, &[u8], &str, &str)] = &[
    (0, b"SKMATCH", "a sketch file", "use `sketchmatch decode`, `merge` or `inspect`"),
    (0, b"PK\x03\x04", "a zip archive", UNPACK),
    (0, b"PK\x05\x06", "a zip archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (0, b"\x04\x22\x4d\x18", "an LZ4 file", UNPACK),
    (0, b"\x1f\x9d\x90", "a Unix .Z file", UNPACK),
    (0, b"\x1f\x8b\x08", "compressed twice", UNPACK),
    (0, b"\xd0\xcf\x11\xe0", "an Excel xls workbook", "save the sheet as CSV"),
    (0, b"PAR1\x15", "a Parquet file", EXPORT),
    (0, b"PARE\x15", "an encrypted Parquet file", EXPORT),
    (0, b"Obj\x01", "an Avro file", EXPORT),
    (0, b"ARROW1\0", "an Arrow file", EXPORT),
    (0, b"\x93NUMPY", "a NumPy array", EXPORT),
    (0, b"\x89HDF\r\n", "an HDF5 file", EXPORT),
    (0, b"MATLAB 5.0 MAT", "a MATLAB file", "use its Matrix Market form"),
    (0, b"MATLAB 7.3 MAT", "a MATLAB file", "use its Matrix Market form"),
    (0, b"SQLite format 3\0", "an SQLite database", EXPORT),
    (0, b"\x80\x04\x95", "a Python pickle", EXPORT),
    (0, b"\x80\x05\x95", "a Python pickle", EXPORT),
    (0, b"%PDF-", "a PDF document", EXPORT),
    (0, b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (0, b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

pub(super) fn unsupported(input: &str, kind: &'static str, advice: &'static str) -> Error {
    Error::Unsupported { input: input.into(), kind, advice }
}

fn contains(text: &[u8], part: &str) -> bool {
    memchr::memmem::find(text, part.as_bytes()).is_some()
}

pub(super) fn refuse_binary(name: &str, head: &[u8]) -> Result<(), Error> {
    let is_marked = |&&(offset, magic, ..): &&(usize, &[u8], _, _)| {
        head.get(offset..).is_some_and(|rest| rest.starts_with(magic))
    };
    match MAGIC_NUMBERS.iter().find(is_marked) {
        Some(&(.., kind, advice)) => Err(unsupported(name, kind, advice)),
        None => Ok(()),
    }
}

pub(super) fn refuse_non_text(name: &str, head: &[u8]) -> Result<(), Error> {
    let head = &head[..head.len().min(1024)];
    // A stray control byte is left to the parser, which can name its line.
    let controls = head.iter().filter(|&&byte| matches!(byte, 0..=8 | 14..=25)).count();
    if controls > 2 && controls * 32 > head.len() && (head.contains(&0) || !head.contains(&b'"')) {
        let advice = "if it is a GraphZeppelin stream, give --format zeppelin-binary";
        return Err(unsupported(name, "binary data of an unknown kind", advice));
    }
    Ok(())
}

pub(super) fn refuse_text(sample: Sample<'_>) -> Result<(), Error> {
    match text_kind(sample) {
        Some((kind, advice)) => Err(unsupported(sample.name, kind, advice)),
        None => Ok(()),
    }
}

fn text_kind(sample: Sample<'_>) -> Option<(&'static str, &'static str)> {
    let lines: Vec<Vec<u8>> = sample
        .lines(Mark::START)
        .filter(|line| !line.is_comment() && !line.text.starts_with(b"//"))
        .take(8)
        .map(|line| line.text[..line.text.len().min(1024)].to_ascii_lowercase())
        .collect();
    let first = lines.first()?.as_slice();
    let second = lines.get(1).map_or(&[][..], Vec::as_slice);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|p| first.starts_with(p.as_bytes()));
    let any_line = |test: &dyn Fn(&[u8]) -> bool| lines.iter().any(|line| test(line));
    let mentions = |part: &str| any_line(&|line| contains(line, part));
    let after_graph = |line: &[u8]| line.strip_prefix(b"graph").map(|r| r.trim_ascii().to_vec());

    let kind = if starts(&["<?xml", "<graphml", "<gexf", "<!doctype", "<html", "<!--"]) {
        match () {
            () if mentions("<graphml") => "GraphML",
            () if mentions("<gexf") => "GEXF",
            () if mentions("html") => return Some(("a web page", "download the raw file instead")),
            () => "XML",
        }
    } else if starts(&["version https://git-lfs"]) {
        return Some(("a Git LFS pointer", "fetch the file itself with `git lfs pull`"));
    } else if is_json(first) {
        if mentions("\"nodes\"") || mentions("\"multigraph\"") { "node-link JSON" } else { "JSON" }
    } else if any_line(&|line| after_graph(line).is_some_and(|rest| rest.starts_with(b"[")))
        || any_line(&|line| line == b"graph") && any_line(&|line| line.starts_with(b"["))
    {
        "GML"
    } else if starts(&["graph", "digraph", "strict "])
        && (contains(first, "{") || second == b"{")
        && !contains(first, "{'")
        && !contains(first, "{}")
    {
        "Graphviz DOT"
    } else if any_line(&|line| line.starts_with(b"*vertices"))
        || starts(&["*network", "*arcs", "*edges"])
    {
        "a Pajek network"
    } else if starts(&["nodedef>"]) {
        "GDF"
    } else if first == b"dl" || starts(&["dl n=", "dl n =", "dl nr="]) {
        "UCINET DL"
    } else if starts(&["(tlp "]) {
        "a Tulip graph"
    } else if starts(&["leda.graph"]) {
        "a LEDA graph"
    } else if first == b"@nodes" {
        "a LEMON graph"
    } else if starts(&["33d32945", "section graph", "section comment"]) {
        "a SteinLib STP file"
    } else if first == b"adjacencygraph" || first == b"weightedadjacencygraph" {
        "a Ligra adjacency graph"
    } else if sample.has_extension(&["tgf"]) {
        "Trivial Graph Format"
    } else if starts(&[">>graph6<<", ">>sparse6<<"]) || sample.has_extension(&["g6", "s6"]) {
        "graph6 or sparse6"
    } else if lines.get(2).is_some_and(|line| is_harwell_boeing_type(line))
        && lines.get(3).is_some_and(|line| line.starts_with(b"("))
    {
        return Some(("a Harwell-Boeing matrix", "use its Matrix Market form"));
    } else {
        return None;
    };
    let has_reader =
        matches!(kind, "GraphML" | "GEXF" | "GML" | "a Pajek network" | "node-link JSON");
    Some((kind, if has_reader { NETWORKX } else { EXPORT }))
}

/// `[a] [b]` and `{x} {y}` are pairs of names, but `[[1, 2]` and `{"a"` are JSON.
fn is_json(line: &[u8]) -> bool {
    let Some((&opener, rest)) = line.split_first() else { return false };
    match (opener, rest.trim_ascii_start()) {
        (b'{', [] | [b'"', ..] | b"}") | (b'[', [] | [b'{' | b'"', ..] | b"]") => true,
        (b'[', [b'[', b'0'..=b'9' | b'"', ..]) => true,
        (b'[', [b'0'..=b'9', ..]) => {
            rest.iter().position(|&byte| byte == b']') == Some(rest.len() - 1)
        }
        _ => false,
    }
}

fn is_harwell_boeing_type(line: &[u8]) -> bool {
    matches!(
        line,
        [b'r' | b'c' | b'p' | b'i', b's' | b'u' | b'h' | b'z' | b'r', b'a' | b'e', b' ', ..]
    )
}

//! Any file with the right length and checksums is refused, or is a sketch that works.

#![no_main]

use std::collections::HashSet;
use std::fs;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::PathBuf;

use edge_stream::generate::Recipe;
use libfuzzer_sys::fuzz_target;
use matching::{Config, Engine, Sketch, Update};
use pipeline::Options;
use sketchmatch_fuzz::{source, start};

/// Keeps a run quick. A header can ask for any size, and gets it if the file has that length.
const MAX_BYTES: usize = 128 << 10;
const MAX_VERTICES: u32 = 1 << 12;

const GOLDEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/matching/tests/golden");

/// Makes both checksums right. The second leaves out the first.
fn seal(file: &mut [u8]) -> Option<()> {
    let words = u32::from_le_bytes(*file.get(12..)?.first_chunk()?) as usize;
    let (header, rest) = file.split_at_mut_checked(16 + 8 * words)?;
    let (first, rest) = rest.split_first_chunk_mut()?;
    let (body, second) = rest.split_last_chunk_mut()?;
    let mut checksum = crc32fast::Hasher::new();
    for (bytes, stored) in [(header, first), (body, second)] {
        checksum.update(bytes);
        *stored = checksum.clone().finalize().to_le_bytes();
    }
    Some(())
}

/// Loads the input, after cutting or padding it to the length that its refusal names.
fn load(input: &[u8]) -> Option<Sketch> {
    let mut file = input.to_vec();
    seal(&mut file)?;
    Sketch::read_from(Cursor::new(&file)).map(Some).unwrap_or_else(|error| {
        let length = error.to_string().split_once("header says ")?.1.parse().ok();
        file.resize(length.filter(|&length| length <= MAX_BYTES)?, 0);
        seal(&mut file)?;
        Sketch::read_from(Cursor::new(&file)).ok()
    })
}

fn saved(sketch: &Sketch) -> Vec<u8> {
    let mut file = Vec::new();
    sketch.write_to(&mut file).expect("a sketch that loads can be saved");
    file
}

fn decode(sketch: &mut Sketch) {
    let Ok(report) = pipeline::decode(sketch) else { return };
    let (outcome, mut ends) = (&report.outcome, HashSet::new());
    for (u, v) in outcome.edges.iter().map(|edge| edge.ends()) {
        assert!(ends.insert(u) && ends.insert(v), "the edges are no matching");
    }
    assert!(outcome.edges.len() as u64 <= outcome.upper_bound);
    report.pairs().for_each(|(u, v)| drop(format!("{u} {v}")));
    drop(report.warnings());
}

fn seeds() -> Vec<Vec<u8>> {
    let list = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let golden = list(PathBuf::from(GOLDEN)).flat_map(list);
    let golden = golden.filter(|path| path.extension().is_some_and(|it| it == "sketch"));
    let mut files: Vec<Vec<u8>> = golden.map(|path| fs::read(path).unwrap()).collect();
    for text in ["ann bob\nbob cy\n7 ann\n", "+ 1 2\n+ 2 3\n+ 3 4\n- 5 6\n", "% bip\n1 1\n2 1\n"] {
        let (sources, options) = (vec![source("seed", text)], Options::default());
        let made = pipeline::sketch(sources, &options, &mut |_| ControlFlow::Continue(()));
        files.push(saved(&made.unwrap().0));
    }
    let configs = [Engine::Auto, Engine::Tuned].map(|engine| Config::new().engine(engine));
    for (config, vertices) in configs.iter().flat_map(|config| [(config, 40), (config, 1000)]) {
        let config = config.clone().vertices(vertices).alpha(16.0);
        let mut sketch = Sketch::new(&config.plan().unwrap()).unwrap();
        let stream = Recipe::hard(vertices, 4.0).churn(vertices.into()).build().unwrap();
        stream.for_each_batch(|batch| sketch.update(batch).unwrap());
        files.push(saved(&sketch));
    }
    // Most changes to a short input fall in its header.
    let starts: Vec<Vec<u8>> =
        files.iter().map(|file| file[..file.len().min(600)].into()).collect();
    files.retain(|file| file.len() <= MAX_BYTES);
    [files, starts].concat()
}

fuzz_target!(init: start(seeds), |input: &[u8]| {
    let Some(mut sketch) = load(input) else { return };
    let file = saved(&sketch);
    let mut copy = Sketch::read_from(Cursor::new(&file)).expect("a saved sketch loads");
    // The solver's memory follows the vertex count, which a few bytes can make as large as they like.
    if sketch.plan().vertices().is_some_and(|count| count > MAX_VERTICES) {
        return;
    }
    // Decoding is most of the time, so half of the inputs have it first and half last.
    if input.len() % 2 == 0 {
        return decode(&mut sketch);
    }
    drop(sketch.update(&[Update::insert(0, 1), Update::delete(1, 2)]));
    drop(pipeline::merge(&mut sketch, &mut copy));
    decode(&mut sketch);
});

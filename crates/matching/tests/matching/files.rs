//! Saving and loading, and the files of released formats.

use std::io::Cursor;
use std::path::Path;

use edge_gen::{Layer, Recipe};
use matching::{Config, Engine, Error, Outcome, Sketch, Update};
use proptest::prelude::*;

use crate::oracle::{Graph, bytes_of, opposite, seeded, sketch_of};

fn read(bytes: &[u8]) -> Result<Sketch, Error> {
    Sketch::read_from(Cursor::new(bytes))
}

/// One config for each kind of body.
fn kinds() -> [(&'static str, Config); 5] {
    let sketched = Config::new().vertices(400).max_multiplicity(300);
    [
        ("tuned", Config::new().engine(Engine::Tuned).vertices(400).alpha(4.0).seed(5)),
        ("tuned-wide", sketched.clone().engine(Engine::Tuned).alpha(8.0).max_multiplicity(100_000)),
        ("auto-table", Config::new()),
        ("auto-counters", Config::new().vertices(400).memory(70 << 10)),
        ("auto-sketch", sketched.memory(200 << 10)),
    ]
}

/// The stream of the golden files. It is spelled out so that no change to a generator alters it.
fn golden_stream() -> Vec<Update> {
    let hubs = (0..20)
        .flat_map(|hub| (20..400).filter(move |v| (v * v + hub) % 7 < 4).map(move |v| (hub, v)));
    let pairs = (0..200).map(|u| (u, 399 - u));
    let mut updates: Vec<_> = hubs.chain(pairs).map(|(u, v)| Update::insert(u, v)).collect();
    updates.extend([
        Update { u: 100, v: 101, delta: 9 },
        Update::delete(101, 100),
        Update::insert(3, 3),
    ]);
    updates
}

fn summary(outcome: &Outcome) -> String {
    let Outcome { upper_bound, alpha, updates, self_loops, .. } = outcome;
    let pairs = outcome.edges.iter().map(|edge| format!("{} {}\n", edge.ends().0, edge.ends().1));
    format!("# bound {upper_bound}, alpha {alpha:?}, {updates} updates, {self_loops} loops\n")
        + &pairs.collect::<String>()
}

/// Writes a new format's golden files. Those of a released format are never rewritten.
#[test]
#[ignore = "run by hand when the format version is raised"]
fn write_golden_files() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(format!("tests/golden/v{}", matching::FORMAT_VERSION));
    assert!(!directory.exists());
    std::fs::create_dir_all(&directory).unwrap();
    for (name, config) in kinds() {
        let mut sketch = sketch_of(&config, &golden_stream());
        sketch.set_names(name.into());
        std::fs::write(directory.join(name).with_extension("sketch"), bytes_of(&sketch)).unwrap();
        std::fs::write(
            directory.join(name).with_extension("txt"),
            summary(&sketch.decode().unwrap()),
        )
        .unwrap();
    }
}

#[test]
fn version_1_files_decode_as_they_did_and_take_updates() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v1");
    for (name, _) in kinds() {
        let bytes = std::fs::read(directory.join(name).with_extension("sketch")).unwrap();
        let mut sketch = read(&bytes).unwrap();
        assert_eq!(sketch.names(), name.as_bytes());
        let outcome = sketch.decode().unwrap();
        Graph::of(&golden_stream()).check(&outcome);
        let expected = std::fs::read_to_string(directory.join(name).with_extension("txt")).unwrap();
        assert_eq!(summary(&outcome), expected, "{name}");

        // Only today's hashes being those of the file can make the same bytes, or empty it.
        let mut again = Sketch::new(sketch.plan()).unwrap();
        again.set_names(name.into());
        again.update(&golden_stream()).unwrap();
        assert!(bytes_of(&again) == bytes, "{name}");
        sketch.update(&opposite(&golden_stream())).unwrap();
        assert_eq!(sketch.decode().unwrap().upper_bound, 0, "{name}");
    }
}

#[test]
fn a_loaded_sketch_goes_on_as_the_original_does() {
    let recipe = Recipe::new(400).layer(Layer::Dense { density: 0.2 }).churn(5000);
    let updates: Vec<Update> = recipe.build().unwrap().updates().collect();
    for (name, config) in kinds() {
        for split in [0, 100, updates.len() / 2] {
            let mut loaded = read(&bytes_of(&sketch_of(&config, &updates[..split]))).unwrap();
            loaded.update(&updates[split..]).unwrap();
            let mut whole = sketch_of(&config, &updates);
            assert!(bytes_of(&loaded) == bytes_of(&whole), "{name}");
            assert_eq!(loaded.decode().unwrap().edges, whole.decode().unwrap().edges, "{name}");
        }
    }
}

#[test]
fn each_refusal_gives_its_reason() {
    let bytes = bytes_of(&sketch_of(&kinds()[0].1, &golden_stream()));
    let changed = |at: usize, byte: u8| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
    let cases = [
        (vec![], "not a sketch file"),
        (b"0 1\n1 2\n2 3\n".to_vec(), "not a sketch file"),
        (changed(8, 2), "format version 2"),
        (changed(30, !bytes[30]), "checksum of its header"),
        (changed(5000, !bytes[5000]), "does not match its contents"),
        (bytes[..40].to_vec(), "cut short"),
        (bytes[..5000].to_vec(), "it has 5000 bytes"),
        ([&bytes[..], &[0]].concat(), "its header says"),
    ];
    for (bytes, reason) in cases {
        let message = read(&bytes).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    let akly = sketch_of(&Config::new().engine(Engine::Akly).vertices(9).alpha(2.0), &[]);
    assert!(matches!(akly.write_to(Vec::new()), Err(Error::Unsupported { .. })));
}

/// Puts right both checksums, as a faulty writer would have them.
fn reseal(bytes: &mut [u8]) {
    let header = 16 + 8 * usize::from(bytes[12]);
    let end = bytes.len() - 4;
    let mut checksum = crc32fast::Hasher::new();
    for range in [0..header, header + 4..end] {
        checksum.update(&bytes[range.clone()]);
        bytes[range.end..][..4].copy_from_slice(&checksum.clone().finalize().to_le_bytes());
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_changed_bit_is_refused_and_never_panics_even_with_its_checksum(
        kind in 0..5_usize,
        at in prop_oneof![16..340_usize, any::<usize>()],
        bit in 0..8_u32,
    ) {
        let mut bytes = bytes_of(&sketch_of(&kinds()[kind].1, &golden_stream()));
        let at = 16 + (at - 16) % (bytes.len() - 16);
        bytes[at] ^= 1_u8 << bit;
        prop_assert!(read(&bytes).is_err());
        reseal(&mut bytes);
        // A larger vertex count is no error, but decoding would scan all of it.
        if let Ok(mut sketch) = read(&bytes) && sketch.plan().vertices() < Some(1 << 20) {
            let _ = sketch.decode();
        }
    }
}

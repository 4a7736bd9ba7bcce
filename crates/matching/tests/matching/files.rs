//! Saving and loading, and the files of released formats.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use edge_gen::{Layer, Recipe};
use matching::{Config, Engine, Error, Outcome, Sketch, Update};
use proptest::prelude::*;

use crate::oracle::{Graph, bytes_of, opposite, seeded, sketch_of};

/// The seed of the kind whose stream is too long for its sample.
const LONG_STREAM: u64 = 7;

fn read(bytes: &[u8]) -> Result<Sketch, Error> {
    Sketch::read_from(Cursor::new(bytes))
}

/// One config for each kind of body. Release 1 had the first five.
fn kinds() -> [(&'static str, Config); 7] {
    let sketched = Config::new().vertices(400).max_multiplicity(300);
    [
        ("tuned", Config::new().engine(Engine::Tuned).vertices(400).alpha(4.0).seed(5)),
        ("tuned-wide", sketched.clone().engine(Engine::Tuned).alpha(8.0).max_multiplicity(100_000)),
        ("auto-table", Config::new()),
        ("auto-counters", Config::new().vertices(400).memory(70 << 10)),
        ("auto-sketch", sketched.clone().memory(200 << 10)),
        ("auto-levels", sketched.memory(200 << 10).seed(LONG_STREAM)),
        ("auto-insert-only", Config::new().vertices(400).memory(30 << 10).insert_only(true)),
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

fn stream_for(config: &Config) -> Vec<Update> {
    let (plan, mut stream) = (config.plan().unwrap(), golden_stream());
    stream.retain(|update| update.delta > 0 || !plan.insert_only());
    if plan.seed() == LONG_STREAM {
        stream.extend((20..170).flat_map(|u| (20..u).map(move |v| Update::insert(u, v))));
    }
    stream
}

fn golden(version: u32, name: &str, extension: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/v{version}"));
    directory.join(name).with_extension(extension)
}

fn summary(outcome: &Outcome) -> String {
    let Outcome { upper_bound, alpha, updates, self_loops, .. } = outcome;
    let pairs = outcome.edges.iter().map(|edge| format!("{} {}\n", edge.ends().0, edge.ends().1));
    format!("# bound {upper_bound}, alpha {alpha:?}, {updates} updates, {self_loops} loops\n")
        + &pairs.collect::<String>()
}

/// Writes the golden files that are missing: a new format's, or the edges after a change of decoder.
#[test]
#[ignore = "run by hand"]
fn write_missing_golden_files() {
    let version = matching::FORMAT_VERSION;
    std::fs::create_dir_all(golden(version, "any", "").parent().unwrap()).unwrap();
    for (name, config) in kinds() {
        let mut sketch = sketch_of(&config, &stream_for(&config));
        sketch.set_names(name.into());
        if name.starts_with("auto") && !golden(version, name, "sketch").exists() {
            std::fs::write(golden(version, name, "sketch"), bytes_of(&sketch)).unwrap();
        }
    }
    for (version, name, _, bytes) in golden_files() {
        if !golden(version, name, "txt").exists() {
            let edges = summary(&read(&bytes).unwrap().decode().unwrap());
            std::fs::write(golden(version, name, "txt"), edges).unwrap();
        }
    }
}

/// Each file with its version, its name and the settings that made it.
fn golden_files() -> impl Iterator<Item = (u32, &'static str, Config, Vec<u8>)> {
    let first = kinds().into_iter().take(5).map(|kind| (1, kind));
    let second = kinds().into_iter().skip(2).map(|kind| (2, kind));
    first.chain(second).map(|(version, (name, config))| {
        (version, name, config, std::fs::read(golden(version, name, "sketch")).unwrap())
    })
}

#[test]
fn released_files_decode_and_take_updates() {
    for (version, name, config, bytes) in golden_files() {
        let (mut sketch, stream) = (read(&bytes).unwrap(), stream_for(&config));
        assert_eq!(sketch.names(), name.as_bytes());
        let outcome = sketch.decode().unwrap();
        Graph::of(&stream).check(&outcome);
        let expected = std::fs::read_to_string(golden(version, name, "txt")).unwrap();
        assert_eq!(summary(&outcome), expected, "{name} of version {version}");
        assert_eq!(read(&bytes_of(&sketch)).unwrap().decode().unwrap(), outcome, "{name}");

        // Only today's hashes being those of the file can make the same bytes, or empty it.
        if version == matching::FORMAT_VERSION || name.starts_with("tuned") {
            let mut again = Sketch::new(sketch.plan()).unwrap();
            again.set_names(name.into());
            again.update(&stream).unwrap();
            assert!(bytes_of(&again) == bytes, "{name}");
        }
        if !sketch.plan().insert_only() {
            sketch.update(&opposite(&stream)).unwrap();
            assert_eq!(sketch.decode().unwrap().upper_bound, 0, "{name}");
        }
    }
}

#[test]
fn released_files_merge_with_a_new_shard_of_the_same_settings() {
    let noise = Recipe::new(400).layer(Layer::Dense { density: 0.3 }).build().unwrap();
    let noise: Vec<Update> = noise.updates().collect();
    for (_, name, config, bytes) in golden_files() {
        let stream = stream_for(&config);
        let deletes = !config.plan().unwrap().insert_only();
        let undone = if deletes { opposite(&stream[..stream.len() / 2]) } else { Vec::new() };
        for later in [undone.clone(), [&noise[..], &undone].concat()] {
            let shards = || {
                let mut shard = sketch_of(&config, &later);
                shard.set_names(name.into());
                [read(&bytes).unwrap(), shard]
            };
            let (graph, [old, new]) = (Graph::of(&[&stream[..], &later].concat()), shards());
            for (mut merged, other) in shards().into_iter().zip([new, old]) {
                merged.merge(&other).unwrap();
                let outcome = read(&bytes_of(&merged)).unwrap().decode().unwrap();
                graph.check(&outcome);
                assert!(outcome.alpha.is_some(), "{name}");
            }
        }
    }
}

/// The table is release 1's own answer for each budget. A shard can merge only with the same.
#[test]
fn a_budget_buys_the_linear_sketch_that_it_did_in_release_1() {
    let table = include_str!("../golden/v1/layouts.txt");
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let (settings, expected) = line.split_once(": ").unwrap();
        let [vertices, budget] =
            [0, 1].map(|at| settings.split(' ').nth(at).unwrap().parse().unwrap());
        let found = Config::new().vertices(vertices as u32).memory(budget).plan().map(|plan| {
            let is_linear =
                |part: &(&str, u128)| !["edge sample", "greedy matching"].contains(&part.0);
            let sizes: Vec<_> =
                plan.parts().into_iter().filter(is_linear).map(|part| part.1).collect();
            format!("{} {sizes:?}", plan.alpha().unwrap())
        });
        assert_eq!(found.as_deref().unwrap_or("refused"), expected, "{settings}");
    }
}

#[test]
fn a_loaded_sketch_goes_on_as_the_original_does() {
    let recipe = Recipe::new(400).layer(Layer::Dense { density: 0.2 }).churn(5000);
    let updates: Vec<Update> = recipe.build().unwrap().updates().collect();
    for (name, config) in kinds().into_iter().take(5) {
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
        (changed(8, 3), "format version 3"),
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
        kind in 0..7_usize,
        at in prop_oneof![16..340_usize, any::<usize>()],
        bit in 0..8_u32,
    ) {
        let mut bytes = bytes_of(&sketch_of(&kinds()[kind].1, &stream_for(&kinds()[kind].1)));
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

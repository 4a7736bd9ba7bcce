use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sketch_hash::Seed;
use sketch_hash::batch::Backend;
use sketch_primitives::{Edge, Error, LinearSketch, Update};

use super::placement::leading_zeros_up_to;
use super::route::Router;
use super::*;

fn random_updates(vertices: u32, count: usize, seed: u64) -> Vec<Update> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut draw = || Update {
        u: rng.random_range(0..vertices),
        v: rng.random_range(0..vertices),
        delta: [1, 1, 1, -1, 2, -300][rng.random_range(0..6)],
    };
    (0..count).map(|_| draw()).collect()
}

fn net_counts(updates: &[Update]) -> BTreeMap<Edge, i32> {
    let mut counts = BTreeMap::new();
    for update in updates.iter().filter(|update| update.u != update.v) {
        *counts.entry(update.edge()).or_default() += update.delta;
    }
    counts.retain(|_, count| *count != 0);
    counts
}

fn empty(vertices: u32) -> PeelingSketch {
    PeelingSketch::new(Layout::standard(vertices, 200, 12).unwrap(), Seed::new(1)).unwrap()
}

#[test]
fn a_partition_gives_each_id_one_place() {
    let partition = Partition::new(Seed::new(2));
    for vertex in (0..10_000).chain(u32::MAX - 200..=u32::MAX) {
        assert_eq!(partition.vertex(partition.seat(vertex)), vertex);
        assert_eq!(partition.seat(vertex) / SHARDS, vertex / SHARDS);
    }
}

#[test]
fn ids_a_fixed_distance_apart_land_in_unrelated_shards() {
    let partition = Partition::new(Seed::new(2));
    for distance in 1..SHARDS {
        let mut counts = [0; SHARDS as usize];
        for vertex in (0..6300).map(|row| row * SHARDS) {
            counts[(partition.seat(vertex) ^ partition.seat(vertex + distance)) as usize] += 1;
        }
        // 100 each would be even, and a rotation puts all 6300 in one.
        assert!(counts.iter().all(|&count| count < 300), "{distance}: {counts:?}");
    }
}

#[test]
fn every_backend_writes_the_cells_that_single_updates_do() {
    for vertices in [3, 1000, 100_003, u32::MAX] {
        let mut updates = random_updates(vertices, Router::BATCH + 777, 3);
        let extremes = [31, 32, -32, 1024, i32::MAX, i32::MIN];
        updates.extend(extremes.map(|delta| Update { u: 0, v: 2, delta }));
        let mut singly = empty(vertices);
        for update in &updates {
            singly.update(update.edge(), update.delta.into()).unwrap();
        }
        // One thread adds the updates as they come, and two sort them first.
        for (backend, threads) in Backend::available().flat_map(|each| [(each, 1), (each, 2)]) {
            let mut batched = empty(vertices).with_backend(backend);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| batched.update_batch(&updates)).unwrap();
            assert!(batched.cells() == singly.cells(), "{backend}, {threads}, {vertices} vertices");
        }
    }
}

#[test]
fn a_float_counts_leading_zeros() {
    let patterns = [u32::MAX, 0x8000_0000, 0x8000_0001, 0xaaaa_aaaa, 0xbfff_ffff, 0xffff_ff00];
    for key in (0..32).flat_map(|shift| patterns.map(|pattern| pattern >> shift)).chain([0]) {
        for most in [0, 5, 31, 32] {
            assert_eq!(leading_zeros_up_to(key, most), key.leading_zeros().min(most), "{key:x}");
        }
    }
}

#[test]
fn a_sparse_graph_is_read_whole_with_its_counts() {
    for vertices in [2, 700, 1 << 22] {
        let updates = random_updates(vertices, 500, 4);
        let mut sketch = empty(vertices);
        sketch.update_batch(&updates).unwrap();
        let peeled = sketch.peel();
        assert!(peeled.is_complete());
        assert_eq!(net_counts(peeled.edges()), net_counts(&updates));
    }
}

#[test]
fn a_larger_graph_gives_true_edges_and_leaves_the_cells_as_they_were() {
    for count in [8_000, 30_000, 300_000] {
        let updates = random_updates(5000, count, 5);
        let mut sketch = empty(5000);
        sketch.update_batch(&updates).unwrap();
        let before = sketch.cells().to_vec();
        let peeled = sketch.peel();
        assert!(sketch.cells() == before);
        assert!(peeled.edges().len() > 200);

        let mut unread = net_counts(&updates);
        for edge in peeled.edges() {
            assert_eq!(unread.remove(&edge.edge()), Some(edge.delta));
        }
        assert_eq!(peeled.is_complete(), unread.is_empty());
        let mut ends = unread.keys().map(|edge| edge.ends());
        assert!(ends.all(|(u, v)| peeled.is_open(u) && peeled.is_open(v)));
    }
}

#[test]
fn every_count_up_to_the_stated_limit_is_read() {
    for vertices in [1000, 1 << 17, 1 << 24, u32::MAX] {
        let limit = empty(vertices).layout().max_count() as i32;
        for delta in [1, 2, (limit + 1) / 2, limit, -limit] {
            let edge = Update { u: vertices - 2, v: vertices - 1, delta };
            let mut sketch = empty(vertices);
            sketch.update_batch(&[edge]).unwrap();
            assert_eq!(sketch.peel().edges(), [edge]);
        }
    }
}

#[test]
fn refusals_change_nothing() {
    let mut sketch = empty(10);
    let refused = sketch.update_batch(&[Update::insert(0, 1), Update::insert(2, 10)]);
    assert_eq!(refused, Err(Error::OutOfRange { index: 10, limit: 10 }));
    assert_eq!(sketch.merge(&empty(11)), Err(Error::Mismatch("layout")));
    let reseeded = PeelingSketch::new(sketch.layout().clone(), Seed::new(2)).unwrap();
    assert_eq!(sketch.merge(&reseeded), Err(Error::Mismatch("seed")));
    assert!(sketch.cells().iter().all(|cell| cell.is_empty()));
}

//! The rate at which a sample takes a power-law stream, whole and thinned.

#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use edge_gen::{Family, Natural};
use edge_sample::{Sample, Update};

fn fill(criterion: &mut Criterion) {
    let graph = Natural::new(Family::PowerLaw, 100_000).build().expect("the sizes are valid");
    let updates: Vec<Update> = graph.updates().collect();
    let mut group = criterion.benchmark_group("fill");
    group.throughput(Throughput::Elements(updates.len() as u64)).sample_size(10);
    for (name, room) in [("whole", 2_000_000), ("thinned", 400_000)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut sample = Sample::new(room, 1);
                sample.update(&updates);
                sample.into_edges()
            });
        });
    }
}

criterion_group!(benches, fill);
criterion_main!(benches);

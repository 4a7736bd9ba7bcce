//! Updating and decoding the hard family, on the current rayon pool.

#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use edge_gen::Recipe;
use matching::{Config, Engine, Sketch, Update};

const VERTICES: u32 = 32_768;
const ALPHA: f64 = 16.0;

fn engines(criterion: &mut Criterion) {
    let generator = Recipe::hard(VERTICES, ALPHA).churn(200_000).build().unwrap();
    let updates: Vec<Update> = generator.updates().collect();
    let mut group = criterion.benchmark_group("hard family");
    group.sample_size(10).throughput(Throughput::Elements(updates.len() as u64));
    for engine in [Engine::Tuned, Engine::Auto, Engine::Akly] {
        let plan = Config::new().engine(engine).vertices(VERTICES).alpha(ALPHA).plan().unwrap();
        let ingest = || {
            let mut sketch = Sketch::new(&plan).unwrap();
            sketch.update(&updates).unwrap();
            sketch
        };
        group.bench_function(format!("update {engine}"), |bencher| bencher.iter(ingest));
        let mut sketch = ingest();
        group.bench_function(format!("decode {engine}"), |bencher| {
            bencher.iter(|| sketch.decode().unwrap())
        });
    }
}

criterion_group!(benches, engines);
criterion_main!(benches);

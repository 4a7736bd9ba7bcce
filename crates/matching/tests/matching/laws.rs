//! What follows from the sketches being linear.

use matching::{Config, Engine, Update};
use proptest::prelude::*;

use crate::oracle::{Graph, bytes_of, opposite, seeded, sketch_of, streams};

const VERTICES: u32 = 600;

fn tuned() -> Config {
    Config::new().engine(Engine::Tuned).vertices(VERTICES).alpha(6.0)
}

/// The tuned engine, and `auto` as a sample alone, over counters and over a sketch, with and without
/// room for the exact solver.
fn configs() -> impl Strategy<Value = Config> {
    let counters = Config::new().vertices(VERTICES).memory(128 << 10);
    let sketched = Config::new().vertices(VERTICES).max_multiplicity(300).memory(400 << 10);
    let tiny = Config::new().vertices(VERTICES).memory(96 << 10);
    let alone =
        [24, 48].map(|kib| Config::new().vertices(VERTICES).memory(kib << 10).linear_sketch(false));
    let [rough, exact] = alone;
    let configs =
        prop::sample::select(vec![tuned(), Config::new(), counters, sketched, tiny, rough, exact]);
    (configs, any::<u64>()).prop_map(|(config, seed)| config.seed(seed))
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn order_and_direction_do_not_matter(
        (updates, shuffled) in streams(VERTICES, 3000).prop_flat_map(|updates| {
            (Just(updates.clone()), Just(updates).prop_shuffle())
        }),
    ) {
        let turned: Vec<_> = shuffled.iter().map(|&Update { u, v, delta }| Update { u: v, v: u, delta }).collect();
        for config in [tuned(), Config::new()] {
            prop_assert!(bytes_of(&sketch_of(&config, &updates)) == bytes_of(&sketch_of(&config, &turned)));
        }
    }

    #[test]
    fn an_insert_and_its_delete_leave_no_trace(
        lasting in streams(VERTICES, 300),
        passing in streams(VERTICES, 20_000),
    ) {
        let churned = [&passing[..], &lasting, &opposite(&passing)].concat();
        // The same updates with no effect, so that the counts in the header agree too.
        let idle = passing.iter().map(|&update| Update { delta: 0, ..update });
        let quiet: Vec<_> = lasting.iter().copied().chain(idle.clone()).chain(idle).collect();
        let mut sketch = sketch_of(&tuned(), &churned);
        prop_assert!(bytes_of(&sketch) == bytes_of(&sketch_of(&tuned(), &quiet)));
        prop_assert!(sketch.decode().unwrap().exact);
    }

    #[test]
    fn a_merge_is_a_concatenation(first in streams(VERTICES, 3000), second in streams(VERTICES, 3000)) {
        for config in [tuned(), Config::new()] {
            let mut merged = sketch_of(&config, &first);
            merged.merge(&sketch_of(&config, &second)).unwrap();
            prop_assert!(bytes_of(&merged) == bytes_of(&sketch_of(&config, &[&first[..], &second].concat())));
        }
    }

    #[test]
    fn every_claim_of_a_merged_outcome_holds(
        config in configs(),
        first in streams(VERTICES, 20_000),
        second in streams(VERTICES / 6, 20_000),
        undone in 0.0..1.0,
        positive in any::<bool>(),
    ) {
        let sign = |update: &Update| Update { delta: if positive { update.delta.abs().min(1) } else { update.delta }, ..*update };
        let [first, mut second] = [first, second].map(|stream| stream.iter().map(sign).collect::<Vec<_>>());
        second.extend(opposite(&first[..(first.len() as f64 * f64::sqrt(undone)) as usize]));
        let mut merged = sketch_of(&config, &first);
        merged.merge(&sketch_of(&config, &second)).unwrap();
        Graph::of(&[first, second].concat()).check(&merged.decode().unwrap());
    }

    #[test]
    fn merged_shards_that_only_insert_prove_their_guarantee(
        shards in prop::collection::vec(streams(VERTICES, 3000), 1..5),
        budget in 18_000..60_000_u64,
    ) {
        let config = Config::new().vertices(VERTICES).memory(budget).insert_only(true);
        let (mut merged, mut all) = (sketch_of(&config, &[]), Vec::new());
        for shard in shards {
            let shard: Vec<_> = shard.iter().map(|&it| Update { delta: it.delta.abs(), ..it }).collect();
            merged.merge(&sketch_of(&config, &shard)).unwrap();
            all.extend(shard);
        }
        let outcome = merged.decode().unwrap();
        Graph::of(&all).check(&outcome);
        prop_assert!(outcome.alpha.is_some());
    }

    #[test]
    fn decoding_changes_nothing(config in configs(), updates in streams(VERTICES, 20_000)) {
        let mut sketch = sketch_of(&config, &updates);
        let (before, outcome) = (bytes_of(&sketch), sketch.decode().unwrap());
        prop_assert!(bytes_of(&sketch) == before);
        Graph::of(&updates).check(&outcome);
    }
}

#[test]
fn threads_and_batch_sizes_change_nothing() {
    let generator = edge_gen::Recipe::hard(8000, 8.0).churn(50_000).build().unwrap();
    let updates: Vec<Update> = generator.updates().collect();
    let sketched = Config::new().vertices(8000).memory(3 << 20);
    for config in [sketched.clone(), sketched.engine(Engine::Tuned)] {
        let run = |threads, batch| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut sketch = sketch_of(&config, &[]);
                updates.chunks(batch).for_each(|batch| sketch.update(batch).unwrap());
                (bytes_of(&sketch), sketch.decode().unwrap())
            })
        };
        assert!(run(1, usize::MAX) == run(5, 10_007));
    }
}

//! What is refused, and that a refusal never turns into a wrong answer.

use matching::{Config, Engine, Error, Objective, Update, WeightedPasses, WeightedShard};
use weighted::MAX_WEIGHT;

use crate::families::generate;
use crate::stream::{Stream, Truth};

fn passes(config: &Config) -> WeightedPasses {
    WeightedPasses::new(config, Objective::Heaviest).unwrap()
}

#[test]
fn the_settings_of_unweighted_sketches_are_refused() {
    let new = Config::new;
    for config in [new().engine(Engine::Tuned), new().alpha(4.0), new().max_matching(9)] {
        let refusal = WeightedPasses::new(&config, Objective::Largest).unwrap_err();
        assert!(refusal.to_string().starts_with("with weights"), "{refusal}");
    }
    assert!(matches!(passes(&new()).request(), Err(Error::VerticesNeeded)));
}

#[test]
fn a_bad_batch_changes_nothing() {
    let mut passes = passes(&Config::new().vertices(4));
    let batch = [Update::insert(0, 1), Update::insert(2, 3)];
    for weights in [&[1][..], &[1, MAX_WEIGHT + 1], &[1, i64::MIN]] {
        assert!(matches!(passes.update(&batch, weights), Err(Error::Parameter { .. })));
    }
    let beyond = passes.update(&[batch[0], Update::insert(0, 4)], &[1, 1]);
    assert!(matches!(beyond, Err(Error::VertexOutOfRange { vertex: 4, .. })));
    let outcome = passes.finish_pass().unwrap();
    assert!(outcome.exact && outcome.edges.is_empty() && outcome.updates == 0);
}

#[test]
fn no_answer_follows_updates_that_did_not_fit() {
    let mut passes = passes(&Config::new().memory(100_000));
    let refusal = Stream::of(generate("uniform", 1000, 9000, 1)).feed(&mut passes);
    assert!(matches!(refusal, Err(Error::BudgetTooSmall { .. })));
    assert!(matches!(passes.finish_pass(), Err(Error::BudgetTooSmall { .. })));
}

#[test]
fn a_changed_stream_is_an_error_and_the_run_can_go_on() {
    let stream = Stream::of(generate("additive", 100, 5000, 2));
    let mut changed = stream.clone();
    changed.weights[77] -= 1;
    let truth = Truth::solved(&stream, 100, Objective::Heaviest);
    for budget in [80_000, 1 << 20] {
        let mut passes = passes(&Config::new().memory(budget));
        stream.feed(&mut passes).and_then(|()| passes.finish_pass()).unwrap();
        changed.feed(&mut passes).unwrap();
        assert!(matches!(passes.finish_pass(), Err(Error::StreamChanged)));
        let outcome = passes.run(None, |passes| stream.feed(passes)).unwrap();
        assert!(outcome.exact);
        truth.check(&outcome);
    }
}

#[test]
fn shards_of_another_pass_and_damaged_bytes_are_refused() {
    let stream = Stream::of(generate("additive", 30, 900, 3));
    let mut passes = passes(&Config::new().memory(25_000).vertices(30));
    let request = passes.request().unwrap();
    let mut shard = WeightedShard::new(&request).unwrap();
    shard.update(&stream.updates, &stream.weights).unwrap();
    passes.absorb(shard.clone()).and_then(|()| passes.finish_pass()).unwrap();
    assert!(matches!(passes.absorb(shard.clone()), Err(Error::Mismatch(_))));

    let bytes = shard.to_bytes();
    assert!(WeightedShard::new(&bytes).is_err() && WeightedShard::from_bytes(&request).is_err());
    for place in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[place] ^= 1;
        assert!(WeightedShard::from_bytes(&altered).is_err());
        assert!(WeightedShard::from_bytes(&bytes[..place]).is_err());
    }
}

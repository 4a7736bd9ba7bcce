use edge_stream::generate::{Family, Natural};
use edge_stream::{Labels, Source};
use pipeline::{Error, Objective, Options, PassLimit, Report, Shard, Size};

use crate::{file_of, go_on, pipe};

/// An objective, with the vertices, insertions and budget at which it takes several rounds.
type Case = (Option<Objective>, u32, u64, u64);
const CASES: [Case; 2] =
    [(None, 8000, 140_000, 1200 << 10), (Some(Objective::Heaviest), 3000, 200_000, 3 << 20)];

/// A sliding window, cut so that most deletions lie in another part than their insertions.
fn parts((_, vertices, edges, _): Case) -> Vec<String> {
    let stream = Natural::new(Family::PowerLaw, vertices).edges(edges).expire(0.3).seed(1);
    let lines = Vec::from_iter(stream.build().unwrap().updates().map(|update| {
        let (u, v) = (update.u, update.v);
        format!("{} v{u} v{v} {}\n", if update.delta > 0 { '+' } else { '-' }, (u ^ v) % 1000)
    }));
    lines.chunks(lines.len().div_ceil(3)).map(<[String]>::concat).collect()
}

/// Every shard goes through its bytes. `parts` is asked once for each round.
fn run(case: Case, mut parts: impl FnMut() -> Vec<String>) -> Result<Report, Error> {
    let options = &tight(case);
    let labels = Labels::from_names((0..case.1).map(|id| format!("v{id}"))).unwrap();
    let round = |request: &[u8]| {
        let shards = parts().into_iter().map(|part| {
            let read = Shard::read(request, pipe(part), &options.read, labels.clone(), &mut go_on);
            Shard::from_bytes(&read?.0.to_bytes())
        });
        let add = |sum: Result<Shard, _>, shard: Result<_, _>| {
            let mut sum = sum?;
            sum.merge(&shard?).map(|()| sum)
        };
        shards.reduce(add).unwrap()
    };
    pipeline::run_sharded(labels.clone(), options, PassLimit::UntilExact, round, &mut go_on)
}

fn tight((objective, _, _, budget): Case) -> Options {
    let mut options = Options::default();
    options.size = Size::Memory(budget);
    options.objective = objective;
    options.read.weight_decimals = objective.map(|_| 0);
    options
}

#[test]
fn rounds_give_the_optimum_of_the_whole_stream() {
    for case in CASES {
        let parts = parts(case);
        let whole = file_of(&parts.concat());
        let mut roomy = tight(case);
        roomy.size = Size::Default;
        let sources = vec![Source::path(whole.path())];
        let local = pipeline::run(sources, &roomy, PassLimit::ONE, &mut go_on).unwrap();
        let sharded = run(case, || parts.clone()).unwrap();
        let value = |report: &Report| match report.weights() {
            Some(weights) => weights.total.as_integer(),
            None => Some(report.pairs().len() as i128),
        };
        assert!(local.outcome.exact && sharded.outcome.exact && sharded.outcome.passes > 1);
        assert_eq!(value(&sharded), value(&local));
        assert_eq!(sharded.outcome.updates, local.outcome.updates);
    }
}

#[test]
fn a_part_that_goes_missing_is_an_error() {
    for case in CASES {
        let (parts, mut counts) = (parts(case), [3, 2].into_iter());
        let result = run(case, || parts[..counts.next().unwrap()].to_vec());
        assert!(matches!(result, Err(Error::Matching(matching::Error::StreamChanged))));
    }
}

#[test]
fn bytes_that_are_no_shard_are_refused() {
    for bytes in [&[][..], &[0; 10], &[0; 100], &[1; 100], &[2; 100]] {
        assert!(Shard::from_bytes(bytes).is_err());
    }
}

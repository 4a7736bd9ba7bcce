//! Solving the vectors over one bucket, and revising its share of T by what they show.
//!
//! The first phase has only a few samples of each vertex, so its ranking can miss one that spoils
//! many vectors. A vector with a single vertex outside T names that vertex, which makes the solved
//! vectors a far larger sample, and of just the edges that are in the way. Vertices go by their seats.

use std::cmp::Reverse;

use sketch_field::lanes::Symbol;
use sketch_hash::batch::{prefetch, prefetch_all};
use sketch_primitives::Decoded;
use snr::projected::Decoder;

use super::members::Run;
use super::suspects::Suspects;
use super::vectors::Vectors;

/// The most choices of T for one bucket. Each adds to the chance of a false edge.
pub(super) const ATTEMPTS: usize = 4;

/// A vertex that is named less often than this may just have an ordinary edge or two.
const OFTEN: usize = 3;

/// A revision costs a whole decoding, so it must clear a vertex out of one in this many solved vectors.
const WORTHWHILE: usize = 32;

/// One bucket's share of T, and what each vector over that bucket holds beside it.
pub(super) struct Bucket<'a, S> {
    /// Each erased vertex after its group, the most suspect first.
    pub(super) erased: Vec<(u32, u32)>,
    pub(super) decoder: Decoder<'a, S>,
    /// A slot after another, and in each the groups of the opposite bucket.
    answers: Vec<Answer<S>>,
    slot_starts: Vec<usize>,
}

/// [`Decoded`] in 8 bytes: the unknown vertex and its count, or a zero count and a marker.
#[derive(Clone, Copy)]
pub(super) struct Answer<S>(u32, S);

impl<S: Symbol> Answer<S> {
    fn new(decoded: Decoded<(u32, S)>) -> Self {
        match decoded {
            Decoded::Found((vertex, count)) => Self(vertex, count),
            Decoded::Empty => Self(0, S::default()),
            _ => Self(1, S::default()),
        }
    }

    pub(super) fn count(self) -> S {
        self.1
    }

    pub(super) fn found(self) -> Option<(u32, S)> {
        (self.1 != S::default()).then_some((self.0, self.1))
    }

    pub(super) fn failed(self) -> bool {
        self.found().is_none() && self.0 == 1
    }
}

impl<'a, S: Symbol> Bucket<'a, S> {
    #[inline(always)]
    pub(super) fn decode(
        vectors: &'a Vectors<S>,
        suspects: &Suspects,
        run: &Run,
        number: u32,
    ) -> Option<Self> {
        let geometry = &vectors.geometry;
        let (mut symbols, mut slot_starts) = (Vec::new(), vec![0]);
        for slot in 0..geometry.dimensions.reach {
            let groups = geometry.groups_of(geometry.opposite(number, slot));
            symbols.extend(groups.map(|group| vectors.get(group, slot).0));
            slot_starts.push(symbols.len());
        }

        let mut rankings = suspects.rankings();
        let mut best: Option<Self> = None;
        for _ in 0..ATTEMPTS {
            let (erased, is_revision) = match rankings.next() {
                Some(ranking) => {
                    let score = |seat| suspects.score(seat, ranking);
                    let room = geometry.dimensions.erasures as usize;
                    (most_suspect(run.members(number), score, room), false)
                }
                None => match best.as_ref()?.revised(&symbols) {
                    Some(erased) => (erased, true),
                    None => break,
                },
            };
            let Some(decoder) = Decoder::new(&vectors.columns, &erased) else { break };
            let answers = decoder.identify(read_ahead(&symbols), run.members(number));
            let mut answers: Vec<_> = answers.into_iter().map(Answer::new).collect();
            answers.shrink_to_fit();
            let erased = erased.into_iter().map(|seat| (geometry.group(seat), seat)).collect();
            let bucket = Self { erased, decoder, answers, slot_starts: slot_starts.clone() };
            if best.as_ref().is_none_or(|best| bucket.solved() > best.solved()) {
                best = Some(bucket);
            } else if is_revision {
                break;
            }
        }
        best
    }

    pub(super) fn answers(&self, slot: u32) -> &[Answer<S>] {
        &self.answers[self.slot_starts[slot as usize]..self.slot_starts[slot as usize + 1]]
    }

    fn solved(&self) -> usize {
        self.answers.iter().filter(|answer| !answer.failed()).count()
    }

    /// The vertices that are in the most solved vectors, if they would do much better than T.
    #[inline(always)]
    fn revised(&self, symbols: &[&[S]]) -> Option<Vec<u32>> {
        let least_gain = self.solved().div_ceil(WORTHWHILE).max(1);
        let outsiders = self.frequent_outsiders();
        if outsiders.iter().map(|&(seen, _)| seen).sum::<usize>() < least_gain {
            return None;
        }

        let mut ranked: Vec<_> = self.erased.iter().map(|&(_, vertex)| (0, vertex)).collect();
        let (mut scratch, mut counts) = (Vec::new(), Vec::new());
        for (symbols, answer) in symbols.iter().zip(&self.answers) {
            if !answer.failed() {
                self.decoder.erased_values(symbols, answer.found(), &mut scratch, &mut counts);
                for ((seen, _), &count) in ranked.iter_mut().zip(&counts) {
                    *seen += usize::from(count != S::default());
                }
            }
        }
        let cleared = |ranked: &[(usize, u32)]| ranked.iter().map(|&(seen, _)| seen).sum::<usize>();
        let before = cleared(&ranked);
        ranked.extend(outsiders);
        // The sort is stable, so the first phase's ranking settles ties.
        ranked.sort_by_key(|&(seen, _)| Reverse(seen));
        ranked.truncate(self.erased.len());
        (cleared(&ranked) >= before + least_gain)
            .then(|| ranked.into_iter().map(|(_, vertex)| vertex).collect())
    }

    /// The vertices outside T that were often found, each after the number of times.
    fn frequent_outsiders(&self) -> Vec<(usize, u32)> {
        let mut found: Vec<u32> =
            self.answers.iter().filter_map(|answer| Some(answer.found()?.0)).collect();
        found.sort_unstable();
        let runs = found.chunk_by(u32::eq).filter(|run| run.len() >= OFTEN);
        runs.map(|run| (run.len(), run[0])).collect()
    }
}

/// Gives each of `vectors`, which lie far apart, and starts loading a later one.
#[inline(always)]
fn read_ahead<'v, S>(vectors: &[&'v [S]]) -> impl Iterator<Item = &'v [S]> {
    const DISTANCE: usize = 6;
    vectors.iter().enumerate().map(|(at, &vector)| {
        if let Some(later) = vectors.get(at + DISTANCE) {
            prefetch_all(later);
            prefetch(later, later.len() - 1);
        }
        vector
    })
}

/// The `count` highest-scoring members in order, found without holding them all.
#[inline(always)]
fn most_suspect(
    members: impl Iterator<Item = u32>,
    score: impl Fn(u32) -> u32,
    count: usize,
) -> Vec<u32> {
    // Cuts the list down, and gives the best member that it drops.
    let prune = |best: &mut Vec<_>| {
        let dropped = (best.len() > count).then(|| *best.select_nth_unstable(count).1);
        best.truncate(count);
        dropped
    };
    let (mut best, mut bar) = (Vec::new(), None);
    for vertex in members {
        let entry = (Reverse(score(vertex)), vertex);
        if bar.is_none_or(|bar| entry < bar) {
            best.push(entry);
            if best.len() > 2 * count {
                bar = prune(&mut best);
            }
        }
    }
    prune(&mut best);
    best.sort_unstable();
    best.into_iter().map(|(_, vertex)| vertex).collect()
}

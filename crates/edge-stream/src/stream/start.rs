//! Choosing, from the first input's start, how names become ids.

use super::file::{BLOCK_BYTES, OpenFile};
use crate::detect::{Declared, Feed};
use crate::input::SAMPLE_BYTES;
use crate::labels::{Assigner, Key, Numbering, Side, Unknown, check_name, plain_integer};
use crate::parse::Context;
use crate::weight::{Spread, Weigher};
use crate::{Error, Labels, ReadOptions, limits};

/// Numbers below this are always their own ids: no sketch of so few vertices is large.
const ALWAYS_DENSE: u64 = 1 << 10;
/// Numbers are dense if they fill at least this fraction of their range. A sketch grows with the
/// square of the id bound, so wider gaps cost more than a dictionary.
const SPARSEST: u64 = 2;
/// How far the numbers of a long input may reach beyond those of its sample.
const LONG_INPUT_REACH: u64 = 1 << 24;
/// A declared count up to this is believed, so that small shards of one stream agree.
const BELIEVED_COUNT: u32 = 1 << 26;
/// Edge lists shrink to about a quarter.
const COMPRESSION_RATIO: u64 = 4;

/// A closed stream with this many numbered pairs reads their whole range, which needs no lookups,
/// unless that takes more than this many ids for each pair.
const MANY_PAIRS: usize = 1 << 10;
const IDS_PER_PAIR: u64 = 64;

/// The names and weights at the start of the first input.
#[derive(Default)]
pub(super) struct Survey {
    numbers: Vec<(u64, Side)>,
    /// Some name is no number of any kind.
    pub has_text: bool,
    has_negatives: bool,
    /// Names are compared as they are spelled.
    pub is_literal: bool,
    has_spellings: bool,
    /// About the most distinct names that the whole stream holds.
    most_names: u64,
    pub spread: Spread,
    /// These are all the names and weights of the stream.
    pub is_whole: bool,
}

impl Survey {
    /// `other_bytes` is the size of the inputs after this one, and `size` its own, where known.
    pub fn take(
        file: &mut OpenFile,
        size: Option<u64>,
        other_bytes: Option<u64>,
        is_weighted: bool,
    ) -> Result<Self, Error> {
        let is_bipartite = file.plan.is_bipartite;
        let numbering = if is_bipartite { Numbering::Interleaved } else { Numbering::Plain };
        // Nothing has an id yet, so every name is left pending.
        let nobody = Context {
            assigner: Assigner::new(Assigner::blank_labels(numbering, false)),
            weigher: is_weighted.then(Weigher::surveying),
            refuses_deletions: false,
            has_only_numbers: !file.plan.has_typed_names,
        };
        let (size, length) = match &file.feed {
            Feed::Bytes(_) => (size, SAMPLE_BYTES),
            Feed::Table(batches) => (batches.row_count, BLOCK_BYTES),
        };
        let is_columnar = file.plan.is_columnar();
        let sample = file.feed.peek(length)?;
        let mut pieces = Vec::new();
        let mut survey =
            Self { is_whole: sample.is_last && other_bytes == Some(0), ..Self::default() };
        for piece in file.plan.body.clone().parse(&sample, &nobody, &mut pieces) {
            survey.spread.add(&piece.tally.spread);
            for &pending in &piece.pending {
                let key = piece.key(pending);
                let Key::Number(number, spelling) = key else {
                    *if key.is_word() { &mut survey.has_text } else { &mut survey.has_negatives } =
                        true;
                    continue;
                };
                survey.has_spellings |= !spelling.is_plain();
                survey.numbers.push((number, if is_bipartite { pending.side } else { Side::Left }));
            }
        }
        survey.is_literal = survey.has_text || file.plan.has_typed_names;
        survey.numbers.sort_unstable();
        survey.numbers.dedup();

        let sample_bytes = sample.len().max(1) as u64;
        let ratio =
            if file.plan.compression.is_some() && !is_columnar { COMPRESSION_RATIO } else { 1 };
        let own_bytes =
            if sample.is_last { Some(sample_bytes) } else { size.map(|size| size * ratio) };
        let distinct = survey.numbers.len().max(2) as u64;
        survey.most_names = match (file.plan.vertex_hint, own_bytes, other_bytes) {
            (Some(hint), _, Some(0)) => hint.max(distinct),
            (_, Some(own), Some(other)) => {
                distinct.saturating_mul((own + other * ratio).div_ceil(sample_bytes))
            }
            _ => BELIEVED_COUNT.into(),
        };
        Ok(survey)
    }

    /// Whether every sampled number has a computed id below `bound`.
    fn fits(&self, numbering: Numbering, bound: u32) -> bool {
        self.numbers.iter().all(|&(number, side)| numbering.run(side, bound).id(number).is_some())
    }

    /// Whether the sampled numbers lie in `1..=count`, so that `count` can borrow id 0.
    fn fits_from_one(&self, count: u32) -> bool {
        self.numbers.iter().all(|&(number, _)| (1..=u64::from(count)).contains(&number))
    }

    /// The bound below which numbers are their own ids when nothing limits them.
    fn free_ceiling(&self) -> u32 {
        let largest = self.numbers.last().map_or(0, |&(number, _)| number);
        let reach = LONG_INPUT_REACH.max(largest.saturating_mul(4));
        let ceiling = self.most_names.saturating_mul(SPARSEST).min(reach).max(ALWAYS_DENSE);
        u32::try_from(ceiling).unwrap_or(limits::VERTICES)
    }
}

/// An assigner that starts from `labels`, which may be empty.
pub(super) fn open_assigner(
    mut labels: Labels,
    survey: &Survey,
    is_bipartite: bool,
    declared: Option<Declared>,
    options: &ReadOptions,
) -> Assigner {
    if labels.is_fixed() && is_bipartite && !labels.is_bipartite() {
        labels = labels.on_both_sides();
    }
    let is_new = labels.id_bound() == 0 && !labels.is_fixed();
    let declared = declared.filter(|_| is_new);
    let vertex_limit = options.vertex_limit.or(declared.map(Declared::total));
    let mut ceiling = match (options.vertex_limit, vertex_limit) {
        (None, Some(count)) if count > BELIEVED_COUNT => survey.free_ceiling().min(count),
        (_, Some(limit)) => limit,
        (_, None) => survey.free_ceiling(),
    };
    if is_new {
        let numbering = match declared {
            Some(Declared::Sides(left, _)) => Numbering::Split { left },
            _ if is_bipartite => Numbering::Interleaved,
            _ => Numbering::Plain,
        };
        labels = Assigner::blank_labels(numbering, survey.is_literal);
        let can_lend = !is_bipartite && vertex_limit == Some(ceiling);
        let fits = survey.fits(numbering, ceiling) || can_lend && survey.fits_from_one(ceiling);
        if survey.has_text || survey.has_negatives || !fits {
            ceiling = 0;
        }
    }
    let mut assigner = Assigner::new(labels);
    assigner.tracks_spellings |= is_new && survey.has_spellings && !survey.is_literal;
    (assigner.ceiling, assigner.vertex_limit) = (ceiling, vertex_limit);
    assigner.memory_limit = options.name_memory;
    assigner
}

/// An assigner that knows the names in `pairs` and may skip any other.
pub(super) fn closed_assigner<S: AsRef<str>>(
    pairs: &[(S, S)],
    survey: &Survey,
    is_bipartite: bool,
) -> Result<Assigner, Error> {
    let names = || pairs.iter().flat_map(|(u, v)| [(u, Side::Left), (v, Side::Right)]);
    let as_number =
        |name: &S| plain_integer(name.as_ref().as_bytes()).filter(|_| !survey.is_literal);
    let is_word = |name: &S| Key::of(name.as_ref()).is_word() && as_number(name).is_none();
    let is_literal = survey.is_literal || names().any(|(name, _)| is_word(name));
    let numbering = if is_bipartite { Numbering::Interleaved } else { Numbering::Plain };
    let mut assigner = Assigner::new(Assigner::blank_labels(numbering, is_literal));
    assigner.unknown = Unknown::Skip;
    let plain = |name: &S| match Key::of(name.as_ref()) {
        Key::Number(number, spelling) if spelling.is_plain() => u32::try_from(number).ok(),
        _ => None,
    };
    let reach = (pairs.len() as u64 * IDS_PER_PAIR).min(limits::VERTICES.into());
    if !is_literal
        && !is_bipartite
        && pairs.len() >= MANY_PAIRS
        && let Some(largest) = names().try_fold(0, |most, (name, _)| Some(plain(name)?.max(most)))
        && u64::from(largest) < reach
    {
        assigner.cover(largest + 1, true);
        return Ok(assigner);
    }
    for (name, side) in names() {
        check_name(name.as_ref()).map_err(Error::Options)?;
        assigner.admit(Key::of(as_number(name).as_deref().unwrap_or(name.as_ref())), side);
    }
    Ok(assigner)
}

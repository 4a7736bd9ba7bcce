//! Checks a matching against a stream, in one pass. It uses no sketch or solver of the engines.

mod claim;
mod duals;
mod maximum;
mod objection;
mod pairs;
mod residue;
mod roles;

pub use claim::Claim;
use edge_stream::{EdgeStream, Note, ReadOptions, Source};
use matching::Objective;
pub use objection::Objection;

use crate::reader::Reader;
use crate::{Certificate, Error, Observer, Options, Reading, Weight};

/// What a check found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Why the matching is not accepted, or `None` if it is.
    pub objection: Option<Objection>,
    /// Remarks on how the stream was read.
    pub notes: Vec<Note>,
    /// All that was found out about the input, as far as it was read.
    pub reading: Reading,
    /// The number of pairs in an accepted matching.
    pub size: usize,
    /// Their total weight, if weights were checked.
    pub weight: Option<Weight>,
    /// What a weighted certificate is for.
    pub objective: Option<Objective>,
}

/// What is known of a matching that passed.
struct Accepted {
    size: usize,
    weight: Option<Weight>,
}

/// Ends a check early.
enum Halt {
    Rejected(Objection),
    Failed(Error),
}

impl From<Objection> for Halt {
    fn from(objection: Objection) -> Self {
        Self::Rejected(objection)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Checks that `pairs` are disjoint edges of the stream's final graph. In a bipartite graph each
/// pair is left, then right.
///
/// Its memory follows the pairs alone. With a certificate it also checks that no matching is
/// better, and keeps a few words for each vertex.
///
/// # Errors
/// If the stream cannot be read, or the observer stops the pass.
pub fn verify(
    sources: Vec<Source>,
    options: &ReadOptions,
    pairs: &[(String, String)],
    certificate: Option<&Certificate>,
    observer: Observer<'_>,
) -> Result<Verdict, Error> {
    let options = Options { read: options.clone(), ..Options::default() };
    verify_claim(sources, &options, &Claim::pairs(pairs), certificate, observer)
}

/// As [`verify`], for a matching that may be in a file and may state its weights.
///
/// Of the options it uses `read` and `objective`. With an objective, each pair must be an edge of
/// the weight that the claim states, and a certificate must be for that objective. Without one, a
/// weighted certificate supplies its own.
///
/// # Errors
/// If the stream or the claim cannot be read, or the observer stops the pass.
pub fn verify_claim(
    sources: Vec<Source>,
    options: &Options,
    claim: &Claim<'_>,
    certificate: Option<&Certificate>,
    observer: Observer<'_>,
) -> Result<Verdict, Error> {
    let objective = certificate.and_then(Certificate::objective);
    let mut read = options.read.clone();
    read.weighted = options.wanted_objective().or(objective).is_some();
    let mut reader;
    let checked = match certificate {
        Some(certificate) => {
            read.weight_decimals = certificate.decimals();
            reader = Reader::new(EdgeStream::open(sources, &read)?, observer);
            reader.is_weighted = read.weighted;
            maximum::check(&mut reader, options, claim, certificate)
        }
        None => {
            let pairs = claim.to_pairs()?;
            reader = Reader::new(EdgeStream::open_closed(sources, &read, &pairs)?, observer);
            reader.is_weighted = read.weighted;
            pairs::check(&mut reader, claim, pairs)
        }
    };
    let (Accepted { size, weight }, objection) = match checked {
        Ok(accepted) => (accepted, None),
        Err(Halt::Rejected(objection)) => (Accepted { size: 0, weight: None }, Some(objection)),
        Err(Halt::Failed(error)) => return Err(error),
    };
    let reading = reader.reading();
    Ok(Verdict { objection, notes: reading.notes.clone(), reading, size, weight, objective })
}

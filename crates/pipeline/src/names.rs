//! Vertex lists, and the budget that a job needs for its names.

use edge_stream::{Labels, ReadOptions, Source};

use crate::reader::Reader;
use crate::{Error, Options};

/// What an advised budget leaves for each vertex beside its name. It is the budget at
/// which the benchmarks prove a maximum on the natural families.
const BYTES_PER_VERTEX: u64 = 134;
/// The weighted solver's records, and the eight edges a vertex that it asks for under deletions.
const BYTES_PER_WEIGHTED_VERTEX: u64 = 800;

/// The labels that the options' vertex lists fix, if there are any. Two make `read` bipartite.
pub(crate) fn listed(options: &Options, read: &mut ReadOptions) -> Result<Labels, Error> {
    let lists = [&options.vertex_list, &options.right_vertex_list];
    Ok(match lists.map(|list| list.as_ref().map(Source::path)) {
        [None, None] => Labels::default(),
        [Some(list), None] => edge_stream::read_vertex_list(list, read)?,
        [Some(left), Some(right)] => {
            read.bipartite = true;
            edge_stream::read_vertex_lists(left, right, read)?
        }
        [None, Some(_)] => {
            let reason = "a list of the right side's vertices needs one of the left side's";
            return Err(edge_stream::Error::Options(reason.into()).into());
        }
    })
}

/// Adds a budget that would do to the error about names that outgrew theirs. It reads on to the
/// end of the stream to measure them, and keeps none.
pub(crate) fn advise(mut error: Error, reader: &mut Reader<'_>, options: &Options) -> Error {
    let Error::Stream(edge_stream::Error::NameMemory { budget, .. }) = &mut error else {
        return error;
    };
    let labels = reader.stream.labels();
    let each = labels.memory_bytes().div_ceil(labels.id_bound().max(1).into()).max(1);
    if let (Some(_), Ok(names)) = (options.budget(), reader.stream.estimate_name_memory()) {
        let vertices = options.read.vertex_limit.map_or(names / each, u64::from);
        let record = if reader.is_weighted { BYTES_PER_WEIGHTED_VERTEX } else { BYTES_PER_VERTEX };
        let rest = vertices * record + reader.buffer_bytes();
        *budget = Some(if reader.stream.can_rewind() {
            (names + rest) / 31 * 32
        } else {
            // A pipe cannot be measured first, and its names get a quarter.
            (4 * names).max(names + 2 * rest)
        });
    }
    error
}

/// A whole budget that leaves the solver `bytes`, whatever share is guessed for the names.
pub(crate) fn budget_around(bytes: u64, reader: &Reader<'_>) -> u64 {
    let names = reader.stream.labels().memory_bytes();
    let used = bytes.saturating_add(2 * names + reader.buffer_bytes());
    // The threads get a 32nd, and names that are not yet counted a quarter.
    used.div_ceil(if names == 0 { 31 } else { 23 }).saturating_mul(32)
}

//! The first pass of a weighted run. It needs no vertex count, but shares the budget with the names.

use matching::{Objective, WeightedPasses};

use crate::first_pass::{Job, Sizing, Terms};
use crate::reader::Reader;
use crate::{Error, Options};

/// Reads the whole stream.
///
/// If the share that was guessed for the names is wrong, a file's are measured and it starts again.
pub(crate) fn read(
    reader: &mut Reader<'_>,
    options: &Options,
    objective: Objective,
    terms: Terms,
) -> Result<WeightedPasses, Error> {
    let job = Job { options, terms };
    let attempt = |reader: &mut Reader<'_>, sizing: Sizing| {
        reader.stream.set_name_memory(Some(sizing.name_limit()));
        let reserved = sizing.reserved(terms);
        let explain = |error| options.explain(error, reserved);
        let config = options.config(sizing.vertices, reserved);
        let mut passes = WeightedPasses::new(&config, objective).map_err(explain)?;
        reader.drain_weighted(|batch, weights| passes.update(batch, weights).map_err(explain))?;
        Ok(passes)
    };
    reader.until_scale_holds(|reader| {
        reader.look_ahead()?;
        let guess = job.guess_names(reader, options.read.vertex_limit);
        match attempt(reader, guess) {
            // Only the true counts tell whether the budget is too small, and which would do.
            Err(Error::Budget { .. } | Error::Stream(edge_stream::Error::NameMemory { .. }))
                if reader.stream.can_rewind() => {}
            done => return done,
        }
        reader.rewind()?;
        let counted = job.count(reader, None)?;
        attempt(reader, counted)
    })
}

//! The first pass of a weighted run. It needs no vertex count, but shares the budget with the names.

use matching::{Objective, WeightedPasses};

use crate::first_pass::{FREE_NAME_BYTES, expected_name_bytes, whole_name_limit};
use crate::reader::Reader;
use crate::{Error, Event, Options};

/// Reads the whole stream, leaving `spared` bytes of the budget unused.
///
/// If the share that was guessed for the names is wrong, a file's are measured and it starts again.
pub(crate) fn read(
    reader: &mut Reader<'_>,
    options: &Options,
    objective: Objective,
    spared: u64,
) -> Result<WeightedPasses, Error> {
    let attempt = |reader: &mut Reader<'_>, vertices, name_bytes: u64| {
        let name_limit = name_bytes.max(FREE_NAME_BYTES);
        reader.stream.set_name_memory(Some(name_limit));
        let reserved = name_limit - FREE_NAME_BYTES + spared;
        let explain = |error| options.explain(error, reserved);
        let config = options.config(vertices, reserved);
        let mut passes = WeightedPasses::new(&config, objective).map_err(explain)?;
        reader.drain_weighted(|batch, weights| passes.update(batch, weights).map_err(explain))?;
        Ok(passes)
    };
    reader.until_scale_holds(|reader| {
        reader.look_ahead()?;
        let labels = reader.stream.labels();
        let share = match options.budget() {
            Some(budget) if options.vertex_list.is_none() => {
                expected_name_bytes(labels, options.read.vertex_limit, budget)
            }
            _ => labels.memory_bytes(),
        };
        match attempt(reader, options.read.vertex_limit, share) {
            // Only the true counts tell whether the budget is too small, and which would do.
            Err(Error::Budget { .. } | Error::Stream(edge_stream::Error::NameMemory { .. }))
                if reader.stream.can_rewind() => {}
            done => return done,
        }
        reader.notify(Event::Counting)?;
        reader.rewind()?;
        reader.stream.set_name_memory(whole_name_limit(options));
        reader.drain(|_| Ok(()))?;
        reader.rewind()?;
        attempt(reader, Some(reader.stream.id_bound()), reader.stream.labels().memory_bytes())
    })
}

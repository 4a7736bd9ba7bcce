"""Numbers the vertices, when their names cannot be their ids."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from .. import _native

_NAMES_PER_ROW = 1 << 10
_SCHEMA = pa.schema({"name": pa.large_string(), "is_right": pa.bool_()})


def census(updates: DataFrame, is_bipartite: bool) -> tuple[bytes, int]:
    """Return the list of names that every task reads with, and its length.

    Each task drops its own repeats, so it shuffles a name once however many edges have it.
    """
    ends = (
        "inline(array(named_struct('name', string(u), 'is_right', false), "
        f"named_struct('name', string(v), 'is_right', {is_bipartite})))"
    )
    # The reader takes an empty name for a missing one.
    names = updates.selectExpr(ends).where("name != ''").distinct()
    packs = names.mapInArrow(_pack, "data binary").toLocalIterator()
    tables = (pa.ipc.open_stream(bytes(data)).read_all().cast(_SCHEMA) for (data,) in packs)
    table = pa.concat_tables([_SCHEMA.empty_table(), *tables])
    # Sorted, so that the result does not depend on how Spark ordered them.
    table = table.sort_by([("is_right", "ascending"), ("name", "ascending")])

    offsets, text = np.zeros(1, np.int64), b""
    if count := len(table):
        _, starts, data = pa.concat_arrays(table["name"].chunks).buffers()
        offsets, text = np.frombuffer(starts, np.int64, count + 1), data.to_pybytes()
    left = count - int(table["is_right"].to_numpy().sum()) if is_bipartite else None
    return _native.list_names(offsets, text, left), count


def _pack(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Put many names in each row, which spares the driver a Python object for each."""
    for batch in batches:
        packs = []
        for start in range(0, len(batch), _NAMES_PER_ROW):
            sink = pa.BufferOutputStream()
            with pa.ipc.new_stream(sink, batch.schema) as writer:
                writer.write_batch(batch.slice(start, _NAMES_PER_ROW))
            packs.append(sink.getvalue().to_pybytes())
        yield pa.RecordBatch.from_pydict({"data": pa.array(packs, pa.binary())})

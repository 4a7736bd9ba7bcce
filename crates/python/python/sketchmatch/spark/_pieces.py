"""Bytes as rows of 8 KiB, so that no limit of Spark's on a value or a result bounds their size."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import IO, TypeAlias

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

Warnings: TypeAlias = dict[str, str]

SCHEMA = "source int, position long, data binary"

# Spark may put 10,000 rows in an Arrow batch whatever their size, which makes 80 MiB of these.
_PIECE_BYTES = 8 << 10
_PIECES_PER_BATCH = 1 << 10


def cut(file: IO[bytes], warnings: Warnings, source: int) -> Iterator[pa.RecordBatch]:
    """The warnings go first, at position -1."""
    contents = iter(lambda: file.read(_PIECE_BYTES), b"")
    pieces = itertools.chain([json.dumps(warnings).encode()], contents)
    position = -1
    while data := list(itertools.islice(pieces, _PIECES_PER_BATCH)):
        yield pa.RecordBatch.from_pydict(
            {
                "source": np.full(len(data), source, np.int32),
                "position": np.arange(position, position + len(data), dtype=np.int64),
                "data": pa.array(data, pa.binary()),
            }
        )
        position += len(data)


def gather(pieces: DataFrame, tasks: int) -> DataFrame:
    """Send each source whole to one of `tasks` tasks, with its pieces in order."""
    return pieces.repartition(tasks, "source").sortWithinPartitions("source", "position")


def sources(batches: Iterable[pa.RecordBatch]) -> Iterator[tuple[Warnings, Iterator[bytes]]]:
    """The warnings and the pieces of each source that a task has gathered."""
    rows = itertools.chain.from_iterable(
        zip(batch.column("source").to_pylist(), batch.column("data").to_pylist(), strict=True)
        for batch in batches
    )
    for _, group in itertools.groupby(rows, key=itemgetter(0)):
        pieces = map(itemgetter(1), group)
        yield json.loads(next(pieces)), pieces


def fetch(pieces: DataFrame, jobs: int, file: IO[bytes]) -> Warnings | None:
    """Bring one source to a file of the driver's, a share of it in each of `jobs` jobs.

    Returns its warnings, or `None` if there is no source.
    """
    warnings = None
    spread = pieces.repartition(jobs) if jobs > 1 else pieces
    for _, position, data in spread.toLocalIterator():
        if position < 0:
            warnings = json.loads(data)
        else:
            file.seek(position * _PIECE_BYTES)
            file.write(data)
    return warnings

"""What Spark's executors run. Each task is a pure function of its rows, so a retry is safe."""

from __future__ import annotations

import io
import itertools
import os
import pickle
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa
from pyspark import TaskContext

from .. import _native
from .._rows import table_of
from .._settings import Reading, Settings
from . import _pieces
from ._pieces import Warnings

Batches = Iterable[pa.RecordBatch]


class Refusal(Exception):
    """The caller's mistake. Only its text reaches the driver, which raises it again."""


@contextmanager
def raising_refusals() -> Iterator[None]:
    """On the driver: raise a task's refusal as the error that it was."""
    try:
        yield
    except Exception as error:
        # The class that wraps it depends on the action, the release and the kind of session.
        refusal = re.search(rf"{Refusal.__name__}: (Value|Memory)Error: (.*)", str(error))
        if not refusal:
            raise
        raise (ValueError if refusal[1] == "Value" else MemoryError)(refusal[2]) from error


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except (ValueError, MemoryError) as error:
        kind = "ValueError" if isinstance(error, ValueError) else "MemoryError"
        raise Refusal(f"{kind}: {error}") from None


@dataclass(frozen=True)
class Job:
    """What is the same in every round."""

    plan: Settings
    reading: Reading
    names: bytes | None
    """`None` if each end is its own id."""
    has_text: tuple[bool, bool]
    headers: list[str]


def sample(job: Job, request: bytes | None, batches: Batches) -> Iterator[pa.RecordBatch]:
    """Reduce a partition's rows to the pieces of one part: a sketch, or what `request` asks for."""
    rest = iter(batches)
    first = next(rest, None)
    if first is None:
        return
    batches = itertools.chain([first], rest)
    rows = (pa.RecordBatch.from_arrays(batch.columns, job.headers) for batch in batches)
    table = replace(table_of(rows, True), name=f"task {_task().partitionId()}'s rows")
    job = replace(job, plan=replace(job.plan, threads=_threads()))
    with _refusals():
        part, warnings = _native.Part.read(table, job, request)
    yield from _send(part, warnings)


def merge(is_sketch: bool, batches: Batches) -> Iterator[pa.RecordBatch]:
    """Reduce the pieces of several parts to those of their sum."""
    total, warnings = _receive(is_sketch, batches)
    if total is not None:
        yield from _send(total, warnings)


def decode(job: Job, batches: Batches) -> Iterator[pa.RecordBatch]:
    """Reduce the pieces of the last sketches to those of the pickled answer."""
    total, warnings = _receive(True, batches)
    if total is None:
        return
    with _refusals():
        answer = total.decode(job)
    if "proof" in answer:
        answer["proof"] = answer["proof"].to_json()
    yield from _pieces.cut(io.BytesIO(pickle.dumps(answer)), warnings, 0)


def _task() -> TaskContext:
    context = TaskContext.get()
    if context is None:
        raise RuntimeError("this runs only in a Spark task")
    return context


def _threads() -> int:
    return max(1, int(_task().cpus()))


@contextmanager
def scratch_file() -> Iterator[Path]:
    """Parts pass through Spark's local disk, which saves a copy in memory."""
    parent = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0]
    directory = parent if parent and Path(parent).is_dir() else None
    with tempfile.TemporaryDirectory(prefix="sketchmatch-", dir=directory) as scratch:
        yield Path(scratch, "part")


def _send(part: _native.Part, warnings: Warnings) -> Iterator[pa.RecordBatch]:
    with scratch_file() as path:
        part.save(path)
        with path.open("rb") as file:
            yield from _pieces.cut(file, warnings, _task().partitionId())


def _receive(is_sketch: bool, batches: Batches) -> tuple[_native.Part | None, Warnings]:
    """Add up the parts that a task has gathered. Their checksums catch a lost piece."""
    total = None
    all_warnings: Warnings = {}
    with scratch_file() as path, _refusals():
        for warnings, pieces in _pieces.sources(batches):
            all_warnings = warnings | all_warnings
            with path.open("wb") as file:
                file.writelines(pieces)
            part = _native.Part.load(path, is_sketch, _threads())
            if total is None:
                total = part
            else:
                total.merge(part)
    return total, all_warnings

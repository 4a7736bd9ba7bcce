"""The driver's side of a job: number the vertices, and then make the rounds."""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import IO, Any

from pyspark import StorageLevel
from pyspark.sql import DataFrame

from .. import _native
from .._progress import Listener
from .._rows import columns_table
from .._settings import Settings
from . import _pieces, _session, _tasks
from ._census import census
from ._tasks import Job
from ._updates import CHANGED, Survey, Updates

# How many parts one task merges, on average. It holds only two at a time.
_FAN_IN = 8

# A merging task holds two parts and the bytes of one, and hosted Spark may give it 1 GB in all.
_DEFAULT_MEMORY = 256 << 20

# Generous sizes, which only decide how many jobs bring a result to the driver.
_ANSWER_BYTES_PER_VERTEX = 24
_SAMPLE_BYTES_PER_ITEM = 64


def solve(
    updates: Updates,
    plan: Settings,
    limit: int | None,
    tasks: int | None,
    cache: bool,
    listener: Listener,
) -> tuple[dict[str, Any], bool]:
    """Return the native answer, and whether Ctrl-C cut the job short."""
    stores = cache and not updates.is_cached
    with _tasks.raising_refusals(), _stored(updates.frame, stores):
        listener.enter("counting")
        survey = Survey(updates)
        tasks = tasks or _session.task_count(updates.frame.sparkSession, survey.rows)
        rounds = _Rounds(updates, survey, min(tasks, survey.partitions), plan, listener)
        if limit == 1 and updates.reading.objective is None:
            answer, was_stopped = rounds.sketch(), False
        else:
            answer, was_stopped = rounds.make(limit)
    # The rounds check each other, but may all have read one stored copy.
    if answer["passes"] > 1 and stores and not was_stopped:
        survey.check_unchanged()
    answer["headers"] = [updates.headers.get(role) for role in ("u", "v", "weight")]
    answer["warnings"] = [*rounds.warnings.values(), *answer["warnings"]]
    return answer, was_stopped


@contextmanager
def _stored(frame: DataFrame, is_wanted: bool) -> Iterator[None]:
    if is_wanted:
        frame.persist(StorageLevel.DISK_ONLY)
    try:
        yield
    finally:
        if is_wanted:
            frame.unpersist()


class _Rounds:
    def __init__(
        self, updates: Updates, survey: Survey, tasks: int, plan: Settings, listener: Listener
    ) -> None:
        self.warnings = dict(updates.warnings)
        self._rows, self._tasks = updates.frame.coalesce(tasks), tasks
        self._row_count, self._listener = survey.rows, listener
        self._fetch_bytes = _session.fetch_bytes(self._rows.sparkSession)
        reading = updates.reading
        if reading.objective and reading.weight_decimals is None:
            reading = replace(reading, weight_decimals=survey.weight_decimals())
        names, count = None, survey.id_bound(plan.vertices)
        if count is None:
            names, count = census(self._rows, reading.bipartite)
        if plan.vertices is not None and count > plan.vertices:
            raise ValueError(f"there are {count} vertices; give a larger `vertices`, or none")
        has_text = not updates.is_integer("u"), not updates.is_integer("v")
        plan = _budgeted(replace(plan, vertices=count, insert_only=reading.insert_only))
        self._job = Job(plan, reading, names, has_text, list(updates.headers.values()))

    def sketch(self) -> dict[str, Any]:
        """One round, which is solved on an executor."""
        job = self._job
        _native.check_shippable(job.plan)
        self._listener.enter("reading")
        if not self._row_count:
            return self._empty_part(None).decode(job)
        pieces = self._gathered(None).mapInArrow(partial(_tasks.decode, job), _pieces.SCHEMA)
        # The pairs and the certificate each name a vertex at most once.
        size = _ANSWER_BYTES_PER_VERTEX * (job.plan.vertices or 0) + 2 * len(job.names or b"")
        data = io.BytesIO()
        self._fetch(pieces, size, data)
        answer: dict[str, Any] = pickle.loads(data.getbuffer())
        return answer

    def make(self, limit: int | None) -> tuple[dict[str, Any], bool]:
        """The library's loop of passes, with a round for each."""
        self._listener.enter("reading")
        try:
            return _native.run_sharded(self._job, limit, self._round, self._listener)
        except ValueError as error:
            if "changed between passes" not in str(error):
                raise
            raise ValueError(CHANGED) from error

    def _round(self, request: bytes) -> _native.Part:
        self._listener.read(None)
        if not self._row_count:
            return self._empty_part(request)
        pieces = self._gathered(request).mapInArrow(partial(_tasks.merge, False), _pieces.SCHEMA)
        plan = self._job.plan
        size = len(request) + _SAMPLE_BYTES_PER_ITEM * (self._row_count + (plan.vertices or 0))
        with _tasks.scratch_file() as path:
            with path.open("wb") as file:
                self._fetch(pieces, min(size, plan.memory or size), file)
            self._listener.enter("solving")
            return _native.Part.load(path, False, None)

    def _gathered(self, request: bytes | None) -> DataFrame:
        """The last few parts of the tree of merges, in one partition."""
        pieces = self._rows.mapInArrow(partial(_tasks.sample, self._job, request), _pieces.SCHEMA)
        merge, count = partial(_tasks.merge, request is None), self._tasks
        while count > _FAN_IN:
            count = -(-count // _FAN_IN)
            pieces = _pieces.gather(pieces, count).mapInArrow(merge, _pieces.SCHEMA)
        return _pieces.gather(pieces, 1)

    def _fetch(self, pieces: DataFrame, most_bytes: int, file: IO[bytes]) -> None:
        warnings = _pieces.fetch(pieces, -(-most_bytes // self._fetch_bytes), file)
        if warnings is None:
            raise ValueError(CHANGED)
        self.warnings = warnings | self.warnings

    def _empty_part(self, request: bytes | None) -> _native.Part:
        """Spark runs no task on a frame that it knows to be empty."""
        table = columns_table("the DataFrame", [[] for _ in self._job.headers], self._job.headers)
        return _native.Part.read(table, self._job, request)[0]


def _budgeted(plan: Settings) -> Settings:
    """Every process must plan alike, whatever the size of its machine."""
    if plan.alpha is not None or plan.memory is not None:
        return plan
    frugal = replace(plan, memory=_DEFAULT_MEMORY)
    try:
        _native.check_shippable(frugal)
    except ValueError:
        # So many vertices need the larger default of a local run.
        return replace(plan, memory=_native.DEFAULT_MEMORY)
    return frugal

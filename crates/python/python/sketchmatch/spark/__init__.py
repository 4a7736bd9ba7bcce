"""A matching from a Spark DataFrame of edge updates. It needs the extra `sketchmatch[spark]`."""

from __future__ import annotations

try:
    import pyarrow  # noqa: F401
    from pyspark.sql import DataFrame
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f'sketchmatch.spark needs {missing.name}: pip install "sketchmatch[spark]"',
        name=missing.name,
    ) from missing

from .. import _native
from .._progress import Listener, Report
from .._result import Matching, publish
from .._settings import Columns, Engine, pass_limit, reading, settings, whole_number
from ._rounds import solve
from ._updates import select

__all__ = ["find_matching"]


def find_matching(
    frame: DataFrame,
    *,
    exact: bool = False,
    passes: int | None = None,
    vertices: int | None = None,
    alpha: float | None = None,
    memory: int | str | None = None,
    seed: int = _native.DEFAULT_SEED,
    engine: Engine = "auto",
    max_matching: int | None = None,
    max_multiplicity: int = _native.DEFAULT_MAX_MULTIPLICITY,
    insert_only: bool = False,
    weight: bool | int | str | None = None,
    largest: bool = False,
    minimize: bool = False,
    weight_decimals: int | None = None,
    bipartite: bool = False,
    columns: Columns | None = None,
    sign_column: int | str | None = None,
    partitions: int | None = None,
    cache: bool = True,
    progress: Report = False,
) -> Matching:
    """Find a large or a heavy matching, without shuffling the edges.

    In each round the executors sample their own rows, and the samples are merged as a tree. One
    process solves: an executor after a single unweighted round, and otherwise this one.

    Args:
        frame: A row for each update, in any order, from a classic or a Spark Connect session.
            Columns named `u`, `v` and `delta` are the ends and the sign. Others get their roles as
            in a file. The ends are integers or strings.
        exact: Make rounds until the matching is proved to be the best.
        passes: Make at most this many rounds. The default is one.
        vertices: Every integer id is at least 0 and below this. If the ends are strings or
            `bipartite`, there are at most this many vertices. By default they are counted.
        memory: The budget of the process that solves, by default 256 MiB. A task may need three
            times as much while it merges.
        partitions: The most samples to make in a round. Each is shuffled whole, so the default is
            the number of tasks that run at once.
        cache: Keep the columns in use on the executors' disks during the call, so that the work
            behind `frame` runs in its own partitions and not in every round. Without it, that
            work is coalesced to `partitions`.

    The other arguments are those of `sketchmatch.find_matching`. Each task uses `spark.task.cpus`
    threads.

    Raises:
        TypeError: A column has a type that does not fit its role.
        ValueError: A column is missing, a row has a null or a bad value, the frame gave other rows
            when it was computed again, or no plan fits.
        MemoryError: The plan does not fit a machine.
        Interrupted: Ctrl-C came after the first round. It holds the best matching so far.
    """
    # Spark Connect's DataFrame is no subclass in PySpark 3.5.
    if not hasattr(frame, "mapInArrow"):
        raise TypeError(f"expected a Spark DataFrame, not {type(frame).__name__}")
    limit = pass_limit(exact, passes)
    plan = settings(vertices, alpha, memory, seed, engine, max_matching, max_multiplicity, None)
    options = reading(
        columns=columns,
        sign_column=sign_column,
        bipartite=bipartite,
        insert_only=insert_only,
        weight=weight,
        largest=largest,
        minimize=minimize,
        weight_decimals=weight_decimals,
    )
    if partitions is not None:
        partitions = whole_number("partitions", partitions, 1, 2**31 - 1)

    with Listener(progress) as listener:
        updates = select(frame, options)
        answer, was_stopped = solve(updates, plan, limit, partitions, cache, listener)
    return publish(answer, was_stopped)

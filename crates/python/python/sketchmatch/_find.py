"""One call from a file, a table, a graph or a matrix to its matching."""

from __future__ import annotations

from dataclasses import replace

from . import _native
from ._inputs import input_of
from ._progress import Listener, Report
from ._result import Matching, publish
from ._rows import Table
from ._settings import MAX_U32, Columns, Engine, pass_limit, reading, settings, whole_number


def find_matching(
    graph: object,
    *,
    exact: bool = False,
    passes: int | None = None,
    alpha: float | None = None,
    memory: int | str | None = None,
    vertices: int | None = None,
    seed: int = _native.DEFAULT_SEED,
    engine: Engine = "auto",
    max_matching: int | None = None,
    max_multiplicity: int = _native.DEFAULT_MAX_MULTIPLICITY,
    insert_only: bool = False,
    threads: int | None = None,
    weight: bool | int | str | None = None,
    largest: bool = False,
    minimize: bool = False,
    weight_decimals: int | None = None,
    bipartite: bool = False,
    format: str | None = None,
    columns: Columns | None = None,
    sign_column: int | str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    progress: Report = False,
) -> Matching:
    """Find a large or a heavy matching, in the caller's own vertex names.

    Args:
        graph: One of these:
            - the path of a file or of a folder of parts, or a list of paths;
            - a table: pandas, Polars, PyArrow, DuckDB, anything else with `__arrow_c_stream__`,
              or a dictionary of columns;
            - an array with a row for each edge, or an iterable of pairs, longer rows or tables;
            - a function that returns one of those two kinds anew for each pass;
            - a NetworkX, igraph or rustworkx graph;
            - a SciPy sparse matrix, whose non-zero entries are the edges. A square matrix is an
              adjacency matrix, and any other joins its rows to its columns.
        exact: Read the graph until the matching is proved to be the best.
        passes: Read it at most this many times. The default is once.
        weight: Find the heaviest matching. `True` takes the input's own values, a column or an
            attribute named weight, or else the column after the ends. A name or a number picks
            another. In a matrix, a stored zero is then an edge.
        largest: Find the heaviest among the matchings with the most edges.
        minimize: Find the cheapest among the matchings with the most edges.
        weight_decimals: Solve with the weights rounded to this many places, in place of detection.
        bipartite: The two ends of a table's edges, or the rows and columns of a square matrix,
            are separate vertex sets.
        format: A file's format, such as "csv" or "metis", in place of detection.
        columns: The columns of an edge's two ends, by name or counted from 1.
        sign_column: The column that says whether a row inserts or deletes, or "none".
        header: Whether a file's first row is a header, in place of detection.
        encoding: The text encoding of a file that has no byte-order mark.
        progress: `True` shows progress on standard error, and a function is called with each
            `Progress`.

    The other arguments are those of `Sketch`. Only an input that can be read just once, and does
    not fit in memory, needs `vertices`. Each pass is logged to the "sketchmatch" logger, at level
    INFO.

    Raises:
        OSError: A file or a table cannot be read.
        ValueError: The input is malformed, cannot be read again or has changed since the last
            pass, or no plan fits the settings.
        Interrupted: Ctrl-C came after the first pass. It holds the best matching so far.
    """
    limit = pass_limit(exact, passes)
    plan = settings(vertices, alpha, memory, seed, engine, max_matching, max_multiplicity, threads)
    options = reading(
        columns=columns,
        sign_column=sign_column,
        bipartite=bipartite,
        insert_only=insert_only,
        weight=weight,
        largest=largest,
        minimize=minimize,
        weight_decimals=weight_decimals,
        format=format,
        header=header,
        encoding=encoding,
    )
    given = input_of(graph, options, weight or options.objective is not None, engine)
    if given.graph:
        if vertices is not None:
            raise TypeError("vertices is for files and tables; a graph or a matrix has its own")
        count = whole_number("the number of vertices", given.graph.vertices, 0, MAX_U32)
        plan = replace(plan, vertices=count)
    if limit != 1 and isinstance(given.source, Table) and not given.source.is_replayable:
        raise ValueError(
            f"several passes read the input again, and {given.source.name} can be read only once; "
            "pass a function that makes it anew, or collect it in a list or a table"
        )

    with Listener(progress, given.length) as listener:
        answer, was_stopped = _native.run(given.source, plan, given.reading, limit, listener)
    if given.graph:
        answer["ends"] = given.graph.named(*answer["ends"])
    return publish(answer, was_stopped)

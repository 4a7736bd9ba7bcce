"""Tells the kinds of input apart, for `find_matching` and `verify`."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ._graphs import Graph, graph_of
from ._rows import Table, table_of
from ._settings import NO_COLUMN, Reading


@dataclass(frozen=True)
class Input:
    source: list[Any] | Table
    reading: Reading
    graph: Graph | None = None
    """What names the ids, if the table holds ids in place of names."""

    @property
    def length(self) -> int | None:
        return self.source.length if isinstance(self.source, Table) else None


def input_of(
    source: Any, reading: Reading, weight: bool | int | str, engine: str = "auto"
) -> Input:
    """`weight` is the caller's argument, or `True` if only an objective was given."""
    if _is_path(source):
        return Input([source], reading)
    kind = type(source).__name__
    if isinstance(source, Iterator) and not hasattr(source, "__arrow_c_stream__"):
        start = list(itertools.islice(source, 1))
        source = itertools.chain(start, source)
        if start and isinstance(start[0], os.PathLike):
            source = list(source)
    if isinstance(source, list | tuple) and all(map(_is_path, source)):
        if not source:
            raise ValueError("the list is empty, so it has neither files nor edges")
        return Input(list(source), reading)

    _refuse(reading, "files", "format", "header", "encoding")
    graph = graph_of(source, reading.bipartite, weight, takes_repeats=engine == "auto")
    if graph is None:
        table = table_of(source, reading.columns is not None)
        is_wrapped = isinstance(source, itertools.chain)
        return Input(replace(table, name=f"the {kind}") if is_wrapped else table, reading)
    _refuse(reading, "files and tables", "columns", "sign_column")
    settled = replace(
        reading,
        columns=("1", "2"),
        sign_column=NO_COLUMN,
        weight_column="3" if reading.objective else None,
        bipartite=False,
        insert_only=True,
    )
    return Input(graph.table(), settled, graph)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _refuse(reading: Reading, takers: str, *options: str) -> None:
    for name in options:
        if getattr(reading, name) is not None:
            raise TypeError(f"{name} is for {takers}, which this input is not")

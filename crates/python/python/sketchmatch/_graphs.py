"""Graphs and sparse matrices as tables of edges between dense ids."""

from __future__ import annotations

import itertools
import math
import numbers
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from . import _native
from ._pairs import Column
from ._rows import Array, Cells, Rows, Table, is_a

Batch = Sequence[Cells]


class Graph:
    """It can be read any number of times. Its columns are the two ends, and any weight."""

    vertices: int
    length: int | None = None
    _columns: list[Any]

    def __init__(self, graph: Any, weight: bool | int | str) -> None:
        if not isinstance(weight, bool | str):
            raise TypeError(f"a graph's weight is True or an attribute's name, not {weight!r}")
        self._graph = graph
        self._attribute = "weight" if weight is True else weight or None

    def table(self) -> Table:
        names = ["source", "target", "weight"][: 3 if self._attribute else 2]

        def open_rows() -> Rows:
            return _Batches(names, self._batches())

        return Table(f"the {type(self._graph).__name__}", open_rows, length=self.length)

    def _batches(self) -> Iterator[Batch]:
        return ([column[span] for column in self._columns] for span in _spans(self.length or 0))

    def named(self, u: Array, v: Array) -> tuple[Column, Column]:
        """The caller's names for the ids `u < v`."""
        return u, v

    def ids(self, u: Any, v: Any) -> tuple[Any, Any]:
        """The inverse of `named`. A name that is no vertex gives something that is no id."""
        return u, v


def graph_of(
    source: object, bipartite: bool, weight: bool | int | str, takes_repeats: bool
) -> Graph | None:
    sparse = sys.modules.get("scipy.sparse")
    if sparse and sparse.issparse(source):
        return _Matrix(source, weight, bipartite, takes_repeats)
    kinds: list[tuple[str, str, type[Graph]]] = [
        ("networkx", "Graph", _NetworkX),
        ("igraph", "Graph", _IGraph),
        ("rustworkx", "PyGraph", _Rustworkx),
        ("rustworkx", "PyDiGraph", _Rustworkx),
    ]
    for module, name, kind in kinds:
        if is_a(source, module, name):
            if bipartite:
                raise TypeError("bipartite is for tables and matrices; a graph's nodes are one set")
            return kind(source, weight)
    return None


class _Batches:
    def __init__(self, names: list[str], batches: Iterator[Batch]) -> None:
        self.names = names
        self._batches = batches

    def take(self, columns: list[int]) -> Batch | None:
        batch = next(self._batches, None)
        return batch and [batch[at] for at in columns]


def _spans(length: int) -> Iterator[slice]:
    return (slice(at, at + _native.BATCH_ROWS) for at in range(0, length, _native.BATCH_ROWS))


def _checked(weights: Iterable[Any], edge: Callable[[int], object]) -> list[Any]:
    """The reader would refuse a bad weight too, but by a row number that a graph does not have."""
    checked = list(weights)
    for index, weight in enumerate(checked):
        is_number = type(weight) in (int, float) or isinstance(weight, numbers.Real | Decimal)
        if isinstance(weight, bool) or not is_number or not -math.inf < weight < math.inf:
            found = "no weight" if weight is None else f"the weight {weight!r}"
            raise ValueError(f"the edge {edge(index)} has {found}, and it needs a finite number")
    return checked


class _Named(Graph):
    _nodes: list[Any]

    @cached_property
    def _ids(self) -> dict[Any, int]:
        return {node: index for index, node in enumerate(self._nodes)}

    def named(self, u: Array, v: Array) -> tuple[Column, Column]:
        return [self._nodes[at] for at in u.tolist()], [self._nodes[at] for at in v.tolist()]

    def ids(self, u: Any, v: Any) -> tuple[Any, Any]:
        return self._ids.get(u, f"`{u}`"), self._ids.get(v, f"`{v}`")


class _NetworkX(_Named):
    def __init__(self, graph: Any, weight: bool | int | str) -> None:
        super().__init__(graph, weight)
        self._nodes = list(graph)
        self.vertices = len(self._nodes)

    def _batches(self) -> Iterator[Batch]:
        return self._weighted_batches() if self._attribute else self._adjacency_batches()

    def _weighted_batches(self) -> Iterator[Batch]:
        edges, id_of = iter(self._graph.edges(data=self._attribute)), self._ids.__getitem__
        while batch := list(itertools.islice(edges, _native.BATCH_ROWS)):
            u, v, weights = zip(*batch, strict=True)
            checked = _checked(weights, lambda index: batch[index][:2])
            yield list(map(id_of, u)), list(map(id_of, v)), checked

    def _adjacency_batches(self) -> Iterator[Batch]:
        """Parallel edges come once, so they cannot overflow a sketch's counters."""
        starts: list[int] = []
        ends: list[int] = []
        for node, neighbours in self._graph.adjacency():
            ends.extend(map(self._ids.__getitem__, neighbours))
            starts.extend([self._ids[node]] * (len(ends) - len(starts)))
            if len(ends) >= _native.BATCH_ROWS:
                yield self._batch(starts, ends)
                starts, ends = [], []
        yield self._batch(starts, ends)

    def _batch(self, starts: list[int], ends: list[int]) -> Batch:
        u, v = np.array(starts, np.uint32), np.array(ends, np.uint32)
        # An undirected edge is listed at both of its ends.
        return (u, v) if self._graph.is_directed() else (u[u <= v], v[u <= v])

    def named(self, u: Array, v: Array) -> tuple[Column, Column]:
        if self._graph.is_directed():
            nodes, ends = self._nodes, zip(u.tolist(), v.tolist(), strict=True)
            is_forward = np.array([self._graph.has_edge(nodes[a], nodes[b]) for a, b in ends], bool)
            u, v = np.where(is_forward, u, v), np.where(is_forward, v, u)
        return super().named(u, v)


class _IGraph(_Named):
    def __init__(self, graph: Any, weight: bool | int | str) -> None:
        super().__init__(graph, weight)
        self.vertices, self.length = graph.vcount(), graph.ecount()
        self._nodes = graph.vs["name"] if graph.is_named() else list(range(self.vertices))
        pairs = graph.get_edgelist()
        ends = np.fromiter(itertools.chain.from_iterable(pairs), np.uint32, 2 * len(pairs))
        self._columns = [ends[::2], ends[1::2]]
        if self._attribute:
            has_any = self._attribute in graph.es.attributes()
            weights = graph.es[self._attribute] if has_any else [None] * len(pairs)
            self._columns.append(
                _checked(weights, lambda index: tuple(self._nodes[end] for end in pairs[index]))
            )


class _Rustworkx(Graph):
    """Its nodes go by their indices, as in its own algorithms."""

    def __init__(self, graph: Any, weight: bool | int | str) -> None:
        super().__init__(graph, weight)
        self.vertices, self.length = max(graph.node_indices(), default=-1) + 1, graph.num_edges()
        ends = np.asarray(graph.edge_list()).astype(np.uint32).reshape(-1, 2)
        self._columns = list(ends.T)
        if self._attribute:
            bare = (data if weight is True else None for data in graph.edges())
            weights = (
                data.get(self._attribute) if isinstance(data, dict) else number
                for data, number in zip(graph.edges(), bare, strict=True)
            )
            self._columns.append(_checked(weights, lambda index: tuple(ends[index].tolist())))


def _cannot_cancel(matrix: Any) -> bool:
    """Whether repeated entries can go unsummed, which saves a quarter of a run on a COO matrix."""
    is_real_coo = matrix.format == "coo" and matrix.dtype.kind != "c"
    return bool(is_real_coo and matrix.data.min(initial=0) >= 0)


class _Matrix(Graph):
    """In a bipartite graph the columns' ids follow the rows'."""

    def __init__(
        self, matrix: Any, weight: bool | int | str, bipartite: bool, takes_repeats: bool
    ) -> None:
        if not isinstance(weight, bool):
            raise TypeError("a matrix's weights are its entries; give weight=True")
        if len(matrix.shape) != 2:
            raise ValueError(f"the matrix must have two dimensions, not the shape {matrix.shape}")
        if weight and matrix.dtype.kind == "c":
            raise TypeError("a weight must be a real number, and this matrix is complex")
        super().__init__(matrix, weight)
        rows, columns = map(int, matrix.shape)
        self._first_column = rows if bipartite or rows != columns else 0
        self.vertices = self._first_column + columns
        # Repeated entries add up, perhaps to zero. The caller's matrix must stay as it is.
        is_summed = getattr(matrix, "has_canonical_format", False)
        if not (is_summed or (takes_repeats and not weight and _cannot_cancel(matrix))):
            matrix = matrix.tocsr(copy=True)
            matrix.sum_duplicates()
        self._entries = matrix.tocoo(copy=False)
        # A stored zero is an edge that costs nothing, unless it may only be filling a block.
        self._keeps_zeros = weight and self._graph.format not in ("bsr", "dia")
        self.length = len(self._entries.data)

    def _batches(self) -> Iterator[Batch]:
        entries = self._entries
        for span in _spans(len(entries.data)):
            u, v, data = entries.row[span], entries.col[span], entries.data[span]
            if not (self._keeps_zeros or data.all()):
                u, v, data = u[data != 0], v[data != 0], data[data != 0]
            ends = [u, np.add(v, self._first_column, dtype=np.int64) if self._first_column else v]
            yield [*ends, self._weights(u, v, data)] if self._attribute else ends

    @staticmethod
    def _weights(u: Array, v: Array, data: Array) -> Array:
        if not np.isfinite(data).all():
            _checked(data.tolist(), lambda index: (int(u[index]), int(v[index])))
        if data.dtype in (np.uint64, np.float32):
            return data
        return data.astype(np.float64 if data.dtype.kind == "f" else np.int64, copy=False)

    def named(self, u: Array, v: Array) -> tuple[Column, Column]:
        return u, v - self._first_column

    def ids(self, u: Any, v: Any) -> tuple[Any, Any]:
        if self._first_column and not (0 <= u < self._first_column and v >= 0):
            return f"`{u}`", f"`{v}`"
        return u, v + self._first_column

"""Tables, arrays and iterables as batches of columns, which is how the native reader takes them.

No optional library is imported here: a caller who holds one of its objects has done that.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Protocol, TypeAlias

import numpy as np
import numpy.typing as npt

from . import _native

Array: TypeAlias = npt.NDArray[Any]
# One column of a batch. A pair is the values and whether each is there.
Cells: TypeAlias = "Array | list[Any] | tuple[Cells, Array] | _native.Copied"

# More columns than two ends, a sign and a weight suggest a matrix, or edges that lie in columns.
_WIDEST_ARRAY = 4
_NOTHING: Any = object()


class Rows(Protocol):
    """One read of a table."""

    @property
    def names(self) -> list[str]:
        """The columns' names, which are all empty if the table has no header."""

    def take(self, columns: list[int]) -> Sequence[Cells] | None:
        """The next rows of these columns, or `None` at the end."""


@dataclass(frozen=True)
class Table:
    """Rows that have yet to be read."""

    name: str
    open: Callable[[], Rows]
    is_replayable: bool = True
    length: int | None = None


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance`, for a class whose module may not be installed."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def table_of(source: Any, has_columns: bool) -> Table:
    """Adapt anything but a file or a graph. `has_columns` is whether the ends were named."""
    name = f"the {type(source).__name__}"
    if is_a(source, "pandas", "DataFrame"):
        # Its own Arrow stream would convert every column of every row, in each pass.
        series = [column.array for _, column in source.items()]
        is_numbered = source.columns.tolist() == list(range(len(series)))
        return columns_table(name, series, None if is_numbered else source.columns)
    if is_a(source, "polars", "LazyFrame"):
        return Table(name, lambda: _iterated(source.collect_batches()))
    if is_a(source, "pyarrow.dataset", "Dataset"):
        return Table(name, lambda: _native.ArrowRows(source.scanner().to_reader()))
    if hasattr(source, "__arrow_c_stream__"):
        is_reader = isinstance(source, Iterator) or hasattr(source, "read_next_batch")
        # Asking a query for its length would run it.
        is_held = is_a(source, "pyarrow", "Table") or is_a(source, "polars", "DataFrame")
        length = len(source) if is_held else None
        return Table(name, lambda: _native.ArrowRows(source), not is_reader, length)
    if hasattr(source, "__array__"):
        return _array_table(np.asanyarray(source), has_columns)
    if isinstance(source, Mapping) and not is_a(
        source, "networkx.classes.reportviews", "OutEdgeView"
    ):
        return _mapping_table(name, source)
    if isinstance(source, Iterable) and not isinstance(source, bytes | bytearray):
        length = len(source) if isinstance(source, Sized) else None
        return Table(name, lambda: _iterated(source), not isinstance(source, Iterator), length)
    if callable(source):
        return Table("the function's rows", lambda: table_of(source(), has_columns).open())
    raise TypeError(
        "expected a path, a table, an array or an iterable of pairs, a graph or a sparse matrix, "
        f"not {type(source).__name__}"
    )


def columns_table(name: str, columns: Sequence[Any], names: Iterable[object] | None) -> Table:
    """A table of columns that can be sliced, and have one length."""
    header = [""] * len(columns) if names is None else list(map(str, names))
    length = len(columns[0]) if columns else 0
    return Table(name, lambda: _Slices(header, columns, length), length=length)


def _array_table(array: Array, has_columns: bool) -> Table:
    if array.dtype.names and array.ndim == 1:
        return columns_table("the array", [array[n] for n in array.dtype.names], array.dtype.names)
    if (
        array.ndim != 2
        or array.shape[1] < 2
        or (array.shape[1] > _WIDEST_ARRAY and not has_columns)
    ):
        raise ValueError(
            f"an array needs a row for each edge, as in the shape (m, 2), not {array.shape}; "
            "transpose it, give `columns`, or pass a matrix as scipy.sparse.coo_array(matrix)"
        )
    array = np.asarray(array) if isinstance(array, np.matrix) else array
    return columns_table("the array", list(array.T), None)


def _mapping_table(name: str, mapping: Mapping[Any, Any]) -> Table:
    columns = list(mapping.values())
    is_column = [isinstance(c, Sequence) or hasattr(c, "__array__") for c in columns]
    if not all(is_column) or not all(isinstance(key, str) for key in mapping):
        raise TypeError("a mapping must have a column under each name; for pairs, pass its items()")
    if len(set(map(len, columns))) > 1:
        raise ValueError(f"the columns differ in length: {', '.join(str(len(c)) for c in columns)}")
    return columns_table(name, [getattr(c, "array", c) for c in columns], mapping)


class _Slices:
    def __init__(self, names: list[str], columns: Sequence[Any], length: int) -> None:
        # Without a row or a header the reader would find no columns.
        self.names = names if length or any(names) else ["source", "target", "weight"]
        self._columns = columns
        self._starts = iter(range(0, length, _native.BATCH_ROWS))

    def take(self, columns: list[int]) -> list[Cells] | None:
        start = next(self._starts, None)
        if start is None:
            return None
        return [_cells(self._columns[at][start : start + _native.BATCH_ROWS]) for at in columns]


def _cells(column: Any) -> Cells:
    if isinstance(column, np.ma.MaskedArray):
        return _cells(column.data), ~np.ma.getmaskarray(column)
    if isinstance(column, np.ndarray):
        return _numpy_cells(column)
    if is_a(column, "pandas.arrays", "ArrowExtensionArray"):
        column = column.__arrow_array__()
    if is_a(column, "pyarrow", "ChunkedArray") or is_a(column, "pyarrow", "Array"):
        table = sys.modules["pyarrow"].table({"": column}).combine_chunks()
        batch = _native.ArrowRows(table).take([0])
        return batch[0] if batch else []
    if is_a(column, "pandas.api.extensions", "ExtensionArray"):
        return _pandas_cells(column)
    return list(column)


def _numpy_cells(column: Array) -> Cells:
    kind, size = column.dtype.kind, column.dtype.itemsize
    if kind in "iuf":
        wide = f"{kind}{min(max(size, 4), 8)}"
        return np.require(column, np.dtype(wide), "A")
    if kind in "mM":
        # Their finest units would come out of `tolist` as integers.
        return list(column)
    objects: list[Any] = column.tolist()
    return column if kind == "b" else objects


def _pandas_cells(column: Any) -> Cells:
    if is_a(column, "pandas.arrays", "NumpyExtensionArray"):
        return _numpy_cells(np.asarray(column))
    if is_a(column, "pandas", "Categorical"):
        if column.categories.empty:
            return [None] * len(column)
        return _cells(column.categories.array.take(column.codes)), column.codes >= 0
    dtype = getattr(column.dtype, "numpy_dtype", None)
    if dtype is None:
        return list(column)
    return _numpy_cells(column.to_numpy(dtype, na_value=0)), ~column.isna()


def _iterated(source: Iterable[Any]) -> Rows:
    """Read an iterable of rows, or one of whole tables."""
    items = iter(source)
    first = next(items, _NOTHING)
    if first is _NOTHING:
        return _Slices([], [], 0)
    items = itertools.chain([first], items)
    if hasattr(first, "__arrow_c_stream__") or getattr(first, "ndim", 1) == 2:
        return _Chain(table_of(item, has_columns=False).open() for item in items)
    return _Records(first, items)


class _Chain:
    def __init__(self, parts: Iterator[Rows]) -> None:
        self._parts = parts
        self._part = next(parts)
        self.names = self._part.names

    def take(self, columns: list[int]) -> Sequence[Cells] | None:
        while (batch := self._part.take(columns)) is None:
            part = next(self._parts, None)
            if part is None:
                return None
            if part.names != self.names:
                raise ValueError(f"the columns change from {self.names} to {part.names}")
            self._part = part
        return batch


class _Records:
    """Rows that are Python objects already: tuples, lists, named tuples or dictionaries."""

    def __init__(self, first: Any, rows: Iterator[Any]) -> None:
        self._rows, self._done = rows, 0
        self._check([first], None)
        self._keys = list(first) if isinstance(first, Mapping) else range(len(first))
        fields = getattr(first, "_fields", None) or getattr(first, "__fields__", None)
        names = first if isinstance(first, Mapping) else fields or [""] * len(first)
        self.names = list(map(str, names))

    def take(self, columns: list[int]) -> list[Cells] | None:
        rows = list(itertools.islice(self._rows, _native.BATCH_ROWS))
        if not rows:
            return None
        self._check(rows, len(self._keys))
        try:
            return [list(map(itemgetter(self._keys[at]), rows)) for at in columns]
        except KeyError as error:
            raise ValueError(f"a row after the first has no column {error}") from None
        finally:
            self._done += len(rows)

    def _check(self, rows: list[Any], width: int | None) -> None:
        if all(map(_is_row_type, set(map(type, rows)))) and set(map(len, rows)) == {width}:
            return
        for number, row in enumerate(rows, self._done + 1):
            if not _is_row_type(type(row)):
                raise TypeError(f"row {number} must be a pair such as (1, 2), not {row!r}")
            if len(row) < 2 or len(row) != (width or len(row)):
                raise ValueError(f"row {number} is {row!r}, but a row has {width or 2} values")


def _is_row_type(kind: type) -> bool:
    return (
        issubclass(kind, Sized)
        and hasattr(kind, "__getitem__")
        and not issubclass(kind, str | bytes)
    )

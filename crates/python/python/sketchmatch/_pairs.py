"""A matching's pairs, kept as columns until somebody asks for Python objects."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


@dataclass(frozen=True)
class Text:
    """Strings as Arrow holds them: UTF-8, and where each one starts and the last one ends."""

    offsets: npt.NDArray[np.int64]
    data: bytes
    has_integers: bool = False
    """Whether the input had integers among its strings."""

    def tolist(self) -> list[Any]:
        spans = itertools.pairwise(self.offsets.tolist())
        names = [self.data[start:end].decode() for start, end in spans]
        if self.has_integers:
            return [int(name) if _INTEGER.fullmatch(name) else name for name in names]
        return names


Column: TypeAlias = npt.NDArray[Any] | Text | list[Any]


def _listed(column: Column) -> list[Any]:
    return column if isinstance(column, list) else column.tolist()


def _numpy(column: Column) -> npt.NDArray[Any]:
    if isinstance(column, np.ndarray):
        return column
    names = _listed(column)
    if all(type(name) is int and -(2**63) <= name < 2**63 for name in names) and (
        names or isinstance(column, list)
    ):
        return np.array(names, np.int64)
    return np.fromiter(names, object, len(names))


@dataclass(frozen=True)
class Pairs:
    ends: tuple[Column, Column]
    weights: npt.NDArray[Any] | None = None
    headers: tuple[str | None, ...] = (None, None, None)

    @cached_property
    def tuples(self) -> list[tuple[Any, Any]]:
        return list(zip(*map(_listed, self.ends), strict=True))

    @cached_property
    def weight_list(self) -> list[Any] | None:
        return None if self.weights is None else self.weights.tolist()

    def to_numpy(self) -> npt.NDArray[Any]:
        u, v = map(_numpy, self.ends)
        # NumPy would make floats of signed and unsigned integers together.
        if {u.dtype.kind, v.dtype.kind} == {"i", "u"} and min(u.min(), v.min()) >= 0:
            u, v = u.astype(np.uint64), v.astype(np.uint64)
        if u.dtype != v.dtype:
            u, v = u.astype(object), v.astype(object)
        return np.stack([u, v], axis=1)

    def to_pandas(self) -> Any:
        import pandas

        return pandas.DataFrame({name: _numpy(column) for name, column in self._columns().items()})

    def to_arrow(self) -> Any:
        import pyarrow

        def convert(column: Column) -> Any:
            if not isinstance(column, Text):
                return pyarrow.array(
                    column if isinstance(column, np.ndarray) or column else _numpy(column)
                )
            buffers = pyarrow.py_buffer(column.offsets), pyarrow.py_buffer(column.data)
            return pyarrow.LargeStringArray.from_buffers(len(column.offsets) - 1, *buffers)

        return pyarrow.table({name: convert(column) for name, column in self._columns().items()})

    def _columns(self) -> dict[str, Column]:
        columns = [*self.ends] if self.weights is None else [*self.ends, self.weights]
        plain = ["source", "target", "weight"]
        names = [header or name for header, name in zip(self.headers, plain, strict=True)]
        names = names[: len(columns)]
        return dict(zip(names if len(set(names)) == len(names) else plain, columns, strict=False))

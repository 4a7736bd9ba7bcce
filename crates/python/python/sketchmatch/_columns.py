"""From whatever holds integers to what the native module reads in place."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Column: TypeAlias = int | npt.NDArray[np.integer[Any]]


def column(name: str, values: npt.ArrayLike) -> Column:
    """Return an `int`, or an aligned 1-D integer array. A fitting array is not copied."""
    if type(values) is int:
        return values
    if isinstance(values, np.integer) and values.dtype.kind != "m":
        return int(values)
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{name} has masked elements; drop those rows first")
    array = np.asarray(values)
    if array.ndim > 1:
        raise ValueError(
            f"{name} must have one dimension, not the shape {array.shape}; "
            "pass an array of edges as edges[:, 0], edges[:, 1]"
        )
    if array.size == 0:
        return np.empty(0, np.int64)
    # NumPy holds a list of integers as floats or objects when no one integer type fits them all.
    if array.dtype.kind == "O" or (array.dtype.kind == "f" and isinstance(values, list | tuple)):
        array = _from_objects(name, np.asarray(values, dtype=object))
    # Arrow, pandas and Polars turn integers into floats to mark a null with NaN.
    if array.dtype.kind == "f" and array.ndim == 1 and np.isnan(array).any():
        raise _null(f"{name}[{np.isnan(array).argmax()}]", "NaN")
    if array.dtype.kind not in "iu":
        found = repr(values) if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(f"{name} must be an integer or an array of integers, not {found}")
    if array.ndim == 0:
        return int(array)
    if array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(array.dtype.newbyteorder("="))


def _from_objects(name: str, objects: npt.NDArray[np.object_]) -> npt.NDArray[np.int64]:
    for index, value in enumerate(objects.flat):
        place = f"{name}[{index}]" if objects.ndim else name
        if value is None or type(value).__name__ == "NAType":
            raise _null(place, repr(value))
        if isinstance(value, bool) or not isinstance(value, int | np.integer):
            raise TypeError(f"{place} must be an integer, not {value!r}")
        if not -(2**63) <= int(value) < 2**63:
            raise ValueError(f"{place} is {value}, which is out of range")
    return objects.astype(np.int64)


def _null(place: str, spelling: str) -> TypeError:
    return TypeError(f"{place} is null ({spelling}); drop such rows first")

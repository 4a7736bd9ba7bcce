"""The sketch of a stream of edge insertions and deletions."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy.typing as npt

from . import _native
from ._columns import column
from ._result import Matching, publish
from ._settings import Engine, settings, thread_count


class Sketch:
    """A stream of edge insertions and deletions, reduced to a fixed size.

    An edge is in the graph while its deltas, both directions pooled, add up to more than zero.
    Sketches with the same settings merge, even when an edge's insertion and its deletion went to
    different ones. A call that raises leaves the sketch as it was. Threads may share a sketch.

    Args:
        vertices: Every id is below this. Without it the sketch is an exact table of the edges,
            which raises `MemoryError` when it is full.
        alpha: Find at least 1/alpha of a maximum matching, in whatever memory that takes.
        memory: A budget, in bytes or as a string such as "64MiB", that buys the best alpha that
            fits. With neither, the budget is 1 GiB.
        seed: The guarantee is for streams that do not depend on it.
        engine: "auto" is exact while the edges fit; the others are always a sketch. Only "auto"
            and "tuned" can be saved or pickled.
        max_matching: Promise only min(maximum, max_matching) / alpha, from a smaller sketch.
        max_multiplicity: The highest net count that any edge ends with.
        insert_only: A promise of no deletions, which saves time and memory. A deletion is then an
            error.
        threads: The number of worker threads; by default one for each core. The result does not
            depend on it.
    """

    __slots__ = ("__weakref__", "_inner")

    def __init__(
        self,
        vertices: int | None = None,
        *,
        alpha: float | None = None,
        memory: int | str | None = None,
        seed: int = _native.DEFAULT_SEED,
        engine: Engine = "auto",
        max_matching: int | None = None,
        max_multiplicity: int = _native.DEFAULT_MAX_MULTIPLICITY,
        insert_only: bool = False,
        threads: int | None = None,
    ) -> None:
        plan = settings(
            vertices, alpha, memory, seed, engine, max_matching, max_multiplicity, threads
        )
        self._inner = _native.Sketch(replace(plan, insert_only=bool(insert_only)))

    def update(self, u: npt.ArrayLike, v: npt.ArrayLike, delta: npt.ArrayLike = 1) -> None:
        """Add `delta` to the count of the edge between `u` and `v`: 1 inserts, -1 deletes.

        Each argument is an integer, or a list or 1-D array of integers. Arrays must have one
        length, and an integer stands for every row. Self-loops are skipped.

        Raises:
            TypeError: A value is null or not an integer.
            ValueError: An id is out of range, a delta is zero or beyond 32 bits, the lengths
                differ, or the sketch came from a file with vertex names of its own.
            MemoryError: A sketch without `vertices` is full.
        """
        self._inner.update(column("u", u), column("v", v), column("delta", delta))

    def merge(self, other: Sketch) -> None:
        """Add every update that `other` has seen. `other` stays as it is.

        Raises:
            ValueError: The two differ in their settings or their vertex names.
            MemoryError: Sketches without `vertices` do not fit in one.
        """
        if not isinstance(other, Sketch):
            raise TypeError(f"only a Sketch can be merged, not {type(other).__name__}")
        self._inner.merge(other._inner)

    def matching(self) -> Matching:
        """Find a matching in the graph so far. The sketch can take more updates afterwards."""
        return publish(self._inner.matching())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a sketch file, whole or not at all. The command line reads it too."""
        self._inner.save(path)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, threads: int | None = None) -> Sketch:
        """Read a file that `save` or the command line wrote.

        Raises:
            OSError: The file cannot be read.
            ValueError: It is damaged, not a sketch, or from a newer release.
        """
        sketch = cls.__new__(cls)
        sketch._inner = _native.Sketch.load(path, thread_count(threads))
        return sketch

    @property
    def vertices(self) -> int | None:
        """The vertex count, if one was given."""
        return self._inner.vertices

    @property
    def alpha(self) -> float | None:
        """The planned guarantee. `None` without `vertices`, when the sketch is exact or full."""
        return self._inner.alpha

    @property
    def seed(self) -> int:
        """The seed."""
        return self._inner.seed

    @property
    def engine(self) -> str:
        """The algorithm."""
        return self._inner.engine

    @property
    def updates(self) -> int:
        """The number of updates so far, self-loops included."""
        return self._inner.updates

    @property
    def sketch_bytes(self) -> int:
        """The present size of the state. Only that of "auto" changes."""
        return self._inner.sketch_bytes

    def __repr__(self) -> str:
        names = ("vertices", "alpha", "seed", "engine", "updates")
        return f"<Sketch {' '.join(f'{name}={getattr(self, name)!r}' for name in names)}>"

    def __getstate__(self) -> tuple[bytes, int | None]:
        return self._inner.to_bytes(), self._inner.threads

    def __setstate__(self, state: tuple[bytes, int | None]) -> None:
        self._inner = _native.Sketch.from_bytes(*state)

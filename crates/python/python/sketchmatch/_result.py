"""What a search for a matching returns, warns of and raises."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy.typing as npt

from ._certificate import Certificate, certificate_of
from ._pairs import Pairs, Text


class StreamWarning(UserWarning):
    """The input may not mean the graph that was read, or it broke the sketch's promise."""


class _Edges:
    """A field that may be given as `Pairs`, and then makes its list when it is first read."""

    def __get__(self, matching: Matching | None, owner: type) -> Any:
        if matching is None:
            return self
        held = vars(matching)["edges"]
        return held.tuples if isinstance(held, Pairs) else held

    def __set__(self, matching: Matching, edges: object) -> None:
        vars(matching)["edges"] = edges


@dataclass(frozen=True, kw_only=True)
class Matching:
    """A matching, and what is known about how good it is. Iterating gives its pairs.

    Attributes:
        edges: A list of the pairs, in the caller's names, which is built when it is first read.
            In a bipartite graph the left vertex comes first.
        size: The number of pairs.
        upper_bound: No matching of the graph has more pairs than this.
        exact: Whether the matching is proved maximum, or best for a weighted objective.
        alpha: The guarantee in force, `size >= maximum / alpha`, or the same of the weight. It is
            `None` if there is none.
        engine: The algorithm that ran.
        sketch_bytes: The size of the state that the stream was reduced to.
        vertices: The number of vertex ids.
        updates: The updates in one pass, self-loops included.
        passes: The number of passes made.
        weight: The pairs' total weight, or `None` if weights were not asked for.
        weight_bound: The best total is proved to be at most this, or at least under `minimize`.
        warnings: The text of each `StreamWarning` that the call gave.
    """

    edges: list[tuple[Any, Any]] = field(repr=False)
    size: int
    upper_bound: int
    exact: bool
    alpha: float | None
    engine: str
    sketch_bytes: int
    vertices: int
    updates: int
    passes: int
    weight: int | float | None = None
    weight_bound: int | float | None = None
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def weights(self) -> list[Any] | None:
        """The weight of each pair, in the order of `edges`, if weights were asked for."""
        return self._pairs.weight_list

    @property
    def certificate(self) -> Certificate | None:
        """The proof of an exact result, which `verify` checks."""
        return vars(self).get("_certificate")

    def to_numpy(self) -> npt.NDArray[Any]:
        """The pairs in the shape (size, 2): integers if all names are, and otherwise objects."""
        return self._pairs.to_numpy()

    def to_arrow(self) -> Any:
        """A PyArrow table of the two ends and any weight.

        Its columns are named as the input's were, or else source, target and weight.
        """
        return self._pairs.to_arrow()

    def to_pandas(self) -> Any:
        """The table of `to_arrow` as a pandas DataFrame. It does not need PyArrow."""
        return self._pairs.to_pandas()

    def to_spark(self, session: Any = None) -> Any:
        """The table of `to_arrow` as a DataFrame of a Spark session, by default the active one."""
        from .spark._session import to_frame

        return to_frame(self.to_arrow(), session)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return iter(self.edges)

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        """A result is true even if it has no pairs."""
        return True

    @property
    def _pairs(self) -> Pairs:
        held = vars(self)["edges"]
        if isinstance(held, Pairs):
            return held
        return Pairs(([u for u, _ in held], [v for _, v in held]))


# Set afterwards, since `dataclass` would take it for a default.
Matching.edges = _Edges()  # type: ignore[assignment]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `find_matching` after its first pass. `best` is the matching so far."""

    def __init__(self, best: Matching) -> None:
        super().__init__(best)
        self.best = best


def matching_of(answer: dict[str, Any]) -> Matching:
    """Turn a native answer into a result."""
    fields = dict(answer)
    u, v = (Text(*end) if isinstance(end, tuple) else end for end in fields.pop("ends"))
    pairs: Any = Pairs((u, v), fields.pop("weights", None), tuple(fields.pop("headers")))
    proof = fields.pop("proof", None)
    matching = Matching(edges=pairs, warnings=tuple(fields.pop("warnings")), **fields)
    if proof is not None:
        vars(matching)["_certificate"] = certificate_of(proof)
    return matching


def warn(texts: Iterable[str], depth: int = 3) -> None:
    """Warn the caller of the public function that calls this."""
    for text in texts:
        warnings.warn(text, StreamWarning, stacklevel=depth)


def publish(answer: dict[str, Any], was_stopped: bool = False) -> Matching:
    """End a public function with a native answer."""
    matching = matching_of(answer)
    warn(matching.warnings, depth=4)
    if was_stopped:
        raise Interrupted(matching)
    return matching

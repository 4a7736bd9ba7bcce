"""Checks a matching against its graph."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._certificate import Certificate
from ._graphs import Graph
from ._inputs import input_of
from ._progress import Listener, Report
from ._result import Matching, warn
from ._settings import Columns, reading


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `verify` found. It is true if the matching is accepted.

    Attributes:
        objection: Why the matching is not accepted, or `None`.
        exact: Whether a certificate has proved it to be the best.
        size: The number of pairs in an accepted matching.
        weight: Their total weight, if weights were checked.
    """

    objection: str | None
    exact: bool
    size: int
    weight: int | float | None

    def __bool__(self) -> bool:
        return self.objection is None


def verify(
    graph: object,
    matching: Matching | Iterable[Sequence[Any]] | str | os.PathLike[str],
    certificate: Certificate | None = None,
    *,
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
) -> Verdict:
    """Check in one pass, with none of the solvers' code, that pairs are disjoint edges of a graph.

    Args:
        graph: Anything that `find_matching` takes.
        matching: A result, pairs, pairs with their weights, or a file that the command wrote.
        certificate: Also check that no matching is better. The default is a result's own.

    Give the other arguments as they were given to `find_matching`. An objection names the vertices
    of a graph or a matrix by position.

    Raises:
        OSError: A file or a table cannot be read.
        ValueError: The input is malformed.
    """
    if not isinstance(certificate, Certificate | None):
        raise TypeError("certificate must be a Certificate; read a file with Certificate.load")
    if certificate is None and isinstance(matching, Matching):
        certificate = matching.certificate
    is_weighted = isinstance(matching, Matching) and matching.weights is not None
    if is_weighted and weight is None and certificate is None:
        weight = True
    options = reading(
        columns=columns,
        sign_column=sign_column,
        bipartite=bipartite,
        weight=weight,
        largest=largest,
        minimize=minimize,
        weight_decimals=weight_decimals,
        format=format,
        header=header,
        encoding=encoding,
    )
    given = input_of(graph, options, weight or is_weighted or options.objective is not None)
    claim = _claim(matching, given.graph)
    proof = None if certificate is None else certificate.__getstate__()
    with Listener(progress, given.length) as listener:
        fields = _native.verify(given.source, given.reading, claim, proof, listener)
    warn(fields.pop("warnings"))
    return Verdict(exact=proof is not None and fields["objection"] is None, **fields)


def _claim(matching: Any, graph: Graph | None) -> Any:
    if isinstance(matching, str | os.PathLike):
        if graph:
            raise TypeError("a matching's file names the vertices of a file or a table")
        return matching
    rows: list[Any] = [row if isinstance(row, str) else tuple(row) for row in matching]
    widths = {0 if isinstance(row, str) else len(row) for row in rows}
    if not (widths <= {2} or widths == {3}):
        raise ValueError("a matching must be pairs, or pairs that each have a weight")
    weights = [row[2] for row in rows] if widths == {3} else None
    if isinstance(matching, Matching):
        weights = matching.weights
    pairs = (graph.ids(*row[:2]) if graph else row[:2] for row in rows)
    names = [(str(u), str(v)) for u, v in pairs]
    return names, None if weights is None else list(map(str, weights))

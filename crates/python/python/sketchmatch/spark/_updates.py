"""Gives a DataFrame's columns their roles, and surveys its rows without leaving the JVM."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from pyspark.sql import DataFrame, types

from .. import _native
from .._rows import columns_table
from .._settings import NO_COLUMN, Reading

_SAMPLE_ROWS = 1000
_ROLES = ("u", "v", "sign", "weight")
_LAYOUT_WARNINGS = ("header", "columns", "sign", "sides")
_MOST_WEIGHT_UNITS = 2**53

CHANGED = (
    "the DataFrame gave other rows when it was computed again, so nothing can be proved of it; "
    "write it to a table first, or checkpoint it"
)


@dataclass(frozen=True)
class Updates:
    """The columns that have a role, each named after it."""

    frame: DataFrame
    headers: dict[str, str]
    """The caller's name for each."""
    reading: Reading
    """It leaves nothing to detect, so that every task reads alike."""
    is_cached: bool
    warnings: dict[str, str]
    """By kind."""

    def type_of(self, role: str) -> types.DataType:
        return self.frame.schema[role].dataType

    def is_integer(self, role: str) -> bool:
        return isinstance(self.type_of(role), types.IntegralType)


def select(frame: DataFrame, options: Reading) -> Updates:
    names, lowered = frame.columns, [name.lower() for name in frame.columns]
    if options.columns is None and {"u", "v"} <= set(lowered):
        options = replace(options, columns=("u", "v"))
        if options.sign_column is None and "delta" in lowered:
            options = replace(options, sign_column="delta")
    # Positions spare the quoting of names, which may also be repeated.
    numbered = frame.toDF(*(f"c{at}" for at in range(len(names))))
    places, warnings = _choose(numbered, names, options)
    roles = {role: at for role, at in zip(_ROLES, places, strict=True) if at is not None}
    fields = frame.schema.fields
    chosen = [f"{_typed(role, at, fields[at])} AS {role}" for role, at in roles.items()]
    number = {role: str(count) for count, role in enumerate(roles, 1)}
    settled = replace(
        options,
        columns=("1", "2"),
        sign_column=number.get("sign", NO_COLUMN),
        weight_column=number.get("weight"),
        insert_only=options.insert_only or "sign" not in roles,
    )
    headers = {role: names[at] for role, at in roles.items()}
    return Updates(numbered.selectExpr(*chosen), headers, settled, _is_cached(frame), warnings)


def _is_cached(frame: DataFrame) -> bool:
    try:
        level = frame.storageLevel
        return level.useDisk or level.useMemory
    except Exception:
        # Hosted Spark that cannot cache refuses the question too.
        return False


def _choose(
    frame: DataFrame, names: list[str], options: Reading
) -> tuple[list[int | None], dict[str, str]]:
    """Have the reader choose once, from the first rows."""
    rows = frame.limit(_SAMPLE_ROWS).collect()
    sample = [[row[at] for row in rows] for at in range(len(names))]
    table = columns_table("the DataFrame", sample, names)
    places, warnings = _native.choose_columns(table, options)
    # The tasks judge the rows, of which these are only a few.
    return places, {kind: text for kind, text in warnings.items() if kind in _LAYOUT_WARNINGS}


def _typed(role: str, position: int, field: types.StructField) -> str:
    kind, column = field.dataType, f"c{position}"
    if isinstance(kind, types.DecimalType) and kind.scale == 0 and kind.precision <= 18:
        return f"bigint({column})"
    is_text = isinstance(kind, types.StringType | types.CharType | types.VarcharType)
    if role in ("u", "v"):
        fits, wanted = is_text or isinstance(kind, types.IntegralType), "integers or strings"
    elif role == "sign":
        fits = is_text or isinstance(kind, types.NumericType | types.BooleanType)
        wanted = "integers, words or booleans"
    else:
        fits, wanted = isinstance(kind, types.NumericType), "numbers"
    if not fits:
        raise TypeError(f"column {field.name} must hold {wanted}, not {kind.simpleString()}")
    return column


class Survey:
    """What one job over the frame's own partitions finds out."""

    def __init__(self, updates: Updates) -> None:
        self._updates = updates
        facts = {**self._digest_facts(), "partitions": "max(part) + 1"}
        for role in updates.headers:
            facts[f"{role}_count"] = f"count({role})"
            if role == "weight" or (role != "sign" and updates.is_integer(role)):
                facts |= {f"{role}_min": f"min({role})", f"{role}_max": f"max({role})"}
            if role in ("u", "v") and updates.is_integer(role):
                facts[f"{role}_distinct"] = f"approx_count_distinct({role})"
        self._facts = _aggregate(updates.frame.selectExpr("*", "spark_partition_id() part"), facts)
        self.rows: int = self._facts["size"]
        self.partitions: int = self._facts["partitions"] or 1
        for role, header in updates.headers.items():
            if self._facts[f"{role}_count"] < self.rows:
                raise ValueError(f"column {header} holds a null; drop such rows with dropna()")

    def _digest_facts(self) -> dict[str, str]:
        # Hashes of 32 bits, so that their sum cannot overflow.
        hashes = f"shiftright(xxhash64({', '.join(self._updates.headers)}), 32)"
        return {"size": "count(*)", "digest": f"sum({hashes})"}

    def check_unchanged(self) -> None:
        """Compute the frame again, and compare."""
        again = _aggregate(self._updates.frame, self._digest_facts())
        if any(value != self._facts[name] for name, value in again.items()):
            raise ValueError(CHANGED)

    def id_bound(self, vertices: int | None) -> int | None:
        """The vertex count under which each end can be its own id, if there is one."""
        updates = self._updates
        if updates.reading.bipartite or not (updates.is_integer("u") and updates.is_integer("v")):
            return None
        if not self.rows:
            return vertices or 0
        ids = [(end, self._facts[f"{end}_{side}"]) for end in "uv" for side in ("min", "max")]
        # Up to half of the ids may go unused before a list of names is the cheaper.
        distinct = max(self._facts["u_distinct"], self._facts["v_distinct"])
        bound = min(2 * distinct + 1024, 2**32 - 1) if vertices is None else vertices
        stray = next(((end, value) for end, value in ids if not 0 <= value < bound), None)
        if vertices is None:
            return None if stray else 1 + max(int(value) for _, value in ids)
        if stray:
            raise ValueError(
                f"a value in column {updates.headers[stray[0]]} is {stray[1]}, and if `vertices` "
                f"is given, an id must be at least 0 and below {vertices}"
            )
        return vertices

    def weight_decimals(self) -> int:
        """As many places as the column can have and the largest weight leaves room for."""
        if self._updates.is_integer("weight") or not self.rows:
            return 0
        extremes = [float(self._facts[f"weight_{side}"]) for side in ("min", "max")]
        for weight in extremes:
            if not math.isfinite(weight):
                header = self._updates.headers["weight"]
                raise ValueError(f"column {header} holds {weight}, and a weight must be finite")
        largest = max(map(abs, extremes)) or 1.0
        room = math.floor(math.log10(_MOST_WEIGHT_UNITS) - math.log10(largest) - 1e-9)
        return min(room, getattr(self._updates.type_of("weight"), "scale", 300))


def _aggregate(frame: DataFrame, facts: dict[str, str]) -> dict[str, Any]:
    (row,) = frame.selectExpr(*facts.values()).collect()
    return dict(zip(facts, row, strict=True))

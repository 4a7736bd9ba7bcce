"""The checks of keyword arguments, and the records that carry them to the native module."""

from __future__ import annotations

import numbers
import operator
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

Engine: TypeAlias = Literal["auto", "tuned", "paper", "akly"]
Columns: TypeAlias = str | tuple[int | str, int | str]

NO_COLUMN = "none"
MAX_U32 = 2**32 - 1
_MAX_U64 = 2**64 - 1
_MAX_THREADS = 1024
_SIZE = re.compile(r"(\d+\.?\d*|\.\d+) *(?:b|([kmgt])(i|ib|b)?)?", re.ASCII)


def whole_number(name: str, value: int, least: int, most: int) -> int:
    """Return `value` as a plain `int`, if it is an integer in range."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be between {least} and {most}, not {number}")
    return number


def _optional(name: str, value: int | None, least: int, most: int) -> int | None:
    return None if value is None else whole_number(name, value, least, most)


def thread_count(threads: int | None) -> int | None:
    return _optional("threads", threads, 1, _MAX_THREADS)


def pass_limit(exact: bool, passes: int | None) -> int | None:
    """The most passes to make, or `None` for as many as the proof takes."""
    if exact and passes is not None:
        raise ValueError("give exact or passes, not both")
    return None if exact else whole_number("passes", 1 if passes is None else passes, 1, MAX_U32)


def _size_in_bytes(text: str) -> int:
    """Read a size as the command line does: `MB` is decimal, and `MiB` and `M` are binary."""
    found = _SIZE.fullmatch(text.strip().lower().replace("_", ""))
    if not found:
        raise ValueError(f'memory must be a size such as "64MiB" or "500MB", not {text!r}')
    number, prefix, suffix = found.groups()
    factor: int = (1000 if suffix == "b" else 1024) ** " kmgt".index(prefix or " ")
    return int(Fraction(number) * factor + Fraction(1, 2))


@dataclass(frozen=True)
class Settings:
    """What sizes a sketch. The planner judges whether the values go together."""

    vertices: int | None
    alpha: float | None
    memory: int | None
    seed: int
    engine: str
    max_matching: int | None
    max_multiplicity: int
    threads: int | None
    insert_only: bool = False


def settings(
    vertices: int | None,
    alpha: float | None,
    memory: int | str | None,
    seed: int,
    engine: str,
    max_matching: int | None,
    max_multiplicity: int,
    threads: int | None,
) -> Settings:
    """Check the type and the range of each setting."""
    if alpha is not None and memory is not None:
        raise ValueError("give alpha or memory, not both: each one decides the other")
    if alpha is not None and (isinstance(alpha, bool) or not isinstance(alpha, numbers.Real)):
        raise TypeError(f"alpha must be a number, not {alpha!r}")
    if not isinstance(engine, str):
        raise TypeError(f'engine must be a name such as "auto", not {engine!r}')
    if isinstance(memory, str):
        memory = _size_in_bytes(memory)
    return Settings(
        vertices=_optional("vertices", vertices, 0, MAX_U32),
        alpha=None if alpha is None else float(alpha),
        memory=_optional("memory", memory, 0, _MAX_U64),
        seed=whole_number("seed", seed, 0, _MAX_U64),
        engine=engine,
        max_matching=_optional("max_matching", max_matching, 1, _MAX_U64),
        max_multiplicity=whole_number("max_multiplicity", max_multiplicity, 1, MAX_U32),
        threads=thread_count(threads),
    )


@dataclass(frozen=True)
class Reading:
    """How to read the input, and what to make of its weights. What is `None` is detected."""

    format: str | None
    columns: tuple[str, str] | None
    sign_column: str | None
    bipartite: bool
    header: bool | None
    encoding: str | None
    insert_only: bool
    objective: Literal["heaviest", "largest", "cheapest"] | None
    weight_column: str | None
    weight_decimals: int | None


def reading(
    *,
    columns: Columns | None,
    sign_column: int | str | None,
    bipartite: bool,
    weight: bool | int | str | None,
    largest: bool,
    minimize: bool,
    weight_decimals: int | None,
    insert_only: bool = False,
    format: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Reading:
    """Check the type of each option, and spell the columns as the command line does."""
    for name, text in (("format", format), ("encoding", encoding)):
        if not isinstance(text, str | None):
            raise TypeError(f"{name} must be a string, not {text!r}")
    if not isinstance(header, bool | None):
        raise TypeError(f"header must be True, False or None, not {header!r}")
    ends = columns.split(",") if isinstance(columns, str) else columns
    if ends is not None and not (isinstance(ends, list | tuple) and len(ends) == 2):
        raise ValueError(f'columns must be a pair such as (2, 3) or ("from", "to"), not {ends!r}')
    if not (isinstance(weight, str | None) or hasattr(weight, "__index__")):
        raise TypeError(f"weight must be True, or a column's name or number, not {weight!r}")
    if largest and minimize:
        raise ValueError("give largest or minimize, not both: minimize has the most edges too")
    if weight is False and (largest or minimize):
        raise ValueError("largest and minimize need weights, so weight cannot be False")
    is_weighted = largest or minimize or (weight is not None and weight is not False)
    if weight_decimals is not None and not is_weighted:
        raise ValueError("weight_decimals needs weights; give weight=True")
    goal: Literal["heaviest", "largest"] = "largest" if largest else "heaviest"
    return Reading(
        format=format,
        columns=None if ends is None else (str(ends[0]), str(ends[1])),
        sign_column=None if sign_column is None else str(sign_column),
        bipartite=bool(bipartite),
        header=header,
        encoding=encoding,
        insert_only=bool(insert_only),
        objective="cheapest" if minimize else goal if is_weighted else None,
        weight_column=None if isinstance(weight, bool | None) else str(weight),
        weight_decimals=_optional("weight_decimals", weight_decimals, -300, 300),
    )

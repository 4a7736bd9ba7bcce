"""How a long job says how far it has come."""

from __future__ import annotations

import logging
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Stage: TypeAlias = Literal["reading", "counting", "solving", "solved"]

_log = logging.getLogger("sketchmatch")
_SECONDS_BETWEEN_REPORTS = 0.2


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a job has come. `str` gives it as one line.

    Attributes:
        stage: "reading", "counting" the vertices, "solving", or "solved" when a pass has ended.
        pass_number: The current pass, counted from 1.
        fraction: How much of the input this read has covered, if that is known.
        size: The size of the best matching so far, once a pass has ended.
        upper_bound: No matching is larger than this, once a pass has ended.
    """

    stage: Stage = "reading"
    pass_number: int = 1
    fraction: float | None = None
    size: int | None = None
    upper_bound: int | None = None

    def __str__(self) -> str:
        if self.stage == "solved":
            return f"pass {self.pass_number}: {self.size} edges, of at most {self.upper_bound}"
        share = "" if self.fraction is None else f" {self.fraction:.0%}"
        return f"pass {self.pass_number}: {self.stage}{share}"


Report: TypeAlias = bool | Callable[[Progress], object]


class Listener:
    """Hears of a native job's events, on the thread that started the job."""

    def __init__(self, report: Report, length: int | None = None) -> None:
        if not (isinstance(report, bool) or callable(report)):
            raise TypeError(f"progress must be True, False or a function, not {report!r}")
        self._report = self._show if report is True else report or None
        self._length = length
        self._state = Progress()
        self._last_report = -_SECONDS_BETWEEN_REPORTS
        self._shown = 0

    def read(self, fraction: float | None) -> None:
        if self._report is None:
            return
        if self._state.stage == "solved":
            self._tell(
                replace(self._state, stage="reading", pass_number=self._state.pass_number + 1)
            )
        elif time.monotonic() - self._last_report >= _SECONDS_BETWEEN_REPORTS:
            self._tell(self._state if fraction is None else replace(self._state, fraction=fraction))

    def read_rows(self, count: int) -> None:
        self.read(min(count / self._length, 1.0) if self._length else None)

    def enter(self, stage: Stage) -> None:
        self._tell(replace(self._state, stage=stage, fraction=None))

    def end_pass(self, facts: tuple[int, int, int]) -> None:
        number, size, upper_bound = facts
        _log.info("pass %d: %d edges, of at most %d", number, size, upper_bound)
        self._tell(Progress(stage="solved", pass_number=number, size=size, upper_bound=upper_bound))

    def __enter__(self) -> Listener:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r" + " " * self._shown, end="\r", file=sys.stderr, flush=True)

    def _tell(self, state: Progress) -> None:
        self._state, self._last_report = state, time.monotonic()
        if self._report:
            self._report(state)

    def _show(self, state: Progress) -> None:
        """One line is written over, and that of a finished pass stays."""
        line, stays = str(state), state.stage == "solved"
        print(
            "\r" + line.ljust(self._shown), end="\n" if stays else "", file=sys.stderr, flush=True
        )
        self._shown = 0 if stays else len(line)

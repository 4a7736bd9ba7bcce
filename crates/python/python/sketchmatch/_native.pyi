import os
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

import numpy as np
import numpy.typing as npt

from ._columns import Column
from ._progress import Listener
from ._rows import Table
from ._settings import Reading, Settings
from .spark._tasks import Job

__all__ = [
    "BATCH_ROWS",
    "DEFAULT_MAX_MULTIPLICITY",
    "DEFAULT_MEMORY",
    "DEFAULT_SEED",
    "VERSION",
    "ArrowRows",
    "Copied",
    "Part",
    "Proof",
    "Sketch",
    "check_certificate",
    "check_shippable",
    "choose_columns",
    "list_names",
    "run",
    "run_sharded",
    "verify",
    "write_file",
]

_Path: TypeAlias = str | os.PathLike[str]
_Input: TypeAlias = Table | Sequence[_Path]
_Answer: TypeAlias = dict[str, Any]
_Warnings: TypeAlias = dict[str, str]

BATCH_ROWS: int
DEFAULT_MAX_MULTIPLICITY: int
DEFAULT_MEMORY: int
DEFAULT_SEED: int
VERSION: str

@final
class Sketch:
    def __new__(cls, settings: Settings) -> Sketch: ...
    @staticmethod
    def load(path: _Path, threads: int | None) -> Sketch: ...
    @staticmethod
    def from_bytes(data: bytes, threads: int | None) -> Sketch: ...
    def update(self, u: Column, v: Column, delta: Column) -> None: ...
    def merge(self, other: Sketch) -> None: ...
    def matching(self) -> _Answer: ...
    def save(self, path: _Path) -> None: ...
    def to_bytes(self) -> bytes: ...
    @property
    def vertices(self) -> int | None: ...
    @property
    def alpha(self) -> float | None: ...
    @property
    def seed(self) -> int: ...
    @property
    def engine(self) -> str: ...
    @property
    def updates(self) -> int: ...
    @property
    def sketch_bytes(self) -> int: ...
    @property
    def threads(self) -> int | None: ...

@final
class Copied: ...

@final
class ArrowRows:
    def __new__(cls, table: object) -> ArrowRows: ...
    @property
    def names(self) -> list[str]: ...
    def take(self, columns: list[int]) -> list[Copied] | None: ...

@final
class Proof:
    def to_json(self) -> bytes: ...

@final
class Part:
    @staticmethod
    def read(rows: Table, job: Job, request: bytes | None) -> tuple[Part, _Warnings]: ...
    @staticmethod
    def load(path: _Path, is_sketch: bool, threads: int | None) -> Part: ...
    def save(self, path: _Path) -> None: ...
    def merge(self, other: Part) -> None: ...
    def decode(self, job: Job) -> _Answer: ...

def run(
    input: _Input, settings: Settings, reading: Reading, passes: int | None, listener: Listener
) -> tuple[_Answer, bool]: ...
def verify(
    input: _Input,
    reading: Reading,
    claimed: _Path | tuple[list[tuple[str, str]], list[str] | None],
    certificate: bytes | None,
    listener: Listener | None,
) -> dict[str, Any]: ...
def check_certificate(json: bytes) -> None: ...
def write_file(path: _Path, data: bytes) -> None: ...
def check_shippable(settings: Settings) -> None: ...
def choose_columns(sample: Table, reading: Reading) -> tuple[list[int | None], _Warnings]: ...
def list_names(offsets: npt.NDArray[np.int64], text: bytes, left: int | None) -> bytes: ...
def run_sharded(
    job: Job, passes: int | None, round: Callable[[bytes], Part], listener: Listener
) -> tuple[_Answer, bool]: ...

"""The proof that a matching is the best one."""

from __future__ import annotations

import os
from pathlib import Path

from . import _native


class Certificate:
    """A proof that no matching is larger, or better for a weighted objective. `verify` checks it.

    It is the command line's certificate file. That of a graph or a matrix numbers the vertices by
    position, with a bipartite matrix's columns after its rows.

    Args:
        json: What `to_json` gave.

    Raises:
        ValueError: It is malformed, or from a newer release.
    """

    __slots__ = ("_content",)

    def __init__(self, json: str) -> None:
        self._content: bytes | _native.Proof = json.encode()
        _native.check_certificate(self._content)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Certificate:
        """Read a file that `save` or the command line wrote."""
        return cls(Path(path).read_text(encoding="utf-8"))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file, whole or not at all, that `sketchmatch verify --certificate` reads too."""
        _native.write_file(path, self.__getstate__())

    def to_json(self) -> str:
        """The text of that file."""
        return self.__getstate__().decode()

    def __getstate__(self) -> bytes:
        content = self._content
        return content if isinstance(content, bytes) else content.to_json()

    def __setstate__(self, content: bytes | _native.Proof) -> None:
        self._content = content


def certificate_of(proof: bytes | _native.Proof) -> Certificate:
    certificate = Certificate.__new__(Certificate)
    certificate.__setstate__(proof)
    return certificate

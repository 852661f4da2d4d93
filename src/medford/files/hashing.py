"""Computes checksums of content as it streams past."""

import hashlib
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

CHUNK_SIZE = 1024 * 1024
# A chunk of this size is still in the processor's cache when it is hashed.
SMALL_CHUNK_SIZE = 256 * 1024
# A pipe that has taken a file's place must not be waited on.
READ_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)

# Hexadecimal digests, by the name of their algorithm in hashlib.
Digests = dict[str, str]


@cache
def _unused_hash(algorithm: str) -> Any:
    """Copying this is quicker than making another, which counts where the files are small."""
    return hashlib.new(algorithm, usedforsecurity=False)


class Hasher:
    """Computes several checksums in one pass."""

    def __init__(self, algorithms: Iterable[str]) -> None:
        self._hashes = {name: _unused_hash(name).copy() for name in algorithms}

    def update(self, chunk: bytes) -> None:
        """Takes the next part of the content."""
        for state in self._hashes.values():
            state.update(chunk)

    def digests(self) -> Digests:
        """Returns the checksums of all that has been given so far."""
        return {name: state.hexdigest() for name, state in self._hashes.items()}


def digests_of(chunks: Iterable[bytes], algorithms: Iterable[str]) -> Digests:
    """Returns the checksums of the content that the chunks make up."""
    hasher = Hasher(algorithms)
    for chunk in chunks:
        hasher.update(chunk)
    return hasher.digests()


def has_digests(chunks: Iterable[bytes], expected: Iterable[tuple[str, str]]) -> bool:
    """Returns whether the content has each checksum, given as an algorithm and a digest."""
    checks = [(_unused_hash(algorithm).copy(), digest) for algorithm, digest in expected]
    for chunk in chunks:
        for state, _ in checks:
            state.update(chunk)
    return all(state.hexdigest() == digest for state, digest in checks)


def sha512_of(path: Path) -> str:
    """Returns a file's SHA-512 in hexadecimal. Raises OSError if it cannot be read."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha512").hexdigest()

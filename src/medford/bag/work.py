"""Hashes content as it streams past, and counts progress."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterable
from pathlib import Path

CHUNK_SIZE = 1024 * 1024
# A pipe that has taken a file's place must not be waited on.
READ_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)

# Takes the bytes done so far and the bytes in all. It may be called from another thread.
Progress = Callable[[int, int], None]
Digests = dict[str, str]


class _StoppedError(Exception):
    """Another thread has failed."""


class Meter:
    def __init__(self, total: int, progress: Progress | None) -> None:
        self.total = total
        self._done = 0
        self._progress = progress
        self._lock = threading.Lock()
        self.is_stopped = False

    def mute(self) -> None:
        self._progress = None

    def advance(self, size: int) -> None:
        if self.is_stopped:
            raise _StoppedError
        if self._progress:
            with self._lock:
                self._done += size
                self._progress(self._done, max(self._done, self.total))


class Hasher:
    def __init__(self, algorithms: Iterable[str]) -> None:
        self._hashes = {name: getattr(hashlib, name)(usedforsecurity=False) for name in algorithms}

    def update(self, chunk: bytes) -> None:
        for state in self._hashes.values():
            state.update(chunk)

    def digests(self) -> Digests:
        return {name: state.hexdigest() for name, state in self._hashes.items()}


def digests_of(chunks: Iterable[bytes], algorithms: Iterable[str]) -> Digests:
    hasher = Hasher(algorithms)
    for chunk in chunks:
        hasher.update(chunk)
    return hasher.digests()


def sha512_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha512").hexdigest()

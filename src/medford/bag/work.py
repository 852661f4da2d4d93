"""Spreads work on files over the cores, and counts its progress."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

CHUNK_SIZE = 1024 * 1024
# Hashing and copying release the interpreter's lock. Below this size, handing the lock from
# thread to thread costs more than the work itself.
_WORTH_A_THREAD = 128 * 1024
_MOST_THREADS = 16
# A pipe that has taken a file's place must not be waited on.
READ_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)

# Takes the bytes done so far and the bytes in all. It may be called from another thread.
Progress = Callable[[int, int], None]
Digests = dict[str, str]

Job = TypeVar("Job")
Result = TypeVar("Result")


class _StoppedError(Exception):
    """Another thread has failed."""


class Meter:
    def __init__(self, total: int, progress: Progress | None) -> None:
        self.total = total
        self._done = 0
        self._progress = progress
        self._lock = threading.Lock()
        self.is_stopped = False

    def advance(self, size: int) -> None:
        if self.is_stopped:
            raise _StoppedError
        if self._progress:
            with self._lock:
                self._done += size
                self._progress(self._done, max(self._done, self.total))


class Hasher:
    def __init__(self, algorithms: Iterable[str]) -> None:
        self._hashes = {name: hashlib.new(name, usedforsecurity=False) for name in algorithms}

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


def core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


def on_all_cores(
    work: Callable[[Job], Result], jobs: Sequence[Job], sizes: Sequence[int], meter: Meter
) -> list[Result]:
    """The results in the jobs' order. Threads, unlike processes, cannot outlive us."""
    results: dict[int, Result] = {}
    failures: list[BaseException] = []
    small = [index for index, size in enumerate(sizes) if size < _WORTH_A_THREAD]
    large = [index for index, size in enumerate(sizes) if size >= _WORTH_A_THREAD]
    # Largest first, so that no core is left alone with a big file at the end.
    queue = iter(sorted(large, key=lambda index: -sizes[index]))

    def run(*batches: Iterable[int]) -> None:
        try:
            for batch in batches:
                for index in batch:
                    results[index] = work(jobs[index])
        except BaseException as error:
            failures.append(error)
            meter.is_stopped = True

    helpers = min(core_count() - 1, len(large))
    threads = [threading.Thread(target=run, args=[queue]) for _ in range(helpers)]
    try:
        for thread in threads:
            thread.start()
        run(small, queue)
        for thread in threads:
            thread.join()
    except BaseException:
        meter.is_stopped = True
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
        raise
    if failures:
        raise failures[0]
    return [results[index] for index in range(len(jobs))]

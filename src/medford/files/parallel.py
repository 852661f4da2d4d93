"""Spreads work on files over all cores: threads for large files, processes for many small ones."""

import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from typing import TypeVar

from medford.files.progress import Meter, StoppedError

# Hashing and copying release the interpreter's lock. Below this size, handing the lock from
# thread to thread costs more than the work itself.
_SIZE_WORTH_A_THREAD = 128 * 1024
_FILES_WORTH_A_PROCESS = 1000
_MOST_CORES = 16

Job = TypeVar("Job")
Result = TypeVar("Result")


def on_all_cores(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    sizes: Sequence[int],
    meter: Meter,
    *,
    may_fork: bool = True,
    effort: int = 1,
    start_threads: Callable[[], None] | None = None,
) -> list[Result]:
    """Returns the result of `work` for each job, in the jobs' order.

    `sizes` gives each job's size in bytes. With `may_fork`, `work` may run in another process, so
    that only its result counts, and that must be picklable. The first error that it raises stops
    the rest, and is raised here once nothing is running any more. `effort` says how many times
    longer a small job takes than hashing a small file does. A thread of the caller's would
    rule out forking, so `start_threads` is called at the moment when it no longer does.
    """
    small = [index for index, size in enumerate(sizes) if size < _SIZE_WORTH_A_THREAD]
    large = [index for index, size in enumerate(sizes) if size >= _SIZE_WORTH_A_THREAD]
    # Largest first, so that no core is left alone with a big file at the end.
    large.sort(key=lambda index: sizes[index], reverse=True)
    results: dict[int, Result] = {}

    def run(indexes: Sequence[int]) -> dict[int, Result]:
        try:
            return {index: work(jobs[index]) for index in indexes}
        except StoppedError:
            return {}  # the part that failed gives the reason
        except BaseException:
            meter.is_stopped = True
            raise

    with ExitStack() as pools:
        # The processes come first, because forking is safe only while there is one thread.
        batches: list[Future[dict[int, Result]]] = []
        processes = min(_core_count(), len(small) * effort // _FILES_WORTH_A_PROCESS)
        if may_fork and processes > 1 and _can_fork():
            from medford.files.process_pool import run_in_processes

            batches = pools.enter_context(run_in_processes(run, small, processes, meter, effort))
        if start_threads:
            start_threads()
        threads = ThreadPoolExecutor(_core_count())
        pools.callback(threads.shutdown, cancel_futures=True)
        try:
            singles = {threads.submit(run, [index]) for index in large}
            if not batches:
                results.update(run(small))
            for future in as_completed([*batches, *singles]):
                done = future.result()
                results.update(done)
                if future not in singles:
                    with suppress(StoppedError):
                        meter.advance(sum(sizes[index] for index in done))
        except BaseException:
            meter.is_stopped = True
            raise
    return [results[index] for index in range(len(jobs))]


def _core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_CORES)


def _can_fork() -> bool:
    """Windows and macOS could only spawn, which runs an unguarded caller's script over again."""
    return sys.platform == "linux" and threading.active_count() == 1

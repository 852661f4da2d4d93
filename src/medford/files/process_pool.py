"""Runs batches of small jobs in forked worker processes, which never outlive their parent."""

import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from medford.diagnostics import MedfordError
from medford.files.progress import Meter

Result = TypeVar("Result")

_BATCH_SIZE = 500

# Set in each worker. A fork inherits the function and its data, so that neither is pickled.
_task: Callable[[Sequence[int]], Any]


@contextmanager
def run_in_processes(
    task: Callable[[Sequence[int]], Result],
    indexes: list[int],
    processes: int,
    meter: Meter,
    effort: int = 1,
) -> Iterator[list[Future[Result]]]:
    """Yields a future for each batch of the indexes, or none where no process can be started.

    The more `effort` a job takes, the fewer a batch has. Leaving the block cancels what has not
    begun, and waits for the rest. Raises MedfordError if a worker is killed.
    """
    if multiprocessing.current_process().daemon:  # a worker of the caller's own pool
        yield []
        return
    others = set(multiprocessing.active_children())
    pool = None
    try:
        try:
            context = multiprocessing.get_context("fork")
            pool = ProcessPoolExecutor(processes, context, _start_worker, (task, meter))
            batches = _batches(indexes, processes, max(_BATCH_SIZE // effort, 1))
            futures = [pool.submit(_run_task, batch) for batch in batches]
        except (OSError, NotImplementedError):  # no semaphores, or no more processes allowed
            futures = []
        yield futures
    except BrokenProcessPool:
        raise MedfordError("a worker process was killed before it had finished") from None
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
        # A pool that could start only some of its workers does not end them.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
            worker.join()


def _batches(indexes: list[int], processes: int, size: int) -> list[list[int]]:
    """Batches that run at one time lie far apart, so that workers seldom meet in one folder."""
    batches = [indexes[at : at + size] for at in range(0, len(indexes), size)]
    share = math.ceil(len(batches) / processes)
    return [batch for turn in range(share) for batch in batches[turn::share]]


def _start_worker(task: Callable[[Sequence[int]], Any], meter: Meter) -> None:
    global _task
    _task = task
    meter.mute()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """The workers of a killed parent would wait for ever, and hold its lock on the target."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_task(batch: Sequence[int]) -> Any:
    return _task(batch)

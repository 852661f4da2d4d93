"""Times whole processes."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Contender(NamedTuple):
    """Commands that are timed together, after an untimed `prepare`."""

    commands: Sequence[Command]
    prepare: Callable[[], None] = lambda: None
    exit_status: int = 0


def measure(contender: Contender, folder: Path) -> Cost:
    contender.prepare()
    os.sync()  # or one run would pay for writing out what the run before it left in memory
    started, peak = time.perf_counter(), 0
    for command in contender.commands:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != contender.exit_status:
            raise SystemExit(f"{command} exited with {process.returncode}")
        peak = max(peak, usage.ru_maxrss)
    return Cost(time.perf_counter() - started, peak / 1024)


def in_turn(
    first: Contender, second: Contender, folder: Path, runs: int
) -> tuple[Cost, Cost, Cost]:
    """The median cost of each, and the median of the ratios of first to second."""
    pairs = [(measure(first, folder), measure(second, folder)) for _ in range(runs)]
    ratios = [Cost(a.seconds / b.seconds, a.megabytes / b.megabytes) for a, b in pairs]
    return _median([a for a, _ in pairs]), _median([b for _, b in pairs]), _median(ratios)


def _median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))

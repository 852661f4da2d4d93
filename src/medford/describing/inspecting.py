"""Reads what each file says about itself."""

import hashlib
import io
import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from medford.describing.data_file import DataFile
from medford.describing.extractors import Facts, extract_from, table
from medford.describing.sources.packages import packages_in
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause
from medford.files.parallel import on_all_cores
from medford.files.progress import Meter, Progress
from medford.tables.options import DateOrder

_BYTES_IN_A_FINGERPRINT = 32_768
# Reading a table takes about so many times longer than hashing a small file.
_EFFORT = 25
_LFS_POINTER = b"version https://git-lfs."


class _Found(NamedTuple):
    facts: dict[str, Facts]
    warnings: list[str]
    fingerprint: str
    packages: dict[str, str]


def look_into(files: Sequence[DataFile], progress: Progress | None) -> None:
    """Fills in each file's facts, warnings, fingerprint and packages. `progress` counts files."""
    meter = Meter(len(files), progress)

    def inspect(file: DataFile) -> _Found:
        found = _inspect(file)
        meter.advance(1)
        return found

    # Threads would not help: the time goes on parsing, so each file counts as a small one.
    results = on_all_cores(inspect, files, [1] * len(files), meter, effort=_EFFORT)
    for file, found in zip(files, results, strict=True):
        file.facts, file.warnings, file.fingerprint, file.packages = found


def _inspect(file: DataFile) -> _Found:
    try:
        ends = _ends_of(file)
        packages = packages_in(file)
    except OSError as error:
        return _Found({}, [cause(error)], "", {})
    fingerprint = _digest(ends)
    if ends.startswith(_LFS_POINTER):
        warning = "it is only a Git LFS pointer, and not the data; download them with: git lfs pull"
        return _Found({}, [warning], fingerprint, {})
    extracted = extract_from(file.opened, file.name)
    return _Found(extracted.facts, extracted.warnings, fingerprint, packages)


def fingerprint_of(file: DataFile) -> str:
    """Returns the digest of the first and last bytes that a file has now. Raises OSError."""
    return _digest(_ends_of(file))


def _digest(ends: bytes) -> str:
    return hashlib.blake2b(ends, digest_size=8).hexdigest()


def _ends_of(file: DataFile) -> bytes:
    with file.opened() as stream:
        head = stream.read(_BYTES_IN_A_FINGERPRINT)
        if file.size > 2 * _BYTES_IN_A_FINGERPRINT:
            stream.seek(-_BYTES_IN_A_FINGERPRINT, io.SEEK_END)
        return head + stream.read(_BYTES_IN_A_FINGERPRINT)


def read_again(file: DataFile, warnings: list[str], order: DateOrder | None = None) -> None:
    """Reads a file's tables with its `chosen_codes` and an order of dates.

    `warnings` come before its own. If it cannot be read now, it keeps its first reading.
    """
    try:
        with file.opened() as stream:
            facts = table.read(stream, warnings.append, order, file.chosen_codes)
    except (MedfordError, OSError):
        file.chosen_codes = {}
        return
    key = "table" if "table" in file.facts else "text_table"
    # As JSON gives them back, so that they equal what the next run remembers.
    file.facts, file.warnings = file.facts | {key: json.loads(json.dumps(facts))}, warnings


def summarised(warnings: Sequence[tuple[str, str]]) -> list[str]:
    """Returns a line for each path and warning. One that many files share is said once."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for path, warning in warnings:
        alike.setdefault(re.sub(r"\d[\d,-]*", "", warning), []).append((path, warning))
    lines: list[str] = []
    for own in alike.values():
        paths = list(dict.fromkeys(path for path, _ in own))
        if len(paths) <= 3:
            lines += (f"{path}: {warning}" for path, warning in own)
        else:
            lines.append(f"{own[0][0]}: {own[0][1]} (and so in {len(paths) - 1:,} more files)")
    return lines

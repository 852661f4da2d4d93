"""Gives each file of reads its MD5 sum."""

import os
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from medford.bag.payload import PayloadFile
from medford.crosswalk.exporting import Export
from medford.diagnostics import MedfordError, Problem
from medford.diagnostics.wording import cause
from medford.files.hashing import CHUNK_SIZE, digests_of
from medford.files.parallel import on_all_cores
from medford.files.portable_names import system_path
from medford.files.progress import Meter
from medford.syntax.document import Statement
from medford.validation.archives.read_files import ReadFiles, stated_sums
from medford.validation.archives.submission import Entry, Submission, file_name


class _File(NamedTuple):
    """A path on the disk, or a file that a catalogue holds."""

    content: str | PayloadFile
    size: int


def md5_sums(
    export: Export, submission: Submission, libraries: Sequence[Entry]
) -> dict[Statement, str]:
    """Returns the sum for each `-File` line: that of the file, or else the one that is stated.

    Raises MedfordError if a file cannot be read, or does not have the sum that is stated.
    """
    stated = {line: md5 for library in libraries for line, md5 in stated_sums(library).items()}
    export.account.wrote_statements(stated.values())
    sums = {line: md5.value.lower() for line, md5 in stated.items()}
    on_disk = ReadFiles(submission.locator)
    files: dict[Statement, _File] = {}
    for line in (line for library in libraries for line in library.find("File")):
        if file := _find(export, on_disk, line):
            files[line] = file
        elif line not in sums and not export.permissible:
            raise MedfordError(f"the file {line.value} is not here, and ENA needs its MD5 checksum")
    sizes = [file.size for file in files.values()]
    meter = Meter(sum(sizes), None)
    measured = on_all_cores(
        partial(_md5, meter), list(files.values()), sizes, meter, may_fork=False
    )
    for line, md5 in zip(files, measured, strict=True):
        if sums.setdefault(line, md5) != md5:
            raise MedfordError(
                f"{line.file}:{line.line}: {line.value} has the MD5 sum {md5}, not the "
                f"{sums[line]} below it; the file may be damaged, so copy it again"
            )
    return sums


def _find(export: Export, on_disk: ReadFiles, line: Statement) -> _File | None:
    if export.document.source.folder or export.root:
        path = on_disk.locate(line)
        return None if isinstance(path, Problem) else _File(path, os.path.getsize(path))
    held = [each for each in export.plan.files if each.place == f"data/{line.value}"]
    held = held or [
        each for each in export.plan.files if each.place.endswith(f"/{file_name(line)}")
    ]
    return _File(held[0], held[0].size) if len(held) == 1 else None


def _md5(meter: Meter, file: _File) -> str:
    content = file.content
    chunks = _chunks(content, meter) if isinstance(content, str) else content.chunks(meter)
    return digests_of(chunks, ["md5"])["md5"]


def _chunks(path: str, meter: Meter) -> Iterator[bytes]:
    try:
        with open(system_path(path), "rb") as file:
            while chunk := file.read(CHUNK_SIZE):
                meter.advance(len(chunk))
                yield chunk
    except OSError as error:
        raise MedfordError(f"cannot read {path}: {cause(error)}") from error

"""Turns the paths on a command line into documents."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause
from medford.syntax.document import Document
from medford.syntax.reader import read
from medford.syntax.source import Source
from medford.vocabulary.lookup import core_vocabulary


def read_document(path: str) -> Document:
    """`-` is standard input, whose includes and paths start in the working folder."""
    try:
        if path == "-":
            source = Source.from_stream("<stdin>", sys.stdin.buffer, Path())
        else:
            source = Source.from_path(Path(path))
    except IsADirectoryError:
        raise MedfordError(f"{path} is a folder; name the .mfd file in it") from None
    except OSError as error:
        near = [name for name in (f"{path}.mfd", f"{path}.txt") if os.path.isfile(name)]
        advice = f"; did you mean {near[0]}?" if near else ""
        raise MedfordError(f"cannot read {path}: {cause(error)}{advice}") from error
    return read(source, core_vocabulary().spelling)


def files_under(folder: str) -> Iterator[str]:
    """The .mfd files at any depth, hidden ones aside. A folder that cannot be listed is
    given too, so that reading it reports why."""
    unlisted: list[OSError] = []
    for top, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            path = os.path.normpath(os.path.join(top, name))
            is_pipe = os.path.exists(path) and not os.path.isfile(path)
            if name.lower().endswith(".mfd") and not name.startswith(".") and not is_pipe:
                yield path
    yield from (error.filename for error in unlisted)

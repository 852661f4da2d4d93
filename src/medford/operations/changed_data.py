"""Notices the data files that have changed since `describe` last read them."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from medford.diagnostics import Diagnostic, Problem
from medford.files.atomic import aside
from medford.syntax.document import Document
from medford.validation.file_locator import FileLocator

if TYPE_CHECKING:
    from medford.describing.data_file import DataFile


def changed_data(document: Document, root: Path | None) -> list[Diagnostic]:
    """Returns one warning that names the changed files, or none.

    Only files that gave facts count, so a script or a README may change freely.
    """
    description = document.source.path
    if description is None or not os.path.isfile(aside(description, "facts")):
        return []
    from medford.describing.memory import load_memory
    from medford.tables.findings import name_some

    locator = FileLocator(document, root)
    if locator.root is None:
        return []
    remembered = load_memory(description).files.values()
    top = os.path.abspath(locator.root)
    changed = [file.path for file in remembered if file.facts and _has_changed(file, top)]
    carried = _carried_paths(locator) if changed else set()
    names = [name for name in changed if _is_among(Path(os.path.abspath(Path(top, name))), carried)]
    if not names:
        return []
    verb = "has" if len(names) == 1 else "have"
    message = (
        f"{name_some(names)} {verb} changed since the folder was described, so the dates, "
        "places, ranges or samples in this file may be out of date"
    )
    help = (
        "run medford describe on the folder again, which keeps your edits; in the editor, press "
        '"Look for new and changed files"'
    )
    return [Problem("data-changed", message, help, "warning").at(document.source.name)]


def _carried_paths(locator: FileLocator) -> set[Path]:
    statements = (each for block in locator.document.blocks for each in locator.carries(block))
    return {Path(os.path.abspath(path)) for each in statements if (path := locator.locate(each))}


def _is_among(file: Path, carried: set[Path]) -> bool:
    return file in carried or not carried.isdisjoint(file.parents)


def _has_changed(file: "DataFile", top: str) -> bool:
    """Copying a folder gives its files new times, so a time alone proves nothing."""
    from medford.describing.inspecting import fingerprint_of

    file.location = os.path.join(top, file.path)
    try:
        facts = os.stat(file.location)
        if facts.st_size != file.size:
            return True
        return facts.st_mtime_ns != file.modified_ns and fingerprint_of(file) != file.fingerprint
    except (OSError, ValueError):
        return False  # whatever needs the file reports that it is missing

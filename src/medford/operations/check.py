"""Checks documents and biotoolsSchema files."""

import os
from collections.abc import Sequence
from typing import BinaryIO

from medford.diagnostics import Diagnostic, MedfordError, Problem, Report
from medford.operations.loading import (
    AnyPath,
    LoadedDocument,
    files_under,
    holds_records,
    read_source,
)
from medford.syntax.document import Document
from medford.syntax.source import Source

_CHECKED_IN_A_FOLDER = (".mfd", ".biotools.json", ".biotools.xml", ".biotools.yaml")


class CheckedPaths:
    """What `check_paths` found."""

    def __init__(self) -> None:
        self.files: list[str] = []
        self.report = Report(())
        # The diagnostics, also in the report, of the paths that could not be read.
        self.unreadable: list[Diagnostic] = []
        # Kept only if one .mfd file was checked, as many could fill the memory.
        self.document: Document | None = None

    @property
    def names_files(self) -> bool:
        """Whether the one document that was checked has a -Path."""
        tags = {each.tag for block in self.document or () for each in block.statements}
        return any(tag.field_key == "path" for tag in tags)


def check(loaded: LoadedDocument, *, template: bool = False, check_files: bool = False) -> Report:
    """Returns the diagnostics of a document.

    `template` allows placeholders, and `check_files` also checks all that a bag would carry.
    """
    of_files = [*loaded.plan(None).diagnostics, *loaded.changed_data()] if check_files else []
    return loaded.check(template=template, more=of_files)


def load_any(
    given: Document | Source | AnyPath,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
    permissible: bool = False,
    *,
    destination: str = "",
) -> LoadedDocument:
    """Loads MEDFORD or bio.tools records. Raises MedfordError if the file cannot be read."""
    if not isinstance(given, Document | Source):
        given = read_source(os.fspath(given))
    if isinstance(given, Source) and holds_records(given):
        from medford.operations.records import LoadedRecords

        return LoadedRecords(given, profiles, root, permissible, destination=destination)
    return LoadedDocument(given, profiles, root, permissible, destination=destination)


def check_paths(
    paths: Sequence[str],
    *,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
    permissible: bool = False,
    template: bool = False,
    check_files: bool = False,
    stdin: BinaryIO | None = None,
) -> CheckedPaths:
    """Checks files, and the files in folders. One that cannot be read does not stop the others."""
    result = CheckedPaths()
    found: list[Diagnostic] = []

    def note_unreadable(path: str, message: str) -> None:
        problem = Problem("unreadable", message, "check its name and its permissions")
        result.unreadable.append(problem.at(path))
        found.append(problem.at(path))

    for path in paths:
        if path == "-" or not os.path.isdir(path):
            result.files.append(path)
        elif inside := list(files_under(path, _CHECKED_IN_A_FOLDER)):
            result.files += inside
        else:
            note_unreadable(path, f"there is no .mfd file in {path}")
    result.files = list(dict.fromkeys(result.files))

    for file in result.files:
        try:
            source = read_source(file, stdin)
        except MedfordError as error:
            note_unreadable(file, str(error))
            continue
        loaded = load_any(source, profiles, root, permissible)
        found += check(loaded, template=template, check_files=check_files).diagnostics
        if len(result.files) == 1 and not holds_records(source):
            result.document = loaded.document
        del source, loaded  # or two large documents would be held while the next is read
    # A file that others include is met more than once.
    result.report = Report(dict.fromkeys(found) if len(result.files) > 1 else found)
    return result

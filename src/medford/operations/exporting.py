"""Exporting a document, or a folder of them. The command, the API and the catalogue all do so."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from medford.bag.plan import BagPlan
from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.exporting import Export
from medford.diagnostics import Diagnostic, MedfordError, Report
from medford.files.lookup import is_inside
from medford.files.progress import Progress
from medford.formats.record import Format, Output
from medford.formats.registry import writer_named
from medford.operations.check import load_any
from medford.operations.loading import (
    AnyPath,
    LoadedDocument,
    files_under,
    holds_records,
    read_source,
)
from medford.operations.saving import save
from medford.syntax.document import Document
from medford.syntax.source import Source


class DocumentExport:
    """One document and the format to write it in. Check it first, then take or save its output."""

    def __init__(self, loaded: LoadedDocument, format: Format) -> None:
        self.loaded = loaded
        self.format = format
        self.export = Export(
            loaded.document, loaded.settings.vocabulary, loaded.root, loaded.permissible
        )

    @property
    def notes(self) -> list[str]:
        """Remarks for the user, such as what was left out. Writing the output adds to them."""
        return self.export.notes

    @property
    def remarks(self) -> list[Remark]:
        """The notes as data, with codes and places. They are there once the output is complete."""
        return self.export.remarks

    def check(self) -> Report:
        """Returns the document's mistakes, and what it lacks for this format."""
        of_files = self.export.plan.diagnostics if self.format.needs_files else ()
        return self.loaded.check(
            more=[*of_files, *self.loaded.changed_data(), *self.own_mistakes()]
        )

    def own_mistakes(self) -> list[Diagnostic]:
        """Returns what the format itself finds wrong, beyond the rules of its profile."""
        return self.format.check(self.export) if self.format.check else []

    def output(self) -> Output:
        """Returns the document in the format."""
        return self.format.run(self.export)

    def save(self, target: Path, *, force: bool, progress: Progress | None = None) -> None:
        """Writes the output. Raises MedfordError if that would harm the document or its data."""
        document, output = self.loaded.document, self.output()
        sources: list[str | Path] = [
            each.path for each in (document.source, *document.included) if each.path
        ]
        if target.exists() or self.format.needs_files:
            sources += (file.source for file in self.export.plan.files)
        for folder in self.export.plan.payload.folders if self.format.needs_files else ():
            if is_inside(target, folder):
                raise MedfordError(f"{target} would lie inside {folder}, which is part of the data")
        save(output, target, sources, force=force, progress=progress)


class FolderExport:
    """Several documents, by their paths, to be written as one output."""

    def __init__(self, folder: str, loaded: dict[str, LoadedDocument], format: Format) -> None:
        self._folder = folder
        self._loaded = loaded
        self._format = format
        self.notes: list[str] = []

    def check(self) -> Report:
        """Returns the mistakes of all the documents, with those of a shared file given once."""
        reports = [each.check() for each in self._loaded.values()]
        return Report(dict.fromkeys(each for report in reports for each in report.diagnostics))

    def output(self) -> Output:
        """Returns the documents in the format."""
        assert self._format.write_many is not None
        documents = {
            Path(os.path.relpath(path, self._folder)).as_posix(): loaded.document
            for path, loaded in self._loaded.items()
        }
        return self._format.write_many(documents)

    def save(self, target: Path, *, force: bool, progress: Progress | None = None) -> None:
        """Writes the output. Raises MedfordError if that would replace one of the documents."""
        save(self.output(), target, self._loaded, force=force, progress=progress)


def prepare_export(
    source: Document | Source | AnyPath,
    to: str,
    target: Path | None,
    *,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
    permissible: bool = False,
) -> DocumentExport:
    """Reads a document under the rules of the format `to`. Nothing is written yet.

    Raises MedfordError if the format is unknown or the file cannot be read.
    """
    format = writer_named(to)
    if target and format.for_target:
        format = format.for_target(target) or format
    loaded = load_any(source, profiles, root, permissible, destination=format.profile)
    if format.for_document and (other := format.for_document(loaded.document)):
        format = other
        text = loaded.document.source
        again = (
            text if holds_records(text) and not isinstance(source, Document) else loaded.document
        )
        loaded = load_any(again, profiles, root, permissible, destination=format.profile)
    if permissible:
        for code in format.permissible_codes:
            loaded.settings.severities.setdefault(code, "warning")
    return DocumentExport(loaded, format)


def prepare_file_or_folder_export(
    source: Document | AnyPath,
    to: str,
    target: Path | None,
    *,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
    permissible: bool = False,
    stdin: BinaryIO | None = None,
) -> DocumentExport | FolderExport:
    """Does as `prepare_export`, and also takes a folder if the format can hold many documents.

    With `stdin`, the path `-` stands for it. Raises MedfordError if a folder has no .mfd file.
    """
    given: Document | Source
    if isinstance(source, Document):
        given = source
    elif os.path.isdir(source) and writer_named(to).write_many:
        folder, format = os.fspath(source), writer_named(to)
        loaded = {
            path: LoadedDocument(path, profiles, root, permissible, destination=format.profile)
            for path in files_under(folder)
        }
        if not loaded:
            raise MedfordError(f"there is no .mfd file in {folder}")
        return FolderExport(folder, loaded, format)
    else:
        given = read_source(os.fspath(source), stdin)
    return prepare_export(given, to, target, profiles=profiles, root=root, permissible=permissible)


def add_crate(loaded: LoadedDocument, plan: BagPlan) -> list[Remark]:
    """Adds RO-Crate metadata to the plan of a bag, and returns what that lacks or guesses.

    Raises MedfordError if the data has its own.
    """
    from medford.formats.rocrate import METADATA
    from medford.formats.rocrate.writing import packaged_metadata

    export = Export(loaded.document, loaded.settings.vocabulary, loaded.root)
    export.plan = plan
    plan.generated[f"data/{METADATA}"] = packaged_metadata(export)
    export.close_account()
    return export.remarks

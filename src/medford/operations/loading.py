"""Reads the paths that a user names, and joins a document with the settings that govern it."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from medford.diagnostics import Diagnostic, MedfordError, Report
from medford.diagnostics.wording import cause
from medford.syntax.document import Document
from medford.syntax.reader import read
from medford.syntax.source import Source
from medford.validation import check_document
from medford.vocabulary.settings import Settings

if TYPE_CHECKING:
    from medford.bag.plan import BagPlan

AnyPath = str | os.PathLike[str]
# A file with one of these endings is taken for biotoolsSchema, not for MEDFORD.
RECORD_SUFFIXES = (".json", ".xml", ".yaml", ".yml")


class LoadedDocument:
    """A document, with the settings, profiles and options under which it is checked."""

    def __init__(
        self,
        given: Document | Source | AnyPath,
        profiles: Sequence[AnyPath] = (),
        root: AnyPath | None = None,
        permissible: bool = False,
        *,
        destination: str = "",
    ) -> None:
        """Reads the document, unless one is given. Raises MedfordError if it cannot be read.

        `destination` is a profile that applies unless one that extends it does already.
        """
        source = given.source if isinstance(given, Document) else given
        if not isinstance(source, Source):
            source = read_source(os.fspath(source))
        self._configure(source, profiles, root, permissible, destination)
        spelling = self.settings.vocabulary.spelling
        self.document = given if isinstance(given, Document) else read(source, spelling)

    def _configure(
        self,
        source: Source,
        profiles: Sequence[AnyPath],
        root: AnyPath | None,
        permissible: bool,
        destination: str,
    ) -> None:
        names = [profiles] if isinstance(profiles, str) else [os.fspath(name) for name in profiles]
        self.settings = Settings(source.folder, names, destination)
        self.root = None if root is None else Path(root)
        self.permissible = permissible

    def check(
        self,
        *,
        template: bool = False,
        more: Iterable[Diagnostic] = (),
        settings: Settings | None = None,
    ) -> Report:
        """Returns every diagnostic, under the document's own settings unless others are given.

        `template` allows placeholders, and `more` are diagnostics that were found elsewhere.
        """
        return check_document(
            self.document,
            settings or self.settings,
            root=self.root,
            template=template,
            permissible=self.permissible,
            more=more,
        )

    def changed_data(self) -> list[Diagnostic]:
        """Returns a warning if data files have changed since the description was made of them."""
        from medford.operations.changed_data import changed_data

        return changed_data(self.document, self.root)

    def plan(self, checksums: Sequence[str] | None) -> "BagPlan":
        """Returns what a bag of the document would hold. No file is read or written."""
        from medford.bag.plan import BagPlan

        return BagPlan(self.document, self.root, checksums)


def is_record_file(path: AnyPath) -> bool:
    """Returns whether a file's name is that of biotoolsSchema, and not of MEDFORD."""
    return os.fspath(path).lower().endswith(RECORD_SUFFIXES)


def holds_records(source: Source) -> bool:
    """Returns whether a text is taken for biotoolsSchema. Standard input is told by its start."""
    if source.name == "<stdin>":
        first = next((line for line in source.lines if line.strip()), "")
        may_be_records = re.match(r"\s*([{<]|\[\s*(\{|$)|---|(- )?\w+:)", first) is not None
    else:
        may_be_records = is_record_file(source.name)
    return may_be_records and not any(line.startswith("@") for line in source.lines)


def read_source(path: str, stdin: BinaryIO | None = None) -> Source:
    """Reads a file. Raises MedfordError, with advice, if it cannot be read.

    If `stdin` is given, the path `-` stands for it, and its includes start in the working folder.
    """
    if path == "-" and stdin is not None:
        return Source.from_stream("<stdin>", stdin, Path())
    try:
        return Source.from_path(Path(path))
    except OSError as error:
        if os.path.isdir(path):
            inside = "".join(f", such as {each}" for each in sorted(Path(path).glob("*.mfd"))[:1])
            raise MedfordError(f"{path} is a folder; name the file in it{inside}") from None
        near = [name for name in (f"{path}.mfd", f"{path}.txt") if os.path.isfile(name)]
        advice = f"; did you mean {near[0]}?" if near else ""
        raise MedfordError(f"cannot read {path}: {cause(error)}{advice}") from error


def files_under(folder: str, endings: tuple[str, ...] = (".mfd",)) -> Iterator[str]:
    """Yields the files with these endings at any depth, but for hidden ones.

    A folder that cannot be listed is yielded too, so that reading it reports why.
    """
    unlisted: list[OSError] = []
    for top, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            path = os.path.normpath(os.path.join(top, name))
            is_pipe = os.path.exists(path) and not os.path.isfile(path)
            if name.lower().endswith(endings) and not name.startswith(".") and not is_pipe:
                yield path
    yield from (error.filename for error in unlisted)

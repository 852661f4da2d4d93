"""Finds every file that a document carries, and gives each its place in the bag."""

import os
import posixpath
import stat
from collections.abc import Iterator
from operator import attrgetter
from typing import BinaryIO, NamedTuple

from medford.bag.names import leaves_its_folder
from medford.diagnostics import Diagnostic, MedfordError, Problem
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import cause, listed, quoted
from medford.files.hashing import CHUNK_SIZE, READ_FLAGS
from medford.files.in_use import when_free
from medford.files.litter import DEPOSIT_STATE_SUFFIX, litter_among
from medford.files.lookup import is_within, real_path, unquoted
from medford.files.portable_names import system_path
from medford.files.progress import Meter
from medford.syntax.document import Block, Flaw, Statement
from medford.validation.file_locator import FileLocator, given

_USER = os.geteuid() if hasattr(os, "geteuid") else None
# Windows reports every file as writable by everyone, which unzip on a shared server would apply.
_KEPT_PERMISSIONS = 0o755 if os.name == "nt" else 0o777
_MOST_LITTER_NAMED = 10


class PayloadFile(NamedTuple):
    """A file to carry, as it was when it was found, with the statement that names it."""

    place: str  # from the top of the bag, so it starts with data/
    source: str
    size: int
    modified_ns: int
    mode: int
    identity: tuple[int, int]
    statement: Statement

    def opened(self) -> BinaryIO:
        """Returns it open for reading at any position. Raises OSError."""
        return open(system_path(self.source), "rb")

    def chunks(self, meter: Meter, chunk_size: int = CHUNK_SIZE) -> Iterator[bytes]:
        """Yields its content. Raises MedfordError if it cannot be read, or has since changed."""
        try:
            descriptor = when_free(lambda: os.open(system_path(self.source), READ_FLAGS))
            try:
                remaining = self.size
                while remaining and (chunk := os.read(descriptor, min(remaining, chunk_size))):
                    remaining -= len(chunk)
                    meter.advance(len(chunk))
                    yield chunk
                now = os.fstat(descriptor)
            finally:
                os.close(descriptor)
            if not now.st_nlink:
                # It was deleted or replaced while it was open.
                now = os.stat(system_path(self.source))
        except FileNotFoundError:
            raise MedfordError(f"{self.source} vanished while it was being read") from None
        except OSError as error:
            raise MedfordError(f"cannot read {self.source}: {cause(error)}") from error
        if remaining or (now.st_size, now.st_mtime_ns) != (self.size, self.modified_ns):
            raise MedfordError(
                f"{self.source} changed while it was being read; "
                "run this again when nothing is writing to it"
            )


class _Folder(NamedTuple):
    path: str
    place: str
    # Of itself and the folders above it, to spot a link that leads in a circle.
    identities: frozenset[tuple[int, int]]


class Payload:
    """The files and folders that a document carries, and the diagnostics for those it cannot."""

    def __init__(self, locator: FileLocator) -> None:
        self.files: list[PayloadFile] = []
        self.empty_folders: dict[str, Statement] = {}
        # The real paths of the folders that are carried whole.
        self.folders: list[str] = []
        self.places: dict[Statement, str] = {}
        self.diagnostics: list[Diagnostic] = []
        self.locator = locator
        self._names_in: dict[str, Names] = {}
        self._litter: list[str] = []
        permitted = [each for each in (locator.document.source.folder, locator.base) if each]
        self._permitted = [real_path(folder) for folder in permitted]
        starts = [locator.root, *permitted] if locator.root else permitted
        self._starts = [form(start) for start in starts for form in (os.path.abspath, real_path)]
        for block in locator.document.blocks:
            for statement in locator.carries(block):
                if statement.flaw in (None, Flaw.DETACHED):
                    self._add(block, statement)

    def _add(self, block: Block, statement: Statement) -> None:
        path = self.locator.locate(statement)
        if path is None:
            self._complain(statement, self._not_found(statement))
        elif pattern := self.excluding_pattern(path):
            message = f"{shown(path)} is named here, but @Bag_Exclude {pattern} leaves it out"
            help = (
                "to leave it out, delete this block or run medford describe again; to keep it, "
                "change that pattern"
            )
            self._complain(statement, Problem("file-excluded", message, help))
        elif self._is_permitted(path, statement):
            place = self._place_of(path, block, statement)
            if place is not None:
                self.places[statement] = place
                pending = self._visit(path, place, frozenset(), statement)
                while pending:
                    pending += self._visit_folder(pending.pop(), statement)
                if self._litter:
                    self._name_litter(statement)

    def excluding_pattern(self, path: str | os.PathLike[str]) -> str | None:
        """Returns the `@Bag_Exclude` pattern that leaves out a path on the disk, or None."""
        if not self.locator.exclusions:
            return None
        absolute = os.path.abspath(path)
        for start in self._starts:
            if is_within(absolute, start):
                relative = absolute[len(start) :].replace(os.sep, "/").lstrip("/")
                if relative.partition("/")[0] == "data" and _is_bag(start):
                    relative = relative.partition("/")[2]
                return self.locator.exclusions.pattern_for(relative)
        return None

    def _complain(self, statement: Statement, problem: Problem) -> None:
        self.diagnostics.append(statement.on_value(problem))

    def _is_permitted(self, path: str, statement: Statement) -> bool:
        real = real_path(path)
        if any(is_within(real, folder) for folder in self._permitted):
            return True
        if not os.path.exists(real):
            message = f"{shown(path)} is a link to something that does not exist"
            help = "repair or delete the link, or name it in a @Bag_Exclude line"
            self._complain(statement, Problem("file-missing", message, help))
            return False
        route = "is" if real == os.path.abspath(path) else f"leads to {real}, which is"
        help = "copy it into that folder, or name a folder that holds it with --dir"
        message = f"{shown(path)} {route} outside the folder of the .mfd file"
        self._complain(statement, Problem("file-outside", message, help))
        return False

    def _place_of(self, path: str, block: Block, statement: Statement) -> str | None:
        absolute = os.path.abspath(path)
        for line in given(block, "destination")[:1]:
            return self._destination(
                line, "" if os.path.isdir(path) else os.path.basename(absolute)
            )
        for candidate in (absolute, real_path(path)):
            for start in self._starts:
                if is_within(candidate, start):
                    relative = candidate[len(start) :].replace(os.sep, "/").lstrip("/")
                    # The .mfd of a bag names its files from the top; they keep their places.
                    if relative.partition("/")[0] == "data" and _is_bag(start):
                        return relative
                    return posixpath.normpath(f"data/{relative}")
        raise AssertionError(f"{path} was permitted, so one of the starts holds it")

    def _destination(self, line: Statement, file_name: str) -> str | None:
        """`file_name` is empty for a folder."""
        destination = unquoted(line.value).replace("\\", "/")
        if leaves_its_folder(destination):
            message = f"the destination {quoted(line.value)} is outside the bag"
            help = "write a path inside data/, such as tables/counts.csv"
            self._complain(line, Problem("file-outside", message, help))
            return None
        if destination.endswith("/") or posixpath.normpath(destination) == ".":
            destination += f"/{file_name}"
        return posixpath.normpath(f"data/{destination}")

    def _visit(
        self, path: str, place: str, above: frozenset[tuple[int, int]], statement: Statement
    ) -> list[_Folder]:
        """Adds a file, or returns a folder to look into."""
        try:
            facts = os.stat(system_path(path))
        except OSError as error:
            what = "is a link to something that does not exist"
            if not (isinstance(error, FileNotFoundError) and os.path.islink(path)):
                what = f"cannot be read: {cause(error)}"
            return self._refuse(statement, f"{shown(path)} {what}", "repair or delete it")
        identity = (facts.st_dev, facts.st_ino)
        if stat.S_ISDIR(facts.st_mode):
            if facts.st_ino and identity in above:
                message = f"{shown(path)} is a link to a folder that holds it"
                return self._refuse(statement, message, "delete the link")
            if not above or os.path.islink(path):
                self.folders.append(real_path(path))
            return [_Folder(path, place, above | {identity})]
        if not stat.S_ISREG(facts.st_mode):
            message = f"{shown(path)} is a pipe, socket or device, not an ordinary file"
            return self._refuse(statement, message, "save its data in a file, or move it away")
        is_our_own = facts.st_uid == _USER and facts.st_mode & stat.S_IRUSR
        if not is_our_own and not os.access(system_path(path), os.R_OK):
            message = f"{shown(path)} cannot be read: permission denied"
            return self._refuse(statement, message, "ask its owner for permission to read it")
        mode = facts.st_mode & _KEPT_PERMISSIONS | 0o600
        self.files.append(
            PayloadFile(place, path, facts.st_size, facts.st_mtime_ns, mode, identity, statement)
        )
        return []

    def _visit_folder(self, folder: _Folder, statement: Statement) -> list[_Folder]:
        try:
            with os.scandir(system_path(folder.path)) as listing:
                entries = sorted(listing, key=attrgetter("name"))
        except OSError as error:
            message = f"the folder {shown(folder.path)} cannot be read: {cause(error)}"
            return self._refuse(statement, message, "ask its owner for permission to read it")
        if not entries:
            self.empty_folders[folder.place] = statement
            message = f"the folder {shown(folder.path)} is empty"
            help = (
                "it will be packed, but a bag's manifest can list only files, so other tools may "
                "drop it"
            )
            self._complain(statement, Problem("empty-folder", message, help, "warning"))
        inner = []
        start = os.path.join(folder.path, "")
        entries = [entry for entry in entries if not entry.name.endswith(DEPOSIT_STATE_SUFFIX)]
        if self.locator.exclusions:
            entries = [entry for entry in entries if not self.excluding_pattern(start + entry.name)]
        for entry in entries:
            may_lead_out = entry.is_symlink() or entry.is_dir()  # a Windows junction is no link
            if not may_lead_out or self._is_permitted(start + entry.name, statement):
                place = f"{folder.place}/{entry.name}"
                inner += self._visit(start + entry.name, place, folder.identities, statement)
        self._litter += (start + name for name in litter_among(entry.name for entry in entries))
        return inner

    def _name_litter(self, statement: Statement) -> None:
        """It is still carried: it may be wanted, as in a bag within the bag that lists it."""
        by_name: dict[str, list[str]] = {}
        for path in sorted(self._litter):
            by_name.setdefault(os.path.basename(path), []).append(path)
        named = [
            shown(paths[0]) if len(paths) == 1 else f"{name} in {len(paths):,} folders"
            for name, paths in by_name.items()
        ]
        if len(named) > _MOST_LITTER_NAMED:
            named[_MOST_LITTER_NAMED:] = [f"{len(named) - _MOST_LITTER_NAMED:,} more"]
        message = (
            "this folder has files that a program left behind, and they would be packed too: "
            f"{listed(named, 'and')}"
        )
        help = (
            "delete them, or name them in a @Bag_Exclude line; computers rewrite such files, and "
            "the bag would then fail its check"
        )
        self._complain(statement, Problem("litter", message, help, "warning"))
        self._litter.clear()

    def _refuse(self, statement: Statement, message: str, help: str) -> list[_Folder]:
        self._complain(statement, Problem("file-missing", message, help))
        return []

    def _not_found(self, statement: Statement) -> Problem:
        root = self.locator.root_of(statement.source)
        message = f"there is no file or folder {quoted(statement.value)}"
        if root is None:
            return Problem("file-missing", message, "say which folder holds the files")
        if "://" in statement.value:
            return Problem("file-missing", message, "a web address belongs in a -URI line")
        folder, name = posixpath.split(statement.value.replace("\\", "/").rstrip("/"))
        similar = [
            posixpath.join(folder, each) for each in self._names(root / folder).closest(name)
        ]
        help = f"paths start in {os.path.abspath(root)}; --dir names another folder"
        return Problem(
            "file-missing", message, f"did you mean {listed(similar)}?" if similar else help
        )

    def _names(self, folder: os.PathLike[str]) -> Names:
        real = real_path(folder)
        if real not in self._names_in:
            try:
                is_permitted = any(is_within(real, each) for each in self._permitted)
                self._names_in[real] = Names(os.listdir(real) if is_permitted else ())
            except OSError:
                self._names_in[real] = Names(())
        return self._names_in[real]


def _is_bag(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "bagit.txt"))


def shown(path: str) -> str:
    """Returns a path as messages give it, without a leading `./`."""
    return path.removeprefix(os.curdir + os.sep)

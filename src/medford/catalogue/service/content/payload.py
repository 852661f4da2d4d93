"""Finds the files that a document's -Path lines name, among a dataset's stored files."""

import hashlib
import posixpath
import tempfile
from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from typing import BinaryIO, NamedTuple

from medford.bag.names import composed, leaves_its_folder
from medford.bag.payload import Payload, PayloadFile
from medford.bag.plan import BagPlan, as_path_value
from medford.catalogue.service.errors import UnavailableError
from medford.catalogue.store.blobs import Blobs
from medford.diagnostics import Problem
from medford.diagnostics.wording import cause, quoted
from medford.files.lookup import unquoted
from medford.files.progress import Meter
from medford.syntax.document import Block, Document, Statement
from medford.validation.file_locator import FileLocator, given, holds_its_file

# Files have no times of their own here, and a bag must not depend on when it is made.
_MODIFIED_NS = 946_684_800 * 10**9


class StoredFile(NamedTuple):
    """A file's path in its dataset, and the key, size and checksum of its blob."""

    path: str
    blob: str
    size: int
    sha512: str
    media_type: str


def verified_chunks(blobs: Blobs, file: StoredFile) -> Iterator[bytes]:
    """Yield a file's bytes. Raises UnavailableError before the last chunk if it is damaged."""
    digest = hashlib.sha512()
    held_back = b""
    try:
        for chunk in blobs.read(file.blob):
            if held_back:
                yield held_back
            digest.update(chunk)
            held_back = chunk
    except OSError as error:
        message = f"the stored copy of {file.path} cannot be read"
        raise UnavailableError(message, cause(error)) from error
    if digest.hexdigest() != file.sha512:
        raise UnavailableError(f"the stored copy of {file.path} is damaged")
    yield held_back


class StoredPayloadFile(PayloadFile):
    """A file of a bag's payload whose bytes come from the store."""

    stored: StoredFile
    blobs: Blobs | None

    def chunks(self, meter: Meter, chunk_size: int = 0) -> Iterator[bytes]:
        """Yield the verified bytes in the store's own chunks, or none if no file may be read."""
        return verified_chunks(self.blobs, self.stored) if self.blobs else iter(())

    def opened(self) -> BinaryIO:
        """Return a temporary copy of those bytes. Its path is not one on the server's disk."""
        copy = tempfile.TemporaryFile()  # noqa: SIM115 (the caller closes it)
        copy.writelines(self.chunks(Meter(0, None)))
        copy.seek(0)
        return copy


class FileTree:
    """A dataset's files and folders, looked up by path."""

    def __init__(self, files: Iterable[StoredFile], folders: Iterable[str] = ()) -> None:
        self.by_path = {file.path: file for file in files}
        self.folders = set(folders)
        self._paths = sorted(self.by_path)

    def under(self, path: str) -> list[StoredFile]:
        """Return the file at `path`, or all the files in the folder at `path`."""
        if path in self.by_path:
            return [self.by_path[path]]
        # "0" follows "/" in the alphabet.
        start, end = (bisect_left(self._paths, path + sign) for sign in "/0")
        return [self.by_path[p] for p in (self._paths if path == "." else self._paths[start:end])]

    def find(self, typed: str, *starts: str) -> str | None:
        """Return the path that `typed` names, or None.

        It is tried relative to each of `starts`, and then to the top of the dataset.
        """
        for start in (*starts, ""):
            joined = posixpath.join(tidied(start), tidied(typed))
            path = posixpath.normpath(joined)
            if path in self.folders or path == "." or self.under(path):
                return path
        return None

    def root_of(self, document: Document) -> str:
        """Return the folder that the document's @FileRoot names, or "" if there is no such one."""
        root = posixpath.normpath(tidied(file_root(document)))
        return root if root != "." and root not in self.by_path and self.find(root) else ""

    def excluded_by(self, document: Document) -> dict[str, str]:
        """Return the @Bag_Exclude pattern of each file and folder that the document leaves out."""
        exclusions = FileLocator(document, None).exclusions
        if not exclusions:
            return {}
        root = self.root_of(document)
        start = f"{root}/" if root else ""
        paths = (path for path in (*self.by_path, *self.folders) if path != root)
        patterns = {path: exclusions.pattern_for(path.removeprefix(start)) for path in paths}
        return {path: pattern for path, pattern in patterns.items() if pattern}

    def without(self, paths: Container[str]) -> "FileTree":
        """Return the tree without the files and folders that have these very paths."""
        files = (file for path, file in self.by_path.items() if path not in paths)
        return FileTree(files, (path for path in self.folders if path not in paths))


def tidied(typed: str) -> str:
    """Return a typed path without quotes, with forward slashes, and in Unicode NFC."""
    return composed(unquoted(typed).replace("\\", "/"))


def file_root(document: Document) -> str:
    """Return the value of @FileRoot, or an empty string if the document has none."""
    return next((block.value for block in document.find("FileRoot")), "")


class StoredPayload(Payload):
    """The payload of a bag, taken from a dataset's stored files and never from the disk."""

    def __init__(self, document: Document, tree: FileTree, blobs: Blobs | None) -> None:
        """Without `blobs`, the files are described but give no byte."""
        self._tree, self._blobs, self._root = tree, blobs, file_root(document)
        super().__init__(FileLocator(document, None))

    def _add(self, block: Block, statement: Statement) -> None:
        path = self._tree.find(statement.value, self._root)
        if path is None:
            message = f"this dataset has no file or folder {quoted(statement.value)}"
            is_outside = leaves_its_folder(tidied(statement.value))
            help = "write its path among the dataset's files" if is_outside else "upload it"
            return self._complain(statement, Problem("file-missing", message, help))
        place: str | None = posixpath.normpath(f"data/{path}")
        for line in given(block, "destination")[:1]:
            is_file = path in self._tree.by_path
            place = self._destination(line, posixpath.basename(path) if is_file else "")
        if place is not None:
            self.places[statement] = place
            self._carry(path, place, statement)
        return None

    def _carry(self, path: str, place: str, statement: Statement) -> None:
        found = self._tree.under(path)
        if not found:
            self.empty_folders[place] = statement
        for stored in found:
            inner = f"/{stored.path}" if path == "." else stored.path.removeprefix(path)
            facts = (stored.path, stored.size, _MODIFIED_NS, 0o644, (0, 0), statement)
            file = StoredPayloadFile(place + inner, *facts)
            file.stored, file.blobs = stored, self._blobs
            self.files.append(file)


def plan_of(document: Document, tree: FileTree, blobs: Blobs | None) -> BagPlan:
    """Return the plan of a document's bag. Without `blobs`, its files give no bytes."""
    return BagPlan(document, None, ["sha512"], StoredPayload(document, tree, blobs))


def add_unlisted_files(document: Document, tree: FileTree) -> None:
    """Add -Path lines and @File blocks until the document names every file of `tree`."""
    root = file_root(document)
    for block in document.blocks:
        if holds_its_file(block) and not block.find("Path"):
            path = tree.find(block.value, root)
            if path and path != ".":
                block.add("Path", block.value)
    carried = {file.source for file in StoredPayload(document, tree, None).files}
    for file in tree.by_path.values():
        if file.path not in carried:
            _add_file_block(document, tree, file.path)


def _add_file_block(document: Document, tree: FileTree, path: str) -> None:
    """Add a @File block whose -Path leads to this file."""
    typed = as_path_value(path)
    root = file_root(document)
    if root and tree.find(typed, root) != path:
        # Under the @FileRoot there is another file of this name.
        typed = posixpath.relpath(f"/{path}", f"/{tidied(root)}")
    document.add("File", posixpath.basename(path)).add("Path", typed)

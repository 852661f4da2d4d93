"""One way to read a bag, whether it is a folder or an archive. Nothing outside it is read."""

import os
import re
import stat
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self, TypeVar

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import cause
from medford.files.hashing import CHUNK_SIZE, READ_FLAGS, SMALL_CHUNK_SIZE, has_digests
from medford.files.lookup import is_within, real_path
from medford.files.parallel import on_all_cores
from medford.files.portable_names import system_path
from medford.files.progress import Meter, Progress

Result = TypeVar("Result")
# Takes a file's name and its content.
Consumer = Callable[[str, Iterator[bytes]], Result]
# Each manifest's algorithm, and its digests by path.
ManifestList = Sequence[tuple[str, dict[str, str]]]

DISTRUST = "do not unpack or use this bag; ask its maker for a new one"


class UnreadableError(Exception):
    """A file of the bag, or the whole archive, cannot be read."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


class DamagedEntryError(UnreadableError):
    """An archive's own checksum shows that a file in it has changed."""


class Store:
    """The files of a bag. Close it after use, or use it in a `with` block."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Sizes by path from the top of the bag, with / between the parts.
        self.files: dict[str, int] = {}
        self.folders: set[str] = set()
        # Entries that were refused, and reported in `diagnostics`.
        self.refused: set[str] = set()
        self.diagnostics: list[Diagnostic] = []
        self.largest_tag_file = 1024 * CHUNK_SIZE

    def shown(self, name: str) -> str:
        """Returns how messages name a file of the bag, or the bag itself for an empty name."""
        return f"{self.path}/{name}" if name else str(self.path)

    def refuse(self, name: str, message: str) -> None:
        """Reports an entry that is not safe to read."""
        self.refused.add(name)
        self.diagnostics.append(Problem("bag-unsafe", message, DISTRUST).at(self.shown(name)))

    def read_each(
        self, names: Sequence[str], consume: Consumer[Result], meter: Meter
    ) -> list[Result]:
        """Gives each named file to `consume`, and returns its results in the order of the names.

        `consume` may run in another thread or process. The chunks raise UnreadableError if the file
        cannot be read.
        """
        return on_all_cores(
            lambda name: consume(name, self._chunks(name, meter)),
            names,
            [self.files[name] for name in names],
            meter,
            # Processes would share an archive's position.
            may_fork=isinstance(self, FolderStore),
        )

    def compare(
        self, names: Sequence[str], manifests: ManifestList, progress: Progress | None
    ) -> list[bool | Problem]:
        """Returns for each file whether it has changed, or else why it cannot be read.

        It has changed if any of the manifests that list it gives another checksum.
        """

        def has_changed(name: str, chunks: Iterator[bytes]) -> bool | Problem:
            expected = [(algorithm, each[name]) for algorithm, each in manifests if name in each]
            try:
                return not has_digests(chunks, expected)
            except DamagedEntryError:
                return True
            except UnreadableError as error:
                return error.problem

        meter = Meter(sum(self.files[name] for name in names), progress)
        return self.read_each(names, has_changed, meter)

    def read_tag_file(self, name: str) -> bytes:
        """Returns a file's whole content. Raises UnreadableError, also if it is too large."""
        if self.files[name] > self.largest_tag_file:
            message = f"{name} is far too large to be a tag file of this bag"
            raise UnreadableError(Problem("bag-unsafe", message, DISTRUST))
        return b"".join(self._chunks(name, Meter(0, None)))

    def _chunks(self, name: str, meter: Meter) -> Iterator[bytes]:
        raise NotImplementedError

    def close(self) -> None:
        """Closes the archive, if there is one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class FolderStore(Store):
    """A bag that is a folder. Raises OSError if that cannot be listed."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._real = real_path(path)
        self._top = os.path.join(system_path(self._real, is_always_long=True), "")
        pending = [""]
        while pending:
            prefix = pending.pop()
            try:
                with _listing(self._location(prefix)) as entries:
                    for entry in entries:
                        if entry.is_file(follow_symlinks=False):
                            self.files[prefix + entry.name] = entry.stat().st_size
                        else:
                            pending += self._add_other(prefix + entry.name, entry)
            except OSError as error:
                if not prefix:
                    raise
                problem = _unreadable(f"the folder {prefix}", error)
                self.diagnostics.append(problem.at(self.shown(prefix)))

    def _location(self, name: str) -> str:
        return self._top + name.replace("/", os.sep)

    def _add_other(self, name: str, entry: os.DirEntry[str]) -> list[str]:
        """Takes what is not an ordinary file, and returns it if it is a folder to look into."""
        path = self._location(name)
        if not is_within(real_path(path), self._real):
            self.refuse(name, f"{name} is a link that leads outside the bag, and was not followed")
        elif stat.S_ISDIR(entry.stat(follow_symlinks=False).st_mode):
            self.folders.add(name)
            return [f"{name}/"]
        elif os.path.isfile(path):
            self.files[name] = os.path.getsize(path)
        else:
            self.refuse(name, f"{name} is neither an ordinary file nor a link to one")
        return []

    def _chunks(self, name: str, meter: Meter) -> Iterator[bytes]:
        try:
            descriptor = os.open(self._location(name), READ_FLAGS)
            try:
                # One byte more than is expected shows the end without a second call.
                wanted = min(self.files[name] + 1, SMALL_CHUNK_SIZE)
                while chunk := os.read(descriptor, wanted):
                    meter.advance(len(chunk))
                    yield chunk
                    if len(chunk) == self.files[name] < wanted:
                        break
                    wanted = SMALL_CHUNK_SIZE
            finally:
                os.close(descriptor)
        except OSError as error:
            raise UnreadableError(_unreadable(name, error)) from error


@contextmanager
def _listing(folder: str) -> Iterator[Iterator[os.DirEntry[str]]]:
    """Through a descriptor where possible, so that no `stat` has to follow a whole path."""
    with ExitStack() as resources:
        source: str | int = folder
        if os.scandir in os.supports_fd:
            source = os.open(folder, READ_FLAGS)
            resources.callback(os.close, source)
        yield resources.enter_context(os.scandir(source))


def _unreadable(what: str, error: OSError) -> Problem:
    help = "check its permissions, and that no other program has it open"
    return Problem("unreadable", f"{what} cannot be read: {cause(error)}", help)


def archive_stem(name: str) -> str | None:
    """Returns the name without its ending, or None if that is not of an archive that we write."""
    match = re.fullmatch(r"(?is)(.*)\.(?:zip|tar\.gz|tgz)", name)
    return match[1] if match else None

"""Writes a planned bag to its target, whole or not at all."""

import os
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Protocol

from medford.bag import tagfiles
from medford.bag.description import default_bag_name, descriptive_fields
from medford.bag.opening import is_bag
from medford.bag.payload import PayloadFile
from medford.bag.plan import BagPlan
from medford.bag.stores import archive_stem
from medford.diagnostics import MedfordError, Report
from medford.diagnostics.wording import cause
from medford.files.atomic import staged
from medford.files.durability import EarlySync
from medford.files.hashing import SMALL_CHUNK_SIZE, Digests, Hasher, digests_of
from medford.files.lookup import first_inside, is_inside
from medford.files.parallel import on_all_cores
from medford.files.portable_names import local_objection, system_path
from medford.files.progress import Meter, Progress
from medford.version import __version__

_CREATE_FLAGS = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
_TIMES_BY_DESCRIPTOR = os.utime in os.supports_fd
_FILES_WORTH_AN_EARLY_SYNC = 1000
_BYTES_WORTH_AN_EARLY_SYNC = 256 * 1024 * 1024


class CompiledBag:
    """A bag that was written. `files` and `size` (in bytes) count the payload in it."""

    def __init__(self, path: Path, plan: BagPlan, report: Report) -> None:
        self.path = path
        self.files = len(plan.files)
        self.size = plan.size
        self.awaiting_fetch = tuple(file.item.path for file in plan.remote)
        self.warnings = report.warnings

    def __repr__(self) -> str:
        return f"<CompiledBag {str(self.path)!r}, {self.files} files, {self.size} bytes>"


class Writer(Protocol):
    """Fills a folder or an archive. Names are from the top of the bag."""

    def add_folder(self, name: str) -> None:
        """Adds a folder, whose parent has been added."""

    def add_bytes(self, name: str, content: bytes) -> None:
        """Adds a file with this content."""

    def add_files(
        self, files: list[PayloadFile], algorithms: list[str], meter: Meter
    ) -> list[Digests]:
        """Adds the payload, and returns each file's checksums."""

    def close(self) -> None:
        """Finishes the bag."""


def target_of(plan: BagPlan, output: Path | None, *, force: bool) -> Path:
    """Returns where the bag is to be written. Raises MedfordError if that could harm anything."""
    target = output or Path(f"{default_bag_name(plan.document)}.zip")
    if target.is_symlink() or target.name in ("", ".."):
        target = Path(os.path.realpath(target))
    try:
        _check_apart_from_sources(plan, target)
        _check_replaceable(target, force)
    except OSError as error:
        raise MedfordError(f"cannot write {target}: {cause(error)}") from error
    return target


def _check_apart_from_sources(plan: BagPlan, target: Path) -> None:
    for folder in plan.payload.folders:
        if is_inside(target, folder) and not plan.payload.excluding_pattern(target):
            raise MedfordError(
                f"{target} would lie inside {folder}, which goes into the bag; "
                "choose a place outside it with -o"
            )
    if target.exists():
        texts = [
            str(each.path) for each in (plan.document.source, *plan.document.included) if each.path
        ]
        sources = [*texts, *plan.payload.folders, *(file.source for file in plan.files)]
        if source := first_inside(sources, target):
            raise MedfordError(
                f"replacing {target} would destroy {source}, which the bag is made from; "
                "choose another place with -o"
            )


def _check_replaceable(target: Path, force: bool) -> None:
    if not target.exists():
        return
    if not (is_bag(target) or (target.is_dir() and not any(target.iterdir()))):
        raise MedfordError(
            f"{target} already exists and is not a bag, so even --force will not replace it; "
            "choose another name with -o"
        )
    if not force:
        raise MedfordError(f"{target} already exists; add --force to replace it")


def write_bag(
    plan: BagPlan, target: Path, report: Report, *, force: bool, progress: Progress | None
) -> CompiledBag:
    """Writes the bag, and returns once it is on the disk.

    Raises MedfordError if that fails, and the target is then as it was.
    """
    with staged(target) as partial:
        # Again, now that the lock is ours, and again after the long part.
        _check_replaceable(target, force)
        with closing(_writer(partial, target)) as writer:
            _fill(writer, plan, Meter(plan.size, progress))
        _check_replaceable(target, force)
    return CompiledBag(target, plan, report)


def _writer(partial: Path, target: Path) -> Writer:
    top = archive_stem(target.name)
    if top is None:
        return _FolderWriter(partial)
    from medford.bag.archive_writers import TarWriter, ZipWriter

    return (ZipWriter if target.name.lower().endswith(".zip") else TarWriter)(partial, top or "bag")


def _fill(writer: Writer, plan: BagPlan, meter: Meter) -> None:
    tag_digests: dict[str, Digests] = {}

    def add_tag_file(name: str, content: bytes) -> None:
        writer.add_bytes(name, content)
        tag_digests[name] = digests_of([content], plan.algorithms)

    def manifest(digests: dict[str, Digests], algorithm: str) -> bytes:
        return tagfiles.manifest_bytes({path: each[algorithm] for path, each in digests.items()})

    # These come first, so that a reader of a tar stream soon knows what it has.
    add_tag_file("bagit.txt", tagfiles.DECLARATION)
    add_tag_file("bag-info.txt", tagfiles.info_bytes(_info(plan)))
    add_tag_file(plan.description_name, plan.description.encode("utf-8", "replace"))
    if plan.remote:
        add_tag_file("fetch.txt", tagfiles.fetch_bytes(file.item for file in plan.remote))
    for folder in plan.folders:
        writer.add_folder(folder)
    written = writer.add_files(plan.files, plan.algorithms, meter)
    digests = {file.place: each for file, each in zip(plan.files, written, strict=True)}
    digests |= {file.item.path: file.digests for file in plan.remote}
    for place, content in plan.generated.items():
        writer.add_bytes(place, content)
        digests[place] = digests_of([content], plan.algorithms)
    for algorithm in plan.algorithms:
        add_tag_file(f"manifest-{algorithm}.txt", manifest(digests, algorithm))
    for algorithm in plan.algorithms:
        writer.add_bytes(f"tagmanifest-{algorithm}.txt", manifest(tag_digests, algorithm))


def _info(plan: BagPlan) -> list[tuple[str, str]]:
    fields = [
        *descriptive_fields(plan.document),
        ("Bagging-Date", time.strftime("%Y-%m-%d")),
        ("Bag-Software-Agent", f"medford-toolkit {__version__}"),
    ]
    # Payload-Oxum counts the complete payload. A guess would make the fetched bag invalid.
    sizes = [file.item.size for file in plan.remote if file.item.size is not None]
    if len(sizes) == len(plan.remote):
        sizes += map(len, plan.generated.values())
        fields.append(("Payload-Oxum", f"{plan.size + sum(sizes)}.{len(plan.files) + len(sizes)}"))
    return fields


class _FolderWriter:
    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self._early_sync = EarlySync(folder)
        self._top = system_path(folder, is_always_long=True) + os.sep

    def _location(self, name: str) -> str:
        if sys.platform != "win32":
            return self._top + name
        # The long form of a path would let us make a file that nothing else can open or delete.
        if objection := local_objection(name):
            raise MedfordError(f"cannot write {name}: {objection}; rename it, or write a zip")
        return self._top + name.replace("/", os.sep)

    def add_folder(self, name: str) -> None:
        Path(self._location(name)).mkdir(exist_ok=True)

    def add_bytes(self, name: str, content: bytes) -> None:
        Path(self._location(name)).write_bytes(content)

    def add_files(
        self, files: list[PayloadFile], algorithms: list[str], meter: Meter
    ) -> list[Digests]:
        def copy(file: PayloadFile) -> Digests:
            hasher, path = Hasher(algorithms), self._location(file.place)
            try:
                descriptor = os.open(path, _CREATE_FLAGS, file.mode)
            except FileExistsError:
                message = f"this disk takes {file.place} for another file of the bag; rename one"
                raise MedfordError(message) from None
            try:
                for chunk in file.chunks(meter, SMALL_CHUNK_SIZE):
                    hasher.update(chunk)
                    while chunk:
                        chunk = chunk[os.write(descriptor, chunk) :]
                os.utime(descriptor if _TIMES_BY_DESCRIPTOR else path, ns=(file.modified_ns,) * 2)
            finally:
                os.close(descriptor)
            return hasher.digests()

        sizes = [file.size for file in files]
        start = None
        if len(files) >= _FILES_WORTH_AN_EARLY_SYNC or sum(sizes) >= _BYTES_WORTH_AN_EARLY_SYNC:
            start = self._early_sync.start
        return on_all_cores(copy, files, sizes, meter, start_threads=start)

    def close(self) -> None:
        self._early_sync.close()

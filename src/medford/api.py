"""The functions that `medford` exports. Bags and formats are imported only when used."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from medford.diagnostics import InvalidDocumentError, MedfordError, Report
from medford.diagnostics.wording import cause
from medford.syntax.document import Document
from medford.syntax.reader import read
from medford.syntax.source import Source
from medford.syntax.writer import write
from medford.validation import check_document
from medford.vocabulary.lookup import core_vocabulary

if TYPE_CHECKING:
    from medford.bag.verify import BagReport
    from medford.bag.work import Progress
    from medford.bag.write import CompiledBag

AnyPath = str | PathLike[str]


def load(path: AnyPath) -> Document:
    """Reads a file. Its mistakes are in `diagnostics`; only an unreadable file raises OSError."""
    return read(Source.from_path(Path(path)), core_vocabulary().spelling)


def loads(text: str | bytes, *, name: str = "<text>", folder: AnyPath | None = None) -> Document:
    """Reads text. Includes and paths start in `folder`; without one the disk is never read."""
    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    return read(Source.from_bytes(name, data, _path(folder)), core_vocabulary().spelling)


def dumps(document: Document) -> str:
    """The document as MEDFORD text, with comments kept and macros and includes filled in.

    Raises InvalidDocumentError if some of its text could not be read, and so would be lost.
    """
    unread = [
        each for each in document.diagnostics if each.code not in ("placeholder", "no-statements")
    ]
    _refuse_errors(Report(unread))
    return write(document)


def validate(
    source: Document | AnyPath,
    *,
    template: bool = False,
    permissible: bool = False,
    check_files: bool = False,
    root: AnyPath | None = None,
) -> Report:
    """Checks a document or a file. `check_files` also checks all that a bag would carry."""
    document = _document(source)
    report = check_document(
        document, core_vocabulary(), root=_path(root), template=template, permissible=permissible
    )
    if not check_files:
        return report
    from medford.bag.plan import BagPlan

    return BagPlan(document, _path(root), checksums=None).added_to(report)


def export(source: Document | AnyPath, to: str = "json", *, permissible: bool = False) -> str:
    """The document in another format. Raises InvalidDocumentError if it has errors."""
    from medford.formats import writer_for

    writer, document = writer_for(to), _document(source)
    _refuse_errors(validate(document, permissible=permissible))
    return writer(document)


def compile_bag(
    source: Document | AnyPath,
    output: AnyPath | None = None,
    *,
    root: AnyPath | None = None,
    checksums: Sequence[str] = ("sha512",),
    force: bool = False,
    permissible: bool = False,
    progress: "Progress | None" = None,
) -> "CompiledBag":
    """Packs a document and its files as a folder, or as a .zip or .tar.gz archive.

    Raises InvalidDocumentError if it has errors, and MedfordError if the bag cannot be written.
    """
    from medford.bag.plan import BagPlan
    from medford.bag.write import target_of, write_bag

    document = _document(source)
    plan = BagPlan(document, _path(root), checksums)
    report = plan.added_to(validate(document, permissible=permissible, root=root))
    _refuse_errors(report)
    target = target_of(plan, _path(output), force=force)
    return write_bag(plan, target, report, force=force, progress=progress)


def verify_bag(path: AnyPath, *, progress: "Progress | None" = None) -> "BagReport":
    """Checks a bag, folder or archive. Raises MedfordError only if `path` is neither."""
    from medford.bag.verify import verify

    return verify(Path(path), progress)


def _path(path: AnyPath | None) -> Path | None:
    return None if path is None else Path(path)


def _document(source: Document | AnyPath) -> Document:
    try:
        return source if isinstance(source, Document) else load(source)
    except OSError as error:
        raise MedfordError(f"cannot read {source}: {cause(error)}") from error


def _refuse_errors(report: Report) -> None:
    if not report.valid:
        raise InvalidDocumentError(report)

"""Reads the XML inside a zipped workbook piece by piece, so that memory stays bounded."""

import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any, BinaryIO

from lxml import etree

from medford.syntax.limits import MAX_NESTING, MEGABYTE, is_too_deep
from medford.tables.findings import TableError
from medford.tables.grid import MAX_UNPACKED_SIZE, too_large

# lxml's stubs type every attribute as text or bytes or None, which would need a cast at each use.
Element = Any

_CHUNK_SIZE = 64 * 1024
# What may be held in memory at once: one row of a sheet, or the whole of a part such as styles.
_MOST_TAGS_HELD, _MOST_BYTES_HELD = 1_000_000, 64 * MEGABYTE
# The rows of a sheet, or the distinct texts of a workbook.
_MOST_ELEMENTS = 4_000_000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError),
    *(etree.XMLSyntaxError, KeyError, IndexError, ValueError, TypeError, OverflowError),
    AttributeError,  # an attribute that the format requires is absent, and so is None
)


@contextmanager
def reporting_damage(kind: str) -> Iterator[None]:
    """Turns whatever a damaged workbook makes its reader raise into a TableError."""
    try:
        yield
    except _DAMAGE as error:
        if is_too_deep(str(error)):
            raise nested_too_deeply() from None
        raise TableError(
            f"it is not a sound {kind} workbook: it is damaged or cut short; "
            "open it in a spreadsheet and save it again"
        ) from None


def nested_too_deeply() -> TableError:
    """Returns the refusal of markup that is nested past the limit."""
    return TableError(
        f"its markup is nested over {MAX_NESTING} levels deep; "
        "open it in a spreadsheet and save it as .xlsx or CSV"
    )


def open_package(file: BinaryIO) -> zipfile.ZipFile:
    """Returns the archive. Raises TableError if it is damaged or unpacks to too much."""
    with reporting_damage("xlsx or ods"):
        archive = zipfile.ZipFile(file)
    check_unpacked_size(part for part in archive.infolist() if part.filename.endswith(".xml"))
    return archive


def check_unpacked_size(parts: Iterable[zipfile.ZipInfo]) -> None:
    """Raises TableError if these parts of a workbook together unpack to too much."""
    if sum(part.file_size for part in parts) > MAX_UNPACKED_SIZE:
        raise too_large(MAX_UNPACKED_SIZE, "it unpacks to")


def elements(stream: IO[bytes], *names: str) -> Iterator[Element]:
    """Yields each element with one of these local names once it is complete, and then frees it.

    Raises TableError if too much stands between two of them, or if the XML defines entities.
    """
    parser: Any = etree.XMLPullParser(
        events=("end",),
        tag=[f"{{*}}{name}" for name in names],
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    tags = size = total = 0
    while chunk := stream.read(_CHUNK_SIZE):
        tags, size = tags + chunk.count(b"<"), size + len(chunk)
        is_too_much = tags > _MOST_TAGS_HELD or size > _MOST_BYTES_HELD or total > _MOST_ELEMENTS
        if is_too_much or b"<!ENTITY" in chunk:
            raise TableError("it is too large or too odd to be read safely; save it as CSV")
        parser.feed(chunk)
        for _, element in parser.read_events():
            tags, size, total = 0, 0, total + 1
            yield element
            element.clear()
            previous = element.getprevious()
            if previous is not None and previous.tag == element.tag:
                element.getparent().remove(previous)
    parser.close()


def attributes_of(element: Element) -> dict[str, str]:
    """Returns an element's attributes by their names without namespaces. The first one counts."""
    return {name.rpartition("}")[2]: value for name, value in reversed(element.items())}

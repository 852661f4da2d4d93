"""Names in a bag: those that clash, and those that other systems mishandle."""

import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import count
from medford.files.portable_names import (
    LONGEST_NAME,
    LONGEST_WINDOWS_PATH,
    WINDOWS_DEVICES,
    caseless,
    windows_length,
    windows_objection,
)
from medford.lazy_patterns import lazy_pattern

if TYPE_CHECKING:
    from medford.syntax.document import Statement  # verifying a bag reads no document

# The rest of what Windows allows is for the bag's own folder, such as C:\Users\me\Downloads\reef\.
_LONGEST_PLACE = LONGEST_WINDOWS_PATH - 39
_UNDECODABLE = lazy_pattern("[\ud800-\udfff]")
_ENCODED_IN_MANIFESTS = lazy_pattern("[%\r\n]")
# Tools that split a manifest into lines, and strip each, lose these.
_LOST_IN_MANIFESTS = lazy_pattern(r"[\x85\u2028\u2029]|\s\Z")
_LEADS_OUT = lazy_pattern(r"^[/\\~]|^[A-Za-z]:|^%\w+%|(?:^|[/\\])\.\.(?:[/\\]|\Z)|\x00")
# These two read many lower-case paths at once, each with a / after it.
_SAFE_CHARACTERS = b"abcdefghijklmnopqrstuvwxyz0123456789_/ .+-"
_DEVICE_AMONG_PATHS = lazy_pattern(rf"/(?:{WINDOWS_DEVICES})[ ./]")


class Claim(NamedTuple):
    """A place in the bag, and what is to fill it; an empty folder has no `content`.

    `origin` says in messages where that comes from, and `statement` is the line that asks for it.
    """

    place: str
    content: Hashable
    origin: str
    statement: "Statement"


def leaves_its_folder(path: str) -> bool:
    """Returns whether some system, or its shell, would read the path as leading elsewhere."""
    return _LEADS_OUT.search(path) is not None


def composed(path: str) -> str:
    """Returns the path with each accent joined to its letter (Unicode's form NFC)."""
    return unicodedata.normalize("NFC", path)


def need_no_check(places: list[str], folders: list[str]) -> bool:
    """Returns True only if `check_names` would find nothing. This is far quicker than that."""
    paths = [path.lower() for path in (*places, *folders)]
    text = "/".join(paths) + "/"
    return (
        text.isascii()
        and not text.encode().translate(None, _SAFE_CHARACTERS)
        and " /" not in text
        and "./" not in text
        and not _DEVICE_AMONG_PATHS.search(text)
        and max(map(len, paths)) <= _LONGEST_PLACE
        and len(set(paths)) == len(paths)
    )


def check_names(claims: Iterable[Claim]) -> Iterator[Diagnostic]:
    """Yields an error for each clash, and a warning for each name that travels badly."""
    files: dict[str, Claim] = {}
    folders: dict[str, Claim] = {}
    for claim in claims:
        if claim.content is None:
            folders.setdefault(claim.place, claim)
        else:
            first = files.setdefault(composed(claim.place), claim)
            if (first.place, first.content) != (claim.place, claim.content):
                yield claim.statement.on_value(_clash(first, claim))
        folder = claim.place.rpartition("/")[0]
        while folder and folder not in folders:
            folders[folder] = claim
            folder = folder.rpartition("/")[0]
    for folder, inner in folders.items():
        if file := files.get(composed(folder)):
            message = f"{folder} would have to be both the file {file.origin} and a folder"
            later = max(file.statement, inner.statement, key=lambda statement: statement.line)
            yield later.on_value(Problem("file-clash", message, "give one another -Destination"))
    places = folders | {claim.place: claim for claim in files.values()}
    for place, claim in places.items():
        if problem := _unportable(place):
            yield claim.statement.on_value(problem)
    yield from _look_alikes(places)
    yield from _too_long(places)


def _clash(first: Claim, second: Claim) -> Problem:
    if first.place != second.place:
        message = f"{first.origin} and {second.origin} differ only in how their accents are stored"
        help = "rename one: macOS and other BagIt tools take the two Unicode forms for one name"
        return Problem("file-clash", message, help)
    message = f"{first.origin} and {second.origin} would both become {second.place}"
    return Problem("file-clash", message, "give one of them another -Destination")


def _unportable(place: str) -> Problem | None:
    """Judges only the last name, so that a folder is named once, and not for each file in it."""
    name = place.rpartition("/")[2]
    if _UNDECODABLE.search(name):
        message = f"the name {place} is not valid UTF-8, so no manifest can list it"
        return Problem("file-name", message, "rename it")
    if _ENCODED_IN_MANIFESTS.search(name):
        message = f"the name {place} has a % or a line break, which the manifest must encode"
        help = "the bag follows RFC 8493, but older tools such as bagit-python misread such names"
        if objection := windows_objection(name):
            help += f"; and {objection}"
    elif objection := windows_objection(name):
        message, help = f"the name {place} cannot be used on Windows", f"rename it: {objection}"
    elif len(name.encode()) > LONGEST_NAME:
        message = f"the name {place} cannot be used on Linux"
        help = f"shorten it: Linux allows at most {LONGEST_NAME} bytes in a name"
    elif _LOST_IN_MANIFESTS.search(name):
        message = f"the name {place} has an invisible space or line break"
        help = "rename it: other BagIt tools misread such names"
    else:
        return None
    return Problem("file-name", message, help, "warning")


def _look_alikes(places: dict[str, Claim]) -> Iterator[Diagnostic]:
    seen: dict[tuple[str, str], str] = {}
    for place, claim in places.items():
        folder, _, name = place.rpartition("/")
        first = seen.setdefault((folder, caseless(name)), place)
        if first != place:
            message = f"{first} and {place} differ only in letter case or Unicode form"
            help = "rename one: on Windows and macOS, one would overwrite the other"
            yield claim.statement.on_value(Problem("file-name", message, help, "warning"))


def _too_long(places: dict[str, Claim]) -> Iterator[Diagnostic]:
    """One warning for each statement, as a deep folder makes every path in it too long."""
    by_statement: dict[Statement, list[str]] = {}
    for place, claim in places.items():
        if place == claim.place and windows_length(place) > _LONGEST_PLACE:
            by_statement.setdefault(claim.statement, []).append(place)
    for statement, long in by_statement.items():
        longest = max(long, key=windows_length)
        message = (
            f"{count(len(long), 'path')} may be too long for Windows; "
            f"{longest} has {windows_length(longest)} characters"
        )
        help = (
            f"shorten the names of the folders: most Windows programs allow {LONGEST_WINDOWS_PATH} "
            "characters, with those of the folder that holds the bag"
        )
        yield statement.on_value(Problem("file-name", message, help, "warning"))

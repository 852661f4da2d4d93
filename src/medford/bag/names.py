"""Names in a bag: those that clash, and those that other systems mishandle."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from medford.diagnostics import Diagnostic, Problem

if TYPE_CHECKING:
    from medford.syntax.document import Statement  # verifying a bag reads no document

_TROUBLE = re.compile(
    r"(?P<undecodable>[\ud800-\udfff])|(?P<encoded>[%\r\n])"
    r"""|(?P<unportable>[<>:"|?*\\\x00-\x1f\x85\u2028\u2029]|[\s.](?=/|\Z))"""
)
_HOMELY = b"abcdefghijklmnopqrstuvwxyz0123456789_/ .+-|"
_LEADS_OUT = re.compile(r"^[/\\~]|^[A-Za-z]:|^%\w+%|(?:^|[/\\])\.\.(?:[/\\]|\Z)|\x00")


class Claim(NamedTuple):
    """A place in the bag, and what is to fill it; an empty folder has no `content`."""

    place: str
    content: Hashable
    origin: str
    statement: "Statement"


def leaves_its_folder(path: str) -> bool:
    """Whether some system, or its shell, would read the path as leading elsewhere."""
    return _LEADS_OUT.search(path) is not None


def composed(path: str) -> str:
    return path if path.isascii() else unicodedata.normalize("NFC", path)


def are_plainly_sound(places: list[str], folders: list[str]) -> bool:
    """A quick look at all the names at once, which spares most bags `check_names`."""
    every = "|".join([*places, *folders, ""]).lower()
    is_awkward = any(ending in every for ending in (" /", "./", " |", ".|"))
    if is_awkward or not every.isascii() or every.encode().translate(None, _HOMELY):
        return False
    names = every.split("|")[:-1]
    return len(set(names)) == len(names) == len(places) + len(folders)


def check_names(claims: Iterable[Claim]) -> Iterator[Diagnostic]:
    by_place: dict[str, Claim] = {}
    folders: dict[str, Claim] = {}
    for claim in claims:
        if claim.content is None:
            folders.setdefault(claim.place, claim)
        else:
            first = by_place.setdefault(composed(claim.place), claim)
            if first is not claim:
                if (first.place, first.content) != (claim.place, claim.content):
                    yield claim.statement.on_value(_clash(first, claim))
                continue
        if _TROUBLE.search(claim.place):
            yield claim.statement.on_value(_awkward(claim.place))
        folder = claim.place.rpartition("/")[0]
        while folder and folder not in folders:
            folders[folder] = claim
            folder = folder.rpartition("/")[0]
    for folder, inner in folders.items():
        if file := by_place.get(composed(folder)):
            message = f"{folder} would have to be both the file {file.origin} and a folder"
            later = max(file.statement, inner.statement, key=lambda statement: statement.line)
            yield later.on_value(Problem("file-clash", message, "give one another -Destination"))
    if len({composed(p).casefold() for p in (*folders, *by_place)}) < len(folders) + len(by_place):
        yield from _look_alikes([*folders.items(), *((c.place, c) for c in by_place.values())])


def _clash(first: Claim, second: Claim) -> Problem:
    if first.place != second.place:
        message = f"{first.origin} and {second.origin} differ only in how their accents are stored"
        help = "rename one: macOS and other BagIt tools take the two Unicode forms for one name"
        return Problem("file-clash", message, help)
    message = f"{first.origin} and {second.origin} would both become {second.place}"
    return Problem("file-clash", message, "give one of them another -Destination")


def _look_alikes(places: list[tuple[str, Claim]]) -> Iterator[Diagnostic]:
    seen: dict[tuple[str, str], str] = {}
    for place, claim in places:
        folder, _, name = place.rpartition("/")
        first = seen.setdefault((folder, composed(name).casefold()), place)
        if first != place:
            message = f"{first} and {place} differ only in letter case or Unicode form"
            help = "rename one: on Windows and macOS, one would overwrite the other"
            yield claim.statement.on_value(Problem("file-name", message, help, "warning"))


def _awkward(place: str) -> Problem:
    kinds = {match.lastgroup for match in _TROUBLE.finditer(place)}
    if "undecodable" in kinds:
        message = f"the name {place} is not valid UTF-8, so no manifest can list it"
        return Problem("file-name", message, "rename the file")
    if "encoded" in kinds:
        message = f"the name {place} has a % or a line break, which the manifest must encode"
        help = "the bag follows RFC 8493, but older tools such as bagit-python misread such names"
    else:
        message = f"the name {place} cannot be used on Windows"
        help = 'rename it without any of < > : " | ? * \\ and with no space or dot at its end'
    return Problem("file-name", message, help, "warning")

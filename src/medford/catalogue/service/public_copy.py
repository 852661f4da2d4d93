"""What the public gets of a dataset: no comments, no private address, and our facts filled in."""

import posixpath
import re
from collections.abc import Callable
from typing import NamedTuple

from medford.bag.plan import BagPlan
from medford.catalogue.service.payload import CarriedFile
from medford.catalogue.service.values import ITEM_LINK
from medford.syntax.document import Block, Document, Statement
from medford.syntax.tags import Layout, Tag
from medford.validation.carried import given
from medford.validation.conditions import CONTACT, PUBLISHED, meets

WITHHELD = "(address-withheld)"
# Wider than a valid address, as a mistyped one is as private.
_ADDRESS = re.compile(r"(?i)(?:mailto:)?(?<![\w.+'-])[\w.+'-]{1,200}(?:@|%40)[\w-]+(?:\.[\w-]+)+")
# git@example.org:lab/tool, reef@2x.png and tool@1.2.0 only look like one.
_NO_ADDRESS = re.compile(r"(?i)^git@|\.(\d+|csv|gif|gz|jpe?g|png|svg|tiff?|tsv|txt|xlsx)$")


class Facts(NamedTuple):
    identifier: str
    number: int
    previous: str
    depositor: str
    publisher: str
    today: str


def fill_in(document: Document, plan: BagPlan, title: str, facts: Facts) -> None:
    """What the depositor has said stands, but for who deposited it and a file's sha512."""
    if not document.find("Dataset"):
        at = sum(block.tag.key in ("version", "medford") for block in document.blocks[:2])
        document.blocks.insert(at, Block(Tag("Dataset"), title))
    whole = document.find("Dataset")[0]
    ours = {"ID": facts.identifier, "Depositor": facts.depositor, "IsVersionOf": facts.previous}
    _drop(whole, whole.find("Depositor"))
    whole.statements[:0] = [Statement(Tag(f"Dataset-{k}"), v) for k, v in ours.items() if v]
    is_dated = any(meets(PUBLISHED, each, each.statements) for each in document.find("Date"))
    wanted = {
        "Version": str(facts.number),
        "Publisher": facts.publisher,
        "Issued": "" if is_dated else facts.today,
        "Modified": facts.today,
        "Submitted": facts.today,
    }
    _supply(whole, wanted)
    carried: dict[Statement, list[CarriedFile]] = {}
    for file in plan.payload.files:
        assert isinstance(file, CarriedFile)
        carried.setdefault(file.statement, []).append(file)
    for block in document.blocks:
        if files := [file for line in block.find("Path") for file in carried.get(line, ())]:
            _supply(block, {"Size": f"{sum(file.size for file in files)} bytes"})
            if len(files) == 1:
                only = files[0].stored
                _drop(block, [e for e in block.find("Checksum") if e.value.startswith("sha512:")])
                _supply(block, {"Format": only.media_type, "Checksum": f"sha512:{only.sha512}"})


def _drop(block: Block, lines: list[Statement]) -> None:
    """With the lines that qualify them."""
    gone = set(lines)
    gone.update(each for line, more in block.qualified() if line in lines for each in more)
    block.statements = [each for each in block.statements if each not in gone]


def _supply(block: Block, values: dict[str, str]) -> None:
    for minor, value in values.items():
        if value and not given(block, minor):
            block.add(minor, value)


def make_public(document: Document, public_name: Callable[[str], str | None]) -> None:
    """`public_name` gives the identifier of a dataset that a link leads to, if it has one."""
    allowed = _contact_addresses(document)
    document.closing_comments = ()
    for block in document.blocks:
        _drop(block, [line for line in block.statements if _is_private(line, allowed)])
        for statement in (block, *block.statements):
            statement.comments_above, statement.comment_beside = (), ""
            link = ITEM_LINK.fullmatch(statement.value)
            statement.value = (link and public_name(link[1])) or statement.value
            if not _is_path(statement):
                statement.value = scrubbed(statement.value, allowed)


def _is_private(line: Statement, allowed: set[str]) -> bool:
    """A line that is there only to give an address. In other lines it is blanked out."""
    if "email" in line.tag.field_key:
        return _bare(line.value) not in allowed
    is_credit = line.tag.field_key == "credit"  # which has details below it
    return not (is_credit or _is_path(line)) and scrubbed(line.value, allowed) == WITHHELD


def _is_path(statement: Statement) -> bool:
    return statement.tag.layout is Layout.PATH


def _contact_addresses(document: Document) -> set[str]:
    found = set()
    for person in document.find("Contributor"):
        if meets(CONTACT, person, person.statements):
            found.update(person.values("Email"))
    for tool in document.find("Software"):
        for credit, details in tool.qualified():
            if credit.tag.field_key == "credit" and meets(CONTACT, credit, details):
                emails = (each.value for each in details if each.tag.field_key == "credit-email")
                found.update([credit.value, *emails])
    return set(map(_bare, found))


def _bare(address: str) -> str:
    return address.lower().removeprefix("mailto:").strip("'")


def scrubbed(text: str, allowed: set[str]) -> str:
    def kept(address: re.Match[str]) -> str:
        is_public = _bare(address[0]) in allowed or _NO_ADDRESS.search(address[0])
        return address[0] if is_public else WITHHELD

    return _ADDRESS.sub(kept, text) if "@" in text or "%40" in text else text


def is_description(path: str) -> bool:
    """An included .mfd holds the comments and addresses that the public copy leaves out."""
    return posixpath.splitext(path)[1].lower() == ".mfd"

"""Writes a Document as MEDFORD text that reads back as the same values."""

import re
from collections.abc import Iterator
from copy import copy

from medford.syntax.document import Block, Document, Flaw, Statement
from medford.syntax.inline import ESCAPABLE, MATH, PLACEHOLDER, WHOLE_VALUE_PLACEHOLDERS
from medford.syntax.tags import Layout, Tag
from medford.syntax.tree import CONFLICT_MARK, INDENT, Kind, scan

_MATH = re.compile(f"({MATH})")
_SPECIAL = re.compile(rf"(?<!\\)(\\*)({ESCAPABLE})")
_LEADS_LINE = re.compile(f"(?m)^{INDENT}")
_MACRO_USE = re.compile(r"`(?:[@{]|\w+(?![\w`]))")
_NEEDS_CARE = re.compile(rf"{ESCAPABLE}|[\r\n]")


def write(document: Document) -> str:
    """Comments are kept. Macros, templates and includes appear filled in."""
    return "".join(f"{line}\n" for line in _lines(document))


def with_version(document: Document) -> Document:
    """The document, or a copy that starts with `@Version 1.0` if it states no version."""
    if document.find("Version") or any(each.find("Version") for each in document.find("MEDFORD")):
        return document
    versioned = copy(document)
    versioned.blocks = [Block(Tag("Version"), "1.0"), *document.blocks]
    return versioned


def _lines(document: Document) -> Iterator[str]:
    above: Block | None = None
    for block in document.blocks:
        is_list = above and above.tag == block.tag and not above.statements and not block.statements
        if above and (block.comments_above or not is_list):
            yield ""
        for statement in (block, *block.statements):
            yield from statement.comments_above
            beside = f"  {statement.comment_beside}" if statement.comment_beside else ""
            yield f"@{statement.tag} {_escaped_value(statement)}{beside}"
        above = block
    if any(document.closing_comments):
        yield "\n" * bool(above) + "\n".join(document.closing_comments).strip()


def _escaped_value(statement: Statement) -> str:
    keep_placeholders = statement.flaw is Flaw.PLACEHOLDER
    text = escaped(statement.value, statement.tag, keep_placeholders=keep_placeholders)
    return text.removeprefix("\\") if statement.reference else text


def escaped(value: str, tag: Tag, *, keep_placeholders: bool = False) -> str:
    """A value as it must be typed after its tag."""
    value, layout = value.strip(), tag.layout
    if not _NEEDS_CARE.search(value):
        return value
    if value in WHOLE_VALUE_PLACEHOLDERS:
        return value if keep_placeholders else f"\\{value}"
    pieces: list[str] = []
    plain: list[str] = []
    for index, piece in enumerate(_MATH.split(value.replace("\r\n", "\n").replace("\r", "\n"))):
        if index % 2 and _survives_as_math(piece, tag):
            # Backslashes directly before the math are doubled, or they would escape it.
            before = _escaped_text("".join(plain), layout, keep_placeholders)
            pieces += before, "\\" * (len(before) - len(before.rstrip("\\"))), piece
            plain = []
        else:
            plain.append(piece)
    pieces.append(_escaped_text("".join(plain), layout, keep_placeholders))
    return "".join(pieces)


def _survives_as_math(math: str, tag: Tag) -> bool:
    """Whether no line inside it would end the statement or look detached."""
    if "\n" not in math:
        return True
    if tag.is_one_line:
        return False
    nodes = list(scan(f"@Math {math}".split("\n")))
    has_gap = any(not line.strip() for line in math.split("\n"))
    return [kind for kind, _, _ in nodes] == [Kind.STATEMENT] and (
        tag.layout is Layout.NOTE or not has_gap
    )


def _escaped_text(text: str, layout: Layout, keep_placeholders: bool) -> str:
    if layout is not Layout.NOTE:
        text = text.replace("\n", " ")
    # No backslash can make a conflict mark text, but an indent does.
    text = CONFLICT_MARK.sub(lambda mark: " " * bool(mark.start()) + mark[0], text)
    line_starts = {lead.end() for lead in _LEADS_LINE.finditer(text)}

    def protected(match: re.Match[str]) -> str:
        sign, at = match[2], match.start(2)
        before, after = text[at - 1 : at] if at else "", text[at + 1 : at + 2]
        if sign == "#":
            is_special = at in line_starts or (before.isspace() and not after.strip())
        elif sign == "@":
            is_special = at in line_starts or before in "'‘’´"
        elif sign == "$":
            is_special = after in ("$", "")
        elif sign == "[":
            is_special = text.startswith(PLACEHOLDER, at) and not keep_placeholders
        else:
            is_special = _MACRO_USE.match(text, at) is not None
        return match[1] * 2 + "\\" * is_special + sign

    return _SPECIAL.sub(protected, text)

"""Writes a Document as MEDFORD text that reads back as the same values."""

import re
from collections.abc import Iterator
from copy import copy

from medford.lazy_patterns import lazy_pattern
from medford.syntax.document import Block, Document, Flaw, Statement
from medford.syntax.inline import ESCAPABLE, MATH, in_paragraphs
from medford.syntax.placeholders import PLACEHOLDER, WHOLE_VALUE_PLACEHOLDERS
from medford.syntax.tags import Layout, Tag
from medford.syntax.tree import CONFLICT_MARK, INDENT, Kind, scan

_MATH = lazy_pattern(f"({MATH})")
_SPECIAL = lazy_pattern(rf"(?<!\\)(\\*)({ESCAPABLE})")
_LINE_INDENT = lazy_pattern(f"(?m)^{INDENT}")
_MACRO_USE = lazy_pattern(r"`(?:[@{]|\w+(?![\w`]))")
_MAY_NEED_ESCAPING = lazy_pattern(rf"{ESCAPABLE}|[\r\n]")


def write(document: Document) -> str:
    """Returns a document's text and comments, with macros, templates and includes filled in."""
    return "\n".join([*_lines(document), ""])


def with_version(document: Document) -> Document:
    """Returns the document, or a copy that starts with `@Version 1.0` if it states no version."""
    if document.find("Version") or any(each.find("Version") for each in document.find("MEDFORD")):
        return document
    versioned = copy(document)
    versioned.blocks = [Block(Tag("Version"), "1.0"), *document.blocks]
    return versioned


def _lines(document: Document) -> Iterator[str]:
    above: Block | None = None
    for block in document.blocks:
        if above and (block.comments_above or not _form_a_list(above, block)):
            yield ""
        for statement in (block, *block.statements):
            if statement.comments_above:
                yield from statement.comments_above
            beside = f"  {statement.comment_beside}" if statement.comment_beside else ""
            yield f"@{statement.tag} {escaped_value(statement)}{beside}"
        above = block
    if any(document.closing_comments):
        if document.blocks:
            yield ""
        yield "\n".join(document.closing_comments).strip()


def _form_a_list(above: Block, below: Block) -> bool:
    """One-line blocks of the same tag, such as keywords, need no blank line between them."""
    return above.tag == below.tag and not above.statements and not below.statements


def escaped_value(statement: Statement) -> str:
    """Returns a statement's value as it is typed. A placeholder or a reference stays one."""
    if not statement.reference and not _MAY_NEED_ESCAPING.search(statement.value):
        return statement.value.strip()
    keep_placeholders = statement.flaw is Flaw.PLACEHOLDER
    text = escaped(statement.value, statement.tag, keep_placeholders=keep_placeholders)
    return text.removeprefix("\\") if statement.reference else text


def escaped(value: str, tag: Tag, *, keep_placeholders: bool = False) -> str:
    """Returns a value as it must be typed after its tag, with the backslashes that it needs.

    With `keep_placeholders`, a `[..]` stays a placeholder and does not become text.
    """
    value, layout = value.strip(), tag.layout
    if not _MAY_NEED_ESCAPING.search(value):
        return value
    if value in WHOLE_VALUE_PLACEHOLDERS:
        return value if keep_placeholders else f"\\{value}"
    pieces: list[str] = []
    plain: list[str] = []
    value = value.replace("\r\n", "\n").replace("\r", "\n")
    for index, piece in enumerate(_MATH.split(value)):
        is_math = index % 2 == 1
        if is_math and _can_stay_math(piece, tag):
            # Backslashes directly before the math are doubled, or they would escape it.
            before = _escaped_text("".join(plain), layout, keep_placeholders)
            backslashes = before[len(before.rstrip("\\")) :]
            pieces += before, backslashes, piece
            plain = []
        else:
            plain.append(piece)
    pieces.append(_escaped_text("".join(plain), layout, keep_placeholders))
    return "".join(pieces)


def _can_stay_math(math: str, tag: Tag) -> bool:
    """Whether no line inside it would end the statement or look detached."""
    if "\n" not in math:
        return True
    if tag.is_one_line:
        return False
    kinds = [kind for kind, _, _ in scan(f"@Math {math}".split("\n"))]
    has_gap = any(not line.strip() for line in math.split("\n"))
    return kinds == [Kind.STATEMENT] and (tag.has_paragraphs or not has_gap)


def _escaped_text(text: str, layout: Layout, keep_placeholders: bool) -> str:
    if layout is Layout.PARAGRAPHS:
        text = in_paragraphs(text)
    elif layout is not Layout.NOTE:
        text = text.replace("\n", " ")
    # No backslash can make a conflict mark text, but an indent does.
    text = CONFLICT_MARK.sub(lambda mark: f" {mark[0]}" if mark.start() else mark[0], text)
    line_starts = {lead.end() for lead in _LINE_INDENT.finditer(text)}

    def with_escape(match: re.Match[str]) -> str:
        backslashes, sign, at = match[1], match[2], match.start(2)
        before = text[at - 1] if at else ""
        after = text[at + 1 : at + 2]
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
        doubled = backslashes * 2
        return f"{doubled}\\{sign}" if is_special else f"{doubled}{sign}"

    return _SPECIAL.sub(with_escape, text)

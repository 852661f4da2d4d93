"""The lossless syntax tree: every line of a file belongs to exactly one node."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import zip_longest

from medford.lazy_patterns import lazy_pattern
from medford.syntax.decoding import encode
from medford.syntax.source import Source
from medford.syntax.tags import is_tag


class Kind(Enum):
    """What a node of the syntax tree is."""

    STATEMENT = "statement"
    MACRO = "macro"
    TEMPLATE = "template"
    TEMPLATE_LINE = "template line"
    CALL = "call"
    INCLUDE = "#include"
    SELECT = "@include"
    COMMENT = "comment"
    BLANK = "blank"
    TEXT = "text"  # continues nothing: a preamble, or stray text
    CONFLICT = "conflict"  # the <<<<<<< of a merge, or a >>>>>>> that was left behind
    OTHER_SIDE = "other side"  # from a conflict's ======= to its >>>>>>>


# The kind, the first line's number, and the lines joined by LF. A plain tuple, because a
# survey has a million of them.
Node = tuple[Kind, int, str]

# Joining files and pasting from the web leave zero-width characters at the start of lines.
INDENT = r"[\s\ufeff\u200b]*"
QUOTED_PATH = r"""["“”„][^"“”„\n]+["“”]|['‘’][^\n]+?['‘’](?!\S)|<[^<>\n]+>"""
HASH_INCLUDE = lazy_pattern(
    rf"""(?i){INDENT}#include\s+(?P<path>["“”„][^"“”„]+\.mfd["“”]|['‘’].+?\.mfd['‘’]|\S+\.mfd>?)"""
    r"(?:\s+(?P<comment>#(?:\s.*)?))?\s*"
)
MACRO_HEAD = re.compile(r"[\ufeff\u200b]*([`'‘’´])@(\w+)(?=\s|\Z)")
CONFLICT_MARK = lazy_pattern(r"(?m)^(?:<{7}|>{7}) \S")

_CONFLICT_DIVIDER = lazy_pattern(r"={7}\s*|\|{7}( .*)?")
_indent = re.compile(INDENT).match
_TAKES_TEXT = frozenset({Kind.STATEMENT, Kind.MACRO, Kind.TEMPLATE, Kind.CALL, Kind.TEXT})


def indent_of(line: str) -> int:
    """Returns how many spaces and zero-width characters a line starts with."""
    found = _indent(line)
    return found.end() if found else 0


def scan(lines: Sequence[str]) -> Iterator[Node]:
    """Groups each line that starts something with the lines that continue it."""
    # Local names are faster to look up than the members of an enum.
    statement, blank, text = Kind.STATEMENT, Kind.BLANK, Kind.TEXT
    kind: Kind | None = None
    start = end = 0  # of the open node; the lines from `end` on are blank
    in_template = in_conflict = False
    numbered = enumerate(lines)
    for index, line in numbered:
        # Most lines are plainly statements: no template (@<, @>) and no @include starts so.
        if line[:1] == "@" and line[1:2] not in "<>" and line[2:3] not in "nN":
            found, in_template = statement, False
        elif not line or (found := _kind_of(line, in_template, in_conflict)) is blank:
            continue
        elif found is text and kind in _TAKES_TEXT:
            end = index + 1
            continue
        elif found is not Kind.COMMENT and found is not text:
            in_template = found in (Kind.TEMPLATE, Kind.TEMPLATE_LINE)
        if kind is not None:
            yield kind, start + 1, lines[start] if end - start == 1 else "\n".join(lines[start:end])
        if end < index:
            yield blank, end + 1, "\n".join(lines[end:index])
        kind, start, end = found, index, index + 1
        if found is statement:
            continue
        if found is Kind.CONFLICT:
            in_conflict = line[0] == "<"
        elif found is Kind.OTHER_SIDE:
            closing = (at + 1 for at, rest in numbered if rest.startswith(">>>>>>>"))
            end, in_conflict = next(closing, len(lines)), False
    if kind is not None:
        yield kind, start + 1, "\n".join(lines[start:end])
    if end < len(lines):
        yield blank, end + 1, "\n".join(lines[end:])


def _kind_of(line: str, in_template: bool, in_conflict: bool) -> Kind:
    if line[0] in "<>" and CONFLICT_MARK.match(line):
        return Kind.CONFLICT
    if in_conflict and _CONFLICT_DIVIDER.fullmatch(line):
        return Kind.OTHER_SIDE
    indent = indent_of(line)
    first = line[indent : indent + 1]
    if not first:
        return Kind.BLANK
    if first == "#":
        return Kind.INCLUDE if HASH_INCLUDE.fullmatch(line) else Kind.COMMENT
    if first == ">" and in_template:
        return Kind.TEMPLATE_LINE
    if first != "@":
        return Kind.MACRO if MACRO_HEAD.match(line) else Kind.TEXT
    word = line[indent:].split(maxsplit=1)[0]
    if word.lower() == "@include":
        return Kind.SELECT
    if re.match(r"@[<>][^\W\d]", word):
        return Kind.TEMPLATE if word[1] == ">" else Kind.CALL
    is_indented = line[:indent].strip("\ufeff\u200b") != ""
    return Kind.TEXT if is_indented and not is_tag(word[1:]) else Kind.STATEMENT


class SyntaxTree:
    """A file as nodes. `bytes(tree)` is the file again, whatever it held."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes = list(scan(source.lines))

    def __bytes__(self) -> bytes:
        lines = [line for _, _, text in self.nodes for line in text.split("\n")]
        ends = self.source.line_ends or ["\n"] * (len(lines) - 1)
        ended = [line + end for line, end in zip_longest(lines, ends, fillvalue="")]
        return encode(ended, self.source.encoding)

"""What a file says, with macros, templates and includes filled in."""

import re
from collections.abc import Iterator, Set
from enum import Enum
from typing import NamedTuple

from medford.diagnostics import Diagnostic, Problem
from medford.syntax.source import Source
from medford.syntax.tags import Tag, fold
from medford.syntax.tree import indent_of

# The source of what a program has added.
_NOWHERE = Source("<document>", "")


class Flaw(Enum):
    """Reading has reported on this value already, so checks should not say it twice."""

    DETACHED = "detached"
    PLACEHOLDER = "placeholder"
    BROKEN = "broken"


class Reference(NamedTuple):
    """A value of the form `@Major{name}` or `@Major name`."""

    block_key: str
    name: str
    braced: bool


class Statement:
    """A tag and its value. `file`, `line` and `column` say where the value starts."""

    # Rare, so they take no room in the million statements of a survey.
    flaw: Flaw | None = None
    reference: Reference | None = None
    comments_above: tuple[str, ...] = ()
    comment_beside = ""
    lines_below_tag = 0
    # Set on what a template call inserted: its position among that call's statements, from 1.
    inserted = 0

    def __init__(
        self, tag: Tag, value: str, source: Source = _NOWHERE, line: int = 0, column: int = 0
    ) -> None:
        self.tag = tag
        self.value = value
        self.source = source
        self.line = line
        self.column = column

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def tag_line(self) -> int:
        return self.line - self.lines_below_tag

    def on_value(self, problem: Problem) -> Diagnostic:
        if not self.line or self.inserted:
            return self.on_tag(problem.without_repairs())
        rest = self.source.lines[self.line - 1][self.column - 1 :].rstrip()
        length = len(self.value)
        if not rest.startswith(self.value):
            # A macro, an escape or wrapping made the value, so there is no one text to replace.
            length, problem = len(rest), problem.without_repairs()
        return self.source.diagnostic(problem, self.line, self.column, length, self.tag)

    def on_tag(self, problem: Problem) -> Diagnostic:
        if not self.line:
            return problem.at(self.file, tag=self.tag)
        if self.inserted:
            return self.source.line_diagnostic(problem.without_repairs(), self.line, self.tag)
        column = indent_of(self.source.lines[self.tag_line - 1]) + 1
        return self.source.diagnostic(problem, self.tag_line, column, len(self.tag) + 1, self.tag)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} @{self.tag} {self.value!r}>"


class Block(Statement):
    """The statement that opens a block; `statements` holds its minors in order."""

    # Folded minors that were meant for this block but could not be read, and are reported.
    lost_minors: Set[str] = frozenset()

    def __init__(
        self, tag: Tag, value: str, source: Source = _NOWHERE, line: int = 0, column: int = 0
    ) -> None:
        super().__init__(tag, value, source, line, column)
        self.statements: list[Statement] = []

    def find(self, minor: str) -> list[Statement]:
        """The statements of one minor, such as "Role" or "Start-Note", in any letter case."""
        key = fold(minor)
        return [statement for statement in self.statements if statement.tag.field_key == key]

    def values(self, minor: str) -> list[str]:
        return [statement.value for statement in self.find(minor)]

    def qualified(self) -> list[tuple[Statement, list[Statement]]]:
        """Each minor, with the three-part statements that qualify it."""
        groups: list[tuple[Statement, list[Statement]]] = []
        latest: dict[str, list[Statement]] = {}
        for statement in self.statements:
            if statement.tag.needs_owner:
                latest[statement.tag.minor_key].append(statement)
            else:
                latest[statement.tag.minor_key] = []
                groups.append((statement, latest[statement.tag.minor_key]))
        return groups

    def add(self, minor: str, value: str) -> Statement:
        """Appends a minor. Raises ValueError for what MEDFORD cannot say."""
        tag = Tag(f"{self.tag.block}-{minor}")
        if tag.opens_block:
            raise ValueError(f"@{tag} opens a block of its own: add it to the document")
        owners = (statement.tag.minor_key for statement in reversed(self.statements))
        if tag.needs_owner and tag.minor_key not in owners:
            raise ValueError(f"@{tag} needs an earlier @{tag.block}-{tag.minor}")
        self.statements.append(Statement(tag, _writable(value)))
        return self.statements[-1]


class Document:
    """Blocks in order, and the diagnostics that reading gave. `Document()` is an empty one."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.diagnostics: list[Diagnostic] = []
        self.source = _NOWHERE
        self.included: list[Source] = []
        # Blocks of included files that were read but did not come in.
        self.left_behind: list[Block] = []
        self.closing_comments: tuple[str, ...] = ()

    def find(self, tag: str) -> list[Block]:
        """Blocks by tag, in any letter case. "Data" also finds `@Data_Ref` and its kin."""
        key = fold(tag)
        return [block for block in self.blocks if key in selector_keys(block.tag)]

    def add(self, tag: str, value: str) -> Block:
        """Appends a block. Raises ValueError for what MEDFORD cannot say."""
        parsed = Tag(tag)
        if not parsed.opens_block:
            raise ValueError(f"@{tag} is a minor: add it to a block")
        self.blocks.append(Block(parsed, _writable(value)))
        return self.blocks[-1]

    def __iter__(self) -> Iterator[Block]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        return f"<Document {self.source.name!r}, {len(self.blocks)} blocks>"


def selector_keys(tag: Tag) -> set[str]:
    """The folded tags by which a block can be asked for."""
    return {tag.key, tag.block_key, tag.major_key}


def _writable(value: str) -> str:
    if not value.strip():
        raise ValueError("a value cannot be empty")
    if re.search("[\x00\ud800-\udfff]", value):
        raise ValueError("a value cannot hold a zero byte or half of a surrogate pair")
    return value

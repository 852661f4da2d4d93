"""What a file says, with macros, templates and includes filled in."""

import re
from collections.abc import Iterator, Set
from enum import Enum
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, SupportsFloat, TypeAlias

from medford.diagnostics import Diagnostic, Problem, Report
from medford.diagnostics.wording import count
from medford.lazy_patterns import lazy_pattern
from medford.syntax.placeholders import EXAMPLE_HINT, PLACEHOLDER
from medford.syntax.source import Source
from medford.syntax.tags import Tag, fold, is_tag
from medford.syntax.tree import indent_of

if TYPE_CHECKING:
    from datetime import date, time
    from pathlib import PurePath

# What a program may give as a value. It is kept as text.
AnyValue: TypeAlias = "str | SupportsFloat | date | time | PurePath"

_REFERENCE = lazy_pattern(r"(?s)@(?P<tag>[^\s{]+)(?:\s*\{(?P<braced>.*)\}|\s+(?P<bare>\S.*))")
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


def parse_reference(value: str) -> Reference | None:
    """Returns the block that a value names, or None if it has not the form of a reference."""
    match = _REFERENCE.fullmatch(value)
    if match is None or not is_tag(match["tag"]) or not Tag(match["tag"]).opens_block:
        return None
    name = match["bare"] or match["braced"]
    return Reference(fold(match["tag"]), " ".join(name.split()), match["bare"] is None)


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
    # What reading reported about the value. The document lists them while this still holds them.
    value_diagnostics: tuple[Diagnostic, ...] = ()
    # The value is no longer the text that stands in the source.
    is_edited = False

    def __init__(
        self, tag: Tag, value: str, source: Source = _NOWHERE, line: int = 0, column: int = 0
    ) -> None:
        self.tag = tag
        self._value = value
        self.source = source
        self.line = line
        self.column = column

    def _edit(self, value: AnyValue) -> None:
        """Forgets what reading found in the old value, but for a placeholder that is left."""
        if isinstance(value, str) and value == self._value:
            return
        text = self._value = _as_text(value)
        self.is_edited = True
        self.reference = None if self.tag.opens_block else parse_reference(text)
        if self.flaw is Flaw.PLACEHOLDER and PLACEHOLDER in text:
            blanks = [each for each in self.value_diagnostics if each.code == "placeholder"]
            self.value_diagnostics = tuple(blanks[-text.count(PLACEHOLDER) :])
            return
        self.flaw, self.value_diagnostics = None, ()
        if self.comment_beside.startswith(EXAMPLE_HINT):
            self.comment_beside = ""

    if TYPE_CHECKING:

        @property
        def value(self) -> str:
            """The value as text. Assigning to it raises as `Document.add` does."""

        @value.setter
        def value(self, value: AnyValue) -> None: ...
    else:
        # Checks read millions of values, and attrgetter spares each a call in Python.
        value = property(attrgetter("_value"), _edit, doc="The value as text; it can be assigned.")

    @property
    def file(self) -> str:
        """The name of the file in which the statement was written."""
        return self.source.name

    @property
    def tag_line(self) -> int:
        """The line of the tag, which is above that of the value if the value was wrapped."""
        return self.line - self.lines_below_tag

    def on_value(self, problem: Problem) -> Diagnostic:
        """Returns the problem as a diagnostic that marks the value."""
        if not self.line or self.inserted:
            return self.on_tag(problem.without_repairs())
        rest = self.source.lines[self.line - 1][self.column - 1 :].rstrip()
        length = len(self.value)
        if self.is_edited or not rest.startswith(self.value):
            # A macro, an escape, wrapping or an edit made the value, so no one text is wrong.
            length, problem = len(rest), problem.without_repairs()
        return self.source.diagnostic(problem, self.line, self.column, length, self.tag)

    def on_tag(self, problem: Problem) -> Diagnostic:
        """Returns the problem as a diagnostic that marks the tag."""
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
        """The values of one minor, in order."""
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

    def add(self, minor: str, value: AnyValue) -> Statement:
        """Appends a minor and returns it. Raises as `Document.add` does."""
        tag = Tag(f"{self.tag.block}-{minor}")
        if tag.opens_block:
            raise ValueError(f"@{tag} opens a block of its own: add it to the document")
        owners = (statement.tag.minor_key for statement in reversed(self.statements))
        if tag.needs_owner and tag.minor_key not in owners:
            raise ValueError(f"@{tag} needs an earlier @{tag.block}-{tag.minor}")
        self.statements.append(Statement(tag, _as_text(value)))
        return self.statements[-1]

    def _repr_html_(self) -> str:
        return _html_of([self], f"@{self.tag} {self.value}")


class Document:
    """Blocks in order, and the diagnostics that reading gave. `Document()` is an empty one."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._diagnostics: list[Diagnostic] = []
        # Those among them that were about the values of its statements.
        self._value_diagnostics: Set[Diagnostic] = frozenset()
        self.source = _NOWHERE
        self.included: list[Source] = []
        # Blocks of included files that were read but did not come in.
        self.left_behind: list[Block] = []
        self.closing_comments: tuple[str, ...] = ()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """What reading reported, but for values that have since been edited or removed."""
        found = self._diagnostics
        if self._value_diagnostics:
            settled = self._value_diagnostics - self._diagnostics_of_values()
            if settled:
                found = [each for each in found if each not in settled]
        if self.blocks and any(each.code == "no-statements" for each in found):
            found = [each for each in found if each.code != "no-statements"]
        return found

    @diagnostics.setter
    def diagnostics(self, found: list[Diagnostic]) -> None:
        self._diagnostics = found
        self._value_diagnostics = self._diagnostics_of_values() if found else frozenset()

    def _diagnostics_of_values(self) -> set[Diagnostic]:
        found: set[Diagnostic] = set()
        uses_unfilled_macro = False
        placeholder = Flaw.PLACEHOLDER  # looking it up for each statement would double the time
        for block in self.blocks:
            for statement in (block, *block.statements):
                own = statement.value_diagnostics
                if own:
                    found.update(own)
                if statement.flaw is placeholder and all(d.code != "placeholder" for d in own):
                    uses_unfilled_macro = True
        if uses_unfilled_macro:
            # A placeholder in a macro is reported at the definition, and stands for every use.
            blanks = (each for each in self._diagnostics if each.code == "placeholder")
            found.update(each for each in blanks if each.tag is None)
        return found

    def find(self, tag: str) -> list[Block]:
        """Blocks by tag, in any letter case. "Data" also finds `@Data_Ref` and its kin."""
        key = fold(tag)
        return [block for block in self.blocks if key in selector_keys(block.tag)]

    def rows(self, tag: str) -> list[dict[str, str | list[str] | None]]:
        """Returns a dict for each block that `find` gives, as for a table.

        All have the same keys: "value", and each minor that any of the blocks has. A minor that
        a block lacks is None there, and one that it repeats is a list.
        """
        blocks = self.find(tag)
        headings: dict[str, str] = {}
        for block in blocks:
            for each in block.statements:
                heading = "Value" if each.tag.field == "value" else each.tag.field
                headings.setdefault(each.tag.field_key, heading)
        return [_row_of(block, headings) for block in blocks]

    def add(self, tag: str, value: AnyValue) -> Block:
        """Appends a block and returns it. The value may be text, a number, a date or a time.

        Raises ValueError for a malformed tag and for an empty or missing value, such as None or
        NaN, and TypeError for a value of another type.
        """
        parsed = Tag(tag)
        if not parsed.opens_block:
            raise ValueError(f"@{tag} is a minor tag: add it to a block")
        self.blocks.append(Block(parsed, _as_text(value)))
        return self.blocks[-1]

    def __iter__(self) -> Iterator[Block]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        return f"<Document {self.source.name!r}, {len(self.blocks)} blocks>"

    def _repr_html_(self) -> str:
        title = f"{self.source.name}: {count(len(self.blocks), 'block')}"
        if found := self.diagnostics:
            return _html_of(self.blocks, title) + Report(found)._html("Reading it gave")
        return _html_of(self.blocks, title)


def selector_keys(tag: Tag) -> set[str]:
    """The folded tags by which a block can be asked for."""
    return {tag.key, tag.block_key, tag.major_key}


def _row_of(block: Block, headings: dict[str, str]) -> dict[str, str | list[str] | None]:
    values: dict[str, list[str]] = {}
    for statement in block.statements:
        values.setdefault(headings[statement.tag.field_key], []).append(statement.value)
    row: dict[str, str | list[str] | None] = {"value": block.value}
    row |= dict.fromkeys(headings.values())
    for heading, own in values.items():
        row[heading] = own[0] if len(own) == 1 else own
    return row


def _html_of(blocks: list[Block], title: str) -> str:
    from medford.diagnostics.notebook import html_table

    def rows() -> Iterator[tuple[str, str, str]]:
        for block in blocks:
            yield f"@{block.tag}", "", block.value
            for statement in block.statements:
                yield "", statement.tag.field, statement.value

    total = sum(1 + len(block.statements) for block in blocks)
    return html_table(title, ["Block", "Minor", "Value"], rows(), total, "statement")


def _as_text(value: object) -> str:
    """Raises ValueError or TypeError for what a file could not hold."""
    if not isinstance(value, str):
        from medford.syntax.python_values import text_of

        value = text_of(value)
    if not value.strip():
        raise ValueError("a value cannot be empty")
    if re.search("[\x00\ud800-\udfff]", value):
        raise ValueError("a value cannot hold a zero byte or half of a surrogate pair")
    return str.__str__(value)  # a plain str, even for a subclass such as NumPy's

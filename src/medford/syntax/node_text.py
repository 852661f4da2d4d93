"""The text of one node, and the way from an offset in it to a place in the file."""

import re
from bisect import bisect_right

from medford.diagnostics import Diagnostic, Problem
from medford.lazy_patterns import lazy_pattern
from medford.syntax.inline import without_comments
from medford.syntax.source import Source

_BLANK_LINE_THEN_TEXT = lazy_pattern(r"\n[^\S\n]*\n\s*(?=\S)")
_TEXT_LINE = lazy_pattern(r"\S.*")
# The paper prints the directive with a mark before it.
_QUOTED_INCLUDE = lazy_pattern(r"""(?im)\n[ \t]*([`'‘’´]#include[ \t].*\.mfd["”]?)[ \t]*(#.*)?$""")
_TAG_WITH_COLON = lazy_pattern(r"\n[^\S\n]+(@[^\W\d][\w-]*:)")


class NodeText:
    """The text of one node of the syntax tree, which collects the diagnostics about it.

    `inserted` is set on text that a template call put there, which is reported at the call.
    """

    def __init__(self, source: Source, line: int, text: str, inserted: int = 0) -> None:
        self.source = source
        self.line = line
        self.text = text
        self.inserted = inserted
        self.tag: str | None = None
        self.diagnostics: list[Diagnostic] = []
        self._line_starts: list[int] | None = None

    def place(self, offset: int) -> tuple[int, int]:
        """Returns the line and column in the file, counted from 1, of an offset in the text."""
        if self.inserted:
            return self.line, 1
        if self._line_starts is None:
            self._line_starts = [0, *(end.end() for end in re.finditer("\n", self.text))]
        index = bisect_right(self._line_starts, offset) - 1
        return self.line + index, offset - self._line_starts[index] + 1

    def report(self, problem: Problem, offset: int, length: int) -> None:
        """Adds a diagnostic that marks `length` characters from an offset in the text."""
        if self.inserted:
            found = self.source.line_diagnostic(problem.without_repairs(), self.line, self.tag)
        else:
            found = self.source.diagnostic(problem, *self.place(offset), length, self.tag)
        self.diagnostics.append(found)

    def take_comments(self) -> list[str]:
        """Blanks the comments out of the text, and returns them. Inserted text has none left."""
        if self.inserted:
            return []
        self.text, comments = without_comments(self.text, self.report)
        return comments

    def value_after(self, head: int) -> str:
        """The text with its first `head` characters blanked, so that offsets hold."""
        return " " * head + self.text[head:]

    def check_continuations(
        self, head: int, owner: str, *, paragraphs: bool, one_line: bool
    ) -> bool:
        """Warns of lines that were probably not meant to go on, and says if there were any."""
        if "\n" not in self.text:
            return False
        for tag in _TAG_WITH_COLON.finditer(self.text):
            message = f"this line was read as more text of {owner}, because of its colon"
            help = f"if it is a tag, write {tag[1][:-1]}; if it is text, write \\{tag[1]}"
            self.report(
                Problem("indented-tag", message, help, "warning"), tag.start(1), len(tag[1])
            )
        includes = {line.start(1): line for line in _QUOTED_INCLUDE.finditer(self.text)}
        for start, include in includes.items():
            message = f"this line was read as more text of {owner}, so it includes nothing"
            help = f"delete the {include[1][0]} before #include"
            self.report(Problem("ambiguous-hash", message, help, "warning"), start, len(include[1]))
        starts = []
        if not paragraphs:
            starts = [gap.end() for gap in _BLANK_LINE_THEN_TEXT.finditer(self.text)]
        if one_line and not starts:
            line_starts = [line.start() for line in _TEXT_LINE.finditer(self.text, head)]
            starts = line_starts[1:2]
        problem = Problem(
            "detached-text",
            f"this text became part of the {owner} on line {self.line}",
            "if it is a remark, start it with # or make it a -Note; if it belongs, move it up",
            "warning",
        )
        for start in starts:
            if start not in includes and (line := _TEXT_LINE.match(self.text, start)):
                self.report(problem, start, len(line[0].rstrip()))
        return bool(starts)

"""Comments, and text that belongs to no statement."""

import re

from medford.diagnostics import Problem
from medford.syntax.passage import Passage
from medford.syntax.tree import INDENT, indent_of

_NUMBERED = re.compile(rf"{INDENT}#\d")
_ALMOST_INCLUDE = re.compile(rf"""(?i){INDENT}#include\b.*\.mfd["'”’>]?\s*""")
_INDENTED_MACRO = re.compile(r"\s+`@\w")
_UNINDENT = "to define a macro, delete the spaces at the start of the line"


def check_comment(passage: Passage, below_value: bool) -> None:
    if below_value and _NUMBERED.match(passage.text):
        message = "this line was read as a comment, although its # may be a number sign"
        help = r"to continue the value above, start the line with \#; for a comment, add a space"
    elif _ALMOST_INCLUDE.fullmatch(passage.text):
        message = "this line was read as a comment, so it includes nothing"
        help = 'name one file, in quotes if it has spaces: #include "my lab.mfd"'
    else:
        return
    _mark_first_line(passage, Problem("ambiguous-hash", message, help, "warning"))


def report_stray(passage: Passage) -> None:
    help = "start it with a tag or with #, or move it up to the value that it continues"
    if _INDENTED_MACRO.match(passage.text):
        help = _UNINDENT
    message = "this text belongs to no statement: a comment, include or template ends a value"
    _mark_first_line(passage, Problem("stray-text", message, help))


def report_conflict(passage: Passage) -> None:
    message = "two people changed this in different ways, and that has not been settled"
    help = "keep the lines that are right; delete the others, and <<<<<<<, ======= and >>>>>>>"
    _mark_first_line(passage, Problem("merge-conflict", message, help))


def keep_preamble(passage: Passage, *, report: bool) -> list[str]:
    """Returns the text as comments, which is how a rewritten file keeps it."""
    if report:
        help = "start each of these lines with # to make them comments"
        first = passage.text.partition("\n")[0].rstrip()
        fix: str | None = f"# {first[indent_of(first) :]}"
        if _INDENTED_MACRO.match(passage.text):
            help, fix = _UNINDENT, None
        message = "the text above the first tag is not part of the metadata"
        _mark_first_line(passage, Problem("preamble", message, help, "warning", fix=fix))
    return [f"# {line}".rstrip() for line in passage.text.split("\n")]


def _mark_first_line(passage: Passage, problem: Problem) -> None:
    first = passage.text.partition("\n")[0].rstrip()
    passage.complain(problem, indent_of(first), len(first) - indent_of(first))

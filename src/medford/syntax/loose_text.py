"""Comments, and text that belongs to no statement."""

from medford.diagnostics import Problem
from medford.lazy_patterns import lazy_pattern
from medford.syntax.node_text import NodeText
from medford.syntax.tree import INDENT, indent_of

_NUMBERED = lazy_pattern(rf"{INDENT}#\d")
_ALMOST_INCLUDE = lazy_pattern(rf"""(?i){INDENT}#include\b.*\.mfd["'”’>]?\s*""")
_INDENTED_MACRO = lazy_pattern(r"\s+`@\w")
_UNINDENT = "to define a macro, delete the spaces at the start of the line"


def check_comment(node: NodeText, below_value: bool) -> None:
    """Warns of a comment that was probably meant as part of a value, or as an include."""
    if below_value and _NUMBERED.match(node.text):
        message = "this line was read as a comment, although its # may be a number sign"
        help = r"to continue the value above, start the line with \#; for a comment, add a space"
    elif _ALMOST_INCLUDE.fullmatch(node.text):
        message = "this line was read as a comment, so it includes nothing"
        help = 'name one file, in quotes if it has spaces: #include "my lab.mfd"'
    else:
        return
    _mark_first_line(node, Problem("ambiguous-hash", message, help, "warning"))


def report_stray(node: NodeText) -> None:
    """Reports text that continues no statement."""
    help = "start it with a tag or with #, or move it up to the value that it continues"
    if _INDENTED_MACRO.match(node.text):
        help = _UNINDENT
    message = (
        "this text belongs to no tag, because a value cannot continue below a comment, an "
        "include or a template"
    )
    _mark_first_line(node, Problem("stray-text", message, help))


def report_conflict(node: NodeText) -> None:
    """Reports a merge conflict that has not been settled."""
    message = "two people changed this in different ways, and that has not been settled"
    help = "keep the lines that are right; delete the others, and <<<<<<<, ======= and >>>>>>>"
    _mark_first_line(node, Problem("merge-conflict", message, help))


def keep_preamble(node: NodeText, *, warn: bool) -> list[str]:
    """Returns the text above the first tag as comments, which is how a rewritten file keeps it."""
    if warn:
        help = "start each of these lines with # to make them comments"
        first = node.text.partition("\n")[0].rstrip()
        fix: str | None = f"# {first[indent_of(first) :]}"
        if _INDENTED_MACRO.match(node.text):
            help, fix = _UNINDENT, None
        message = "the text above the first tag is not part of the metadata"
        _mark_first_line(node, Problem("preamble", message, help, "warning", fix=fix))
    return [f"# {line}".rstrip() for line in node.text.split("\n")]


def _mark_first_line(node: NodeText, problem: Problem) -> None:
    first = node.text.partition("\n")[0].rstrip()
    node.report(problem, indent_of(first), len(first) - indent_of(first))

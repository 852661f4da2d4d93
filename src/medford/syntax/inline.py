"""What is special inside a value: escapes, math, comments, placeholders and macros."""

import re
from collections.abc import Callable
from typing import NamedTuple

from medford.diagnostics import Problem
from medford.lazy_patterns import lazy_pattern
from medford.syntax.document import Flaw
from medford.syntax.limits import check_value_size
from medford.syntax.placeholders import PLACEHOLDER, WHOLE_VALUE_PLACEHOLDERS
from medford.syntax.tags import Layout

ESCAPABLE = r"[#@`$\[]"
# The look-behind keeps a long run of backslashes from being tried at each of its positions.
ESCAPE = rf"(?<!\\)(?:(?:\\\\)*\\{ESCAPABLE}|(?:\\\\)+(?={ESCAPABLE}))"
MATH = r"\$\$(?s:.*?)\$\$"
# Matched first by every pattern that must leave escapes and math alone.
PROTECTED = rf"{ESCAPE}|{MATH}|\$\$(?s:.*)"

# Single-spaced words with nothing to interpret, bounded to stay far below the limit on values.
is_plain = re.compile(r"[^\s\\#`$\[@]{1,500}+(?: [^\s\\#`$\[@]{1,500}+){0,400}").fullmatch

HASHES = lazy_pattern(
    rf"{PROTECTED}|(?<=\s)#(?:(?P<number_sign>(?=[^\S\n]+(?:\d|(?i:of)\b)))|(?P<comment>(?!\S).*))"
)
_BRACES = lazy_pattern(rf"{PROTECTED}|[{{}}]")
TOKENS = lazy_pattern(
    rf"(?=[\\$`\['‘’])(?:(?P<escape>{ESCAPE})|(?P<math>{MATH})|(?P<open_math>\$\$(?s:.*))"
    r"|(?P<macro>`@(?:\{\s*\w+\s*\}|\w+|\{\s*\w*))|(?P<optional_macro>`\{\s*\w+\s*\}|`\w+(?![\w`]))"
    r"|(?P<placeholder>\[\.\.\])|(?P<quoted_macro>['‘’]@\{?\w+\}?))"
)
_SPACES = lazy_pattern(r"\s+")

_NUMBER_SIGN = Problem(
    "ambiguous-hash",
    'this # was kept as text, because it seems to mean "number"',
    r"write \# to say so, or move it to a line of its own if it starts a comment",
    "warning",
)
_UNCLOSED_MATH = Problem(
    "unclosed-math",
    "this $$ starts math that is never closed",
    r"end the math with another $$, or write \$$ for two dollar signs",
)
_UNFILLED = Problem(
    "placeholder",
    "this placeholder has not been filled in",
    "replace it with the real value, or delete the line; --template allows placeholders",
)

# Takes a problem, its offset in the text, and the length to mark.
Reporter = Callable[[Problem, int, int], None]


class Value(NamedTuple):
    """A value with its escapes and macros resolved. `flaw` is set if a mistake was reported."""

    text: str
    flaw: Flaw | None = None
    # An escaped @ starts no reference.
    starts_escaped: bool = False


# Takes the use as typed, its name, its offset and its kind of token; None leaves it as text.
Lookup = Callable[[str, str, int, str], Value | None]


def without_comments(text: str, report: Reporter) -> tuple[str, list[str]]:
    """Returns the text with each comment turned into spaces, and the comments themselves.

    Offsets into the text stay valid. A # that seems to mean "number" is kept, and reported.
    """
    comments: list[str] = []

    def blanked(token: re.Match[str]) -> str:
        if token.lastgroup == "comment":
            comments.append(token[0].rstrip())
            return " " * len(token[0])
        if token.lastgroup == "number_sign":
            report(_NUMBER_SIGN, token.start(), 1)
        return token[0]

    return (HASHES.sub(blanked, text) if "#" in text else text), comments


def blank_comments(text: str) -> tuple[str, list[str]]:
    """Does what `without_comments` does, for a caller that reports no diagnostics."""
    return without_comments(text, lambda problem, offset, length: None)


def closing_brace(text: str, opening: int) -> int | None:
    """Returns the offset of the brace that closes the one at `opening`, or None if none does."""
    depth = 0
    for token in _BRACES.finditer(text, opening):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0:
            return token.start()
    return None


def expand(text: str, layout: Layout, lookup: Lookup, report: Reporter) -> Value:
    """Resolves the escapes, macros and white space of a value whose comments are gone.

    Mistakes go to `report`. Raises LimitExceededError if the value grows too large.
    """
    start = len(text) - len(text.lstrip())
    if text.strip() in WHOLE_VALUE_PLACEHOLDERS:
        report(_UNFILLED, start, len(text.strip()))
        return Value(text.strip(), Flaw.PLACEHOLDER)

    pieces: list[str] = []  # plain text, then text whose spacing is kept, in turn
    plain: list[str] = []
    flaws: set[Flaw | None] = set()
    starts_escaped = text.startswith("\\", start)
    position, size = start, 0
    for token in TOKENS.finditer(text, start):
        kind, typed, offset = token.lastgroup or "", token[0], token.start()
        plain.append(text[position:offset])
        position, verbatim = token.end(), ""
        if kind == "escape":
            backslashes = typed.count("\\")
            plain.append("\\" * (backslashes // 2) + typed[backslashes:])
        elif kind == "math":
            verbatim = typed
        elif kind == "open_math":
            report(_UNCLOSED_MATH, offset, len("$$"))
            flaws.add(Flaw.BROKEN)
            plain.append(typed)
        elif kind == "placeholder":
            report(_UNFILLED, offset, len(PLACEHOLDER))
            flaws.add(Flaw.PLACEHOLDER)
            plain.append(typed)
        elif macro := lookup(typed, typed[1:].strip("@{}").strip(), offset, kind):
            verbatim = macro.text
            flaws.add(macro.flaw)
            if offset == start and macro.starts_escaped:
                starts_escaped = True
        else:
            plain.append(typed)
        if verbatim:
            size += len(verbatim)
            check_value_size(size)
            pieces += "".join(plain), verbatim
            plain = []
    pieces.append("".join(plain) + text[position:])

    pieces[0] = pieces[0].lstrip()
    pieces[-1] = pieces[-1].rstrip()
    pieces[::2] = [_spaced(piece, layout) if piece else "" for piece in pieces[::2]]
    flaw = next((each for each in (Flaw.BROKEN, Flaw.PLACEHOLDER) if each in flaws), None)
    return Value("".join(pieces), flaw, starts_escaped)


def in_paragraphs(text: str) -> str:
    """Returns text with one blank line between its paragraphs, and single spaces within them."""
    return _SPACES.sub(lambda gap: "\n\n" if gap[0].count("\n") > 1 else " ", text)


def _spaced(text: str, layout: Layout) -> str:
    if layout is Layout.FLOWING:
        return _SPACES.sub(" ", text)
    if layout is Layout.PARAGRAPHS:
        return in_paragraphs(text)
    if "\n" not in text:
        return text
    *lines, last = text.split("\n")
    if layout is Layout.NOTE:
        return "\n".join([*(line.rstrip() for line in lines), last])
    inner = filter(None, (line.strip() for line in lines[1:]))
    return " ".join([lines[0].rstrip(), *inner, last.lstrip()])

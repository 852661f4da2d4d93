"""Defines macros and fills them in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.suggestions import Names, only_spelling
from medford.diagnostics.wording import listed, shortened
from medford.lazy_patterns import lazy_pattern
from medford.syntax.document import Flaw
from medford.syntax.inline import Value, closing_brace, expand, is_plain
from medford.syntax.limits import Budget, check_value_size, text_size
from medford.syntax.node_text import NodeText
from medford.syntax.source import Source
from medford.syntax.tags import Layout
from medford.syntax.tree import INDENT

_LOOKS_LIKE_DEFINITION = lazy_pattern(rf"({INDENT})`@(\w+)\s+\S")
_USE = lazy_pattern(r"`@(\w+|\{\w+\})")
_MOST_REMEMBERED = 1_000


class _Macro(NamedTuple):
    source: Source
    line: int
    # The body's white space follows the value that it is used in.
    bodies: dict[Layout, Value]
    size: int
    # Its use can cause no diagnostic, and makes no reference.
    is_simple: bool


class Macros:
    """The macros that have been defined so far, in a file and those that it `#include`s."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._defined: dict[str, _Macro] = {}
        self._unused_below_value: dict[str, None] = {}
        self._definitions_in: dict[Source, dict[str, tuple[int, bool]]] = {}
        self._names = Names(())
        self._names_known = 0
        # A survey uses a macro in the same words on many lines. Each result has its charge.
        self._expanded: dict[tuple[str, Layout], tuple[str, int]] = {}

    def __contains__(self, name: object) -> bool:
        return name in self._defined

    def define(self, node: NodeText, head: re.Match[str], below_value: bool) -> None:
        """Adds the macro that a node defines, and reports its mistakes on that node.

        `head` is the match of MACRO_HEAD. `below_value` says that a value stands directly above.
        """
        quote, name = head[1], head[2]
        mistake = self._mistake(quote, name, node, head.end())
        if mistake:
            node.report(mistake, head.start(1), len(name) + 2)
        if name in self._defined:
            return
        node.check_continuations(head.end(), f"macro `@{name}", paragraphs=False, one_line=False)
        body = _without_braces(node.value_after(head.end()))
        bodies: dict[Layout, Value] = {}
        for layout in Layout:
            # The body's mistakes are the same in each layout: keep them once.
            reported = node if not bodies else NodeText(node.source, node.line, body)
            value = self.expand(reported, body, layout, charge=not bodies)
            bodies[layout] = next((same for same in bodies.values() if same == value), value)
        if mistake and not bodies[Layout.NOTE].text:
            bodies = dict.fromkeys(Layout, Value("", Flaw.BROKEN))
        size = max(text_size(value.text) for value in bodies.values())
        text, flaw, _ = bodies[Layout.FLOWING]
        is_simple = 0 < size < 10_000 and not flaw and not text.startswith("@")
        self._defined[name] = _Macro(node.source, node.line, bodies, size, is_simple)
        if below_value and not mistake:
            self._unused_below_value[name] = None

    def _mistake(self, quote: str, name: str, node: NodeText, head: int) -> Problem | None:
        as_use = f"to use a macro at the start of a line, write `@{{{name}}}"
        if quote != "`":
            return Problem(
                "macro-quote",
                f"a macro starts with a backtick (`), not with a quote ({quote})",
                f"write `@{name}; the backtick is on the key to the left of 1 on most keyboards",
                fix=None if name in self._defined else f"`@{name}",
            )
        if first := self._defined.get(name):
            where = "" if first.source is node.source else f" of {first.source.name}"
            message = f"the macro `@{name} is already defined on line {first.line}{where}"
            return Problem("duplicate-macro", message, f"give this one another name; {as_use}")
        if not node.text[head:].strip():
            help = f"write its text after the name; {as_use}"
            return Problem("empty-value", f"the macro `@{name} has no text", help)
        return None

    def expand_simple(self, text: str, layout: Layout) -> str | None:
        """Returns plain words with their macros filled in, or None if `expand` is needed.

        This is a fast path for values that can cause no diagnostic.
        """
        expanded = self._expanded.get((text, layout)) or self._expand_simple(text, layout)
        if expanded is None:
            return None
        if len(self._expanded) < _MOST_REMEMBERED:
            self._expanded[text, layout] = expanded
        value, size = expanded
        self._budget.spend(size)
        return value

    def _expand_simple(self, text: str, layout: Layout) -> tuple[str, int] | None:
        parts = _USE.split(text)
        # Text and names alternate, so these are the lengths for one to three uses.
        if len(parts) not in (3, 5, 7) or not is_plain("x".join(parts[::2])):
            return None
        size = 0
        for index in range(1, len(parts), 2):
            name = parts[index].strip("{}")
            macro = self._defined.get(name)
            if macro is None or not macro.is_simple or name in self._unused_below_value:
                return None
            parts[index] = macro.bodies[layout].text
            size += macro.size
        return "".join(parts), size

    def expand(self, node: NodeText, text: str, layout: Layout, *, charge: bool = True) -> Value:
        """Returns the value of `text`, and reports its mistakes on `node`.

        With `charge`, the macros' text counts against the budget. Raises LimitExceededError.
        """

        def lookup(typed: str, name: str, offset: int, kind: str) -> Value | None:
            macro = self._defined.get(name)
            if kind == "macro" and (macro is None or ("{" in typed and "}" not in typed)):
                node.report(self._undefined(typed, name, node), offset, len(typed))
                return Value(typed, Flaw.BROKEN)
            if macro is None:
                return None
            if kind == "quoted_macro":
                message = f"{typed} was kept as text: a macro starts with a backtick, not a quote"
                help = f"write `{typed[1:]} to use the macro, or {typed[0]}\\{typed[1:]} for text"
                is_quotation = re.compile("['‘’]").match(text, offset + len(typed))
                fix = None if is_quotation else f"`{typed[1:]}"
                problem = Problem("macro-quote", message, help, "warning", fix=fix)
                node.report(problem, offset, len(typed))
                return None
            self._unused_below_value.pop(name, None)
            if charge:
                self._budget.spend(macro.size)
            return macro.bodies[layout]

        value = expand(text, layout, lookup, node.report)
        check_value_size(text_size(value.text))
        return value

    def _undefined(self, typed: str, name: str, node: NodeText) -> Problem:
        name = shortened(name)
        if "{" in typed and "}" not in typed:
            help = "write `@{name}; a name has letters, digits and underscores only"
            return Problem(
                "undefined-macro", "this macro's brace is not closed after its name", help
            )
        line, is_indented = self._definitions(node.source).get(name, (0, False))
        if line > node.line and not is_indented:
            message = f"the macro `@{name} is used before line {line} defines it"
            return Problem("undefined-macro", message, "move the definition above this line")
        similar = self._closest(name)
        same = only_spelling(name, similar)
        fix = same and typed.replace(name, same)
        if similar:
            help = f"did you mean {listed([f'`@{other}' for other in similar])}?"
        elif is_indented:
            help = f"if line {line} is meant to define it, delete the spaces at its start"
        else:
            help = f"define it above with a line such as: `@{name} its text"
        readings = () if fix else tuple(typed.replace(name, other) for other in similar)
        message = f"there is no macro named `@{name}"
        return Problem("undefined-macro", message, help, fix=fix, readings=readings)

    def _closest(self, name: str) -> list[str]:
        # Sorting anew after every definition would be quadratic among thousands of macros.
        if len(self._defined) > self._names_known + self._names_known // 32:
            self._names, self._names_known = Names(self._defined), len(self._defined)
        return self._names.closest(name)

    def _definitions(self, source: Source) -> dict[str, tuple[int, bool]]:
        """By name, the line that seems to define a macro, and whether that line is indented."""
        if source not in self._definitions_in:
            found: dict[str, tuple[int, bool]] = {}
            for number, line in enumerate(source.lines, 1):
                match = _LOOKS_LIKE_DEFINITION.match(line)
                if match is None:
                    continue
                name, is_indented = match[2], bool(match[1])
                _, was_indented = found.get(name, (0, False))
                if name not in found or (was_indented and not is_indented):
                    found[name] = number, is_indented
            self._definitions_in[source] = found
        return self._definitions_in[source]

    def unused(self) -> Iterator[Diagnostic]:
        """Yields a warning for each unused macro that may be a misspelt use on a wrapped line."""
        if not self._unused_below_value:
            return
        used = Names(name for name in self._defined if name not in self._unused_below_value)
        for name in self._unused_below_value:
            macro = self._defined[name]
            meant = next(iter(used.closest(name)), name)
            problem = Problem(
                "unused-macro",
                f"this line defines the macro `@{name}, which is never used",
                f"if it should continue the value above, write `@{{{meant}}}; "
                "if not, put a blank line above it",
                "warning",
            )
            yield macro.source.diagnostic(problem, macro.line, 1, len(name) + 2)


def _without_braces(body: str) -> str:
    start, end = len(body) - len(body.lstrip()), len(body.rstrip()) - 1
    if body.startswith("{", start) and closing_brace(body, start) == end:
        return f"{body[:start]} {body[start + 1 : end]}"
    return body

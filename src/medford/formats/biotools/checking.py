"""Judges a biotoolsSchema file as the XSD does, with the profile's rules and no leniency."""

import re
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

from medford.crosswalk.importing import ImportSource, as_text
from medford.crosswalk.software.records import canonical
from medford.crosswalk.software.schema import OPERATION, REGISTRY_KEYS, TOOL, Field, Record
from medford.diagnostics import Diagnostic, MedfordError, Problem
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import listed, quoted
from medford.formats.biotools.files import RecordFile, Route, XmlTable
from medford.syntax.document import Statement
from medford.syntax.includes import BlockIndex
from medford.syntax.source import Source
from medford.syntax.tags import Tag
from medford.validation.values import breach
from medford.vocabulary.values import edam

# Where it is, or its line; and what is wrong.
Finding = tuple[Route | int, Problem]

_NO_BLOCKS = BlockIndex([])
# The only texts that the XSD allows to be empty.
_MAY_BE_EMPTY = ("biotoolsID", "term")
_CONCEPT_KEYS = frozenset({"uri", "term"})
_TEXT_OR_NONE = str | None


def check_file(source: ImportSource) -> list[Diagnostic]:
    """Returns the diagnostics of a file in line order. An unreadable file gives one."""
    text = Source.from_bytes(source.name, source.content)
    try:
        file = RecordFile(source)
    except MedfordError as error:
        line, _, message = re.sub(
            r"^ ", "1: ", str(error).removeprefix(f"{source.name}:")
        ).partition(": ")
        problem = Problem(
            "bad-record",
            message,
            "a .mfd file, or biotoolsSchema as JSON, XML or YAML, can be validated",
        )
        return [text.line_diagnostic(problem, min(int(line), len(text.lines)))]
    found = [
        text.line_diagnostic(
            problem, min(at if isinstance(at, int) else file.line_of(at), len(text.lines))
        )
        for at, problem in findings(file)
    ]
    return sorted(
        [*filter(None, [text.encoding_warning()]), *found], key=lambda each: each.line or 0
    )


def findings(file: RecordFile) -> list[Finding]:
    """Returns each problem with its place, which is a line or the keys that lead to it."""
    check = _Check(is_xml=file.is_xml)
    for line, message in file.faults:
        check.report(line, _shape(message, "mend the XML"))
    if not file.records:
        check.report((), _shape("there is no record in this file", "add one"))
    for route, record in file.records:
        check.object(TOOL, record, route)
    return check.found


class _Check:
    """Walks through records, and collects what is wrong with them."""

    def __init__(self, *, is_xml: bool) -> None:
        self._is_xml = is_xml
        self.found: list[Finding] = []

    def report(self, at: Route | int, problem: Problem) -> None:
        self.found.append((at, problem))

    def object(self, field: Field, table: Any, route: Route) -> None:
        parts = field.parts_by_key
        if not isinstance(table, dict):
            help = f"give it {listed(list(parts)[:3], 'and')}"
            self.report(route, _shape(f"{field.key} must be an object", help))
            return
        for key, value in table.items():
            part = parts.get(key)
            if part is None:
                if self._is_xml or key not in REGISTRY_KEYS:
                    self.report((*route, key), _unknown(key, field.key, tuple(parts)))
            elif isinstance(value, list):
                self._list(part, value, (*route, key))
            elif value is not None:
                if part.is_list and value and not self._is_xml:
                    self.report((*route, key), _other_shape(part))
                self._item(part, value, route, key)
        if isinstance(table, XmlTable):
            self._order(table, list(parts))
        for keys in _needed(field):
            for key in keys:
                if table.get(key) not in (None, []):
                    break
            else:
                self.report(route, _missing(field, table, keys))

    def _list(self, field: Field, items: list[Any], route: Route) -> None:
        if not field.is_list and len(items) > 1:
            message = f"{field.key} may have one value only"
            self.report((*route, 1), Problem("too-many", message, "keep one of them"))
        elif not field.is_list and items and not self._is_xml:
            self.report(route, _other_shape(field))
        for position, item in enumerate(items):
            self._item(field, item, route, position)

    def _item(self, field: Field, item: Any, above: Route, step: str | int) -> None:
        """Most items are sound, so the route to one is put together only when it is needed."""
        if field.parts:
            self.object(field, item, (*above, step))
        elif field.branch:
            self._concept(field, item, (*above, step))
        elif not isinstance(item, str):
            help = "put it in quotes, with nothing nested"
            self.report((*above, step), _shape(f"{field.key} must be text", help))
        elif problem := _text_problem(field, item):
            self.report((*above, step), problem)

    def _concept(self, field: Field, item: Any, route: Route) -> None:
        if not (
            isinstance(item, dict)
            and isinstance(uri := item.get("uri"), _TEXT_OR_NONE)
            and isinstance(term := item.get("term"), _TEXT_OR_NONE)
        ):
            help = "give it one uri and one term"
            self.report(route, _shape(f"{field.key} must be an object", help))
            return
        if not _CONCEPT_KEYS.issuperset(item):
            for key in item.keys() - _CONCEPT_KEYS:
                self.report((*route, key), _unknown(key, field.key, ("uri", "term")))
        if isinstance(item, XmlTable):
            self._order(item, ["uri", "term"])
        if uri is None and term is None:
            message = f"this {field.key} has no uri or term"
            self.report(route, Problem("missing-field", message, "add one"))
        elif problem := _concept_problem(field.branch, uri, term):
            self.report((*route, "term" if uri is None else "uri"), problem)

    def _order(self, table: XmlTable, order: list[str]) -> None:
        known = [(name, line) for name, line in table.order if name in order]
        for (before, _), (name, line) in pairwise(known):
            if order.index(name) < order.index(before):
                self.report(line, _shape(f"<{name}> must come before <{before}>", "move it up"))


def _shape(message: str, help: str) -> Problem:
    return Problem("bad-record", message, help)


def _other_shape(field: Field) -> Problem:
    wanted = "a list" if field.is_list else "one value, not a list"
    message = f"in biotoolsSchema 3.3, {field.key} must be {wanted}"
    help = "medford import, followed by medford export, writes the record in that form"
    return Problem("bad-record", message, help, "warning")


def _missing(field: Field, table: Record, keys: tuple[str, ...]) -> Problem:
    name = f" {quoted(table['name'])}" if field is TOOL and as_text(table.get("name")) else ""
    return Problem("missing-field", f"this {field.key}{name} has no {listed(keys)}", "add it")


@cache
def _needed(field: Field) -> list[tuple[str, ...]]:
    """Of each group, one property must be there."""
    single = (
        part for part in field.parts if part is OPERATION or part.term.obligation == "mandatory"
    )
    needed: list[tuple[str, ...]] = [(part.key,) for part in single]
    return [*needed, field.heads] if field.heads else needed


# A key that one record has in error, most records of the same file have too.
@lru_cache(maxsize=256)
def _unknown(key: str, owner: str, known: tuple[str, ...]) -> Problem:
    similar = Names(known).closest(key)
    return _shape(
        f"{owner} has no property {quoted(key)}",
        f"did you mean {listed(similar)}?" if similar else "delete it",
    )


@lru_cache(maxsize=4096)
def _text_problem(field: Field, typed: str) -> Problem | None:
    key, text = field.key, " ".join(typed.split())
    if not text:
        return (
            None
            if key in _MAY_BE_EMPTY
            else Problem("invalid-value", f"{key} is empty", "fill it in, or delete it")
        )
    tag = _tag(field.term.tag)
    if problem := breach(Statement(tag, text), field.term, _NO_BLOCKS):
        return problem._replace(message=problem.message.replace(f"@{tag}", key))
    if (wanted := canonical(text, field)) != [text]:
        return Problem(
            "invalid-value",
            f"{quoted(text)} is not the schema's form of this {key}",
            f"write {listed(wanted, 'and')}",
        )
    return None


_tag = lru_cache(maxsize=128)(Tag)


# EDAM has about 3,500 concepts, which the records of a registry name again and again.
@lru_cache(maxsize=8192)
def _concept_problem(branch: str, uri: str | None, term: str | None) -> Problem | None:
    label = as_text(term)
    if uri is None:
        # The schema takes any text as a term, so a doubt about one is no error.
        problem = edam.resolve(label, branch).problem if label else None
        if problem is None:
            return None
        code = "edam-unknown" if problem.severity == "error" else problem.code
        return problem._replace(code=code, severity="warning", fix=None)
    address = uri.strip()
    if not re.fullmatch(
        r"http://edamontology\.org/(topic|operation|data|format)_[0-9]{4}", address
    ):
        help = f"write it like {edam.NAMESPACE}{branch}_0000"
        return Problem("invalid-value", f"{quoted(uri)} is not the URI of an EDAM concept", help)
    problem = edam.resolve(f"{label} ({address})" if label else address, branch).problem
    return problem and problem._replace(fix=None)

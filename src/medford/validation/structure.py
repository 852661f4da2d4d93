"""Checks which lines a block has, and how many blocks a document has."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Block, Document, Statement, selector_keys
from medford.syntax.tags import Tag, fold
from medford.validation.values import ValueRules
from medford.vocabulary.lookup import Vocabulary
from medford.vocabulary.terms import Term
from medford.vocabulary.value_types import VALUE_TYPES, is_no_value

_Lines = dict[str, list[Statement]]


class BlockRules:
    """What the vocabulary asks of one kind of block."""

    def __init__(self, tag: Tag, vocabulary: Vocabulary) -> None:
        self._tag = tag
        self._vocabulary = vocabulary
        own = vocabulary.minor_terms(tag.block_key, borrowed=False)
        every = vocabulary.minor_terms(tag.block_key)
        self._needed = [t for t in own if t.obligation != "optional" or t.needed_if]
        self._groups = [t.needs_one_of for t in vocabulary.terms_for(tag) if t.needs_one_of]
        self._limited = [term for term in every if term.max is not None]
        self._ordered = [term for term in every if term.not_below]
        self.exist = bool(self._needed or self._groups or self._limited or self._ordered)

    def check(self, block: Block) -> Iterator[Diagnostic]:
        lines: _Lines = defaultdict(list)
        for statement in block.statements:
            if not self._counts_as_absent(statement):
                lines[statement.tag.field_key].append(statement)
        yield from map(block.on_tag, self._missing(block, lines))
        for term in self._limited:
            yield from _too_many(lines[fold(term.minor)], term, "in this block")
        for term in self._ordered:
            yield from _out_of_order(term, lines)

    def _counts_as_absent(self, statement: Statement) -> bool:
        return is_no_value(statement.value) and bool(ValueRules.of(statement.tag, self._vocabulary))

    def _missing(self, block: Block, lines: _Lines) -> Iterator[Problem]:
        def lacks(minor: str) -> bool:
            return not lines[fold(minor)] and fold(minor) not in block.lost_minors

        name = f"@{block.tag} {quoted(block.value)}"
        for term in self._needed:
            reason = _reason_needed(term, lines)
            if reason is not None and lacks(term.minor):
                message = f"{name} needs a @{self._tag.block}-{term.minor}{reason}"
                yield Problem(
                    "missing-field", message, f"add a line such as: {self._line(term.minor)}"
                )
        for groups in self._groups:
            lacking = [list(filter(lacks, group)) for group in groups]
            if all(lacking):
                nearest = max(zip(groups, lacking, strict=True), key=_lines_present)[1]
                choices = [" with ".join(f"-{minor}" for minor in group) for group in groups]
                help = f"add, for example: {' and '.join(map(self._line, nearest))}"
                yield Problem("missing-field", f"{name} needs {listed(choices)}", help)

    def _line(self, minor: str) -> str:
        tag = Tag(f"{self._tag.block}-{minor}")
        examples = [term.example for term in self._vocabulary.terms_for(tag) if term.example]
        return f"@{tag} {examples[-1] if examples else '[..]'}"


def _lines_present(group_and_lacking: tuple[Sequence[str], list[str]]) -> int:
    return len(group_and_lacking[0]) - len(group_and_lacking[1])


def _reason_needed(term: Term, lines: _Lines) -> str | None:
    """None if the line is not needed here."""
    for minor, wanted in term.needed_if.items():
        items = (item for line in lines[fold(minor)] for item in line.value.split(","))
        if any(fold(item.strip()) == fold(wanted) for item in items):
            return f", because its -{minor} is {wanted}"
    return "" if term.obligation == "mandatory" else None


def _too_many(found: Sequence[Statement], term: Term, where: str) -> Iterator[Diagnostic]:
    for extra in found[term.max :]:
        message = f"there is already a @{found[0].tag} {where}, on line {found[0].tag_line}"
        if extra.source is not found[0].source:
            message += f" of {found[0].file}"
        help = "keep one of them"
        if not extra.tag.opens_block:
            help += f", or start another @{extra.tag.block} block for this one"
        yield extra.on_tag(Problem("too-many", message, help))


def _out_of_order(term: Term, lines: _Lines) -> Iterator[Diagnostic]:
    def is_in_range(line: Statement) -> bool:
        low, high = term.range
        return not VALUE_TYPES[term.type].check(line.value) and low <= float(line.value) <= high

    uppers, lowers = lines[fold(term.minor)], lines[fold(term.not_below)]
    for upper, lower in zip(uppers, lowers, strict=False):
        if is_in_range(upper) and is_in_range(lower) and float(upper.value) < float(lower.value):
            message = f"-{term.minor} {upper.value} is below -{term.not_below} {lower.value}"
            help = "swap the two values, or check their minus signs"
            yield upper.on_value(Problem("invalid-value", message, help))


def check_block_counts(document: Document, vocabulary: Vocabulary) -> list[Diagnostic]:
    limited = [
        (key, term)
        for profile in vocabulary.profiles
        for key, term in profile.terms.items()
        if term.max is not None and not term.minor
    ]
    keys = {key for key, _ in limited}
    tags = {tag for tag in {block.tag for block in document.blocks} if keys & selector_keys(tag)}
    counted = [block for block in document.blocks if block.tag in tags]
    return [
        diagnostic
        for key, term in limited
        for diagnostic in _too_many(
            [block for block in counted if key in selector_keys(block.tag)],
            term,
            "in this document",
        )
    ]

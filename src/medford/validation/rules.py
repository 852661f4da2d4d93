"""Walks a document once, applying what the vocabulary says of each tag."""

from typing import NamedTuple

from medford.diagnostics import Diagnostic, Problem
from medford.syntax.document import Document, Statement
from medford.syntax.tags import Tag
from medford.validation.near_misses import near_miss
from medford.validation.structure import BlockRules, check_block_counts
from medford.validation.values import ValueRules
from medford.vocabulary.lookup import Vocabulary


class _TagRules(NamedTuple):
    near_miss: Problem | None
    values: ValueRules | None


class _RulesByTag(dict[Tag, _TagRules | None]):
    """None for a tag with nothing to check, as most are."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary

    def __missing__(self, tag: Tag) -> _TagRules | None:
        rules = _TagRules(near_miss(tag, self._vocabulary), ValueRules.of(tag, self._vocabulary))
        self[tag] = rules if any(rules) else None
        return self[tag]


def check_rules(document: Document, vocabulary: Vocabulary) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    by_tag = _RulesByTag(vocabulary)
    by_block: dict[Tag, BlockRules] = {}

    def apply(rules: _TagRules, statement: Statement) -> None:
        if rules.near_miss:
            found.append(statement.on_tag(rules.near_miss))
        if rules.values and (problem := rules.values.check(statement)):
            found.append(statement.on_value(problem))

    for block in document.blocks:
        if block.tag.major_key == "freeform":
            continue
        if rules := by_tag[block.tag]:
            apply(rules, block)
        for statement in block.statements:
            if rules := by_tag[statement.tag]:
                apply(rules, statement)
        if block.tag not in by_block:
            by_block[block.tag] = BlockRules(block.tag, vocabulary)
        if by_block[block.tag].exist:
            found += by_block[block.tag].check(block)
    return found + check_block_counts(document, vocabulary)

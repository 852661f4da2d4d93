"""Checks one value against the terms of its tag."""

from typing import Self

from medford.diagnostics import Problem
from medford.diagnostics.wording import quoted
from medford.syntax.document import Flaw, Statement
from medford.syntax.tags import Tag
from medford.vocabulary.lookup import Vocabulary
from medford.vocabulary.terms import Term
from medford.vocabulary.value_types import VALUE_TYPES, is_no_value


class ValueRules:
    def __init__(self, tag: Tag, terms: list[Term]) -> None:
        self._tag = tag
        self._terms = terms

    @classmethod
    def of(cls, tag: Tag, vocabulary: Vocabulary) -> Self | None:
        """None if any text will do."""
        terms = [term for term in vocabulary.terms_for(tag) if term.type != "text"]
        return cls(tag, terms) if terms and not tag.unstructured else None

    def check(self, statement: Statement) -> Problem | None:
        value, flaw = statement.value, statement.flaw
        if flaw and flaw is not Flaw.DETACHED:
            return None
        if is_no_value(value):
            help = "give the real value, or delete the line"
            return Problem(
                "no-value", f"{quoted(value)} counts as no @{self._tag}", help, "warning"
            )
        for term in self._terms:
            problem = self._breach(term, value)
            if problem and not (flaw and problem.severity == "warning"):
                return problem
        return None

    def _breach(self, term: Term, value: str) -> Problem | None:
        problem = VALUE_TYPES[term.type].check(value)
        if problem is None and term.range and not term.range[0] <= float(value) <= term.range[1]:
            message = f"{quoted(value)} is out of range for @{self._tag}"
            problem = Problem(
                "invalid-value", message, "give a number from {} to {}".format(*term.range)
            )
        if problem is None:
            return None
        if term.type in ("date", "time") and not self._tag.qualifier:
            problem = problem._replace(help=f"{problem.help}, or use @{self._tag}-Unstructured")
        if term.severity == "warning" and problem.severity == "error":
            problem = problem._replace(code="doubtful-value", severity="warning")
        return problem

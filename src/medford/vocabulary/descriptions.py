"""A term's rules in words, for `explain` and the tag reference."""

from medford.diagnostics.wording import listed
from medford.vocabulary.terms import Term
from medford.vocabulary.value_types import VALUE_TYPES


def value_in_words(term: Term) -> str:
    words = VALUE_TYPES[term.type].description
    if term.range:
        words += ", from {} to {}".format(*term.range)
    if term.not_below:
        words += f", not below -{term.not_below}"
    return words + " (otherwise a warning)" * (term.severity == "warning")


def occurrence_in_words(term: Term) -> str:
    words: str = term.obligation
    for minor, value in term.needed_if.items():
        words = f"needed if -{minor} is {value}"
    return f"{words}, {'once at most' if term.max == 1 else 'may repeat'}"


def groups_in_words(term: Term) -> str:
    return listed([" with ".join(f"-{minor}" for minor in group) for group in term.needs_one_of])

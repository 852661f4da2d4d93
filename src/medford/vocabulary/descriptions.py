"""A term's rules in words, for messages, `explain` and reference pages."""

from collections.abc import Sequence

from medford.diagnostics.wording import listed
from medford.vocabulary.conditions import Condition, Wanted, one_of
from medford.vocabulary.derivations import DERIVATIONS
from medford.vocabulary.plugins import value_type
from medford.vocabulary.terms import Selector, Term
from medford.vocabulary.values.comparing import bound_in_words

_MOST_CHOICES_SHOWN = 14


def value_in_words(term: Term) -> str:
    """Returns what the value may be, such as "a number, at least 18"."""
    parts = [value_type(name).description for name in term.types]
    if term.unit:
        parts.append(f"in {listed(term.unit)}")
    if term.choices:
        parts.append(choices_in_words(term))
    if term.pattern:
        parts.append(term.pattern_means or f"matching {term.pattern}")
    if term.refers_to:
        parts.append(f"the name of a {listed([f'@{tag}' for tag in term.refers_to])} block")
    if term.length:
        parts.append("{} to {} characters".format(*term.length))
    parts += map(bound_in_words, term.bounds)
    if term.not_below:
        parts.append(f"not below -{term.not_below}")
    words = ", ".join(parts) or "any text"
    if term.missing and term.limits_its_value:
        words += f", or a word for a missing value, such as {listed(term.missing[:3])}"
    if term.suggested:
        words += f", such as {listed(term.suggested)}"
    if term.checked_if:
        words += f", if {condition_in_words(term.checked_if)}"
    if not term.limits_its_value or term.severity == "error":
        return words
    if term.range_severity == "error":
        return f"{words} (out of range an error, otherwise a warning)"
    return f"{words} (otherwise a warning)"


def choices_in_words(term: Term) -> str:
    """Returns a term's choices as a list in words, cut short if they are many."""
    shown = list(term.choices)
    # "1 more" would take the room of the choice that it hides.
    if len(shown) > _MOST_CHOICES_SHOWN + 1:
        shown[_MOST_CHOICES_SHOWN:] = [f"{len(shown) - _MOST_CHOICES_SHOWN} more"]
    return f"any combination of {listed(shown, 'and')}" if term.combination else listed(shown)


def occurrence_in_words(term: Term) -> str:
    """Returns how often the term occurs, such as "mandatory, once at most"."""
    words = f"needed if {condition_in_words(term.needed_if)}" if term.needed_if else term.obligation
    if term.not_needed_with:
        excuses = listed([selector_in_words(each) for each in term.not_needed_with])
        words += f" unless there is a {excuses}"
    if term.needed_unless:
        words = f"needed unless there is {listed([f'-{each}' for each in term.needed_unless])}"
    if term.min > 1:
        words += f", {term.min} at least"
    if term.max == 0:
        return "not allowed"
    if term.max is None:
        words += ", may repeat"
    else:
        words += f", {'once' if term.max == 1 else term.max} at most"
    return "; ".join([words, *uniqueness_in_words(term)])


def uniqueness_in_words(term: Term) -> list[str]:
    """Returns a clause for each rule of uniqueness, such as "no two blocks share its value"."""
    clauses = ["no two blocks share its value"] if term.unique else []
    for group in term.unique_together:
        clauses.append(f"no two blocks have the same {fields_in_words(group)}")
    return clauses


def fields_in_words(group: Sequence[str]) -> str:
    """Returns a group of minors as words, such as "name and -Site"."""
    return listed(["name" if each == "value" else f"-{each}" for each in group], "and")


def unit_and_uniqueness(term: Term) -> str:
    """Returns those rules as sentences, for a notation that has no other place for them."""
    sentences = [f"Its unit is {term.unit[0]}."] if term.unit else []
    sentences += (f"{clause[0].upper()}{clause[1:]}." for clause in uniqueness_in_words(term))
    return " ".join(sentences)


def condition_in_words(condition: Condition) -> str:
    """Returns a condition as a clause, such as "its -Role mentions Author"."""

    def clause(minor: str, wanted: Wanted) -> str:
        subject = "its value" if minor == "value" else f"its -{minor}"
        if "*" in wanted.words:
            return f"it has a -{minor}"
        is_exact = wanted == one_of(wanted.words) and "*" not in "".join(wanted.words)
        verb = "is" if is_exact else "mentions"
        words: dict[str, str] = {}
        for each in wanted.words:
            words.setdefault(each.strip("* ").lower(), each.strip("* "))
        return f"{subject} {verb} {listed(list(words.values()))}"

    return " and ".join(clause(minor, wanted) for minor, wanted in condition.items())


def groups_in_words(term: Term) -> str:
    """Returns the groups of `needs_one_of`, such as "-Path or -URI"."""
    return listed([" with ".join(f"-{minor}" for minor in group) for group in term.needs_one_of])


def selector_in_words(selector: Selector) -> str:
    """Returns which statements a selector picks."""
    if selector.tag == "value":
        words = "the block's value"
    else:
        words = selector.tag if selector.is_own else f"@{selector.tag}"
    if selector.in_order:
        words += ", paired in order"
    if selector.without:
        words += f" but not @{selector.without}"
    if selector.when:
        words += f" if {condition_in_words(selector.when)}"
    if selector.unless:
        words += f" unless {condition_in_words(selector.unless)}"
    return words


def sources_in_words(term: Term) -> str:
    """Returns where an entity's term gets its values."""
    words = ("; and " if term.join else "; or else ").join(map(selector_in_words, term.sources))
    if not term.derived:
        return words
    derived = f"derived from {DERIVATIONS[term.derived].description}"
    return f"{words}; {derived}" if words else derived

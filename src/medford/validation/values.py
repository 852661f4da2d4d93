"""Checks one value against its terms."""

import re
from collections.abc import Sequence
from functools import lru_cache

from medford.diagnostics import Problem, Severity
from medford.diagnostics.suggestions import Names, only_spelling
from medford.diagnostics.wording import count, listed, quoted, shortened
from medford.syntax.document import Block, Flaw, Statement
from medford.syntax.includes import BlockIndex
from medford.syntax.tags import Tag, fold
from medford.validation.additions import named_profile
from medford.validation.conditions import meets
from medford.validation.file_locator import has_no_value
from medford.vocabulary import plugins
from medford.vocabulary.lookup import Vocabulary
from medford.vocabulary.terms import Term, chosen
from medford.vocabulary.values.identifiers import or_later_licence
from medford.vocabulary.values.value_types import VALUE_TYPES, is_no_path, is_no_value


def value_terms(tag: Tag, vocabulary: Vocabulary) -> list[Term]:
    """Returns the terms that say what the value of a tag may be."""
    return [] if tag.unstructured else [t for t in vocabulary.terms_for(tag) if t.limits_its_value]


def counts_as_absent(value: str, terms: Sequence[Term]) -> bool:
    """Returns whether a value is N/A or the like where its terms ask for a certain form."""
    if any("path" in term.types for term in terms):
        return is_no_path(value)
    is_typed = any(term.types or term.bounds or term.choices or term.pattern for term in terms)
    return is_no_value(value) and is_typed and not _is_offered(value, terms)


def meets_no_requirement(statement: Statement, vocabulary: Vocabulary) -> bool:
    """Returns whether a line says N/A or the like, and no profile offers that as an answer."""
    return has_no_value(statement) and not _is_offered(
        statement.value, vocabulary.terms_for(statement.tag)
    )


def _is_offered(value: str, terms: Sequence[Term]) -> bool:
    offered = (each.lower() for term in terms for each in (*term.choices, *term.suggested))
    return value.lower() in offered


def check_value(
    statement: Statement, terms: Sequence[Term], block: Block | None, index: BlockIndex
) -> Problem | None:
    """Returns the first error in a value, or else the first warning, or None."""
    value, flaw = statement.value, statement.flaw
    if flaw and flaw is not Flaw.DETACHED:
        return None
    if is_no_value(value) and counts_as_absent(value, terms):
        message = f"{quoted(value)} counts as no @{statement.tag}"
        return Problem("no-value", message, "give the real value, or delete the line", "warning")
    warning = None
    for term in terms:
        if term.checked_if and not (block and meets(term.checked_if, block, block.statements)):
            continue
        if term.missing and value.lower() in term.missing:
            continue
        problem = breach(statement, term, index)
        if problem is None and term.unit and block:
            problem = _other_unit_below(statement, term, block)
        if problem is None:
            continue
        problem = problem._replace(message=problem.message + named_profile(term))
        if problem.severity == "error":
            return problem
        warning = warning or problem
    return None if flaw else warning


def breach(statement: Statement, term: Term, index: BlockIndex) -> Problem | None:
    """Returns the first of the term's rules that the value breaks, with the term's severity."""
    if term.unit:
        from medford.vocabulary.values.units import split_unit, without_unit

        statement = Statement(statement.tag, without_unit(statement.value, term))
        if unit := split_unit(statement.value)[1]:
            return _wrong_unit(statement, unit, term)
    problem, severity = _wrong_form(statement, term), term.severity
    if problem is None and term.bounds:
        problem = _out_of_bounds(statement.value, statement.tag, term)
        severity = term.range_severity or severity
    elif problem is None and term.refers_to:
        problem = _not_a_block(statement, term, index)
    return problem and with_severity(problem, severity)


def _wrong_unit(statement: Statement, unit: str, term: Term) -> Problem:
    message = f"@{statement.tag} must be in {term.unit[0]}, and this one is in {quoted(unit)}"
    help = f"convert it, and write the number alone or followed by {listed(term.unit)}"
    return with_severity(Problem("invalid-value", message, help), term.severity)


def _other_unit_below(statement: Statement, term: Term, block: Block) -> Problem | None:
    """A line such as -Depth-Unit says what a bare number is in."""
    from medford.vocabulary.values.units import is_unit_of

    if statement is block:
        below = [each for each in block.statements if not each.tag.qualifier]
    else:
        below = next((lines for minor, lines in block.qualified() if minor is statement), [])
    for line in below:
        is_unit = line.tag.key.rpartition("-")[2] in ("unit", "units")
        if is_unit and not line.flaw and not is_unit_of(term, line.value):
            return _wrong_unit(statement, line.value, term)
    return None


def with_severity(problem: Problem, severity: Severity) -> Problem:
    """Returns an error as a `doubtful-value` warning, if its term asks for no more than that."""
    if problem.severity == "error" and severity == "warning":
        return problem._replace(code="doubtful-value", severity="warning")
    return problem


def _wrong_form(statement: Statement, term: Term) -> Problem | None:
    value, tag = statement.value, statement.tag
    for name in term.types:
        if problem := _check_type(name, value):
            if name in ("date", "time") and not tag.qualifier and term.obligation == "optional":
                return problem._replace(help=f"{problem.help}, or use @{tag}-Unstructured")
            return _on_its_axis(problem, value, tag) if name == "degrees" else problem
    if term.choices and not chosen(value, term):
        return _not_a_choice(value, tag, term)
    if term.pattern and not re.fullmatch(term.pattern, value):
        form = (
            f"is not {term.pattern_means}"
            if term.pattern_means
            else f"does not match {term.pattern}"
        )
        help = f"write it like {term.example}" if term.example else f"see: medford explain {tag}"
        return Problem("invalid-value", f"{quoted(value)} {form}", help)
    if (
        term.length
        and not term.length[0] <= (size := len(" ".join(value.split()))) <= term.length[1]
    ):
        message = f"this @{tag} has {count(size, 'character')}"
        return Problem("invalid-value", message, "write {} to {} characters".format(*term.length))
    return None


def _on_its_axis(problem: Problem, value: str, tag: Tag) -> Problem:
    """A sign in place of the letter would hide that latitude and longitude were swapped."""
    letter = value.rstrip("° ")[-1:].upper()
    if not problem.fix or letter not in "NSEW":
        return problem
    axis, own, other = ("latitude", "north|south|lat", "east|west|lon")
    if letter in "EW":
        axis, own, other = "longitude", other, own
    if re.search(own, tag.key.rpartition("-")[2]):
        return problem
    if not re.search(other, tag.key.rpartition("-")[2]):
        return problem._replace(fix=None, readings=(problem.fix,))
    message = f"{quoted(value)} is a {axis}, which @{tag} is not"
    help = "see whether latitude and longitude were swapped; south and west are then negative"
    return Problem("invalid-value", message, help)


def _check_type(name: str, value: str) -> Problem | None:
    if name in VALUE_TYPES:
        return VALUE_TYPES[name].check(value)
    check = plugins.value_type(name).check
    try:
        return check(value)
    except Exception as error:
        raise plugins.failure(name, error) from error


@lru_cache(maxsize=100)
def _names(choices: tuple[str, ...]) -> Names:
    return Names(choices, compare_all=True)


def _not_a_choice(value: str, tag: Tag, term: Term) -> Problem:
    from medford.vocabulary.descriptions import choices_in_words

    items = [item for item in re.split(r"\s*[,;]\s*(?:and )?| and ", value) if item]
    wrong = [item for item in items if not chosen(item, term)]
    if items[1:] and not wrong and not term.combination:
        help = "keep one of them" if term.max == 1 else f"write one on each @{tag} line"
        return Problem("invalid-value", f"{quoted(value)} is several values of @{tag}", help)
    if (later := or_later_licence(value)) and later in term.choices:
        message = f"{quoted(value)} is not among the values of @{tag}"
        return Problem("invalid-value", message, f"write {later}", fix=later)
    fix = None if re.search("[0-9]", value) else only_spelling(value, term.choices)
    item = wrong[0] if term.combination and wrong and not fix else value
    similar = _names(tuple(term.choices)).closest(item) or [
        choice for choice in term.choices if choice[2:] and item.lower().startswith(choice.lower())
    ]
    help = f"did you mean {listed(similar)}?" if similar else f"write {choices_in_words(term)}"
    message = f"{quoted(item)} is not among the values of @{tag}"
    readings = () if fix else tuple(value.replace(item, choice, 1) for choice in similar)
    return Problem("invalid-value", message, help, fix=fix, readings=readings)


def _is_well_within(value: str, term: Term) -> bool:
    """A quick answer for the coordinates of a large survey. Doubtful cases are compared exactly."""
    if "degrees" not in term.types or [each.operator for each in term.bounds] != [">=", "<="]:
        return False
    lowest, highest = term.bounds
    try:
        return float(lowest.limit) < float(value) < float(highest.limit)
    except ValueError:
        return False


def _out_of_bounds(value: str, tag: Tag, term: Term) -> Problem | None:
    if _is_well_within(value, term):
        return None
    from medford.vocabulary.values.comparing import bound_in_words, comparable, holds

    if all(holds(value, bound, as_date="date" in term.types) for bound in term.bounds):
        return None
    is_comparable = comparable(value) is not None or term.bounds[0].operator == "=="
    fault = "is out of range for" if is_comparable else "is not the number or date needed for"
    help = f"give a value that is {listed([bound_in_words(bound) for bound in term.bounds], 'and')}"
    return Problem("invalid-value", f"{quoted(value)} {fault} @{tag}", help)


def referred_blocks(statement: Statement, term: Term, index: BlockIndex) -> list[Block]:
    """Returns the blocks that a value names, for a term with `refers_to`. A bare name counts."""
    name = statement.reference.name if statement.reference else statement.value
    blocks = [block for tag in term.refers_to for block in index.named(fold(tag), name)]
    if statement.reference:
        return [
            block for block in index.named(statement.reference.block_key, name) if block in blocks
        ]
    return blocks


def _not_a_block(statement: Statement, term: Term, index: BlockIndex) -> Problem | None:
    reference = statement.reference
    is_reported = (
        reference and reference.braced and not index.named(reference.block_key, reference.name)
    )
    if is_reported or referred_blocks(statement, term, index):
        return None
    tag = term.refers_to[0]
    similar = [
        f"@{tag}{{{shortened(name)}}}" for name in index.closest_names(fold(tag), statement.value)
    ]
    help = (
        f"did you mean {listed(similar)}?"
        if similar
        else f"add a @{tag} block, and write @{tag}{{its name}}"
    )
    return Problem("dangling-reference", f"{quoted(statement.value)} names no @{tag} block", help)

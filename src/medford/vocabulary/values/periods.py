"""A date, or a period as ISO 8601 writes it, whose end may be short: 2007-11-13/15."""

import re
from datetime import date, timedelta

from medford.diagnostics import Problem
from medford.diagnostics.wording import quoted
from medford.vocabulary.values.dates import check_date, check_period, is_date
from medford.vocabulary.values.value_types import ValueType


def tomorrow() -> str:
    """Returns the last day that is not in the future. In some time zone it is already that day."""
    return (date.today() + timedelta(days=1)).isoformat()


def ends_of(value: str) -> tuple[str, str] | None:
    """Returns the start and the end in full, or None if the value is no date and no period."""
    start, slash, end = value.partition("/")
    if not is_date(start):
        return None
    if not slash:
        return start, start
    if is_date(end):
        return start, end
    # A short end replaces as many parts of the start as it has.
    day, _, time = start.partition("T")
    if time and re.match(r"\d\d:", end):
        end = f"{day}T{end}"
    elif re.match(r"\d\d(-\d\d)?(T|$)", end) and "-" in day:
        end = day[: -len(end.partition("T")[0])] + end
    return (start, end) if is_date(end) else None


def _check(value: str) -> Problem | None:
    ends = ends_of(value)
    if ends is None:
        if value.count("/") != 1:
            return check_date(value)
        message = f"{quoted(value)} is neither a date nor a period"
        return Problem("invalid-value", message, "write it like 2024-05-14/2024-05-16")
    return check_period("/".join(ends)) if "/" in value else None


EVENT_DATE = ValueType("an ISO 8601 date, or two with a slash between them", _check)

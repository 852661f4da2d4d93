"""The types that a term's value can have."""

import re
from collections.abc import Callable
from typing import NamedTuple

from medford.diagnostics import Problem
from medford.diagnostics.wording import listed, quoted
from medford.vocabulary import dates, identifiers

LANGUAGE_VERSIONS = ("0.9", "1.0", "1.1", "2.0")
_NO_VALUES = frozenset({"none", "n/a", "unknown"})

Check = Callable[[str], Problem | None]


class ValueType(NamedTuple):
    description: str
    check: Check


def is_no_value(value: str) -> bool:
    return len(value) < 8 and value.lower() in _NO_VALUES


def _check_language_version(value: str) -> Problem | None:
    if value in LANGUAGE_VERSIONS:
        return None
    return Problem(
        "unknown-version",
        f"{quoted(value)} is not a known version of the MEDFORD language",
        f"write {listed(LANGUAGE_VERSIONS)}; this is not the version of your data",
        "warning",
    )


def _check_degrees(value: str) -> Problem | None:
    decimal = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
    if re.fullmatch(decimal, value):
        return None
    plain = re.sub("[\u2010-\u2015\u2212]", "-", value[:40]).replace(",", ".").rstrip("° ")
    if compass := re.fullmatch(r"([0-9.]+)°? ?([NESW])", plain.upper()):
        plain = "-" * (compass[2] in "SW") + compass[1]
    if re.fullmatch(decimal, plain):
        help = f"write {plain}, with a plain minus sign and a decimal point"
    else:
        help = "write one number, negative for south and west: 17°30'S is -17.5"
    return Problem("invalid-value", f"{quoted(value)} is not in decimal degrees", help)


VALUE_TYPES = {
    "text": ValueType("any text", lambda value: None),
    "path": ValueType("the path of a file or folder", lambda value: None),
    "date": ValueType("an ISO 8601 year, month, day, or day and time", dates.check_date),
    "time": ValueType("an ISO 8601 time of day", dates.check_time),
    "degrees": ValueType("decimal degrees", _check_degrees),
    "email": ValueType("an e-mail address", identifiers.check_email),
    "uri": ValueType("a web address or other URI", identifiers.check_uri),
    "orcid": ValueType("an ORCID iD, bare or as a URL", identifiers.check_orcid),
    "doi": ValueType("a DOI: bare, after doi:, or as a URL", identifiers.check_doi),
    "pmid": ValueType("a PubMed number", identifiers.check_pmid),
    "checksum": ValueType("an algorithm, a colon and a digest", identifiers.check_checksum),
    "license": ValueType("an SPDX licence id, or a URL", identifiers.check_licence),
    "language-version": ValueType(listed(LANGUAGE_VERSIONS), _check_language_version),
}

"""The one model of a term, and a profile as a set of them."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Literal, NamedTuple

from medford.diagnostics import Severity
from medford.syntax.tags import fold

Obligation = Literal["mandatory", "recommended", "optional"]


class Term(NamedTuple):
    """`tag` is spelt as in output; `*` stands for any major."""

    tag: str
    uri: str = ""
    definition: str = ""
    example: str = ""
    type: str = "text"
    range: Sequence[float] = ()
    # Of a value that breaks the rules above.
    severity: Severity = "error"
    obligation: Obligation = "optional"
    max: int | None = None
    needed_if: Mapping[str, str] = MappingProxyType({})
    needs_one_of: Sequence[Sequence[str]] = ()
    not_below: str = ""
    # The block has these majors' minors too, without their obligations.
    minors_from: Sequence[str] = ()

    @property
    def minor(self) -> str:
        return self.tag.partition("-")[2]


class Profile:
    def __init__(self, name: str, title: str, terms: Iterable[Term]) -> None:
        self.name = name
        self.title = title
        self.terms = {fold(term.tag): term for term in terms}
        self._minors: dict[str, dict[str, Term]] = {}
        for key, term in self.terms.items():
            block, _, minor = key.partition("-")
            if minor:
                self._minors.setdefault(block, {})[minor] = term

    def minors_of(self, block_key: str) -> dict[str, Term]:
        return self._minors.get(block_key, {})


@cache
def core_profile() -> Profile:
    with Path(__file__).with_name("profiles").joinpath("core.toml").open("rb") as file:
        data = tomllib.load(file)
    terms = []
    for tag, keys in data["terms"].items():
        prefix, _, name = keys["uri"].partition(":")
        terms.append(Term(tag=tag, **keys | {"uri": data["prefixes"][prefix] + name}))
    return Profile(data["profile"]["name"], data["profile"]["title"], terms)

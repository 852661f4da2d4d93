"""Answers which terms apply to a tag."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from medford.syntax.tags import Tag, fold
from medford.vocabulary.terms import Profile, Term, core_profile


class Vocabulary:
    """The core and any other profiles. Each one's rules apply on top of the others'."""

    def __init__(self, profiles: Sequence[Profile] = ()) -> None:
        self.profiles = [core_profile(), *profiles]
        self._lenders: dict[str, list[str]] = defaultdict(list)
        # The parts that may follow a folded tag and its separator, such as "data_ref-".
        self._parts: dict[str, dict[str, str]] = defaultdict(dict)
        for profile in self.profiles:
            for key, term in profile.terms.items():
                self._lenders[key] += map(fold, term.minors_from)
                for part in re.finditer("[^_-]+", term.tag):
                    before = fold(term.tag[: part.start()])
                    if part[0] != "*":
                        self._parts[before].setdefault(fold(part[0]), part[0])
        self._known_after: dict[str, dict[str, str]] = {}

    def block_keys(self, block_key: str, *, borrowed: bool = True) -> list[str]:
        """The blocks whose terms a block has, the most specific first."""
        major, separator, secondary = block_key.partition("_")
        majors = [major]
        for each in majors if borrowed else ():
            majors += [lender for lender in self._lenders.get(each, ()) if lender not in majors]
        keys = [key for each in [*majors, "*"] for key in (each + separator + secondary, each)]
        return list(dict.fromkeys(keys))

    def terms_for(self, tag: Tag) -> list[Term]:
        """Each profile's most specific term for the tag."""
        if tag.opens_block:
            keys = [tag.block_key, tag.major_key]
        else:
            keys = [f"{block}-{tag.field_key}" for block in self.block_keys(tag.block_key)]
        if tag.qualifier:
            keys.append(f"*-{fold(tag.qualifier)}")
        found = (next((p.terms[k] for k in keys if k in p.terms), None) for p in self.profiles)
        return [term for term in found if term]

    def minor_terms(self, block_key: str, *, borrowed: bool = True) -> list[Term]:
        """Each profile's most specific term for each minor of a block."""
        found: dict[tuple[Profile, str], Term] = {}
        for profile in self.profiles:
            for block in self.block_keys(block_key, borrowed=borrowed):
                for key, term in profile.minors_of(block).items():
                    found.setdefault((profile, key), term)
        return list(found.values())

    def known_after(self, before: str) -> dict[str, str]:
        """The spellings, by folded form, of the parts that can follow "", "data_" or "data-"."""
        if before not in self._known_after:
            self._known_after[before] = self._find_known_after(before)
        return self._known_after[before]

    def _find_known_after(self, before: str) -> dict[str, str]:
        block, dash, rest = before.partition("-")
        if not dash:
            is_known = before[:-1] in self._parts[""]
            return (self._parts["*_"] if is_known else {}) | self._parts.get(before, {})
        known = {"note": "Note", "unstructured": "Unstructured"}
        for key in reversed(self.block_keys(block)):
            known |= self._parts.get(f"{key}-{rest}", {})
        return known

    def spelling(self, key: str) -> str | None:
        start = max(key.rfind("-"), key.rfind("_")) + 1
        return self.known_after(key[:start]).get(key[start:])


@cache
def core_vocabulary() -> Vocabulary:
    return Vocabulary()

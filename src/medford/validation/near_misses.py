"""Spots a known tag with a typing mistake, which would otherwise pass as the user's own."""

import re

from medford.diagnostics import Problem
from medford.diagnostics.suggestions import one_edit_apart
from medford.syntax.tags import Tag, fold
from medford.vocabulary.lookup import Vocabulary

# Shorter words are one edit away from too many honest ones: Role and Pole, Data and Date.
_SHORTEST = 6


def near_miss(tag: Tag, vocabulary: Vocabulary) -> Problem | None:
    # A misspelt major is reported where it opens the block, not again on each minor.
    start = 0 if tag.opens_block else len(tag.block)
    for part in re.compile("[^_-]+").finditer(tag, start):
        known, typed = vocabulary.known_after(fold(tag[: part.start()])), fold(part[0])
        if typed in known or typed.removesuffix("s") in known:
            continue
        for key, spelling in known.items():
            if len(key) >= _SHORTEST and one_edit_apart(typed, key):
                meant = tag[: part.start()] + spelling + tag[part.end() :]
                return Problem(
                    "near-miss",
                    f"@{tag} is not a known tag, but @{meant} is",
                    f"write @{meant}; as it stands it counts as a tag of your own",
                    "warning",
                )
    return None

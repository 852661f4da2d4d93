"""Joins the ways in which two people reordered one list."""

from collections.abc import Hashable, Iterator
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def stretches(
    base: list[Item], ours: list[Item], theirs: list[Item]
) -> Iterator[tuple[list[Item], list[Item]]]:
    """Cuts three orders of the same items wherever nobody moved one across. Each stretch comes
    as we and as they want it, which differ only if both changed it."""
    start = 0
    seen: set[Item] = set()
    for end, items in enumerate(zip(base, ours, theirs, strict=True), 1):
        seen.update(items)
        if len(seen) == end:
            old, our, their = (side[start:end] for side in (base, ours, theirs))
            yield their if our == old else our, our if their == old else their
            start = end

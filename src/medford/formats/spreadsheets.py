"""Finds the table in a sheet, and reads its numbers and dates as people type them."""

import re
from collections.abc import Iterable, Sequence
from statistics import median_high
from typing import NamedTuple

from medford.formats.workbooks import Row
from medford.vocabulary.value_types import NUMBER

MISSING_WORDS = frozenset(
    {"na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "null", "none", "missing", "unknown"}
    | {"-", "--", "–", "—", ".", "?", "#div/0!", "#value!", "#num!", "#ref!"}
)
_ROWS_SAMPLED = 60
_GROUPED = "[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+"
_WITH_COMMA = re.compile(
    rf"[+-]?(?:[0-9]+|{_GROUPED.format('. ' + chr(0xA0) + chr(0x202F))})"
    r"(?:,[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?"
)
_WITH_POINT = re.compile(rf"[+-]?{_GROUPED.format(',')}(?:\.[0-9]+)?|{NUMBER}")

is_number = re.compile(NUMBER).fullmatch


class Table(NamedTuple):
    # The rows above the header.
    titles: list[Row]
    header: list[str]
    # Each as wide as the header.
    rows: list[Row]


def table_in(rows: Sequence[Row], header_at: int | None = None) -> Table:
    """`rows` must not be empty."""
    at = _header_position(rows[:_ROWS_SAMPLED]) if header_at is None else header_at
    width = max(_extent(cells) for _, cells in rows[at:])
    (_, header), *body = ((line, _as_wide(cells, width)) for line, cells in rows[at:])
    return Table(list(rows[:at]), [" ".join(name.split()) for name in header], body)


def _as_wide(cells: list[str], width: int) -> list[str]:
    return cells if len(cells) == width else (cells + [""] * width)[:width]


def _extent(cells: list[str]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1]), 0)


def _header_position(rows: Sequence[Row]) -> int:
    """The first row that is as wide as most, and that has few gaps."""
    extents = [_extent(cells) for _, cells in rows]
    usual = max(median_high(extents), min(max(extents), 2))
    used = {at for _, cells in rows for at, cell in enumerate(cells[:usual]) if cell}
    is_wide = (
        extent >= usual and 2 * sum(map(bool, cells)) > len(used)
        for extent, (_, cells) in zip(extents, rows, strict=True)
    )
    at = next((at for at, wide in enumerate(is_wide) if wide), 0)
    # A row with numbers, below one of words alone, is data under a header that is too short.
    is_data = at and any(map(is_number, rows[at][1])) and not any(map(is_number, rows[at - 1][1]))
    return at - 1 if is_data and 2 * extents[at - 1] > usual else at


class Numbers(NamedTuple):
    """`plain` gives each value of a column that has a comma in the form 1234.5."""

    plain: dict[str, str]
    # A value such as 1,234, if nothing shows whether the comma is a decimal one.
    ambiguous: str = ""


def comma_numbers(values: Iterable[str], *, prefers_comma: bool) -> Numbers:
    """Empty unless the column holds only numbers, and some of them have a comma."""
    typed = {
        value: value.replace("\u2212", "-")
        for value in values
        if value and value.lower() not in MISSING_WORDS
    }
    example = next((value for value in typed if "," in value), "")
    if not example:
        return Numbers({})
    as_decimal = all(map(_WITH_COMMA.fullmatch, typed.values()))
    as_thousands = all(map(_WITH_POINT.fullmatch, typed.values()))
    if as_decimal and (prefers_comma or not as_thousands):
        ungrouped = {key: re.sub(r"[.\s]", "", value) for key, value in typed.items()}
        return Numbers({key: value.replace(",", ".") for key, value in ungrouped.items()})
    if as_thousands and not as_decimal:
        return Numbers({key: value.replace(",", "") for key, value in typed.items()})
    return Numbers({}, example if as_decimal else "")

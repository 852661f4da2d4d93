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
_TOTAL = re.compile(r"(?i)(grand )?totals?:?|sum:?")
_GROUPED = "[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+"
_WITH_COMMA = re.compile(
    rf"[+-]?(?:[0-9]+|{_GROUPED.format('. ' + chr(0xA0) + chr(0x202F))})"
    r"(?:,[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?"
)
_WITH_POINT = re.compile(rf"[+-]?{_GROUPED.format(',')}(?:\.[0-9]+)?|{NUMBER}")

is_number = re.compile(NUMBER).fullmatch


class Table(NamedTuple):
    header: list[str]
    # Each as wide as the header.
    rows: list[Row]
    # What is no data: titles above the header, a row of units below it, and totals at the end.
    others: Sequence[Row] = ()
    units: Sequence[str] = ()


def plain_table(rows: Sequence[Row]) -> Table:
    """The first row is the header. `rows` must not be empty."""
    width = max(_extent(cells) for _, cells in rows)
    (_, header), *body = ((line, _as_wide(cells, width)) for line, cells in rows)
    return Table([" ".join(name.split()) for name in header], body)


def table_in(rows: Sequence[Row]) -> Table:
    at = _header_position(rows[:_ROWS_SAMPLED])
    header, body, _, _ = plain_table(rows[at:])
    units = [body.pop(0)] if _starts_with_units(body[:_ROWS_SAMPLED]) else []
    totals = [body.pop()] if body[2:] and _TOTAL.fullmatch(next(filter(None, body[-1][1]))) else []
    return Table(header, body, [*rows[:at], *units, *totals], units[0][1] if units else ())


def _starts_with_units(rows: list[Row]) -> bool:
    """Words above columns of numbers; one alone could be a remark in place of a value."""
    if len(rows) < 3:
        return False
    first = rows[0][1]
    above_numbers = [
        top
        for top, *rest in zip(*(cells for _, cells in rows), strict=True)
        if any(map(_WITH_COMMA.fullmatch, rest)) or any(map(is_number, rest))
    ]
    units = [top for top in above_numbers if top and top.lower() not in MISSING_WORDS]
    has_value = any(re.match(r"[<>~+\u2212-]? ?[0-9]", cell) and cell != "1" for cell in first)
    return not has_value and len(set(units)) >= (2 if first[0] else 1)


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
    """Empty unless the column holds only numbers, and some have a comma or a typographic minus."""
    typed = {
        value: value.replace("\u2212", "-")
        for value in values
        if value and value.lower() not in MISSING_WORDS
    }
    example = next((value for value in typed if "," in value or "\u2212" in value), "")
    if example and all(map(is_number, typed.values())):
        return Numbers(typed)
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

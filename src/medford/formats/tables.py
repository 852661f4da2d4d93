"""Reads and writes CSV as spreadsheets really treat it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from medford.diagnostics import MedfordError
from medford.syntax.source import Source

# A spreadsheet runs a cell that starts with one of these; a number is safe.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?![0-9.]+(?:[eE][+-]?[0-9]+)?\Z))")


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """A leading apostrophe keeps a cell from being a formula; `unguarded` takes it off again."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if _FORMULA.match(cell) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_rows(source: Source) -> list[tuple[int, list[str]]]:
    """Each row that has text, with its line's number and its cells trimmed."""
    lines = [f"{line}\n" for line in source.lines]
    if hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        lines[0] = "\n"
    delimiter = hint[1] if hint else max(",;\t|", key=lambda each: _regularity(lines[:200], each))
    csv.field_size_limit(2**21)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    rows, line = [], 1
    try:
        for row in reader:
            if any(cell.strip() for cell in row):
                rows.append((line, [unguarded(cell.strip()) for cell in row]))
            line = reader.line_num + 1
    except csv.Error:
        if reader.line_num == len(lines):
            raise MedfordError(
                f"{source.name}:{line}: a quote in this row is never closed"
            ) from None
        return _leniently(lines, delimiter)
    return rows


def _leniently(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """For text after a closing quote, such as a stray space."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    rows = [(reader.line_num, [unguarded(cell.strip()) for cell in row]) for row in reader]
    return [(line, row) for line, row in rows if any(row)]


def _regularity(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many rows share the commonest width above one, and that width."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1]
    except csv.Error:
        return 0, 0
    return max(((widths.count(width), width) for width in set(widths)), default=(0, 0))

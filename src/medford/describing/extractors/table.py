"""The columns of a table: each one's type, range, units and missing-value codes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import BinaryIO

from medford.describing.extractors import Extractor, Facts, Warn
from medford.describing.extractors.coordinates import outline_of
from medford.describing.extractors.shapes import ColumnFacts, TableFacts
from medford.diagnostics.wording import quoted
from medford.tables import (
    Column,
    ColumnOptions,
    Table,
    TableFile,
    TableOptions,
    headings,
    looks_like_table,
    read_table,
)
from medford.tables.findings import name_some
from medford.tables.headings import is_latin_name, plain_words
from medford.tables.notes import note_on
from medford.tables.options import DateOrder
from medford.tables.quantities import unit_at_end
from medford.vocabulary.values.dates import is_date, month_named
from medford.vocabulary.values.periods import tomorrow

_HEAD = TableOptions(head_cells=2_000_000)
_MOST_COLUMNS = 500
_MOST_SHEETS = 50
_MOST_CODES = 20
# With more, they are a whole survey's list, and none gets a block.
MOST_SPECIES = 20
_MOST_SPECIES_KEPT = 30
_LONGEST_NAME = 200
_YEARS_APART = 5
_BYTES_TO_RECOGNISE = 64_000


def read(
    file: BinaryIO,
    warn: Warn,
    date_order: DateOrder | None = None,
    codes: Mapping[str, Mapping[str, tuple[str, ...]]] | None = None,
) -> Facts:
    """Returns the facts of each table in the file. Raises MedfordError if it holds none.

    `codes` has, by sheet and column, the only numbers that stand for a missing value.
    """
    codes = codes or {}

    def options_for(sheet: str) -> TableOptions:
        own = codes.get(sheet, {})
        columns: dict[str | int, ColumnOptions] = {
            name: ColumnOptions(missing=own[name]) for name in own
        }
        return replace(_HEAD, date_order=date_order, sheet=sheet, column_options=columns)

    tables = TableFile(file, options=options_for("")).tables()
    if any(codes):
        # The sheets are all read first, since reading one again moves the file's position.
        tables = (
            read_table(file, options=options_for(each.sheet)) if each.sheet in codes else each
            for each in list(islice(tables, _MOST_SHEETS + 1))
        )
    found = [_table_facts(table, warn) for table in islice(tables, _MOST_SHEETS)]
    if len(found) == _MOST_SHEETS and next(tables, None):
        warn(f"only its first {_MOST_SHEETS} sheets were read")
    return {"tables": found}


def read_text(file: BinaryIO, warn: Warn) -> Facts:
    """Like `read`, for a file that may as well be prose or a report. That gives no facts."""
    head = file.read(_BYTES_TO_RECOGNISE)
    if len(head) == _BYTES_TO_RECOGNISE and b"\0" not in head:
        head = head[: max(head.rfind(b"\n"), head.rfind(b"\r"), 0)]
    return read(file, warn) if looks_like_table(head) else {}


def _table_facts(table: Table, warn: Warn) -> TableFacts:
    facts: TableFacts = {"sheet": table.sheet, "columns": []} if table.sheet else {"columns": []}
    if table.record_count is not None:
        facts["rows"] = table.record_count
    if len(table.columns) > _MOST_COLUMNS:
        facts["column_count"] = len(table.columns)
        return facts
    if any(each.reason == "other table" for each in table.left_out):
        facts["has_others"] = True
    for diagnostic in table.diagnostics:
        if diagnostic.code != "table-missing-code":  # the folder may settle these
            warn(diagnostic.message)
    _warn_of_unread_dates(table.columns, warn)
    facts["columns"] = [_column_facts(column) for column in table.columns]
    for column in table.columns:
        _warn_of_other_names(column, warn)
    if not table.is_whole:
        warn("it is too long to read whole, so it gives no ranges, dates or places")
        return facts
    for column in table.columns:
        _warn_of_outliers(column, warn)
    if places := outline_of(table, warn):
        facts["places"] = places
    if period := _period_in_parts(table.columns):
        facts["period"] = period
    return facts


def _period_in_parts(columns: Sequence[Column]) -> tuple[str, str] | None:
    """From columns headed Year and Month, and a Day beside them. A year alone may be a paper's."""
    names = [_part_of_date(column.name) for column in columns]
    if "year" not in names or "month" not in names or any(each.kind == "date" for each in columns):
        return None
    parts = [names.index("year"), names.index("month")]
    # Tag is a day only in German: beside Month, it is on an animal.
    beside = columns[names.index("day")].name.lower() if "day" in names else ""
    is_day = beside and (beside != "tag" or columns[parts[1]].name.lower() == "monat")
    if is_day and abs(names.index("day") - parts[1]) == 1:
        parts.append(names.index("day"))
    dates = []
    for year, month, *day in set(zip(*(columns[at].understood for at in parts), strict=True)):
        number = str(month_named(month.upper())) if len(month) > 2 else month
        date = "-".join([year, number.zfill(2), *(each.zfill(2) for each in day if each)])
        if len(year) == 4 and is_date(date):
            dates.append(date)
    return (min(dates), max(dates)) if dates else None


def _part_of_date(heading: str) -> str:
    parts = {"year": headings.YEAR, "month": headings.MONTH, "day": headings.DAY}
    plain = "" if any(map(str.isdigit, heading)) else " ".join(plain_words(heading))
    return next((part for part, words in parts.items() if plain in words), "")


def _warn_of_outliers(column: Column, warn: Warn) -> None:
    """They stay in the range, which is that of the file, but the author should have a look."""
    if column.kind == "date" and column.minimum[:4] != column.maximum[:4]:
        years = sorted(int(date[:4]) for date in column.understood if date)
        for end, date, neighbour in ((0, column.minimum, 1), (-1, column.maximum, -2)):
            if len(years) >= 10 and abs(years[end] - years[neighbour]) >= _YEARS_APART:
                warn(f"{date[:10]} in {quoted(column.name)} lies years from all the other dates")
    is_ph = column.name.lower() == "ph" and column.number_type and not column.units
    if is_ph and column.minimum and (float(column.minimum) < 0 or float(column.maximum) > 14):
        span = f"{column.minimum} to {column.maximum}"
        warn(f"{quoted(column.name)} runs from {span}, which a pH cannot; check its units")


def _warn_of_unread_dates(columns: Sequence[Column], warn: Warn) -> None:
    """A column that is headed as dates, and is not read as dates, adds nothing to the period."""
    names = [
        quoted(column.name)
        for column in columns
        if column.kind in ("text", "integer", "number")
        and headings.DATE.intersection(plain_words(column.name))
        and not {"id", "code", "notes", "note", "julian"}.intersection(plain_words(column.name))
    ]
    if names:
        warn(f"{name_some(names)} could not be read as dates")


def _column_facts(column: Column) -> ColumnFacts:
    facts: ColumnFacts = {
        "name": column.name[:_LONGEST_NAME] or f"column {column.number}",
        "type": "text" if column.kind == "empty" else column.kind,
    }
    # 5:15 may be a duration or a time of day, and a night's times run past midnight.
    if column.minimum and column.kind != "time":
        facts["minimum"], facts["maximum"] = column.minimum, column.maximum
    if column.kind == "date" and column.maximum[:10] > (last_day := tomorrow()):
        past = [date for date in column.understood if date and date[:10] <= last_day]
        if past:
            facts["last_past_date"] = max(past)
    if column.format:
        facts["format"] = column.format
    if column.kind in ("integer", "number") and (units := column.units or unit_at_end(column.name)):
        facts["units"] = units[:_LONGEST_NAME]
    if column.missing:
        facts["missing"] = list(column.missing[:_MOST_CODES])
    if note := note_on(column):
        facts["note"] = note
    if not column.name:
        facts["unnamed"] = True
    if column.kind == "empty":
        facts["empty"] = True
    if species := sorted(filter(is_latin_name, _names_in(column))):
        facts["species"] = species[:_MOST_SPECIES_KEPT]
    return facts


def _names_in(column: Column) -> set[str]:
    """The different names in a column that is headed as species."""
    if column.kind != "text" or "".join(plain_words(column.name)) not in headings.SPECIES:
        return set()
    cells = set(column.cells).difference(column.missing)
    return {" ".join(cell.replace("_", " ").split()) for cell in cells} - {""}


def _warn_of_other_names(column: Column, warn: Warn) -> None:
    """A list of species that lacks some would pass for the whole list."""
    names = _names_in(column)
    species = {name.casefold() for name in names if is_latin_name(name)}
    others = sorted(name for name in names if name.casefold() not in species)
    if others and 0 < len(species) <= MOST_SPECIES:
        warn(
            f"the list of species leaves out {name_some([quoted(name) for name in others])} in "
            f"{quoted(column.name)}, as it takes only what is surely the Latin name of a species; "
            "add any that belong in it"
        )


_SUFFIXES = (".csv", ".tsv", ".tab", ".csv.gz", ".tsv.gz", ".xlsx", ".xlsm", ".xls", ".ods")
TABLE = Extractor(_SUFFIXES, read)
TEXT_TABLE = Extractor((".txt", ".dat"), read_text)

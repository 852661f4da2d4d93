"""Settles a column of dates or times: its order, its normal form and its range."""

import re
from collections.abc import Collection
from itertools import compress

from medford.diagnostics.wording import listed, quoted
from medford.tables.columns import ColumnReading
from medford.tables.dates import (
    DateCells,
    Dates,
    are_times_of_day,
    clock_format,
    iso_clock,
    order_in_heading,
    split_moment,
    unset_dates,
)
from medford.tables.options import DateOrder
from medford.tables.workbooks.number_formats import serial_to_iso
from medford.vocabulary.values.dates import is_date, latest_short_year
from medford.vocabulary.values.periods import tomorrow

_ORDER_HELP = "--date-order says whether the day or the month comes first"
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# A spreadsheet's count of days from 1954 to 2064.
_SERIAL = re.compile(r"[2-5][0-9]{4}([.,][0-9]+)?")
_COMPACT = re.compile(r"(1[89]|20)[0-9]{6}")


def settle_dates(
    reading: ColumnReading, cells: DateCells, orders_in_table: Collection[DateOrder]
) -> None:
    """Fills in the column. `orders_in_table` are the orders that its neighbours settle."""
    column = reading.column
    column.kind = "date"
    order = _choose_order(reading, cells, orders_in_table) if cells.typed_days else "ymd"
    if order is None:
        column.is_ambiguous = True
        reading.set_missing()
        return
    dates = cells.read(order)
    column.date_order = order if cells.typed_days else None
    column.format = cells.format(order)
    if cells.typed_days:
        _warn_of_swapped_cells(reading, cells, dates)
    if "YYYY" not in column.format:
        _warn_of_century(reading, dates)
    _add_serials(reading, dates)
    _record(reading, dates)


def _choose_order(
    reading: ColumnReading, cells: DateCells, orders_in_table: Collection[DateOrder]
) -> DateOrder | None:
    """The user's choice comes first, then the column's own cells, its heading, and the table."""
    column, orders, chosen = reading.column, cells.orders, reading.options.date_order
    if chosen and (cells.fits(chosen) or len(orders) != 1):
        return chosen
    if chosen:
        misfits = [day for day in cells.typed_days if chosen not in cells.readings_of(day)]
        reading.warn(
            "table-date",
            f"{quoted(misfits[0])} cannot be read {_ORDER_WORDS[chosen]}, so the column was read "
            f"{_ORDER_WORDS[orders[0]]}",
            "--as-text keeps the column as typed",
            _cells_on(reading, misfits),
        )
    if len(orders) == 1:
        return orders[0]
    stated = order_in_heading(f"{column.heading} {column.units}")
    for order in (stated, cells.steady_order(orders)):
        if order and orders and cells.fits(order):
            return order
    if len(orders_in_table) == 1 and (beside := next(iter(orders_in_table))) in orders:
        message = (
            f"dates such as {quoted(cells.typed_days[0])} were read {_ORDER_WORDS[beside]}, "
            "because another column's dates can only be read that way"
        )
        reading.warn("table-date", message, _ORDER_HELP, ())
        return beside
    _warn_of_order(reading, cells)
    return None


def _cells_on(reading: ColumnReading, days: Collection[str]) -> list[str]:
    wanted = set(days)
    return [cell for cell in reading.present if split_moment(cell)[0] in wanted]


def _warn_of_order(reading: ColumnReading, cells: DateCells) -> None:
    for day in cells.typed_days:
        readings = sorted({cells.readings_of(day)[order] for order in cells.orders})
        if len(readings) > 1:
            line = reading.lines_of(_cells_on(reading, [day]))[0]
            message = (
                f"row {line}: the date {quoted(day)} is ambiguous ({listed(readings)}), so the "
                "column was left as typed"
            )
            reading.warn("table-date", message, _ORDER_HELP, _cells_on(reading, [day]))
            return
    first = cells.typed_days[0]
    order = next(iter(cells.readings_of(first)))
    misfits = [day for day in cells.typed_days if order not in cells.readings_of(day)]
    message = (
        f"no one order of day and month fits all the dates, such as {quoted(misfits[0])} in "
        "{rows}, so the column was left as typed"
    )
    reading.warn("table-date", message, _ORDER_HELP, _cells_on(reading, misfits))


def _warn_of_century(reading: ColumnReading, dates: Dates) -> None:
    """A year of two digits that falls in the future may belong to the century before."""
    last_day = tomorrow()
    if max(dates.iso, default="") < last_day:
        return
    pairs = zip(dates.cells, dates.iso, strict=True)
    ahead = [cell for cell, iso in pairs if iso > last_day and not re.search("[0-9]{4}", cell)]
    if ahead:
        last = latest_short_year()
        reading.warn(
            "table-date",
            f"years of two digits were read as {last - 99} to {last}, which puts "
            f"{quoted(ahead[0])} in the future",
            "type the years in full; --as-text keeps the column as typed",
            ahead,
        )


def _warn_of_swapped_cells(reading: ColumnReading, cells: DateCells, dates: Dates) -> None:
    """A spreadsheet set to the other order turns 05/06 into a wrong date, and leaves 25/06 text."""
    if reading.grid.text_format is not None:
        return
    stored = [cell for cell, iso in zip(dates.cells, dates.iso, strict=True) if cell == iso]
    are_typed_late = all(len(cells.readings_of(day)) == 1 for day in cells.typed_days)
    if stored and are_typed_late and all(cell[8:10] <= "12" for cell in stored):
        reading.warn(
            "table-damaged-value",
            "only dates up to the 12th are date cells, and the others are text, so the "
            "spreadsheet may have swapped day and month in {rows}",
            "check those dates against their source",
            stored,
        )


def _add_serials(reading: ColumnReading, dates: Dates) -> None:
    """Reads the cells that are a spreadsheet's count of days, having lost their date format."""
    serials = [cell for cell in dates.unread if _SERIAL.fullmatch(cell)]
    if not serials:
        return
    from_1904 = reading.grid.counts_days_from_1904
    iso = [serial_to_iso(float(cell.replace(",", ".")), from_1904=from_1904) for cell in serials]
    dates.unread = [cell for cell in dates.unread if not _SERIAL.fullmatch(cell)]
    dates.cells, dates.iso = dates.cells + serials, dates.iso + iso
    reading.column.format = ""
    if reading.options.kind != "date":
        reading.warn(
            "table-date",
            f"numbers such as {serials[0]} were read as a spreadsheet's count of days, giving "
            f"{iso[0]}, in {{rows}}",
            "--as-text keeps the column as typed",
            serials,
        )


def settle_numbers_as_dates(reading: ColumnReading) -> bool:
    """Reads 20240514 and 45426 as dates under a heading that says so. Returns whether it did."""
    first = reading.present[0]
    is_wanted = reading.options.kind == "date"
    if not is_wanted and (reading.options.kind or len(first) < 5 or not reading.may_name_dates):
        return False
    compact = [cell for cell in reading.present if _COMPACT.fullmatch(cell) and is_date(cell)]
    iso = [f"{cell[:4]}-{cell[4:6]}-{cell[6:]}" for cell in compact]
    others = sorted(set(reading.present).difference(compact))
    are_serials = reading.names_dates and all(map(_SERIAL.fullmatch, reading.present))
    if not (is_wanted or are_serials or len(compact) > 2 * len(others)):
        return False
    reading.column.kind = "date"
    reading.column.format = "YYYYMMDD" if compact else ""
    dates = Dates(compact, iso, others)
    _add_serials(reading, dates)
    _record(reading, dates)
    return True


def _record(reading: ColumnReading, dates: Dates) -> None:
    column = reading.column
    unset = unset_dates(dates) if reading.options.missing is None else []
    if unset:
        reading.warn(
            "table-missing-code",
            f"{quoted(unset[0])} in {{rows}} seems to come from a clock or cell that was not set",
            "--missing= makes it a date",
            unset,
        )
        codes = set(unset)
        is_real = [cell not in codes for cell in dates.cells]
        dates.cells = list(compress(dates.cells, is_real))
        dates.iso = list(compress(dates.iso, is_real))
    if dates.iso and are_times_of_day(dates):
        column.kind, column.format = "time", ""
        dates.iso = [iso[11:] for iso in dates.iso]
    elif column.time_zone:
        dates.iso = [_in_zone(iso, column.time_zone) for iso in dates.iso]
    column.normal_forms = dates.cells, dates.iso
    if dates.iso and reading.grid.is_whole:
        column.minimum, column.maximum = min(dates.iso), max(dates.iso)
    reading.set_missing(unset)
    reading.set_unread(dates.unread, "date")


def _in_zone(iso: str, zone: str) -> str:
    has_local_time = len(iso) > 10 and not iso[11:].strip("0123456789:.")
    return iso + zone if has_local_time else iso


def settle_times(reading: ColumnReading) -> None:
    """Fills in a column of times. 5:15 may be a duration, so only AM and PM are rewritten."""
    column = reading.column
    column.kind = "time"
    times = {cell: time for cell in reading.present if (time := iso_clock(cell))}
    with_half = [cell for cell in times if "m" in cell.lower()]
    column.normal_forms = with_half, [times[cell] for cell in with_half]
    column.format = clock_format(times)
    if times and reading.grid.is_whole:
        column.minimum, column.maximum = min(times.values()), max(times.values())
    reading.set_missing()
    reading.set_unread([cell for cell in reading.present if cell not in times], "time of day")

"""Gives each column of an archive's table a minor, and reads the values of its rows."""

from collections.abc import Iterator
from typing import NamedTuple

from medford.crosswalk.importing import ImportSource
from medford.diagnostics.wording import listed, quoted
from medford.formats.dwca import terms
from medford.formats.dwca.reading.descriptor import Field, TableDescription
from medford.formats.dwca.reading.members import Members
from medford.syntax.tags import Layout, Tag, fold, tag_part
from medford.tables import Row, TableError, read_declared
from medford.tables.findings import name_rows
from medford.vocabulary.values.dates import is_date, typed_dates

_DATES = (
    "EventDate",
    "DateIdentified",
    "GeoreferencedDate",
    "Modified",
    "MeasurementDeterminedDate",
)


class Record(NamedTuple):
    """A row: the identifier that ties it to the core, and its values by minor."""

    link: str
    values: dict[str, str]


def name_minors(
    source: ImportSource, table: TableDescription, kind: str, declared: dict[str, str]
) -> list[tuple[str, Field]]:
    """Returns each field with its minor.

    `declared` has the URI of each minor that the profile lacks, and gains this table's.
    """
    exact = {field.uri for field in table.fields}
    named: list[tuple[str, Field]] = []
    for field in table.fields:
        used = {minor for minor, _ in named}
        term = terms.term_named(field.uri, kind)
        if term and term.minor not in used and (term.uri == field.uri or term.uri not in exact):
            if term.uri != field.uri:
                source.remark(f"{field.uri} was read as {term.uri}")
            named.append((term.minor, field))
            continue
        same = [minor for minor, uri in declared.items() if uri == field.uri and minor not in used]
        minor = same[0] if same else _new_minor(field.uri, kind, declared)
        declared[minor] = field.uri
        named.append((minor, field))
    return named


def _new_minor(uri: str, kind: str, declared: dict[str, str]) -> str:
    name = tag_part(terms.local_name(uri)) or "Column"
    taken = {*terms.terms_of(kind), *map(fold, declared), fold(terms.CORE_ID)}
    tag = Tag(f"Row-{name}")
    # A -Path would be taken for a file to carry, and -Unstructured would open a block.
    if fold(name) in taken or tag.layout is Layout.PATH or tag.opens_block:
        name = f"Other{name}"
    minor, number = name, 1
    while fold(minor) in taken:
        number += 1
        minor = f"{name}{number}"
    return minor


def records(
    source: ImportSource, members: Members, table: TableDescription, named: list[tuple[str, Field]]
) -> Iterator[Record]:
    """Yields the rows of all the table's files. Raises MedfordError if one cannot be read."""
    order = _date_order(source, table.date_format)
    for location in table.locations:
        respaced = []
        for line, cells in _rows(source, members, table, location):
            tidy = [" ".join(cell.split()) for cell in cells]
            if tidy != cells and tidy != [cell.strip() for cell in cells]:
                respaced.append(line)
            values = {}
            for minor, field in named:
                if value := _cell(tidy, field.position) or field.default:
                    values[minor] = value
            if order:
                _to_iso_dates(values, order)
            yield Record(_cell(tidy, table.link), values)
        if respaced:
            place = f"{name_rows(respaced)} of {location}"
            source.remark(f"in {place}, line breaks, tabs or runs of spaces became one space")


def _cell(cells: list[str], position: int | None) -> str:
    return cells[position] if position is not None and position < len(cells) else ""


def _rows(
    source: ImportSource, members: Members, table: TableDescription, location: str
) -> list[Row]:
    content = members.read(location)
    if content is None:
        raise source.fault(f"meta.xml names the table {quoted(location)}, which is not there")
    try:
        rows, warnings = read_declared(content, location, table.layout)
    except TableError as error:
        raise source.fault(str(error)) from None
    for each in warnings:
        source.warn(f"{location}: {each.message}; {each.help}")
    _check_widths(source, table, location, rows)
    return rows


def _check_widths(
    source: ImportSource, table: TableDescription, location: str, rows: list[Row]
) -> None:
    positions = [table.link, *(field.position for field in table.fields)]
    used = {each for each in positions if each is not None}
    width = max(used, default=-1) + 1
    if width > 1 and 2 * sum(len(row.cells) == 1 for row in rows) > len(rows):
        delimiter = quoted(table.layout.delimiter.replace("\t", "\\t"))
        raise source.fault(
            f"most rows of {location} lack the delimiter {delimiter}; "
            "correct fieldsTerminatedBy in meta.xml"
        )
    if short := [row.line for row in rows if len(row.cells) < width]:
        source.warn(
            f"{location} has fewer than the {width} cells that meta.xml expects in "
            f"{name_rows(short)}; check that they stand in the right columns"
        )
    lost = {
        position
        for row in rows
        if len(row.cells) != len(used) or width != len(used)
        for position, cell in enumerate(row.cells)
        if position not in used and cell.strip()
    }
    if lost:
        numbers = listed([str(each) for each in sorted(lost)], "and")
        source.warn(
            f"in {location}, cells were left out, as no <field> of meta.xml has the index {numbers}"
        )


def _date_order(source: ImportSource, date_format: str) -> str:
    """Returns such as "dmy" for a dateFormat other than ISO 8601's, or else empty text."""
    letters = date_format.lower()
    if not letters or letters.startswith("yyyy-mm-dd"):
        return ""
    order = "".join(sorted("ymd", key=letters.find))
    if order not in ("ymd", "dmy", "mdy") or not all(each in letters for each in ("yyyy", *"md")):
        source.warn(f"the dateFormat {quoted(date_format)} is not known, so dates stay as typed")
        return ""
    source.remark(f"dates in the form {date_format} were written as year-month-day")
    return order


def _to_iso_dates(values: dict[str, str], order: str) -> None:
    for minor in _DATES:
        if minor in values and not is_date(values[minor]):
            values[minor] = typed_dates(values[minor]).get(order, values[minor])

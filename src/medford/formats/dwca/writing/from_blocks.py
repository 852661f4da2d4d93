"""Makes rows of @Event, @Occurrence, @Measurement and @Extension blocks."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from medford.diagnostics import Problem
from medford.diagnostics.wording import quoted
from medford.formats.dwca import terms
from medford.formats.dwca.terms import EVENT, MEASUREMENT, OCCURRENCE
from medford.formats.dwca.writing.rows import Archive, Fact, Row
from medford.syntax.document import Block, Document, Statement
from medford.syntax.tags import fold
from medford.validation.file_locator import has_no_value

# A word such as "unknown" is a value of many terms, but these must then be empty.
EMPTY_IF_UNKNOWN = ("eventDate", "decimalLatitude", "decimalLongitude")
_REMARKS = {
    EVENT: "eventRemarks",
    OCCURRENCE: "occurrenceRemarks",
    MEASUREMENT: "measurementRemarks",
}
_KINDS = {fold(kind): kind for kind in terms.ROW_TYPES}


def add_blocks(archive: Archive, document: Document) -> None:
    """Adds a row for each of those blocks."""
    columns = _columns(archive, document)
    for block in document.blocks:
        if kind := _KINDS.get(block.tag.major_key):
            archive.tables[kind].append(_row(archive, block, kind, columns[kind]))
        elif block.tag.key == "extension" and block.value in archive.row_types:
            kind = block.value
            archive.tables[kind].append(_row(archive, block, kind, columns[kind]))
        elif block.tag.key == "extension" and block.find(terms.CORE_ID):
            message = f"no @DarwinCoreTable block describes the table {quoted(block.value)}"
            help = f"add @DarwinCoreTable {block.value} with its -RowType and each -Column"
            archive.diagnostics.append(block.on_value(Problem("missing-field", message, help)))


def _columns(archive: Archive, document: Document) -> dict[str, dict[str, str]]:
    """Returns each table's terms by folded minor, with those that a @DarwinCoreTable adds."""
    columns: dict[str, dict[str, str]] = defaultdict(dict)
    for kind in terms.ROW_TYPES:
        columns[kind] = {key: term.name for key, term in terms.terms_of(kind).items()}
    for block in document.find("DarwinCoreTable"):
        kind = _KINDS.get(fold(block.value), block.value)
        archive.obeyed.append(block)
        for line, qualifiers in block.qualified():
            uris = [each for each in qualifiers if each.tag.field_key == "column-term"]
            if line.tag.field_key == "rowtype":
                archive.row_types[kind] = line.value
                archive.obeyed.append(line)
            elif uris and fold(line.value) not in columns[kind]:
                # A second column of one term joins the first, since a table has each term once.
                known = terms.term_named(uris[0].value, kind)
                name = known.name if known and known.uri == uris[0].value else uris[0].value
                columns[kind][fold(line.value)] = name
                archive.obeyed += line, uris[0]
    return columns


def _row(archive: Archive, block: Block, kind: str, columns: dict[str, str]) -> Row:
    row = Row(block, more_sources=[block])
    has_others = False
    for line in block.statements:
        key = line.tag.field_key
        if term := columns.get(key):
            put_line(row, term, line)
        elif key == "coreid":
            row.core_id = text_of(line)
            row.more_sources.append(line)
        elif key == "note" and kind in _REMARKS:
            put_line(row, _REMARKS[kind], line)
        else:
            has_others = True
    naming = terms.NAMING_TERMS.get(kind)
    if naming in row.cells:
        if block.value != terms.NO_NAME and block.value != row.cells[naming]:
            row.more_sources.remove(block)
    elif naming and block.value != terms.NO_NAME:
        row.put(naming, block.value, block)
    if has_others and kind in (EVENT, OCCURRENCE):
        own = [
            (line, qualifiers)
            for line, qualifiers in block.qualified()
            if line.tag.field_key not in columns and line.tag.field_key not in ("coreid", "note")
        ]
        archive.add_facts(row, facts_of(row, own))
    return row


def put_line(row: Row, term: str, line: Statement) -> None:
    """Gives a cell the value of a line."""
    if not (term in EMPTY_IF_UNKNOWN and has_no_value(line)):
        row.put(term, text_of(line), line)


def text_of(line: Statement) -> str:
    """Returns a line's value, or the name of the block that it refers to."""
    return line.reference.name if line.reference else line.value


def facts_of(row: Row, lines: Sequence[tuple[Statement, list[Statement]]]) -> Iterator[Fact]:
    """Yields a fact for each minor, with the unit below it, and counts them as the row's.

    Paths are left out, since they say where a file lies on someone's computer.
    """
    for line, qualifiers in lines:
        if line.tag.field_key in ("path", "destination"):
            continue
        units = [each for each in qualifiers if re.fullmatch("(?i)units?", each.tag.qualifier)]
        yield Fact(line.tag.field, text_of(line), units[0].value if units else "")
        yield from (Fact(q.tag.field, text_of(q)) for q in qualifiers if q not in units[:1])
        row.more_sources += line, *qualifiers

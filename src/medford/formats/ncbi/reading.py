"""Reads NCBI's sheets into `@Sample` and `@Library` blocks."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from medford.crosswalk.importing import Builder, ImportSource
from medford.crosswalk.samples.cells import Lines
from medford.crosswalk.samples.headings import Headings
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import quoted
from medford.formats.ncbi.finding import kind_of, tables_in
from medford.formats.ncbi.rows import add_block, add_kept_headings, heading_of
from medford.formats.ncbi.run_table import add_run_table
from medford.syntax.document import Document
from medford.syntax.writer import with_version
from medford.tables import Column, Table, TableFile, TableOptions
from medford.tables.findings import name_rows, name_some
from medford.vocabulary.loading import built_in_profile
from medford.vocabulary.values.insdc import name_key
from medford.vocabulary.variants import VariantFinder

if TYPE_CHECKING:
    from medford.formats.sheets.options import ImportOptions

# What each kind of sheet has a row for, and the heading of the column that names it.
_ROWS = {"biosample": ("Sample", "samplename"), "sra": ("Library", "libraryid")}
# Columns of a table that NCBI sends back, which say how the submission went.
_ABOUT_THE_SUBMISSION = ("message", "objectstatus", "spuid")
_PACKAGE = re.compile(r"""['‘"]([^'‘’"]+)['’"] samples""")


def read_sheets(sources: list[ImportSource], options: "ImportOptions") -> Document:
    """Returns a block for each row. Raises MedfordError if a file has none of NCBI's tables."""
    if options.tag or options.key:
        raise MedfordError(
            "NCBI's sheets need no --tag, as they say what each row is; "
            "to choose the tag yourself, leave out --from"
        )
    builder = Builder(sources[0])
    for source in sources:
        reader_options = options.for_reader(source.encoding)
        tables = tables_in(source, reader_options)
        if not tables:
            raise source.fault(
                "it has neither the columns sample_name and organism, nor library_ID and "
                "library_strategy; any other table is imported with --tag"
            )
        _report_other_sheets(source, tables, reader_options)
        for table in tables:
            _report_reading(source, table)
            if kind_of(table) == "sra-run-table":
                add_run_table(builder, table)
            else:
                _add_sheet(builder, source, table, reader_options.missing or ())
    return with_version(builder.finished())


def _add_sheet(
    builder: Builder, source: ImportSource, table: Table, missing: Sequence[str]
) -> None:
    major, key = _ROWS[kind_of(table)]
    names = next(column for column in table.columns if name_key(column.name) == key)
    columns = list(_data_columns(source, table, names))
    headings = Headings(major, {"study": "Accession"} if _was_sent_back(table) else {})
    headings.add(map(heading_of, columns))
    package = _package_lines(source, table) if major == "Sample" else []
    for at, name in enumerate(names.cells):
        lines = list(package)
        for column in columns:
            if column.cells[at] not in missing:
                lines += headings.lines(heading_of(column), column.values[at])
        add_block(builder, major, name, lines)
    add_kept_headings(builder, major, headings)
    if nameless := [line for line, name in zip(table.lines, names.cells, strict=True) if not name]:
        source.warn(
            f"{names.name} is empty in {name_rows(nameless)}, so [..] stands in for the name; "
            "replace it with the real one"
        )


def _was_sent_back(table: Table) -> bool:
    return "accession" in map(name_key, table.header)


def _data_columns(source: ImportSource, table: Table, names: Column) -> Iterator[Column]:
    seen: set[str] = set()
    for column in table.columns:
        if column is names or not any(column.cells):
            continue
        if _was_sent_back(table) and name_key(column.name) in _ABOUT_THE_SUBMISSION:
            source.remark(f"{quoted(column.name)} is about the submission, and was left out")
            continue
        if not column.name:
            source.warn(f"column {column.letter} has no heading, and became -Column{column.number}")
        elif column.name in seen:
            name = quoted(column.name)
            source.warn(f"two columns are headed {name}, so their values got the same tag")
        seen.add(column.name)
        yield column


def _package_lines(source: ImportSource, table: Table) -> Lines:
    """The first remark gives the package's title. A workbook's sheet also has its name."""
    remarks = [row.text for row in table.left_out if row.line < min(table.header_rows, default=0)]
    title = next((found[1] for found in map(_PACKAGE.search, remarks) if found), "")
    is_package_name = re.fullmatch(r"[A-Z][\w.-]+\.[0-9]+\.[0-9]+", table.sheet)
    known = title and VariantFinder(built_in_profile("biosample"), ()).named(title)
    if known:
        if name_key(known.title) != name_key(title):
            source.remark(f"its package, {quoted(title)}, was taken as {known.name}")
        return [("Package", known.name)]
    if is_package_name:
        return [("Package", table.sheet)]
    name = re.sub(r"[^\w-]+", ".", title.replace(" version ", " "))
    return [("Package", name)] if name else []


def _report_other_sheets(
    source: ImportSource, read: Sequence[Table], options: TableOptions
) -> None:
    """The other sheets of NCBI's workbook for the SRA are its instructions and its lists."""
    if options.sheet or not read[0].sheet or "sra" in map(kind_of, read):
        return
    names = TableFile(source.content, source.name, options).sheet_names
    if others := [quoted(name) for name in names if name not in (each.sheet for each in read)]:
        source.warn(f"these sheets are not NCBI's, and were left out: {name_some(others)}")


def _report_reading(source: ImportSource, table: Table) -> None:
    for diagnostic in table.diagnostics:
        source.warn(f"{diagnostic.message}; {diagnostic.help} [{diagnostic.code}]")
    top = max(table.header_rows, default=0)
    warned = {diagnostic.line for diagnostic in table.diagnostics}
    below = [row for row in table.left_out if row.line > top and row.line not in warned]
    if rows := [row for row in below if row.reason not in ("repeated header", "not chosen")]:
        place = name_rows(sorted({row.line for row in rows}))
        source.warn(
            f"{place}, {quoted(rows[0].text)}, seemed to hold no data; "
            "if that is wrong, choose the rows to import with --rows"
        )
    if table.units_row:
        line, cells = table.units_row
        source.warn(
            f"row {line}, {quoted(' '.join(cells))}, has units, and was left out; NCBI wants "
            "each unit in the same cell as its number, such as 5 m"
        )
    for column in table.columns:
        for typed, written in list(column.rewritten.items())[:1]:
            source.remark(
                f"in {quoted(column.name)}, values such as {typed} were written as {written}"
            )

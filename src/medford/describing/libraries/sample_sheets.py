"""Finds the folder's sheet of samples, and the row of each library in it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from medford.crosswalk.samples.headings import Headings
from medford.describing.data_file import DataFile
from medford.describing.libraries.read_sets import ReadSet
from medford.describing.lines import Line, new_block
from medford.syntax.document import Block
from medford.syntax.limits import MEGABYTE
from medford.tables import Column, Table, TableError, TableFile
from medford.vocabulary.values.insdc import name_key

_LARGEST_SHEET = 5 * MEGABYTE
# A table of read counts or of quality also lists the samples, but does not describe them.
_SHEET_NAME = re.compile(r"(?i)sample|meta|sheet|design|coldata|pheno|attribute|manifest")
_TELLING_HEADINGS = {"organism", "species", "tissue", "treatment", "condition", "collectiondate"}
_NAME_HEADINGS = ("samplename", "sample", "sampleid")
# Everyday headings, in the form of `name_key`, beside NCBI's and our own minors.
_HEADINGS = {
    "species": "Organism",
    "scientificname": "Organism",
    "datecollected": "Date",
    "dateofcollection": "Date",
    "datesampled": "Date",
    "sampledate": "Date",
    "samplingdate": "Date",
    "lat": "Latitude",
    "lon": "Longitude",
    "long": "Longitude",
    "decimallatitude": "Latitude",
    "decimallongitude": "Longitude",
}
_DEPTH_WITH_UNIT = re.compile(r"depth(m|cm)")


class SampleSheet(NamedTuple):
    """A table of samples. `rows` has the position of the row that each library matches, if any."""

    file: DataFile
    table: Table
    names: Column
    rows: list[int | None]

    def sample_of(self, library: int) -> str:
        """Returns the name of the sample of the library at this position, or empty text."""
        row = self.rows[library]
        return "" if row is None else self.names.cells[row]

    def sample_blocks(self) -> list[Block]:
        """Returns a `@Sample` for each name in the sheet, and then any `@Attribute` they need."""
        # Of Illumina's sheet, the other columns describe the run.
        is_of_samples = self.table.known_as != "illumina"
        columns = [
            each
            for each in self.table.columns
            if is_of_samples and each is not self.names and each.name and not _names_reads(each)
        ]
        depths = {name_key(each.name): "Depth" for each in columns if _depth_unit(each)}
        headings = Headings("Sample", _HEADINGS | depths, takes_tags=True)
        headings.add(column.name for column in columns)
        lines: dict[str, dict[Line, None]] = {}
        for at, name in enumerate(self.names.cells):
            for column in columns if name else ():
                found = headings.lines(column.name, _cell(column, at))
                lines.setdefault(name, {}).update(dict.fromkeys(Line(*each) for each in found))
        names = dict.fromkeys(filter(None, self.names.cells))
        blocks = [new_block("Sample", name, lines.get(name, ()), self.file.path) for name in names]
        kept = headings.kept.items()
        return blocks + [new_block("Attribute", h, [Line("Tag", f"Sample-{m}")]) for m, h in kept]


def find_sheet(files: Sequence[DataFile], sets: Sequence[ReadSet]) -> SampleSheet | None:
    """Returns the sheet of samples that most of the libraries match, or None if there is none."""
    sheets = []
    for file, table in _candidates(files):
        matches = [(column, _matching_rows(column, sets)) for column in table.columns]
        key, rows = max(matches, key=lambda match: _matched(match[1]))
        by_heading = {name_key(each.name): each for each in table.columns if all(each.cells)}
        named = (by_heading[heading] for heading in _NAME_HEADINGS if heading in by_heading)
        names = next(named, key if _matched(rows) and not _names_reads(key) else None)
        if names is not None:
            sheets.append(SampleSheet(file, table, names, rows))
    return max(sheets, key=_merit, default=None)


def _merit(sheet: SampleSheet) -> tuple[bool, int, int]:
    headings = {name_key(name) for name in sheet.table.header}
    return _matched(sheet.rows) > 0, len(headings & _TELLING_HEADINGS), _matched(sheet.rows)


def _matched(rows: Sequence[int | None]) -> int:
    return sum(row is not None for row in rows)


def _candidates(files: Sequence[DataFile]) -> Iterator[tuple[DataFile, Table]]:
    for file in files:
        columns = (column for table in file.tables for column in table["columns"])
        headings = {name_key(column["name"]) for column in columns}
        is_likely = _SHEET_NAME.search(file.name) or headings & _TELLING_HEADINGS
        if not (headings and is_likely) or file.size > _LARGEST_SHEET:
            continue
        try:
            with file.opened() as content:
                tables = list(TableFile(content, file.path).tables())
        except (OSError, TableError):
            continue  # describing the file has reported that
        # NCBI's sheet of libraries and its table of runs are for `import`.
        wanted = (each for each in tables if not each.known_as.startswith("sra"))
        yield from ((file, table) for table in wanted if table.columns and table.lines)


def _matching_rows(column: Column, sets: Sequence[ReadSet]) -> list[int | None]:
    """A cell matches a file's name, or the first words of a library's. The longest such counts.

    NL_1 never matches NL_10. Only a sample's name may stand in several rows, as for its lanes.
    """
    rows: dict[tuple[str, ...], list[int]] = {}
    for at, cell in enumerate(column.cells):
        rows.setdefault(_words(re.split(r"[/\\]", cell)[-1] if ".f" in cell else cell), []).append(
            at
        )
    found: list[int | None] = []
    for each in sets:
        name = _words(each.name)
        keys = [_words(each.files[0].name), *(name[:end] for end in range(len(name), 0, -1))]
        positions = next((rows[key] for key in keys if key in rows), [])
        if len({column.cells[at] for at in positions}) > 1:
            positions = []  # A-1 and A_1 are two samples, and the files do not say which
        is_clear = len(positions) == 1 or (positions and name_key(column.name) in _NAME_HEADINGS)
        found.append(positions[0] if is_clear else None)
    return found


def _words(text: str) -> tuple[str, ...]:
    """Sequencing centres turn spaces, points and underscores into hyphens."""
    return tuple(re.findall(r"[^\W_]+", text.casefold()))


def _names_reads(column: Column) -> bool:
    return any(re.search(r"(?i)\.f(ast)?q(\.gz)?$", cell) for cell in column.cells)


def _depth_unit(column: Column) -> str:
    """The unit that a heading, or a row of units, gives a depth."""
    key = name_key(column.name)
    in_heading = _DEPTH_WITH_UNIT.fullmatch(key)
    return in_heading[1] if in_heading else column.units if key == "depth" else ""


def _cell(column: Column, at: int) -> str:
    """A number keeps a unit that its tag would lose. A code for a missing value gives no line."""
    cell, value = column.cells[at], column.values[at]
    if cell in column.missing and not cell.lower().startswith(("not ", "missing")):
        return ""
    unit = _depth_unit(column) or ("" if column.units in column.name else column.units)
    return f"{value} {unit}" if unit and re.fullmatch(r"[-+0-9.eE]+", value) else value

"""Makes rows of the data tables whose @Parameter blocks name Darwin Core terms."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from medford import tables
from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.exporting import Export
from medford.crosswalk.model import Column
from medford.diagnostics import Problem
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import cause, listed, quoted
from medford.formats import eml
from medford.formats.dwca import marks_a_table, terms
from medford.formats.dwca.terms import EVENT, MEASUREMENT, OCCURRENCE
from medford.formats.dwca.writing.rows import Archive, Fact, Row, TablePlace
from medford.syntax.document import Block
from medford.syntax.tags import fold
from medford.tables.findings import name_rows

_has_exponent = re.compile(r"-?[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]{1,2}").fullmatch
_METRES = re.compile(r"(?i)m|met(er|re)s?").fullmatch
# Beside numbers and dates, these are read by their meaning, so that 3,5 becomes 3.5.
_QUANTITIES = re.compile(
    "organismQuantity|sampleSizeValue|coordinatePrecision|eventTime|modified|dateIdentified"
    "|measurementValue|measurementAccuracy|.*InMeters|(georeferenced|measurementDetermined)Date"
).fullmatch


class _Use(NamedTuple):
    """A column, its @Parameter if it has one, and the terms that it holds."""

    column: tables.Column
    parameter: Column | None
    terms: list[terms.DarwinTerm]


def add_tables(archive: Archive, export: Export) -> list[Row]:
    """Adds the rows of those tables, and returns the occurrences among them."""
    marks = [each for each in export.document.find("Parameter") if marks_a_table(each)]
    if not marks:
        return []
    first_new = len(archive.tables[OCCURRENCE])
    unseen = dict.fromkeys(marks)
    known_problems = len(archive.diagnostics)
    for file in eml.data_files(export.traced_dataset):
        if not any(each.source_block in marks for each in file.parameters):
            continue
        try:
            found = file.read_tables()
        except (tables.TableError, OSError) as error:
            reason = error.reason if isinstance(error, tables.TableError) else cause(error)
            message = f"{file.path} cannot be read as a table: {reason}"
            problem = Problem("unreadable", message, "mend the file, or save it as CSV")
            archive.diagnostics.append(problem.at(file.path, getattr(error, "line", None)))
            continue
        for table, fields in found:
            described = [each.source_block for cells, each in fields if cells and each]
            if any(block in marks for block in described) or _is_of_events(fields):
                unseen = {block: None for block in unseen if block not in described}
                _add_table(archive, file.path, table, fields)
                archive.obeyed += file.statements
    if unseen and len(archive.diagnostics) == known_problems:
        block, names = next(iter(unseen)), listed([quoted(each.value) for each in unseen])
        message = f"no data table has the column {names}"
        help = "spell it as its heading is, and name the table in a @Data block with -Path"
        archive.diagnostics.append(block.on_value(Problem("missing-field", message, help)))
    return archive.tables[OCCURRENCE][first_new:]


_Fields = Sequence[tuple[tables.Column | None, Column | None]]


def _is_of_events(fields: _Fields) -> bool:
    """A sheet of events beside one of occurrences needs no mark of its own."""
    return {"eventid", "eventdate"} <= {fold(each.name) for cells, each in fields if cells and each}


def _stated_terms(column: tables.Column, parameter: Column | None) -> list[str]:
    block = parameter.source_block if parameter else None
    return (block.values("Term") if block else []) or [column.name]


def _kind_of(fields: _Fields) -> str:
    names = [name for cells, each in fields if cells for name in _stated_terms(cells, each)]

    def has(wanted: str, kind: str) -> bool:
        return any(terms.term_named(name, kind) == terms.term_named(wanted, kind) for name in names)

    if has("scientificName", OCCURRENCE):
        return OCCURRENCE
    if has("measurementValue", MEASUREMENT):
        return MEASUREMENT
    return EVENT if has("eventID", EVENT) and not has("occurrenceID", OCCURRENCE) else OCCURRENCE


def _add_table(archive: Archive, path: str, table: tables.Table, fields: _Fields) -> None:
    kind = _kind_of(fields)
    uses = _uses(archive, path, kind, fields)
    rows = [Row(TablePlace(path, table.sheet, line)) for line in table.lines]
    facts: list[tuple[str, Sequence[str], str]] = []
    left_out = []
    for use in uses:
        column, parameter, held = use
        for term in held:
            for row, value in zip(rows, _values(archive, path, use, term), strict=True):
                if value:
                    row.put(term.name, value)
        is_fact = not held and kind != MEASUREMENT and not _is_withheld(parameter)
        if parameter and is_fact:
            unit = parameter.units or column.units
            unit = "" if unit.lower() in ("na", "none", "unitless") else unit
            facts.append((str(parameter.name), _values(archive, path, use, None), unit))
        elif not held:
            left_out.append(quoted(column.name or column.letter))
        if (held or is_fact) and parameter and (block := parameter.source_block):
            read = ("term", "file", "sheet", "units", "missing", "type", "format")
            archive.obeyed += block, *(s for s in block.statements if s.tag.field_key in read)
    for at, row in enumerate(rows if facts else ()):
        archive.add_facts(row, [Fact(name, own[at], unit) for name, own, unit in facts if own[at]])
    archive.tables[kind] += rows
    _report(archive, path, table, left_out)


def _is_withheld(parameter: Column | None) -> bool:
    block = parameter.source_block if parameter else None
    return block is not None and "none" in map(fold, block.values("Term"))


def _uses(archive: Archive, path: str, kind: str, fields: _Fields) -> list[_Use]:
    """A -Term decides. Otherwise the heading does, if it is a term that no -Term has taken."""
    uses = [_Use(column, parameter, []) for column, parameter in fields if column]
    by_heading = []
    for use in uses:
        block = use.parameter.source_block if use.parameter else None
        if block is None or not block.find("Term"):
            by_heading.append(use)
        elif not _is_withheld(use.parameter):
            use.terms.extend(_terms_in(archive, block, kind))
    taken = {term.name for use in uses for term in use.terms}
    # Only a table that was made for Darwin Core means its sense of a word such as "group".
    is_made_for_it = any(use.column.name in ("occurrenceID", "basisOfRecord") for use in uses)
    respelt = []
    for use in by_heading:
        term = terms.term_named(use.column.name, kind)
        if term is None or term.name in taken:
            continue
        if is_made_for_it or term.name not in terms.EVERYDAY_WORDS:
            taken.add(term.name)
            use.terms.append(term)
            if not use.parameter or use.column.name != term.name:
                respelt.append(term.name)
    if respelt:
        names = listed(respelt, "and")
        message = f"In {path}, columns were matched to these terms by their headings: {names}"
        help = "if a column holds something else, say so with @Parameter-Term"
        archive.remarks.append(Remark("note", message, help))
    _check_uses(archive, path, uses)
    return uses


def _terms_in(archive: Archive, parameter: Block, kind: str) -> list[terms.DarwinTerm]:
    found = []
    for line in parameter.find("Term"):
        if term := terms.term_named(line.value, kind):
            found.append(term)
            continue
        names = Names([each.name for each in terms.terms_of(kind).values()], compare_all=True)
        similar = names.closest(terms.local_name(line.value))
        message = f"{quoted(line.value)} is no Darwin Core term for a table of {kind.lower()}s"
        help = f"did you mean {listed(similar)}?" if similar else "see: medford explain Occurrence"
        archive.diagnostics.append(line.on_value(Problem("invalid-value", message, help)))
    return found


def _check_uses(archive: Archive, path: str, uses: list[_Use]) -> None:
    holders: dict[str, str] = {}
    for column, parameter, held in uses:
        unit = (parameter.units if parameter else "") or column.units
        for term in held:
            message = help = ""
            if term.name.endswith("InMeters") and unit and not _METRES(unit):
                message = f"{quoted(column.name)} is in {unit}, and {term.name} is in metres"
                help = "convert the column, or delete its -Term to send it as a measurement"
            elif holders.setdefault(term.name, column.name) != column.name:
                both = f"{quoted(holders[term.name])} and {quoted(column.name)}"
                message, help = f"both {both} are said to hold {term.name}", "keep one -Term"
            if message:
                archive.diagnostics.append(Problem("invalid-value", message, help).at(path))


def _values(archive: Archive, path: str, use: _Use, term: terms.DarwinTerm | None) -> Sequence[str]:
    """Identifiers and names stay as typed. A code for a missing value gives an empty cell."""
    column = use.column
    is_read = term is None or bool(term.rules.types or _QUANTITIES(term.name))
    values = column.values if is_read else column.cells
    if column.is_ambiguous and is_read:
        message = f"the values of {quoted(column.name)} can be read in two ways"
        help = (
            "for dates, give the column's @Parameter a -Format such as DD/MM/YYYY; "
            "for numbers such as 1,200, write 1200 or 1.2"
        )
        problem = Problem("invalid-value", message, help, "error" if term else "warning")
        archive.diagnostics.append(problem.at(path))
    stated = set(use.parameter.missing) if use.parameter else set()
    codes = stated | set(column.missing)
    if term and term.name == "countryCode":
        codes -= {"NA"} - stated  # Namibia
    if term and term.name in ("decimalLatitude", "decimalLongitude"):
        values = [f"{Decimal(each):f}" if _has_exponent(each) else each for each in values]
    if term and "integer" in term.rules.types:
        # Data frames write 12.0 in a column of counts that has a gap.
        values = [re.sub(r"\.0+$", "", value) for value in values]
    if term and term.name == "scientificName":
        values = [" ".join(value.split()) for value in values]  # no-break spaces match no name
    if term and term.name == "occurrenceStatus":
        values = [value.lower() for value in values]
    if found := sorted(codes.intersection(column.cells) - stated):
        words = listed([quoted(each) for each in found], "and")
        message = f"In {quoted(column.name)} of {path}, {words} became empty, as a missing value"
        archive.remarks.append(Remark("changed", message))
    pairs = zip(column.cells, values, strict=True)
    return ["" if typed in codes else value for typed, value in pairs]


def _report(archive: Archive, path: str, table: tables.Table, left_out: list[str]) -> None:
    if not table.is_whole:
        message = f"{path} is over 64 MB, the most that is read for an archive"
        problem = Problem("limit", message, "split it into several files")
        archive.diagnostics.append(problem.at(path))
    for each in table.diagnostics:
        # Its help names a flag of `medford import`, unless the file itself must be mended.
        help = "check that this is right" if each.flag else each.help
        problem = Problem(each.code, each.message, help, "warning")
        archive.diagnostics.append(problem.at(path, each.line))
    if lines := [each.line for each in table.left_out]:
        rows = name_rows(sorted(set(lines)))
        message = f"These rows of {path} were left out, as they hold no data: {rows}"
        archive.remarks.append(Remark("left-out", message))
    if left_out:
        message = f"These columns of {path} were left out: {listed(left_out, 'and')}"
        help = "a column is included if it has a @Parameter block, unless its -Term is none"
        archive.remarks.append(Remark("left-out", message, help))

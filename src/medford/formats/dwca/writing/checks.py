"""Finds what the IPT, GBIF or OBIS would refuse or drop. Rows that share a mistake get one message.

The profile has checked the values in blocks already. The cells of tables are checked here, by the
same rules.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from medford.crosswalk.exporting import Export
from medford.diagnostics import Addition, Diagnostic, NewLine, Problem, Severity
from medford.diagnostics.wording import listed, quoted
from medford.formats import eml
from medford.formats.dwca import terms
from medford.formats.dwca.terms import EVENT, MEASUREMENT, OCCURRENCE
from medford.formats.dwca.writing.archive import POSITION, archive_of
from medford.formats.dwca.writing.rows import Archive, Row, name_places
from medford.syntax.document import Block, Document, Statement
from medford.syntax.includes import BlockIndex
from medford.syntax.tags import Tag, fold
from medford.tables.headings import is_latin_name
from medford.validation.file_locator import given
from medford.validation.values import check_value
from medford.vocabulary.values.dates import w3c_form
from medford.vocabulary.values.identifiers import spdx_id
from medford.vocabulary.values.periods import ends_of
from medford.vocabulary.values.positions import with_a_lost_sign
from medford.vocabulary.values.value_types import NUMBER, is_no_value

_is_number = re.compile(NUMBER).fullmatch
# The minors by which an @Image gives these terms. The core checks their values.
_OF_IMAGES = {"eventDate": "Date", "decimalLatitude": "Latitude", "decimalLongitude": "Longitude"}


class _Mistake(NamedTuple):
    """`words` has {} for the rows. `term` is the cell at fault, or the one that is missing."""

    code: str
    severity: Severity
    term: str
    words: str
    help: str
    shows_value: bool = False


def _missing(term: str, severity: Severity, why: str, help: str = "") -> _Mistake:
    return _Mistake("missing-field", severity, term, f"{{}}: there is no {term}, {why}", help)


def _doubtful(term: str, words: str, help: str) -> _Mistake:
    return _Mistake("doubtful-value", "warning", term, f"{{}}: {words}", help)


_NAME_EACH_ROW = "give each row an identifier that no other row has"
_REQUIRED = [
    _missing("occurrenceID", "error", "which GBIF requires", _NAME_EACH_ROW),
    _missing("scientificName", "error", "which GBIF requires"),
    _missing("basisOfRecord", "error", "which GBIF requires"),
    _missing("eventDate", "error", "which GBIF requires"),
    _missing("decimalLatitude", "warning", "so OBIS would drop the record"),
    _missing("decimalLongitude", "warning", "so OBIS would drop the record"),
    _missing("occurrenceStatus", "warning", "which OBIS requires"),
    _missing("scientificNameID", "warning", "which OBIS recommends"),
]
_NO_EVENT_ID = _missing(
    "eventID", "error", "which GBIF's publishing tool (IPT) requires", _NAME_EACH_ROW
)
_NO_TYPE = _missing("measurementType", "warning", "so nobody can tell what was measured")
_NO_VALUE = _missing("measurementValue", "warning", "so the measurement has no result")
_AT_ZERO = _doubtful(
    "decimalLatitude",
    "decimalLatitude and decimalLongitude are 0, so OBIS would drop the record",
    "leave a position empty if it is not known",
)
_LOST_SIGNS = [
    _doubtful(
        term,
        f"the {term} seems to have lost the minus sign that the other rows have",
        "south and west are negative; if the position is right, there is nothing to do",
    )._replace(shows_value=True)
    for term in POSITION
]
_IN_FUTURE = _doubtful("eventDate", "the eventDate is in the future", "check the year")
_UPSIDE_DOWN = _doubtful(
    "minimumDepthInMeters",
    "minimumDepthInMeters is greater than maximumDepthInMeters",
    "give depths as positive numbers, the shallower one as the minimum",
)
_ABSENT_BUT_COUNTED = _doubtful(
    "occurrenceStatus",
    "occurrenceStatus and individualCount contradict each other",
    "a count of 0 goes with absent, and any other with present",
)
_NO_PARENT = _doubtful("parentEventID", "parentEventID names no event", "add that event")
_OWN_PARENT = _doubtful(
    "parentEventID",
    "parentEventID makes an event a part of itself",
    "correct or delete the parentEventID of one of these events",
)
_NO_OCCURRENCE = _doubtful(
    "occurrenceID", "occurrenceID names no occurrence, so OBIS cannot place it", "check the name"
)
_Found = Iterator[tuple[_Mistake, Row]]


def check(export: Export) -> list[Diagnostic]:
    """Returns what is wrong with the rows of the archive, and with its licence."""
    archive = archive_of(export)
    found = [*archive.diagnostics, *_check_licences(export.document)]
    if not any(archive.tables.values()) and not archive.diagnostics:
        found.append(_nothing_to_send(export.document))
    groups: dict[tuple[_Mistake, str], list[Row]] = defaultdict(list)
    for finder in (_missing_terms, _repeats, _loose_rows, _doubts, _lost_signs):
        for mistake, row in finder(archive):
            origin = row.origin
            groups[mistake, origin.tag if isinstance(origin, Block) else origin.file].append(row)
    found += (_diagnostic(mistake, rows) for (mistake, _), rows in groups.items())
    return [*found, *_wrong_values(archive)]


def _nothing_to_send(document: Document) -> Diagnostic:
    message = "there is no occurrence to send"
    headings = [block.value for block in document.find("Parameter")]
    if sum(map(is_latin_name, headings)) > 1:
        help = (
            "the table seems to have a column for each species, and an archive needs a row for "
            "each; save a copy with one column of names and one of counts, and describe that"
        )
        return Problem("missing-field", message, help).at(document.source.name)
    if headings:
        # The records are most likely in a table, so a new block would be the wrong advice.
        help = (
            "if they are in a table, say what its columns hold, with a line such as "
            "@Parameter-Term scientificName below each @Parameter; or add @Occurrence blocks"
        )
        return Problem("missing-field", message, help).at(document.source.name)
    lines = [NewLine("Occurrence", "lagoon:17")]
    for name in ("scientificName", "basisOfRecord", "eventDate"):
        rules = terms.terms_of(OCCURRENCE)[fold(name)].rules
        lines.append(NewLine(f"Occurrence-{rules.minor}", rules.example))
    help = (
        "add an @Occurrence block for each record; or say what a table's columns hold, with "
        "@Parameter-Term; or say what a photo shows, with @Image-Species"
    )
    addition = Addition(tuple(lines), is_new_block=True)
    problem = Problem("missing-field", message, help, addition=addition)
    return problem.at(document.source.name)


def _check_licences(document: Document) -> Iterator[Diagnostic]:
    lines = [line for block in document.find("Dataset") for line in given(block, "License")]
    allowed = eml.gbif_licences()
    if lines and not any(spdx_id(line.value) in allowed for line in lines):
        message = f"GBIF and OBIS do not take the licence {quoted(lines[0].value)}"
        help = f"they take {listed(allowed)}"
        yield lines[0].on_value(Problem("doubtful-value", message, help, "warning"))


def _missing_terms(archive: Archive) -> _Found:
    for row in archive.tables[OCCURRENCE]:
        lineage = archive.lineage(row)
        is_own_block = isinstance(row.origin, Block) and row.origin.tag.major_key == "occurrence"
        for mistake in _REQUIRED:
            if mistake.term == "scientificName" and is_own_block:
                continue  # the profile asks for it
            values = [each.cells[mistake.term] for each in lineage if mistake.term in each.cells]
            if not values or is_no_value(values[0]):
                yield mistake, row
    for row in archive.tables[EVENT]:
        if "eventID" not in row.cells:
            yield _NO_EVENT_ID, row
    for row in archive.tables[MEASUREMENT]:
        yield from ((each, row) for each in (_NO_TYPE, _NO_VALUE) if each.term not in row.cells)


def _repeats(archive: Archive) -> _Found:
    """The IPT takes no notice of letter case in identifiers."""
    for kind in (EVENT, OCCURRENCE):
        term = terms.NAMING_TERMS[kind]
        help = f"{_NAME_EACH_ROW}; capital and small letters count as the same"
        words = f"{{}}: the {term} is repeated"
        repeated = _Mistake("duplicate-value", "error", term, words, help, shows_value=True)
        same_id = repeated._replace(
            words="{}: the identifier of the row (-CoreID) is repeated", shows_value=False
        )
        by_name: dict[str, list[Row]] = defaultdict(list)
        by_id: dict[str, list[Row]] = defaultdict(list)
        for row in archive.tables[kind]:
            by_name[row.cells.get(term, "").lower()].append(row)
            by_id[row.core_id.lower() if kind == archive.core else ""].append(row)
        reported: set[Row] = set()
        for mistake, groups in ((repeated, by_name), (same_id, by_id)):
            for value, rows in groups.items():
                if value and len(rows) > 1 and not reported.issuperset(rows):
                    reported.update(rows)
                    yield from ((mistake, row) for row in rows)


def _loose_rows(archive: Archive) -> _Found:
    """Yields the rows of extensions that belong to no row of the core."""
    term, noun = terms.NAMING_TERMS[archive.core], archive.core.lower()
    core_ids = {row.core_id for row in archive.tables[archive.core]} - {""}
    help = f"give the name of an {noun} of this file"
    unnamed = _missing(term, "error", f"and each row must belong to an {noun}")
    words = f"{{}}: the {term} names no {noun}, so GBIF would drop the row"
    unknown = _Mistake("invalid-value", "error", term, words, help, shows_value=True)
    for kind, rows in archive.tables.items():
        for row in rows if kind != archive.core else ():
            if row.core_id not in core_ids and row.owner is None:
                yield unknown if row.core_id or term in row.cells else unnamed, row


def _doubts(archive: Archive) -> _Found:
    # Somewhere on Earth it may be tomorrow already.
    tomorrow = (datetime.now(UTC) + timedelta(days=1)).date().isoformat()
    for row in (*archive.tables[EVENT], *archive.tables[OCCURRENCE]):
        if all(_number(row, term) == 0 for term in POSITION):
            yield _AT_ZERO, row
        date = row.cells.get("eventDate", "")
        if (
            date[:4] >= tomorrow[:4]
            and (ends := ends_of(date))
            and w3c_form(ends[0])[:10] > tomorrow
        ):
            yield _IN_FUTURE, row
        least, most = _number(row, "minimumDepthInMeters"), _number(row, "maximumDepthInMeters")
        if least is not None and most is not None and least > most:
            yield _UPSIDE_DOWN, row
        count, status = _number(row, "individualCount"), row.cells.get("occurrenceStatus", "")
        if count is not None and status.lower() == ("absent" if count else "present"):
            yield _ABSENT_BUT_COUNTED, row
    for row in archive.tables[EVENT]:
        if parent := row.cells.get("parentEventID"):
            if parent not in archive.events:
                yield _NO_PARENT, row
            elif archive.lineage(row)[-1].cells.get("parentEventID") == row.cells.get(
                "eventID", ""
            ):
                yield _OWN_PARENT, row
    names = {row.cells.get("occurrenceID") for row in archive.tables[OCCURRENCE]}
    for row in archive.tables[MEASUREMENT]:
        if row.core_id and "occurrenceID" in row.cells and row.cells["occurrenceID"] not in names:
            yield _NO_OCCURRENCE, row


def _lost_signs(archive: Archive) -> _Found:
    points = {}
    for row in (*archive.tables[EVENT], *archive.tables[OCCURRENCE]):
        latitude, longitude = (_number(row, term) for term in POSITION)
        if latitude and longitude:
            points[row] = latitude, longitude
    mirrored = with_a_lost_sign(list(points.values()))
    for row, point in points.items():
        if point in mirrored:
            yield _LOST_SIGNS[mirrored[point]], row


def _number(row: Row, term: str) -> float | None:
    text = row.cells.get(term)
    return float(text) if text and _is_number(text) else None


def _wrong_values(archive: Archive) -> Iterator[Diagnostic]:
    no_blocks = BlockIndex([])
    for kind in terms.ROW_TYPES:
        rows = [row for row in archive.tables[kind] if _is_from_table_or_photo(row)]
        for term in terms.terms_of(kind).values():
            if not term.rules.limits_its_value:
                continue
            by_value: dict[str, list[Row]] = defaultdict(list)
            for row in rows:
                if term.name in row.cells and _is_unchecked(row, term.name):
                    by_value[row.cells[term.name]].append(row)
            tag, problems, wrong = Tag(term.rules.tag), [], []
            for value, own in by_value.items():
                if problem := check_value(Statement(tag, value), [term.rules], None, no_blocks):
                    problems.append(problem)
                    wrong += own
            if problems:
                worst = min(problems, key=lambda each: each.severity != "error")
                words = f"{{}}: the {term.name} is wrong; " + worst.message.replace(
                    f"@{tag}", term.name
                )
                mistake = _Mistake(worst.code, worst.severity, term.name, words, worst.help)
                yield _diagnostic(mistake, wrong)


def _is_from_table_or_photo(row: Row) -> bool:
    return not isinstance(row.origin, Block) or row.origin.tag.major_key == "image"


def _is_unchecked(row: Row, term: str) -> bool:
    source = row.sources.get(term)
    if source is None:
        return True
    is_checked_by_core = source.tag.field == _OF_IMAGES.get(term)
    return source.tag.major_key in ("image", "region") and not is_checked_by_core


def _diagnostic(mistake: _Mistake, rows: list[Row]) -> Diagnostic:
    """Returns one diagnostic, at the first of the rows, that names them all."""
    first = rows[0]
    message = mistake.words.replace("{}", name_places(rows), 1)
    if mistake.shows_value:
        message += f", as with {quoted(first.cells.get(mistake.term) or first.core_id)}"
    problem = Problem(mistake.code, message, mistake.help, mistake.severity)
    if not mistake.help:
        problem = _with_remedy(problem, mistake.term, first)
    if not isinstance(first.origin, Block):
        return problem.at(first.origin.file, first.origin.line)
    source = first.sources.get(mistake.term)
    if source and mistake.code != "missing-field":
        return source.on_value(problem)
    return first.origin.on_tag(problem)


def _with_remedy(problem: Problem, name: str, row: Row) -> Problem:
    term = (terms.terms_of(MEASUREMENT) | terms.terms_of(OCCURRENCE))[fold(name)]
    for_all = ""
    if name == "occurrenceStatus" and not isinstance(row.origin, Block):
        # The table's other rows have a count or a status, which one value for all would overrule.
        help = "fill in the row's count or status; if nothing was looked for, delete the row"
        return problem._replace(help=help)
    if name in ("basisOfRecord", "occurrenceStatus"):
        shared = f"@AllOccurrences-{term.minor} {term.rules.example}"
        for_all = f"; or say it once for all rows, in an @AllOccurrences block with {shared}"
    if name == "scientificNameID" and _is_from_table_or_photo(row):
        help = f"give each name a @Species block, with a -TaxonID such as {term.rules.example}"
        return problem._replace(help=help)
    if not isinstance(row.origin, Block):
        help = f"fill it in, in a column that has @Parameter-Term {name}"
        return problem._replace(help=help + for_all)
    minor = _OF_IMAGES.get(name, term.minor) if row.origin.tag.major_key == "image" else term.minor
    line = NewLine(f"{row.origin.tag.block}-{minor}", term.rules.example)
    help = f"add a line such as @{line.tag} {line.example}{for_all}"
    return problem._replace(help=help, addition=Addition((line,)))

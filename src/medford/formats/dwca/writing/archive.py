"""Gathers the rows from all their sources, fills in what may be derived, and ties them together."""

import re
import unicodedata
import uuid
from collections import Counter
from weakref import WeakKeyDictionary

from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.exporting import Export
from medford.diagnostics import NewLine
from medford.diagnostics.wording import listed
from medford.formats.dwca import terms
from medford.formats.dwca.terms import EVENT, MEASUREMENT, OCCURRENCE
from medford.formats.dwca.writing.from_blocks import add_blocks, put_line
from medford.formats.dwca.writing.from_photos import add_photos
from medford.formats.dwca.writing.from_tables import add_tables
from medford.formats.dwca.writing.rows import Archive, Row, name_places
from medford.syntax.document import Block, Document, Statement
from medford.vocabulary.values.value_types import NUMBER

POSITION = ("decimalLatitude", "decimalLongitude")
# A made-up occurrenceID depends on these alone. Changing them would change identifiers that have
# been published.
_IDENTIFYING = ("scientificName", "eventID", "eventDate", "locality", *POSITION)
_WORMS_LSID = "urn:lsid:marinespecies.org:taxname:"
_names_worms = re.compile(r"(?i)worms|aphia|marinespecies\.org").search
_is_zero = re.compile(r"0+(\.0*)?").fullmatch
# Checking and writing need the same rows, and a large table should be read once.
_ARCHIVES: WeakKeyDictionary[Export, Archive] = WeakKeyDictionary()


def archive_of(export: Export) -> Archive:
    """Returns the rows of the document. Whatever is wrong is among its diagnostics."""
    if export not in _ARCHIVES:
        _ARCHIVES[export] = _gathered(export)
    return _ARCHIVES[export]


def _gathered(export: Export) -> Archive:
    archive = Archive()
    add_blocks(archive, export.document)
    from_tables = add_tables(archive, export)
    from_photos = add_photos(archive, export.document)
    archive.index_events()
    _make_identifiers(archive, from_tables)
    _choose_core(archive, export.document)
    for shared in export.document.find("AllOccurrences"):
        _apply_shared_values(archive, shared)
    _add_name_identifiers(export.document, [*from_tables, *from_photos])
    _derive_basis(archive, from_photos)
    _derive_status(archive, [*from_tables, *from_photos])
    if archive.core == OCCURRENCE:
        _fold_events_into_occurrences(archive)
    _tie_to_core(archive)
    for names, place in (
        (archive.as_measurements, "as measurements"),
        (archive.as_properties, "in dynamicProperties"),
    ):
        if names:
            message = f"These have no Darwin Core term, so they were written {place}"
            archive.remarks.append(Remark("note", f"{message}: {listed(list(names), 'and')}"))
    return archive


def _choose_core(archive: Archive, document: Document) -> None:
    for block in document.find("DarwinCore"):
        for line in block.find("Core"):
            archive.core = EVENT if line.value.lower() == "event" else OCCURRENCE
            archive.obeyed += block, line
            return
    if archive.tables[EVENT] and all("eventID" in row.cells for row in archive.tables[OCCURRENCE]):
        archive.core = EVENT


def _apply_shared_values(archive: Archive, shared: Block) -> None:
    known, values = terms.terms_of(OCCURRENCE), Row(shared)
    archive.obeyed.append(shared)
    for line in shared.statements:
        if term := known.get(line.tag.field_key):
            put_line(values, term.name, line)
    for row in archive.tables[OCCURRENCE] if values.cells else ():
        _inherit(row, values, archive.lineage(row))


def _inherit(row: Row, giver: Row, nearer: list[Row]) -> None:
    """Gives the row each cell that none of `nearer` has. A position comes whole or not at all."""
    given = {term for each in nearer for term in each.cells}
    if not given.isdisjoint(POSITION):
        given.update(POSITION)
    for term, value in giver.cells.items():
        if term not in given:
            row.put(term, value, giver.sources.get(term))


def _fold_events_into_occurrences(archive: Archive) -> None:
    """Without a table of events, each occurrence says all that its events do."""
    used = set()
    for row in archive.tables[OCCURRENCE] if archive.events else ():
        for event in archive.lineage(row)[1:]:
            _inherit(row, event, [row])
            used.add(event)
    events = set(archive.tables.pop(EVENT))
    if unused := [row for row in events - used if not isinstance(row.origin, Block)]:
        message = f"The events in {name_places(unused)} were left out, as no occurrence names them"
        archive.remarks.append(Remark("left-out", message))
    measurements = archive.tables[MEASUREMENT]
    if lost := [row for row in measurements if row.owner in events]:
        names = listed(sorted({row.cells["measurementType"] for row in lost}), "and")
        message = f"The events' {names} could not be written, as the archive has no table of events"
        archive.remarks.append(Remark("left-out", message, "give every occurrence an -EventID"))
        measurements[:] = [row for row in measurements if row.owner not in events]
        archive.as_measurements = {
            r.cells["measurementType"]: None for r in measurements if r.owner
        }


def _make_identifiers(archive: Archive, rows: list[Row]) -> None:
    """A table that has some identifiers and lacks others has a mistake, and gets none."""
    with_own = {_table_of(row) for row in rows if "occurrenceID" in row.cells}
    lacking = [row for row in rows if _table_of(row) not in with_own]
    seen: Counter[str] = Counter()
    for row in lacking:
        facts = "\n".join(_plain(term, row.cells.get(term, "")) for term in _IDENTIFYING)
        seen[facts] += 1
        name = f"{terms.ROW_TYPES[OCCURRENCE]}\n{facts}\n{seen[facts]}"
        row.put("occurrenceID", uuid.uuid5(uuid.NAMESPACE_URL, name).urn)
    if lacking:
        message = (
            f"The occurrenceID of {name_places(lacking)} was made from the name, event, date and "
            "place, and changes with them"
        )
        if max(seen.values()) > 1:
            message += ", and with the order of rows that agree in all of these"
        help = "for identifiers that never change, add a column named occurrenceID"
        archive.remarks.append(Remark("guessed-value", message, help))


def _plain(term: str, value: str) -> str:
    """Saving a table again may drop a coordinate's last zeros or respell an accent."""
    if term in POSITION and re.fullmatch(NUMBER, value):
        return repr(float(value))
    return unicodedata.normalize("NFC", " ".join(value.split()))


def _table_of(row: Row) -> object:
    return row.origin if isinstance(row.origin, Block) else (row.origin.file, row.origin.sheet)


def _add_name_identifiers(document: Document, rows: list[Row]) -> None:
    """Gives each row the identifier in WoRMS that a @Species of its name has."""
    known: dict[str, tuple[str, list[Statement]]] = {}
    for block in document.find("Species"):
        for line, qualifiers in block.qualified():
            schemes = [each for each in qualifiers if each.tag.field_key == "taxonid-scheme"]
            is_of_worms = any(map(_names_worms, (each.value for each in (line, *schemes))))
            number = re.search(r"(?:^|taxname:|[?&]id=)([0-9]+)$", line.value)
            if line.tag.field_key == "taxonid" and is_of_worms and number:
                known[block.value] = _WORMS_LSID + number[1], [line, *schemes]
    for row in rows if known else ():
        name = row.cells.get("scientificName", "")
        if name in known and "scientificNameID" not in row.cells:
            identifier, lines = known[name]
            row.put("scientificNameID", identifier)
            row.more_sources += lines


def _derive_basis(archive: Archive, photos: list[Row]) -> None:
    lacking = [row for row in photos if "basisOfRecord" not in row.cells]
    for row in lacking:
        row.put("basisOfRecord", "MachineObservation")
    if lacking:
        line = NewLine("AllOccurrences-BasisOfRecord", "HumanObservation")
        message = "The basisOfRecord of photos was taken to be MachineObservation"
        help = f"to confirm or change that, add an @AllOccurrences block with @{line.tag}"
        archive.remarks.append(Remark("guessed-value", message, help, settled_by=(line,)))


def _derive_status(archive: Archive, rows: list[Row]) -> None:
    """Where a table's other rows have a status or an amount, an empty cell means "not known"."""
    stating = {_table_of(row) for row in rows if "occurrenceStatus" in row.cells}
    counting = {_table_of(row) for row in rows if _amounts(row)}
    lacking = [row for row in rows if _table_of(row) not in stating]
    lacking = [
        row
        for row in lacking
        if _amounts(row) or isinstance(row.origin, Block) or _table_of(row) not in counting
    ]
    absent = []
    for row in lacking:
        amounts = _amounts(row)
        is_absent = bool(amounts) and all(map(_is_zero, amounts))
        row.put("occurrenceStatus", "absent" if is_absent else "present")
        if is_absent:
            absent.append(row)
    if lacking:
        message = "Where a table or a photo gives no occurrenceStatus, it was taken to be present"
        if absent:
            message += f", or absent where the amount is 0, as in {name_places(absent)}"
        archive.remarks.append(Remark("guessed-value", message))


def _amounts(row: Row) -> list[str]:
    return [
        row.cells[term] for term in ("individualCount", "organismQuantity") if term in row.cells
    ]


def _tie_to_core(archive: Archive) -> None:
    """Gives each row the identifier of its row in the core, or leaves that empty."""
    naming = terms.NAMING_TERMS[archive.core]
    core_ids: dict[str, str] = {}
    for row in archive.tables[archive.core]:
        name = row.cells.get(naming, "")
        row.core_id = row.core_id or name
        core_ids.setdefault(name, row.core_id)
    occurrences = {row.cells.get("occurrenceID"): row for row in archive.tables[OCCURRENCE]}
    occurrences.pop(None, None)
    for row in archive.tables[OCCURRENCE] if archive.core == EVENT else ():
        if not row.core_id and "eventID" in row.cells:
            row.core_id = core_ids.get(row.cells["eventID"], "")
    for row in archive.tables[MEASUREMENT]:
        if row.owner:
            row.core_id = row.owner.core_id
            if identifier := row.owner.cells.get("occurrenceID"):
                row.put("occurrenceID", identifier)
        elif not row.core_id and naming in row.cells:
            row.core_id = core_ids.get(row.cells[naming], "")
            # The first column says it, and the table of measurements has no such term.
            if row.core_id and (naming == "eventID" or _is_plain(archive)):
                del row.cells[naming]
        elif not row.core_id and (occurrence := occurrences.get(row.cells.get("occurrenceID"))):
            row.core_id = occurrence.core_id


def _is_plain(archive: Archive) -> bool:
    return archive.row_types.get(MEASUREMENT) == terms.PLAIN_MEASUREMENTS

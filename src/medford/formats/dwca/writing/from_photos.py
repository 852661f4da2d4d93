"""Makes an occurrence of each species that an @Image shows."""

import re
from typing import NamedTuple

from medford.crosswalk.accounting.remarks import Remark
from medford.formats.dwca import terms
from medford.formats.dwca.writing.from_blocks import facts_of, put_line, text_of
from medford.formats.dwca.writing.rows import Archive, Fact, Row, name_places
from medford.syntax.document import Block, Document, Statement
from medford.validation.file_locator import given, has_no_value
from medford.vocabulary.values.dates import w3c_form

_TERMS = {
    "date": "eventDate",
    "date-unstructured": "verbatimEventDate",
    "latitude": "decimalLatitude",
    "longitude": "decimalLongitude",
    "site": "locality",
    "uri": "associatedMedia",
    "note": "occurrenceRemarks",
}
_SPECIES = ("species", "coral")
# These tell of the file, and not of what it shows.
_OF_THE_FILE = ("size", "checksum", "format", "entitytype", "count", "type")
_PERCENTAGE = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?(?:%|percent)")


class _Sighting(NamedTuple):
    name: str
    line: Statement
    # The -Coverage that is certainly this species' own, if there is one.
    cover: Statement | None


def add_photos(archive: Archive, document: Document) -> list[Row]:
    """Adds the occurrences of all images, and returns them."""
    regions = {block.value: block for block in document.find("Region")}
    rows, placed = [], []
    for image in document.find("Image"):
        sightings = _sightings(image)
        covers = [each.cover for each in sightings]
        for sighting in sightings:
            row = _row(archive, image, sighting, covers)
            rows.append(row)
            if _place_at_site(row, regions):
                placed.append(row)
    archive.tables[terms.OCCURRENCE] += rows
    if rows:
        message = "Each photo's occurrenceID was made of the names of the image and the species"
        help = "it changes if you rename the image or the species"
        archive.remarks.append(Remark("guessed-value", message, help))
    if placed:
        message = f"The position of the @Region that -Site names was used for {name_places(placed)}"
        archive.remarks.append(Remark("guessed-value", message))
    return rows


def _sightings(image: Block) -> list[_Sighting]:
    """A cover is a species' own if it is the only species, or if each has one below it."""
    lines = [
        line
        for line in image.statements
        if line.tag.field_key in (*_SPECIES, "coverage") and not has_no_value(line)
    ]
    species = [line for line in lines if line.tag.field_key in _SPECIES]
    covers = [line for line in lines if line not in species]
    are_paired = len(covers) == len(species) and (len(species) == 1 or lines[1::2] == covers)
    found: dict[str, _Sighting] = {}
    for position, line in enumerate(species):
        names = _names_in(text_of(line))
        cover = covers[position] if are_paired and len(names) == 1 else None
        for name in names:
            found.setdefault(name, _Sighting(name, line, cover))
    return list(found.values())


def _names_in(text: str) -> list[str]:
    """A comma parts two names, unless it belongs to an authorship such as "Dana, 1846"."""
    names: list[str] = []
    for part in re.split("[;|]", text):
        names += [part] if re.search("[0-9]{4}", part) else part.split(",")
    return [name.strip() for name in names if name.strip()]


def _row(
    archive: Archive, image: Block, sighting: _Sighting, covers: list[Statement | None]
) -> Row:
    row = Row(image)
    row.put("scientificName", sighting.name, sighting.line)
    # A count or a sex cannot be that of each of several species, but a depth can.
    known = terms.terms_of(terms.OCCURRENCE if len(covers) == 1 else terms.EVENT)
    own = []
    for line, qualifiers in image.qualified():
        key = line.tag.field_key
        if key in _SPECIES or key in _OF_THE_FILE or line in covers or has_no_value(line):
            continue
        if key in _TERMS:
            put_line(row, _TERMS[key], line)
        elif key in known and key not in (*terms.EVERYDAY_WORDS, "occurrenceid", "scientificname"):
            put_line(row, known[key].name, line)
        else:
            own.append((line, qualifiers))
    date = row.cells.get("eventDate", "")
    if " " in date or re.match("[0-9]{8}", date):
        row.cells["eventDate"] = w3c_form(date, keep_local_time=True)
    row.put("occurrenceID", f"{image.value}:{sighting.name}".replace(" ", "_"), image)
    facts = [Fact("Image", image.value), *facts_of(row, own)]
    if cover := sighting.cover:
        # Nothing is nothing in any unit.
        percentage = _PERCENTAGE.fullmatch(cover.value) or re.fullmatch(r"(0\.?0*)", cover.value)
        if percentage and "organismQuantity" not in row.cells:
            row.put("organismQuantity", percentage[1], cover)
            row.put("organismQuantityType", "percent cover")
        else:
            facts += facts_of(row, [pair for pair in image.qualified() if pair[0] is cover])
    archive.add_facts(row, facts)
    return row


def _place_at_site(row: Row, regions: dict[str, Block]) -> bool:
    """Gives a photo without a position that of its site, and returns whether it did."""
    region = regions.get(row.cells.get("locality", ""))
    if region is None or "decimalLatitude" in row.cells or "decimalLongitude" in row.cells:
        return False
    latitudes, longitudes = given(region, "Latitude"), given(region, "Longitude")
    if not (latitudes and longitudes):
        return False
    put_line(row, "decimalLatitude", latitudes[0])
    put_line(row, "decimalLongitude", longitudes[0])
    row.more_sources.append(region)
    return True

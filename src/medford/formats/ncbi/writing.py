"""Writes NCBI's BioSample and SRA sheets as tab-separated text."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from medford.crosswalk.accounting.tracing import derived, joined, traced, value_of
from medford.crosswalk.exporting import Export
from medford.crosswalk.samples.writing import (
    count_shared_blocks,
    first_text,
    heading_of,
    project_accession,
    submission_for,
    text_of,
)
from medford.diagnostics.wording import count, quoted
from medford.formats.record import Folder
from medford.syntax.document import Statement
from medford.tables.findings import name_some
from medford.validation.archives.submission import Entry, Submission, file_name
from medford.vocabulary.values.insdc import missing_value

# Cells by their headings.
Row = dict[str, str]

_SHEET_ENDING = ".biosample.tsv"
# These minors are no column of their own, or are put together with another.
_SAMPLE_PARTS = (
    "package",
    "checklist",
    "accession",
    "country",
    "locality",
    "latitude",
    "longitude",
)
_LIBRARY_PARTS = ("sample", "biosample", "accession", "file", "file-md5")


def write_biosample(export: Export) -> str | Folder:
    """Returns the sheet. NCBI takes one package in a sheet, so several packages give a folder."""
    submission = submission_for(export, "biosample")
    count_shared_blocks(export, submission, "sample")
    packages: dict[str, list[Entry]] = {}
    for sample in submission.samples:
        line = submission.variants.naming_line(sample.block)
        export.account.wrote_statements([line] if line else [])
        name = sample.variant.name if sample.variant else sample.text("Package")
        packages.setdefault(name, []).append(sample)
    _note_registered(export, submission.samples, "sample")
    if "" in packages:
        export.notes.append(
            f"No -Package is given for {count(len(packages['']), 'sample')}, so only the four "
            "attributes that every package needs were checked; add a line such as "
            "@AllSamples-Package Invertebrate.1.0"
        )
    sheets = {name: _sample_sheet(export, submission, name, own) for name, own in packages.items()}
    if len(sheets) <= 1:
        return next(iter(sheets.values()), "*sample_name\n")
    files = {}
    for number, (name, sheet) in enumerate(sheets.items(), 1):
        stem = re.sub(r"[^\w.-]+", "_", name[:100]) or "no-package"
        files[f"{number}-{stem}{_SHEET_ENDING}"] = sheet.encode()
    return Folder(files, is_earlier=_holds_only_sheets)


def write_sra(export: Export) -> str:
    """Returns the sheet, with a row for each library."""
    submission = submission_for(export, "sra")
    count_shared_blocks(export, submission, "library")
    libraries = submission.libraries
    _note_registered(export, libraries, "library")
    rows = [_library_row(submission, library) for library in libraries]
    order = ["sample_name", "biosample_accession", "bioproject_accession", "library_ID"]
    for term in submission.profile.minors_of("library").values():
        order.append(term.exported_as)
        if term.minor == "File":
            most = max((len(library.find("File")) for library in libraries), default=0)
            order += [f"filename{number}" for number in range(2, most + 1)]
    required = ["library_ID", *_required(libraries)]
    return _sheet(export, rows, order, required, star="")


def _holds_only_sheets(folder: Path) -> bool:
    return all(each.name.endswith(_SHEET_ENDING) for each in folder.iterdir())


def _note_registered(export: Export, entries: Sequence[Entry], kind: str) -> None:
    if names := [quoted(entry.name) for entry in entries if entry.first("Accession")]:
        export.notes.append(
            f"Delete the row of each {kind} that NCBI has already, before you submit the others: "
            f"{name_some(names)} came with an accession"
        )


def _sample_sheet(
    export: Export, submission: Submission, package: str, samples: Sequence[Entry]
) -> str:
    rows = [_sample_row(submission, sample) for sample in samples]
    required = ["sample_name", *_required(samples)]
    order = ["sample_name", "sample_title", "bioproject_accession", *required]
    order += (term.exported_as for term in samples[0].terms.values())
    table = _sheet(export, rows, order, required, star="*")
    if not package:
        return table
    variant = samples[0].variant
    title = variant.title if variant and "version" in variant.title else package
    return f"# Attributes of '{' '.join(title.split())}' samples, for NCBI's BioSample\n{table}"


def _required(entries: Sequence[Entry]) -> list[str]:
    terms = entries[0].terms.values() if entries else ()
    return [
        term.exported_as for term in terms if term.obligation == "mandatory" and term.exported_as
    ]


def _sample_row(submission: Submission, sample: Entry) -> Row:
    row = {"sample_name": value_of(sample.block)}
    row["bioproject_accession"] = _default_project(submission, sample)
    if accession := sample.sample_accession():
        row["biosample_accession"] = value_of(accession)
    country, locality = first_text(sample, "Country"), first_text(sample, "Locality")
    if missing_value(country) or not country:
        row |= {"geo_loc_name": country, "locality": locality}
    else:
        row["geo_loc_name"] = joined(": ", [country, locality])
    row["lat_lon"] = _position(first_text(sample, "Latitude"), first_text(sample, "Longitude"))
    others = [line for line in sample.lines if line.tag.field_key not in _SAMPLE_PARTS]
    return _with_attributes(row, submission, sample, others)


def _position(latitude: str, longitude: str) -> str:
    if missing_value(latitude):
        return derived(latitude, latitude, longitude)
    if not (latitude and longitude):
        return ""
    text = f"{_unsigned(latitude, 'N', 'S')} {_unsigned(longitude, 'E', 'W')}"
    return derived(text, latitude, longitude)


def _unsigned(degrees: str, positive: str, negative: str) -> str:
    digits = re.sub(r"^\.", "0.", degrees.lstrip("+-")).removesuffix(".")
    return f"{digits} {negative if degrees.startswith('-') else positive}"


def _default_project(submission: Submission, entry: Entry) -> str:
    return "" if entry.first("BioProject") else project_accession(submission, "PRJNA")


def _library_row(submission: Submission, library: Entry) -> Row:
    row = {"library_ID": value_of(library.block)}
    accession = submission.accession_line(library)
    if accession is not library.first("Sample"):
        row["sample_name"] = first_text(library, "Sample")
    if accession:
        row["biosample_accession"] = value_of(accession)
    row["bioproject_accession"] = _default_project(submission, library)
    for number, line in enumerate(library.find("File"), 1):
        row["filename" if number == 1 else f"filename{number}"] = traced(file_name(line), line)
    others = [line for line in library.lines if line.tag.field_key not in _LIBRARY_PARTS]
    return _with_attributes(row, submission, library, others)


def _with_attributes(
    row: Row, submission: Submission, entry: Entry, lines: Sequence[Statement]
) -> Row:
    """A minor that is repeated gives one cell, with semicolons between its values."""
    for line in lines:
        heading = heading_of(submission, entry, line)
        row[heading] = joined("; ", [row.get(heading, ""), text_of(entry, line)])
    return row


def _sheet(
    export: Export, rows: Sequence[Row], order: Sequence[str], required: Sequence[str], star: str
) -> str:
    """The required columns and those that have a value: NCBI's in `order`, and then the user's."""
    used = dict.fromkeys(heading for row in rows for heading, cell in row.items() if cell)
    known = [heading for heading in order if heading in used or heading in required]
    headings = list(dict.fromkeys([*known, *used]))
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(star + heading if heading in required else heading for heading in headings)
    writer.writerows([row.get(heading, "") for heading in headings] for row in rows)
    export.account.wrote(rows)
    # A mark that kept a spreadsheet from running such a cell would end in the public record.
    cells = (cell for row in rows for cell in (*row, *row.values()))
    if formulas := [quoted(cell) for cell in cells if re.match(r"[=@]|[+-].*[(|!]", cell)]:
        export.notes.append(
            "Upload the sheet without opening it in a spreadsheet program, which would take "
            f"{formulas[0]} for a formula"
        )
    return text.getvalue()

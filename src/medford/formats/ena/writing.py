"""Writes the five XML documents of a submission to ENA."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.accounting.tracing import changed, traced, value_of
from medford.crosswalk.exporting import Export
from medford.crosswalk.samples.writing import (
    count_shared_blocks,
    first_text,
    heading_of,
    project_accession,
    submission_for,
    text_of,
)
from medford.diagnostics.wording import quoted
from medford.formats.ena.aliases import project_alias, run_alias
from medford.formats.ena.checksums import md5_sums
from medford.formats.ena.samples import Attribute, add_attributes, sample_set
from medford.formats.record import Folder
from medford.notations.markup import Element, root, xml_text
from medford.tables.findings import name_some
from medford.validation.archives.libraries import runs_of
from medford.validation.archives.submission import Entry, Submission, file_name

_DOCUMENTS = ("submission.xml", "project.xml", "sample.xml", "experiment.xml", "run.xml")
# The minors of a library that have elements of their own.
_NO_ATTRIBUTES = """title sample biosample design strategy source selection layout protocol
    platform instrument filetype file file-md5""".split()


def write(export: Export) -> Folder:
    """Returns the documents. What has an accession is not sent again, and no document is empty.

    Raises MedfordError if a file of reads cannot be read.
    """
    submission = submission_for(export, "ena")
    count_shared_blocks(export, submission, "sample")
    count_shared_blocks(export, submission, "library")
    samples = _unregistered(export, submission.samples)
    libraries = _unregistered(export, submission.libraries)
    documents = {"submission.xml": _submission(export)}
    if accession := project_accession(submission, "PRJEB"):
        study = {"accession": accession}
    else:
        study = {"refname": project_alias(export.dataset.title)}
        documents["project.xml"] = _project_set(export, study["refname"])
    if samples:
        documents["sample.xml"] = sample_set(export, submission, samples)
    if libraries:
        experiments = documents["experiment.xml"] = root("EXPERIMENT_SET", {})
        for library in libraries:
            _add_experiment(export, experiments, submission, library, study)
        documents["run.xml"] = _run_set(export, submission, libraries)
    files = {name: xml_text(top).encode() for name, top in documents.items()}
    return Folder(files, is_earlier=_holds_only_documents)


def _holds_only_documents(folder: Path) -> bool:
    return all(each.name in _DOCUMENTS for each in folder.iterdir())


def _unregistered(export: Export, entries: Sequence[Entry]) -> list[Entry]:
    registered = [entry for entry in entries if entry.first("Accession")]
    if registered:
        names = name_some([quoted(entry.name) for entry in registered])
        tag = registered[0].block.tag
        message = f"These have an accession already, so they are not sent again: @{tag} {names}"
        export.account.remark(
            Remark("left-out", message, "", tuple(each.block for each in registered))
        )
        # That remark stands for all their lines.
        for entry in registered:
            export.account.wrote_statements([entry.block, *entry.block.statements])
    return [entry for entry in entries if not entry.first("Accession")]


def _submission(export: Export) -> Element:
    add, top = export.account.add, root("SUBMISSION", {})
    actions = add(top, "ACTIONS")
    add(add(actions, "ACTION"), "ADD")
    if embargo := export.traced_dataset.embargo:
        day = f"{embargo[:10]}-01-01"[:10]
        if day > date.today().isoformat():
            until = changed(embargo, day, "ENA needs a year, a month and a day")
            add(add(actions, "ACTION"), "HOLD", HoldUntilDate=until)
        else:
            export.account.explain_loss(embargo, "it has passed")
    return top


def _project_set(export: Export, alias: str) -> Element:
    add, top, dataset = export.account.add, root("PROJECT_SET", {}), export.traced_dataset
    project = add(top, "PROJECT", alias=alias)
    add(project, "TITLE", dataset.title)
    add(project, "DESCRIPTION", dataset.abstract)
    add(add(project, "SUBMISSION_PROJECT"), "SEQUENCING_PROJECT")
    add_attributes(export, project, [Attribute("Keyword", each) for each in dataset.keywords])
    return top


def _add_experiment(
    export: Export, parent: Element, submission: Submission, library: Entry, study: dict[str, str]
) -> None:
    add = export.account.add
    experiment = add(parent, "EXPERIMENT", alias=value_of(library.block))
    if title := first_text(library, "Title"):
        add(experiment, "TITLE", title)
    add(experiment, "STUDY_REF", **study)
    design = add(experiment, "DESIGN")
    add(design, "DESIGN_DESCRIPTION", first_text(library, "Design"))
    if accession := submission.accession_line(library):
        add(design, "SAMPLE_DESCRIPTOR", accession=value_of(accession))
        if submission.sample_of(library):
            export.account.wrote_statements(library.find("Sample")[:1])
    else:
        add(design, "SAMPLE_DESCRIPTOR", refname=first_text(library, "Sample"))
    descriptor = add(design, "LIBRARY_DESCRIPTOR")
    add(descriptor, "LIBRARY_NAME", library.name)
    for minor in ("Strategy", "Source", "Selection"):
        add(descriptor, f"LIBRARY_{minor.upper()}", first_text(library, minor))
    _add_choice(export, add(descriptor, "LIBRARY_LAYOUT"), library, "Layout")
    if protocol := first_text(library, "Protocol"):
        add(descriptor, "LIBRARY_CONSTRUCTION_PROTOCOL", protocol)
    platform = _add_choice(export, add(experiment, "PLATFORM"), library, "Platform")
    add(platform, "INSTRUMENT_MODEL", first_text(library, "Instrument"))
    attributes = [
        Attribute(heading_of(submission, library, line), text_of(library, line))
        for line in library.lines
        if line.tag.field_key not in _NO_ATTRIBUTES
    ]
    add_attributes(export, experiment, attributes)


def _add_choice(export: Export, parent: Element, library: Entry, minor: str) -> Element:
    """Adds the element that a value names. In a draft that has none, it returns the parent."""
    choice = first_text(library, minor)
    if choice not in library.terms[minor.lower()].choices:
        return parent
    return export.account.add(parent, export.account.wrote(choice).upper())


def _run_set(export: Export, submission: Submission, libraries: Sequence[Entry]) -> Element:
    add, top = export.account.add, root("RUN_SET", {})
    sums = md5_sums(export, submission, libraries)
    unpacked = []
    for library in libraries:
        file_type = first_text(library, "FileType")
        for number, files in enumerate(runs_of(library) or [library.find("File")], 1):
            run = add(top, "RUN", alias=run_alias(library.name, number))
            add(run, "EXPERIMENT_REF", refname=library.name)
            holder = add(add(run, "DATA_BLOCK"), "FILES")
            for line in files:
                name = traced(file_name(line), line)
                element = add(holder, "FILE", filename=name, filetype=file_type)
                element.set("checksum_method", "MD5")
                element.set("checksum", sums.get(line, ""))
                if file_type == "fastq" and not name.lower().endswith((".gz", ".bz2")):
                    unpacked.append(name)
    if unpacked:
        export.notes.append(
            f"ENA asks for compressed FASTQ files, which {name_some(unpacked)} seem not to be; "
            "if you compress them, correct their names and export again, as their checksums change"
        )
    return top

"""Checks of libraries: their samples, instruments and files."""

import re
from collections.abc import Iterator, Sequence

from medford.diagnostics import Addition, Diagnostic, NewLine, Problem, Severity
from medford.diagnostics.wording import count, listed, quoted
from medford.syntax.document import Statement
from medford.validation.additions import named_profile
from medford.validation.archives.samples import check_attributes
from medford.validation.archives.submission import Entry, Submission, file_name

# The 1 that marks the first file of a pair: as in _R1 or read1, or else as in _1.
_PLAIN_ONE = re.compile(r"(?i)((?<=[_.-]r)|(?<=read))1(?![0-9])")
_ANY_ONE = re.compile(r"(?<![0-9])1(?![0-9])")


def check_libraries(submission: Submission, *, is_for_ena: bool) -> Iterator[Diagnostic]:
    """Yields what the archive would refuse in a library.

    NCBI's sheet may name samples that another file describes, and takes pairs in one file.
    """
    yield from check_attributes(submission, submission.libraries)
    yield from _repeated_files(submission.libraries)
    yield from _samples_without_reads(submission)
    for library in submission.libraries:
        if is_for_ena or submission.samples:
            yield from _unknown_sample(submission, library)
        yield from _another_samples_accession(submission, library)
        yield from _wrong_platform(library)
        yield from _wrong_layout(library, "error" if is_for_ena else "warning")


def runs_of(library: Entry) -> list[list[Statement]] | None:
    """Returns a library's files run by run: each pair of FASTQ files, or else each file alone.

    Returns None if the files should be pairs, and their names do not say which belong together.
    """
    files = library.find("File")
    if library.text("Layout") != "paired" or library.text("FileType") != "fastq":
        return [[file] for file in files]
    return [files] if len(files) == 2 else _pairs(files, _PLAIN_ONE) or _pairs(files, _ANY_ONE)


def _pairs(files: Sequence[Statement], one: re.Pattern[str]) -> list[list[Statement]] | None:
    """Two files are a pair if one has a 2 in place of the other's last 1. None if any is left."""
    by_name = {file_name(file): file for file in files}
    pairs = []
    for name, file in by_name.items():
        for at in [mark.start() for mark in one.finditer(name)][-1:]:
            if mate := by_name.get(f"{name[:at]}2{name[at + 1 :]}"):
                pairs.append([file, mate])
    paired = {file for pair in pairs for file in pair}
    return pairs if len(paired) == 2 * len(pairs) == len(files) else None


def _samples_without_reads(submission: Submission) -> Iterator[Diagnostic]:
    """A library that names no known sample has an error already, and may be the missing one."""
    samples = [submission.sample_of(library) for library in submission.libraries]
    sequenced = {sample.name for sample in samples if sample}
    for sample in submission.samples if samples and all(samples) else ():
        if sample.name not in sequenced and not sample.first("Accession"):
            message = "no @Library names this sample, so none of its reads would be submitted"
            help = "add its @Library block, or delete the sample if it was not sequenced"
            yield sample.block.on_value(Problem("doubtful-value", message, help, "warning"))


def _repeated_files(libraries: Sequence[Entry]) -> Iterator[Diagnostic]:
    """The archives know a file by its name alone, whatever folder it came from."""
    owners: dict[str, tuple[Entry, Statement]] = {}
    for library in libraries:
        for line in library.find("File"):
            owner, first = owners.setdefault(file_name(line), (library, line))
            if (owner.block, first) != (library.block, line):
                message = (
                    f'a file named "{file_name(line)}" is in @Library {quoted(owner.name)} '
                    f"already{named_profile(library.terms['file'])}"
                )
                help = "name each file once, and rename files that differ only in their folders"
                yield line.on_value(Problem("invalid-value", message, help))


def _unknown_sample(submission: Submission, library: Entry) -> Iterator[Diagnostic]:
    line = library.first("Sample")
    if line is None or line.flaw or line.reference:
        return
    if not (submission.sample_of(library) or submission.accession_line(library)):
        similar = submission.index.closest_names("sample", line.value)
        help = "add that @Sample, or give a registered sample's accession as @Library-BioSample"
        if similar:
            help = f"did you mean {listed(similar)}?"
        message = (
            f"there is no @Sample {quoted(line.value)}{named_profile(library.terms['sample'])}"
        )
        problem = Problem("dangling-reference", message, help)
        if not submission.samples:
            addition = Addition((NewLine("Sample", line.value),), is_new_block=True)
            problem = problem._replace(code="missing-field", addition=addition)
        yield line.on_value(problem)


def _another_samples_accession(submission: Submission, library: Entry) -> Iterator[Diagnostic]:
    line, sample = library.first("BioSample"), submission.sample_of(library)
    known = [each.value for each in sample.find("Accession")] if sample else []
    if line and sample and known and line.value not in known:
        message = f"{quoted(line.value)} is not the accession of @Sample {quoted(sample.name)}"
        help = f"that is {known[0]}; a spreadsheet counts up a value that is dragged down a column"
        yield line.on_value(Problem("invalid-value", message, help))


def _wrong_platform(library: Entry) -> Iterator[Diagnostic]:
    line, term = library.first("Instrument"), library.terms["instrument"]
    platform = library.text("Platform")
    if line is None or platform not in term.choice_groups:
        return
    model = library.text_of(line)
    fitting = [name for name, models in term.choice_groups.items() if model in models]
    if fitting and platform not in fitting:
        message = f"{quoted(line.value)} is no instrument of {platform}{named_profile(term)}"
        help = f"correct it, or write @Library-Platform {listed(fitting)}"
        yield line.on_value(Problem("invalid-value", message, help))


def _wrong_layout(library: Entry, severity: Severity) -> Iterator[Diagnostic]:
    files = library.find("File")
    if not files or library.text("FileType") != "fastq":
        return
    subject = f"@Library {quoted(library.name)}"
    if library.text("Layout") == "single" and _pairs(files, _PLAIN_ONE):
        message = f"{subject} is single, but its files are named as pairs"
        help = "if they are pairs, write @Library-Layout paired"
        yield library.block.on_tag(Problem("doubtful-value", message, help, "warning"))
    elif runs_of(library) is None and (severity == "error" or len(files) % 2):
        code = "invalid-value" if severity == "error" else "doubtful-value"
        message = f"{subject} is paired, but its {count(len(files), 'file')} cannot be put in pairs"
        help = "give both files of each pair, with R1 and R2 in their names, or correct the -Layout"
        yield library.block.on_tag(Problem(code, message, help, severity))

"""Checks of samples, and of the attributes that samples and libraries have alike."""

import re
from collections.abc import Iterator, Sequence

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Statement
from medford.validation.additions import named_profile
from medford.validation.archives.submission import Entry, Submission
from medford.vocabulary.terms import Term
from medford.vocabulary.values.dates import is_date, w3c_form
from medford.vocabulary.values.insdc import missing_value, name_key
from medford.vocabulary.values.periods import tomorrow
from medford.vocabulary.values.positions import AXES, with_a_lost_sign
from medford.vocabulary.values.value_types import NUMBER

# NCBI does not count these when it compares two samples.
_NOT_COMPARED = ("title", "description", "bioproject", "accession", "package", "checklist")
# People type these for no value. The language's own, such as N/A, already meet no requirement.
_NO_TERMS = ("na", "n.a.", "nd", "n.d.", "null", "-", "--")
# A shortened genus, or a mark or a word that stands for the row above.
_NOT_WRITTEN_OUT = re.compile(r"(?i)[a-z]\. ?[a-z].*|[\W_]+|ditto|do\.?|idem|same( as above)?")


def check_samples(submission: Submission) -> Iterator[Diagnostic]:
    """Yields what both archives would refuse in a sample."""
    yield from check_attributes(submission, submission.samples)
    for sample in submission.samples:
        yield from _future_dates(sample)
        yield from _half_a_position(sample)
        yield from _unwritten_organism(sample)
    yield from _lost_signs(submission.samples)
    yield from _shared_taxon_ids(submission.samples)


def check_attributes(submission: Submission, entries: Sequence[Entry]) -> Iterator[Diagnostic]:
    """Yields the required lines that only say NA, and own tags that take a field's name."""
    fields: dict[int, dict[str, list[Term]]] = {}
    for entry in entries:
        if id(entry.terms) not in fields:
            fields[id(entry.terms)] = _terms_by_field(entry)
        for line in entry.lines:
            term = entry.terms.get(line.tag.field_key)
            if term and line.value.lower() in _NO_TERMS and _is_needed(entry, term):
                yield line.on_value(_no_term(line, term))
            elif not (term and term.exported_as):
                heading = name_key(submission.heading(entry, line))
                if owners := fields[id(entry.terms)].get(heading):
                    yield line.on_tag(_name_taken(entry, line, owners))


def check_twins(submission: Submission) -> Iterator[Diagnostic]:
    """Yields each sample that differs from an earlier one in nothing that NCBI compares."""
    seen: dict[frozenset[tuple[str, str]], Entry] = {}
    for sample in submission.samples:
        compared = [line for line in sample.lines if line.tag.field_key not in _NOT_COMPARED]
        facts = frozenset((line.tag.field_key, sample.text_of(line).lower()) for line in compared)
        first = seen.setdefault(facts, sample)
        # Samples that lack what is required, or share a name, have been reported for that.
        is_described = sample.first("Organism") and sample.first("Date")
        if is_described and first.name != sample.name and not sample.first("Accession"):
            message = (
                f"@Sample {quoted(sample.name)} differs from {quoted(first.name)} only in its "
                "name, title or description, so NCBI would refuse it"
            )
            help = "add what tells them apart to each, such as: @Sample-Replicate 2"
            yield sample.block.on_value(Problem("invalid-value", message, help))


def _terms_by_field(entry: Entry) -> dict[str, list[Term]]:
    fields: dict[str, list[Term]] = {}
    for term in entry.terms.values():
        if term.exported_as:
            fields.setdefault(name_key(term.exported_as), []).append(term)
    return fields


def _is_needed(entry: Entry, term: Term) -> bool:
    """Whether a term is required, by itself or in a group of which no other has a value."""
    if term.obligation == "mandatory":
        return True
    for other in entry.terms.values():
        group = [other.minor, *other.needed_unless]
        if other.needed_unless and term.minor in group:
            return all(entry.text(minor).lower() in ("", *_NO_TERMS) for minor in group)
    return False


def _no_term(line: Statement, term: Term) -> Problem:
    message = f"{quoted(line.value)} is no value for the archive{named_profile(term)}"
    help = "give the real value"
    if term.missing:
        help += ", or write missing, not applicable, not collected or not provided"
    return Problem("invalid-value", message, help)


def _name_taken(entry: Entry, line: Statement, owners: Sequence[Term]) -> Problem:
    tags = [f"@{line.tag.block}-{term.minor}" for term in owners]
    message = (
        f"@{line.tag} is a tag of your own, but the archive's {owners[0].exported_as} is made "
        f"from {' and '.join(tags)}"
    )
    help = f"write {' and '.join(tags)}; importing an archive's sheet without --tag does so"
    is_plain = len(owners) == 1 and not entry.find(owners[0].minor)
    return Problem("invalid-value", message, help, fix=tags[0] if is_plain else None)


def _shared_taxon_ids(samples: Sequence[Entry]) -> Iterator[Diagnostic]:
    """One diagnostic for each taxon ID that is given to organisms of different names."""
    by_id: dict[str, dict[str, Entry]] = {}
    for sample in samples:
        taxon_id, organism = sample.text("TaxonID"), sample.text("Organism")
        if taxon_id.isdecimal() and organism and not missing_value(organism):
            by_id.setdefault(taxon_id, {}).setdefault(organism.casefold(), sample)
    for taxon_id, by_organism in by_id.items():
        owners = list(by_organism.values())
        line = owners[-1].first("TaxonID")
        if line and len(owners) > 1:
            names = [f"{each.text('Organism')} (@Sample {quoted(each.name)})" for each in owners]
            message = f"taxon ID {taxon_id} is given to different organisms: {listed(names, 'and')}"
            help = (
                "give each sample the @Sample-TaxonID of its own organism, and none in "
                "@AllSamples; medford lookup finds them\n"
                "if they are one organism, write its name in one way"
            )
            yield line.on_value(Problem("invalid-value", message, help))


def _future_dates(sample: Entry) -> Iterator[Diagnostic]:
    latest = tomorrow()
    for line in sample.find("Date"):
        end = line.value.rpartition("/")[2]
        if is_date(end) and w3c_form(end)[:10] > latest:
            profile = named_profile(sample.terms["date"])
            message = f"{quoted(line.value)} is in the future{profile}"
            yield line.on_value(Problem("invalid-value", message, "give the day of collection"))


def _half_a_position(sample: Entry) -> Iterator[Diagnostic]:
    latitude, longitude = sample.first("Latitude"), sample.first("Longitude")
    if latitude and longitude and missing_value(latitude.value) != missing_value(longitude.value):
        message = f"only half of the position is missing{named_profile(sample.terms['longitude'])}"
        help = "give two numbers, or the same word for -Latitude and -Longitude"
        yield longitude.on_value(Problem("invalid-value", message, help))


def _unwritten_organism(sample: Entry) -> Iterator[Diagnostic]:
    line = sample.first("Organism")
    if line is None or line.flaw or line.value.lower() in _NO_TERMS:
        return
    if _NOT_WRITTEN_OUT.fullmatch(line.value):
        message = f"{quoted(line.value)} is not the full name of an organism"
        help = "the archive looks the name up in its taxonomy, so write it out with its genus"
        yield line.on_value(Problem("doubtful-value", message, help, "warning"))


def _lost_signs(samples: Sequence[Entry]) -> Iterator[Diagnostic]:
    placed = []
    for sample in samples:
        north, east = sample.first("Latitude"), sample.first("Longitude")
        if north and east and all(re.fullmatch(NUMBER, each.value) for each in (north, east)):
            placed.append(((float(north.value), float(east.value)), (north, east)))
    mirrored = with_a_lost_sign([point for point, _ in placed])
    for point, lines in placed:
        if point in mirrored:
            axis = mirrored[point]
            message = f"this {AXES[axis]} seems to have lost the minus sign that the others have"
            help = "south and west are negative; if the position is right, there is nothing to do"
            yield lines[axis].on_value(Problem("doubtful-value", message, help, "warning"))

"""Says which destinations a document is ready for, and what each still lacks."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from medford.diagnostics import Diagnostic, NewLine, Report
from medford.formats import registry
from medford.formats.record import Format
from medford.operations.check import load_any
from medford.operations.loading import AnyPath, LoadedDocument, holds_records
from medford.syntax.document import Document
from medford.syntax.placeholders import PLACEHOLDER
from medford.syntax.source import Source
from medford.validation.fair import FairItem, fair_checklist
from medford.validation.file_locator import FileLocator
from medford.validation.readiness import Readiness, needs_files, pastes, readiness
from medford.validation.roles import is_author
from medford.validation.tools import is_about_its_tool, is_described_tool
from medford.vocabulary.loading import built_in_profile, named_profiles
from medford.vocabulary.terms import Profile


class ReadyReport(Report):
    """The diagnostics of a document itself, and what each destination asks of it besides."""

    def __init__(self, general: Report, answers: list[Readiness], fair: list[FairItem]) -> None:
        super().__init__(general.diagnostics)
        self.answers = answers
        self.fair = fair

    @property
    def destinations(self) -> dict[str, Report]:
        """A report for each destination, by name, which is valid if the document is ready for it.

        Its errors are all that stands in the way, and its warnings are what is recommended.
        """
        reports = {}
        for answer in self.answers:
            shared = [] if answer.is_ready else self.errors
            reports[answer.profile.name] = Report([*shared, *answer.report.diagnostics])
        return reports

    def as_dict(self) -> dict[str, object]:
        """The report as `medford ready --format json` prints it."""
        return super().as_dict() | {
            "destinations": [self._destination_as_dict(answer) for answer in self.answers],
            "fair": [item._asdict() for item in self.fair],
        }

    def _destination_as_dict(self, answer: Readiness) -> dict[str, object]:
        return {
            "profile": answer.profile.name,
            "title": answer.profile.title,
            "ready": answer.is_ready,
            "missing": _additions(self.errors + answer.report.errors),
            "recommended": _additions(answer.report.warnings),
            "diagnostics": [each.as_dict() for each in answer.report.diagnostics],
        }

    def __repr__(self) -> str:
        names = [answer.profile.name for answer in self.answers if answer.is_ready]
        return f"<ReadyReport: ready for {', '.join(names) or 'no destination'}>"

    def _repr_html_(self) -> str:
        from medford.diagnostics.notebook import html_table

        rows = [
            (answer.profile.name, "ready" if answer.is_ready else "not ready", self._needs(answer))
            for answer in self.answers
        ]
        headings = ["Destination", "Verdict", "What it still needs"]
        table = html_table("Destinations", headings, rows, len(rows), "destination")
        return table + self._html("The document itself") if self.diagnostics else table

    def _needs(self, answer: Readiness) -> str:
        needs = [each.message for each in answer.report.errors]
        if self.errors and not answer.is_ready:
            needs.insert(0, "the document itself has errors")
        return "\n".join(dict.fromkeys(needs))


def ready(
    source: Document | Source | AnyPath,
    profiles: Sequence[AnyPath] = (),
    root: AnyPath | None = None,
) -> ReadyReport:
    """Checks a document for the profiles named, or else for each destination that suits it.

    The profiles that medford.toml names are always among them. Raises MedfordError if the file
    cannot be read.
    """
    loaded = load_any(source, profiles, root)
    document, settings = loaded.document, loaded.settings
    general = loaded.check(settings=settings.only(), more=loaded.changed_data())
    destinations = list(settings.profiles)
    # With no record to judge, no destination can be told from another.
    if not profiles and (document.blocks or not holds_records(document.source)):
        destinations += suitable_destinations(document)
    of_files = loaded.plan(None).diagnostics
    answers = []
    for profile in dict.fromkeys(destinations):
        more = _of_own_checks(loaded, profile)
        if needs_files(profile) or _carries_files(profile, document):
            more += of_files
        report = loaded.check(settings=settings.only(profile), more=more)
        answers.append(readiness(profile, report, general))
    return ReadyReport(general, answers, _fair_items(loaded, general))


def _formats_for(profile: Profile) -> list[Format]:
    names = {profile.name, *profile.about.ancestry}
    return [each for each in registry.writers() if each.profile in names]


def _of_own_checks(loaded: LoadedDocument, profile: Profile) -> list[Diagnostic]:
    """What the export for that destination would find wrong, beyond the profile's rules."""
    checking = [each for each in _formats_for(profile) if each.check]
    if not checking:
        return []
    from medford.operations.exporting import DocumentExport

    return [found for each in checking for found in DocumentExport(loaded, each).own_mistakes()]


def _carries_files(profile: Profile, document: Document) -> bool:
    """Whether the export for that destination reads the data files."""
    formats = []
    for each in _formats_for(profile):
        other = each.for_document(document) if each.for_document and each.needs_files else None
        formats.append(other or each)
    # Some take the files only when they are written to a folder.
    to_folders = (each.for_target(Path("folder")) for each in formats if each.for_target)
    return any(each and each.needs_files for each in (*formats, *to_folders))


def line_to_paste(line: NewLine) -> str:
    """Returns a missing line with a placeholder, so that no example is deposited as a fact."""
    return f"@{line.tag} {line.example if line.is_exact else PLACEHOLDER}"


def _additions(diagnostics: list[Diagnostic]) -> list[dict[str, object]]:
    return [
        {
            "file": below and below.file,
            "below_line": below and below.line,
            "lines": [line_to_paste(line) for line in lines],
            "examples": [f"@{line.tag} {line.example}" for line in lines],
        }
        for below, lines in pastes(diagnostics)
    ]


def _fair_items(loaded: LoadedDocument, general: Report) -> list[FairItem]:
    document = loaded.document
    items: list[FairItem] = []
    if not _has_only_tools(document):
        items += fair_checklist(document, FileLocator(document, loaded.root), general)
    if tools := [block for block in document.blocks if is_described_tool(block)]:
        from medford.validation.fair_software import software_checklist

        as_tools = loaded.check(settings=loaded.settings.only(built_in_profile("biotools")))
        people = document.find("Contributor") if is_about_its_tool(document) else []
        authors = [each for each in people if is_author(each)]
        for tool in tools:
            items += software_checklist(tool, as_tools.valid, authors)
    return items


def _has_only_tools(document: Document) -> bool:
    is_study = any(map(document.find, ("Dataset", "Data", "Paper_Primary")))
    return not is_study and any(map(is_described_tool, document.blocks))


def _describes(document: Document, subject: str) -> bool:
    """The packages that a study's scripts load are mentioned, and are not what it describes."""
    return any(
        block.tag.block_key != "software_ref" or is_described_tool(block)
        for block in document.find(subject)
    )


def suitable_destinations(document: Document) -> Iterator[Profile]:
    """Yields the built-in and installed profiles that suit what the document describes."""
    has_only_tools = _has_only_tools(document)
    describes_a_tool = any(map(is_described_tool, document.blocks))
    for profile in named_profiles(lambda subject: not subject or _describes(document, subject)):
        if profile.name == "core" or (profile.about.skips_mentions and not describes_a_tool):
            continue
        subject = profile.about.describes
        is_suitable = _describes(document, subject) if subject else not has_only_tools
        if is_suitable:
            yield profile
    # What such a format takes may lie in other blocks than the one that its profile describes.
    for format in registry.built_in_formats():
        if format.suits and format.suits(document):
            profile = built_in_profile(format.profile)
            if not _describes(document, profile.about.describes):
                yield profile

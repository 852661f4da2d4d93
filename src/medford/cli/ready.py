"""Show which repositories and formats a file is ready for, and what each needs.

In a terminal, it offers to ask you for what is missing, and saves your answers.
The exit status is 1 if the file has errors, or is not ready for a profile that you named.
"""

import re
import sys
from itertools import groupby

from medford.cli import options
from medford.cli.inputs import source_of
from medford.cli.line_input import has_a_person
from medford.cli.rendering import tally
from medford.cli.terminal import print_json, remark, say
from medford.diagnostics import Diagnostic, NewLine, Report
from medford.diagnostics.grouping import grouped
from medford.diagnostics.wording import count, listed, shortened
from medford.operations.loading import holds_records, is_record_file
from medford.operations.ready import line_to_paste, ready
from medford.syntax.placeholders import EXAMPLE_HINT, PLACEHOLDER
from medford.syntax.source import Source
from medford.validation.fair import FairItem
from medford.validation.readiness import Readiness, pastes, repeated_lines
from medford.vocabulary.loading import broken_profiles

_MOST_SHOWN = 40
_MOST_NAMED = 3
_FAIR_KEY = (
    "  The codes number the FAIR principles: F is findable, A accessible, I interoperable and",
    "  R reusable. This list is advice, and does not decide whether the file is ready.",
)


def configure(parser: options.Parser) -> None:
    """Declares the arguments of `medford ready`."""
    options.add_file(parser)
    options.add_profiles(
        parser, "Show only this repository or format, and the lines that it recommends too."
    )
    options.add_format(parser)
    options.add_root(parser)


def run(arguments: options.Arguments) -> int:
    """Prints the verdicts. Returns 1 for errors, or if a named profile is not met."""
    source = source_of(arguments.file)
    report = ready(source, arguments.profiles, arguments.root)
    are_named = bool(arguments.profiles)
    for message in broken_profiles():
        remark(f"warning: {message}")
    if arguments.format == "json":
        print_json(report.as_dict())
    else:
        _print_overview(source.name, report, report.answers)
        _print_destinations(report.answers, are_named=are_named)
        _print_fair(report.fair)
        if _can_ask(source):
            from medford.cli.asking_for_destinations import offer_to_ask

            if offer_to_ask(source, report, arguments.profiles, arguments.root):
                report = ready(source_of(arguments.file), arguments.profiles, arguments.root)
                _print_overview(source.name, report, report.answers)
    if are_named and not all(answer.is_ready for answer in report.answers):
        return 1
    return 0 if report.valid else 1


def _can_ask(source: Source) -> bool:
    is_writable_text = source.path is not None and not source.is_word and not source.refusal
    return is_writable_text and not holds_records(source) and sys.stdout.isatty() and has_a_person()


def _print_destinations(answers: list[Readiness], *, are_named: bool) -> None:
    first_with: dict[object, str] = {}
    for answer in answers:
        needs = tuple((each.line, each.help) for each in answer.report.errors)
        first = first_with.setdefault(needs, answer.profile.name)
        if needs and first != answer.profile.name and not are_named:
            say()
            say(f"Needed for {answer.profile.name}: the same as for {first}", "strong")
        else:
            _print_lacks(answer, with_recommended=are_named)


def _print_overview(name: str, general: Report, answers: list[Readiness]) -> None:
    say(name, "strong")
    width = max((len(answer.profile.name) for answer in answers), default=0)
    for profile, is_ready, report in answers:
        needs = []
        if report.errors:
            needs.append(f"{len(grouped(report.errors))} to add or correct")
        if report.warnings:
            repeated, others = repeated_lines(grouped(report.warnings))
            needs.append(f"{len(repeated) + len(others)} recommended")
        verdict = "ready" if is_ready else "not ready"
        line = f"  {profile.name:<{width}}  {verdict:<9}  {profile.title}"
        if needs:
            line += f" ({', '.join(needs)})"
        say(line, "good" if is_ready else None)
    for each in general.diagnostics:
        if each.code == "data-changed" and each.severity == "warning":
            say()
            say(f"{each.message}; {each.help}")
    if not general.valid:
        say()
        say(
            f"The file itself has {tally(general.diagnostics)}; medford validate shows more:",
            "error",
        )
        _print_faults(general.errors)


def _print_faults(faults: list[Diagnostic]) -> None:
    if blanks := [each for each in faults if each.code == "placeholder"]:
        first = f"{blanks[0].file}:{blanks[0].line}"
        say(f"  {count(len(blanks), 'placeholder')} to fill in, marked [..], from {first} on")
    faults = [each for each in faults if each.code != "placeholder"]
    for each in faults[:_MOST_SHOWN]:
        say(f"  {each.file}:{each.line}: {each.message}; {_on_one_line(each.help)}")
    if faults[_MOST_SHOWN:]:
        say(f"  and {len(faults) - _MOST_SHOWN:,} more")


def _on_one_line(help: str) -> str:
    # An indented line goes on with the one above it.
    return " ".join(help.replace("\n  ", " ").replace("\n", "; ").split())


def _print_lacks(answer: Readiness, *, with_recommended: bool) -> None:
    name, report = answer.profile.name, answer.report
    if report.errors:
        _print_lines(f"Needed for {name}:", report.errors)
    if report.warnings and with_recommended:
        _print_lines(f"Recommended for {name}:", report.warnings, joins_repeats=True)
    elif report.errors and report.warnings:
        say(f"  # for the recommended lines too, add --profile {name}")


def _print_lines(
    heading: str, diagnostics: list[Diagnostic], *, joins_repeats: bool = False
) -> None:
    say()
    say(heading, "strong")
    diagnostics = grouped(diagnostics)
    if is_record_file(diagnostics[0].file):  # no line of MEDFORD can be pasted there
        _print_faults(diagnostics)
        return
    _print_faults([each for each in diagnostics if not each.addition])
    if joins_repeats:
        repeated, diagnostics = repeated_lines(diagnostics)
        for line, own in repeated.items():
            _print_repeated(line, own)
    groups = pastes(diagnostics)
    for below, lines in groups[:_MOST_SHOWN]:
        say(
            f"  # below line {below.line}: {shortened(below.excerpt)}"
            if below
            else "  # a new block"
        )
        for line in lines:
            _print_new_line(line)
    if groups[_MOST_SHOWN:]:
        say(
            f"  # and for {count(len(groups) - _MOST_SHOWN, 'more block')}; --format json "
            f"lists them all"
        )
    for text in dict.fromkeys(each.addition.alternative for each in diagnostics if each.addition):
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", text) if text else ():
            say(f"  # {sentence}")


def _print_repeated(line: NewLine, diagnostics: list[Diagnostic]) -> None:
    names = [
        f"{shortened(each.excerpt.strip().partition(' ')[2], 30)} (line {each.line})"
        for each in diagnostics[:_MOST_NAMED]
    ]
    if rest := diagnostics[_MOST_NAMED:]:
        names.append(f"{len(rest):,} more, which --format json lists")
    blocks = count(len(diagnostics), f"@{line.tag.partition('-')[0]} block")
    say(f"  # in {blocks}, where it applies: {listed(names, 'and')}")
    _print_new_line(line)


def _print_new_line(line: NewLine) -> None:
    if line.is_exact or line.example == PLACEHOLDER:
        say(line_to_paste(line))
    else:
        say(f"{line_to_paste(line)}  {EXAMPLE_HINT}{line.example}")


def _print_fair(items: list[FairItem]) -> None:
    for subject, group in groupby(items, key=lambda item: item.subject):
        own = list(group)
        say()
        heading = f"FAIR checklist of {subject}" if subject else "FAIR checklist"
        say(f"{heading}: {sum(item.met for item in own)} of {len(own)}", "strong")
        for item in own:
            say(f"  [{'x' if item.met else ' '}] {item.principle:<6}{item.item}: {item.evidence}")
    for line in _FAIR_KEY if items else ():
        say(line)

"""Explain a diagnostic code or a tag, with an example."""

import textwrap

from medford.cli import options
from medford.cli.terminal import say
from medford.diagnostics import MedfordError
from medford.diagnostics.registry import Code, registry
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import listed, quoted
from medford.syntax.tags import Tag, TagTable, fold
from medford.vocabulary.descriptions import groups_in_words, occurrence_in_words, value_in_words
from medford.vocabulary.lookup import Vocabulary, core_vocabulary
from medford.vocabulary.terms import Term


def configure(parser: options.Parser) -> None:
    help = "Such as orphan-minor or Contributor-ORCID. Without one, all are listed."
    parser.add_argument("topic", metavar="CODE|TAG", nargs="?", help=help)


def run(arguments: options.Arguments) -> int:
    topic = arguments.topic
    vocabulary = core_vocabulary()
    if topic is None:
        _paragraph("Tags: " + ", ".join(f"@{name}" for name in _block_names(vocabulary)))
        say()
        _paragraph("Codes: " + ", ".join(registry()))
        return 0
    tag = TagTable(vocabulary.spelling).get(f"@{topic.strip().lstrip('@')}")
    if topic.lower() in registry():
        _explain_code(registry()[topic.lower()])
    elif tag and (terms := vocabulary.terms_for(tag)):
        _explain_tag(tag, terms[-1], vocabulary)
    else:
        tags = [term.tag for profile in vocabulary.profiles for term in profile.terms.values()]
        similar = Names([*registry(), *tags], compare_all=True).closest(topic.lstrip("@"))
        advice = f"did you mean {listed(similar)}?" if similar else "medford explain lists them all"
        raise MedfordError(
            f"{quoted(topic)} is neither a diagnostic code nor a known tag; {advice}"
        )
    return 0


def _block_names(vocabulary: Vocabulary) -> list[str]:
    terms = [term for profile in vocabulary.profiles for term in profile.terms.values()]
    return sorted({term.tag for term in terms if not term.minor and "*" not in term.tag})


def _paragraph(text: str, indent: str = "") -> None:
    for line in textwrap.wrap(text, 88, subsequent_indent=indent, break_on_hyphens=False):
        say(line)


def _example(heading: str, lines: list[str]) -> None:
    say()
    say(heading)
    for line in lines:
        say(f"    {line}".rstrip())


def _explain_code(code: Code) -> None:
    say(f"{code.severity}[{code.code}]: {code.title}", "strong")
    say()
    _paragraph(code.explanation)
    if code.example:
        say()
        _paragraph(f"For example: {code.example}")
    else:
        _example("For example, instead of:", code.wrong.splitlines())
        _example("write:", code.right.splitlines())


def _explain_tag(tag: Tag, term: Term, vocabulary: Vocabulary) -> None:
    say(f"@{tag}", "strong")
    say()
    _paragraph(term.definition)
    if tag.opens_block and (kind := vocabulary.profiles[0].terms.get(f"*_{tag.secondary_key}")):
        _paragraph(f"_{tag.secondary}: {kind.definition}")
    say()
    say(f"  value:  {'any text' if tag.unstructured else value_in_words(term)}")
    say(f"  occurs: {occurrence_in_words(term)}")
    if term.needs_one_of:
        say(f"  needs:  {groups_in_words(term)}")
    say(f"  URI:    {term.uri}")
    if not tag.opens_block:
        opening = [f"@{tag.block} {t.example}" for t in vocabulary.terms_for(Tag(tag.block))[:1]]
        _example("For example:", [*opening, f"@{tag} {term.example}"])
        return
    minors = {fold(each.minor): each for each in vocabulary.minor_terms(tag.block_key)}.values()
    say()
    for minor in minors:
        _paragraph(f"  -{minor.minor:<18}{minor.definition}", " " * 21)
    needed = [
        each
        for each in minors
        if each.obligation == "mandatory" or each.minor in _first_group(term)
    ]
    shown = needed or list(minors)[:2]
    lines = [f"@{tag.block}-{each.minor} {each.example}" for each in shown]
    _example("For example:", [f"@{tag} {term.example}", *lines])


def _first_group(term: Term) -> list[str]:
    return list(term.needs_one_of[0]) if term.needs_one_of else []

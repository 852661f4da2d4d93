"""Explain an error's code, a tag, or a name from EDAM.

EDAM is a list of agreed names for the topics, tasks, data and file formats of bioinformatics.
"""

from pathlib import Path

from medford.cli import options
from medford.cli.terminal import paragraph, say
from medford.diagnostics import MedfordError
from medford.diagnostics.registry import Code, registry
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import listed, quoted
from medford.syntax.tags import Tag, TagTable
from medford.validation.additions import new_line, with_needed_lines
from medford.vocabulary.descriptions import groups_in_words, occurrence_in_words, value_in_words
from medford.vocabulary.loading import named_profiles
from medford.vocabulary.lookup import Vocabulary
from medford.vocabulary.settings import Settings

_MOST_CONCEPTS = 6
_OTHER_WAYS = "medford explain lists the codes and tags, and a more general word may find a concept"


def configure(parser: options.Parser) -> None:
    """Adds the command's arguments."""
    help = (
        "Such as orphan-minor, Contributor-ORCID or Marine biology. Without one, codes and "
        "tags are listed."
    )
    parser.add_argument("topic", metavar="CODE|TAG|CONCEPT", nargs="*", help=help)
    options.add_profiles(parser)


def run(arguments: options.Arguments) -> int:
    """Prints the explanation and returns 0. Raises MedfordError for an unknown topic."""
    topic = " ".join(arguments.topic)
    settings = Settings(Path(), arguments.profiles)
    vocabulary = settings.vocabulary
    if not topic.strip():
        paragraph("Tags: " + ", ".join(f"@{name}" for name in _block_names(vocabulary)))
        say()
        paragraph("Codes: " + ", ".join(registry()))
        return 0
    if topic.lower() in registry():
        _explain_code(registry()[topic.lower()])
        return 0
    # A tag of a profile that is not in force is explained too.
    every = [each for each in named_profiles() if each.name != "core"]
    for each in (vocabulary, *(Vocabulary([profile]) for profile in every)):
        tag = TagTable(each.spelling).get(f"@{topic.strip().lstrip('@')}")
        if tag and each.described(tag).profile:
            _explain_tag(tag, each)
            return 0
    if not topic.startswith("@") and _explain_concepts(topic):
        return 0
    tags = [term.tag for term in Vocabulary([*settings.profiles, *every]).named_terms()]
    similar = Names([*registry(), *tags], compare_all=True).closest(topic.lstrip("@"))
    advice = _OTHER_WAYS
    if " " in topic.strip():
        if concepts := _concepts_by_word(topic):
            advice = f"these concepts have one of its words: {listed(concepts, 'and')}"
    elif similar:
        advice = f"did you mean {listed(similar)}?"
    raise MedfordError(
        f"{quoted(topic)} is not an error's code, a known tag or an EDAM concept; {advice}"
    )


def _concepts_by_word(text: str) -> list[str]:
    """The best few concepts for each word of a phrase that has none as a whole."""
    from medford.vocabulary.values import edam

    words = [word for word in text.split() if len(word) > 3]
    labels = (concept.label for word in words for concept in list(edam.search(word))[:3])
    return [quoted(label) for label in dict.fromkeys(labels)][:_MOST_CONCEPTS]


def _block_names(vocabulary: Vocabulary) -> list[str]:
    return sorted({t.tag for t in vocabulary.named_terms() if not t.minor and "*" not in t.tag})


def _example(heading: str, lines: list[str]) -> None:
    say()
    say(heading)
    for line in lines:
        say(f"    {line}".rstrip())


def _explain_code(code: Code) -> None:
    say(f"{code.severity}[{code.code}]: {code.title}", "strong")
    say()
    paragraph(code.explanation)
    if code.example:
        say()
        paragraph(f"For example: {code.example}")
    else:
        _example("For example, instead of:", code.wrong.splitlines())
        _example("write:", code.right.splitlines())


def _explain_concepts(text: str) -> bool:
    from medford.vocabulary.values import edam

    found = list(edam.search(text))
    for concept in found[:_MOST_CONCEPTS]:
        say(f"{concept}: an EDAM {concept.branch} concept", "strong")
        facts = {
            "": concept.definition,
            "also called: ": "; ".join(concept.synonyms),
            "a kind of: ": "; ".join(
                str(edam.concepts()[each]) for each in concept.parents if each in edam.concepts()
            ),
            "obsolete; ": problem.help
            if (problem := edam.resolve(concept.id, concept.branch).problem)
            else "",
            "URI: ": edam.NAMESPACE + concept.id,
        }
        for label, fact in facts.items():
            if fact:
                paragraph(f"  {label}{fact}", "    ")
    if rest := found[_MOST_CONCEPTS:]:
        paragraph(f"And {len(rest)} more: " + "; ".join(each.label for each in rest[:60]))
    return bool(found)


def _explain_tag(tag: Tag, vocabulary: Vocabulary) -> None:
    described = vocabulary.described(tag)
    say(f"@{tag}", "strong")
    say()
    paragraph(described.definition)
    if tag.opens_block and (kind := vocabulary.profiles[0].terms.get(f"*_{tag.secondary_key}")):
        paragraph(f"_{tag.secondary}: {kind.definition}")
    say()
    for term in vocabulary.terms_for(tag) or [described]:
        if term.profile != "core":
            say(f"  In the profile {term.profile}:")
        paragraph(f"  value:  {'any text' if tag.unstructured else value_in_words(term)}", " " * 10)
        say(f"  occurs: {occurrence_in_words(term)}")
        if term.needs_one_of:
            say(f"  needs:  {groups_in_words(term)}")
        if term.synonyms:
            paragraph(f"  in place of: {listed(term.synonyms)}", " " * 10)
    if described.label:
        say(f"  label:  {described.label}")
    say(f"  URI:    {described.uri}")
    lines = [
        new_line(each, vocabulary)
        for each in dict.fromkeys([tag.block, f"{tag.block}-{tag.minor}".rstrip("-"), tag])
    ]
    if tag.opens_block:
        say()
        for minor in vocabulary.known_after(f"{tag.block_key}-").values():
            if minor != "Unstructured":
                definition = vocabulary.described(Tag(f"{tag.block}-{minor}")).definition
                paragraph(f"  -{minor:<17} {definition}", " " * 21)
    _example(
        "For example:",
        [f"@{line.tag} {line.example}" for line in with_needed_lines(lines, vocabulary)],
    )

"""Finds the paragraphs of a Word document that became part of a name or another short value.

Word wraps long lines itself, so a new paragraph below such a value is more likely a remark.
"""

from collections.abc import Iterator

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.wording import quoted
from medford.syntax.inline import blank_comments
from medford.syntax.source import Source
from medford.syntax.tags import Tag, is_tag
from medford.syntax.tree import Kind, scan
from medford.vocabulary.lookup import Vocabulary

_MOST_WORDS_IN_A_NAME = 4


def joined_paragraphs(source: Source, vocabulary: Vocabulary) -> Iterator[Diagnostic]:
    """Yields a warning for each short value that a further paragraph continues.

    What reading reports already, such as text after an empty line, is not reported again.
    """
    reported = {each.line for each in source.word_warnings if each.code == "word-doubtful"}
    for kind, start, text in scan(source.lines) if source.is_word else ():
        if kind is not Kind.STATEMENT or "\n" not in text:
            continue
        word = text.split()[0]
        if not is_tag(word[1:]):
            continue
        tag = Tag(word[1:])
        lines = blank_comments(text)[0].replace(word, "", 1).split("\n")
        filled = [at for at, line in enumerate(lines) if line.strip()]
        if len(filled) < 2 or tag.is_one_line:
            continue
        first, second = filled[:2]
        if not _has_short_values(tag, lines[first], vocabulary):
            continue
        # An indented line was wrapped on purpose, in the text that was pasted into Word.
        if second > first + 1 or lines[second][0].isspace() or start + second in reported:
            continue
        problem = Problem(
            "word-doubtful",
            f"the paragraph {quoted(lines[second].strip())} became part of "
            f"@{tag} {quoted(lines[first].strip())}",
            "if it is a remark, start it with # and a space; if it belongs, join the two lines",
            "warning",
        )
        yield source.line_diagnostic(problem, start + second, tag)


def _has_short_values(tag: Tag, typed: str, vocabulary: Vocabulary) -> bool:
    """A term's example shows whether it takes prose. For a user's own minor, its value does."""
    if tag.has_paragraphs or tag.key.endswith("-description") or tag.major_key == "freeform":
        return False
    term = vocabulary.described(tag)
    example = term.example if term.profile or tag.opens_block else typed.strip()
    return 0 < len(example.split()) <= _MOST_WORDS_IN_A_NAME and not example.endswith(".")

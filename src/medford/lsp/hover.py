"""What the thing under the cursor means."""

import re

from lsprotocol import types

from medford.lsp import knowledge
from medford.lsp.analysis import Analysis
from medford.lsp.navigation import referred_block
from medford.lsp.tokens import Role, Token
from medford.syntax.document import Statement
from medford.syntax.source import Source
from medford.syntax.tags import Tag
from medford.syntax.tree import scan
from medford.vocabulary import edam
from medford.vocabulary.descriptions import groups_in_words, occurrence_in_words, value_in_words

_MOST_LINES = 15


def hover(analysis: Analysis, position: types.Position) -> types.Hover | None:
    token = analysis.token_at(position)
    found = analysis.statement_at(position.line)
    if token is None:
        text = _concept(analysis, found[0]) if found else ""
    elif token.role in (Role.MAJOR, Role.MINOR):
        text = _tag(analysis, Tag(token.name))
    elif token.role in (Role.MACRO, Role.MACRO_USE):
        text = "".join([_definition(*each) for each in analysis.named(Role.MACRO, token.name)][:1])
    elif token.role is Role.CALL:
        text = "".join(
            [_definition(*each) for each in analysis.named(Role.TEMPLATE, token.name)][:1]
        )
    elif token.role is Role.REFERENCE and (block := referred_block(analysis, token)):
        text = _code([f"@{each.tag} {each.value}" for each in (block, *block.statements)])
    else:
        text = ""
    if not text:
        return None
    span = token and analysis.range(token.line, token.start, token.end)
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), span)


def _plain(text: str) -> str:
    """A profile's words must not become links, images or markup."""
    return re.sub(r"[\\`*_\[\]<>]", r"\\\g<0>", text)


def _code(lines: list[str]) -> str:
    text = "\n".join(lines[:_MOST_LINES])[:2000]
    fence = "`" * max(3, *(len(run) + 1 for run in re.findall("`+|$", text)))
    return f"{fence}medford\n{text}\n{fence}"


def _definition(source: Source, token: Token) -> str:
    _, _, text = next(scan(source.lines[token.line : token.line + _MOST_LINES]))
    return _code(text.split("\n"))


def _tag(analysis: Analysis, tag: Tag) -> str:
    described = knowledge.described(tag, analysis.vocabulary)
    if described is None:
        return f"**@{_plain(tag)}**\n\nA tag of your own: it is kept, and not checked."
    facts = [
        f"Value: {value_in_words(term)}" for term in knowledge.value_terms(tag, analysis.vocabulary)
    ]
    for term in analysis.vocabulary.terms_for(tag):
        facts.append(f"Occurs: {occurrence_in_words(term)}")
        facts += [f"Needs: {groups_in_words(term)}"] * bool(term.needs_one_of)
    facts += [f"Example: {described.example}"] * bool(described.example)
    facts += [f"From the profile {described.profile}"] * (described.profile != "core")
    listed = "\n".join(f"- {_plain(fact)}" for fact in dict.fromkeys(facts))
    return f"**@{_plain(tag)}**\n\n{_plain(described.definition)}\n\n{listed}"


def _concept(analysis: Analysis, statement: Statement) -> str:
    terms = knowledge.value_terms(statement.tag, analysis.vocabulary)
    for name in (name for term in terms for name in term.types if name.startswith("edam-")):
        if concept := edam.concepts().get(edam.resolve(statement.value, name[5:]).id):
            return f"**{_plain(str(concept))}**\n\n{_plain(concept.definition)}"
    return ""

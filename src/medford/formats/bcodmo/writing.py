"""BCO-DMO's dataset form as RTF. The profile says which lines fill each section."""

import re
from collections.abc import Iterator
from itertools import groupby

from medford.crosswalk import outlines
from medford.crosswalk.accounting.tracing import labelled, value_of
from medford.crosswalk.exporting import Export
from medford.notations.outline import Heading, Item, Paragraph, Part
from medford.notations.outline_writers import as_rtf
from medford.syntax.document import Block, Statement
from medford.syntax.includes import BlockIndex
from medford.validation.conditions import selected
from medford.vocabulary.loading import built_in_profile
from medford.vocabulary.terms import Term


class _Form:
    def __init__(self, export: Export) -> None:
        self._export = export
        self._index = BlockIndex(export.document.blocks)

    def parts(self) -> Iterator[Part]:
        yield Heading("BCO-DMO dataset metadata", 1)
        terms = [
            term for term in built_in_profile("bcodmo").entities[0].terms if term.tag != "roles"
        ]
        # A label is its section's name, and in brackets the part of that section.
        for section, group in groupby(terms, key=lambda term: term.label.partition(" (")[0]):
            yield Heading(section)
            own = list(group)
            if filled := [part for term in own for part in self._filled(term)]:
                yield from filled
            else:
                yield Paragraph("Does not apply." if self._is_excused(own[0]) else "Not given.")

    def _is_excused(self, term: Term) -> bool:
        """Work from the shore or in the laboratory has no cruise."""
        return bool(selected(term._replace(sources=term.not_needed_with), self._index))

    def _filled(self, term: Term) -> Iterator[Part]:
        dataset = self._export.traced_dataset
        tables = {
            "people": outlines.people_table(dataset.agents),
            "parameters": outlines.columns_table(dataset.columns),
            "files": outlines.files_table(each for each in dataset.resources if each.path),
        }
        if term.tag in tables:
            yield from tables[term.tag]
            return
        found = selected(term, self._index)
        if term.tag == "results":
            dates = self._index.tagged("date") if found else []
            found += self._index.tagged("journal") + dates
        detail = "".join(re.findall(r"\((.*)\)", term.label)).capitalize()
        if found and detail and any(isinstance(each, Block) for each in found):
            yield Heading(detail, 3)
        yield from (self._entry(term, each, detail) for each in found)

    def _entry(self, term: Term, statement: Statement, detail: str) -> Part:
        if not isinstance(statement, Block):
            return Paragraph(labelled(f"{detail}: " if detail else "", value_of(statement)))
        if term.tag in ("name", "location", "keywords"):
            return Item(value_of(statement))  # its minors belong to other sections
        return outlines.item(statement, statement.statements)


def write(export: Export) -> str:
    """Returns the filled form as RTF."""
    return as_rtf(export.account.wrote(list(_Form(export).parts())))

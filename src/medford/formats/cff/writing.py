"""Writes CITATION.cff 1.2.0. A value that its schema would refuse is moved, or left out."""

import re
from typing import Any

from medford.crosswalk.accounting.account import Account
from medford.crosswalk.accounting.remarks import Remark
from medford.crosswalk.accounting.tracing import derived, untraced
from medford.crosswalk.exporting import Export
from medford.crosswalk.reading import as_date
from medford.crosswalk.relation_types import term_for
from medford.crosswalk.software.crosswalk import carried, publication_uri
from medford.crosswalk.software.people import authors_among
from medford.crosswalk.software.schema import Record
from medford.crosswalk.software.tools import CitedWork, Tool, dataset_as_tool, tools_of
from medford.diagnostics import MedfordError
from medford.formats.cff import terms, values
from medford.notations.json_text import pruned
from medford.notations.yaml_text import yaml_text
from medford.vocabulary.values.identifiers import parse_doi


def write(export: Export) -> str:
    """Returns the document's first tool as CITATION.cff."""
    return _text(next(iter(tools_of(export)), Tool({}, [])), "software", export.account)


def write_dataset(export: Export) -> str:
    """Returns the dataset as CITATION.cff. Raises MedfordError if it names nobody."""
    tool = dataset_as_tool(export)
    if not tool.parties and not export.permissible:
        raise MedfordError(
            "CITATION.cff must name an author; add a @Contributor with @Contributor-Role Author"
        )
    kind = term_for(export.traced_dataset.type, ["dataset"]) or "dataset"
    return _text(tool, kind, export.account)


def _text(tool: Tool, kind: str, account: Account) -> str:
    found: Record = {
        "cff-version": "1.2.0",
        "message": f"If you use this {kind}, please cite it.",
        "type": kind,
        **_facts(tool, account),
        **_people(tool, account),
    }
    preferred = [each for each in tool.preferred if _can_be_cited(each, account)]
    references = [each for each in tool.references if _can_be_cited(each, account)]
    if preferred:
        found["preferred-citation"] = _reference(preferred[0])
    found["references"] = values.distinct([_reference(each) for each in references])
    return yaml_text(untraced(account.wrote(pruned(found))))


def _facts(tool: Tool, account: Account) -> Record:
    by_key: dict[str, list[Any]] = {}
    for row, key, value in carried(tool.record, "cff"):
        if row.key == "publication":
            address = publication_uri(value)
            value = address and values.identifier(address, terms.PUBLICATION)
        elif key == "identifiers" or (key == "doi" and not re.fullmatch(terms.DOI, value)):
            note = tool.notes.get(parse_doi(value) or value, "")
            key, value = "identifiers", values.identifier(value, note)
        elif key == "date-released":
            value = _whole_day(value, account)
        elif key == "url" or key.startswith("repository"):
            value = values.url(value)
        elif isinstance(value, dict):
            value = value.get("term") or value.get("uri")
        if value:
            by_key.setdefault(key, []).append(value)
    found: Record = {}
    for key, given in by_key.items():
        if key == "license":
            found |= values.licences(given)
        elif key in ("keywords", "identifiers"):
            found[key] = values.distinct(given)
        else:
            found[key], *others = values.distinct(given)
            for each in others:
                account.explain_loss(each, f"CITATION.cff takes only one {key}")
    return found


def _whole_day(date: str, account: Account) -> str:
    if not values.day(date):
        account.explain_loss(
            date, "CITATION.cff needs a year, a month and a day", "give the day, if it is known"
        )
    return values.day(date)


def _people(tool: Tool, account: Account) -> Record:
    authors = authors_among(tool.parties)
    if authors and "Author" not in authors[0].roles:
        message = (
            "Nobody has the role Developer or Author, so the other contributors were named "
            "as the authors"
        )
        account.remark(Remark("guessed-value", message, "give each author one of those roles"))
    places = [(party, party.places("cff")) for party in tool.parties]
    listed = {
        "authors": [values.agent(e, *e.places("cff").get("authors", ())) for e in authors],
        "contact": [values.agent(e, *own["contact"]) for e, own in places if "contact" in own],
    }
    return {key: values.distinct(agents) for key, agents in listed.items()}


def _can_be_cited(cited: CitedWork, account: Account) -> bool:
    if not cited.work.authors and cited.lines.head:
        help = f"add a line such as @{cited.lines.head.tag}-Author A. Author"
        account.explain_loss(cited.work.title, "CITATION.cff needs a work's authors", help)
    return bool(cited.work.authors)


def _reference(cited: CitedWork) -> Record:
    work, lines = cited.work, cited.lines
    kind = _type_of(work.type)
    found: Record = {
        "type": kind,
        "title": work.title,
        "authors": values.distinct([values.agent(each) for each in cited.parties("Author")]),
        **{key: lines.first(minor) for key, minor in terms.REFERENCE_TEXTS.items()},
        **{k: values.url(lines.first(minor)) for k, minor in terms.REFERENCE_ADDRESSES.items()},
        **{k: {"name": lines.first(minor)} for k, minor in terms.REFERENCE_BODIES.items()},
        **_dates(work.issued, kind),
        **_pages(work.pages),
        **_identifiers(cited),
        **values.licences(lines.all("License")),
        "date-accessed": values.day(lines.first("Accessed", as_date)),
        "keywords": values.distinct(lines.all("Keyword")),
    }
    for key, role in terms.REFERENCE_ROLES.items():
        agents = [
            values.agent(party, said)
            for party in cited.parties("Contributor")
            for said in party.roles
            if term_for(said, [role])
        ]
        found[key] = values.distinct(agents)
    kept: Record = pruned(found)
    return kept


def _type_of(stated: str) -> str:
    """A type that CFF lacks is not traced, so that it is named as left out."""
    for key, word in terms.DATACITE_TYPES.items():
        if term_for(stated, [word]):
            return derived(key, stated)
    return term_for(stated, terms.REFERENCE_TYPES) or "generic"


def _dates(issued: str, kind: str) -> Record:
    if day := values.day(issued):
        key = "date-released" if kind.startswith(("software", "data")) else "date-published"
        return {key: day, "year": day[:4], "month": day[5:7].lstrip("0")}
    return {"year": derived(issued[:4], issued), "month": issued[5:7].lstrip("0")}


def _pages(pages: str) -> Record:
    ends = re.fullmatch(r"([^–]+?) ?– ?([^–]+)|(\w+) ?--? ?(\w+)", pages)
    if ends is None:
        return {"start": pages}
    start, end = filter(None, ends.groups())
    return {"start": derived(start, pages), "end": end}


def _identifiers(cited: CitedWork) -> Record:
    doi = cited.work.doi
    found: Record = {"doi": doi} if re.fullmatch(terms.DOI, doi) else {}
    others = [values.identifier(doi)] if doi and not found else []
    for line in cited.lines.qualified("Identifier"):
        key = term_for(line.first("Scheme"), terms.REFERENCE_IDENTIFIERS)
        if key and key not in found and re.fullmatch(terms.REFERENCE_IDENTIFIERS[key], line.own):
            found[key] = line.own
        else:
            others.append(values.identifier(line.own, line.first("Note") or line.first("Scheme")))
    return found | {"identifiers": values.distinct(others)}

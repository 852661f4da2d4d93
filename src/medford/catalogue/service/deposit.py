"""A dataset at one moment, and the version that it would make."""

import hashlib
import json
from typing import NamedTuple

from sqlalchemy import select

from medford.bag.plan import BagPlan
from medford.catalogue.service import documents, extractions, public_copy, settings, tools
from medford.catalogue.service.access import Place
from medford.catalogue.service.definitions import profile_table
from medford.catalogue.service.entries import UNTITLED
from medford.catalogue.service.exports import Contents
from medford.catalogue.service.payload import Shelf, carry_everything, plan_of
from medford.catalogue.service.termbook import TermBook
from medford.catalogue.service.work import Work
from medford.catalogue.store.tables import Extraction, Item, Space, Version, now
from medford.diagnostics import Diagnostic, Problem, Report
from medford.syntax.document import Block, Document
from medford.syntax.tags import tag_part
from medford.syntax.writer import write
from medford.validation import check_document
from medford.validation.conditions import is_author
from medford.vocabulary.building import build_profile
from medford.vocabulary.dates import is_date, w3c_form
from medford.vocabulary.settings import Settings
from medford.vocabulary.value_types import is_no_value


class Snapshot(NamedTuple):
    dataset_id: str
    title: str
    depositor: str
    contents: Contents

    @property
    def fingerprint(self) -> str:
        text, uris, shelf = self.contents
        files = sorted((file.path, file.sha512) for file in shelf.by_path.values())
        return hashlib.sha256(json.dumps([text, sorted(uris.items()), files]).encode()).hexdigest()


class Draft(NamedTuple):
    """The public copy, and what stands in the way of publishing it."""

    facts: public_copy.Facts
    document: Document
    plan: BagPlan
    report: Report

    @property
    def embargo(self) -> str:
        """The first day on which the files are open; empty if they always are."""
        days = [
            (w3c_form(date) + "-01-01")[:10] for date in filter(is_date, _embargoes(self.document))
        ]
        return max(days, default="")


def _embargoes(document: Document) -> list[str]:
    """On any block. One on a single file closes them all, since they share a bag."""
    lines = (line for block in document.blocks for line in (block, *block.statements))
    keys = ("embargo", "embargo-unstructured")
    found = (line.value for line in lines if line.tag.key in keys or line.tag.field_key in keys)
    return [value for value in found if not is_no_value(value)]


def snapshot(book: TermBook, place: Place) -> Snapshot:
    work, dataset = book.work, place.dataset
    whole, shelf = documents.assemble(book, place), documents.shelf_of(work, dataset.id)
    if place.space.published_extracted:
        _add_extracted(work, place, whole.document)
    carry_everything(whole.document, shelf, lambda f: not public_copy.is_description(f.path))
    contents = Contents(write(whole.document), whole.uris, shelf)
    return Snapshot(dataset.id, dataset.name, work.user.name, contents)


def _add_extracted(work: Work, place: Place, document: Document) -> None:
    own = (
        select(Item, Extraction.content)
        .join(Extraction)
        .where(Item.dataset_id == place.dataset.id)
        .order_by(Item.path, Extraction.at, Extraction.id)
    )
    blocks: dict[Item, Block] = {}
    for item, content in work.session.execute(own):
        for key, text in extractions.leaves(content):
            if key in place.space.published_extracted:
                if item not in blocks:
                    blocks[item] = document.add("Extracted", item.path or item.name)
                # With a word in front, no key can be taken for -Path or the like.
                blocks[item].add(f"Found{tag_part(key)}", text)


def version_id(dataset_id: str, number: int) -> str:
    return f"{dataset_id}.v{number}"


def latest(work: Work, dataset_id: str) -> Version | None:
    own = select(Version).filter_by(dataset_id=dataset_id)
    return work.first(own.order_by(Version.number.desc()))


def draft(work: Work, space: Space, taken: Snapshot) -> Draft:
    blobs, shelf = work.catalogue.blobs, taken.contents.shelf
    facts = _facts(work, taken)
    document = documents.parse(taken.contents.text)
    public_copy.fill_in(document, plan_of(document, shelf, None), taken.title, facts)
    # The space's rules judge what the depositor wrote, addresses and all.
    document = documents.parse(write(document))
    found = list(check(work, space, document, shelf).diagnostics)
    found += (problem.at(documents.NAME) for problem in _basics(work, taken, document))

    def public_name(dataset_id: str) -> str | None:
        current = select(Version.identifier).filter_by(dataset_id=dataset_id, is_current=True)
        return work.first(current)

    public_copy.make_public(document, public_name)
    public = documents.parse(write(document))
    if Report(found).valid:
        found += check_document(public, Settings()).errors
    return Draft(facts, public, plan_of(public, shelf, blobs), Report(found))


def check(work: Work, space: Space, document: Document, shelf: Shelf | None) -> Report:
    """With the files, it also checks all that publishing requires."""
    rules = Settings(None, [space.profile] if space.profile and shelf else [])
    own = build_profile(space.name, profile_table(space.name, TermBook(work, space)))
    of_files: list[Diagnostic] = plan_of(document, shelf, None).diagnostics if shelf else []
    return check_document(document, rules.only(own, *rules.profiles), more=of_files)


def _facts(work: Work, taken: Snapshot) -> public_copy.Facts:
    before, instance = latest(work, taken.dataset_id), settings.current(work)
    number = before.number + 1 if before else 1
    return public_copy.Facts(
        identifier=instance["identifier_prefix"] + version_id(taken.dataset_id, number),
        number=number,
        previous=before.identifier if before else "",
        depositor=taken.depositor,
        publisher=instance["publisher"],
        today=now()[:10],
    )


def _basics(work: Work, taken: Snapshot, document: Document) -> list[Problem]:
    found = []
    if taken.title == UNTITLED:
        found.append(
            Problem("missing-field", "it has no title", "add a line such as: @Dataset Reef")
        )
    is_credited = any(tool.find("Credit") for tool in document.find("Software"))
    if not (is_credited or any(map(is_author, document.find("Contributor")))):
        help = "add a @Contributor with the line: @Contributor-Role Author"
        found.append(Problem("missing-field", "it has no author", help))
    if not all(map(is_date, _embargoes(document))):
        help = "write it like: @Dataset-Embargo 2030-01-31"
        found.append(Problem("invalid-value", "the embargo has no date to end on", help))
    return found + list(tools.clashes(work, taken.dataset_id, document))

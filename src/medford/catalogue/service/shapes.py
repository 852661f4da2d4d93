"""What the service answers. These are the JSON of the API, so a key can be added but never go."""

import re
from typing import Any

# Before Python 3.12, Pydantic cannot read the one in typing.
from typing_extensions import TypedDict

from medford.diagnostics import Report

# As `medford validate --format json` prints it.
Diagnostic = dict[str, Any]


def diagnostics(report: Report) -> list[Diagnostic]:
    """Without their advice on options, which only the command line has."""
    return [e.as_dict() | {"help": re.sub(r"; --\w.*", "", e.help)} for e in report.diagnostics]


class Named(TypedDict):
    id: str
    name: str


class Removed(TypedDict):
    removed: int


class Person(TypedDict):
    name: str
    full_name: str
    orcid: str


class Token(TypedDict):
    id: str
    label: str
    created: str


class NewToken(Token):
    token: str


class Account(Person):
    email: str
    is_admin: bool
    tokens: list[Token]


class User(Person):
    is_admin: bool


class Instance(TypedDict):
    settings: dict[str, str]
    users: list[User]


class Member(Person):
    role: str


class Members(TypedDict):
    members: list[Member]


class Space(Named):
    description: str
    role: str
    datasets: int
    profile: str
    published_extracted: list[str]
    follows: Named | None


class Spaces(TypedDict):
    spaces: list[Space]


class Term(TypedDict):
    id: str
    label: str
    uri: str
    scope: str
    tag: str
    # The scope of the terms within its blocks, if its entries open blocks.
    opens: str | None
    description: str
    type: str
    source: str
    choices: list[str]
    combination: bool
    offered: bool
    obligation: str
    max: int | None
    followed: bool
    internal: bool


class Terms(TypedDict):
    terms: list[Term]


class TermUsage(Term):
    entries: int
    items: int


class Candidate(TypedDict):
    key: str
    label: str
    uri: str
    scope: str
    type: str


class Taken(TypedDict):
    terms: list[Candidate]


class Option(TypedDict):
    value: str
    label: str


class Suggestions(TypedDict):
    options: list[Option]


class Link(TypedDict):
    text: str
    href: str | None


class Shown(Link):
    hint: str
    # The value does not fit its term's type.
    raw: bool


class Entry(TypedDict):
    id: str
    label: str
    uri: str
    value: Any
    term: str
    tag: str
    block: int
    line: int
    shown: Shown


class Entries(TypedDict):
    entries: list[Entry]


class Extraction(TypedDict):
    id: str
    extractor: str
    user: str | None
    at: str
    content: Any
    context: Any


class Submitted(Entries):
    extracted: list[Extraction]


class Metadata(Submitted):
    count: int
    pages: int


class Event(TypedDict):
    id: int
    at: str
    user: str
    subject: str
    action: str
    subject_id: str
    # For an edit or a deletion of an entry: the id that it used up.
    acted_on: str | None
    space: str
    dataset: str | None
    item: str | None
    label: str
    uri: str | None
    value: Any


class History(TypedDict):
    history: list[Event]
    pages: int


class Feed(TypedDict):
    events: list[Event]
    last: int


class Item(TypedDict):
    id: str
    kind: str
    title: str
    path: str
    modified: str
    size: int
    sha512: str
    media_type: str


class ListedItem(Item):
    published: bool


class Files(TypedDict):
    files: list[Item]


class Uploaded(Item):
    warnings: list[str]


class Upload(TypedDict):
    id: str
    size: int
    received: int


class Created(TypedDict):
    id: str
    title: str
    diagnostics: list[Diagnostic]
    warnings: list[str]


class Moved(TypedDict):
    id: str
    space: str


class Text(TypedDict):
    title: str
    text: str


class Revised(TypedDict):
    merged: bool
    diagnostics: list[Diagnostic]


class Checked(TypedDict):
    valid: bool
    diagnostics: list[Diagnostic]
    text: str


class Brief(TypedDict):
    id: str
    dataset: str
    number: int
    identifier: str
    title: str
    authors: list[str]
    published: str
    withdrawn: bool


class Request(TypedDict):
    id: str
    dataset: str
    space: str
    title: str
    user: str
    at: str
    state: str
    comment: str


class Deposit(TypedDict):
    spaces: list[Named]
    profile: str
    # Null for a dataset too large to check on each visit.
    ready: bool | None
    diagnostics: list[Diagnostic]
    versions: list[Brief]
    requests: list[Request]


class SpaceView(Space):
    items: list[ListedItem]
    pages: int
    requests: list[Request]


class ItemView(Item):
    dataset: str
    space: Named
    role: str
    is_member: bool
    parents: list[Item]
    children: list[Item]
    children_pages: int
    metadata: Metadata
    extracted_name: str
    terms: list[Term]
    # These two are by the id of a term.
    counts: dict[str, int]
    changes: dict[str, Event]
    described_by: list[Entry]
    deposit: Deposit | None


class FrozenFile(TypedDict):
    path: str
    size: int
    sha512: str
    media_type: str


class Preview(TypedDict):
    title: str
    identifier: str
    number: int
    profile: str
    ready: bool
    unchanged: bool
    diagnostics: list[Diagnostic]
    embargo: str | None
    text: str
    files: list[FrozenFile]
    left_out: list[str]
    # The lines that lose an e-mail address.
    withheld: list[str]


class RequestView(Request):
    role: str
    preview: Preview | None


class Outcome(TypedDict):
    state: str
    id: str
    identifier: str | None
    number: int | None
    url: str


class Paper(TypedDict):
    key: str
    title: str
    journal: str
    href: str | None


class Reuse(Link):
    relation: str


class Block(TypedDict):
    label: str
    value: str
    lines: list[list[str]]


class Record(Brief):
    url: str
    cite_as: str
    citation: str
    depositor: str
    doi: str | None
    abstract: str
    orcids: dict[str, str]
    licences: list[Link]
    keywords: list[str]
    species: list[str]
    embargo: str | None
    withdrawn_on: str | None
    withdrawn_because: str | None
    may_withdraw: bool
    # Of the bag.
    size: int
    sha512: str
    files: list[FrozenFile]
    publications: list[Paper]
    versions: list[Brief]
    reuse: list[Reuse]
    tools: list[Named]
    formats: list[str]
    blocks: list[Block]
    schemaorg: dict[str, Any] | None


class Records(TypedDict):
    records: list[Brief]
    total: int
    pages: int


class Home(Records, Spaces):
    pass


class Publication(Paper, Records):
    pass


class Counted(TypedDict):
    value: str
    count: int


class Values(TypedDict):
    values: list[Counted]
    pages: int


class Tool(TypedDict):
    id: str
    version: str
    # In biotoolsSchema.
    record: dict[str, Any]


class Tools(TypedDict):
    tools: list[Tool]
    total: int
    pages: int


class Result(TypedDict):
    id: str
    kind: str
    title: str
    url: str
    dataset: str
    within: str | None
    modified: str
    published: bool


class Results(TypedDict):
    results: list[Result]
    total: int
    pages: int
    facets: dict[str, list[Counted]]
    # How many of the newest results the facets count.
    facets_cover: int

"""What a reader of an outside format is given, and the Document that it builds."""

import re
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from medford.crosswalk.accounting.leaves import LeafAccount, derived
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import cause, quoted
from medford.lazy_patterns import lazy_pattern
from medford.notations.json_text import parse_json
from medford.notations.yaml_text import parse_yaml
from medford.syntax.decoding import NotTextError, decode
from medford.syntax.document import Block, Document, Statement, parse_reference
from medford.syntax.includes import BlockIndex
from medford.syntax.limits import MAX_FILE_SIZE, MAX_VALUE_SIZE, text_size
from medford.syntax.tags import Layout, Tag, TagTable, tag_part
from medford.validation.values import check_value, value_terms
from medford.vocabulary.lookup import core_vocabulary
from medford.vocabulary.terms import Term

if TYPE_CHECKING:
    from medford.notations.markup import Element

# A character takes four bytes at most, so a text of this length need not be measured.
_SURELY_SMALL = MAX_VALUE_SIZE // 4
_NOT_TEXT = lazy_pattern("[\x00\ud800-\udfff]")


class ImportSource:
    """A file to import. `notes` are warnings for the user, one line each."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self.content = content
        self.notes: list[str] = []
        # A code page that the user has named.
        self.encoding = ""
        self.account = LeafAccount()
        # Where it lies, unless it came from a stream or an upload and so has no files beside it.
        self.path: Path | None = None

    @classmethod
    def from_stream(cls, name: str, stream: BinaryIO) -> "ImportSource":
        """Reads an open file. Raises MedfordError if it is larger than the limit."""
        content = stream.read(MAX_FILE_SIZE + 1)
        if len(content) > MAX_FILE_SIZE:
            raise MedfordError(f"{name} is larger than 256 MB, the most that can be imported")
        return cls(name, content)

    @classmethod
    def from_path(cls, path: Path) -> "ImportSource":
        """Reads a file. Raises MedfordError if it is unreadable or larger than the limit."""
        try:
            with path.open("rb") as file:
                source = cls.from_stream(str(path), file)
        except OSError as error:
            raise MedfordError(f"cannot read {path}: {cause(error)}") from error
        source.path = path
        return source

    @property
    def suffix(self) -> str:
        """The ending of the file's name, in small letters and with its dot."""
        return Path(self.name).suffix.lower()

    @cached_property
    def text(self) -> str:
        """The content as text. Raises MedfordError if it is not text."""
        if self.encoding:
            return self._text_in(self.encoding)
        try:
            text, encoding = decode(self.content)
        except NotTextError as error:
            raise MedfordError(f"{self.name}: {error.problem.message}") from None
        if encoding.legacy_lines:
            self.warn(
                "it is not UTF-8, and was read as Windows-1252; if its accents look wrong, name "
                "its encoding with --encoding"
            )
        return text

    def _text_in(self, encoding: str) -> str:
        try:
            return self.content.decode(encoding).removeprefix("\ufeff")
        except LookupError:
            raise MedfordError(
                f"{quoted(encoding)} is not a known encoding; try one such as cp1250"
            ) from None
        except UnicodeError:
            raise self.fault(f"it is not {encoding} text") from None

    @property
    def data(self) -> Any:
        """The file as JSON, or else as YAML. Raises MedfordError if it is neither."""
        if isinstance(self._parsed, MedfordError):
            raise self._parsed
        return self._parsed

    @cached_property
    def _parsed(self) -> Any:
        """A failure is kept too, since detection asks once for each format."""
        looks_like_json = self.suffix not in (".yaml", ".yml", ".cff") and re.match(
            r"\s*[\[{]", self.text
        )
        is_json = looks_like_json or self.suffix in (".json", ".jsonld")
        try:
            return (parse_json if is_json else parse_yaml)(self.text, self.name)
        except MedfordError as error:
            return error

    @cached_property
    def record(self) -> Any:
        """A copy of `data` whose values are all text, and are traced by `account`."""
        return self.account.enter_data(self.data)

    @cached_property
    def xml(self) -> "Element":
        """The top element, whose text `account` traces. Raises MedfordError if it is not XML."""
        from medford.notations.markup import parse_xml

        top = parse_xml(self.content, self.name)
        self.account.enter_xml(top)
        return top

    def has_leaves(self) -> bool:
        """Whether the file is JSON, YAML or XML. If it is, `account` now knows its leaves."""
        if self.account.is_open:
            return True
        try:
            start = decode(self.content)[0].lstrip()[:1]
            if start == "<":
                return self.xml is not None
            is_data = start in ("{", "[") or self.suffix in (".yaml", ".yml", ".cff")
            return is_data and self.record is not None
        except (MedfordError, NotTextError):
            return False

    def warn(self, message: str) -> None:
        """Tells the user of something that may be wrong."""
        self.notes.append(f"warning: {self.name}: {message}")

    def remark(self, message: str) -> None:
        """Tells the user how something was read."""
        self.notes.append(f"{self.name}: {message}")

    def fault(self, message: str) -> MedfordError:
        """Returns an error that names the file, for the caller to raise."""
        return MedfordError(f"{self.name}: {message}")


class Builder:
    """Builds the document of an import, and tells the source's account what went into it."""

    def __init__(self, source: ImportSource) -> None:
        self.document = Document()
        self.account = source.account
        self._source = source
        self._tags = TagTable(core_vocabulary().spelling)
        self._minors: set[str] = set()
        # What depends only on a tag or a key is worked out once, however many values it has.
        self._parsed_tags: dict[str, Tag] = {}
        self._terms: dict[str, Sequence[Term]] = {}
        self._kept_minors: dict[tuple[str | None, str], str] = {}
        self._name_below = cache(_name_below)

    def _tag(self, tag: str) -> Tag:
        if tag not in self._parsed_tags:
            parsed = self._tags.get(f"@{tag}")
            if parsed is None:
                raise self._source.fault(f"{quoted(tag)} is not a MEDFORD tag")
            self._parsed_tags[tag] = parsed
        return self._parsed_tags[tag]

    def _statement(self, tag: str, value: str) -> tuple[Tag, str]:
        parsed, text = self._parsed_tags.get(tag) or self._tag(tag), str(value)
        if len(text) > _SURELY_SMALL and text_size(text) > MAX_VALUE_SIZE:
            raise self._source.fault(f"a value of @{tag} is larger than 1 MB")
        if "\x00" in text or (not text.isascii() and _NOT_TEXT.search(text)):
            self._source.warn(
                f"a value of @{tag} had characters that text cannot hold; they became \ufffd"
            )
            text = _NOT_TEXT.sub("\ufffd", text)
        return parsed, text

    def block(self, tag: str, value: str) -> Block:
        """Opens a block and returns it. Raises MedfordError for a wrong tag or an empty value."""
        parsed, text = self._statement(tag, value)
        if not parsed.opens_block or not text.strip():
            raise self._source.fault(
                f"@{tag} {'has no value' if parsed.opens_block else 'cannot open a block'}"
            )
        self.document.blocks.append(Block(parsed, text))
        self.account.place(value, self.document.blocks[-1])
        self._minors = set()
        return self.document.blocks[-1]

    def exact(self, tag: str, value: str, origin: object = None) -> None:
        """Adds a line of one of MEDFORD's own formats to the last block.

        `origin` holds the file's values from which this one was made, if it is not one itself.
        """
        parsed, text = self._statement(tag, value)
        block = self.document.blocks[-1]
        if parsed.opens_block or parsed.block_key != block.tag.block_key:
            raise self._source.fault(f"@{tag} cannot stand in a @{block.tag} block")
        if parsed.needs_owner and parsed.minor_key not in self._minors:
            raise self._source.fault(f"@{tag} has no @{parsed.block}-{parsed.minor} to qualify")
        if not text.strip():
            self._source.warn(f"an empty @{tag} was left out")
            return
        self._minors.add(parsed.minor_key)
        statement = Statement(parsed, text)
        block.statements.append(statement)
        self.account.place(origin or value, statement)

    def add(self, block: Block, minor: str, value: object) -> str | None:
        """Adds a line unless the value is empty, and returns the minor that it got. A value that
        the core would refuse goes under a tag of the user's own, so that the file is valid."""
        # The account is given the value itself, so this text need not know its leaves.
        text = str.strip(value) if isinstance(value, str) else as_text(value)
        if not text:
            return None
        tag, text = self._statement(f"{block.tag.block}-{minor}", text)
        if tag.opens_block or not self.fits(tag, text):
            start, _, last = tag.rpartition("-")
            tag, text = self._statement(f"{start}-Other{last}", text)
        statement = Statement(tag, text)
        block.statements.append(statement)
        self.account.place(value, statement)
        return tag.field

    def add_once(self, block: Block, minor: str, value: object) -> str | None:
        """As `add`, but a line that the block has already is not written again."""
        text = as_text(value)
        for line in block.find(minor):
            if line.value == text:
                self.account.place(value, line)
                return line.tag.field
        return self.add(block, minor, value)

    def keyword(self, word: str) -> Block:
        """Adds a @Keyword that stays one keyword, even if it has a comma or a semicolon."""
        from medford.crosswalk.keywords import as_one_keyword

        return self.block("Keyword", derived(as_one_keyword(word), word))

    def merge_last_into(self, block: Block) -> None:
        """Removes the last block, and gives this one those of its lines that it lacks."""
        last = self.document.blocks.pop()
        self.account.repeats(last, block)
        groups = ([head, *qualifiers] for head, qualifiers in block.qualified())
        known = {repr(lines): lines for lines in groups}
        for head, qualifiers in last.qualified():
            lines = [head, *qualifiers]
            if repr(lines) not in known:
                block.statements += lines
            for line, original in zip(lines, known.get(repr(lines), ()), strict=False):
                self.account.repeats(line, original)

    def fits(self, tag: str, value: str) -> bool:
        """Returns whether the core would accept this value under this tag."""
        terms = self._terms.get(tag)
        if terms is None:
            terms = self._terms[tag] = value_terms(self._tag(tag), core_vocabulary())
        if not terms:
            return True
        problem = check_value(Statement(self._tag(tag), value), terms, None, BlockIndex([]))
        return not problem or (problem.severity == "warning" and problem.code != "no-value")

    def keep(self, block: Block, rest: Any, owner: str | None = None) -> None:
        """Keeps what has no tag of ours: each key, with those above it, becomes a minor."""
        self._keep(block, rest, owner, "")

    def _keep(self, block: Block, data: Any, owner: str | None, name: str) -> None:
        if isinstance(data, dict):
            for key, value in data.items():
                self._keep(block, value, owner, self._name_below(name, key))
        elif isinstance(data, (list, tuple)):
            for item in data:
                self._keep(block, item, owner, name)
        else:
            minor = self._kept_minors.get((owner, name)) or self._kept_minor(owner, name)
            self.add(block, minor, data)

    def _kept_minor(self, owner: str | None, name: str) -> str:
        minor = name or "Value"
        if self._tag(f"A-{minor}").layout is Layout.PATH:
            minor = f"Other{minor}"  # or a bag would try to carry it
        self._kept_minors[owner, name] = f"{owner}-{minor}" if owner else minor
        return self._kept_minors[owner, name]

    def keep_others(self, block: Block, rest: Any, owner: str | None = None) -> None:
        """As `keep`, but each tag starts with Other, so that none is taken for one of ours."""
        self.keep(block, {"other": rest}, owner)

    def finished(self) -> Document:
        """A value that names a block of the document is written as a reference."""
        if not self.document.blocks:
            raise self._source.fault("there is nothing in it to import")
        index = BlockIndex(self.document.blocks)
        for block in self.document.blocks:
            for statement in block.statements:
                reference = statement.value[:1] == "@" and parse_reference(statement.value)
                if reference and (
                    index.named(*reference[:2])
                    or not (reference.braced or index.tagged(reference.block_key))
                ):
                    statement.reference = reference
        return self.document


def as_text(value: object) -> str:
    """Returns text trimmed, a truth value as true or false, and anything else as empty text."""
    if isinstance(value, str):
        return value.strip()
    return str(value).lower() if isinstance(value, bool) else ""


def as_items(value: Any) -> list[Any]:
    """Returns a list as it is, None as an empty list, and anything else as a list of one."""
    return [] if value is None else value if isinstance(value, list) else [value]


def as_table(value: Any, key: str) -> dict[str, Any]:
    """A copy to take keys from. Anything but a mapping is taken to be its `key`."""
    return dict(value) if isinstance(value, dict) else {key: value}


def take(table: dict[str, Any], *keys: str) -> str:
    """Removes and returns the first of the keys that holds text."""
    key = next((key for key in keys if as_text(table.get(key))), None)
    return "" if key is None else as_text(table.pop(key))


def _name_below(name: str, key: str) -> str:
    """Of a key that is a URI, only the last part counts."""
    return (name + tag_part(key.rpartition("/")[2].rpartition("#")[2]))[:100]

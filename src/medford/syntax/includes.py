"""Finds included files, and the blocks that an `@include` asks for."""

import os
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from medford.diagnostics import Problem
from medford.diagnostics.suggestions import Names
from medford.diagnostics.wording import cause, listed, quoted, shortened
from medford.files.lookup import find_path, unquoted
from medford.lazy_patterns import lazy_pattern
from medford.syntax.document import Block, selector_keys
from medford.syntax.source import Source
from medford.syntax.tags import fold
from medford.syntax.tree import INDENT, QUOTED_PATH

SELECT = lazy_pattern(
    rf"(?i){INDENT}@include\s+(?P<path>{QUOTED_PATH}|\S.*?\.mfd(?!\S)|\S+)"
    r"(?:\s+(?:\*|@(?P<tag>[^\s{]+)(?P<name>.*)))?"
)
_SELECT_HELP = "write @include lab.mfd *, or @include lab.mfd @Contributor and perhaps a name"


class IncludeError(Exception):
    """An include cannot be followed. `problem` holds the message for the user."""

    def __init__(self, message: str, help: str, code: str = "include-missing") -> None:
        super().__init__(message)
        self.problem = Problem(code, message, help)


class Selector(NamedTuple):
    """What an `@include` asks for. An empty tag means every block; an empty name, all of a tag."""

    path: str
    tag: str
    name: str


def parse_selector(text: str) -> Selector:
    """Returns what an `@include` line asks for. Raises IncludeError if it is malformed."""
    match = SELECT.fullmatch(text.rstrip())
    if match is None:
        raise IncludeError(
            "this @include does not say which file and blocks it wants", _SELECT_HELP
        )
    name = " ".join((match["name"] or "").split())
    if name.startswith("{") and name.endswith("}"):
        name = name[1:-1].strip()
    return Selector(match["path"], match["tag"] or "", name)


class OffDiskSource(Source):
    """A text that finds what it includes by itself, such as among a catalogue's stored files."""

    def included(self, name: str) -> Source:
        """Returns the file of that name, as the same Source each time. Raises IncludeError."""
        raise NotImplementedError


class IncludedFiles:
    """Reads each file once, however it is named."""

    def __init__(self, main: Source) -> None:
        self._by_real_path = {os.path.realpath(main.path): main} if main.path else {}
        self._unsaved = main.unsaved
        self.sources: list[Source] = []

    def open(self, typed: str, holder: Source) -> Source:
        """Returns the file whose path is typed in `holder`. Raises IncludeError if it cannot be
        read.
        """
        name = unquoted(typed)
        if isinstance(holder, OffDiskSource):
            source = holder.included(name)
            if source not in self.sources:
                self.sources.append(source)
            return source
        if holder.folder is None:
            raise IncludeError(
                f"{quoted(name)} cannot be included, because this text has no folder",
                "save the text as a file, or paste in the lines that it needs",
            )
        found = find_path(holder.folder, name)
        if found is None:
            raise IncludeError(
                f"there is no file {quoted(name)} to include",
                f"check its name; it is looked for from the folder that holds {holder.name}",
            )
        real = os.path.realpath(found)
        if real not in self._by_real_path:
            tidy = os.path.normpath(found)
            path = Path(tidy if os.path.realpath(tidy) == real else found)
            if real in self._unsaved:
                source = Source(str(path), self._unsaved[real], path.parent)
                source.path = path
            else:
                source = _read(path, name)
            self._by_real_path[real] = source
            self.sources.append(source)
        return self._by_real_path[real]


def _read(path: Path, name: str) -> Source:
    try:
        if not path.is_file():
            raise IncludeError(f"{quoted(name)} is not an ordinary file", "name a .mfd file")
        return Source.from_path(path)
    except OSError as error:
        message = f"{quoted(name)} cannot be read: {cause(error)}"
        raise IncludeError(message, "check its permissions") from None


class BlockIndex:
    """Blocks by tag and by name, for selectors and references."""

    def __init__(self, blocks: list[Block]) -> None:
        self._by_tag: dict[str, list[Block]] = defaultdict(list, {"": blocks})
        keys_of = {tag: selector_keys(tag) for tag in {block.tag for block in blocks}}
        for block in blocks:
            for key in keys_of[block.tag]:
                self._by_tag[key].append(block)
        self._by_name: dict[str, dict[str, list[Block]]] = {}
        self._names: dict[str, Names] = {}
        self._spellings: dict[str, dict[str, list[str]]] = {}

    def tagged(self, key: str) -> list[Block]:
        """Returns the blocks of a folded tag, in order. An empty key gives every block."""
        return self._by_tag.get(key, [])

    def named(self, key: str, name: str) -> list[Block]:
        """Returns the blocks of a folded tag whose value is exactly `name`."""
        if key not in self._by_name:
            self._by_name[key] = defaultdict(list)
            for block in self.tagged(key):
                self._by_name[key][unicodedata.normalize("NFC", block.value)].append(block)
        return self._by_name[key].get(unicodedata.normalize("NFC", name), [])

    def in_any_case(self, key: str, name: str) -> list[str]:
        """Returns the names of a tag's blocks that equal `name` if letter case is ignored."""
        if key not in self._spellings:
            self._spellings[key] = defaultdict(list)
            for value in dict.fromkeys(block.value for block in self.tagged(key)):
                self._spellings[key][fold(value)].append(value)
        return self._spellings[key].get(fold(name), [])

    def closest_names(self, key: str, name: str) -> list[str]:
        """Returns the names of a tag's blocks that are most like `name`, for a suggestion."""
        if key not in self._names:
            self._names[key] = Names(block.value for block in self.tagged(key))
        return self._names[key].closest(name) or self._names[key].closest(name, threshold=0)

    def select(self, selector: Selector) -> list[Block]:
        """Returns the blocks that an `@include` asks for. Raises IncludeError if there are none."""
        key, file = fold(selector.tag), shortened(unquoted(selector.path))
        blocks = self.named(key, selector.name) if selector.name else self.tagged(key)
        if blocks:
            return blocks
        tag = f"@{shortened(selector.tag)} " if key else ""
        if not self.tagged(key):
            raise IncludeError(f"{file} has no {tag}blocks to bring in", _SELECT_HELP)
        similar = [quoted(name) for name in self.closest_names(key, selector.name)]
        message = f"{file} has no {tag}named {quoted(selector.name)}"
        raise IncludeError(message, f"did you mean {listed(similar)}?")

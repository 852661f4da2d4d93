"""Gathers statements into blocks, and reports those that fit in none."""

import re
from copy import copy

from medford.diagnostics import Diagnostic, Problem
from medford.diagnostics.suggestions import one_edit_apart
from medford.diagnostics.wording import quoted
from medford.syntax.document import Block, Statement
from medford.syntax.passage import Passage
from medford.syntax.source import Source
from medford.syntax.tags import Tag, TagTable, fold, is_tag, repaired
from medford.syntax.tree import indent_of

# Each file states its own version.
_STAY_BEHIND = frozenset({"medford", "version"})
# Shorter words are one edit away from too many honest ones.
_SHORTEST_MENDED = 6


def stays_behind(block: Block) -> bool:
    return block.tag.block_key in _STAY_BEHIND


class BlockBuilder:
    def __init__(self, own_source: Source, diagnostics: list[Diagnostic], tags: TagTable) -> None:
        self._tags = tags
        self.blocks: list[Block] = []
        self.left_behind: list[Block] = []
        # Minors join this block if their block key is `open_key`.
        self.open: Block | None = None
        self.open_key = ""
        self._own_source = own_source
        self._diagnostics = diagnostics
        self._arrived: set[tuple[Source, int, int]] = set()
        # The line that should have opened a block was unreadable and has been reported.
        self._is_muted = False
        self._owners: set[str] = set()
        self._owners_seen = 0

    def open_block(self, block: Block) -> bool:
        """Says whether the block comes into the document."""
        self.resume(block)
        arrives = block.source is self._own_source or self._is_new(block)
        (self.blocks if arrives else self.left_behind).append(block)
        return arrives

    def bring(self, blocks: list[Block]) -> list[Block]:
        """Takes another file's blocks, and returns those that had not arrived yet."""
        new = [block for block in blocks if self._is_new(block)]
        self.blocks += new
        self.resume(None)
        if new:
            # Minors may follow, and must not change the block for others who include it.
            last = self.blocks[-1] = copy(new[-1])
            last.statements = list(last.statements)
            self.resume(last)
        return new

    def _is_new(self, block: Block) -> bool:
        origin = (block.source, block.tag_line, block.inserted)
        if stays_behind(block) or origin in self._arrived:
            return False
        self._arrived.add(origin)
        return True

    def resume(self, block: Block | None) -> None:
        self.open, self.open_key = block, block.tag.block_key if block else ""
        self._is_muted, self._owners_seen = False, 0

    def mute(self) -> None:
        """The minors that follow belong to something that was reported already."""
        self._is_muted, self.open_key = True, ""

    def add_minor(self, statement: Statement) -> bool:
        """Says whether the statement's own diagnostics are worth reporting."""
        tag, block = statement.tag, self.open
        if self._is_muted:
            if block and block.tag.block_key == tag.block_key:
                _lose(block, tag.minor_key)
            return False
        if block is None or tag.block_key != self.open_key:
            self._diagnostics.append(statement.on_tag(_orphan(tag, block, self._tags)))
        elif not tag.needs_owner or self._has_owner(block, tag):
            block.statements.append(statement)
        elif tag.minor_key not in block.lost_minors:
            owner = f"@{tag.block}-{tag.minor}"
            message = f"@{tag} has no {owner} above it in this block"
            help = f"add a {owner} line above, or write @{tag.block}-{tag.minor}{tag.qualifier}"
            self._diagnostics.append(statement.on_tag(Problem("orphan-minor", message, help)))
        return True

    def _has_owner(self, block: Block, tag: Tag) -> bool:
        if not self._owners_seen:
            self._owners = set()
        self._owners.update(each.tag.minor_key for each in block.statements[self._owners_seen :])
        self._owners_seen = len(block.statements)
        return tag.minor_key in self._owners

    def skip_bad_tag(self, word: str, following: str) -> None:
        meant = fold(repaired(word, following) or word[1:])
        if self.open and meant.startswith(f"{self.open_key}-"):
            _lose(self.open, meant.split("-")[1])
        else:
            self.mute()


def _lose(block: Block, minor_key: str) -> None:
    lost = block.lost_minors if isinstance(block.lost_minors, set) else set()
    lost.add(minor_key)
    block.lost_minors = lost


def _orphan(tag: Tag, block: Block | None, tags: TagTable) -> Problem:
    move = f"move it below its @{tag.block} line, or add one above it"
    if block is None:
        return Problem("orphan-minor", f"@{tag} has no @{tag.block} line above it", move)
    message = f"@{tag} does not belong to the block above, which is a @{block.tag.block}"
    if tag.major_key == block.tag.major_key or one_edit_apart(tag.block_key, block.tag.block_key):
        _lose(block, tag.minor_key)
        move = (
            f"write @{block.tag.block}-{tag.field}, or change line {block.tag_line} to @{tag.block}"
        )
    is_misspelt = (
        one_edit_apart(tag.block_key, block.tag.block_key)
        and len(block.tag.major) >= _SHORTEST_MENDED
        and tags.knows(block.tag.major_key)
        and not tags.knows(tag.major_key)
    )
    fix = f"@{block.tag.block}-{tag.field}" if is_misspelt else None
    return Problem("orphan-minor", message, move, fix=fix)


def report_bad_tag(passage: Passage, word: str, following: str, tags: TagTable) -> None:
    start = indent_of(passage.text)
    # The mark on a lone @ takes in the space after it, which is the mistake.
    spaced = re.compile(r"@[^\S\n]+(?=\S)").match(passage.text, start)
    passage.complain(_bad_tag(word, following, tags), start, len(spaced[0] if spaced else word))


def _bad_tag(word: str, following: str, tags: TagTable) -> Problem:
    meant = repaired(word, following)
    as_text = r"if the line is text, start it with \@"
    if word == "@":
        message = "there is a space between the @ and its tag" if following else "this @ has no tag"
    else:
        message = f"{quoted(word)} is not a tag"
    rule = "each part of a tag is a letter followed by letters and digits"
    help = f"write @{meant}; {as_text}" if meant else f"{rule}; {as_text}"
    return Problem("bad-tag", message, help, fix=_mended_tag(word, following, tags))


def _mended_tag(word: str, following: str, tags: TagTable) -> str | None:
    """Only a known major shows that the line is no wrapped text, such as "@ noon"."""
    typed, _, value = (word[1:] or following).partition(":")
    typed = re.sub("[\u2010-\u2015\u2212]", "-", typed)
    if not (is_tag(typed) and tags.knows(Tag(typed).major_key)):
        return None
    return "@" if word == "@" else f"@{typed} {value}".rstrip()

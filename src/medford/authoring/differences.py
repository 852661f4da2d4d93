"""What two documents say differently, by block and value."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from medford.authoring.merge.pairing import pair_edited
from medford.authoring.merge.parts import Part, normalised
from medford.syntax.document import Block, Document, Statement
from medford.syntax.tags import Layout
from medford.validation.tools import functions_of


class Difference(NamedTuple):
    """`block` is the one that the line is in, as the newer file has it if it still does."""

    block: Statement
    old: Statement | None
    new: Statement | None

    @property
    def change(self) -> Literal["added", "removed", "changed"]:
        if self.old and self.new:
            return "changed"
        return "added" if self.new else "removed"


class Comparison:
    """Macros, templates and includes are filled in; comments and layout do not count."""

    def __init__(self, old: Document, new: Document) -> None:
        self._statements: dict[Part, Statement] = {}
        self.is_reordered = False
        olds, news = ([self._block(block) for block in each] for each in (old, new))
        self.differences = list(self._compare(olds, news, None))

    def _block(self, block: Block) -> Part:
        lines = block.qualified()
        parts = {
            minor: self._part(minor, [self._part(each, []) for each in qualifiers])
            for minor, qualifiers in lines
        }
        # An input says something else under another function.
        for (head, _), *below in functions_of(lines) if block.tag.major_key == "software" else ():
            if head.tag.field_key == "function":
                parts[head].children += [parts.pop(minor) for minor, _ in below]
        return self._part(block, list(parts.values()))

    def _part(self, statement: Statement, children: list[Part]) -> Part:
        tag = statement.tag
        kind = f"@{tag.key}" if tag.opens_block else f"-{tag.field_key}"
        part = Part(kind, normalised(statement.value, Layout.NOTE), tag=tag, children=children)
        self._statements[part] = statement
        return part

    def _compare(
        self, olds: list[Part], news: list[Part], block: Statement | None
    ) -> Iterator[Difference]:
        pairs = pair_edited(olds, news)
        old_of = {new: old for old, new in pairs.items()}
        kept = [pairs[old] for old in olds if old in pairs]
        self.is_reordered |= kept != [new for new in news if new in old_of]
        for old in olds:
            if old not in pairs:
                yield from self._whole(old, block, is_new=False)
        for new in news:
            if new not in old_of:
                yield from self._whole(new, block, is_new=True)
            elif (old := old_of[new]).content != new.content:
                holder = block or self._statements[new]
                if (old.kind, old.value) != (new.kind, new.value):
                    yield Difference(holder, self._statements[old], self._statements[new])
                yield from self._compare(old.children, new.children, holder)

    def _whole(self, part: Part, block: Statement | None, *, is_new: bool) -> Iterator[Difference]:
        statement = self._statements[part]
        block = block or statement
        yield Difference(block, None, statement) if is_new else Difference(block, statement, None)
        for child in part.children:
            yield from self._whole(child, block, is_new=is_new)

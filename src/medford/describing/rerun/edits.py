"""Changes derived lines in a description's text, and leaves all other lines as they were."""

from collections.abc import Sequence

from medford.authoring.editing import Edit, Place, delete, edited, insert_minor
from medford.authoring.rewriting import lines_of
from medford.describing.lines import Line, text_of, writable
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Block, Document, Statement
from medford.syntax.placeholders import EXAMPLE_HINT, PLACEHOLDER
from medford.syntax.tags import Tag
from medford.syntax.writer import escaped
from medford.vocabulary.terms import Bound
from medford.vocabulary.values.comparing import holds

# A block may have several of these, some derived and some typed.
_REPEATING = ("Missing", "Note", "Camera", "Platform", "Instrument")
_LOWER_ENDS = ("Start", "Minimum", "SouthernCoord", "WesternCoord")
_UPPER_ENDS = ("End", "Maximum", "NorthernCoord", "EasternCoord")


class Edits:
    """The changes to one text. `remarks` name what would have changed, had it not been edited."""

    def __init__(self, document: Document) -> None:
        self.remarks: list[str] = []
        self._source = document.source
        self._edits: list[Edit] = []
        self._new_blocks: list[Block] = []

    @property
    def text(self) -> str:
        """The text with all the changes, and with LF line ends."""
        text = "\n".join(edited(self._source, dict.fromkeys(self._edits)).lines)
        if self._new_blocks:
            return f"{text.rstrip()}\n\n{text_of(self._new_blocks)}".lstrip("\n")
        return text

    def add_blocks(self, blocks: Sequence[Block]) -> None:
        """Adds blocks at the end."""
        self._new_blocks += blocks

    def update(
        self, block: Block, before: Sequence[Line], now: Sequence[Line], *, is_unsure: bool = False
    ) -> None:
        """Changes the lines that still say what the files gave `before` to what they give `now`.

        A line that says anything else is an edit, and so is the lack of one. With `is_unsure`,
        `before` may not be what was written, so even an unchanged value is compared with its line.
        """
        for minor in dict.fromkeys(line.minor for line in (*now, *before)):
            old = [line for line in before if line.minor == minor]
            new = [line for line in now if line.minor == minor]
            if old == new and not is_unsure:
                continue
            if minor in _REPEATING or len(old) > 1 or len(new) > 1:
                self._update_many(block, old, new)
            else:
                self._update_one(block, minor, next(iter(old), None), next(iter(new), None))

    def _update_many(self, block: Block, old: list[Line], new: list[Line]) -> None:
        for line in old:
            for statement in block.find(line.minor) if line not in new else ():
                if self.says(statement, line.value):
                    self.remove(statement, block)
        for line in new:
            if line not in old and line.value not in block.values(line.minor):
                self.append(block, line)

    def _update_one(self, block: Block, minor: str, old: Line | None, new: Line | None) -> None:
        statements = block.find(minor)
        derived = [each for each in statements if old and self.says(each, old.value)]
        blank = [each for each in statements if self.says(each, PLACEHOLDER)]
        if new is None:
            for statement in derived:
                self.remove(statement, block)
        elif derived or blank:
            self.replace((derived or blank)[0], new, old)
        elif not statements and old is None:
            self.append(block, new)
        elif statements and _is_outdated(statements[0].value, new):
            self.remarks.append(
                f"@{statements[0].tag} of {quoted(block.value)} was left at {statements[0].value}; "
                f"from the files it would be {new.value}"
            )

    def says(self, statement: Statement, value: str) -> bool:
        """Returns whether the statement is this value, typed plainly on one line of this file."""
        if statement.source is not self._source or statement.inserted or not statement.line:
            return False
        typed = self._source.lines[statement.line - 1][statement.column - 1 :]
        is_same = statement.value.split() == writable(value).split()
        return is_same and typed.startswith(_typed(value, statement.tag))

    def replace(self, statement: Statement, new: Line, old: Line | None = None) -> None:
        """Gives another value to a statement for which `says` holds. A user's comment stays."""
        text, start = self._source.lines[statement.line - 1], statement.column - 1
        old_value = old.value if old and self.says(statement, old.value) else statement.value
        rest = text[start + len(_typed(old_value, statement.tag)) :]
        is_ours = rest.strip().startswith(EXAMPLE_HINT) or (old and rest.strip() == old.comment)
        if is_ours or (statement.value == PLACEHOLDER and not rest.strip()):
            rest = f"  {new.comment}".rstrip()
        at, typed = statement.line - 1, escaped(writable(new.value), statement.tag)
        self._edits.append(Edit(Place(at, start), Place(at, len(text)), typed + rest))

    def remove(self, statement: Statement, block: Block) -> None:
        """Removes a statement for which `says` holds, unless somebody has qualified it."""
        if not dict(block.qualified()).get(statement):
            self._edits += delete(statement, block)

    def can_extend(self, block: Block) -> bool:
        """Returns whether the block is typed in this file, and not in a template or an include."""
        last = (block.statements or [block])[-1]
        return all(each.source is self._source and not each.inserted for each in (block, last))

    def append(self, block: Block, line: Line) -> None:
        """Adds a line at the end of a block, if `can_extend` holds."""
        if self.can_extend(block) and writable(line.value).strip():
            value = writable(line.value)
            self._edits.append(insert_minor(block, line.minor, value, comment=line.comment))

    def withdraw(self, block: Block, derived: Sequence[Line]) -> None:
        """Removes a block that says only what was derived. Any other becomes a comment."""
        statements = [block, *block.statements]
        if any(each.source is not self._source or each.inserted for each in statements):
            self.remarks.append(f"delete the block @{block.tag} {quoted(block.value)} yourself")
            return
        values = {(line.minor, line.value) for line in derived}
        own = [each for each in block.statements if (each.tag.field, each.value) not in values]
        if not own:
            self._edits += delete(block, block)
        else:
            minors = listed(list(dict.fromkeys(f"-{each.tag.field}" for each in own)), "and")
            self.remarks.append(
                f"@{block.tag} {quoted(block.value)} is now a comment, so these lines of yours "
                f"no longer count: {minors}; if it only has a new name, copy them to the new block"
            )
            numbers = (at for statement in statements for at in lines_of(statement))
            self._edits += (Edit(Place(at), Place(at), "# ") for at in numbers)


def _typed(value: str, tag: Tag) -> str:
    return escaped(writable(value), tag, keep_placeholders=value == PLACEHOLDER)


def _is_outdated(typed: str, new: Line) -> bool:
    """Whether an end of a range that somebody has set now leaves some of the data outside."""
    if new.minor in _LOWER_ENDS:
        return not holds(typed, Bound("<=", new.value))
    if new.minor in _UPPER_ENDS:
        return not holds(typed, Bound(">=", new.value))
    return new.minor in ("Rows", "Count") and typed != new.value

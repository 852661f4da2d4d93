"""What a user is told about a Word document: one warning for each kind of thing."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING

from medford.diagnostics import Problem
from medford.diagnostics.wording import shortened

if TYPE_CHECKING:
    from medford.syntax.word.lines import Line

_MOST_EXAMPLES = 5
_LEFT_OUT, _DOUBTFUL = "word-left-out", "word-doubtful"
_TYPE_IT = "if it belongs to the metadata, type it after a tag"
_MAKE_A_NOTE = "to keep one, type it in a -Note line"


class Remark(Enum):
    """Each is a diagnostic code, what happened, and what to do about it."""

    HEADING = (
        _LEFT_OUT,
        "headings were read as comments",
        "start a heading with # to confirm that it is a comment",
    )
    STRUCK_OUT = (
        _LEFT_OUT,
        "struck-out text was left out",
        "delete it, or turn off its strikethrough",
    )
    HIDDEN = _LEFT_OUT, "hidden text was left out", "delete it, or make it visible"
    DELETED = _LEFT_OUT, "tracked deletions were left out", "accept or reject the changes in Word"
    PROMPT = _LEFT_OUT, "fields that are not filled in give no value", "fill them in or delete them"
    GENERATED = _LEFT_OUT, "a table of contents, index or bibliography was left out", _TYPE_IT
    FIELD = _LEFT_OUT, "fields with no readable result were left out", _TYPE_IT
    NOTE = _LEFT_OUT, "footnotes and endnotes were left out", _MAKE_A_NOTE
    COMMENT = _LEFT_OUT, "Word's comments were left out", _MAKE_A_NOTE
    MARGIN = _LEFT_OUT, "tags in a header or footer were left out", "move them into the text"
    TEXT_BOX = _LEFT_OUT, "text boxes that start with no tag were left out", _TYPE_IT
    OBJECT = _LEFT_OUT, "pictures and embedded objects were left out", _TYPE_IT
    ADDRESS = (
        _LEFT_OUT,
        "the text of links was read, but not their addresses",
        "to keep an address, type it as text",
    )
    TABLE_TEXT = (
        _LEFT_OUT,
        "table cells with no tag before them were left out",
        "for a table of data, save it as a workbook and use medford import with --tag",
    )
    LOST_TAG = (
        _DOUBTFUL,
        "a tag was removed, so the text that belonged to it now joins what is above",
        "remove that text too, or put the tag back",
    )
    EXTRA_CELL = (
        _DOUBTFUL,
        "rows have more cells than a tag and a value, and those were added to the value",
        "if such a cell is a comment, start it with # and a space",
    )
    LIST_ITEM = (
        _DOUBTFUL,
        "list items were joined to the value above them",
        "give each item a tag of its own, or make the list a -Note",
    )
    FLOATING = (
        _DOUBTFUL,
        "text boxes with tags were read below the paragraph that they are anchored to",
        "check that they come in the right block, or move their text out of the box",
    )
    UNCHOSEN = (
        _DOUBTFUL,
        "drop-down lists still show their first choice",
        "check that this is your choice",
    )
    TODAY = _DOUBTFUL, "date fields change whenever Word updates them", "type the date as text"
    SYMBOL = _DOUBTFUL, "symbols of a picture font could not be read", "type them in another font"
    AUTOCORRECTED = (
        _DOUBTFUL,
        "Word may have changed what was typed, such as -- to a dash or (c) to ©",
        "check it; to undo such a change, press Ctrl+Z directly after Word makes it",
    )


def summarise(lines: "Sequence[Line]") -> list[tuple[int, Problem]]:
    """Returns a warning for each kind of remark, at the first line that has one, counted from 1."""
    found: dict[Remark, dict[tuple[int, str], None]] = defaultdict(dict)
    for number, line in enumerate(lines, 1):
        for remark, text in line.remarks:
            found[remark][number, shortened(text, 40)] = None
    warnings = []
    for remark, places in found.items():
        code, what, help = remark.value
        first = list(places)[:_MOST_EXAMPLES]
        examples = ", ".join(
            f'"{text}" (line {at})' if text else f"line {at}" for at, text in first
        )
        if len(places) > len(first):
            examples += f" and {len(places) - len(first):,} more"
        warnings.append((first[0][0], Problem(code, f"{what}: {examples}", help, "warning")))
    return warnings

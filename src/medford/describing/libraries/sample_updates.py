"""Carries the corrections in a sheet of samples over to the `@Sample` blocks made from it."""

from collections.abc import Sequence
from itertools import zip_longest

from medford.describing.data_file import DataFile, SampleValues
from medford.describing.lines import Line, source_comment
from medford.describing.rerun.edits import Edits
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Block, Document
from medford.syntax.placeholders import PLACEHOLDER


def values_by_sample(blocks: Sequence[Block]) -> dict[str, SampleValues]:
    """Returns the values of each drafted `@Sample`, by its name and their minors."""
    samples: dict[str, SampleValues] = {}
    for block in blocks:
        if block.tag.key == "sample":
            minors = (line.tag.field for line in block.statements)
            samples[_plain(block.value)] = {minor: block.values(minor) for minor in minors}
    return samples


def update_samples(
    edits: Edits, document: Document, sheet: DataFile, now: dict[str, SampleValues], *, is_new: bool
) -> list[str]:
    """Updates the lines that still say what the sheet gave last time, and fills the gaps.

    `now` is what the sheet gives today, and `is_new` says that it was added or changed. Returns
    warnings that name each correction that was not taken, and each sample with no row.
    """
    if now == sheet.samples:
        return []
    kept: dict[tuple[str, str, str], list[str]] = {}
    gone, renamed_organisms = [], []
    shared = document.find("AllSamples")
    for block in document.find("Sample"):
        name = _plain(block.value)
        if name not in now:
            if name in sheet.samples or block.comment_beside == source_comment(sheet.path):
                gone.append(quoted(name))
            continue
        before = sheet.samples.get(name, {})
        has_other_organism = before.get("Organism") not in (None, now[name].get("Organism"))
        has_id = any(each.find("TaxonID") for each in (block, *shared))
        if has_other_organism and has_id and before.get("TaxonID") == now[name].get("TaxonID"):
            renamed_organisms.append(quoted(name))
        for minor in dict.fromkeys([*now[name], *before]):
            old, new = before.get(minor, []), now[name].get(minor, [])
            # If the sheet is as it was, a line that is absent was deleted on purpose.
            if not block.find(minor) and (old == new or not (is_new or sheet.samples)):
                continue
            # An edit of a line whose cell has not changed, such as one by `fix`, is no conflict.
            if not _update_minor(edits, block, minor, old, new) and old != new:
                difference = minor, _in_words(block.values(minor)), _in_words(new)
                kept.setdefault(difference, []).append(quoted(name))
    warnings = [
        f"@Sample-{minor} of {listed(names, 'and')} was left at {here}, but {sheet.path} has "
        f"{there}; exports use the description, so correct it there if the sheet is right"
        for (minor, here, there), names in kept.items()
    ]
    if renamed_organisms:
        warnings.append(
            f"the organism of {listed(renamed_organisms, 'and')} has changed in {sheet.path}, but "
            "the -TaxonID is as it was; check that it is the new organism's"
        )
    if gone:
        warnings.append(
            f"{sheet.path} no longer has a row for {listed(gone, 'and')}; a sample is exported "
            "until you delete its @Sample block, and any @Library block that still names it"
        )
    return warnings


def _update_minor(edits: Edits, block: Block, minor: str, old: list[str], new: list[str]) -> bool:
    """Returns whether the block now agrees with the sheet. Somebody's edit is left as it is."""
    statements = block.find(minor)
    if [_plain(each.value) for each in statements] == [_plain(value) for value in new]:
        return True
    if not edits.can_extend(block) or len(statements) < len(old):
        return False
    for statement in statements:
        if not any(edits.says(statement, value) for value in (*old, PLACEHOLDER)):
            return False
        if not new and dict(block.qualified()).get(statement):
            return False  # removing it would orphan the line that somebody has put below it
    for present, value in zip_longest(statements, new):
        if present is None:
            edits.append(block, Line(minor, value))
        elif value is None:
            edits.remove(present, block)
        else:
            written = next((each for each in old if edits.says(present, each)), PLACEHOLDER)
            edits.replace(present, Line(minor, value), Line(minor, written))
    return True


def _plain(text: str) -> str:
    return " ".join(text.split())


def _in_words(values: Sequence[str]) -> str:
    return listed([f'"{_plain(value)}"' for value in values], "and") if values else "no value"

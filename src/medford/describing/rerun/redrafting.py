"""The steps of a rerun, from listing the folder to the changed text."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from medford.describing.backups import mark_backups
from medford.describing.data_blocks import data_blocks, region_block, species_blocks
from medford.describing.data_file import DataFile, StoredContent
from medford.describing.date_orders import settle_date_orders
from medford.describing.description import MOST_LINES, Description, warnings_of
from medford.describing.extents import SIDES, bounding_box, period, without_unset_clocks
from medford.describing.inspecting import look_into, summarised
from medford.describing.leaving_out import patterns_for, worth_announcing
from medford.describing.libraries.drafting import about_vanished_reads, update_libraries
from medford.describing.lines import new_block
from medford.describing.listing import LeftOut, Listing, is_under
from medford.describing.memory import Memory
from medford.describing.missing_values import apply_stated_codes
from medford.describing.rerun.changes import Changes
from medford.describing.rerun.claims import Claims
from medford.describing.rerun.columns import KnownColumns
from medford.describing.rerun.edits import Edits
from medford.describing.rerun.files import update_files
from medford.describing.sources.gathering import PARTS_TAKEN, Said, gather
from medford.describing.sources.packages import package_blocks
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import quoted
from medford.files.patterns import Exclusions, as_exclusion
from medford.files.progress import Progress
from medford.syntax.document import Document
from medford.syntax.placeholders import PLACEHOLDER
from medford.tables.findings import name_some
from medford.validation.file_locator import FileLocator

# With one of these, the files that the text describes are not all known.
_UNREAD = ("merge-conflict", "include-missing", "include-cycle", "limit")
# New files get this many lines, however long the description already is.
_FEWEST_LINES = 400


def redraft(
    locator: FileLocator,
    folder: Path,
    memory: Memory,
    exclude: Sequence[str],
    *,
    group: bool,
    progress: Progress | None,
    stored: Mapping[str, StoredContent] | None = None,
) -> Description:
    """Returns the locator's document, brought up to date with the folder.

    `exclude` has further patterns to leave out, and `stored` is as for `Listing`. Raises
    MedfordError if the document could not be read whole.
    """
    document, root = locator.document, locator.root or folder
    for fault in document.diagnostics:
        if fault.code in _UNREAD:
            raise MedfordError(f"mend this first: {fault}")
    typed = [block.value for block in document.find("Bag_Exclude") if not block.flaw]
    patterns = [pattern for pattern in dict.fromkeys(exclude) if pattern not in typed]
    exclusions = Exclusions([*typed, *patterns])
    listing = Listing(folder, root, exclusions, stored)
    media_types = {file.media_type for file in (*listing.files, *memory.files.values())}
    claims = Claims(locator, os.path.abspath(root), media_types)
    wanted = _wanted(listing, claims)
    files = _read(wanted, memory, progress)
    mark_backups(files)
    said = gather(files, listing.top)
    apply_stated_codes(files)
    settle_date_orders(files)
    changes = Changes(files, listing, claims, memory, exclusions)
    for old, new in changes.successors.items():
        new.samples = old.samples
    before, now = without_unset_clocks(changes.before), without_unset_clocks(changes.now)

    edits = Edits(document)
    taken = {}
    # The README of one subfolder does not speak for a study that has others.
    if all(is_under(claim.path, listing.top) for claim in claims.all):
        taken = _fill_blanks(edits, document, said)
    _update_study(edits, document, before, now, is_unsure=bool(changes.unsure))
    undescribed = update_files(edits, claims, changes, before, now, exclusions)
    columns = KnownColumns(document, before).update(edits, changes, now)
    room = max(MOST_LINES - len(document.source.lines), _FEWEST_LINES) if group else None
    data = data_blocks(undescribed, columns, now, listing.top, room)
    edits.add_blocks(data.blocks)
    patterns += patterns_for(listing.left_out, data.folders, everywhere=False)
    patterns += (as_exclusion(file.path) for file in changes.unwanted)
    edits.add_blocks([new_block("Bag_Exclude", each) for each in patterns if each not in typed])

    news = {file.path for file in (*changes.added, *changes.changed)}
    of_libraries = update_libraries(edits, document, now, news, changes.renamed)
    # A README may have changed how a table is read, although the table has not changed.
    had_codes = {file.path for file in before if file.chosen_codes}
    news |= had_codes ^ {file.path for file in now if file.chosen_codes}
    of_files = [*said.warnings, *warnings_of(now)]
    left_out, carried = _left_out(listing, claims)
    return Description(
        text=edits.text,
        added=[file.path for file in changes.added],
        vanished=changes.vanished,
        warnings=[
            *listing.warnings,
            *data.warnings,
            *of_libraries,
            *summarised([(path, warning) for path, warning in of_files if path in news]),
            *changes.remarks,
            *edits.remarks,
            *about_vanished_reads(document, set(changes.vanished)),
            *_about_unwanted(changes.unwanted),
            *carried,
        ],
        left_out=left_out,
        files=changes.now,
        renamed=changes.renamed,
        changed=[file.path for file in changes.changed],
        taken=taken,
    )


def _wanted(listing: Listing, claims: Claims) -> list[DataFile]:
    """The files but for those whose block is commented out, which join the listing's left out."""
    wanted = []
    for file in listing.files:
        is_passed_over = any(is_under(file.path, path) for path in claims.passed_over)
        if is_passed_over and not claims.of(file):
            listing.left_out.append(LeftOut(file.path, "chosen"))
        else:
            wanted.append(file)
    return wanted


def _read(files: Sequence[DataFile], memory: Memory, progress: Progress | None) -> list[DataFile]:
    recalled = {file: known for file in files if (known := memory.recall(file))}
    look_into([file for file in files if file not in recalled], progress)
    return [recalled.get(file, file) for file in files]


def _fill_blanks(edits: Edits, document: Document, said: Said) -> dict[str, str]:
    """A README or a licence that has come since answers what is still open. Returns the source
    of each answer."""
    taken = {}
    for dataset in document.find("Dataset")[:1]:
        if said.title and edits.says(dataset, PLACEHOLDER):
            edits.replace(dataset, said.title)
            taken["title"] = said.title.source
        for line in said.lines:
            for statement in dataset.find(line.minor)[:1]:
                if edits.says(statement, PLACEHOLDER):
                    edits.replace(statement, line)
                    taken[PARTS_TAKEN.get(line.minor, line.minor.lower())] = line.source
    return taken


def _update_study(
    edits: Edits,
    document: Document,
    before: Sequence[DataFile],
    now: Sequence[DataFile],
    *,
    is_unsure: bool,
) -> None:
    for dataset in document.find("Dataset")[:1]:
        edits.update(dataset, period(before), period(now), is_unsure=is_unsure)
    old_box, new_box = bounding_box(before), bounding_box(now)
    regions = [block for block in document.find("Region") if any(map(block.find, SIDES))]
    # Of several regions, the derived one is that which has most of the old box's sides.
    regions.sort(key=lambda block: -sum(side.value in block.values(side.minor) for side in old_box))
    if regions:
        edits.update(regions[0], old_box, new_box, is_unsure=is_unsure)
    elif new_box and not old_box:
        edits.add_blocks([region_block(new_box)])
    _withdraw_species(edits, document, before, now)
    for blocks_of, major in ((species_blocks, "Species"), (package_blocks, "Software")):
        known = {block.value.casefold() for block in (*blocks_of(before), *document.find(major))}
        edits.add_blocks([block for block in blocks_of(now) if block.value.casefold() not in known])


def _withdraw_species(
    edits: Edits, document: Document, before: Sequence[DataFile], now: Sequence[DataFile]
) -> None:
    """A name that was corrected in its table must not be published. Typed blocks stay."""
    present = {block.value for block in species_blocks(now)}
    # Too many species give no blocks at all, and then nothing shows which have gone.
    drafted = {block.value: block.comment_beside for block in species_blocks(before) if present}
    for block in document.find("Species"):
        if block.value not in present and block.comment_beside == drafted.get(block.value):
            edits.remarks.append(f"no table has the species {quoted(block.value)} any more")
            edits.withdraw(block, [])


def _about_unwanted(files: Sequence[DataFile]) -> list[str]:
    if not files:
        return []
    return [
        f"the block of {name_some([file.path for file in files])} was deleted, so @Bag_Exclude "
        "now leaves that out; delete the new line to have it described again"
    ]


def _left_out(listing: Listing, claims: Claims) -> tuple[list[str], list[str]]:
    """The hidden files and litter that stay out of the bag, and a warning for those that do not."""
    left_out: list[str] = []
    carried: list[str] = []
    named = {claim.path for claim in claims.all}
    folders = named.difference(file.path for file in listing.files)
    for path in worth_announcing(listing.left_out):
        if not any(is_under(path, folder) for folder in folders):
            left_out.append(path)
        elif path not in named:
            carried.append(path)
    if not carried:
        return left_out, []
    warning = (
        f"a folder that is carried whole takes {name_some(carried)} into the bag; a line such as "
        "@Bag_Exclude .* leaves out hidden files"
    )
    return left_out, [warning]

"""The blocks for a folder's libraries and samples, in a first draft and in a rerun."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from medford.describing.data_file import DataFile
from medford.describing.libraries.read_sets import ReadSet, distinct_names, read_sets
from medford.describing.libraries.sample_sheets import SampleSheet, find_sheet
from medford.describing.libraries.sample_updates import update_samples, values_by_sample
from medford.describing.lines import Line, length_of, new_block
from medford.describing.rerun.edits import Edits
from medford.diagnostics.wording import listed, quoted
from medford.syntax.document import Block, Document
from medford.tables.findings import name_some

_HINT = (
    "# For NCBI or ENA, say once what all libraries share, below a line such as: @AllLibraries RNA",
    "# medford ready lists what each archive needs.",
    "",
)


class LibraryDraft(NamedTuple):
    """Blocks of samples and libraries, and warnings that list what could not be matched."""

    blocks: list[Block]
    warnings: list[str]


def draft_libraries(files: Sequence[DataFile], room: int | None) -> LibraryDraft:
    """Returns a `@Library` for each set of reads, after a `@Sample` for each row of their sheet.

    Libraries that match no sheet are left out if they would take more than `room` lines.
    """
    sets, processed = read_sets(files)
    if not sets:
        return LibraryDraft([], [])
    sheet = find_sheet(files, sets)
    libraries = _library_blocks(sets, sheet)
    samples = _sample_blocks(sheet)
    if not samples and room is not None and length_of(libraries) > room:
        warning = (
            f"to keep the draft short, its {len(sets):,} libraries are not listed; with a sheet "
            "of their samples in the folder they are, and with --each --force too"
        )
        return LibraryDraft([], [warning])
    libraries[0].comments_above = _HINT
    _remember(sheet, samples)
    return LibraryDraft([*samples, *libraries], _warnings(sets, libraries, processed, sheet))


def update_libraries(
    edits: Edits,
    document: Document,
    files: Sequence[DataFile],
    news: Collection[str],
    renamed: Mapping[str, str],
) -> list[str]:
    """Follows renamed reads, and takes in new reads and a new or corrected sheet.

    `news` has the paths of the files that were added or changed. Returns the warnings.
    """
    owners: dict[str, Block] = {}
    for block in document.find("Library"):
        for line in block.find("File"):
            if line.value in renamed and edits.says(line, line.value):
                edits.replace(line, Line("File", renamed[line.value]))
            owners[renamed.get(line.value, line.value)] = block
    # The sheet is always read, as a correction may change neither its size nor its fingerprint.
    sets, processed = read_sets(files) if news or owners else ([], [])
    sheet = find_sheet(files, sets) if sets else None
    from_sheet = _sample_blocks(sheet)
    values = values_by_sample(from_sheet)
    earlier = dict(sheet.file.samples) if sheet else {}
    is_corrected = bool(earlier and values) and values != earlier
    has_new_sheet = sheet is not None and (sheet.file.path in news or is_corrected)
    of_samples = []
    if sheet and values:
        of_samples = update_samples(edits, document, sheet.file, values, is_new=has_new_sheet)
        _remember(sheet, from_sheet)
    libraries = _library_blocks(sets, sheet)
    names = {block.value for block in document.find("Library")}
    added, touched = [], False
    unlisted: list[str] = []
    without_a_row = earlier.keys() - values.keys()
    for each, drafted in zip(sets, libraries, strict=True):
        known = [owners.get(file.path) or owners.get(file.name) for file in each.files]
        new = [file for file, owner in zip(each.files, known, strict=True) if not owner]
        new = [file for file in new if file.path in news or has_new_sheet]
        touched = touched or bool(new)
        if owner := next(filter(None, known), None):
            _extend(edits, owner, drafted, new, takes_sample=has_new_sheet)
            _follow_renamed_sample(edits, owner, drafted, without_a_row)
        elif new:
            if drafted.value in names:
                drafted.value = each.files[0].path.replace("/", "_")
            added.append(drafted)
        elif owners:
            unlisted += (file.path for file in each.files)
    if unlisted:
        of_samples.append(
            f"no @Library lists the reads {name_some(unlisted)}, so no archive would get them; "
            "if it should, add a @Library block with a -Sample line, and a -File line for each"
        )
    if not (touched or has_new_sheet):
        return of_samples
    present = {(b.tag.key, b.value) for tag in ("Sample", "Attribute") for b in document.find(tag)}
    wanted = {name for block in added for name in block.values("Sample")}
    for block in from_sheet:
        # A sample that an earlier run wrote, and that is not here, was deleted on purpose.
        is_new = has_new_sheet and not (block.tag.key == "sample" and block.value in earlier)
        if (block.tag.key, block.value) not in present and (is_new or block.value in wanted):
            edits.add_blocks([block])
    edits.add_blocks(added)
    deleted = {name for name in earlier if ("sample", name) not in present}
    return [*_warnings(sets, libraries, processed, sheet, deleted), *of_samples]


def about_vanished_reads(document: Document, vanished: Collection[str]) -> list[str]:
    """Returns a warning for each library that still lists a file which has gone."""
    warnings = []
    for block in document.find("Library"):
        if paths := [path for path in block.values("File") if path in vanished]:
            warnings.append(
                f"@Library {quoted(block.value)} still lists {name_some(paths)}; delete the -File "
                "line of a file that has gone for good, or the archive will wait for it"
            )
    return warnings


def _follow_renamed_sample(
    edits: Edits, library: Block, drafted: Block, gone: Collection[str]
) -> None:
    """The sample's row has gone from the sheet, and the library's reads now match another row."""
    for line, name in zip(library.find("Sample"), drafted.values("Sample"), strict=False):
        if line.value in gone and edits.says(line, line.value):
            edits.replace(line, Line("Sample", name))
            edits.remarks.append(
                f"@Library {quoted(library.value)} now names the sample {quoted(name)}, which its "
                f"files match; copy what you added to {quoted(line.value)} before you delete that"
            )


def _remember(sheet: SampleSheet | None, blocks: Sequence[Block]) -> None:
    if sheet:
        # In place, since the sheet's file may be a copy of the one that is remembered.
        sheet.file.samples.clear()
        sheet.file.samples.update(values_by_sample(blocks))


def _extend(
    edits: Edits, library: Block, drafted: Block, new: Sequence[DataFile], *, takes_sample: bool
) -> None:
    for file in new:
        edits.append(library, Line("File", file.path))
    if takes_sample and not (library.find("Sample") or library.find("BioSample")):
        for name in drafted.values("Sample"):
            edits.append(library, Line("Sample", name))


def _library_blocks(sets: Sequence[ReadSet], sheet: SampleSheet | None) -> list[Block]:
    blocks = []
    for at, (each, name) in enumerate(zip(sets, distinct_names(sets), strict=True)):
        sample = Line("Sample", sheet.sample_of(at) if sheet else "")
        blocks.append(new_block("Library", name, [sample, *each.lines()]))
    return blocks


def _sample_blocks(sheet: SampleSheet | None) -> list[Block]:
    """A sheet that no library matches may be of other samples altogether."""
    is_matched = sheet and any(row is not None for row in sheet.rows)
    return sheet.sample_blocks() if sheet and is_matched else []


def _warnings(
    sets: Sequence[ReadSet],
    libraries: Sequence[Block],
    processed: Sequence[DataFile],
    sheet: SampleSheet | None,
    deleted: Collection[str] = (),
) -> list[str]:
    warnings = []
    if processed:
        paths = name_some([file.path for file in processed])
        warnings.append(f"archives want raw reads, so no library was drafted for {paths}")
    if sheet is None:
        return warnings
    if unmatched := [block.value for block in libraries if not block.find("Sample")]:
        warnings.append(
            f"no one row of {sheet.file.path} matches the reads of {listed(unmatched, 'and')}; "
            "name the sample of each in a @Library-Sample line"
        )
    used = {sheet.sample_of(at) for at in range(len(sets))}.union(deleted)
    if idle := [name for name in dict.fromkeys(sheet.names.cells) if name and name not in used]:
        warnings.append(
            f"no reads match {listed(idle, 'and')} in {sheet.file.path}; if a sample was not "
            "sequenced, delete its @Sample block to keep it out of the archive"
        )
    return warnings

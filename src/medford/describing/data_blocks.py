"""The blocks for a set of files and their columns, within a given number of lines."""

from collections.abc import Sequence
from typing import NamedTuple

from medford.describing.backups import originals_first
from medford.describing.data_file import DataFile
from medford.describing.extractors.table import MOST_SPECIES
from medford.describing.file_blocks import file_block
from medford.describing.grouping import Group, group_files, singly
from medford.describing.lines import Line, length_of, new_block
from medford.describing.listing import natural_order
from medford.describing.parameters import parameter_blocks
from medford.describing.shared_columns import TableColumn
from medford.describing.table_names import TableNames
from medford.diagnostics.wording import count
from medford.syntax.document import Block

# The share of the lines that the files keep, however many columns there are.
_SHARE_FOR_FILES = 0.4
_TAG_ORDER = ("Data_Primary", "Code_Primary", "File", "Image")


class DataBlocks(NamedTuple):
    """Blocks in the order of a draft, and the folders that they carry whole."""

    blocks: list[Block]
    folders: list[str]
    warnings: list[str]


def data_blocks(
    new: Sequence[DataFile],
    columns: Sequence[TableColumn],
    every: Sequence[DataFile],
    top: str,
    room: int | None,
) -> DataBlocks:
    """Returns blocks for the `new` files and the columns. `every` has all the folder's files.

    With a `room`, like files are grouped, and the blocks take at most about that many lines.
    """
    by_path = {file.path: file for file in every}
    names = TableNames(by_path)
    parameters, unlisted = parameter_blocks(columns, names, None)
    groups = singly(new)
    if room is not None and new:
        for_files = max(room - length_of(parameters), int(room * _SHARE_FOR_FILES))
        groups = group_files(
            new, top, for_files, lambda each: length_of([file_block(each, by_path)])
        )
    groups.sort(key=_order)
    tables = [file_block(group, by_path) for group in groups if group.files[0].tables]
    others = [file_block(group, by_path) for group in groups if not group.files[0].tables]
    if room is not None and length_of([*tables, *parameters, *others]) > room:
        parameters, unlisted = parameter_blocks(columns, names, room - length_of(tables + others))
    warnings = []
    if unlisted:
        warnings.append(
            f"to keep the draft short, the columns of {count(len(unlisted), 'table')} are not "
            f"listed, such as {unlisted[0].path}; --each --force lists all"
        )
    folders = [group.path for group in groups if group.is_folder]
    return DataBlocks([*tables, *parameters, *others], folders, warnings)


def _order(group: Group) -> tuple[object, ...]:
    """Photos go last, as there may be many."""
    return _TAG_ORDER.index(group.files[0].tag), natural_order(group.files[0])


def species_blocks(files: Sequence[DataFile]) -> list[Block]:
    """Returns a block for each species in the tables, unless they are a whole survey's list."""
    sources: dict[str, str] = {}
    for file in originals_first(files):
        for table in file.tables:
            for column in table["columns"]:
                for name in column.get("species", ()):
                    sources.setdefault(name, file.path)
    shortened = {f"{name[0]}. {name.partition(' ')[2]}" for name in sources if "." not in name}
    names = sorted(set(sources) - shortened)
    if len(names) > MOST_SPECIES:
        return []
    return [new_block("Species", name, (), sources[name]) for name in names]


def region_block(box: Sequence[Line]) -> Block:
    """Returns the @Region for a bounding box."""
    block = new_block("Region", "Area of the positions in the data", box)
    block.comment_beside = "# a place name would say more"
    return block

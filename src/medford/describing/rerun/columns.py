"""Brings the @Parameter blocks up to date with the tables."""

import posixpath
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from medford.describing.data_file import DataFile
from medford.describing.lines import Line
from medford.describing.parameters import parameter_lines
from medford.describing.rerun.changes import Changes
from medford.describing.rerun.edits import Edits
from medford.describing.shared_columns import TableColumn, can_join, columns_of
from medford.describing.table_names import TableNames
from medford.diagnostics.wording import quoted
from medford.files.patterns import names_file
from medford.syntax.document import Block, Document

# A column's file, sheet and name, and how many before it have that name.
_Identity = tuple[str, str, str, int]


class _FileLines(NamedTuple):
    """The values of -File lines. Plain paths are kept apart, as they are quick to look up."""

    paths: set[str]
    others: set[str]

    def name(self, path: str) -> bool:
        """Whether any of them fits the path."""
        return path in self.paths or any(names_file(typed, path) for typed in self.others)


class KnownColumns:
    """The @Parameter blocks of a description, and the columns that each stood for last time."""

    def __init__(self, document: Document, before: Sequence[DataFile]) -> None:
        self._blocks: dict[str, list[Block]] = defaultdict(list)
        for block in document.find("Parameter"):
            self._blocks[block.value].append(block)
        self._paths_before = {file.path for file in before}
        self._files = {block: self._file_lines(block) for block in document.find("Parameter")}
        self._columns_before = list(columns_of(before))
        self._before: dict[Block, list[TableColumn]] = defaultdict(list)
        for column in self._columns_before:
            for block in self._naming(column)[column.repeat : column.repeat + 1]:
                self._before[block].append(column)

    def _file_lines(self, block: Block) -> _FileLines:
        """A block without a -File is about the column wherever it occurs."""
        typed = set(block.values("File") or ["."])
        return _FileLines(typed & self._paths_before, typed - self._paths_before)

    def _naming(self, column: TableColumn) -> list[Block]:
        return [
            block
            for block in self._blocks.get(column.name, ())
            if self._files[block].name(column.file.path) and _fits_sheet(block, column)
        ]

    def _fits_any(self, typed: str, paths: Collection[str]) -> bool:
        if typed in self._paths_before:
            return typed in paths
        return any(names_file(typed, path) for path in paths)

    def update(self, edits: Edits, changes: Changes, now: Sequence[DataFile]) -> list[TableColumn]:
        """Updates the blocks. Returns the new columns that need blocks of their own.

        A column that had no block last time stays without, since somebody may have deleted it.
        """
        renamed, unsure = changes.renamed, {file.path for file in changes.unsure}
        current = {_identity(column, {}): column for column in columns_of(now)}
        members: dict[Block, list[TableColumn]] = {}
        for block, columns in self._before.items():
            identities = (_identity(column, renamed) for column in columns)
            members[block] = [current[each] for each in identities if each in current]
        described = {column for columns in members.values() for column in columns}
        seen = {_identity(column, renamed) for column in self._columns_before}
        homeless = []
        for identity, column in current.items():
            if column not in described and (identity not in seen or column.file.path in unsure):
                if home := self._home_for(column, members, edits):
                    members.setdefault(home, []).append(column)
                else:
                    homeless.append(column)
        paths = [file.path for file in now]
        names = TableNames(paths)
        new_paths = sorted(set(paths).difference(self._paths_before))
        for block, columns in members.items():
            if not columns:
                self._withdraw(edits, block)
            elif self._before[block]:
                is_unsure = any(column.file.path in unsure for column in columns)
                old, new = parameter_lines(self._before[block]), parameter_lines(columns)
                edits.update(block, old, new, is_unsure=is_unsure)
                if block.find("File"):
                    self._update_files(edits, block, columns, new_paths, names)
        edits.remarks += self._lost_columns(unsure, members)
        return homeless

    def _home_for(
        self, column: TableColumn, members: dict[Block, list[TableColumn]], edits: Edits
    ) -> Block | None:
        for block in self._naming(column)[column.repeat :]:
            # Somebody has written a block for it, or has named this very file.
            if not self._before.get(block) or column.file.path in block.values("File"):
                return block
        for block in self._blocks.get(column.name, ()):
            has_same_sheets = block.values("Sheet") == ([column.sheet] if column.sheet else [])
            is_open = has_same_sheets and members.get(block) and edits.can_extend(block)
            if is_open and can_join(column, members[block]):
                return block
        return None

    def _update_files(
        self,
        edits: Edits,
        block: Block,
        columns: Sequence[TableColumn],
        new_paths: Sequence[str],
        names: TableNames,
    ) -> None:
        """Keeps each -File that still fits, and adds lines for the tables that then lack one."""
        paths = dict.fromkeys(column.file.path for column in columns)
        earlier = {column.file.path for column in self._before[block]}
        # A README or a photo among the tables of a folder does not make its name untrue.
        endings = tuple({posixpath.splitext(path)[1] for path in paths})
        strangers = [path for path in set(new_paths).difference(paths) if path.endswith(endings)]
        kept, outdated = [], []
        for line in block.find("File"):
            fitted = self._fits_any(line.value, earlier)
            fits = self._fits_any(line.value, paths)
            fits_others = self._fits_any(line.value, strangers)
            if fitted and (fits_others or not fits) and edits.says(line, line.value):
                outdated.append(line)
            else:
                kept.append(line.value)
        still = _FileLines(self._paths_before & set(kept), set(kept) - self._paths_before)
        unnamed = [path for path in paths if not still.name(path)]
        new_lines = [Line("File", name) for name in names.lines_for(unnamed)]
        for line in outdated:
            if new_lines:
                edits.replace(line, new_lines.pop(0))
            else:
                edits.remove(line, block)
        for new_line in new_lines:
            edits.append(block, new_line)

    def _withdraw(self, edits: Edits, block: Block) -> None:
        """No table that is described has the column any more."""
        columns = self._before[block]
        named = [Line(minor, value) for minor in ("File", "Sheet") for value in block.values(minor)]
        edits.remarks.append(f"the column {quoted(block.value)} of {columns[0].file.path} has gone")
        edits.withdraw(block, [*parameter_lines(columns), *named])

    def _lost_columns(
        self, unsure: set[str], members: dict[Block, list[TableColumn]]
    ) -> Iterator[str]:
        for name, blocks in self._blocks.items():
            for block in blocks:
                having = {column.file.path for column in members.get(block, ())}
                for path in sorted(unsure.intersection(block.values("File")) - having):
                    yield f"{path} no longer has the column {quoted(name)}"


def _fits_sheet(block: Block, column: TableColumn) -> bool:
    sheets = block.values("Sheet")
    return not sheets or not column.sheet or " ".join(column.sheet.split()) in sheets


def _identity(column: TableColumn, renamed: dict[str, str]) -> _Identity:
    path = column.file.path
    return renamed.get(path, path), column.sheet, column.name, column.repeat

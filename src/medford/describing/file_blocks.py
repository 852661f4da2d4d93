"""What the block of a file, or of a folder of like files, says."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from medford.describing.data_file import DataFile
from medford.describing.extents import bounding_box, degrees, period
from medford.describing.extractors import Facts
from medford.describing.grouping import Group
from medford.describing.lines import Line, new_block, typed_path
from medford.describing.reads import read_lines
from medford.describing.wide_tables import notes_on
from medford.diagnostics.wording import byte_size
from medford.syntax.document import Block
from medford.syntax.tags import Layout, Tag, tag_part

# The minors that a group takes over from its files, if they give only a few different values.
_SHARED_MINORS = ("Type", "Camera", "Platform", "Instrument", "ReadLength")
_MOST_SHARED_VALUES = 5
_MOST_ENDINGS = 8
_UNKNOWN_TYPE = "application/octet-stream"


def file_block(group: Group, by_path: Mapping[str, DataFile]) -> Block:
    """Returns the block of a group. `by_path` has all the files of the folder."""
    tags = [file.tag for file in group.files]
    tag = max(dict.fromkeys(tags), key=tags.count)
    return new_block(tag, block_name(group.path), file_lines(group, by_path))


def block_name(path: str) -> str:
    """Returns the value of the first line of the block for a path."""
    if not path:
        return "Files in the study's folder"
    return path if path.strip() else typed_path(path)


def file_lines(group: Group, by_path: Mapping[str, DataFile]) -> list[Line]:
    """Returns the lines of a group's block."""
    first = group.files[0]
    lines = [
        Line("Path", typed_path(group.path)),
        Line("Format", first.media_type),
        Line("Size", byte_size(sum(file.size for file in group.files))),
    ]
    if group.is_folder:
        return [*lines, *_of_many(group.files, by_path)]
    if first.media_type == _UNKNOWN_TYPE and first.tag != "Data_Primary":
        lines = [line for line in lines if line.minor != "Format"]  # a licence or script is text
    if first.copy_of:
        lines.append(Line("Note", f"It is a copy of {first.copy_of}."))
    if first.definition:
        lines.append(Line("Description", first.definition.description, first.definition.source))
    return [*lines, *_of_one(first, by_path)]


def _of_many(files: Sequence[DataFile], by_path: Mapping[str, DataFile]) -> Iterator[Line]:
    yield Line("Count", str(len(files)))
    if files[0].tag in ("Data_Primary", "Image"):
        yield from (Line(line.minor, line.value) for line in period(files))
        yield from bounding_box(files)
    own_lines = [set(_of_one(file, by_path)) for file in files]
    for minor in _SHARED_MINORS:
        own = [{line for line in lines if line.minor == minor} for lines in own_lines]
        shared = sorted(set().union(*own))
        # One file's type is not that of the group, but its camera is one of the group's.
        if len(shared) <= _MOST_SHARED_VALUES and (minor != "Type" or all(own)):
            yield from shared
    if files[0].media_type in (_UNKNOWN_TYPE, "application/gzip", "text/plain"):
        endings = sorted({_ending(file) for file in files})
        if all(endings) and len(endings) <= _MOST_ENDINGS:
            yield Line("Note", f"The files' names end in {', '.join(endings)}")


def _ending(file: DataFile) -> str:
    parts = file.name.lower().split(".")[1:]
    return "".join(f".{part}" for part in (parts[-2:] if parts[-1:] == ["gz"] else parts[-1:]))


def _of_one(file: DataFile, by_path: Mapping[str, DataFile]) -> Iterator[Line]:
    if file.copy_of:
        return  # the block of its original says what it holds
    for name, facts in file.facts.items():
        if name == "fastq":
            yield from (Line(minor, value) for minor, value in read_lines(file, by_path))
        else:
            yield from _of_any(facts)
        if isinstance(facts.get("places"), list):
            yield from bounding_box([file])
    tables = file.tables
    if tables and all("rows" in table for table in tables):
        yield Line("Rows", str(sum(table["rows"] for table in tables)))
    for table in tables:
        yield from (Line("Note", note) for note in notes_on(table, file))
    if file.dictionary_sheets and not tables:
        yield Line("Type", "Data dictionary")


def _of_any(facts: Facts) -> Iterator[Line]:
    """Each fact that is a word or a number, or a list of them, under its own name."""
    for key, fact in facts.items():
        minor = _minor_for(key)
        for value in fact if isinstance(fact, list) else [fact]:
            if isinstance(value, float) and key in ("latitude", "longitude"):
                yield Line(minor, degrees(value))
            elif isinstance(value, str | int | float):
                yield Line(minor, str(value))


# Every photo of a survey has the same few facts.
@lru_cache(maxsize=1024)
def _minor_for(key: str) -> str:
    minor = tag_part(key) or "Value"
    tag = Tag(f"Data-{minor}")
    if tag.opens_block or tag.layout is Layout.PATH or minor in ("Format", "Size"):
        return f"Other{minor}"
    return minor

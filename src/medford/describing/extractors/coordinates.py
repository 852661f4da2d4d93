"""The places that a table's rows give, in columns named like latitude and longitude."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from medford.describing.extractors import Warn
from medford.describing.extractors.outlines import outline
from medford.diagnostics.wording import count, quoted
from medford.tables import Column, Table
from medford.tables.findings import name_rows
from medford.tables.headings import LATITUDE, LONGITUDE, plain_words
from medford.vocabulary.values.positions import AXES, Point, with_a_lost_sign


class _Axis(NamedTuple):
    words: tuple[str, ...]
    # The letter, the English word, and then those of other languages.
    positive: tuple[str, ...]
    negative: tuple[str, ...]
    limit: int


_LATITUDE = _Axis(
    LATITUDE, ("n", "north", "norte", "nord"), ("s", "south", "sur", "sul", "sud"), 90
)
# The letter O is west in Spanish and east in German, so it is not read.
_LONGITUDE = _Axis(
    LONGITUDE,
    ("e", "east", "este", "leste", "est", "ost"),
    ("w", "west", "oeste", "ouest", "ovest"),
    180,
)
# Words in a heading that only say how the angle is written.
_NOTATION = frozenset(
    "d dd dms ddm deg degree degrees dec decimal wgs in grados graus degres grad gradi".split()
).union(_LATITUDE.positive, _LATITUDE.negative, _LONGITUDE.positive, _LONGITUDE.negative)
# With one of these, a column holds something other than a position.
_NO_POSITION = frozenset(
    "err error sd se std var diff delta offset range accuracy precision uncertainty mm cm km m "
    "utm axis dir direction ref hem hemisphere ns ew sec seconds minutes".split()
)
_RUN_TOGETHER = re.compile(r"(decimal|gps|site|start|end)?(lat|lon|long|latitude|longitude)(dd)?")
_MAY_BE_A_POSITION = re.compile("(?i)lat|breite|gps|coord|position|location")
# Two angles in one cell. Nothing says which of them comes first.
_TWO_ANGLES = re.compile(r"[-+]?[0-9]{1,3}\.[0-9]+[°NSEW ]*[,; ] ?[-+]?[0-9]{1,3}\.[0-9]+[°NSEW ]*")
_MINUTES = "(dec(imal)?)?(m|min|mins|minutes?)"
_SECONDS = "s|sec|secs|seconds?"
_NUMBER = r"[0-9]{1,3}(?:\.[0-9]+)?"
# 17.5 S, S17 30.0 or 17°30'00"S.
_TYPED_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-+])?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?[°º˚*:d] ?| )(?P<minutes>{_NUMBER})(?:(?: ?['′’:] ?| )(?P<seconds>{_NUMBER}))?)?"
    r"[ °º˚'′’\"″”]*(?P<after>[nsew])?"
)


class _Angles(NamedTuple):
    """The latitude or longitude of each row. It is None where the row's cells do not make one."""

    column: Column
    # The heading's other words, which are the same for the two columns of a pair.
    label: tuple[str, ...]
    values: list[float | None]


def outline_of(table: Table, warn: Warn) -> list[Point]:
    """Returns a few points that have the same bounding box as all the table's positions."""
    if not any(map(_MAY_BE_A_POSITION.search, table.header)):
        return []
    lines: dict[Point, list[int]] = {}
    unplaced: set[int] = set()
    for north, east in _pairs(table.columns):
        rows = zip(table.lines, north.values, east.values, strict=True)
        for at, (line, latitude, longitude) in enumerate(rows):
            # A receiver with no fix writes 0, 0.
            if latitude is not None and longitude is not None and (latitude or longitude):
                lines.setdefault((latitude, longitude), []).append(line)
            elif _has_digits(north.column, at) and _has_digits(east.column, at):
                unplaced.add(line)
    if mirrored := with_a_lost_sign([point for point, own in lines.items() for _ in own]):
        first, axis = next(iter(mirrored.items()))
        doubted = sorted(line for point in mirrored for line in lines.pop(point))
        warn(
            f"the region leaves out {name_rows(doubted)}, where a minus sign seems to be lost, as "
            f"in the {AXES[axis]} {first[axis]:.10g}"
        )
    if unplaced:
        warn(
            f"the region leaves out {count(len(unplaced), 'row')} whose position is 0, 0, out of "
            f"range or unclear, first row {min(unplaced)}"
        )
    elif not lines:
        _name_unread(table.columns, warn)
    return outline(lines)


def _has_digits(column: Column, at: int) -> bool:
    cell = column.cells[at]
    return cell not in column.missing and any(letter.isdigit() for letter in cell)


def _name_unread(columns: Sequence[Column], warn: Warn) -> None:
    for column in columns:
        words = set(plain_words(column.name))
        is_position = (
            words.intersection(LATITUDE[1:]) or {"lat", "lon"} <= words or {"lat", "long"} <= words
        )
        if _MAY_BE_A_POSITION.search(column.name) and any(map(_TWO_ANGLES.fullmatch, column.cells)):
            is_position = True
        if is_position and column.kind != "empty":
            warn(
                f"the positions in {quoted(column.name)} could not be read, and are in no region; "
                "give them in decimal degrees, in two columns headed latitude and longitude"
            )
            return


def _pairs(columns: Sequence[Column]) -> Iterator[tuple[_Angles, _Angles]]:
    longitudes = list(_angle_columns(_LONGITUDE, columns))
    for north in _angle_columns(_LATITUDE, columns):
        for east in longitudes:
            if east.label == north.label:
                longitudes.remove(east)
                yield north, east
                break


def _angle_columns(axis: _Axis, columns: Sequence[Column]) -> Iterator[_Angles]:
    names = ["".join(plain_words(column.name)) for column in columns]
    taken: set[int] = set()
    for at, column in enumerate(columns):
        words = plain_words(column.name)
        if joined := _RUN_TOGETHER.fullmatch(names[at]):
            words = tuple(filter(None, joined.groups()))
        label = tuple(word for word in words if word not in _NOTATION and word not in axis.words)
        others = {*_LATITUDE.words, *_LONGITUDE.words, *_NO_POSITION}
        if at in taken or set(axis.words).isdisjoint(words) or others.intersection(label):
            continue
        stem = "".join(word for word in words if word not in _NOTATION)
        parts = _parts(columns, names, stem, at)
        taken.update(parts)
        sides = _hemispheres(axis, columns, names, stem, parts[-1])
        cells = [_cells(columns[part]) for part in parts]
        stated = {*words, *plain_words(column.units)}
        is_negative = bool(stated & set(axis.negative)) and not stated & set(axis.positive)
        rows = list(zip(sides, *cells, strict=True))
        angles = {row: _angle(axis, row[1:], row[0], is_negative) for row in set(rows)}
        yield _Angles(column, label, [angles[row] for row in rows])


def _cells(column: Column) -> Sequence[str]:
    """Numbers as the table's reader understood them, and anything else as typed."""
    if column.is_ambiguous:
        # No angle reaches a thousand, so its mark can only be a decimal one.
        return [cell.replace(",", ".") for cell in column.cells]
    missing = set(column.missing)
    return ["" if value in missing else value for value in column.values]


def _parts(columns: Sequence[Column], names: list[str], stem: str, at: int) -> list[int]:
    """The column of degrees, then those of minutes and seconds if they have their own."""
    parts = [at]
    if not any(re.search(r"[.,]0*[1-9]", cell) for cell in set(columns[at].cells)):
        for ending in (_MINUTES, _SECONDS):
            part = _beside(names, stem, ending, parts[-1])
            if part is None:
                break
            parts.append(part)
    return parts


def _beside(names: list[str], stem: str, ending: str, last: int) -> int | None:
    """The column with the stem and that ending, or the next one if it has the ending alone."""
    for at, name in enumerate(names):
        has_stem = name.startswith(stem) and name != stem
        if (has_stem or at == last + 1) and re.fullmatch(ending, name.removeprefix(stem)):
            return at
    return None


def _hemispheres(
    axis: _Axis, columns: Sequence[Column], names: list[str], stem: str, last: int
) -> Sequence[str | None]:
    """Each row's cell in the column that says north or south, or None if there is none."""
    letters = axis.positive[0] + axis.negative[0]
    plainly = f"{letters}|{letters[::-1]}|{axis.positive[1]}{axis.negative[1]}|hem[a-z]*"
    # The empty choice stands for a next column with no heading.
    own = _beside(names, stem, f"{plainly}|dir(ection)?|ref|h|", last)
    others = [at for at, name in enumerate(names) if re.fullmatch(plainly, name)]
    for at in others if own is None else [own, *others]:
        sides = [cell.lower() for cell in columns[at].cells]
        if not set(sides).isdisjoint(axis.positive + axis.negative):
            return sides
    return [None] * len(columns[last].cells)


def _angle(
    axis: _Axis, cells: Sequence[str | None], side: str | None, is_headed_negative: bool
) -> float | None:
    """`side` is the row's hemisphere, and `is_headed_negative` a heading such as "Lon (W)"."""
    if not all(cells):
        return None
    text = " ".join(filter(None, cells)).lower().replace("\u2212", "-").replace(",", ".")
    found = _TYPED_ANGLE.fullmatch(text)
    if found is None:
        return None
    minutes, seconds = float(found["minutes"] or 0), float(found["seconds"] or 0)
    if minutes > 60 or seconds > 60 or (found["minutes"] and float(found["degrees"]) % 1):
        return None
    size = float(found["degrees"]) + minutes / 60 + seconds / 3600
    has_minus = found["sign"] == "-"
    side = found["before"] or found["after"] or side
    if side is None:
        is_negative = has_minus or is_headed_negative
    elif side in axis.negative or (has_minus and not side):
        is_negative = True
    elif side in axis.positive and not has_minus:
        is_negative = False
    else:
        return None
    if size > axis.limit:
        # Oceanographers count longitude eastwards, all the way round.
        is_eastwards = axis is _LONGITUDE and not is_negative and size <= 360
        return round(size - 360, 9) if is_eastwards else None
    return -size if is_negative and size else size

"""The days and the area that a set of files covers."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from medford.authoring.describing.listing import DataFile
from medford.vocabulary.dates import is_date

SIDES = ("NorthernCoord", "SouthernCoord", "EasternCoord", "WesternCoord")
_AXES = (r"lat(itude)?", r"(lon|long|lng|longitude)")
_COORDINATE = r"(?i)(decimal|gps|site|start|end)?[\W_]*{}[\W_]*((dd|deg|degrees|decimal)[\W_]*)*"


def tables_of(file: DataFile) -> list[dict[str, Any]]:
    tables: Any = file.facts.get("table", {}).get("tables", [])
    return list(tables)


def period(files: Iterable[DataFile]) -> dict[str, str]:
    """By the minors Start and End; empty if no file has a date."""
    days = [date[:10] for file in files for date in _dates(file) if is_date(date)]
    return {"Start": min(days), "End": max(days)} if days else {}


def _dates(file: DataFile) -> Iterator[str]:
    yield from (str(facts["date"]) for facts in file.facts.values() if "date" in facts)
    for table in tables_of(file):
        for column in table["columns"]:
            if column["type"] == "date" and "minimum" in column:
                yield from (column["minimum"], column["maximum"])


def bounding_box(files: Iterable[DataFile]) -> dict[str, str]:
    """By the minors of @Region; empty if no file has a place."""
    points = [
        (latitude, longitude)
        for file in files
        for latitude, longitude in _points(file)
        if abs(latitude) <= 90 and abs(longitude) <= 180
    ]
    if not points:
        return {}
    latitudes, longitudes = ([*sorted(axis)] for axis in zip(*points, strict=True))
    # The box leaves out the widest gap, so around Fiji its west is greater than its east.
    gaps = [(longitudes[-1] - 360, longitudes[0]), *pairwise(longitudes)]
    east, west = max(gaps, key=lambda gap: gap[1] - gap[0])
    edges = (latitudes[-1], latitudes[0], longitudes[-1] if west == longitudes[0] else east, west)
    return {side: degrees(edge) for side, edge in zip(SIDES, edges, strict=True)}


def degrees(angle: float) -> str:
    return f"{angle:.6f}".rstrip("0").rstrip(".")


def _points(file: DataFile) -> Iterator[tuple[float, float]]:
    for facts in file.facts.values():
        latitude, longitude = facts.get("latitude"), facts.get("longitude")
        if isinstance(latitude, int | float) and isinstance(longitude, int | float):
            yield latitude, longitude
    for table in tables_of(file):
        latitudes, longitudes = (list(_ranges(table["columns"], axis)) for axis in _AXES)
        for (south, north), (west, east) in zip(latitudes, longitudes, strict=False):
            # The middle too, or a wide range would pass for the gap.
            yield from ((south, west), (north, east), (north, (west + east) / 2))


def _ranges(columns: list[dict[str, Any]], axis: str) -> Iterator[tuple[float, float]]:
    for column in columns:
        is_measured = column["type"] in ("integer", "number") and "minimum" in column
        if is_measured and re.fullmatch(_COORDINATE.format(axis), column["name"]):
            yield float(column["minimum"]), float(column["maximum"])

"""Keeps a few of many positions, which is all that their bounding box needs."""

from collections.abc import Collection

from medford.vocabulary.values.positions import Point

# In degrees of longitude. A gap in an outline that is no wider than this may be full of positions.
BAND = 10


def outline(points: Collection[Point]) -> list[Point]:
    """Returns a few of the [latitude, longitude] pairs, with the same bounding box as all.

    Both ends of each band of longitude are kept, so that a gap at the date line still shows.
    """
    if not points:
        return []
    bands: dict[float, list[Point]] = {}
    for point in sorted(points, key=lambda point: point[::-1]):
        bands.setdefault(point[1] // BAND, []).append(point)
    ends = [band[at] for band in bands.values() for at in (0, -1)]
    return sorted({*ends, min(points), max(points)})

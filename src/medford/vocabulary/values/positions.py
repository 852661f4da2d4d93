"""Notices the positions of a study that have lost a minus sign."""

from collections.abc import Sequence

# A latitude and a longitude.
Point = tuple[float, float]

AXES = ("latitude", "longitude")
# In degrees.
_NEAR = 3


def with_a_lost_sign(points: Sequence[Point]) -> dict[Point, int]:
    """Returns the few points that are the mirror image of all the others, each with its axis.

    A point is given as often as it occurs. Near the equator, the prime meridian and the date line,
    both signs are to be expected.
    """
    found: dict[Point, int] = {}
    distinct = list(dict.fromkeys(points))
    for axis in (0, 1):
        sizes = [abs(point[axis]) for point in distinct]
        if not sizes or min(sizes) <= 10 or max(sizes) >= 170 or max(sizes) - min(sizes) >= _NEAR:
            continue
        if not (_are_few_positive(distinct, axis) or _are_few_positive(points, axis)):
            continue
        # Hawaii mirrors New Caledonia in its latitude alone.
        across = [abs(point[1 - axis]) for point in distinct if point[axis] < 0]
        least, most = min(across) - _NEAR, max(across) + _NEAR
        for point in distinct:
            if point[axis] > 0 and least < abs(point[1 - axis]) < most:
                found.setdefault(point, axis)
    return found


def _are_few_positive(points: Sequence[Point], axis: int) -> bool:
    return 0 < 3 * sum(point[axis] > 0 for point in points) <= len(points)

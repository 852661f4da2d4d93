"""The area that a netCDF file covers, from its coordinates or its ACDD attributes."""

import re
from typing import Any

import numpy

from medford.describing.extractors.netcdf.variables import Variable, text_attribute
from medford.describing.extractors.outlines import outline
from medford.vocabulary.values.positions import Point

# A box is told by points along it, which must lie close enough to show which way round it goes.
_STEP_IN_DEGREES = 5


def places_of(variables: list[Variable]) -> list[Point]:
    """Returns a few points with the bounding box of the coordinates that have been read."""
    read = [each for each in variables if each.degrees is not None]
    points: set[Point] = set()
    for north in (each for each in read if each.axis == "latitude"):
        easts = [each for each in read if each.axis == "longitude" and each.group == north.group]
        along = [each for each in easts if each.dimensions == north.dimensions]
        for east in (along or easts)[:1]:
            points |= _points(north, east, are_paired=bool(along))
    return outline(points)


def stated_places(dataset: Any) -> list[Point]:
    """Returns points along the box that the attributes state, if that is sound."""
    names = ("lat_min", "lat_max", "lon_min", "lon_max")
    try:
        south, north, west, east = (
            float(text_attribute(dataset, f"geospatial_{name}")) for name in names
        )
    except ValueError:
        return []
    is_in_range = -90 <= south <= north <= 90 and all(-180 <= each <= 360 for each in (west, east))
    if not is_in_range or not any((south, north, west, east)):
        return []
    if east - west >= 360:
        west, east = -180, 180
    elif east < west:  # it crosses the date line
        east += 360
    longitudes = [*numpy.arange(west, east, _STEP_IN_DEGREES), east]
    return outline({(side, _wrapped(each)) for side in (south, north) for each in longitudes})


def _points(north: Variable, east: Variable, *, are_paired: bool) -> set[Point]:
    latitudes, longitudes = north.degrees.ravel(), east.degrees.ravel()
    has_latitude, has_longitude = abs(latitudes) <= 90, abs(longitudes) <= 360
    if are_paired:
        # A receiver with no fix writes 0, 0.
        has_fix = (latitudes != 0) | (longitudes != 0)
        has_latitude = has_longitude = has_latitude & has_longitude & has_fix
    latitudes, longitudes = latitudes[has_latitude], longitudes[has_longitude]
    if not (latitudes.size and longitudes.size):
        for variable in (north, east):
            variable.column.pop("minimum", None)
            variable.column.pop("maximum", None)
            variable.column["note"] = "No position is known: each is missing, 0, 0 or out of range."
        return set()
    north.set_range(latitudes)
    east.set_range(longitudes)
    # Both ends of each whole degree of longitude are enough, and keep millions of points out.
    ordered = numpy.unique(longitudes)
    steps = numpy.flatnonzero(numpy.diff(numpy.floor(ordered)))
    sign = -1 if re.search("(?i)w(est)?$", east.units) else 1
    return {
        (float(north.as_text(latitude)), _wrapped(sign * float(east.as_text(longitude))))
        for latitude in (latitudes.min(), latitudes.max())
        for longitude in ordered[[0, *steps, *(steps + 1), -1]]
    }


def _wrapped(longitude: float) -> float:
    """Many grids count from 0 to 360."""
    if abs(longitude) > 180:
        longitude = (longitude + 180) % 360 - 180
    return round(float(longitude), 6)

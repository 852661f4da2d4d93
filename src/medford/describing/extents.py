"""The days and the area that a set of files covers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from medford.describing.backups import originals_first
from medford.describing.data_file import DataFile
from medford.describing.extractors.outlines import BAND
from medford.describing.lines import Line
from medford.diagnostics.wording import quoted
from medford.tables.quantities import words_in
from medford.vocabulary.values.dates import is_date
from medford.vocabulary.values.periods import tomorrow

SIDES = ("NorthernCoord", "SouthernCoord", "EasternCoord", "WesternCoord")
# Columns whose dates do not say when the data were gathered.
_OTHER_DATES = re.compile(
    r"\b(d ?o ?b|(date ?of ?)?birth\w*|born|expir\w*|due|publi\w+|embargo\w*|calib\w*|modified"
    r"|updated?|edited|created|entered|entry|upload\w*|download\w*|export\w*|accessed|release ?date"
    r"|load ?date|manufactur\w+|purchase\w*|identified"
    r"|extract(ed|ion)|sequenc(ed|ing)|shipped|geburt\w*|naissance|nacimiento"
    r"|nascimento|nascita)\b"
)
# Tables that were looked up or planned, and not observed.
_OTHER_TABLES = re.compile(r"\b(calendar|almanac|moon phases?|forecasts?|schedule|climatology)\b")
# The months in which a clock that was never set begins to count.
_CLOCK_STARTS = ("1899-12", "1900-01", "1904-01", "1969-12", "1970-01", "1980-01", "2000-01")
_YEARS_TO_THE_STUDY = 3


class _Span(NamedTuple):
    """The first and last day of a column, or of a whole file."""

    first: str
    last: str
    file: DataFile
    # Empty for a whole file.
    column: str
    # The facts that hold the dates.
    holder: Any

    @property
    def ends(self) -> list[str]:
        """The first and last day, and the last before any that a typing slip put in the future."""
        past = str(self.holder.get("last_past_date", ""))[:10]
        return [self.first, self.last, past] if is_date(past) else [self.first, self.last]

    @property
    def is_of_the_study(self) -> bool:
        """Whether the dates say when data were gathered."""
        return not self.doubt

    @property
    def doubt(self) -> str:
        """Why the dates seem not to be those of the study, or empty text."""
        if not self.column:
            return ""
        if word := _OTHER_TABLES.search(" ".join(words_in(self.file.name))):
            return f"{quoted(word[0])} in the file's name suggests looked-up or planned dates"
        if word := _OTHER_DATES.search(" ".join(words_in(self.column))):
            return f"{quoted(word[0])} in the heading suggests dates of something else"
        return ""

    @property
    def source(self) -> str:
        """Where the dates stand, in words."""
        return f"{quoted(self.column)} in {self.file.path}" if self.column else self.file.path


def period(files: Iterable[DataFile]) -> list[Line]:
    """Returns the lines -Start and -End, or none if no file has a date."""
    last_day = tomorrow()
    files = originals_first(files)
    spans = [span for file in files for span in _spans(file) if span.is_of_the_study]
    days = [(day, span) for span in spans for day in span.ends if day <= last_day]
    if not days:
        return []
    # A month sorts before its days, and says less than they do.
    first = min(days, key=lambda each: each[0].ljust(10, "~"))
    last = max(days, key=lambda each: each[0])
    return [Line("Start", first[0], first[1].source), Line("End", last[0], last[1].source)]


def uncounted_dates(file: DataFile) -> Iterator[str]:
    """Yields a warning for the dates that `period` passes over."""
    for span in _spans(file):
        if not span.is_of_the_study:
            yield (
                f"the dates in {quoted(span.column)} were not counted in @Dataset-Start and -End, "
                f"as {span.doubt}; if they say when you gathered data, set those two lines yourself"
            )
        elif span.last > tomorrow():
            where = f" in {quoted(span.column)}" if span.column else ""
            yield f"{span.last}{where} lies in the future, so it was not counted in @Dataset-End"


def _spans(file: DataFile) -> Iterator[_Span]:
    for facts in file.facts.values():
        dates = [str(facts[key]) for key in ("date", "start", "end") if key in facts]
        if days := [date[:10] for date in dates if is_date(date)]:
            yield _Span(min(days), max(days), file, "", facts)
    for table in file.tables:
        if "period" in table and all(is_date(str(date)) for date in table["period"]):
            yield _Span(min(table["period"]), max(table["period"]), file, "Year and Month", table)
        for column in table["columns"]:
            if column["type"] == "date" and "minimum" in column and "maximum" in column:
                first, last = str(column["minimum"])[:10], str(column["maximum"])[:10]
                if is_date(first) and is_date(last):
                    yield _Span(first, last, file, column["name"], column)


def without_unset_clocks(files: Sequence[DataFile]) -> list[DataFile]:
    """Returns the files, with a warning in place of the dates of a clock that was never set.

    One file cannot show that: its dates start where clocks do, years before all the others.
    """
    spans = [span for file in files for span in _spans(file)]
    others = [span.first for span in spans if not _may_be_unset(span) and span.is_of_the_study]
    if not others:
        return list(files)
    last_year = int(min(others)[:4]) - _YEARS_TO_THE_STUDY

    def is_unset(span: _Span) -> bool:
        return _may_be_unset(span) and int(span.last[:4]) <= last_year

    corrected = {}
    for file in {span.file for span in spans if is_unset(span)}:
        corrected[file] = copy = replace(
            file, facts=deepcopy(file.facts), warnings=[*file.warnings]
        )
        for span in list(filter(is_unset, _spans(copy))):
            for key in ("date", "start", "end", "minimum", "maximum", "last_past_date", "period"):
                span.holder.pop(key, None)
            if span.column:
                span.holder["note"] = "Its dates seem to come from a clock that was not set."
            copy.warnings.append(
                f"{span.first} seems to come from a clock that was not set, and was not counted"
            )
    return [corrected.get(file, file) for file in files]


def _may_be_unset(span: _Span) -> bool:
    is_short = int(span.last[:4]) - int(span.first[:4]) <= 1
    return span.first[:7] in _CLOCK_STARTS and is_short and span.is_of_the_study


def bounding_box(files: Iterable[DataFile]) -> list[Line]:
    """Returns a line for each side of the box around all positions, or none if there are none."""
    points = [point for file in files for point in points_of(file)]
    if not points:
        return []
    latitudes = sorted(latitude for latitude, _ in points)
    longitudes = sorted(longitude for _, longitude in points)
    west, east = longitudes[0], longitudes[-1]
    # The box leaves out the widest gap, so around Fiji its west is greater than its east.
    widest = max(pairwise(longitudes), key=lambda gap: gap[1] - gap[0], default=(0, 0))
    if widest[1] - widest[0] > max(360 - (east - west), BAND):
        east, west = widest
    edges = (latitudes[-1], latitudes[0], east, west)
    return [Line(side, degrees(edge)) for side, edge in zip(SIDES, edges, strict=True)]


def degrees(angle: float) -> str:
    """Returns an angle to a tenth of a metre on the ground, without trailing zeros."""
    return f"{angle:.6f}".rstrip("0").rstrip(".")


def points_of(file: DataFile) -> list[tuple[float, float]]:
    """Returns the latitudes and longitudes that a file gives."""
    found: list[Any] = []
    for facts in file.facts.values():
        found.append((facts.get("latitude"), facts.get("longitude")))
        if isinstance(places := facts.get("places"), list):
            found += places
    for table in file.tables:
        found += table.get("places", ())
    return [(point[0], point[1]) for point in found if _is_point(point)]


def _is_point(point: object) -> bool:
    if not isinstance(point, list | tuple) or len(point) != 2:
        return False
    are_numbers = all(isinstance(angle, int | float) for angle in point)
    return are_numbers and abs(point[0]) <= 90 and abs(point[1]) <= 180

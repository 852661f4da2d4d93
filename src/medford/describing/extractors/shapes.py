"""The facts that a draft understands, whichever extractor gives them.

The catalogue stores and serves these facts and plug-ins give their own, so a key keeps its meaning
for good. Every key may be absent. An extractor gives only what it has understood, and warns of the
rest. At the top of an extractor's facts:

    date                   when the file's data were taken, in ISO 8601
    start, end             the same, for data that span a period
    latitude, longitude    where they were taken, as numbers in decimal degrees
    places                 [latitude, longitude] pairs whose bounding box is that of the data
    tables                 a list of `TableFacts`, which become @Parameter blocks
    about                  an `AboutFacts`, which may fill in the @Dataset block

Any other fact that is a word, a number or a list of them becomes a minor of the file's block:
`read_length` gives -ReadLength. Built-in extractors use only minors that the core defines.
"""

from typing import Literal, NotRequired, TypedDict


class ColumnFacts(TypedDict):
    """One column of a table, or one variable of an instrument's file."""

    name: str
    type: Literal["text", "integer", "number", "date", "time"]
    # Text, not numbers, so that no digit is lost. Dates are in ISO 8601, and count towards the
    # study's period. Both are absent unless all the values were read.
    minimum: NotRequired[str]
    maximum: NotRequired[str]
    # If some of its dates lay in the future when it was read: the last of the others.
    last_past_date: NotRequired[str]
    # How its dates or times are typed, such as DD/MM/YYYY.
    format: NotRequired[str]
    units: NotRequired[str]
    # The codes that stand in it for a missing or bad value, as typed.
    missing: NotRequired[list[str]]
    # What the file itself says that the column holds.
    description: NotRequired[str]
    # A whole sentence on what could not be read. It becomes the column's -Note.
    note: NotRequired[str]
    # It has no heading, so its name is only "column 3".
    unnamed: NotRequired[bool]
    # It has no value at all, so its type says nothing.
    empty: NotRequired[bool]
    # The scientific names in a column of species.
    species: NotRequired[list[str]]


class TableFacts(TypedDict):
    """One table: a text file, a sheet of a workbook, or an instrument's variables."""

    # Empty if there are too many to list; `column_count` then says how many.
    columns: list[ColumnFacts]
    column_count: NotRequired[int]
    sheet: NotRequired[str]
    # Absent unless the whole table was read.
    rows: NotRequired[int]
    places: NotRequired[list[tuple[float, float]]]
    # The first and last date, if the table gives dates only in columns such as Year and Month.
    period: NotRequired[tuple[str, str]]
    # The file or sheet has further tables, of which these facts say nothing.
    has_others: NotRequired[bool]


class AboutFacts(TypedDict, total=False):
    """What a file says of the work that it belongs to, as netCDF's ACDD attributes do."""

    title: str
    abstract: str
    # An SPDX id or a web address. Other text becomes @Dataset-Rights.
    license: str
    keywords: list[str]
    # Each has a "name", and may have an "email" and an "association".
    creators: list[dict[str, str]]

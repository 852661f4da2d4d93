"""Reads meta.xml, which says how each table was saved and which term each column holds."""

import re
from typing import NamedTuple

from medford.crosswalk.importing import ImportSource
from medford.diagnostics.wording import quoted
from medford.notations.markup import Element, line_of, local_name, parse_xml
from medford.tables import DeclaredLayout

_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}


class Field(NamedTuple):
    """A term, the column that holds it if any does, and its value where that has none."""

    uri: str
    position: int | None
    default: str


class TableDescription(NamedTuple):
    """The core or an extension. `link` is the column of the core's identifier, if it has one."""

    row_type: str
    locations: list[str]
    layout: DeclaredLayout
    date_format: str
    link: int | None
    fields: list[Field]


class Descriptor(NamedTuple):
    """What meta.xml says. `metadata` is the name of the EML file, or empty."""

    core: TableDescription
    extensions: list[TableDescription]
    metadata: str


def read_descriptor(source: ImportSource, content: bytes) -> Descriptor:
    """Returns what meta.xml says. Raises MedfordError if it leaves a table unreadable."""
    is_packed = content is not source.content
    top = parse_xml(content, f"{source.name}: meta.xml" if is_packed else source.name)
    cores = top.findall("{*}core")
    if local_name(top) != "archive" or len(cores) != 1:
        raise source.fault("meta.xml must have an <archive> with exactly one <core>")
    extensions = [_table(source, each, "coreid") for each in top.findall("{*}extension")]
    return Descriptor(_table(source, cores[0], "id"), extensions, top.get("metadata", "").strip())


def _table(source: ImportSource, table: Element, link_name: str) -> TableDescription:
    place = f"the <{local_name(table)}> on line {line_of(table)} of meta.xml"
    locations = [(each.text or "").strip() for each in table.iter("{*}location")]
    if not table.get("rowType", "").strip() or not locations or not all(locations):
        raise source.fault(f"{place} needs a rowType and a <location>")
    link = table.find(f"{{*}}{link_name}")
    position = None if link is None else _number(source, link, "index")
    if position is None and link_name == "coreid":
        raise source.fault(f"{place} needs a <coreid> with an index, to tie its rows to the core")
    layout = DeclaredLayout(
        encoding=source.encoding or table.get("encoding") or "UTF-8",
        delimiter=_characters(table.get("fieldsTerminatedBy", ",")),
        quote=_characters(table.get("fieldsEnclosedBy", '"')),
        line_ending=_characters(table.get("linesTerminatedBy") or "\n"),
        header_lines=_number(source, table, "ignoreHeaderLines") or 0,
    )
    fields = [_field(source, each) for each in table.findall("{*}field")]
    row_type, date_format = table.get("rowType", "").strip(), table.get("dateFormat", "")
    return TableDescription(row_type, locations, layout, date_format, position, fields)


def _field(source: ImportSource, field: Element) -> Field:
    uri = field.get("term", "").strip()
    if not uri:
        raise source.fault(f"the <field> on line {line_of(field)} of meta.xml has no term")
    if vocabulary := field.get("vocabulary"):
        source.warn(f"the vocabulary of {uri}, {vocabulary}, was left out")
    separator = field.get("delimitedBy", "")
    if separator.strip(" \\") not in ("", "|"):
        source.warn(
            f"the lists in {uri} keep their separator {quoted(separator)}, "
            "although Darwin Core recommends |"
        )
    return Field(uri, _number(source, field, "index"), field.get("default", "").strip())


def _number(source: ImportSource, element: Element, attribute: str) -> int | None:
    text = element.get(attribute, "").strip()
    if not text:
        return None
    if not re.fullmatch("[0-9]{1,9}", text):
        place = f"on line {line_of(element)} of meta.xml"
        raise source.fault(f"{attribute} {place} is {quoted(text)}, and must be a whole number")
    return int(text)


def _characters(typed: str) -> str:
    return re.sub(r"\\([tnrf])", lambda found: _ESCAPES[found[1]], typed)

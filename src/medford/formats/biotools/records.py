"""biotoolsSchema as JSON, XML and YAML."""

from typing import Any

from medford.crosswalk.accounting.tracing import untraced
from medford.crosswalk.exporting import Export
from medford.crosswalk.importing import Builder, ImportSource, as_items
from medford.crosswalk.software.blocks import add_tool
from medford.crosswalk.software.people import as_credit, funder
from medford.crosswalk.software.records import if_taken
from medford.crosswalk.software.schema import Field, Record
from medford.crosswalk.software.tools import Tool, recorded, tools_of
from medford.diagnostics.wording import count
from medford.formats.biotools.checking import findings
from medford.formats.biotools.files import NAMESPACE, RecordFile
from medford.notations.json_text import json_text
from medford.notations.markup import Element, add, root, xml_text
from medford.notations.yaml_text import yaml_text
from medford.syntax.document import Document
from medford.syntax.writer import with_version
from medford.validation.tools import is_about_its_tool

_MOST_FAULTS_NAMED = 20


def records_of(export: Export) -> list[Record]:
    """Returns a record for each @Software block, and notes which tags have no place in them."""
    blocks = export.document.find("Software")
    records = [recorded(export, block, as_given=export.permissible) for block in blocks]
    if is_about_its_tool(export.document):
        _add_from_file(records[0], tools_of(export)[0])
    found: list[Record] = untraced(export.account.wrote(records))
    return found


def _add_from_file(record: Record, tool: Tool) -> None:
    """The file's people and its preferred citation stand in where the tool has none of its own."""
    parties = [*tool.parties, *map(funder, tool.funding)]
    # The XML must have the schema's order, in which publications and credits come last.
    credits = record.pop("credit", None) or [as_credit(each) for each in parties]
    dois = (if_taken(Field("doi", "Publication-DOI"), each.work.doi) for each in tool.preferred)
    if papers := [{"doi": doi, "type": ["Primary"]} for doi in dois if doi]:
        record.setdefault("publication", papers)
    if credits:
        record["credit"] = credits


def as_xml(records: list[Record]) -> str:
    """Returns the records as biotoolsSchema XML."""

    def fill(parent: Element, table: dict[str, Any]) -> None:
        for key, value in table.items():
            for item in as_items(value):
                if isinstance(item, dict):
                    fill(add(parent, key), item)
                else:
                    add(parent, key, item)

    top = root(f"{{{NAMESPACE}}}tools", {None: NAMESPACE})
    fill(top, {"tool": records})
    return xml_text(top)


def read(source: ImportSource) -> Document:
    """Returns a @Software block for each record, and warns of what breaks the schema."""
    file, builder = RecordFile(source), Builder(source)
    for _, record in file.records:
        add_tool(builder, source.account.enter_data(record))
    document = with_version(builder.finished())
    document.blocks[0].comments_above = (
        "# Check this with: medford validate FILE --profile biotools",
    )
    # Stray text and attributes in XML are not imported, so the cap below must not hide them.
    for line, message in file.faults:
        source.warn(f"line {line}: {message}")
    faults = findings(file)
    for at, problem in sorted(faults, key=lambda each: each[1].severity)[:_MOST_FAULTS_NAMED]:
        source.warn(f"line {at if isinstance(at, int) else file.line_of(at)}: {problem.message}")
    if rest := faults[_MOST_FAULTS_NAMED:]:
        source.warn(f"{count(len(rest), 'more problem')}; medford validate lists them all")
    return document


def write_json(export: Export) -> str:
    """Returns the record of each tool, as JSON."""
    return json_text(records_of(export))


def write_xml(export: Export) -> str:
    """Returns the record of each tool, as XML."""
    return as_xml(records_of(export))


def write_yaml(export: Export) -> str:
    """Returns the record of each tool, as YAML."""
    return yaml_text(records_of(export))

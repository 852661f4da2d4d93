"""Reads the web pages and the XML of Excel 2003 that instruments and databases save as .xls."""

import io
import re
from collections.abc import Iterator
from functools import partial

from lxml import etree

from medford.notations.markup import local_name
from medford.syntax.limits import is_too_deep
from medford.syntax.styled_text import TextRun
from medford.tables.encodings import decode_table
from medford.tables.findings import Findings, TableError
from medford.tables.grid import Grid, Merge, Sheet, check_sheet_count, check_width
from medford.tables.workbooks.number_formats import format_codes, number_writer, shown_moment
from medford.tables.workbooks.packages import (
    Element,
    attributes_of,
    elements,
    nested_too_deeply,
    reporting_damage,
)
from medford.tables.workbooks.styled_cells import styled_cell, whole_cell

_POSITIONS = {"sup": "superscript", "sub": "subscript"}
_NAMED_FORMATS = {"Percent": "0%", "General Date": "yyyy-mm-dd h:mm"}
_WIDEST_SPAN = 1000
# A page is held in memory whole, which takes some 200 bytes for each tag.
_MOST_TAGS = 4_000_000


def web_page_sheets(content: bytes, encoding: str) -> list[Sheet]:
    """Returns a sheet for each table of a web page. Raises TableError if it has none."""
    if content.count(b"<") > _MOST_TAGS:
        raise TableError(f"it is a web page of over {_MOST_TAGS:,} tags; save it as .xlsx or CSV")
    declared = re.search(rb"(?i)<meta[^>]+charset=[\"']?([\w-]+)", content[:4096])
    if declared and not encoding and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    # Decoding refuses what starts as a web page does, unless something stands before that.
    marked = content if content[:2] in (b"\xff\xfe", b"\xfe\xff") else b"#" + content
    decoding = Findings("")
    text = decode_table(marked, encoding, decoding).text.removeprefix("#")
    parser = etree.HTMLParser(no_network=True, remove_comments=True, encoding="utf-8")
    page: Element = etree.fromstring(text.encode(errors="replace"), parser)
    # At a limit of its own the parser stops, and returns what it has read so far.
    for error in parser.error_log:
        if is_too_deep(error.message):
            raise nested_too_deeply()
        if error.type_name == "ERR_RESOURCE_LIMIT":
            raise TableError("it is a web page with a text too long to read; save it as .xlsx")
    # A table that holds another only lays out the page.
    tables = [] if page is None else page.xpath("//table[not(.//table)]")
    if not tables:
        raise TableError("it is a web page with no table; download the file itself, not its page")

    check_sheet_count(len(tables))

    def load(table: Element, grid: Grid, findings: Findings) -> None:
        for each in decoding.diagnostics:
            findings.warn(each.code, each.message, each.help)
        _load_html(table, grid)

    return [Sheet(f"Table {n}", False, partial(load, table)) for n, table in enumerate(tables, 1)]


def _load_html(table: Element, grid: Grid) -> None:
    covered_until: dict[int, int] = {}
    for line, row in enumerate(table.iter("tr"), 1):
        cells: list[str] = []
        for cell in row.iterchildren("td", "th"):
            while covered_until.get(len(cells), 0) >= line:
                cells.append("")
            position = len(cells)
            runs = list(_runs(cell, TextRun(""), collapses_spaces=True))
            cells.append(re.sub(" +", " ", styled_cell(runs, line, position, grid)))
            height, width = _span(cell.get("rowspan")), _span(cell.get("colspan"))
            if height > 1 or width > 1:
                check_width(position + width)
                grid.merges.append(Merge(line, line + height - 1, position, position + width - 1))
                covered_until |= dict.fromkeys(range(position, position + width), line + height - 1)
        if not grid.add(line, cells):
            return


def _span(text: str | None) -> int:
    return min(max(int(text), 1), _WIDEST_SPAN) if text and re.fullmatch("[0-9]{1,9}", text) else 1


def _runs(element: Element, font: TextRun, *, collapses_spaces: bool) -> Iterator[TextRun]:
    """The text of HTML, which the XML of Excel 2003 uses for rich text too."""

    def run(text: str | None) -> TextRun:
        return font._replace(
            text=re.sub(r"\s+", " ", text or "") if collapses_spaces else text or ""
        )

    name = local_name(element).lower()
    found = {key.lower(): value for key, value in attributes_of(element).items()}
    is_struck_out = name in ("s", "strike", "del") or "line-through" in found.get("style", "")
    font = TextRun(
        "",
        _POSITIONS.get(name, font.position),
        found.get("face", font.font),
        is_struck_out or font.is_struck_out,
    )
    if name in ("br", "p", "div"):
        yield TextRun("\n")
    yield run(element.text)
    for child in element:
        if isinstance(child.tag, str) and child.tag not in ("script", "style"):
            yield from _runs(child, font, collapses_spaces=collapses_spaces)
        yield run(child.tail)


def excel_xml_sheets(content: bytes) -> list[Sheet]:
    """Returns the sheets of an "XML Spreadsheet 2003". Raises TableError if it is damaged."""
    content = content.lstrip()
    styles: dict[str, tuple[str, TextRun]] = {}
    sheets: list[Sheet] = []
    with reporting_damage("XML"):
        for element in elements(io.BytesIO(content), "Style", "Row", "Worksheet"):
            found = attributes_of(element)
            if local_name(element) == "Style":
                styles[found.get("ID", "")] = _style_of(element)
            elif local_name(element) == "Worksheet":
                is_hidden = "Hidden" in (element.findtext("{*}WorksheetOptions/{*}Visible") or "")
                load = partial(_load_excel_xml, content, len(sheets), styles)
                sheets.append(Sheet(found.get("Name", ""), is_hidden, load))
                check_sheet_count(len(sheets))
    return sheets


def _style_of(style: Element) -> tuple[str, TextRun]:
    found: dict[str, str] = {}
    for child in style:
        found |= attributes_of(child)
    number_format = found.get("Format", "General")
    if re.fullmatch("[A-Z][a-z/]+([ /][A-Z][a-z]+)?", number_format):
        number_format = _NAMED_FORMATS.get(number_format, "General")
    position = found.get("VerticalAlign", "").lower()
    font = TextRun("", position, found.get("FontName", ""), found.get("StrikeThrough") == "1")
    return number_format, font


def _load_excel_xml(
    content: bytes, index: int, styles: dict[str, tuple[str, TextRun]], grid: Grid, _: Findings
) -> None:
    current = line = 0
    with reporting_damage("XML"):
        for element in elements(io.BytesIO(content), "Row", "Worksheet"):
            if local_name(element) == "Worksheet":
                current += 1
            elif current == index:
                found = attributes_of(element)
                line = int(found.get("Index", line + 1))
                if found.get("Hidden") == "1":
                    grid.hidden_lines.add(line)
                if not grid.add(line, _excel_xml_cells(element, line, styles, grid)):
                    return
                line += int(found.get("Span", 0))


def _excel_xml_cells(
    row: Element, line: int, styles: dict[str, tuple[str, TextRun]], grid: Grid
) -> list[str]:
    cells: list[str] = []
    for cell in row.iterchildren("{*}Cell"):
        found = attributes_of(cell)
        position = int(found.get("Index", len(cells) + 1)) - 1
        down, across = int(found.get("MergeDown", 0)), int(found.get("MergeAcross", 0))
        if position < len(cells) or down < 0 or across < 0:
            raise ValueError("a cell lies before the one that it follows")
        check_width(position + across)
        if down or across:
            grid.merges.append(Merge(line, line + down, position, position + across))
        number_format, font = styles.get(found.get("StyleID", ""), ("General", TextRun("")))
        data = cell.find("{*}Data")
        runs = [] if data is None else _excel_xml_runs(data, number_format, font, grid)
        cells += [""] * (position - len(cells))
        cells += [styled_cell(runs, line, position, grid)] + [""] * across
    return cells


def _excel_xml_runs(data: Element, number_format: str, font: TextRun, grid: Grid) -> list[TextRun]:
    kind, text = attributes_of(data).get("Type"), (data.text or "").strip()
    if kind == "Number" and text:
        text = number_writer(number_format, grid)(float(text))
    elif kind == "DateTime":
        day, _, clock = text.removesuffix(".000").partition("T")
        codes = format_codes(number_format) if number_format != "General" else ""
        text = clock if day == "1899-12-31" else shown_moment(day, clock or "00:00:00", codes)
    elif kind == "Boolean":
        text = "TRUE" if text == "1" else "FALSE"
    else:
        return list(_runs(data, font, collapses_spaces=False))
    return whole_cell(text, font, is_text=False)

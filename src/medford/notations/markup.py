"""XML and HTML that users' text cannot break, and XML read without trusting it."""

import html
import re
from typing import Any

from lxml import etree

from medford.diagnostics import MedfordError
from medford.notations.limits import MAX_PARTS, too_deep, too_many
from medford.syntax.limits import MAX_NESTING, is_too_deep

Element = etree._Element

SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_has_markup = re.compile("[&<>\"']").search


def xml_safe(text: str) -> str:
    """Returns the text with control characters spelt out, since XML cannot hold most of them."""
    return NOT_IN_XML.sub(lambda control: ascii(control[0])[1:-1], text)


def escape(text: str) -> str:
    """Returns the text as it must be written in HTML or XML, in an attribute too."""
    if text.isprintable() and not _has_markup(text):
        return text
    return html.escape(xml_safe(text))


def add(parent: Element, name: str, text: str | None = None, /, **attributes: object) -> Element:
    """Adds and returns a child, by default in its parent's namespace.

    Empty attributes are left out.
    """
    namespace = parent.nsmap.get(None)
    child = etree.SubElement(
        parent, name if name[0] == "{" or not namespace else f"{{{namespace}}}{name}"
    )
    child.text = xml_safe(text) if text else None
    for key, value in attributes.items():
        if value is not None and value != "":
            child.set(key, xml_safe(str(value)))
    return child


def root(name: str, namespaces: dict[Any, str]) -> Element:
    """Returns a new top element that declares these namespaces, given by prefix."""
    return etree.Element(name, nsmap=namespaces)


def xml_text(element: Element, *, indent: bool = True) -> str:
    """Returns the element as an XML document, with its declaration."""
    body = etree.tostring(element, encoding="unicode", pretty_print=indent)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'


def parse_xml(content: bytes, name: str) -> Element:
    """Returns the top element, following no entity or DTD.

    Raises MedfordError if it is malformed, or past a limit of size or nesting.
    """
    if content.count(b"<") > MAX_PARTS:
        raise too_many(name, "tags")
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,
    )
    try:
        top = etree.fromstring(_as_declared(content), parser)
    except etree.XMLSyntaxError as error:
        if is_too_deep(error.msg):
            raise too_deep(name, "XML") from None
        if any(each.type_name == "ERR_NO_MEMORY" for each in parser.error_log):
            raise MemoryError from None
        raise MedfordError(
            f"{name}:{error.lineno}: this is not well-formed XML: {error.msg}"
        ) from None
    # Allowing long texts has lifted the library's own limit on nesting.
    if top.xpath("/*" * (MAX_NESTING + 1)):
        raise too_deep(name, "XML")
    for entity in top.iter(etree.Entity):
        message = f"the entity {entity.text} is not followed; put its text in its place"
        raise MedfordError(f"{name}:{entity.sourceline}: {message}")
    return top


def _as_declared(content: bytes) -> bytes:
    """Editors save in another encoding without changing the declaration, or add blank lines."""
    from medford.syntax.decoding import NotTextError, decode

    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    if declared and not declared[1].lower().startswith(b"utf"):
        return content.lstrip()
    try:
        text = decode(content)[0]
    except NotTextError:
        return content
    return re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", text).encode("utf-8", "replace")


def local_name(element: Element) -> str:
    """Returns the element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def line_of(element: Element) -> int:
    """Returns the line on which a parsed element starts."""
    return int(element.sourceline or 1)  # type: ignore[call-overload, no-any-return]

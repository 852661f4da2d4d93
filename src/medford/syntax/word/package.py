"""The XML parts of a .docx file, and ways to read their elements in any of Word's namespaces."""

import io
import re
import zipfile

from lxml import etree

from medford.syntax.decoding import NotTextError
from medford.syntax.limits import MAX_NESTING, MEGABYTE, is_too_deep

Element = etree._Element

# For all the parts that are read, together.
_MOST_XML, _MOST_TAGS = 64 * MEGABYTE, 2_000_000


class Package:
    """A Word document's zip archive."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._size = self._tags = 0

    def names(self, pattern: str) -> list[str]:
        """Returns the names of the parts that fit a pattern. Word may add a number to each."""
        whole = re.compile(pattern.replace(".xml", r"\d*\.xml"))
        return sorted({name for name in self._archive.namelist() if whole.fullmatch(name)})

    def part(self, pattern: str) -> Element:
        """Returns the first part that fits a pattern, or an empty element. Raises NotTextError."""
        names = self.names(pattern)
        return self.parse(names[0]) if names else etree.Element("absent")

    def parse(self, name: str) -> Element:
        """Returns a part's root element. Raises NotTextError if it is damaged or too large."""
        try:
            with self._archive.open(name) as stream:
                content = stream.read(_MOST_XML - self._size + 1)
            self._size += len(content)
            self._tags += content.count(b"<")
            if self._size <= _MOST_XML and self._tags <= _MOST_TAGS:
                return etree.fromstring(content, etree.XMLParser(resolve_entities=False))
        except Exception as error:  # each kind of compression has errors of its own
            if is_too_deep(str(error)):
                what = f"a Word document whose parts are nested over {MAX_NESTING} levels deep"
                raise NotTextError(what, "save it as plain text") from None
            save_again = "open it in Word and save it again, or save it as plain text"
            raise NotTextError("a damaged Word document", save_again) from None
        raise NotTextError("a Word document that is too large to read", "save it as plain text")


def open_package(data: bytes) -> Package | None:
    """Returns the package, or None if the bytes are no zip archive with a Word document in it."""
    try:
        package = Package(zipfile.ZipFile(io.BytesIO(data)))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    return package if package.names("word/document.xml") else None


def name_of(element: Element) -> str:
    """Returns an element's name without its namespace. A comment has none."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def child(element: Element | None, *names: str) -> Element | None:
    """Returns the element that a path of names leads to, or None."""
    for name in names:
        if element is None:
            break
        element = next(element.iterchildren(f"{{*}}{name}"), None)
    return element


def attribute(element: Element | None, name: str = "val") -> str:
    """Returns an attribute's value, or nothing if it or the element is absent."""
    if element is not None:
        for key, value in element.attrib.items():
            if str(key).rpartition("}")[2] == name:
                return str(value)
    return ""


def number(element: Element | None, name: str = "val") -> int | None:
    """Returns an attribute's value if it is a whole number."""
    value = attribute(element, name)
    return int(value) if re.fullmatch("-?[0-9]{1,9}", value) else None


def is_on(element: Element | None) -> bool:
    """Returns whether a switch such as <w:b/> is there, and is not turned off."""
    return element is not None and attribute(element) not in ("0", "false", "off")


def bare_text(element: Element) -> str:
    """Returns all the text in an element, with no regard to formatting, to quote in a warning."""
    pieces = []
    for each in element.iter("{*}t", "{*}delText", "{*}p"):
        pieces.append(" " if name_of(each) == "p" else each.text or "")
    return "".join(pieces).strip()

"""Turns an archive into a document: its EML first, and then a block for each row."""

from collections import defaultdict
from functools import cache

from medford.crosswalk.importing import ImportSource
from medford.diagnostics import MedfordError
from medford.diagnostics.wording import listed, quoted
from medford.formats import eml
from medford.formats.dwca import marks_a_table, terms
from medford.formats.dwca.reading.cells import Record, name_minors, records
from medford.formats.dwca.reading.descriptor import Descriptor, TableDescription, read_descriptor
from medford.formats.dwca.reading.members import Members
from medford.formats.dwca.terms import CORE_ID, EVENT, MEASUREMENT, OCCURRENCE
from medford.syntax.document import Block, Document, Statement
from medford.syntax.limits import MAX_FILE_SIZE, MAX_VALUE_SIZE, text_size
from medford.syntax.tags import Tag, fold
from medford.syntax.writer import with_version

_KINDS = {
    "event": EVENT,
    "occurrence": OCCURRENCE,
    "simpledarwinrecord": OCCURRENCE,
    "darwincore": OCCURRENCE,
    "extendedmeasurementorfact": MEASUREMENT,
    "measurementorfact": MEASUREMENT,
}


def read(source: ImportSource) -> Document:
    """Returns the archive as a document.

    Raises MedfordError if it is damaged, too large, or has a core of neither events nor
    occurrences.
    """
    members = Members(source)
    descriptor = read_descriptor(source, members.descriptor)
    core = _KINDS.get(terms.without_namespace(descriptor.core.row_type).lower())
    if core not in (EVENT, OCCURRENCE):
        raise source.fault(
            f"its main table (the core) is of the kind {descriptor.core.row_type}, and only events "
            "and occurrences can be read; unpack the archive, import its eml.xml, and then import "
            "each table with --tag"
        )
    document = _metadata(source, members, descriptor)
    document.add("DarwinCore", "Archive").add("Core", core)
    reader = _TableReader(source, members, core)
    reader.read_core(descriptor.core)
    for extension in descriptor.extensions:
        reader.read_extension(extension)
    reader.declare_tables(document)
    document.blocks += reader.blocks
    if members.unread:
        names = listed(members.unread, "and")
        source.warn(f"these files were left out, as meta.xml does not name them: {names}")
    return with_version(document)


def _metadata(source: ImportSource, members: Members, descriptor: Descriptor) -> Document:
    """The rows are worth having even if the EML is missing or broken."""
    name = descriptor.metadata or "eml.xml"
    try:
        content = members.read(name)
        if content is None:
            raise MedfordError(f"it has no {name}")
        inner = ImportSource(name, content)
        document: Document = eml.read(inner)
    except MedfordError as error:
        reason = str(error).removeprefix(f"{source.name}: ")
        source.warn(f"{reason}; so the dataset's title, people and licence were not imported")
        return Document()
    for note in inner.account.loss_notes([document]):
        inner.warn(note)
    source.notes += (note.replace(name, f"{source.name}: {name}", 1) for note in inner.notes)
    # If the EML describes the tables too, an export must not add their rows a second time.
    for parameter in filter(marks_a_table, document.find("Parameter")):
        parameter.add("Term", "none")
    return document


class _TableReader:
    """Makes the blocks of the core, and then those of the extensions."""

    def __init__(self, source: ImportSource, members: Members, core: str) -> None:
        self.blocks: list[Block] = []
        self._source = source
        self._members = members
        self._core = core
        self._core_minor = _naming_minor(core)
        # The eventID or occurrenceID of each core row, by the identifier that extensions give.
        self._names: dict[str, str] = {}
        # By table: its row type, and the URI of each minor that the profile lacks.
        self._row_types = {core: terms.ROW_TYPES[core]}
        self._declared: dict[str, dict[str, str]] = defaultdict(dict)
        self._size = 0

    def read_core(self, table: TableDescription) -> None:
        """Adds a block for each row of the core."""
        named = name_minors(self._source, table, self._core, self._declared[self._core])
        is_named_by_id = table.link is not None and not any(
            minor == self._core_minor or field.position == table.link for minor, field in named
        )
        if is_named_by_id:
            term = terms.NAMING_TERMS[self._core]
            self._source.warn(f"its main table has no {term}, so the id column was used as that")
        for link, values in records(self._source, self._members, table, named):
            if is_named_by_id and link:
                values[self._core_minor] = link
            name = values.get(self._core_minor, "")
            self._names.setdefault(link or name, name)
            if link and link != name:
                values[CORE_ID] = link
            self._add(self._core, values)

    def read_extension(self, table: TableDescription) -> None:
        """Adds a block for each row of an extension, with the line that ties it to the core."""
        kind = self._kind_of(table)
        named = name_minors(self._source, table, kind, self._declared[kind])
        for record in records(self._source, self._members, table, named):
            self._add(kind, self._linked(kind, record))

    def _linked(self, kind: str, record: Record) -> dict[str, str]:
        link, values = record
        name = self._names.get(link, "")
        if kind in terms.ROW_TYPES and name and values.get(self._core_minor, name) == name:
            return {self._core_minor: name, **values}
        return {CORE_ID: link, **values} if link else values

    def _kind_of(self, table: TableDescription) -> str:
        """Returns Occurrence, Measurement, or the name that any other extension gets."""
        name = terms.without_namespace(table.row_type).lower()
        kind, row_type = _KINDS.get(name, ""), table.row_type
        if kind and kind not in (self._core, EVENT):
            is_plain = name == "measurementorfact"
            current = terms.PLAIN_MEASUREMENTS if is_plain else terms.ROW_TYPES[kind]
            if self._row_types.setdefault(kind, current) == current:
                if current != row_type:
                    self._source.remark(f"{row_type} was read as {current}")
                return kind
        for other, known in self._row_types.items():
            if known == row_type and other not in terms.ROW_TYPES:
                return other
        kind = terms.local_name(row_type) or "Extension"
        while fold(kind) in map(fold, (*self._row_types, *terms.ROW_TYPES)):
            kind = f"Other{kind}"
        self._row_types[kind] = row_type
        return kind

    def _add(self, kind: str, values: dict[str, str]) -> None:
        major, name = "Extension", kind
        if kind in terms.ROW_TYPES:
            major, minor = kind, _naming_minor(kind)
            name = values.get(minor, terms.NO_NAME)
            if name != terms.NO_NAME:
                del values[minor]
        block = Block(_tag(major), name)
        block.statements = [Statement(_tag(major, minor), text) for minor, text in values.items()]
        for statement in (block, *block.statements):
            size = text_size(statement.value)
            self._size += len(statement.tag) + size + len("@ \n")
            if size > MAX_VALUE_SIZE:
                where = f"@{statement.tag} of {quoted(name)}"
                raise self._source.fault(f"{where} is larger than 1 MB, the most for a value")
        if self._size + len(self.blocks) > MAX_FILE_SIZE:
            raise self._source.fault(
                "its rows would make a .mfd file of over 256 MB; unpack it, import its eml.xml, "
                "and name its tables in @Data blocks"
            )
        self.blocks.append(block)

    def declare_tables(self, document: Document) -> None:
        """Adds a @DarwinCoreTable for each table that has a URI which the profile lacks."""
        for kind, row_type in self._row_types.items():
            is_usual = row_type == terms.ROW_TYPES.get(kind)
            if is_usual and not self._declared[kind]:
                continue
            block = document.add("DarwinCoreTable", kind)
            if not is_usual:
                block.add("RowType", row_type)
            for minor, uri in self._declared[kind].items():
                block.add("Column", minor)
                block.add("Column-Term", uri)


def _naming_minor(kind: str) -> str:
    return terms.terms_of(kind)[fold(terms.NAMING_TERMS[kind])].minor


@cache
def _tag(*parts: str) -> Tag:
    return Tag("-".join(parts))

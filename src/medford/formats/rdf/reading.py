"""Reads RDF: our own statement for statement, and anyone else's as tags of the user's own."""

import re
from collections import defaultdict
from collections.abc import Iterable

import pyoxigraph

from medford.crosswalk.importing import Builder, ImportSource
from medford.formats.rdf.writing import BLOCK, ESCAPED, POSITION, STATEMENT, TAG, TEXT
from medford.notations.graph import VALUE
from medford.notations.json_text import parse_json
from medford.notations.limits import too_deep
from medford.notations.markup import parse_xml, xml_text
from medford.syntax.document import Document
from medford.syntax.limits import MAX_NESTING
from medford.syntax.writer import with_version

_SYNTAXES = {
    "turtle": pyoxigraph.RdfFormat.TURTLE,
    "ntriples": pyoxigraph.RdfFormat.N_TRIPLES,
    "jsonld": pyoxigraph.RdfFormat.JSON_LD,
    "rdfxml": pyoxigraph.RdfFormat.RDF_XML,
}
# The marks around a triple; and the texts, addresses, comments and escapes in which they are none.
_TURTLE_TOKEN = re.compile(
    r"""
    << | >> | <[^>]*+>? | \#[^\n\r]*+ | \\.
    | (?P<long>"{3}|'{3}) (?: \\. | (?!(?P=long)). )*+ (?P=long)?
    | (?P<short>["']) (?: \\. | (?!(?P=short)). )*+ (?P=short)?
    """,
    re.VERBOSE | re.DOTALL,
)
# Objects by predicate, by subject. A blank node is _: and its label.
_Nodes = dict[str, dict[str, list[str]]]


def read(source: ImportSource, format_name: str) -> Document:
    """Returns the document in RDF of the named syntax. Raises MedfordError if it is invalid."""
    nodes = parsed_nodes(source, format_name)
    documents = [properties for properties in nodes.values() if BLOCK in properties]
    if len(documents) > 1:
        raise source.fault(f"it holds {len(documents)} MEDFORD documents; import one at a time")
    builder = Builder(source)
    if not documents:
        source.warn(
            "this RDF was not written by medford, so each resource became a @Resource block"
        )
        _keep_all(nodes, builder)
        return with_version(builder.finished())

    def in_order(subjects: Iterable[str]) -> list[dict[str, list[str]]]:
        found = [nodes.get(subject, {}) for subject in dict.fromkeys(subjects)]
        if not all(
            TAG in node
            and VALUE in node
            and re.fullmatch("[0-9]{1,9}", node.get(POSITION, [""])[0])
            for node in found
        ):
            raise source.fault("one of its statements lacks its mfd:position, mfd:tag or rdf:value")
        return sorted(found, key=lambda node: int(node[POSITION][0]))

    def text_of(node: dict[str, list[str]]) -> str:
        if ESCAPED in node:
            return str(parse_json(node[ESCAPED][0], source.name))
        return (node.get(TEXT) or node[VALUE])[0]

    for block in in_order(documents[0][BLOCK]):
        builder.block(block[TAG][0], text_of(block))
        for statement in in_order(block.get(STATEMENT, ())):
            builder.exact(statement[TAG][0], text_of(statement))
    return builder.finished()


def parsed_nodes(source: ImportSource, format_name: str) -> _Nodes:
    """Returns the objects by subject and predicate. Raises MedfordError if the RDF is invalid."""
    if format_name == "rdfxml":
        # Through our own parser first, which follows no entity and knows every encoding.
        text = xml_text(parse_xml(source.content, source.name), indent=False)
    else:
        text = source.text
        if format_name == "jsonld":
            parse_json(text, source.name)  # for its limit on nesting, and its clearer messages
        else:
            _check_quoted_triples(text, source.name)
    nodes: _Nodes = defaultdict(lambda: defaultdict(list))
    try:
        for quad in pyoxigraph.parse(
            text, _SYNTAXES[format_name], base_iri="file:///", lenient=True
        ):
            subject, value = (
                str(term)
                if isinstance(term, pyoxigraph.BlankNode | pyoxigraph.Triple)
                else term.value
                for term in (quad.subject, quad.object)
            )
            nodes[subject][quad.predicate.value].append(value)
    except (SyntaxError, ValueError) as error:
        if "LoadDocumentCallback" in str(error):
            raise source.fault(
                "its JSON-LD context is on the web, and is not fetched; put it in the file"
            ) from None
        raise source.fault(f"this is not valid RDF: {getattr(error, 'msg', error)}") from None
    return nodes


def _check_quoted_triples(text: str, name: str) -> None:
    """Triples within triples, nested deeply enough, overflow the library's stack."""
    if text.count("<<") <= MAX_NESTING:
        return
    depth = 0
    for token in _TURTLE_TOKEN.finditer(text):
        depth += {"<<": 1, ">>": -1}.get(token[0], 0)
        if depth > MAX_NESTING:
            raise too_deep(name, "RDF")


def _keep_all(nodes: _Nodes, builder: Builder) -> None:
    # The parser's labels for blank nodes are random.
    labels = {key: f"node {n}" for n, key in enumerate(nodes, 1) if key.startswith("_:")}
    for subject, properties in nodes.items():
        block = builder.block("Resource", labels.get(subject, subject))
        for predicate, values in properties.items():
            builder.keep(
                block,
                {
                    predicate: [
                        f"@Resource{{{labels[each]}}}" if each in labels else each
                        for each in values
                    ]
                },
            )

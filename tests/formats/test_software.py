import copy
import json
import re
from functools import cache
from pathlib import Path

import jsonschema
import pytest
import rdflib
from lxml import etree
from pyld import jsonld
from ruamel.yaml import YAML

import medford
from medford.crosswalk.importing import ImportSource
from medford.crosswalk.software.schema import REGISTRY_KEYS, TOOL
from medford.formats.biotools.files import RecordFile
from medford.formats.biotools.records import as_xml
from medford.notations.json_text import pruned
from medford.vocabulary.loading import built_in_profile
from tests.formats.test_datasets import judged, texts
from tests.formats.test_native import imported
from tests.support import PROJECT, SHARED, data, places, statements, write

EXAMPLE = PROJECT / "examples/reefcover.mfd"
LEAST = (
    "@Software T\n@Software-Description Does one thing.\n@Software-Homepage https://example.org\n"
)
EDAM = "http://edamontology.org/"


@cache
def xsd():
    return etree.XMLSchema(file=str(SHARED / "schemas/biotools/biotools.xsd"))


@cache
def judge(name):
    return jsonschema.Draft7Validator(json.loads((SHARED / "schemas" / name).read_text()))


@cache
def corpus(name):
    return [
        json.loads(path.read_text()) for path in sorted(SHARED.glob(f"corpus/biotools/{name}/*"))
    ]


def exported(source, form="biotools", **options):
    return json.loads(
        medford.export(
            medford.loads(source) if isinstance(source, str) else source, form, **options
        )
    )


def comparable(value):
    """Without white space, empty values and the registry's keys."""
    if isinstance(value, dict):
        return pruned(
            {key: comparable(item) for key, item in value.items() if key not in REGISTRY_KEYS}
        )
    if isinstance(value, list):
        return list(map(comparable, value))
    return " ".join(value.split()) if isinstance(value, str) else value


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf
            for item in (value.values() if isinstance(value, dict) else value)
            for leaf in leaves(item)
        ]
    return [value]


def in_schema_order(record, field=TOOL):
    parts = {part.key: part for part in field.parts} or {"uri": None, "term": None}

    def ordered(item, part):
        return (
            [ordered(each, part) for each in item]
            if isinstance(item, list)
            else in_schema_order(item, part)
            if isinstance(item, dict) and part
            else item
        )

    return {key: ordered(record[key], parts.get(key)) for key in [*parts, *record] if key in record}


def xsd_accepts(record):
    return xsd().validate(etree.fromstring(as_xml([in_schema_order(record)]).encode()))


def verdicts(record):
    """Ours on the record as JSON, and as XML."""
    write({"t.json": json.dumps(record), "t.xml": as_xml([in_schema_order(record)])})
    return medford.validate("t.json").valid, medford.validate("t.xml").valid


def test_the_profile_has_the_schemas_eighteen_vocabularies(shared):
    tree = etree.parse(shared / "schemas/biotools/biotools.xsd")
    theirs = {
        tuple(each.get("value") for each in parent.iterchildren("{*}enumeration"))
        for parent in tree.iter("{*}restriction")
    }
    ours = [term.choices for term in built_in_profile("biotools").terms.values() if term.choices]
    assert (len(ours), set(ours)) == (18, theirs - {()})


def test_the_example_passes_both_official_schemas(shared):
    assert medford.validate(EXAMPLE, profiles=["biotools"]).diagnostics == ()
    xsd().assertValid(etree.fromstring(medford.export(EXAMPLE, "biotools-xml").encode()))
    (record,) = records = exported(EXAMPLE)
    judge("biotools/biotoolsj.json").validate(records)
    assert YAML(typ="safe").load(medford.export(EXAMPLE, "biotools-yaml")) == records
    first, second = record["function"]
    assert [each["term"] for each in first["operation"]] == ["Image analysis", "Classification"]
    assert second["output"] == [
        {
            "data": {"uri": f"{EDAM}data_2884", "term": "Plot"},
            "format": [{"uri": f"{EDAM}format_3603", "term": "PNG"}],
        }
    ]


@pytest.mark.parametrize(
    ("lines", "key", "expected"),
    [
        ("OS linux and MAC", "operatingSystem", ["Linux", "Mac"]),
        ("Language c++, C, c#", "language", ["C++", "C", "C#"]),
        ("License mit", "license", "MIT"),
        (
            "Publication DOI:10.1000/a|Publication PMID: 7|Publication-PMCID pmc8",
            "publication",
            [{"doi": "10.1000/a"}, {"pmid": "7", "pmcid": "PMC8"}],
        ),
        (
            "Credit a@example.org|Credit-ORCID 0000-0002-1825-0097",
            "credit",
            [{"email": "a@example.org", "orcidid": "https://orcid.org/0000-0002-1825-0097"}],
        ),
        (
            "Credit Lab|Credit-ROR https://ror.org/04qtj9h94",
            "credit",
            [{"name": "Lab", "rorid": "04qtj9h94"}],
        ),
        *(
            (f"Topic {text}", "topic", [{"uri": f"{EDAM}topic_0080", "term": "Sequence analysis"}])
            for text in (
                "sequence ANALYSIS",
                "Sequences",
                "topic_0080",
                "https://edamontology.org/topic_0080",
                "Old (topic_0080)",
            )
        ),
        (
            "Operation Alignment",
            "function",
            [{"operation": [{"uri": f"{EDAM}operation_2928", "term": "Alignment"}]}],
        ),
    ],
)
def test_what_people_type_becomes_what_the_schema_wants(lines, key, expected):
    assert (
        exported(LEAST + "".join(f"@Software-{line}\n" for line in lines.split("|")))[0][key]
        == expected
    )


@pytest.mark.parametrize(
    ("lines", "severity", "code", "words"),
    [
        ("Maturity Matur", "error", "invalid-value", "did you mean Mature"),
        ("Language Pyhton", "error", "invalid-value", "did you mean Python"),
        ("Topic FASTA", "error", "invalid-value", "format branch"),
        ("Topic data_2044", "error", "invalid-value", "data branch"),
        ("Topic Marine biolgy", "error", "invalid-value", "did you mean Marine biology"),
        (
            "Operation Alignment|Input Directory metadata",
            "warning",
            "edam-outdated",
            "obsolete",
        ),
        (
            "Topic Old name (topic_0080)",
            "warning",
            "edam-outdated",
            "write Sequence analysis (topic_0080)",
        ),
        ("Topic topic_9999", "warning", "edam-unknown", "older"),
        ("Input Image", "error", "missing-field", "operation"),
        ("Link https://example.org", "error", "missing-field", "@Software-Link-Type"),
        ("Publication 7|Publication-PMID 8", "error", "too-many", "already"),
    ],
)
def test_messages(lines, severity, code, words):
    text = LEAST + "".join(f"@Software-{line}\n" for line in lines.split("|"))
    (found,) = medford.validate(medford.loads(text), profiles=["biotools"]).diagnostics
    assert (found.severity, found.code, words in found.message + found.help) == (
        severity,
        code,
        True,
    ), found


def test_an_ambiguous_label_lists_its_candidates():
    from medford.vocabulary.values import edam

    live = [each for each in edam.concepts().values() if not each.is_obsolete]
    label, branch = next(
        (name, each.branch)
        for each in live
        for name in each.synonyms
        if len(edam.named(name, each.branch)) > 1
    )
    problem = edam.resolve(label, branch).problem
    assert problem.severity == "error" and all(
        each.id in problem.help for each in edam.named(label, branch)
    )
    assert all(each.id in edam.lineage(each.id) for each in edam.concepts().values())


def test_an_outdated_label_is_given_back_and_its_warning_carries_the_fix():
    text = LEAST + "@Software-Topic Old (topic_0080)"
    assert exported(text, permissible=True)[0]["topic"][0]["term"] == "Old"
    (warning,) = medford.validate(medford.loads(text), profiles=["biotools"]).diagnostics
    assert warning.as_dict()["fix"] == {"length": 16, "text": "Sequence analysis (topic_0080)"}


def test_explain_looks_concepts_up(cli):
    assert "topic_3387" in cli("explain", "marine", "biology").out
    assert "FASTA" in cli("explain", "format_1929").out


def test_every_real_record_comes_back_unchanged(shared):
    records = corpus("records")
    again = exported(imported(json.dumps({"count": 1, "list": records}).encode()), permissible=True)
    assert len(records) == 393
    assert [
        one["name"] for one, other in zip(records, again, strict=True) if comparable(one) != other
    ] == []


def test_records_of_2019_come_back_with_every_value_in_todays_shape(shared):
    records = corpus("records-2019")
    again = exported(imported(json.dumps(records).encode()), permissible=True)
    assert [sorted(leaves(comparable(each))) for each in records] == [
        sorted(leaves(each)) for each in again
    ]
    assert all(isinstance(link["type"], list) for each in again for link in each.get("link", ()))


def test_our_verdict_on_real_records_is_the_xsds_and_valid_ones_export_valid(shared, folder):
    disagreeing = set()
    for record in corpus("records") + corpus("records-2019"):
        plain = comparable(record)
        assert verdicts(plain) == (xsd_accepts(plain),) * 2, record["name"]
        document = imported(json.dumps(record).encode())
        if medford.validate(document, profiles=["biotools"]).valid:
            xsd().assertValid(etree.fromstring(medford.export(document, "biotools-xml").encode()))
            disagreeing |= {
                error.message
                for error in judge("biotools/biotoolsj.json").iter_errors(exported(document))
            }
    # Where the two official schemas differ, we follow the XSD.
    assert all(
        re.match(r"'name' is a required|'Open access \(with", each) for each in disagreeing
    ), disagreeing


def mutations(value):
    """The value with one thing changed, in every way and at every depth."""
    if isinstance(value, dict):
        yield value | {"unheardOf": "x"}
        for key, item in value.items():
            yield {name: each for name, each in value.items() if name != key}
            yield from (value | {key: other} for other in mutations(item))
            if not isinstance(item, list):
                yield value | {key: [item, item]}
    elif isinstance(value, list):
        yield from ([other, *value[1:]] for other in mutations(value[0]))
    else:
        yield from (
            value.lower(),
            value.upper(),
            f"doi:{value}",
            f"{value} é!",
            f"{value}%zz#a#b",
            f"{value}[1]",
            f"{value}:x",
            value.rpartition("/")[2] or "x",
            "x",
            "None",
            "x" * 101,
            "x" * 1001,
            "",
        )


def test_our_verdict_on_mutations_of_each_attribute_is_the_xsds(shared, folder):
    write({"full.xml": (shared / "corpus/biotools/examples/biotools.xml").read_bytes()})
    assert medford.validate("full.xml").valid
    record = exported(imported(Path("full.xml").read_bytes()), permissible=True)[0]
    record["credit"][0] |= {
        "gridid": "grid.5170.3",
        "rorid": "04qtj9h94",
        "fundrefid": "10.13039/1",
        "note": "A long enough note.",
    }
    record = exported(EXAMPLE)[0] | record
    wrong, tried = [], 0
    for key, value in record.items():
        for changed in mutations({key: value}):
            mutant = copy.deepcopy(exported(LEAST)[0] | changed)
            if key not in changed:
                mutant.pop(key, None)
            tried += 1
            if verdicts(mutant) != (xsd_accepts(mutant),) * 2:
                wrong.append(changed)
    assert (wrong[:3], tried > 700) == ([], True)


def test_import_keeps_what_breaks_the_schema(cli):
    record = {
        "name": "T!",
        "homepage": "nowhere",
        "license": ["A", "B"],
        "operatingSystem": ["linux"],
        "function": [{"note": "no operation"}],
        "link": [{"type": ["Mirror"]}],
        "credit": [{"name": "a@example.org"}, {"typeEntity": "Person"}],
        "publication": [{"doi": "7"}],
    }
    write({"t.json": json.dumps(record | {"owner": "someone", "odd": {"a": "kept"}})})
    outcome = cli("import", "t.json", "-o", "t.mfd")
    assert (outcome.status, "warning" in outcome.err) == (0, True)
    assert exported(Path("t.mfd"), permissible=True) == [record]
    assert {"someone", "kept"} <= {value for _, value in statements(medford.load("t.mfd"))}
    assert cli("export", "t.mfd", "--to", "biotools").status == 1


@pytest.mark.parametrize(
    ("form", "name"),
    [("biotools", "t.json"), ("biotools-xml", "t.xml"), ("biotools-yaml", "t.yaml")],
)
def test_validate_takes_each_notation_with_line_numbers(cli, form, name):
    text = medford.export(EXAMPLE, form)
    assert exported(imported(text.encode(), name)) == exported(EXAMPLE)
    write({name: text.replace("Windows", "Widows")})
    (error,) = cli("validate", name, "--format", "json").json["diagnostics"]
    assert (
        "Widows" in Path(name).read_text().splitlines()[error["line"] - 1]
        and "Windows" in error["help"]
    )
    write({name: text[: len(text) // 2].rstrip() + '"'})
    assert [each.code for each in medford.validate(name).errors] == ["bad-record"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_lines_of_json_are_found_in_any_order(line_end):
    lines = ["[", '{"name": "A",', '"version": ["1",', '"2"]},', "", '{"name":', '"B"}]']
    file = RecordFile(ImportSource("a.json", line_end.join(lines).encode()))
    routes = [(0, "version", 1), (1, "name"), (0,), (1,), (0, "version"), (), (1, "name")]
    assert [file.line_of(route) for route in routes] == [4, 7, 2, 6, 3, 1, 7]


def test_elements_out_of_order(folder):
    write(
        {
            "t.xml": (
                '<tool xmlns="biotoolsSchema">\n<homepage>http://a.org</homepage>\n<name>'
                "T</name><description>Does one thing.</description></tool>"
            )
        }
    )
    assert places(medford.validate("t.xml")) == ["3 bad-record"]


def codemeta_keys(shared, node):
    context = json.loads((shared / "schemas/codemeta/codemeta-3.0.jsonld").read_text())
    expanded = jsonld.expand(node | context)
    return jsonld.compact(expanded, context).keys() - {"@context", "type", "id"}


def test_codemeta_and_cff_of_real_records_pass_their_judges(shared):
    for record in corpus("records")[::4]:
        document = imported(json.dumps(record).encode())
        node = exported(document, "codemeta")
        assert len(codemeta_keys(shared, node)) == len(
            node.keys() - {"@context", "@type", "@id"}
        ), node
        if record.get("credit"):
            judge("cff/schema.json").validate(
                YAML(typ="safe").load(medford.export(document, "cff"))
            )


def test_every_licence_is_one_that_cff_takes(shared):
    for licence in (
        *built_in_profile("biotools").terms["software-license"].choices,
        "GPL-3.0-or-later",
        "Unicode-3.0",
    ):
        text = medford.export(
            medford.loads(f"@Software T\n@Software-Credit A\n@Software-License {licence}"), "cff"
        )
        judge("cff/schema.json").validate(YAML(typ="safe").load(text))


def test_the_example_in_the_related_formats(shared):
    node = exported(EXAMPLE, "codemeta")
    assert (node["author"][0]["familyName"], node["codeRepository"], node["funder"]["name"]) == (
        "Author",
        "https://example.org/reefcover/code",
        "Example Reef Fund",
    )
    graph = rdflib.Graph().parse(data=medford.export(EXAMPLE, "bioschemas"), format="json-ld")
    assert (
        rdflib.URIRef("https://bio.tools/reefcover"),
        rdflib.URIRef("http://schema.org/featureList"),
        rdflib.URIRef(f"{EDAM}operation_3443"),
    ) in graph
    assert (None, rdflib.DCAT.keyword, rdflib.URIRef(f"{EDAM}topic_3387")) in rdflib.Graph().parse(
        data=medford.export(EXAMPLE, "turtle")
    )
    with pytest.raises(medford.InvalidDocumentError, match="@Software-DOI"):
        medford.export(EXAMPLE, "datacite")
    tree = judged(
        medford.loads(EXAMPLE.read_text() + "@Software-DOI 10.5072/reefcover"), "datacite"
    )
    assert (
        tree.find("{*}resourceType").get("resourceTypeGeneral"),
        texts(tree, "creatorName"),
    ) == ("Software", ["Author, A."])
    assert tree.find(".//{*}subject").get("valueURI") == f"{EDAM}topic_3387"


@pytest.mark.parametrize("form", ["codemeta", "cff"])
def test_codemeta_and_cff_come_back(form):
    (before,), (after,) = (
        exported(EXAMPLE),
        exported(imported(medford.export(EXAMPLE, form).encode())),
    )
    for key in ("name", "description", "homepage", "biotoolsID", "version", "license", "topic"):
        assert after[key] == before[key]
    author = next(each for each in after["credit"] if each["name"] == "A. Author")
    assert (author["orcidid"], "Developer" in author["typeRole"]) == (
        before["credit"][0]["orcidid"],
        True,
    )
    assert (after["link"][0], after["publication"][0]["doi"]) == (
        before["link"][0],
        "10.5072/example",
    )


def test_a_typed_citation_file():
    text = (
        "cff-version: 1.2.0\ntitle: T\nversion: 1.10\ncommit: abc\nkeywords: [reefs]\n"
        "authors:\n  - family-names: Berg\n    name-particle: van\n    given-names: J\n    "
        "affiliation: Lab\n"
    )
    blocks = data(imported(text.encode()))
    (tool,), (author,) = blocks["Software"], blocks["Contributor"]
    assert (tool["Version"], tool["Keyword"], tool["Commit"]) == (["1.10"], ["reefs"], ["abc"])
    assert (author["value"], author["Association"]) == ("J van Berg", ["Lab"])


def test_ready_for_a_tool(cli):
    answer = cli("ready", EXAMPLE, "--format", "json").json
    assert {each["profile"]: each["ready"] for each in answer["destinations"]} == {
        "bioschemas": True,
        "biotools": True,
        "cff": True,
        "codemeta": True,
        "datacite-software": False,
        "force11": True,
        "openaire-software": True,
    }
    assert (
        len(answer["fair"]),
        all(each["met"] and each["subject"] == "ReefCover" for each in answer["fair"]),
    ) == (15, True)
    write({"t.mfd": LEAST})
    assert [
        each["principle"]
        for each in cli("ready", "t.mfd", "--format", "json").json["fair"]
        if each["met"]
    ] == ["A1.1", "I1"]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ('[{"name": "T"},\n]', "comma"),
        ('// mine\n{"name": "T"}', "comments"),
        ("```\n{}", "backticks"),
    ],
)
def test_json_typed_by_hand_is_told_its_mistake(cli, text, hint):
    write({"t.json": text})
    assert hint in cli("import", "t.json").err


def test_names_and_licences_come_back_from_cff(shared):
    authors = [
        {"given-names": "Gabriel", "family-names": "García Márquez"},
        {"given-names": "Martin Luther", "family-names": "King", "name-suffix": "Jr."},
        {"given-names": "Ana", "family-names": "Silva Costa", "name-suffix": "III"},
    ]
    cited = {"cff-version": "1.2.0", "title": "T", "license": ["MIT", "Apache-2.0"]}
    document = imported(json.dumps(cited | {"authors": authors}).encode())
    back = YAML(typ="safe").load(medford.export(document, "cff"))
    assert (back["authors"], back["license"]) == (authors, cited["license"])
    judge("cff/schema.json").validate(back)


def test_what_cff_has_one_place_for_is_named_when_left_out(cli):
    write({"t.mfd": f"{LEAST}@Software-Credit A\n@Software-Version 1\n@Software-Version 2\n"})
    assert 'one version: @Software-Version "2"' in cli("export", "t.mfd", "--to", "cff").err


def test_codemeta_may_give_lists_for_a_person():
    author = {"givenName": ["Jari", "K."], "familyName": "Oks", "email": ["a@b.org", "c@d.org"]}
    node = {"@context": "https://w3id.org/codemeta/3.0", "name": "T", "author": author}
    (person,) = imported(json.dumps(node).encode()).find("Contributor")
    assert (person.value, person.values("Email")) == ("Jari K. Oks", author["email"])


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["Topic Ecology, Metagenomics"], "one on each line"),
        (
            ["Function Image analysis", "Input Image", "Input-Format FASTQ, fasta"],
            "one on each line",
        ),
        (["OS macOS, linux"], '"macOS" is not among the values of @Software-OS'),
        (["OS macOS, linux"], "did you mean Mac?"),
        (["License MIT, Apache-2.0"], "keep one"),
        (["Credit A", "Credit-Email a@b.org", "Credit-Email c@d.org"], "another @Software-Credit "),
    ],
)
def test_several_values_in_one_place_get_help_that_works(lines, said):
    text = LEAST + "".join(f"@Software-{line}\n" for line in lines)
    (error,) = medford.validate(medford.loads(text), profiles=["biotools"]).errors
    assert said in f"{error.message} {error.help}"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("GPL (>= 3)", "GPL-3.0-or-later"),
        ("GPLv2+", "GPL-2.0-or-later"),
        ("LGPL 2.1 or later", "LGPL-2.1-or-later"),
    ],
)
def test_a_correction_of_a_licence_keeps_or_later(cli, typed, meant):
    write(
        {"a.mfd": f"@Dataset d\n@Dataset-License {typed}\n@Software s\n@Software-License {typed}\n"}
    )
    cli("fix", "a.mfd", "--profile", "biotools")
    assert Path("a.mfd").read_text().count(f"-License {meant}\n") == 2


def test_explain_offers_the_concepts_that_have_one_word_of_a_phrase(cli):
    assert '"Marine biology" and "Ecology"' in cli("explain", "Marine", "ecology").err
    assert "a more general word" in cli("explain", "fisheries").err


def test_explain_keeps_a_long_minor_apart_from_its_meaning(cli):
    assert "-MinimumDepthInMeters The" in cli("explain", "Occurrence").out

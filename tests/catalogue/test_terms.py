import pytest
from pyld import jsonld

import medford
from tests.catalogue.people import DC, STUDY, Lab, id_of, unique
from tests.support import write

DEPTH = "http://example.org/depth"


def test_two_terms_of_one_thing_share_no_label_or_uri(lab):
    terms = f"{lab.space}/terms"
    depth = lab.admin.post(terms, {"label": "Depth", "uri": DEPTH, "type": "string"}, 201)
    other = lab.admin.post(terms, {"label": "Other"})
    assert other["uri"].startswith("urn:medford:")
    for clash in (
        {"label": " depth ", "uri": "http://example.org/x"},
        {"label": "X", "uri": DEPTH},
        {"label": "Title"},
        {"label": "X", "uri": f"{DC}title"},
        {"label": "Owner"},
        {"label": "@type"},
        {"label": "X", "uri": "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"},
    ):
        lab.admin.post(terms, clash, 409)
        lab.admin.patch(f"/api/terms/{other['id']}", clash, 409)
    lab.admin.post(terms, {"label": "Depth", "uri": DEPTH, "scope": "Species"}, 201)
    lab.admin.patch(f"/api/terms/{depth['id']}", {"label": "DEPTH"})
    for wrong in ({"uri": "no uri"}, {"scope": "nothing"}, {"type": "list"}, {"type": "colour"}):
        lab.admin.post(terms, {"label": "Y", **wrong}, 422)
    lab.admin.delete(f"/api/terms/{lab.admin.term(lab.space, 'Title')['id']}", 409)


def test_renaming_hiding_and_deleting(lab):
    datasets, value, uri = [lab.dataset(), lab.dataset()], unique(), f"{DEPTH}/2"
    term = lab.admin.post(f"{lab.space}/terms", {"label": "Depth", "uri": DEPTH})
    path = f"/api/terms/{term['id']}"
    for dataset in datasets:
        lab.admin.submit(dataset, DEPTH, [value, "4"])
    lab.admin.patch(path, {"label": "Water depth", "uri": uri, "offered": False})
    assert [len(lab.viewer.entries(each, "Water depth")) for each in datasets] == [2, 2]
    assert lab.viewer.get(f"{datasets[0]}/history")["history"][-1]["label"] == "Water depth"
    assert (
        len(lab.viewer.found(term=uri, value=value)),
        lab.viewer.found(term=DEPTH, value=value),
    ) == (2, set())
    lab.admin.post(f"{datasets[0]}/entries", {"term": term["id"], "value": "5"}, 409)
    assert "removes 4 entries" in lab.admin.delete(path, 409)["detail"]
    lab.admin.delete(f"{path}?entries=3", 409)
    assert lab.admin.delete(f"{path}?entries=4") == {"removed": 4}
    assert (lab.admin.text(datasets[1]), lab.viewer.found(q=value)) == (STUDY, set())
    assert lab.viewer.get(f"{datasets[0]}/history")["history"][-1]["action"] == "deleted"
    assert (
        lab.admin.get(f"/api/terms/{lab.admin.term(lab.space, 'Contributor')['id']}")["entries"]
        == 4
    )


def test_the_terms_are_a_profile_and_a_context(lab, folder):
    depth = {
        "label": "Depth (m/ft)",
        "uri": DEPTH,
        "type": "number",
        "obligation": "required",
        "max": 1,
    }
    lab.admin.post(f"{lab.space}/terms", depth)
    dataset = lab.dataset()
    (missing,) = lab.viewer.get(dataset)["deposit"]["diagnostics"]
    assert (missing["code"], "@Dataset-DepthMFt" in missing["help"]) == ("missing-field", True)
    write({"space.toml": lab.viewer.get(f"{lab.space}/profile").text})
    report = medford.validate(
        medford.loads("@Dataset A\n@Dataset-DepthMFt deep"), profiles=["space.toml"]
    )
    assert [each.code for each in report.diagnostics] == ["invalid-value"]
    lab.admin.submit(dataset, DEPTH, 3)
    lab.admin.submit(dataset, DEPTH, 4, expect=409)
    node = {"Depth (m_ft)": 3, "Contributor": {"Role": "Author"}}
    assert jsonld.expand(lab.viewer.get(f"{lab.space}/context") | node) == [
        {
            DEPTH: [{"@value": 3}],
            f"{DC}contributor": [{"http://schema.org/roleName": [{"@value": "Author"}]}],
        }
    ]


TURTLE = """@prefix : <http://example.org/v/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:dived a owl:DatatypeProperty; rdfs:label "Dive day";
    rdfs:range <http://www.w3.org/2001/XMLSchema#date> .
:zones a skos:ConceptScheme; skos:prefLabel "Reef zone" .
:crest a skos:Concept; skos:prefLabel "Crest" . :flat a skos:Concept; skos:prefLabel "Flat" ."""
DCTAP = "propertyID,propertyLabel,mandatory,valueDataType\ndct:valid,Valid until,true,xsd:date\n"


def test_terms_are_taken_from_a_profile_a_space_or_a_vocabulary(lab):
    take = f"{lab.space}/terms/import"
    offered = lab.admin.post(take, {"profile": "biotools", "dry_run": True})["terms"]
    keys = [each["key"] for each in offered if each["label"] in ("Maturity", "Topic")]
    assert (
        len(lab.admin.post(take, {"profile": "biotools", "only": keys})["terms"])
        == 2
        < len(offered)
    )
    assert "Mature" in lab.admin.term(lab.space, "Maturity", "software")["choices"]
    topics = lab.admin.get(
        f"/api/terms/{lab.admin.term(lab.space, 'Topic', 'software')['id']}/options", q="marine b"
    )
    assert topics["options"][0]["value"] == "Marine biology (topic_3387)"

    lab.admin.post(take, {"vocabulary": TURTLE})
    lab.admin.post(take, {"vocabulary": DCTAP})
    valid, zone = (lab.admin.term(lab.space, label) for label in ("Valid until", "Reef zone"))
    assert (valid["uri"], valid["obligation"], lab.admin.term(lab.space, "Dive day")["type"]) == (
        f"{DC}valid",
        "required",
        "date",
    )
    assert lab.viewer.get(f"/api/terms/{zone['id']}/options", q="fl")["options"] == [
        {"value": "Flat", "label": ""}
    ]
    other = lab.admin.new_space()
    assert len(lab.admin.post(f"{other}/terms/import", {"space": id_of(lab.space)})["terms"]) == 5
    lab.outsider.post(f"{lab.outsider.new_space()}/terms/import", {"space": id_of(lab.space)}, 404)
    lab.admin.post(take, {"profile": "/etc/passwd"}, 422)


def test_every_built_in_profile_can_be_taken_and_still_loads(running, folder):
    from medford.vocabulary.loading import built_in_names

    lab = Lab(running("sqlite"))
    for name in built_in_names():
        lab.admin.post(f"{lab.space}/terms/import", {"profile": name})
    write({"space.toml": lab.admin.get(f"{lab.space}/profile").text})
    codes = {
        each.code
        for each in medford.validate(medford.loads(STUDY), profiles=["space.toml"]).diagnostics
    }
    assert "bad-profile" not in codes
    assert jsonld.expand(lab.admin.get(f"{lab.space}/context") | {"Title": "T"})


def test_a_followed_space_rules_its_terms(lab):
    follower = lab.admin.new_space("Follower")
    own = lab.admin.post(f"{follower}/terms", {"label": "Water depth"})
    term = lab.admin.post(f"{lab.space}/terms", {"label": "Depth", "uri": DEPTH})
    lab.admin.patch(follower, {"follows": id_of(lab.space)})
    dataset = lab.admin.new_dataset(follower)
    (entry,) = lab.admin.submit(dataset, DEPTH, "3")["entries"]
    lab.admin.patch(f"/api/terms/{entry['term']}", {"label": "Mine"}, 409)
    lab.admin.patch(f"/api/terms/{term['id']}", {"label": "Water depth"})
    assert lab.admin.entries(dataset, "Water depth")[0]["value"] == "3"
    assert lab.admin.get(f"/api/terms/{own['id']}")["label"] == "Water depth 2"
    lab.admin.patch(lab.space, {"follows": id_of(follower)}, 409)
    lab.admin.delete(f"/api/terms/{term['id']}")
    assert (
        len(lab.admin.entries(dataset, "Water depth")),
        lab.admin.term(follower, "Water depth")["followed"],
    ) == (1, False)


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_new_space_starts_from_the_instances_defaults(running, kind):
    lab, label = Lab(running(kind)), unique("Default")
    lab.admin.post("/api/spaces/default/terms", {"label": label}, 403)
    term = lab.stack.root.post("/api/spaces/default/terms", {"label": label})
    try:
        assert lab.admin.term(lab.admin.new_space(), label)["uri"] == term["uri"]
    finally:
        lab.stack.root.delete(f"/api/terms/{term['id']}")
    lab.stack.root.post("/api/spaces/default/datasets", content=STUDY, expect=409)

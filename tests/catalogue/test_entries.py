import socket
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import medford
from tests.catalogue.people import DC, STUDY, Lab, id_of, unique

AUDIENCE = "http://example.org/audience"


def test_content_ld_is_stored_under_the_spaces_label(lab):
    lab.admin.post(f"{lab.space}/terms", {"label": "Audience", "uri": AUDIENCE, "type": "string"})
    dataset = lab.dataset()
    context = {
        "who": AUDIENCE,
        "ex": "http://example.org/",
        "link": {"@id": f"{DC}source", "@type": "@id"},
    }
    given = {
        "who": ["divers", "students"],
        "ex:depth": 12.5,
        "link": "https://example.org/a",
        "ex:rig": {"ex:size": 3},
    }
    added = lab.editor.post(f"{dataset}/metadata", {"content_ld": {"@context": context, **given}})[
        "entries"
    ]
    assert [(each["label"], each["value"]) for each in added] == [
        ("Audience", "divers"),
        ("Audience", "students"),
        ("depth", 12.5),
        ("Derived from", "https://example.org/a"),
        ("rig", {"http://example.org/size": 3}),
    ]
    assert (added[0]["uri"], lab.admin.term(lab.space, "depth")["offered"]) == (AUDIENCE, False)
    assert (
        "@Dataset Reef counts\n@Dataset-Audience divers\n"
        "@Dataset-Audience students\n@Dataset-Depth 12.5\n"
    ) in lab.admin.text(dataset)
    own = {"@context": f"{lab.stack.url}{lab.space}/context", "Audience": "anglers"}
    assert (
        lab.editor.post(f"{dataset}/metadata", {"content_ld": own})["entries"][0]["uri"] == AUDIENCE
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"who": "divers"}, '"who"'),
        ({"@context": {"a": AUDIENCE}, "a": "x", "b": "y"}, '"b"'),
        ({"@context": {"a": AUDIENCE}, "a": {"inner": 1}}, '"inner"'),
        ({"@context": {"a": None}, "a": "x"}, '"a"'),
        ({"@context": {"a": "urn:medford:internal:owner"}, "a": "x"}, "cannot stand for"),
        ({"@context": 7, "a": "x"}, "not valid JSON-LD"),
        ({"@context": {"a": AUDIENCE}, "a": " "}, "empty"),
        ({}, "no value"),
    ],
)
def test_content_ld_needs_a_uri_for_every_key_or_nothing_is_stored(lab, content, words):
    dataset = lab.dataset()
    assert words in lab.admin.post(f"{dataset}/metadata", {"content_ld": content}, 422)["detail"]
    assert lab.admin.get(f"{dataset}/metadata")["count"] == 3


def test_no_context_is_fetched(lab):
    dataset = lab.dataset()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/context"
        for context in (url, [url], {"@import": url}, {"a": {"@id": AUDIENCE, "@context": url}}):
            refusal = lab.admin.post(
                f"{dataset}/metadata", {"content_ld": {"@context": context, "a": "x"}}, 422
            )
            assert "is not fetched" in refusal["detail"]
        lab.admin.post(
            f"{lab.space}/terms/import", {"vocabulary": f'{{"@context": "{url}", "a": 1}}'}, 422
        )
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_an_edit_gives_a_new_id_and_the_history_says_what_it_acted_on(lab):
    dataset = lab.dataset()

    def count():
        return lab.viewer.get(f"{dataset}/metadata")["count"]

    (first,) = lab.admin.submit(dataset, AUDIENCE, "divers")["entries"]
    second = lab.editor.put(f"/api/entries/{first['id']}", {"value": "students"}, 200)
    assert (second["id"] != first["id"], count()) == (True, 4)
    refusal = lab.admin.put(f"/api/entries/{first['id']}", {"value": "late"}, 409)
    assert f'"students" by {lab.editor.name}' in refusal["detail"]
    lab.admin.delete(f"/api/entries/{first['id']}", 409)
    lab.outsider.delete(f"/api/entries/{first['id']}", 404)
    lab.admin.delete(f"/api/entries/{second['id']}")
    lab.admin.delete(f"/api/entries/{second['id']}", 409)
    assert count() == 3
    history = lab.viewer.get(f"{dataset}/history", term=first["term"])["history"]
    assert [
        (each["action"], each["user"], each["value"], each["acted_on"]) for each in history
    ] == [
        ("added", lab.admin.name, "divers", None),
        ("edited", lab.editor.name, "students", first["id"]),
        ("deleted", lab.admin.name, "students", second["id"]),
    ]


def test_extracted_metadata_stays_apart_and_counts_once(lab):
    dataset = lab.dataset()
    answer = lab.editor.post(f"{dataset}/metadata", {"content": {"faces": 2, "size": {"w": 3}}})
    held = lab.admin.get(f"{dataset}/metadata")
    assert (answer["entries"], held["count"], len(held["entries"])) == ([], 4, 3)
    assert lab.admin.text(dataset) == STUDY
    lab.editor.delete(f"/api/extractions/{held['extracted'][0]['id']}")
    assert lab.admin.get(f"{dataset}/metadata")["count"] == 3


def at_once(calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return Counter(response.status_code for response in pool.map(lambda call: call(), calls))


def test_of_twenty_simultaneous_edits_exactly_one_wins(lab):
    dataset = lab.dataset()
    path = f"/api/entries/{lab.admin.entries(dataset, 'Title')[0]['id']}"
    calls = [
        lambda n=n: lab.admin.send("PUT", path, json={"value": f"Title {n}"}) for n in range(20)
    ]
    assert at_once(calls) == {200: 1, 409: 19}
    (title,) = lab.admin.entries(dataset, "Title")
    edits = [
        each
        for each in lab.admin.get(f"{dataset}/history")["history"]
        if each["action"] == "edited"
    ]
    assert (
        [each["value"] for each in edits] == [title["value"]] == [lab.admin.get(dataset)["title"]]
    )


def test_simultaneous_submissions_make_one_term_and_lose_no_entry(lab):
    datasets = [lab.dataset(), lab.dataset()]
    bodies = [{"content_ld": {"@context": {f"k{n}": AUDIENCE}, f"k{n}": n}} for n in range(20)]
    start = lab.admin.get("/api/events")["last"]
    calls = [
        lambda n=n: lab.admin.send("POST", f"{datasets[n % 2]}/metadata", json=bodies[n])
        for n in range(20)
    ]
    assert at_once(calls) == {201: 20}
    assert (
        sum(each["uri"] == AUDIENCE for each in lab.admin.get(f"{lab.space}/terms")["terms"]) == 1
    )
    assert sorted(
        each["value"] for each in lab.admin.get("/api/events", after=start)["events"]
    ) == list(range(20))


def test_entries_go_into_their_block_and_leave_with_it(lab):
    dataset = lab.dataset(
        f"{STUDY}\n@Dig A  # north\n@Dig-Start 1\n@Dig-Start-Note dry\n"
        f"@Dig-Start 2\n@Dig-Lead @Contributor{{A. Author}}\n"
    )
    person = lab.admin.entries(dataset, "Contributor")[0]

    def add(label, value, scope="", expect=201, **more):
        term = lab.admin.term(lab.space, label, scope)["id"]
        return lab.editor.post(f"{dataset}/entries", {"term": term, "value": value, **more}, expect)

    add("Email", "a@example.org", "contributor", 422)
    add("Email", "a@example.org", "contributor", parent=person["id"])
    data = add("Data", "Reads # raw", secondary="Ref")["entries"][0]
    add("URI", "https://example.org", "data", parent=data["id"])
    add("Title", "A second", expect=409)
    add("Dig", "hidden", expect=409)
    lab.admin.put(f"/api/entries/{person['id']}", {"value": "B. Author"})
    lab.admin.put(f"/api/entries/{lab.admin.entries(dataset, 'Dig')[0]['id']}", {"value": "B"})
    assert lab.admin.delete(f"/api/entries/{lab.admin.entries(dataset, 'Start')[0]['id']}") == {
        "removed": 2
    }
    assert lab.admin.text(dataset) == (
        "@Dataset Reef counts\n\n"
        "@Contributor B. Author\n@Contributor-Role Author\n@Contributor-Email a@example.org\n\n"
        "@Dig B  # north\n@Dig-Start 2\n@Dig-Lead @Contributor{B. Author}\n\n"
        "@Data_Ref Reads \\# raw\n@Data_Ref-URI https://example.org\n"
    )
    assert lab.admin.delete(f"/api/entries/{data['id']}") == {"removed": 2}


def test_a_value_stays_one_value_in_the_text(lab):
    dataset = lab.dataset("@Keyword first")
    values = ["a\n@Keyword injected", "#include x.mfd", "`@macro", "[..]", "$$x", "@Keyword first"]
    lab.admin.submit(dataset, AUDIENCE, values)
    lab.admin.submit(dataset, "http://example.org/path", "/etc", "Path")
    document = medford.loads(lab.admin.text(dataset))
    assert medford.validate(document, check_files=True).diagnostics == ()
    assert document.find("Dataset")[0].values("Key") == [" ".join(each.split()) for each in values]


@pytest.mark.parametrize(
    ("definition", "fitting", "text", "href", "unfit"),
    [
        ({"type": "number"}, "1.5", "1.5", None, "deep"),
        ({"type": "date"}, "2024-05-14T09:30Z", "2024-05-14T09:30Z", None, "06/12/20"),
        ({"type": "list", "choices": ["Wet", "Dry"]}, "Dry", "Dry", None, "Damp"),
        (
            {"type": "dynamic-list", "source": "edam-topic"},
            "topic_3387",
            "Marine biology",
            "http://edamontology.org/topic_3387",
            "FASTA",
        ),
        (
            {"type": "dynamic-list", "source": "license"},
            "MIT",
            "MIT",
            "https://spdx.org/licenses/MIT",
            "mine",
        ),
        ({"type": "variable"}, "depth (m)", "depth (m)", None, 7),
        ({"type": "location"}, "POINT(-149.8 -17.5)", "17.5° S, 149.8° W", None, "POINT(0 100)"),
        (
            {"type": "person"},
            "0000-0002-1825-0097",
            "0000-0002-1825-0097",
            "https://orcid.org/0000-0002-1825-0097",
            {"a": 1},
        ),
        (
            {"type": "link"},
            "doi:10.5072/a",
            "doi:10.5072/a",
            "https://doi.org/10.5072/a",
            "javascript:alert(1)",
        ),
        ({"type": "json"}, [1], "[\n  1\n]", None, "words"),
    ],
)
def test_a_value_that_does_not_fit_its_type_is_shown_raw(
    running, definition, fitting, text, href, unfit
):
    lab = Lab(running("sqlite"))
    term, dataset = (
        lab.admin.post(f"{lab.space}/terms", {"label": "T", **definition}),
        lab.dataset(),
    )
    good, bad = (
        lab.admin.post(f"{dataset}/entries", {"term": term["id"], "value": value})["entries"][0]
        for value in (fitting, unfit)
    )
    assert (good["shown"]["text"], good["shown"]["raw"]) == (text, False)
    assert (good["shown"]["href"] or "").startswith(href) if href else good["shown"]["href"] is None
    assert (bad["value"], bad["shown"]["raw"], bad["shown"]["href"]) == (unfit, True, None)


def test_a_link_shows_the_name_of_an_item_to_those_who_may_see_it(lab):
    name = unique("Secret")
    other, dataset = lab.admin.new_dataset(lab.admin.new_space(), f"@Dataset {name}"), lab.dataset()
    lab.admin.submit(dataset, f"{DC}references", f"urn:medford:item:{id_of(other)}")
    assert lab.admin.entries(dataset, "References")[0]["shown"]["text"] == name
    assert name not in str(lab.viewer.get(dataset))
    options = f"/api/terms/{lab.admin.term(lab.space, 'References')['id']}/options"
    assert [len(each.get(options, q=name)["options"]) for each in (lab.admin, lab.viewer)] == [1, 0]


def test_the_feed_gives_each_change_once_and_only_to_members(lab):
    start = lab.viewer.get("/api/events")["last"]
    dataset = lab.dataset()
    Lab(lab.stack).dataset()
    file, seen, after = lab.admin.upload(dataset, "a.bin", b"\0"), [], start
    while events := (page := lab.viewer.get("/api/events", after=after, limit=2))["events"]:
        seen, after = seen + events, page["last"]
    assert [each["subject"] for each in seen] == ["dataset", "entry", "entry", "entry", "file"]
    assert (seen[-1]["item"], seen[-1]["dataset"]) == (id_of(file), id_of(dataset))
    assert lab.outsider.get("/api/events")["events"] == []

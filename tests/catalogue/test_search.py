import pytest

from tests.catalogue.people import DC, Lab, id_of, unique

VALUES = [
    "9",
    "10.0",
    "-3e0",
    "2023-12-31T23:30-02:00",
    "2024-05-14",
    "2025",
    "Récif 50%_x",
    "apple",
]


@pytest.mark.parametrize(
    ("operator", "value", "expected"),
    [
        ("equals", "10", ["10.0"]),
        ("equals", "RÉCIF  50%_x", ["Récif 50%_x"]),
        ("equals", "2024-05", ["2024-05-14"]),
        ("equals", "2024", ["2023-12-31T23:30-02:00", "2024-05-14"]),
        ("not equals", "9", VALUES[1:]),
        ("contains", "%_", ["Récif 50%_x"]),
        ("greater", "9", ["10.0", "2025"]),
        ("less", "9.5", ["9", "-3e0"]),
        ("greater", "2024-01-01", ["2024-05-14", "2025"]),
        ("less", "2024-05-14", ["2023-12-31T23:30-02:00"]),
        ("greater", "b", ["Récif 50%_x"]),
    ],
)
def test_numbers_and_dates_compare_as_such(lab, operator, value, expected):
    uri, by_id = unique("http://example.org/"), {}
    for each in VALUES:
        dataset = lab.dataset("@Dataset A")
        lab.admin.submit(dataset, uri, each)
        by_id[id_of(dataset)] = each
    assert {by_id[each] for each in lab.admin.found(term=uri, op=operator, value=value)} == set(
        expected
    )


def test_a_search_goes_by_uri_across_the_spaces_that_one_may_see(lab):
    uri, other = unique("http://example.org/"), Lab(lab.stack)
    other.admin.post(f"{other.space}/members", {"name": lab.viewer.name, "role": "viewer"})
    ours, theirs = lab.dataset(), other.dataset()
    file = other.admin.upload(theirs, "a.txt", b"a")
    (entry,) = lab.admin.submit(ours, uri, "divers", "Audience")["entries"]
    other.admin.submit(file, uri, ["divers", "anglers"], "Publikum")
    results = lab.viewer.get("/api/search", term=uri, op="equals", value="divers")["results"]
    assert {(each["id"], each["kind"], each["title"]) for each in results} == {
        (id_of(ours), "dataset", "Reef counts"),
        (id_of(file), "file", "a.txt"),
    }
    assert lab.viewer.found(
        term=[uri, uri], op=["equals", "contains"], value=["divers", "angl"]
    ) == {id_of(file)}
    assert lab.viewer.found(term=uri, op="not_equals", value="anglers") == {id_of(ours)}
    assert lab.admin.found(term=uri, value="divers") == {id_of(ours)}
    assert (
        lab.outsider.found(term=uri, value="divers")
        == lab.stranger.found(term=uri, value="divers")
        == set()
    )
    lab.admin.put(f"/api/entries/{entry['id']}", {"value": "students"})
    assert (
        lab.admin.found(term=uri, value="divers"),
        lab.admin.found(term=uri, value="students"),
    ) == (set(), {id_of(ours)})
    lab.admin.get("/api/search", 422, term=uri)
    lab.admin.get("/api/search", 422, term=uri, op="near", value="x")


def test_words_facets_and_pages(lab):
    word = unique("w")
    for n in range(23):
        lab.dataset(
            f"@Dataset Récif {word} 珊瑚 1e5a\n"
            f"@Keyword {'odd' if n % 2 else 'Even'}\n@Species Porites"
        )
    first, second = (
        lab.viewer.get("/api/search", q=f"RECIF {word[:-1]} por 珊瑚 1e5a", page=n) for n in (1, 2)
    )
    assert (
        first["total"],
        first["pages"],
        len({r["id"] for r in first["results"] + second["results"]}),
    ) == (23, 2, 23)
    assert first["facets"]["keyword"] == [
        {"value": "Even", "count": 12},
        {"value": "odd", "count": 11},
    ]
    assert lab.viewer.get("/api/search", q=word, keyword="even", species="Porites")["total"] == 12
    assert lab.viewer.get("/api/search", space=id_of(lab.space))["total"] == 23
    assert lab.viewer.found(q=f"{word} absent") == lab.viewer.found(q="\"*' & !") == set()


def test_a_common_value_among_many(lab):
    """Past 1,000 matches a condition no longer leads the search."""
    word = unique()
    dataset = lab.dataset(f"@Keyword {word}\n" * 1100 + "@Species rare")
    assert (
        lab.admin.found(term=f"{DC}subject", value=word)
        == lab.admin.found(q=f"{word} rare")
        == {id_of(dataset)}
    )
    assert lab.outsider.found(q=word) == set()
    assert [len(lab.admin.get(dataset, page=n)["metadata"]["entries"]) for n in (1, 6)] == [
        200,
        101,
    ]


def test_extracted_keys_are_apart_from_terms(lab):
    dataset, key = lab.dataset(), unique("key")
    lab.admin.post(f"{dataset}/metadata", {"content": {key: {"width": [640, 20]}}})
    assert lab.viewer.found(source="extracted", term=f"{key}.width", op="greater", value="100") == {
        id_of(dataset)
    }
    assert lab.viewer.found(term=f"{key}.width", value="640") == set()
    assert [
        len(each.get("/api/search/extracted", q=key)["options"])
        for each in (lab.viewer, lab.outsider)
    ] == [1, 0]

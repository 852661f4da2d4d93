"""Whatever is stored can be shown, exported, published and read again."""

from hypothesis import given, settings
from hypothesis import strategies as st

import medford
from tests.catalogue.people import Lab, page_of

PIECES = [
    "@",
    "#",
    " ",
    "\n",
    "`",
    "$$",
    "\\",
    "[..]",
    "{",
    "}",
    "<",
    "\x07",
    "\x85",
    "\u200b",
    "é",
]
PIECES += ["a", "None", "a@example.org", "2024-02-30", "0001-01-01T00:00+23:00", "9999-12", "1e999"]
PIECES += ["@Keyword", "http://", "../", "10.1000/", "POINT(", "urn:medford:item:", "Author"]
TEXTS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join)
VALUES = TEXTS | st.integers() | st.booleans() | st.dictionaries(TEXTS, TEXTS, max_size=2)


def test_no_value_under_any_term_breaks_a_page_an_export_or_the_text(running):
    lab = Lab(running("sqlite"))
    terms = [each for each in lab.admin.get(f"{lab.space}/terms")["terms"] if each["offered"]]

    @settings(max_examples=25)
    @given(st.data())
    def check(data):
        dataset = lab.dataset()
        item = data.draw(st.sampled_from([dataset, lab.admin.upload(dataset, "a", b"a")]))
        term = data.draw(st.sampled_from([each for each in terms if not each["scope"]]))
        minors = [each for each in terms if each["scope"] == term["opens"]]
        parent = None
        for each in [term, *data.draw(st.permutations(minors))[:3]]:
            body = {"term": each["id"], "value": data.draw(VALUES), "parent": parent}
            response = lab.admin.send("POST", f"{item}/entries", json=body)
            assert response.status_code in (201, 409, 422)
            parent = parent or response.json().get("entries", [{}])[0].get("id")
        text, before = lab.admin.text(dataset), lab.admin.entries(item)
        assert medford.dumps(medford.loads(text.encode()))
        lab.admin.put(f"{dataset}/text", {"text": text}, params={"permissible": True})
        assert [each["id"] for each in lab.admin.entries(item)] == [each["id"] for each in before]
        published = lab.admin.send("POST", f"{dataset}/publish")
        assert published.status_code in (201, 422)
        form = data.draw(st.sampled_from(["bag", "eml", "rdfxml", "datacite", "xlsx", "rocrate"]))
        paths = [page_of(item), f"{page_of(dataset)}/history", f"{page_of(dataset)}/publish"]
        paths += [f"{dataset}/export?permissible=1&format={form}", published.json().get("url", "/")]
        assert all(lab.admin.send("GET", path).status_code in (200, 422) for path in paths)

    check()

import json

import pytest

import medford
from medford.vocabulary.loading import built_in_profile
from tests.support import copy_of_study, follow_ready, places, write

BCODMO = """@Project p
@Expedition e
@Expedition-MooringID M1
@Contributor A. Author
@Contributor-Role Scientist
@Contributor-Email a@example.org
@Contributor-Association Lab
"""
DRYAD = """@Dataset d
@Dataset-License CC0-1.0
@Dataset-Issued 2024
@Dataset-Modified 2024
@Contributor A
@Contributor-Role First Author
@Keyword k
@Journal j
@Journal-Publisher p
@Paper_Primary t
@Paper_Primary-DOI 10.5072/a
@Paper_Primary-Issued 2024
@Paper_Primary-Rights r
@Paper_Primary-Abstract a
@Data_Primary d
@Data_Primary-Path a.csv
"""
# For each mandatory term: the lines that supply it, and what is asked for without them.
DATA, PAPER = ("@Data_Primary",), ("@Paper_Primary",)
REMOVALS = {
    "bcodmo": {
        "Form.project": (("@Project",), "@Project"),
        "Form.people": (("@Contributor",), "@Contributor"),
        "Form.deployment": (("@Expedition",), "@Expedition"),
        "identified": (("@Expedition-MooringID",), "-MooringID"),
        "Contributor-Email": (("@Contributor-Email",), "@Contributor-Email"),
        "Contributor-Association": (("@Contributor-Association",), "@Contributor-Association"),
    },
    "dryad-1": {
        **dict.fromkeys(
            ("DataObject", "DataObject.title", "DataObject.type", "Publication.hasPart"),
            (DATA, "data object"),
        ),
        **dict.fromkeys(
            ("Publication", "Publication.title", "Publication.type", "DataObject.isPartOf"),
            (PAPER, "publication"),
        ),
        "DataObject.identifier": (("@Data_Primary-Path",), "identifier"),
        "DataObject.extent": (("@Data_Primary-Path",), "extent"),
        "DataObject.format": (("@Data_Primary-Path",), "file format"),
        "DataObject.creator": (("@Contributor-Role",), "data object's author"),
        "DataObject.rights": (("@Dataset-License",), "@Dataset-License"),
        "DataObject.issued": (("@Dataset-Issued",), "@Dataset-Issued"),
        "DataObject.modified": (("@Dataset-Modified",), "@Dataset-Modified"),
        "Publication.identifier": (("@Paper_Primary-DOI",), "-DOI"),
        "Publication.creator": (("@Contributor",), "publication's author"),
        "Publication.issued": (("@Paper_Primary-Issued",), "publication's date of issue"),
        "Publication.rights": (("@Paper_Primary-Rights",), "-Rights"),
        "Publication.abstract": (("@Paper_Primary-Abstract",), "-Abstract"),
        "Publication.subject": (("@Keyword",), "@Keyword"),
        "Publication.publisher": (("@Journal-Publisher",), "@Journal-Publisher"),
        "Publication.isPartOf": (("@Journal",), "is part of"),
    },
}
REMOVALS["dryad-2"] = {
    key: case for key, case in REMOVALS["dryad-1"].items() if key != "DataObject.isPartOf"
}
COMPLETE = {"bcodmo": BCODMO, "dryad-1": DRYAD, "dryad-2": DRYAD}
CASES = [(profile, term) for profile, removals in REMOVALS.items() for term in removals]


def without(profile, term):
    lines = COMPLETE[profile].splitlines(keepends=True)
    return "".join(line for line in lines if not line.startswith(REMOVALS[profile][term][0]))


def report(text, profile):
    return medford.validate(medford.loads(text), profiles=[profile])


@pytest.mark.parametrize("name", REMOVALS)
def test_every_mandatory_term_has_its_case(name):
    profile = built_in_profile(name)
    terms = {f"{head.tag}.{term.tag}": term for head, own in profile.entities for term in own}
    terms |= {
        term.tag: term
        for term in (*profile.terms.values(), *(head for head, _ in profile.entities))
    }
    mandatory = {
        key for key, term in terms.items() if term.obligation == "mandatory" or term.needed_if
    }
    assert mandatory == REMOVALS[name].keys() - {"identified"}
    assert report(COMPLETE[name], name).valid


@pytest.mark.parametrize(("profile", "term"), CASES)
def test_a_mandatory_term_fails_when_it_is_removed(profile, term):
    errors = report(without(profile, term), profile).errors
    assert {each.code for each in errors} == {"missing-field"}
    assert any(REMOVALS[profile][term][1] in each.message for each in errors), errors


def test_dryad_has_every_term_of_its_appendices():
    def sizes(name):
        return [len(entity.terms) for entity in built_in_profile(name).entities]

    # Level Two has 16 terms, of which Is Part Of replaces Level One's.
    assert (sizes("dryad-1"), sizes("dryad-2")) == ([22, 14], [22 + 15, 14])
    for entity in built_in_profile("dryad-2").entities:
        assert all(term.label and term.definition for term in entity.terms)
        assert len({term.uri for term in entity.terms} - {""}) == len(entity.terms)


def test_level_one_has_one_publication_and_level_two_many():
    second = "".join(
        line + "\n"
        for line in DRYAD.replace("y t", "y u").splitlines()
        if line.startswith("@Paper")
    )
    text = DRYAD + "@Data_Primary-Paper t\n@Data_Primary-Paper @Paper{u}\n" + second
    text += "@Journal k\n@Journal-Publisher q\n"
    assert [each.code for each in report(text, "dryad-1").errors] == ["too-many"]
    assert report(text, "dryad-2").valid
    assert not report(DRYAD + "@Data_Primary-Paper v", "dryad-2").valid


def test_what_many_data_objects_share_is_asked_for_once():
    text = (
        without("dryad-1", "DataObject.rights")
        + "@Data_Copy e\n@Data_Copy-Path b\n@Data_Ref elsewhere"
    )
    assert len(report(text, "dryad-1").errors) == 1


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (
            "@Contributor Solo\n@Contributor Cher\n@Contributor-Role Student\n"
            "@Contributor-Email c@example.org\n@Contributor-Association L",
            ["9 doubtful-value"],
        ),
        (
            "@Funding NSF\n@Funding-ID OCE 1435056\n@Funding NSFC\n@Funding-ID 1\n@Funding "
            "NSF\n@Funding-ID OCE-1435056",
            ["9 doubtful-value"],
        ),
        ("@Dataset d\n@Dataset-Start 2024-05\n@Dataset-End 2023", ["10 invalid-value"]),
    ],
)
def test_bcodmo_values(more, expected):
    assert [
        each for each in places(report(BCODMO + more, "bcodmo")) if "missing" not in each
    ] == expected


def test_mode_bcodmo_is_the_profile(cli):
    write({"s.mfd": without("bcodmo", "Form.project")})
    assert "@Project" in cli("-m", "bcodmo", "validate", "s.mfd").out
    assert cli("validate", "s.mfd").status == 0


def test_a_real_study_gets_ready_by_following_our_messages(shared, folder):
    path = copy_of_study("libro_kaluziak_2013")
    assert follow_ready(path, "bcodmo")["ready"]
    assert follow_ready(
        path, "dryad-1", answers=["pone-0081821-t001.csv", "pone-0081821-t002.csv"]
    )["ready"]


@pytest.mark.parametrize("profile", REMOVALS)
def test_even_a_bare_file_is_led_to_ready(folder, profile):
    write({"s.mfd": "@Version 1.0\n", "a.csv": ""})
    answers = [follow_ready("s.mfd", profile, answers=["a.csv"]) for _ in range(2)]
    assert answers[-1]["ready"], answers[-1]["diagnostics"]


def test_ready_shows_every_destination_and_lines_that_can_be_pasted(cli):
    write({"s.mfd": DRYAD, "a.csv": ""})
    outcome = cli("ready", "s.mfd")
    assert (outcome.status, cli("ready", "s.mfd", "--profile", "bcodmo").status) == (0, 1)
    verdicts = [line.split()[:2] for line in outcome.out.splitlines()]
    assert ["bcodmo", "not"] in verdicts and ["dryad-1", "ready"] in verdicts
    pasted = outcome.out.partition("# a new block\n")[2].partition("\n\n")[0]
    assert "@Project [..]" in pasted
    assert {each.code for each in medford.validate(medford.loads(pasted)).diagnostics} == {
        "placeholder"
    }


def test_a_missing_file_or_any_error_keeps_a_study_from_being_ready(cli):
    for files in ({"s.mfd": DRYAD}, {"s.mfd": DRYAD + "@Time x", "a.csv": ""}):
        write(files)
        assert cli("ready", "s.mfd", "--profile", "dryad-1").status == 1


def test_the_fair_checklist_gives_its_evidence(cli):
    write({"s.mfd": DRYAD + "@Data_Ref far"})
    items = {
        each["item"]: (each["met"], each["evidence"])
        for each in cli("ready", "s.mfd", "--format", "json").json["fair"]
    }
    assert items["It has a licence"] == (True, "@Dataset-License CC0-1.0 (line 2)")
    assert items["The data can be retrieved"] == (
        False,
        "no -Path or -URI for @Data_Ref far (line 17)",
    )


def test_ready_answers_for_a_file_that_has_none_of_what_a_destination_describes(cli):
    write({"s.mfd": "@Keyword coral"})
    outcome = cli("ready", "s.mfd", "--profile", "dryad-1")
    assert (outcome.status, "@Paper_Primary [..]" in outcome.out) == (1, True)


def bcodmo_lines(text):
    """The lines that are required or recommended for BCO-DMO, each with the line it goes below."""
    (answer,) = medford.ready(medford.loads(text), profiles=["bcodmo"]).as_dict()["destinations"]
    pastes = answer["missing"] + answer["recommended"]
    return [(paste["below_line"], line) for paste in pastes for line in paste["lines"]]


@pytest.mark.parametrize("role", ["", "@Contributor-Role Author\n"])
def test_a_line_is_asked_for_once_although_a_recommended_role_needs_it_too(role):
    lines = bcodmo_lines(f"@Contributor Ada Quill\n{role}")
    assert lines.count((1, "@Contributor-Association [..]")) == 1
    assert lines.count((1, "@Contributor-Email [..]")) == 1


@pytest.mark.parametrize(
    ("kind", "is_asked"), [("text", False), ("Date", False), ("time", False), ("number", True)]
)
def test_a_unit_is_recommended_only_for_numbers(kind, is_asked):
    lines = bcodmo_lines(f"@Parameter a\n@Parameter-Type {kind}\n@Parameter b\n")
    assert ((1, "@Parameter-Units [..]") in lines) == is_asked
    assert (3, "@Parameter-Units [..]") in lines


def test_shore_work_is_ready_for_bcodmo_once_it_says_what_the_message_offers(cli):
    text = BCODMO.replace("@Expedition e\n@Expedition-MooringID M1\n", "") + "@Dataset d\n"
    line = "@Dataset-Comments No cruise or deployment: we sampled from the shore."
    write({"a.mfd": text + "@Dataset-Comments The cruise was windy.\n", "b.mfd": text + line})
    for command in ("ready", "validate"):
        outcome = cli(command, "a.mfd", "--profile", "bcodmo")
        assert outcome.status == 1 and line in outcome.out
    assert cli("ready", "b.mfd", "--profile", "bcodmo").status == 0
    form = cli("export", "b.mfd", "--to", "bcodmo").out
    assert "Does not apply." in form.partition("Cruise or Deployment")[2][:100]


def test_ready_shows_a_recommendation_for_many_blocks_once(cli):
    names = ["Year", *(f"c{number}" for number in range(9))]
    write({"a.mfd": BCODMO + "".join(f"@Parameter {name}\n" for name in names)})
    said = cli("ready", "a.mfd", "--profile", "bcodmo").out
    assert said.count("@Parameter-Missing") == 1 and "F is findable" in said
    assert "in 9 @Parameter blocks, where it applies: c0 (line 9)" in said
    report = json.loads(cli("ready", "a.mfd", "--profile", "bcodmo", "--format", "json").out)
    lines = [line for each in report["destinations"][0]["recommended"] for line in each["lines"]]
    assert (lines.count("@Parameter-Missing [..]"), lines.count("@Parameter-Units [..]")) == (10, 9)

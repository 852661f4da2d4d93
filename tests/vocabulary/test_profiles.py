from pathlib import Path

import pytest

import medford
from medford.vocabulary.building import BUILT_IN_FOLDER
from medford.vocabulary.loading import built_in_names, load_profile
from tests.support import as_installed, data, places, run_process, write

# A profile, a text that it accepts, a text that it does not, and what it says of that one.
RULES = [
    ('[terms.A-B]\ntype = "integer"', "@A a\n@A-B -3", "@A a\n@A-B 3.5", ["2 invalid-value"]),
    ('[terms.A]\ntype = "uri"', "@A https://a.org", "@A a.org", ["1 invalid-value"]),
    ('[terms.A]\ntype = "number"', "@A 1e3\n@A-Unstructured x", "@A 1,5", ["1 invalid-value"]),
    ('[terms.A]\ntype = "date"', "@A 2020-02-29", "@A 2021-02-29", ["1 invalid-value"]),
    ('[terms.A]\ntype = "language"', "@A en-GB\n@A fre", "@A English", ["1 invalid-value"]),
    ("[terms.A]\npattern = 'T[0-9]|x'", "@A T1", "@A T12", ["1 invalid-value"]),
    ('[terms.A]\ntype = "number"\nrange = [0.1, 0.3]', "@A 0.30", "@A 0.31", ["1 invalid-value"]),
    ('[terms.A]\ntype = "number"\nrange = { above = 0 }', "@A 1", "@A 0", ["1 invalid-value"]),
    ("[terms.A]\nrange = [0, inf]", "@A 7", "@A many", ["1 invalid-value"]),
    (
        '[terms.A]\ntype = "date"\nrange = { below = 2020-01-01 }',
        "@A 2019-12-31",
        "@A 2020-01-01",
        ["1 invalid-value"],
    ),
    ("[terms.A]\nlength = [2, 3]", "@A abc", "@A abcd", ["1 invalid-value"]),
    ('[terms.A]\nchoices = ["C++", "None"]', "@A c++\n@A none", "@A C", ["1 invalid-value"]),
    (
        '[terms.Code-OS]\nchoices = ["Linux", "Mac OS"]\ncombination = true',
        "@Code_Ref c\n@Code_Ref-OS linux Mac OS, and Linux",
        "@Code_Ref c\n@Code_Ref-OS Linux Mac",
        ["2 invalid-value"],
    ),
    ('[terms.A]\nobligation = "mandatory"', "@A_Ref a", "@B b", ["1 missing-field"]),
    (
        '[terms.A-B]\nobligation = "mandatory"\ntype = "integer"',
        "@C c",
        "@A a\n@A-B N/A",
        ["1 missing-field", "2 no-value"],
    ),
    ("[terms.A-B]\nmin = 2", "@A a\n@A-B 1\n@A-B 2", "@A a\n@A-B 1", ["1 missing-field"]),
    ("[terms.A]\nmax = 2", "@A a\n@A b", "@A a\n@A b\n@A c", ["3 too-many"]),
    ("[terms.A-B]\nmax = 0", "@A a", "@A a\n@A-B b", ["2 too-many"]),
    (
        '[terms.A-B]\nrefers_to = "C"',
        "@A a\n@A-B c\n@A-B @C{c}\n@C c",
        "@A a\n@A-B @A{a}\n@A-B @C{d}\n@A-B e",
        ["2 dangling-reference", "3 dangling-reference", "4 dangling-reference"],
    ),
    (
        '[terms.A-B]\nneeded_if = { C = "live*" }',
        "@A a\n@A-C dead",
        "@A a\n@A-C x, Live rock",
        ["1 missing-field"],
    ),
    (
        '[terms.A]\nneeds_one_of = [["B", "C"], ["D"]]',
        "@A a\n@A-D d",
        "@A a\n@A-B b",
        ["1 missing-field"],
    ),
    (
        '[terms.A-B]\ntype = "integer"\nchecked_if = { value = "x" }',
        "@A a\n@A-B b",
        "@A x\n@A-B b",
        ["2 invalid-value"],
    ),
    ('[terms."*-B"]\ntype = "integer"', "@A a\n@A-B 1", "@C c\n@C-B b", ["2 invalid-value"]),
    (
        '[terms.A-B-C]\nobligation = "mandatory"\nmax = 1',
        "@A a\n@A-B 1\n@A-B-C x\n@A-B 2\n@A-B-C y",
        "@A a\n@A-B 1\n@A-B 2\n@A-B-C x\n@A-B-C y",
        ["2 missing-field", "5 too-many"],
    ),
    (
        '[terms.A-B]\nneeds_one_of = [["C"], ["D"]]',
        "@A a\n@A-B 1\n@A-B-D x",
        "@A a\n@A-B 1",
        ["2 missing-field"],
    ),
    (
        '[terms.A-E]\ntype = "date"\nnot_below = "S"\n[terms.A-S]\ntype = "date"',
        "@A a\n@A-S 2020-05-01\n@A-E 2020-05-02",
        "@A a\n@A-S 2020-05-02\n@A-E 2020-05-01",
        ["3 invalid-value"],
    ),
    ('[terms.Time]\ntype = "integer"', "@Time 1030", "@Time soon", ["1 invalid-value"]),
]


def checked(text, profile, **more):
    write({"study.mfd": text, "lab.toml": profile} | more)
    return medford.validate("study.mfd", profiles=["lab.toml"])


@pytest.mark.parametrize(("profile", "right", "wrong", "expected"), RULES)
def test_rules(folder, profile, right, wrong, expected):
    assert places(checked(right, profile)) == []
    report = checked(wrong, profile)
    assert (places(report), report.valid) == (expected, False)


def test_a_recommended_term_warns_and_messages_name_the_profile(folder):
    (warning,) = checked(
        "@A a", '[terms.A-B]\nobligation = "recommended"\nexample = "x"'
    ).diagnostics
    assert (warning.severity, warning.help) == ("warning", "add a line such as: @A-B x")
    assert warning.message.endswith("(profile lab)")


def test_a_profile_spells_tags_and_spots_near_misses(folder):
    write({"medford.toml": 'profiles = ["lab"]'})
    assert places(
        checked("@tank t\n@TANK-salinity 3\n@Tank-Salinty 3", "[terms.Tank-Salinity]")
    ) == ["3 near-miss"]
    assert data(Path("study.mfd")) == {
        "Tank": [{"value": "t", "Salinity": ["3"], "Salinty": ["3"]}]
    }


def test_a_child_keeps_and_can_replace_its_parents_rules(folder):
    parent = '[terms.A-B]\nobligation = "mandatory"\ntype = "integer"\n[terms.A-C]\nmin = 1'
    child = '[profile]\nextends = ["rules/base.toml"]\n[terms.a-b]\nobligation = "optional"'
    assert places(checked("@A a\n@A b\n@A-B x\n@A-C c", child, **{"rules/base.toml": parent})) == [
        "1 missing-field",
        "3 invalid-value",
    ]
    assert "missing-field" in str(places(checked("@A a", '[profile]\nextends = "bcodmo"')))


@pytest.mark.parametrize(
    ("profile", "line", "words"),
    [
        ("", 1, "no rules"),
        ("[terms.A]\n\ntype = number", 3, "not valid TOML"),
        ("[terms.A]\ntype = “number”", 2, "curly quotes"),
        ('[terms.A]\npattern = "\\d"', 2, "single quotes"),
        ('[terms.A]\ntype = "numbr"', 2, "did you mean number"),
        ('[terms.A]\ntype = "os:system"', 2, "not a type"),
        ('[terms.A]\n[terms.B]\nobligaton = "mandatory"', 3, "did you mean obligation"),
        ('[terms.A]\nobligation = "required"', 2, "mandatory"),
        ("[term.A]", 1, "did you mean terms"),
        ("[terms]\nA = 1", 2, "heading"),
        ('[terms."A B"]', 1, "not a tag"),
        ("[terms.A]\n[terms.a]", 2, "twice"),
        ("[terms.A]\npattern = '('", 2, "broken"),
        ("[terms.A]\nrange = [5, 1]", 2, "lower one first"),
        ("[terms.A]\nmin = 2\nmax = 1", 3, "fewer"),
        ('[terms.A]\nuri = "ex:a"', 2, "prefix"),
        ('[profile]\nextends = ["bcodm"]', 2, "did you mean bcodmo"),
        ('[profile]\nextends = ["lab.toml"]', 2, "circle"),
        ('[profile]\nchecks = ["os.system"]', 2, "installed"),
        ("[entities.A.terms.b]\nfrom = 3", 2, "wrong form"),
        (b"\x89PNG", 1, "PNG"),
    ],
)
def test_a_broken_profile_fails_the_file_and_names_its_line(folder, profile, line, words):
    (error,) = checked("@A a", profile).errors
    assert (error.file, error.line, error.code) == ("lab.toml", line, "bad-profile")
    assert words in error.message + error.help
    with pytest.raises(medford.InvalidDocumentError):
        medford.export("study.mfd", profiles=["lab.toml"], permissible=True)


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_saved_another_way(folder, codec):
    report = checked("@A récif", '[terms.A]\r\nchoices = ["récif"]\r\n'.encode(codec))
    assert report.valid


@pytest.mark.parametrize("name", built_in_names())
def test_the_built_in_profiles_pass_the_checks_of_anyones(name):
    found = []
    assert load_profile(str(BUILT_IN_FOLDER / f"{name}.toml"), Path(), found), found


def test_an_unknown_profile_is_a_wrong_call(cli):
    write({"a.mfd": "@A a"})
    outcome = cli("validate", "a.mfd", "--profile", "dryad")
    assert (outcome.status, "dryad-1" in outcome.err) == (2, True)


class TestMedfordToml:
    def report(self, text, config):
        write(
            {
                "lab/medford.toml": config,
                "lab/rules.toml": "[terms.B]\nmin = 1",
                "lab/x/y/s.mfd": text,
            }
        )
        return medford.validate("lab/x/y/s.mfd")

    def test_it_is_found_upwards(self, folder):
        assert places(self.report("@A a", 'profiles = ["rules.toml"]')) == ["1 missing-field"]

    def test_severities(self, folder):
        config = (
            '[severity]\npreamble = "ignore"\nunknown-version = "error"\ninvalid-value = "warning"'
        )
        report = self.report("Title\n@Version 7\n@Time x", config)
        assert [each.severity for each in report.diagnostics] == ["error", "warning"]

    @pytest.mark.parametrize(
        "config",
        [
            '\nprofile = ["rules"]',
            '\nprofiles = ["gone"]',
            '[severity]\nbad-tag = "ignore"',
            '[severity]\npreambel = "error"',
            '[severity]\npreamble = "off"',
        ],
    )
    def test_mistakes(self, folder, config):
        (error,) = self.report("@A a", config).errors
        assert (error.file, error.line, error.code) == ("lab/medford.toml", 2, "bad-profile")


class TestMedfordMvd:
    @pytest.mark.parametrize(
        ("rules", "right", "wrong"),
        [
            ("A-B email", "a@example.org", "a"),
            ("# c\n\na-b URI", "https://example.org", "example.org"),
            ("A-B integer, > 0, lt 10", "9", "10"),
            ("A-B number, >= 0.1\nA-B le 0.3", "0.3", "0.30001"),
            ("A-B ge 1\nA-B text", "1.0", "many"),
            ("A-B date, >2020-01-01", "2020-02", "2019-12-31T10:00"),
            ("A-B == 2.50", "2.5", "2.51"),
            ("A-B eq reef", "Reef", "lagoon"),
            ("*-B integer", "1", "x"),
            ("*-B integer\nA-B email", "a@example.org", "1"),
        ],
    )
    @pytest.mark.parametrize("place", ["medford.mvd", "d/medford.mvd"])
    def test_rules(self, folder, place, rules, right, wrong):
        write({place: rules, "d/s.mfd": f"@A a\n@A-B {right}\n@A-B {wrong}"})
        (error,) = medford.validate("d/s.mfd").diagnostics
        assert (error.line, error.code, error.severity) == (3, "invalid-value", "error")
        assert "medford.mvd" in error.message

    @pytest.mark.parametrize("line", ["A-B", "A-B numbr", "A-B > x", "A-B <", "A! text"])
    def test_mistakes(self, folder, line):
        write({"medford.mvd": f"A text\n{line}", "s.mfd": "@A a"})
        assert places(medford.validate("s.mfd")) == ["2 bad-profile"]

    def test_text_without_a_folder_is_not_governed(self, folder):
        write({"medford.mvd": "A integer"})
        assert medford.validate(medford.loads("@A a")).valid


def test_a_failing_plug_in_is_named(folder):
    entry = '[project]\nname = "p"\nentry-points."medford.checks".shaky = "shaky:check"'
    write(
        {
            "p/pyproject.toml": entry,
            "p/shaky.py": "def check(document): 1 / 0",
            "s.mfd": "@A a",
            "lab.toml": 'profile.checks = ["shaky"]',
        }
    )
    as_installed("p/pyproject.toml")
    outcome = run_process("validate", "s.mfd", "--profile", "lab.toml", env={"PYTHONPATH": "p"})
    assert (outcome.status, outcome.err.startswith("medford: the plug-in shaky failed")) == (
        2,
        True,
    )
